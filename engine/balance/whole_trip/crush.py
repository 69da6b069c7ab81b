"""What rests on each interval, on each leg: its weight, its kind, and the height of the stack."""

from math import inf

from engine.balance.whole_trip.access import lasts_under, meet, on_obstacles
from engine.balance.whole_trip.state import BUCKETS, State, bucket_of
from engine.geometry.predicates import rests_on, shared_area
from engine.geometry.stacking import may_touch, pass_load_down
from engine.solving.compiling import inner, wide
from engine.solving.records import Record

NOTHING = -1.0  # the spare weight of a unit on which nothing may be stacked
ROW_BITS = 16  # enough for any row


@inner
def _sort_top_down(s: State) -> None:
    """Shell's sort of the rows, into `marks`. Those at one height keep their order."""
    gap = 1
    for row in range(s.rows):
        s.marks[row] = row - (wide(s.intervals[row].z) << ROW_BITS)
    while 9 * gap < s.rows:
        gap = 3 * gap + 1
    while gap:
        for end in range(gap, s.rows):
            key, at = s.marks[end], end
            while at >= gap and s.marks[at - gap] > key:
                s.marks[at] = s.marks[at - gap]
                at -= gap
            s.marks[at] = key
        gap //= 3
    for at in range(s.rows):
        s.marks[at] &= (1 << ROW_BITS) - 1


@inner
def list_contacts(s: State) -> int:
    """Lists who rests on whom, from the top down, and counts the pairs."""
    count = 0
    _sort_top_down(s)
    for bucket in range(BUCKETS):
        s.first_top[bucket] = -1
    for at in range(s.rows - 1, -1, -1):
        bucket = bucket_of(s.intervals[s.marks[at]].z2)
        s.near[s.marks[at]], s.first_top[bucket] = s.first_top[bucket], s.marks[at]
    for row in s.marks[: s.rows]:
        upper = s.intervals[row]
        lower = s.first_top[bucket_of(upper.z)] if upper.z else -1
        while lower >= 0:
            if rests_on(upper, s.intervals[lower]) and meet(upper, s.intervals[lower]) and count < len(s.contacts):
                contact = s.contacts[count]
                contact.upper, contact.lower, contact.area = row, lower, shared_area(upper, s.intervals[lower])
                count += 1
            lower = s.near[lower]
    s.work += s.rows * s.rows // 2
    return count


@inner
def weigh_down(s: State, contacts: int, leg: int) -> None:
    """Marks the contacts that are active on this leg, and leaves in `spare` each unit's limit less what it carries."""
    for contact in s.contacts[:contacts]:
        a, b = s.intervals[contact.upper], s.intervals[contact.lower]
        contact.active = max(a.first, b.first) <= leg <= min(a.last, b.last)
    for row in range(s.rows):
        bearer, traits = s.bearers[row], s.traits[s.intervals[row].unit]
        bearer.weight, bearer.max_stack = traits.weight, traits.max_stack
        bearer.on_obstacles = on_obstacles(s, s.intervals[row])
    pass_load_down(s.contacts[:contacts], s.bearers[: s.rows])
    for row in range(s.rows):
        spare = s.traits[s.intervals[row].unit].max_top - s.bearers[row].carried + 1e-4
        s.spare[row * s.leg_count + leg] = spare if s.bearers[row].levels > 0 else NOTHING


@inner
def forbidden(s: State, contact: Record, leg: int) -> bool:
    """After `weigh_down`: whether the lower unit of an active contact can't take what is on it."""
    upper, lower = s.intervals[contact.upper], s.intervals[contact.lower]
    allowed = may_touch(
        s.traits[lower.unit], s.traits[upper.unit], shared_area(lower, lower), shared_area(upper, upper)
    )
    return bool(not allowed or s.spare[contact.lower * s.leg_count + leg] < 0)


@inner
def crushes(s: State) -> bool:
    """Whether a rule of stacking is broken. Also leaves in `spare` what each unit can still take."""
    if not s.fragile:
        return False
    contacts, crushed = list_contacts(s), False
    for leg in range(s.leg_count):
        weigh_down(s, contacts, leg)
        for at in range(contacts - 1, -1, -1):
            c = s.contacts[at]
            if c.active:
                crushed |= forbidden(s, c, leg)
                through = s.spare[c.lower * s.leg_count + leg] * s.bearers[c.upper].resting / c.area
                s.spare[c.upper * s.leg_count + leg] = min(s.spare[c.upper * s.leg_count + leg], through)
    return crushed or contacts == len(s.contacts)  # a list that is full may have missed a contact


@inner
def spare_under(s: State, row: int, interval: Record) -> float:
    spare = inf
    for leg in range(interval.first, interval.last + 1):
        spare = min(spare, s.spare[row * s.leg_count + leg])
    return spare


@inner
def bear(s: State, new: int) -> None:
    """Keeps `spare` roughly right as an interval is added. `crushes` judges the finished step."""
    interval = s.intervals[new]
    goods = s.traits[interval.unit]
    for leg in range(interval.first, interval.last + 1):
        s.spare[new * s.leg_count + leg] = goods.max_top if goods.max_stack > 1 else NOTHING
    for row in range(new):
        if rests_on(interval, s.intervals[row]) and lasts_under(s.intervals[row], interval):
            share = shared_area(interval, s.intervals[row]) / shared_area(interval, interval)
            for leg in range(interval.first, interval.last + 1):
                s.spare[row * s.leg_count + leg] -= goods.weight * share
                s.spare[new * s.leg_count + leg] = min(
                    s.spare[new * s.leg_count + leg], s.spare[row * s.leg_count + leg] / share
                )
