"""How two stays stand to each other, and whether a stay may be where it is."""

from engine.balance.stays import Trip
from engine.solving.compiling import helper
from engine.solving.records import Record

FAR = 1 << 40


@helper
def same_lane(a: Record, b: Record) -> bool:
    return bool((a.y < b.y2) & (b.y < a.y2))


@helper
def meet(a: Record, b: Record) -> bool:
    """Whether both are aboard at some time, in the same lane. Only then can they matter to each other."""
    return bool(same_lane(a, b) & (a.first <= b.last) & (b.first <= a.last) & (a.placed & b.placed))


@helper
def blocks(t: Trip, a: Record, b: Record) -> bool:
    if a.z >= b.z2:
        return bool(a.x < b.x2 and b.x < a.x2)
    return bool(t.rear_doors and a.x >= b.x2 and a.z2 > b.z)


@helper
def shared_area(a: Record, b: Record) -> float:
    return float(max(min(a.x2, b.x2) - max(a.x, b.x), 0)) * max(min(a.y2, b.y2) - max(a.y, b.y), 0)


@helper
def rests_on(a: Record, b: Record) -> bool:
    return bool(a.z == b.z2 and shared_area(a, b) > 0)


@helper
def _may_block(a: Record, b: Record, strict: bool, dig: bool) -> bool:
    """With `dig`, `a` may have been there first: it will be taken out and put back."""
    if a.first < b.first and not dig:
        return False
    return bool(a.last <= b.last and a.stop <= b.stop if strict else a.last <= b.last or b.last == b.stop)


@helper
def _stretch(t: Trip, upper: Record) -> int:
    """A later stop's unit below this one may not stick out by so much towards the doors."""
    return int(max(min(t.reach_height - upper.z, t.reach_length), 1))


@helper
def barred(t: Trip, new: Record, other: Record, strict: bool) -> tuple[int, int]:
    """The stretch of their lane that `other` keeps `new` out of. It is empty if the two ends are in the wrong order."""
    low, high, reach = FAR, -FAR, strict and t.reach_length >= 0
    if new.z >= other.z2:
        if not _may_block(new, other, strict, False):
            low, high = other.x, other.x2
        if reach and other.stop > new.stop:
            low, high = -FAR, max(high, other.x2 - _stretch(t, new) - (new.x2 - new.x) + 1)
    elif other.z >= new.z2:
        if not _may_block(other, new, strict, t.dig == 1):
            low, high = other.x, other.x2
        if reach and new.stop > other.stop:
            low, high = min(low, other.x2 + _stretch(t, other) - 1), FAR
    else:
        low = -FAR if t.rear_doors and not _may_block(other, new, strict, t.dig == 1) else other.x
        high = FAR if t.rear_doors and not _may_block(new, other, strict, False) else other.x2
    return low, high


@helper
def clash(t: Trip, new: Record, other: Record, strict: bool) -> bool:
    if not meet(new, other):
        return False
    low, high = barred(t, new, other, strict)
    return bool(new.x2 > low and new.x < high)


@helper
def inside_body(t: Trip, s: Record) -> bool:
    return bool(s.x >= t.x and s.y >= t.y and s.z >= 0 and s.x2 <= t.x2 and s.y2 <= t.y2 and s.z2 <= t.z2)


@helper
def lasts_under(lower: Record, upper: Record) -> bool:
    return bool(lower.placed and lower.first <= upper.first and lower.last >= upper.last)


@helper
def supported(t: Trip, stay: Record) -> bool:
    area = 0.0
    for row in range(t.rows):
        if t.stays[row].z2 == stay.z and lasts_under(t.stays[row], stay):
            area += shared_area(stay, t.stays[row])
    return bool(stay.z == 0 or area >= t.support * shared_area(stay, stay) * (1 - 1e-13))


@helper
def fits_there(t: Trip, stay: Record, strict: bool) -> bool:
    t.work += t.rows
    for row in range(t.rows):
        if clash(t, stay, t.stays[row], strict):
            return False
    return inside_body(t, stay) and may_ride(t, stay) and supported(t, stay)


@helper
def may_ride(t: Trip, stay: Record) -> bool:
    for turn in range(t.goods[stay.unit].turns):  # noqa: SIM110 (Numba has no `any` of a generator)
        if rides_as(t, stay, turn):
            return True
    return False


@helper
def rides_as(t: Trip, s: Record, turn: int) -> bool:
    size = s.x2 - s.x, s.y2 - s.y, s.z2 - s.z
    return bool(size == (t.turns[s.unit, turn, 0], t.turns[s.unit, turn, 1], t.turns[s.unit, turn, 2]))


@helper
def tangled(t: Trip, first: int) -> bool:
    """Whether stays that begin together block each other in a ring. Those of a ring, or in its way, keep a mark."""
    count, done, free = 0, 0, 0
    for row in range(t.rows):
        t.marks[row] = 0
        if t.stays[row].first == first:
            t.aboard[count] = row
            count += 1
    for a in t.aboard[:count]:
        for b in t.aboard[:count]:
            t.marks[a] += meet(t.stays[a], t.stays[b]) and blocks(t, t.stays[a], t.stays[b])
        t.near[free] = a
        free += t.marks[a] == 0
    while done < free:
        loaded = t.stays[t.near[done]]
        done += 1
        for a in t.aboard[:count]:
            if meet(t.stays[a], loaded) and blocks(t, t.stays[a], loaded):
                t.marks[a] -= 1
                t.near[free] = a
                free += t.marks[a] == 0
    return done < count
