"""Taking stays out, with all that is in their way or rests on them."""

from engine.balance.anneal.access import FAR, blocks, clash, meet, rests_on, same_lane
from engine.balance.stays import Trip
from engine.solving.compiling import assign, helper
from engine.solving.dice import chance
from engine.solving.records import Record


@helper
def lift(t: Trip, row: int) -> None:
    assign(t.waiting[t.waits], t.stays[row])
    t.waits += 1
    t.rows -= 1
    assign(t.stays[row], t.stays[t.rows])


@helper
def halve(t: Trip, row: int, leg: int) -> bool:
    if t.rows + t.waits + 2 >= t.room:
        return False
    assign(t.stays[t.rows], t.stays[row])
    t.stays[t.rows].first, t.stays[row].last = leg, leg - 1
    t.rows += 1
    return True


@helper
def dig_out(t: Trip, start: int, most: int) -> bool:
    """Whatever is in the way of the rows from `start` on comes out and goes back. False at more than `most` rows."""
    at = start
    while at < t.rows <= most:
        wanted = t.stays[at]
        at += 1
        t.work += t.rows // 2
        for row in range(t.rows):
            other = t.stays[row]
            in_the_way = other.first < wanted.first and meet(other, wanted) and blocks(t, other, wanted)
            if in_the_way and not halve(t, row, wanted.first):
                return False
    return bool(t.rows <= most)


@helper
def split_stay(t: Trip, row: int, leg: int, most: int) -> bool:
    """Makes a stay two in the same place, the second from this leg on and in the first free row."""
    return halve(t, row, leg) and dig_out(t, t.rows - 1, most)


@helper
def _same_place(a: Record, b: Record) -> bool:
    return bool(a.x == b.x and a.y == b.y and a.z == b.z and a.x2 == b.x2 and a.y2 == b.y2 and a.placed)


@helper
def _needs(t: Trip, stay: Record, idle: int) -> int:
    """Of the first `idle` rows in `near`, moves those in the way of this stay's old or new place behind the rest."""
    found = t.stays[stay.unit]
    t.work += idle
    for at in range(idle - 1, -1, -1):
        other = t.stays[t.near[at]]
        if other.first == stay.first and (
            (stay.placed and same_lane(other, stay) and blocks(t, other, stay))
            or (found.last + 1 == stay.first and same_lane(other, found) and blocks(t, other, found))
        ):
            idle -= 1
            t.near[at], t.near[idle] = t.near[idle], t.near[at]
    return idle


@helper
def settle(t: Trip) -> None:
    """Drops the moves that put a unit back where it was found, and make way for nothing."""
    idle = 0
    for row in range(t.units, t.rows):
        stay = t.stays[row]
        found = t.stays[stay.unit]
        t.near[idle] = row
        could_stay = found.last + 1 == stay.first and stay.last <= t.goods[stay.unit].latest
        t.marks[row] = could_stay and _same_place(stay, found)
        idle += t.marks[row]
    seen = idle
    for stay in t.waiting[: t.waits]:
        idle = _needs(t, stay, idle)
    for row in range(t.units, t.rows):
        if not t.marks[row]:
            idle = _needs(t, t.stays[row], idle)
    while seen > idle:
        seen -= 1
        t.marks[t.near[seen]] = 0
        idle = _needs(t, t.stays[t.near[seen]], idle)
    for row in range(t.rows - 1, t.units - 1, -1):
        if t.marks[row]:
            t.stays[t.stays[row].unit].last = t.stays[row].last
            t.rows -= 1
            assign(t.stays[row], t.stays[t.rows])


@helper
def lift_carried(t: Trip, start: int, most: int, join: bool) -> bool:
    """Lifts what rested on the waiting stays from `start` on. False if more than `most` would then wait."""
    at = start
    while at < t.waits <= most:
        gone = t.waiting[at]
        at += 1
        t.work += t.rows - t.units
        for row in range(t.rows - 1, t.units - 1, -1):
            other = t.stays[row]
            same_unit = other.unit == gone.unit and (not other.placed or (join and other.first > 0 < gone.first))
            if same_unit or (rests_on(other, gone) and meet(other, gone)):
                lift(t, row)
    return bool(t.waits <= most)


@helper
def tidy(t: Trip, join: bool) -> None:
    """Trims waiting stays to the legs on which their units need a place, and joins those that follow each other."""
    count = 0
    for stay in t.waiting[: t.waits]:
        stay.first = max(stay.first, t.stays[stay.unit].last + 1)
    for stay in t.waiting[: t.waits if join else 0]:
        at = 0
        while at < t.waits and stay.first <= stay.last:
            after = t.waiting[at]
            at += 1
            if after.unit == stay.unit and after.last >= after.first == stay.last + 1:
                stay.last, after.last, at = after.last, -1, 0
    for at in range(t.waits):
        if t.waiting[at].first <= t.waiting[at].last:
            assign(t.waiting[count], t.waiting[at])
            count += 1
    t.waits = count


@helper
def leave_alone(t: Trip, unit: int) -> bool:
    """Keeps a unit longer where it was found, or else one that it would then block. What is in that place comes out."""
    probe = t.probe[0]
    last = t.leg_count if chance(t) < 0.6 else t.stays[unit].last + 1
    for _ in range(8):
        assign(t.probe[0], t.stays[unit])
        probe.last = min(last, t.goods[unit].latest)
        t.work += t.units
        for row in range(t.units):
            if row != probe.unit and clash(t, probe, t.stays[row], False):
                unit = row
        if unit == probe.unit:
            break
    if unit != probe.unit or probe.last <= t.stays[unit].last:
        return False
    start = t.waits
    for row in range(t.rows - 1, t.units - 1, -1):
        other = t.stays[row]
        if other.first <= probe.last if other.unit == unit else clash(t, other, probe, not other.buries):
            lift(t, row)
    lift_carried(t, start, FAR, False)
    t.stays[unit].last = probe.last
    tidy(t, False)
    t.freed = 1
    return True


@helper
def add_removed(t: Trip, unit: int) -> None:
    off = t.stays[t.rows]
    assign(off, t.stays[unit])
    off.first, off.last, off.placed = 0, off.stop, 0
    t.rows += 1


@helper
def remove(t: Trip, unit: int, most: int) -> bool:
    """Takes a unit off the truck at the depot."""
    start = t.waits
    if t.stays[unit].last >= 0 and not split_stay(t, unit, 0, most):
        return False
    for row in range(t.rows - 1, t.units - 1, -1):
        if t.stays[row].unit == unit:
            lift(t, row)
    lift_carried(t, start, FAR, False)
    add_removed(t, unit)
    for stay in t.waiting[: t.waits]:
        if stay.unit == unit:
            stay.last = -1
    return True
