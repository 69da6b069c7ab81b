"""The first half of a step: which intervals come out."""

from math import inf

from engine.balance.whole_trip.access import FAR, meet
from engine.balance.whole_trip.lifting import (
    cut_at,
    dig_out,
    leave_alone,
    lift,
    lift_carried,
    remove,
    split,
    trim_waiting,
)
from engine.balance.whole_trip.state import State
from engine.geometry.predicates import (
    blocks,
    rests_on,
    shared_area,
)
from engine.solving.compiling import assign, inner
from engine.solving.records import Record
from engine.solving.rng import chance, pick


@inner
def _pick_leg(s: State) -> int:
    """A leg drawn with a preference for illegal ones. A move before an earlier leg can serve it too."""
    leg = 0
    for _ in range(min(s.leg_count, 4)):
        leg = pick(s, s.leg_count)
        if s.legs[leg].kept_excess > 0:
            break
    while leg and s.legs[leg - 1].price < inf and chance(s) < s.tuning.p_earlier_leg:
        leg -= 1
    return leg


@inner
def _pick_heavy(s: State, leg: int, before: int) -> int:
    """Of a few intervals on this leg that began before leg `before`, the worst for its balance, or -1."""
    state = s.legs[leg]
    rearwards = state.kept_shift > 0
    chosen, most = -1, -1.0
    for _ in range(2 + int(s.tuning.most_sampled * chance(s) ** 2)):
        row = pick(s, s.rows)
        interval = s.intervals[row]
        lever = s.length - interval.x2 if rearwards else interval.x
        pull = s.goods[interval.unit].weight * (lever + s.unit_side)
        if interval.placed and interval.first < before and leg <= interval.last and pull > most:
            chosen, most = row, pull
    return chosen


@inner
def _climb(s: State, found: int, leg: int, before: int, going_on: float, upwards: bool) -> int:
    """Goes on to something that blocks this interval, or that rests on it, each time with the chance `going_on`."""
    while found >= 0 and chance(s) < going_on:
        row, interval, blocker = pick(s, s.rows), s.intervals[found], -1
        s.work += s.rows // 2
        for _ in range(s.rows):
            row = row + 1 if row + 1 < s.rows else 0
            other = s.intervals[row]
            standing = meet(other, interval) and other.first < before and leg <= other.last
            if standing and (rests_on(other, interval) if upwards else blocks(other, interval, s.rear_doors)):
                blocker = row
                break
        if blocker < 0:
            break
        found = blocker
    return found


@inner
def _pick_standing(s: State, leg: int, before: int, upwards: bool) -> int:
    return _climb(
        s,
        _pick_heavy(s, leg, before),
        leg,
        before,
        s.tuning.p_climb_stack if upwards else s.tuning.p_climb_blockers,
        upwards,
    )


@inner
def _lift_some(s: State, count: int) -> None:
    """Lifts moved intervals, by preference those near the first one waiting."""
    for _ in range(min(count, s.rows - s.units)):
        chosen, nearest = 0, FAR
        for _ in range(3 if s.waits else 1):
            row = s.units + pick(s, s.rows - s.units)
            a, b = s.intervals[row], s.waiting[0]
            apart = abs(a.x - b.x) // 2 + abs(a.y - b.y) + (a.first > b.last or b.first > a.last) * s.length
            if apart < nearest:
                chosen, nearest = row, apart
        lift(s, chosen)


@inner
def _lift_unplaced(s: State) -> int:
    """Lifts one of the intervals that have no place, and gives its unit, or -1."""
    chosen, seen = -1, 0
    for row in range(s.units, s.rows):
        seen += not s.intervals[row].placed
        if not s.intervals[row].placed and pick(s, seen) == 0:
            chosen = row
    if chosen < 0:
        return -1
    lift(s, chosen)
    return int(s.waiting[s.waits - 1].unit)


@inner
def _change_removals(s: State, most: int) -> bool:
    """Brings a removed unit back, removes one, or both."""
    unit = -1
    if s.loss + 1 > s.allowance or chance(s) < s.tuning.p_bring_back:
        unit = _lift_unplaced(s)
        if unit >= 0 and chance(s) < s.tuning.p_back_to_its_place:
            leave_alone(s, unit)
    only_back = s.tuning.p_only_bring_back_over if s.loss > s.allowance else s.tuning.p_only_bring_back
    if not s.may_remove or (unit >= 0 and chance(s) < only_back):
        return True
    row = _pick_standing(s, 0, 1, chance(s) < s.tuning.p_remove_upwards)
    return row >= 0 and remove(s, s.intervals[row].unit, most)


@inner
def _add_move(s: State, most: int) -> bool:
    """Adds a move: lifts an interval from some leg on, and some of those that are in its way."""
    leg = _pick_leg(s)
    row, start = _pick_standing(s, leg, leg, chance(s) < s.tuning.p_upwards), s.rows
    if row < 0 or s.legs[leg].price == inf:
        return True
    if not split(s, row, leg, most):
        return False
    share = 1.0 if chance(s) < s.tuning.p_lift_blockers and (leg or s.rows - start < 6) else 1.0 / (s.rows - start)
    for row in range(s.rows - 1, start - 1, -1):
        if row == start or chance(s) < share:
            lift(s, row)
    return True


@inner
def _in_bay(interval: Record, bay: Record) -> bool:
    return bool(meet(interval, bay) and interval.z2 > bay.z and shared_area(interval, bay) > 0)


@inner
def _pick_bay(s: State) -> Record:
    """A bay: a box-shaped part of the load at the depot, up to the roof, whose faces cut through no unit."""
    bay, grown = s.probe[0], True
    assign(bay, s.intervals[pick(s, s.units)])
    bay.first, bay.last, bay.z = 0, 0, bay.z * pick(s, 2)
    bay.x2 += int(chance(s) * s.length / 3)
    while grown:
        grown = False
        s.work += s.rows
        for one in s.intervals[: s.rows]:
            if _in_bay(one, bay):
                grown |= one.x < bay.x or one.y < bay.y or one.z < bay.z or one.x2 > bay.x2 or one.y2 > bay.y2
                bay.x, bay.y, bay.z = min(bay.x, one.x), min(bay.y, one.y), min(bay.z, one.z)
                bay.x2, bay.y2 = max(bay.x2, one.x2), max(bay.y2, one.y2)
    return bay


@inner
def lift_bay(s: State, most: int) -> int:
    """Lifts a bay that would balance better if mirrored end for end. Returns the sum of its two ends' x, or 0."""
    bay, gain, start = _pick_bay(s), 0.0, s.rows
    for row in range(start):
        interval = s.intervals[row]
        if _in_bay(interval, bay):
            gain += s.goods[interval.unit].weight * (bay.x + bay.x2 - interval.x - interval.x2)
            if interval.first < 0 and not cut_at(s, row, 0):
                return 0
    if gain * s.legs[0].kept_shift <= 0 or not dig_out(s, start, most):
        return 0
    for row in range(s.rows - 1, s.units - 1, -1):
        if _in_bay(s.intervals[row], bay):
            lift(s, row)
    lift_carried(s, 0, FAR, False)
    return int(bay.x + bay.x2)


@inner
def ruin(s: State, most: int) -> bool:
    """Changes what is removed, or drops a move, adds one, does both, or only lifts moved units.

    False if the step is to be given up, as it is once the table has more than `most` rows.
    """
    draw, join, moved = chance(s), chance(s) < s.tuning.p_join, s.rows - s.units
    drop = draw < s.tuning.drop_below and moved > 0
    add = s.tuning.add_above < draw < s.tuning.add_below or not moved
    lifted = max(pick(s, 5) - 2, 0)
    removing = s.tuning.p_change_removals_over if s.loss > s.allowance else s.tuning.p_change_removals
    if (s.loss > 0 or s.allowance > 0) and chance(s) < removing:
        if not _change_removals(s, most + moved):
            return False
        trim_waiting(s, False)
        drop = add = False
    elif not (drop or add):
        lifted = 1 + pick(s, 3)
    if drop and not leave_alone(s, s.intervals[s.units + pick(s, moved)].unit):
        return False
    start = s.waits
    for _ in range(add * (1 + (chance(s) < s.tuning.p_second_move))):
        if not (_add_move(s, most) and lift_carried(s, start, FAR, False)):
            return False
    _lift_some(s, lifted)
    most_lifted = s.units if chance(s) < s.tuning.p_no_lift_limit else 4 + pick(s, s.tuning.most_lifted)
    if not lift_carried(s, start, most_lifted, join):
        return False
    trim_waiting(s, join)
    return True
