"""Sliding blocks along or across the body, each with what it carries.

Every rule of a slide says that one block goes at most so much further than another. The longest ways that keep all
those rules are shortest paths, found by passing each block's way on until none changes (Bellman 1958).
"""

from engine.balance.refill.job import BEYOND, SLOTS, Job
from engine.solving.compiling import helper, wide
from engine.solving.lanes import LANES, Lanes, bits, highest, least, load, lowest, most, spread, store, where
from engine.solving.records import Array

ALONG, ACROSS, UP = range(3)
PUSHING = 0.002  # the work, for each pair of blocks


@helper
def loosen(t: Job, path: Array, count: int) -> None:
    """The first blocks of a packing."""
    loose = t.loose
    loose.count = count
    for index in range(count):
        block = path[index]
        for axis in range(3):
            loose.low[axis, index], loose.high[axis, index] = block.low[axis], block.low[axis] + block.size[axis]
        loose.stop[index] = t.goods[block.kind].stop
    for axis in range(3):  # no question finds the rows past the last block
        store(loose.low, axis * SLOTS + count, -BEYOND)
        store(loose.high, axis * SLOTS + count, -BEYOND)


@helper
def _shared(t: Job, axis: int, index: int, row: int) -> Lanes:
    """The length that a block has in common with those from this row on. Below 0, it is the gap between them."""
    loose, at = t.loose, axis * SLOTS + row
    return least(load(loose.high, at), loose.high[axis, index]) - most(load(loose.low, at), loose.low[axis, index])


@helper
def take_away(t: Job, lifted: Array) -> None:
    """The blocks that are marked, and all that stood on them, which get marked too."""
    loose = t.loose
    for index in range(loose.count):
        if not lifted[index]:
            continue
        for row in range(index - index % LANES, loose.count, LANES):
            over = least(_shared(t, wide(ALONG), index, row), _shared(t, wide(ACROSS), index, row)) > 0
            on = over & (load(loose.low, UP * SLOTS + row) == loose.high[UP, index])
            store(lifted, row, where(on, 1, load(lifted, row)))
        for axis in range(3):
            loose.low[axis, index] = loose.high[axis, index] = -BEYOND


@helper
def _way_on_floors(t: Job, index: int, axis: int, sign: int) -> float:
    """How far a block can go on the floors of the empty room. Along the body, it stops short of an earlier stop's.

    They don't hold back one that stands on other blocks alone.
    """
    floors, boxes, low, high = t.empty.floors, t.filling.boxes, t.loose.low, t.loose.high
    way, touched = spread(0), 0
    x, y, x2, y2 = low[ALONG, index], low[ACROSS, index], high[ALONG, index], high[ACROSS, index]
    for row in range(0, floors.count, LANES):
        front, rear = x - load(floors.x, row), load(floors.x2, row) - x2
        left, right = y - load(floors.y, row), load(floors.y2, row) - y2
        level = load(floors.z, row) == low[UP, index]
        touched |= bits(level & (least(front, rear) > x - x2) & (least(left, right) > y - y2))
        room = (rear if sign > 0 else front) if axis == ALONG else (right if sign > 0 else left)
        way = most(way, where(level & (least(least(front, rear), least(left, right)) >= 0), room, 0))
    if not touched:
        return float(max(t.x2, t.y2))
    way, staying = spread(highest(way)), t.empty.box_count
    for row in range(0, staying if axis == ALONG and low[UP, index] else 0, LANES):
        gap = load(boxes.x, row) - x2 if sign > 0 else x - load(boxes.x2, row)
        earlier = (load(t.counting, 0) < staying - row) & (load(boxes.stop, row) < t.loose.stop[index])
        abreast = (load(boxes.y, row) < y2) & (load(boxes.y2, row) > y)
        way = least(way, where(earlier & abreast & (gap >= 0), gap, BEYOND))
    return float(lowest(way))


@helper
def _tie(t: Job, index: int, axis: int, sign: int, stride: int) -> None:
    """Fills in a block's row of `ties`."""
    loose = t.loose
    low, high, z, z2 = loose.low[axis, index], loose.high[axis, index], loose.low[UP, index], loose.high[UP, index]
    for row in range(0, loose.count, LANES):
        bottoms, tops = load(loose.low, UP * SLOTS + row), load(loose.high, UP * SLOTS + row)
        above, below = load(loose.high, axis * SLOTS + row) - high, low - load(loose.low, axis * SLOTS + row)
        ahead, behind = (above, below) if sign > 0 else (below, above)  # how far the others jut out
        length, breadth = _shared(t, axis, index, row), _shared(t, 1 - axis, index, row)
        meet, touch = breadth > 0, least(length, breadth) > 0
        if axis == ACROSS:  # a later stop's block must not come behind an earlier one's
            later = load(loose.stop, row) - loose.stop[index]
            meet = meet | (where(load(loose.low, row) < loose.low[ALONG, index], 0 - later, later) > 0)
        follows = meet & (bottoms < z2) & (tops > z) & (length <= 0) & (ahead < 0)
        # A block may slide to the edge of the one under it. One that bridges two holds them together.
        on, under = touch & (bottoms == z2), touch & (tops == z)
        ties = where(on, where(most(ahead, behind) <= 0, 0 - ahead, 0), where(follows, 0 - length, BEYOND))
        store(loose.ties, index * stride + row, where(under, where(least(ahead, behind) >= 0, behind, 0), ties))


@helper
def _settle(t: Job, stride: int) -> None:
    loose, settled = t.loose, False
    while not settled:
        settled = True
        for index in range(loose.count):
            way = loose.way[index]
            if way < loose.told[index]:
                loose.told[index], settled = way, False
                for row in range(0, loose.count, LANES):
                    store(loose.way, row, least(load(loose.way, row), load(loose.ties, index * stride + row) + way))


@helper
def _push(t: Job, axis: int, sign: int, start: float) -> None:
    """The blocks whose middle is beyond `start` go as far as they can."""
    loose, free, stride = t.loose, 0, t.loose.count + -t.loose.count % LANES
    for row in range(0, loose.count, LANES):
        low, high = load(loose.low, axis * SLOTS + row), load(loose.high, axis * SLOTS + row)
        beyond = (((low + high) * 0.5 - start) * sign > 0) & (high > 0)
        store(loose.way, row, where(beyond, BEYOND, 0))
        store(loose.told, row, where(high > 0, BEYOND, 0))
        free |= bits(beyond)
    if not free:
        return
    for index in range(loose.count):
        if loose.told[index]:
            _tie(t, index, axis, sign, stride)
        if loose.way[index]:
            loose.way[index] = _way_on_floors(t, index, axis, sign)
    _settle(t, stride)
    for row in range(0, loose.count, LANES):
        at, shift = axis * SLOTS + row, load(loose.way, row) * sign
        store(loose.low, at, load(loose.low, at) + shift)
        store(loose.high, at, load(loose.high, at) + shift)
    t.work += PUSHING * loose.count**2


@helper
def part_at(t: Job, axis: int, line: float) -> None:
    """Pushes the loose blocks away from a line, on both its sides."""
    _push(t, axis, wide(-1), line)
    _push(t, axis, wide(1), line)


@helper
def close_up(t: Job) -> None:
    """Pushes a finished filling towards the end that wants weight. Only its path and its moments follow."""
    s, sign = t.filling, 2 * t.from_doors - 1
    loosen(t, s.path, s.placed)
    _push(t, wide(ALONG), sign, -sign * BEYOND)
    for index in range(s.placed):
        block, x = s.path[index], wide(t.loose.low[ALONG, index])
        goods = t.goods[block.kind]
        s.stops[goods.stop].moment_x += goods.weight * block.pieces * (x - block.low[ALONG])
        block.low[ALONG] = x
