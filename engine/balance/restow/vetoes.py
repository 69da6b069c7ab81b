"""Stacking and blocking cycles are too dear to steer by, so they are checked when a step is about to be accepted."""

from engine.balance.restow.queries import corners, in_line, place_of, within
from engine.balance.restow.state import MOVED, NOW, State
from engine.geometry.predicates import has_blocking_cycle, shared_area
from engine.geometry.stacking import may_touch, pass_load_down
from engine.solving.compiling import inner, wide
from engine.solving.records import Array


@inner
def crushes(s: State) -> bool:
    now, count = s.places[NOW], 0
    for index in range(s.units):  # an insertion sort, since little has changed since the last time
        unit, slot = s.top_down[index], index
        while slot and now.z[s.top_down[slot - 1]] < now.z[unit]:
            s.top_down[slot] = s.top_down[slot - 1]
            slot -= 1
        s.top_down[slot] = unit
    for unit in s.top_down[: s.units]:
        at = place_of(now, unit)
        for lower in s.hits[: within(s, now, (at.x, at.y, at.z - 1, at.x2, at.y2, at.z)) if at.z > 0 else 0]:
            below = place_of(now, lower)
            allowed = may_touch(s.traits[lower], s.traits[unit], shared_area(below, below), shared_area(at, at))
            if not allowed or count == len(s.contacts):
                return True
            contact = s.contacts[count]
            contact.upper, contact.lower, contact.active = unit, lower, 1
            contact.area = shared_area(at, below)
            count += 1
    pass_load_down(s.contacts[:count], s.bearers[: s.units])
    crushed = False
    for unit in range(s.units):
        crushed |= s.bearers[unit].carried > s.traits[unit].max_top + 1e-4 or s.bearers[unit].levels < 0
    return crushed


@inner
def _list_blockers(s: State, unit: int, _hits: Array) -> int:
    return in_line(s, s.places[NOW], unit, True)


@inner
def any_blocking_cycle(s: State) -> bool:
    count = 0
    for unit in range(s.units):
        s.reached[count] = unit
        count += s.places[NOW].status[unit] == MOVED
    return has_blocking_cycle(s, _list_blockers, s.reached, count, s.blocked[: s.units], s.hits)


@inner
def new_blocking_cycle(s: State) -> bool:
    """A new cycle would pass through a unit that this step has placed."""
    now, count = s.places[NOW], 0
    for before in s.undo[: s.saved]:
        s.reached[count] = before.unit
        count += now.status[before.unit] == MOVED and place_of(now, wide(before.unit)) != corners(before)
    return has_blocking_cycle(s, _list_blockers, s.reached, count, s.blocked[: s.units], s.hits)
