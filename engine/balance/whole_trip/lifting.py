"""Taking intervals out, with all that is in their way or rests on them."""

from engine.balance.whole_trip.access import FAR, clash, meet
from engine.balance.whole_trip.state import State
from engine.geometry.predicates import blocks, rests_on
from engine.solving.compiling import assign, inner
from engine.solving.records import Record
from engine.solving.rng import chance


@inner
def lift(s: State, row: int) -> None:
    """Makes an interval wait. The last row takes its row."""
    assign(s.waiting[s.waits], s.intervals[row])
    s.waits += 1
    s.rows -= 1
    assign(s.intervals[row], s.intervals[s.rows])


@inner
def cut_at(s: State, row: int, leg: int) -> bool:
    """Ends an interval before this leg, and adds the rest of it as a move. False if the table is full."""
    if s.rows + s.waits + 2 >= s.room:
        return False
    assign(s.intervals[s.rows], s.intervals[row])
    s.intervals[s.rows].first, s.intervals[row].last = leg, leg - 1
    s.rows += 1
    return True


@inner
def dig_out(s: State, start: int, most: int) -> bool:
    """Whatever is in the way of the rows from `start` on comes out and goes back. False at more than `most` rows."""
    at = start
    while at < s.rows <= most:
        wanted = s.intervals[at]
        at += 1
        s.work += s.rows // 2
        for row in range(s.rows):
            other = s.intervals[row]
            in_the_way = other.first < wanted.first and meet(other, wanted) and blocks(other, wanted, s.rear_doors)
            if in_the_way and not cut_at(s, row, wanted.first):
                return False
    return bool(s.rows <= most)


@inner
def split(s: State, row: int, leg: int, most: int) -> bool:
    """Takes a unit out before this leg and puts it back, with all in its way. Its new row is the first added."""
    return cut_at(s, row, leg) and dig_out(s, s.rows - 1, most)


@inner
def _same_place(a: Record, b: Record) -> bool:
    return bool(a.x == b.x and a.y == b.y and a.z == b.z and a.x2 == b.x2 and a.y2 == b.y2 and a.placed)


@inner
def _needs(s: State, interval: Record, idle: int) -> int:
    """`near[:idle]` lists moves that may be needless. Takes out those that make way for this one; counts the rest."""
    found = s.intervals[interval.unit]
    s.work += idle
    for at in range(idle - 1, -1, -1):
        other = s.intervals[s.near[at]]
        if other.first == interval.first and (
            (interval.placed and blocks(other, interval, s.rear_doors))
            or (found.last + 1 == interval.first and blocks(other, found, s.rear_doors))
        ):
            idle -= 1
            s.near[at], s.near[idle] = s.near[idle], s.near[at]
    return idle


@inner
def drop_idle_moves(s: State) -> None:
    """Drops the moves that put a unit back where it was found, and make way for nothing."""
    idle = 0
    for row in range(s.units, s.rows):
        interval = s.intervals[row]
        found = s.intervals[interval.unit]
        s.near[idle] = row
        could_stay = found.last + 1 == interval.first and interval.last <= s.goods[interval.unit].latest
        s.marks[row] = could_stay and _same_place(interval, found)
        idle += s.marks[row]
    seen = idle
    for interval in s.waiting[: s.waits]:
        idle = _needs(s, interval, idle)
    for row in range(s.units, s.rows):
        if not s.marks[row]:
            idle = _needs(s, s.intervals[row], idle)
    while seen > idle:
        seen -= 1
        s.marks[s.near[seen]] = 0
        idle = _needs(s, s.intervals[s.near[seen]], idle)
    for row in range(s.rows - 1, s.units - 1, -1):
        if s.marks[row]:
            s.intervals[s.intervals[row].unit].last = s.intervals[row].last
            s.rows -= 1
            assign(s.intervals[row], s.intervals[s.rows])


@inner
def lift_carried(s: State, start: int, most: int, join: bool) -> bool:
    """Lifts what rested on the waiting intervals from `start` on. False if more than `most` would then wait."""
    at = start
    while at < s.waits <= most:
        gone = s.waiting[at]
        at += 1
        s.work += s.rows - s.units
        for row in range(s.rows - 1, s.units - 1, -1):
            other = s.intervals[row]
            same_unit = other.unit == gone.unit and (not other.placed or (join and other.first > 0 < gone.first))
            if same_unit or (rests_on(other, gone) and meet(other, gone)):
                lift(s, row)
    return bool(s.waits <= most)


@inner
def trim_waiting(s: State, join: bool) -> None:
    """Trims waiting intervals to the legs on which their units need a place, and joins those that follow each other."""
    count = 0
    for interval in s.waiting[: s.waits]:
        interval.first = max(interval.first, s.intervals[interval.unit].last + 1)
    for interval in s.waiting[: s.waits if join else 0]:
        at = 0
        while at < s.waits and interval.first <= interval.last:
            after = s.waiting[at]
            at += 1
            if after.unit == interval.unit and after.last >= after.first == interval.last + 1:
                interval.last, after.last, at = after.last, -1, 0
    for at in range(s.waits):
        if s.waiting[at].first <= s.waiting[at].last:
            assign(s.waiting[count], s.waiting[at])
            count += 1
    s.waits = count


@inner
def leave_alone(s: State, unit: int) -> bool:
    """Drops a move: the unit remains longer where it was found, and the moved units that clash with that are lifted.

    If it would then block a unit that moves earlier, that unit's move is dropped instead.
    """
    probe = s.probe[0]
    last = s.leg_count if chance(s) < s.tuning.p_keep_to_the_end else s.intervals[unit].last + 1
    for _ in range(8):
        assign(s.probe[0], s.intervals[unit])
        probe.last = min(last, s.goods[unit].latest)
        s.work += s.units
        for row in range(s.units):
            if row != probe.unit and clash(s, probe, s.intervals[row], False):
                unit = row
        if unit == probe.unit:
            break
    if unit != probe.unit or probe.last <= s.intervals[unit].last:
        return False
    start = s.waits
    for row in range(s.rows - 1, s.units - 1, -1):
        other = s.intervals[row]
        if other.first <= probe.last if other.unit == unit else clash(s, other, probe, not other.buries):
            lift(s, row)
    lift_carried(s, start, FAR, False)
    s.intervals[unit].last = probe.last
    trim_waiting(s, False)
    s.freed = 1
    return True


@inner
def add_removed(s: State, unit: int) -> None:
    off = s.intervals[s.rows]
    assign(off, s.intervals[unit])
    off.first, off.last, off.placed = 0, off.stop, 0
    s.rows += 1


@inner
def remove(s: State, unit: int, most: int) -> bool:
    """Takes a unit off the truck at the depot."""
    start = s.waits
    if s.intervals[unit].last >= 0 and not split(s, unit, 0, most):
        return False
    for row in range(s.rows - 1, s.units - 1, -1):
        if s.intervals[row].unit == unit:
            lift(s, row)
    lift_carried(s, start, FAR, False)
    add_removed(s, unit)
    for interval in s.waiting[: s.waits]:
        if interval.unit == unit:
            interval.last = -1
    return True
