"""The first half of a step: change which units are handled or removed, and lift some of the handled ones.

The untouched units never block a handled one, where it was found or where it is now.
"""

from engine.balance.floors import Cuboid
from engine.balance.restow.ledger import change
from engine.balance.restow.levels import note_level
from engine.balance.restow.looking import corners, having, in_line, place_of, set_corners, within
from engine.balance.restow.stowage import FAR, FOUND, MOVED, NOW, NOWHERE, OUT, REMOVED, UNTOUCHED, Stowage
from engine.solving.compiling import helper, wide
from engine.solving.dice import chance, pick

# The chances of a step that digs for a heavy unit, that changes the handled units by one, or that changes a removal.
DIGGING = 0.24
RESHAPING = 0.14
REMOVING = 0.1
SECOND_SITE = 0.7  # the chance that units are lifted in two places, so that they can trade
MARGIN = 0.7  # how far around a unit others are lifted too, in shortest sides
DEEPEST = 16  # units that one dig may take up
HIGH_FIRST = 1.5  # how much a dig prefers units near the roof
DISTURBING = 0.12  # the chance that a dig is paid for with a unit that has left its place


@helper
def _wait(t: Stowage, unit: int) -> None:
    set_corners(t.was[unit], place_of(t.layouts[NOW], unit))
    t.waiting[t.waits] = unit
    t.waits += 1
    change(t, unit, NOWHERE, OUT)


@helper
def _lift(t: Stowage, unit: int) -> None:
    note_level(t, wide(t.layouts[NOW].z[unit]))
    note_level(t, wide(t.layouts[NOW].z2[unit]))
    _wait(t, unit)


@helper
def _lift_within(t: Stowage, space: Cuboid) -> bool:
    """Like those below, False if the step is to be given up."""
    now = t.layouts[NOW]
    for hit in range(within(t, now, space)):
        if now.state[t.hits[hit]] == MOVED:
            if t.waits >= t.most_waits:
                return False
            _lift(t, t.hits[hit])
    return True


@helper
def _lift_around(t: Stowage, unit: int, margin: float) -> bool:
    x, y, z, x2, y2, _ = place_of(t.layouts[NOW], unit)
    reach, along, across = margin * t.least_side, chance(t), chance(t)
    x -= int(2 * reach * chance(t) ** 2) * (along < 0.5)
    x2 += int(2 * reach * chance(t) ** 2) * (0.25 < along < 0.75)
    y -= int(reach * chance(t)) * (across < 0.3)
    y2 += int(reach * chance(t)) * (0.2 < across < 0.5)
    return _lift_within(t, (max(x, 0), max(y, 0), z, x2, y2, FAR))


@helper
def _lift_carried(t: Stowage) -> bool:
    done = 0
    while done < t.waits:
        x, y, _, x2, y2, top = corners(t.was[t.waiting[done]])
        done += 1
        if 0 < top < t.z2 and not _lift_within(t, (x, y, top, x2, y2, FAR)):
            return False
    return True


@helper
def _any(t: Stowage, state: int) -> int:
    """A unit in this state, or -1."""
    for _ in range(4):
        unit = pick(t, t.units)
        if t.layouts[NOW].state[unit] == state:
            return unit
    count = having(t, t.layouts[NOW].state, state)
    return int(t.hits[pick(t, count)]) if count else -1


@helper
def _at_the_edge(t: Stowage, untouched: bool) -> int:
    """An `untouched` unit that no other such one blocks, or a moved one that blocked only untouched ones. Or -1."""
    states, unit = t.layouts[NOW].state, _any(t, UNTOUCHED if untouched else MOVED)
    while unit >= 0:
        count = 0
        for hit in range(in_line(t, t.layouts[FOUND], unit, untouched)):
            t.hits[count] = t.hits[hit]
            count += (states[t.hits[hit]] == UNTOUCHED) == untouched
        if not count:
            return unit if states[unit] <= MOVED else -1
        unit = t.hits[pick(t, count)]
    return -1


@helper
def _leave_alone(t: Stowage, unit: int) -> bool:
    """Puts a moved unit back where it was found, as if it had never been handled."""
    now, found = t.layouts[NOW], place_of(t.layouts[FOUND], unit)
    twin = t.hits[0] if within(t, now, found) else unit
    if place_of(now, twin) == found and t.goods[twin].kind == t.goods[unit].kind:
        change(t, twin, place_of(now, unit), MOVED)
    else:
        _lift(t, unit)
        note_level(t, found[2])
        note_level(t, found[5])
    change(t, unit, found, UNTOUCHED)
    for hit in range(in_line(t, now, unit, True)):
        if now.state[t.hits[hit]] == MOVED and t.goods[t.hits[hit]].stop > t.goods[unit].stop:
            _lift(t, t.hits[hit])
    return _lift_within(t, (0 if t.rear_doors else found[0], found[1], found[2], found[3], found[4], found[5]))


@helper
def _heavy_and_far(t: Stowage) -> int:
    """Of a few untouched units, the one whose move could help most, or -1."""
    now, chosen, most = t.layouts[NOW], -1, -1.0
    for _ in range(6):
        unit = pick(t, t.units)
        lever = t.x2 - now.x2[unit] if t.stops[0].pull_x < 0 else now.x[unit]
        gain = t.goods[unit].weight * lever * (1 + HIGH_FIRST * now.z[unit] / t.z2)
        if now.state[unit] == UNTOUCHED and gain > most:
            chosen, most = unit, gain
    return chosen


@helper
def _dig(t: Stowage) -> bool:
    """Lifts an untouched unit. All in its way count as handled, and as many others are left alone."""
    now, found, deepest = t.layouts[NOW], t.layouts[FOUND], 1 + pick(t, DEEPEST)
    t.queue[0], count, done = _heavy_and_far(t), 1, 0
    if t.queue[0] < 0:
        return False
    while done < count:
        for hit in range(in_line(t, found, t.queue[done], True)):
            unit = t.hits[hit]
            if now.state[unit] == UNTOUCHED:
                if count == deepest:
                    return False
                change(t, unit, place_of(now, unit), MOVED)
                t.queue[count] = unit
                count += 1
        done += 1
    _lift(t, t.queue[0])
    for _ in range(12):
        unit = _at_the_edge(t, False) if t.handled > t.most_handled else -1
        cheap = unit >= 0 and (place_of(now, unit) == place_of(found, unit) or chance(t) < DISTURBING)
        if cheap and not _leave_alone(t, unit):
            return False
    return True


@helper
def _reshape(t: Stowage) -> bool:
    """Leaves one more unit alone, handles one more, or both."""
    draw, left = chance(t), -1
    if t.handled and (draw < 0.5 or t.handled >= t.most_handled):
        left = _at_the_edge(t, False)
        if left < 0 or not _leave_alone(t, left):
            return False
        if draw < 0.25:
            return True
    unit = _at_the_edge(t, True)
    if unit < 0 or unit == left:  # a unit can wait only once in a step
        return False
    change(t, unit, place_of(t.layouts[NOW], unit), MOVED)
    return chance(t) < 0.5 or _lift_around(t, unit, MARGIN)


@helper
def _change_a_removal(t: Stowage) -> bool:
    """Brings a removed unit back, removes a moved one, or both."""
    if t.removed and (t.removed == t.removals or chance(t) < 0.7):
        _wait(t, _any(t, REMOVED))
        if t.removal_price and chance(t) < 0.3:
            return True
    unit = _any(t, MOVED)
    if unit < 0 or not t.goods[unit].removable:
        return False
    _lift(t, unit)
    change(t, unit, NOWHERE, REMOVED)
    return True


@helper
def ruin(t: Stowage) -> bool:
    draw, sites = chance(t), 1 + (chance(t) < SECOND_SITE)
    if draw < DIGGING:
        fine, sites = _dig(t), 1
    elif draw < DIGGING + RESHAPING or not t.handled:
        fine, sites = _reshape(t), 0
    else:
        fine = not t.removals or draw < 1 - REMOVING or _change_a_removal(t)
    for _ in range(sites if fine else 0):
        unit = _any(t, MOVED)
        fine = fine and (unit < 0 or _lift_around(t, unit, MARGIN * (chance(t) < 0.7)))
    return fine and _lift_carried(t)
