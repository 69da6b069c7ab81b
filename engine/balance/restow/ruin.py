"""The first half of a step: change which units are handled or removed, and lift some of the handled ones.

The untouched units never block a handled one, where it was found or where it is now.
"""

from engine.balance.restow.ledger import change
from engine.balance.restow.queries import Space, corners, having, in_line, note_level, place_of, set_corners, within
from engine.balance.restow.state import FAR, FOUND, MOVED, NOW, NOWHERE, OUT, REMOVED, UNTOUCHED, State
from engine.solving.compiling import inner, wide
from engine.solving.rng import chance, pick


@inner
def _wait(s: State, unit: int) -> None:
    set_corners(s.was[unit], place_of(s.places[NOW], unit))
    s.waiting[s.waits] = unit
    s.waits += 1
    change(s, unit, NOWHERE, OUT)


@inner
def _lift(s: State, unit: int) -> None:
    note_level(s, wide(s.places[NOW].z[unit]))
    note_level(s, wide(s.places[NOW].z2[unit]))
    _wait(s, unit)


@inner
def _lift_within(s: State, space: Space) -> bool:
    """Lifts the moved units in a space. Like the other operators, it returns False if the step is to be given up."""
    now = s.places[NOW]
    for hit in range(within(s, now, space)):
        if now.status[s.hits[hit]] == MOVED:
            if s.waits >= s.most_waits:
                return False
            _lift(s, s.hits[hit])
    return True


@inner
def _lift_around(s: State, unit: int, margin: float) -> bool:
    x, y, z, x2, y2, _ = place_of(s.places[NOW], unit)
    reach, along, across = margin * s.least_side, chance(s), chance(s)
    x -= int(2 * reach * chance(s) ** 2) * (along < 0.5)
    x2 += int(2 * reach * chance(s) ** 2) * (0.25 < along < 0.75)
    y -= int(reach * chance(s)) * (across < 0.3)
    y2 += int(reach * chance(s)) * (0.2 < across < 0.5)
    return _lift_within(s, (max(x, 0), max(y, 0), z, x2, y2, FAR))


@inner
def _lift_carried(s: State) -> bool:
    """Lifts all that stood above the waiting units."""
    done = 0
    while done < s.waits:
        x, y, _, x2, y2, top = corners(s.was[s.waiting[done]])
        done += 1
        if 0 < top < s.z2 and not _lift_within(s, (x, y, top, x2, y2, FAR)):
            return False
    return True


@inner
def _any(s: State, status: int) -> int:
    """A unit in this status, or -1."""
    for _ in range(4):
        unit = pick(s, s.units)
        if s.places[NOW].status[unit] == status:
            return unit
    count = having(s, s.places[NOW].status, status)
    return int(s.hits[pick(s, count)]) if count else -1


@inner
def _at_the_edge(s: State, untouched: bool) -> int:
    """A unit that could join the handled set if `untouched`, or else one that could leave it. -1 if none is found."""
    statuses, unit = s.places[NOW].status, _any(s, UNTOUCHED if untouched else MOVED)
    while unit >= 0:
        count = 0
        for hit in range(in_line(s, s.places[FOUND], unit, untouched)):
            s.hits[count] = s.hits[hit]
            count += (statuses[s.hits[hit]] == UNTOUCHED) == untouched
        if not count:
            return unit if statuses[unit] <= MOVED else -1
        unit = s.hits[pick(s, count)]
    return -1


@inner
def _leave_alone(s: State, unit: int) -> bool:
    """Puts a moved unit back where it was found, as if it had never been handled."""
    now, found = s.places[NOW], place_of(s.places[FOUND], unit)
    twin = s.hits[0] if within(s, now, found) else unit
    if place_of(now, twin) == found and s.goods[twin].kind == s.goods[unit].kind:
        change(s, twin, place_of(now, unit), MOVED)
    else:
        _lift(s, unit)
        note_level(s, found[2])
        note_level(s, found[5])
    change(s, unit, found, UNTOUCHED)
    for hit in range(in_line(s, now, unit, True)):
        if now.status[s.hits[hit]] == MOVED and s.goods[s.hits[hit]].stop > s.goods[unit].stop:
            _lift(s, s.hits[hit])
    return _lift_within(s, (0 if s.rear_doors else found[0], found[1], found[2], found[3], found[4], found[5]))


@inner
def _heavy_and_far(s: State) -> int:
    """Of a few untouched units, the one whose move could help most, or -1."""
    now, chosen, most = s.places[NOW], -1, -1.0
    for _ in range(6):
        unit = pick(s, s.units)
        lever = s.x2 - now.x2[unit] if s.leans < 0 else now.x[unit]
        gain = s.goods[unit].weight * lever * (1 + s.tuning.high_first * now.z[unit] / s.z2)
        if now.status[unit] == UNTOUCHED and gain > most:
            chosen, most = unit, gain
    return chosen


@inner
def _dig(s: State) -> bool:
    """Lifts an untouched unit. All in its way count as handled, and others are left alone to stay within the limit."""
    now, found, deepest = s.places[NOW], s.places[FOUND], 1 + pick(s, s.tuning.deepest)
    s.queue[0], count, done = _heavy_and_far(s), 1, 0
    if s.queue[0] < 0:
        return False
    while done < count:
        for hit in range(in_line(s, found, s.queue[done], True)):
            unit = s.hits[hit]
            if now.status[unit] == UNTOUCHED:
                if count == deepest:
                    return False
                change(s, unit, place_of(now, unit), MOVED)
                s.queue[count] = unit
                count += 1
        done += 1
    _lift(s, s.queue[0])
    for _ in range(12):
        unit = _at_the_edge(s, False) if s.handled > s.most_handled else -1
        cheap = unit >= 0 and (place_of(now, unit) == place_of(found, unit) or chance(s) < s.tuning.p_disturb)
        if cheap and not _leave_alone(s, unit):
            return False
    return True


@inner
def _reshape(s: State) -> bool:
    """Leaves one more unit alone, handles one more, or both."""
    draw, left = chance(s), -1
    if s.handled and (draw < 0.5 or s.handled >= s.most_handled):
        left = _at_the_edge(s, False)
        if left < 0 or not _leave_alone(s, left):
            return False
        if draw < 0.25:
            return True
    unit = _at_the_edge(s, True)
    if unit < 0 or unit == left:  # a unit can wait only once in a step
        return False
    change(s, unit, place_of(s.places[NOW], unit), MOVED)
    return chance(s) < 0.5 or _lift_around(s, unit, s.tuning.margin)


@inner
def _change_a_removal(s: State) -> bool:
    """Brings a removed unit back, removes a moved one, or both."""
    if s.removed and (s.removed == s.removals or chance(s) < 0.7):
        _wait(s, _any(s, REMOVED))
        if s.removal_price and chance(s) < 0.3:
            return True
    unit = _any(s, MOVED)
    if unit < 0 or not s.goods[unit].removable:
        return False
    _lift(s, unit)
    change(s, unit, NOWHERE, REMOVED)
    return True


@inner
def ruin(s: State) -> bool:
    draw, spots = chance(s), 1 + (chance(s) < s.tuning.p_second_place)
    if draw < s.tuning.p_dig:
        fine, spots = _dig(s), 1
    elif draw < s.tuning.p_dig + s.tuning.p_reshape or not s.handled:
        fine, spots = _reshape(s), 0
    else:
        fine = not s.removals or draw < 1 - s.tuning.p_change_removal or _change_a_removal(s)
    for _ in range(spots if fine else 0):
        unit = _any(s, MOVED)
        fine = fine and (unit < 0 or _lift_around(s, unit, s.tuning.margin * (chance(s) < 0.7)))
    return fine and _lift_carried(s)
