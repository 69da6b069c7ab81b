"""The two rules that are too dear to steer by. They are looked at only when a step is about to be accepted."""

from engine.balance.restow.looking import corners, in_line, place_of, within
from engine.balance.restow.stowage import MOVED, NOW, Stowage
from engine.solving.compiling import helper, wide


@helper
def crushes(t: Stowage) -> bool:
    now = t.layouts[NOW]
    for index in range(t.units):  # nearly in order since the last time
        unit, slot = t.top_down[index], index
        while slot and now.z[t.top_down[slot - 1]] < now.z[unit]:
            t.top_down[slot] = t.top_down[slot - 1]
            slot -= 1
        t.top_down[slot], t.goods[unit].carries = unit, 0
    for unit in t.top_down[: t.units]:
        goods, (x, y, z, x2, y2, _) = t.goods[unit], place_of(now, unit)
        if goods.carries > goods.max_top * (1 + 1e-12):
            return True
        for lower in t.hits[: within(t, now, (x, y, z - 1, x2, y2, z)) if z > 0 else 0]:
            along = (min(now.x2[lower], x2) - max(now.x[lower], x)) / (x2 - x)
            across = (min(now.y2[lower], y2) - max(now.y[lower], y)) / (y2 - y)
            t.goods[lower].carries += (goods.weight + goods.carries) * along * across
    return False


@helper
def _reach(t: Stowage, unit: int, count: int) -> int:
    if t.goods[unit].reached_in == t.steps:
        return count
    t.goods[unit].reached_in, t.goods[unit].blocks, t.reached[count] = t.steps, 0, unit
    return count + 1


@helper
def _ring_through(t: Stowage, count: int) -> bool:
    """Whether there is a ring among the first `count` reached units and all that block them."""
    now, done = t.layouts[NOW], 0
    while done < count:
        for hit in range(in_line(t, now, t.reached[done], True)):
            count = _reach(t, t.hits[hit], count)
            t.goods[t.hits[hit]].blocks += 1
        done += 1
    free = done = 0
    for index in range(count):
        t.reached[free] = t.reached[index]
        free += t.goods[t.reached[index]].blocks == 0
    while done < free:
        for hit in range(in_line(t, now, t.reached[done], True)):
            t.goods[t.hits[hit]].blocks -= 1
            t.reached[free] = t.hits[hit]
            free += t.goods[t.hits[hit]].blocks == 0
        done += 1
    return free < count


@helper
def tangled(t: Stowage) -> bool:
    """Whether units block each other in a ring."""
    count = wide(0)
    for unit in range(t.units):
        if t.layouts[NOW].state[unit] == MOVED:
            count = _reach(t, unit, count)
    return _ring_through(t, count)


@helper
def step_tangles(t: Stowage) -> bool:
    """A new ring would pass through a unit that this step has placed."""
    now, count = t.layouts[NOW], wide(0)
    for before in t.undo[: t.saved]:
        if now.state[before.unit] == MOVED and place_of(now, wide(before.unit)) != corners(before):
            count = _reach(t, wide(before.unit), count)
    return _ring_through(t, count)
