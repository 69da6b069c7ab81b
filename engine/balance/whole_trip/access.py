"""The rules that say whether an interval may be where it is: access, reach, support, obstacles, ways up and out."""

from collections.abc import Iterable

from engine.balance.whole_trip.state import State
from engine.geometry.predicates import (
    blocks,
    contact_area,
    has_blocking_cycle,
    is_supported,
    same_lane,
    shared_area,
)
from engine.solving.compiling import inner
from engine.solving.records import Array, Record

FAR = 1 << 40  # beyond any length or count


@inner
def meet(a: Record, b: Record) -> bool:
    """Whether both are aboard at some time, in the same lane. Only then can they matter to each other."""
    return bool(same_lane(a, b) & (a.first <= b.last) & (b.first <= a.last) & (a.placed & b.placed))


@inner
def _may_block(s: State, a: Record, b: Record, strict: bool, dig: bool) -> bool:
    """Whether `a` may be in the way of `b`. It must go in no earlier, and come out no later.

    `strict` adds LIFO. With `dig`, `a` may have been there first: it will be taken out and put back.
    """
    a_collected = s.goods[a.unit].collected
    if s.goods[b.unit].collected and a.first <= b.first:  # it goes in after the moves, in the order listed
        return bool(a_collected and a.first == b.first and a.unit > b.unit)
    if a.first < b.first and (a_collected or not dig):
        return False
    strict = strict or a_collected == 1
    return bool(a.last <= b.last and a.stop <= b.stop if strict else a.last <= b.last or b.last == b.stop)


@inner
def _stretch(s: State, upper: Record) -> int:
    """The reach rule: a later stop's unit below this one must stick out by less than this towards the doors."""
    return int(max(min(s.reach_height - upper.z, s.reach_length), 1))


@inner
def barred(s: State, new: Record, other: Record, strict: bool) -> tuple[int, int]:
    """The range of x in their lane that `other` keeps `new` out of. It is empty if its start is past its end."""
    low, high, reach = FAR, -FAR, strict and s.reach_length >= 0
    if new.z >= other.z2:
        if not _may_block(s, new, other, strict, False):
            low, high = other.x, other.x2
        if reach and other.stop > new.stop:
            low, high = -FAR, max(high, other.x2 - _stretch(s, new) - (new.x2 - new.x) + 1)
    elif other.z >= new.z2:
        if not _may_block(s, other, new, strict, s.dig == 1):
            low, high = other.x, other.x2
        if reach and new.stop > other.stop:
            low, high = min(low, other.x2 + _stretch(s, other) - 1), FAR
    else:
        low = -FAR if s.rear_doors and not _may_block(s, other, new, strict, s.dig == 1) else other.x
        high = FAR if s.rear_doors and not _may_block(s, new, other, strict, False) else other.x2
    return low, high


@inner
def clash(s: State, new: Record, other: Record, strict: bool) -> bool:
    if not meet(new, other):
        return False
    low, high = barred(s, new, other, strict)
    return bool(new.x2 > low and new.x < high)


@inner
def inside_body(s: State, place: Record) -> bool:
    """Inside the walls, under its ceiling, and clear of the obstacles."""
    for obstacle in s.obstacles[: s.obstacle_count]:
        if shared_area(place, obstacle) and place.z < obstacle.z2 and obstacle.z < place.z2:
            return False
    ceiling = s.goods[place.unit].ceiling
    return bool(min(place.x - s.x, place.y - s.y, place.z, s.x2 - place.x2, s.y2 - place.y2, ceiling - place.z2) >= 0)


@inner
def on_obstacles(s: State, place: Record) -> float:
    area = 0.0
    for obstacle in s.obstacles[: s.obstacle_count]:
        area += contact_area(place, obstacle)
    return area


@inner
def shut_in(s: State, a: Record) -> bool:
    """Whether units that stay aboard are to its left, to its right and towards the doors, when it is delivered."""
    left = right = doors = False
    for b in s.intervals[: s.rows if a.placed and a.last == a.stop else 0]:
        if b.placed and b.first <= a.stop <= b.last and b.stop > a.stop and a.z < b.z2 and b.z < a.z2:
            abreast = a.x < b.x2 and b.x < a.x2
            left |= abreast and b.y2 <= a.y
            right |= abreast and b.y >= a.y2
            doors |= blocks(b, a, True)
    return left and right and doors


@inner
def any_shut_in(s: State) -> bool:
    if not s.way_out:
        return False
    s.work += s.rows * s.rows // 4
    for row in range(s.rows):  # noqa: SIM110 (Numba has no `any` of a generator)
        if shut_in(s, s.intervals[row]):
            return True
    return False


@inner
def lasts_under(lower: Record, upper: Record) -> bool:
    return bool(lower.placed and lower.first <= upper.first and lower.last >= upper.last)


@inner
def fits_there(s: State, interval: Record, strict: bool) -> bool:
    s.work += s.rows
    for row in range(s.rows):
        if clash(s, interval, s.intervals[row], strict):
            return False
    return inside_body(s, interval) and may_ride(s, interval) and supported(s, interval, range(s.rows))


@inner
def may_ride(s: State, interval: Record) -> bool:
    if interval.z and s.traits[interval.unit].floor_only:
        return False
    for turn in range(s.goods[interval.unit].turns):  # noqa: SIM110 (Numba has no `any` of a generator)
        if rides_as(s, interval, turn):
            return True
    return False


@inner
def rides_as(s: State, place: Record, turn: int) -> bool:
    size = place.x2 - place.x, place.y2 - place.y, place.z2 - place.z
    return bool(size == (s.turns[place.unit, turn, 0], s.turns[place.unit, turn, 1], s.turns[place.unit, turn, 2]))


@inner
def supported(s: State, interval: Record, rows: Iterable[int]) -> bool:
    """Whether it rests on enough of those of these rows that are there for as long as it is."""
    area = on_obstacles(s, interval)
    for row in rows:
        if s.intervals[row].z2 == interval.z and lasts_under(s.intervals[row], interval):
            area += shared_area(interval, s.intervals[row])
    return bool(is_supported(interval.z, area, shared_area(interval, interval), s.support))


@inner
def _list_blockers(s: State, row: int, found: Array) -> int:
    interval, count = s.intervals[row], 0
    for other in s.aboard[: s.aboard_count]:
        found[count] = other
        count += meet(s.intervals[other], interval) and blocks(s.intervals[other], interval, s.rear_doors)
    return count


@inner
def blocking_cycle_from(s: State, leg: int) -> bool:
    """Whether the units that go in before this leg block each other in a cycle."""
    count = 0
    for row in range(s.units, s.rows):
        s.aboard[count] = s.near[count] = row
        count += s.intervals[row].first == leg
    s.aboard_count = count
    return count > 1 and has_blocking_cycle(s, _list_blockers, s.near, count, s.marks[: s.rows], s.hits)
