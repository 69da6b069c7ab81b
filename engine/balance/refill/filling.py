"""Putting blocks into a part's room, and what the result costs."""

from engine.balance.refill.job import BEYOND, RAYS, Filling, Job
from engine.balance.restow.floors import add_top, cover
from engine.balance.restow.ledger import past_limits
from engine.balance.restow.stowage import Cuboid
from engine.solving.compiling import assign, helper, wide
from engine.solving.lanes import LANES, Lanes, bits, least, load, lowest, most, spread, store, where
from engine.solving.records import Record

PLACING = 0.004  # the work of a placement, for each floor and for 60 more


@helper
def place_of(block: Record) -> Cuboid:
    x, y, z = wide(block.low[0]), wide(block.low[1]), wide(block.low[2])
    return x, y, z, x + block.size[0], y + block.size[1], z + block.size[2]


@helper
def turn_of(t: Job, stop: int) -> int:
    """Stops take their turns from the end at which packing starts."""
    return wide(stop) if t.from_doors else wide(t.legs - 1 - stop)


@helper
def rays_across(t: Job, y: int, y2: int) -> Lanes:
    middles = t.y + (load(t.counting, 0) + 0.5) * ((t.y2 - t.y) / LANES)
    return (middles >= y) & (middles < y2)


@helper
def add_box(s: Filling, place: Cuboid, stop: int, bears: float) -> None:
    boxes, row = s.boxes, s.box_count
    boxes.x[row], boxes.y[row], boxes.z[row], boxes.x2[row], boxes.y2[row], boxes.z2[row] = place
    boxes.stop[row], boxes.bears[row] = stop, bears
    s.box_count += 1
    store(boxes.y2, s.box_count, -BEYOND)  # no question finds the rows past the last box


@helper
def book(stop: Record, weight: float, place: Cuboid) -> None:
    stop.weight += weight
    stop.moment_x += weight * (place[0] + place[3]) / 2
    stop.moment_y += weight * (place[1] + place[4]) / 2


@helper
def start(t: Job) -> None:
    """With the room empty."""
    a, b = t.empty, t.filling
    b.floor_count, b.least_side, b.least_height, b.z2 = a.floor_count, a.least_side, a.least_height, a.z2
    b.box_count, b.placed, b.stances, b.pieces_left, b.kinds_left = (
        a.box_count,
        0,
        a.stances,
        a.pieces_left,
        a.kinds_left,
    )
    store(b.boxes.y2, b.box_count, -BEYOND)
    for index in range(a.floor_count):
        assign(b.floors[index], a.floors[index])
    for leg in range(t.legs):
        assign(b.stops[leg], a.stops[leg])
    for kind in range(t.kinds):
        b.left[kind] = t.goods[kind].pieces
    for index in range(a.stances):
        b.stances_left[index] = index
    for row in range(0, t.blocks, LANES):
        store(b.stock, row, load(a.stock, row))
    for ray in range(0, RAYS, LANES):
        store(b.ray_start, ray, load(a.ray_start, ray))
        store(b.ray_end, ray, t.x2)
        store(b.ray_turn, ray, 0)


@helper
def _bears_after(t: Job, block: Record) -> float:
    """The pressure that a block's top takes. Below 0 if the block itself is too much for what it stands on."""
    if not t.fragile:
        return BEYOND
    (x, y, _, x2, y2, _), goods, boxes, below = place_of(block), t.goods[block.kind], t.filling.boxes, spread(BEYOND)
    for row in range(0, t.filling.box_count, LANES):
        under = (
            (load(boxes.x, row) < x2)
            & (load(boxes.x2, row) > x)
            & (load(boxes.y, row) < y2)
            & (load(boxes.y2, row) > y)
        )
        below = least(below, where(under, load(boxes.bears, row), BEYOND))
    base = float(x2 - x) * (y2 - y) / (block.repeat[0] * block.repeat[1])
    stack = goods.weight * block.repeat[2]
    return float(min(lowest(below) - stack / base, (goods.max_top + goods.weight - stack) / base))


@helper
def allowed(t: Job, block: Record) -> bool:
    """Whether a block that has a floor crushes nothing, is in no earlier stop's way, and has no later one's in its."""
    (x, y, z, x2, y2, z2), stop, boxes = place_of(block), t.goods[block.kind].stop, t.filling.boxes
    front, back = (-BEYOND, float(x2)) if t.rear_doors else (float(x), BEYOND)
    for row in range(0, t.filling.box_count, LANES):
        stops, xs = load(boxes.stop, row), load(boxes.x, row)
        blocked = (stops < stop) & (xs < x2) & (load(boxes.x2, row) > front) & (load(boxes.z, row) < z2)
        blocking = (stops > stop) & (xs >= back) & (load(boxes.z2, row) > z)
        if bits((load(boxes.y, row) < y2) & (load(boxes.y2, row) > y) & (blocked | blocking)):
            return False
    return _bears_after(t, block) >= 0


@helper
def _take(t: Job, kind: int, pieces: int) -> None:
    s, goods = t.filling, t.goods[kind]
    stop = s.stops[goods.stop]
    stop.weight_left -= pieces * goods.weight
    stop.bulk_left -= pieces * goods.bulk
    stop.pieces_left -= pieces
    s.pieces_left -= pieces
    s.left[kind] -= pieces
    for row in range(goods.first, goods.end):
        s.stock[row] = s.left[kind]
    if not s.left[kind]:
        kept = 0
        for index in range(s.stances):
            s.stances_left[kept] = s.stances_left[index]
            kept += t.stance[s.stances_left[index]].kind != kind
        s.stances, s.kinds_left = kept, s.kinds_left - 1


@helper
def put(t: Job, block: Record) -> None:
    s, goods, place = t.filling, t.goods[block.kind], place_of(block)
    assign(s.path[s.placed], block)
    s.placed += 1
    add_box(s, place, wide(goods.stop), _bears_after(t, block))
    book(s.stops[goods.stop], goods.weight * block.pieces, place)
    _take(t, wide(block.kind), wide(block.pieces))
    x, y, z, x2, y2, z2 = place
    met, turn = rays_across(t, y, y2), turn_of(t, goods.stop)
    for row in range(int(LANES * z / t.z2 + 0.5), int(LANES * z2 / t.z2 + 0.5)):
        ray = LANES * row
        if t.from_doors:
            store(s.ray_end, ray, least(load(s.ray_end, ray), where(met, x, BEYOND)))
        else:
            store(s.ray_start, ray, most(load(s.ray_start, ray), where(met, x2, 0)))
        store(s.ray_turn, ray, most(load(s.ray_turn, ray), where(met, turn, 0)))
    cover(s, place)
    add_top(s, place)
    t.work += PLACING * (s.floor_count + 60)


@helper
def judge(t: Job) -> tuple[float, float, float]:
    """The moves to expect on the road and for removals, what is missing, and the excess. It spoils the filling.

    A unit with no place is removed if it may be, and otherwise counts where its like were found.
    """
    s, extra, missing, excess, removals = t.filling, 0.0, 0.0, 0.0, t.removals - t.must_go
    for kind in range(t.kinds if s.pieces_left else 0):
        goods = t.goods[kind]
        removed = min(s.left[kind], removals) * goods.removable
        outs, stop = s.left[kind] - removed, s.stops[goods.stop]
        removals, extra, missing = (
            removals - removed,
            extra + removed * (t.removal_price - 1),
            missing + outs * goods.miss,
        )
        stop.weight += outs * goods.weight
        stop.moment_x += outs * goods.weight * goods.found_x
        stop.moment_y += outs * goods.weight * goods.found_y
    weight = moment_x = moment_y = 0.0
    for leg in range(t.legs - 1, -1, -1):
        stop = s.stops[leg]
        weight, moment_x, moment_y = weight + stop.weight, moment_x + stop.moment_x, moment_y + stop.moment_y
        front, rear, side, _, overweight = past_limits(t, weight, moment_x, moment_y)
        excess = max(front, rear, 0.0) + max(side, 0.0) + overweight
        extra += t.road_price * excess * (leg > 0)
    return extra + t.must_go * (t.removal_price - 1), missing, excess
