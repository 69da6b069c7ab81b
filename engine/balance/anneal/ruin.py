"""The first half of a step: which stays come out."""

from math import inf

from engine.balance.anneal.access import FAR, blocks, meet, rests_on, shared_area
from engine.balance.anneal.lifting import dig_out, halve, leave_alone, lift, lift_carried, remove, split_stay, tidy
from engine.balance.stays import Trip
from engine.solving.compiling import assign, helper
from engine.solving.dice import chance, pick
from engine.solving.records import Record


@helper
def _pick_leg(t: Trip) -> int:
    """An illegal leg if the draw meets one, or now and then a leg before it."""
    leg = 0
    for _ in range(min(t.leg_count, 4)):
        leg = pick(t, t.leg_count)
        if t.legs[leg].kept_excess > 0:
            break
    while leg and t.legs[leg - 1].price < inf and chance(t) < 0.35:
        leg -= 1
    return leg


@helper
def _pick_heavy(t: Trip, leg: int, before: int) -> int:
    """Of a few stays on this leg that began `before`, the one that pulls it most out of balance, or -1."""
    state = t.legs[leg]
    rearwards = state.kept_shift > 0
    chosen, most = -1, -1.0
    for _ in range(2 + int(25 * chance(t) ** 2)):
        row = pick(t, t.rows)
        stay = t.stays[row]
        lever = t.length - stay.x2 if rearwards else stay.x
        pull = t.goods[stay.unit].weight * (lever + t.unit_side)
        if stay.placed and stay.first < before and leg <= stay.last and pull > most:
            chosen, most = row, pull
    return chosen


@helper
def _climb(t: Trip, found: int, leg: int, before: int, going_on: float, upwards: bool) -> int:
    """Goes on to something that blocks this stay, or that rests on it, each time with the chance `going_on`."""
    while found >= 0 and chance(t) < going_on:
        row, stay, blocker = pick(t, t.rows), t.stays[found], -1
        t.work += t.rows // 2
        for _ in range(t.rows):
            row = row + 1 if row + 1 < t.rows else 0
            other = t.stays[row]
            standing = meet(other, stay) and other.first < before and leg <= other.last
            if standing and (rests_on(other, stay) if upwards else blocks(t, other, stay)):
                blocker = row
                break
        if blocker < 0:
            break
        found = blocker
    return found


@helper
def _pick_standing(t: Trip, leg: int, before: int, upwards: bool) -> int:
    return _climb(t, _pick_heavy(t, leg, before), leg, before, 0.9 if upwards else 0.65, upwards)


@helper
def _lift_some(t: Trip, count: int) -> None:
    """Lifts moved stays, by preference those near the first one waiting."""
    for _ in range(min(count, t.rows - t.units)):
        chosen, nearest = 0, FAR
        for _ in range(3 if t.waits else 1):
            row = t.units + pick(t, t.rows - t.units)
            a, b = t.stays[row], t.waiting[0]
            apart = abs(a.x - b.x) // 2 + abs(a.y - b.y) + (a.first > b.last or b.first > a.last) * t.length
            if apart < nearest:
                chosen, nearest = row, apart
        lift(t, chosen)


@helper
def _lift_unplaced(t: Trip) -> int:
    """Lifts one of the stays that have no place, and gives its unit, or -1."""
    chosen, seen = -1, 0
    for row in range(t.units, t.rows):
        seen += not t.stays[row].placed
        if not t.stays[row].placed and pick(t, seen) == 0:
            chosen = row
    if chosen < 0:
        return -1
    lift(t, chosen)
    return int(t.waiting[t.waits - 1].unit)


@helper
def _change_removals(t: Trip, most: int) -> bool:
    """Brings a removed unit back, removes one, or both."""
    unit = -1
    if t.loss + 1 > t.allowance or chance(t) < 0.6:
        unit = _lift_unplaced(t)
        if unit >= 0 and chance(t) < 0.6:
            leave_alone(t, unit)
    if not t.may_remove or (unit >= 0 and chance(t) < (0.7 if t.loss > t.allowance else 0.2)):
        return True
    row = _pick_standing(t, 0, 1, chance(t) < 0.8)
    return row >= 0 and remove(t, t.stays[row].unit, most)


@helper
def _take_up(t: Trip, most: int) -> bool:
    """Adds a move: lifts a stay from some leg on, and some of those that are in its way."""
    leg = _pick_leg(t)
    row, start = _pick_standing(t, leg, leg, chance(t) < 0.4), t.rows
    if row < 0 or t.legs[leg].price == inf:
        return True
    if not split_stay(t, row, leg, most):
        return False
    share = 1.0 if chance(t) < 0.6 and (leg or t.rows - start < 6) else 1.0 / (t.rows - start)
    for row in range(t.rows - 1, start - 1, -1):
        if row == start or chance(t) < share:
            lift(t, row)
    return True


@helper
def _in_bay(stay: Record, bay: Record) -> bool:
    return bool(meet(stay, bay) and stay.z2 > bay.z and shared_area(stay, bay) > 0)


@helper
def _pick_bay(t: Trip) -> Record:
    """A part of the load at the depot, up to the roof, that no unit reaches into."""
    bay, grown = t.probe[0], True
    assign(bay, t.stays[pick(t, t.units)])
    bay.first, bay.last, bay.z = 0, 0, bay.z * pick(t, 2)
    bay.x2 += int(chance(t) * t.length / 3)
    while grown:
        grown = False
        t.work += t.rows
        for s in t.stays[: t.rows]:
            if _in_bay(s, bay):
                grown |= s.x < bay.x or s.y < bay.y or s.z < bay.z or s.x2 > bay.x2 or s.y2 > bay.y2
                bay.x, bay.y, bay.z = min(bay.x, s.x), min(bay.y, s.y), min(bay.z, s.z)
                bay.x2, bay.y2 = max(bay.x2, s.x2), max(bay.y2, s.y2)
    return bay


@helper
def take_up_bay(t: Trip, most: int) -> int:
    """Lifts a bay that would be better turned end for end, which keeps its packing. Gives its two ends' sum, or 0."""
    bay, gain, start = _pick_bay(t), 0.0, t.rows
    for row in range(start):
        stay = t.stays[row]
        if _in_bay(stay, bay):
            gain += t.goods[stay.unit].weight * (bay.x + bay.x2 - stay.x - stay.x2)
            if stay.first < 0 and not halve(t, row, 0):
                return 0
    if gain * t.legs[0].kept_shift <= 0 or not dig_out(t, start, most):
        return 0
    for row in range(t.rows - 1, t.units - 1, -1):
        if _in_bay(t.stays[row], bay):
            lift(t, row)
    lift_carried(t, 0, FAR, False)
    return int(bay.x + bay.x2)


@helper
def ruin(t: Trip, most: int) -> bool:
    """Changes what is removed, or drops a move, adds one, does both, or only lifts moved stays to place them anew."""
    draw, join, moved = chance(t), chance(t) < 0.75, t.rows - t.units
    drop, add, lifted = draw < 0.33 and moved > 0, 0.13 < draw < 0.62 or not moved, max(pick(t, 5) - 2, 0)
    if (t.loss > 0 or t.allowance > 0) and chance(t) < (0.6 if t.loss > t.allowance else 0.15):
        if not _change_removals(t, most + moved):
            return False
        tidy(t, False)
        drop = add = False
    elif not (drop or add):
        lifted = 1 + pick(t, 3)
    if drop and not leave_alone(t, t.stays[t.units + pick(t, moved)].unit):
        return False
    start = t.waits
    for _ in range(add * (1 + (chance(t) < 0.2))):
        if not (_take_up(t, most) and lift_carried(t, start, FAR, False)):
            return False
    _lift_some(t, lifted)
    if not lift_carried(t, start, t.units if chance(t) < 0.02 else 4 + pick(t, 14), join):
        return False
    tidy(t, join)
    return True
