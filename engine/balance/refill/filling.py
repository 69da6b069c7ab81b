"""Putting blocks into a part's room, and what the result costs."""

from engine.balance.floors import Cuboid, add_top, copy, cover
from engine.balance.refill.job import BEYOND, RAYS, Filling, Job
from engine.balance.restow.ledger import excess_of, past_limits
from engine.solving.compiling import assign, helper, wide
from engine.solving.lanes import LANES, Lanes, bits, least, load, lowest, most, spread, store, where
from engine.solving.records import Record

PLACING = 0.2  # the work of a placement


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
    empty, s = t.empty, t.filling
    s.box_count, s.placed, s.pieces_left = empty.box_count, 0, empty.pieces_left
    store(s.boxes.y2, s.box_count, -BEYOND)
    copy(empty.floors, s.floors)
    for leg in range(t.legs):
        assign(s.stops[leg], empty.stops[leg])
    for kind in range(t.kinds):
        s.left[kind] = t.goods[kind].pieces
    for ray in range(0, RAYS, LANES):
        store(s.ray_start, ray, load(empty.ray_start, ray))
        store(s.ray_end, ray, t.x2)
        store(s.ray_turn, ray, 0)


@helper
def out_of_order(t: Job, row: int, stop: int, place: Cuboid, rear: int) -> Lanes:
    """Of the boxes from this row on, the earlier stops' that a place blocks, and the later ones' beyond `rear`."""
    boxes, (x, y, z, x2, y2, z2) = t.filling.boxes, place
    front, back = (-BEYOND, float(rear)) if t.rear_doors else (float(x), BEYOND)
    stops, xs = load(boxes.stop, row), load(boxes.x, row)
    blocked = (stops < stop) & (xs < x2) & (load(boxes.x2, row) > front) & (load(boxes.z, row) < z2)
    blocking = (stops > stop) & (xs >= back) & (load(boxes.z2, row) > z)
    return (load(boxes.y, row) < y2) & (load(boxes.y2, row) > y) & (blocked | blocking)


@helper
def bearing(t: Job, block: Record) -> float:
    """The pressure that a block's top takes. Below 0 if it is too much for what it stands on, or out of order."""
    place, goods, boxes, below = place_of(block), t.goods[block.kind], t.filling.boxes, spread(BEYOND)
    x, y, _, x2, y2, _ = place
    for row in range(0, t.filling.box_count, LANES):
        if bits(out_of_order(t, row, wide(goods.stop), place, x2)):
            return -1.0
    if not t.fragile:
        return BEYOND
    for row in range(0, t.filling.box_count, LANES):
        along = (load(boxes.x, row) < x2) & (load(boxes.x2, row) > x)
        across = (load(boxes.y, row) < y2) & (load(boxes.y2, row) > y)
        below = least(below, where(along & across, load(boxes.bears, row), BEYOND))
    base = float(x2 - x) * (y2 - y) / (block.repeat[0] * block.repeat[1])
    stack = goods.weight * block.repeat[2]
    return float(min(lowest(below) - stack / base, (goods.max_top + goods.weight - stack) / base))


@helper
def put(t: Job, block: Record, bears: float) -> None:
    s, goods, place = t.filling, t.goods[block.kind], place_of(block)
    stop = s.stops[goods.stop]
    assign(s.path[s.placed], block)
    s.placed += 1
    add_box(s, place, wide(goods.stop), bears)
    book(stop, goods.weight * block.pieces, place)
    stop.weight_left -= block.pieces * goods.weight
    stop.bulk_left -= block.pieces * goods.bulk
    stop.pieces_left -= block.pieces
    s.pieces_left -= block.pieces
    s.left[block.kind] -= block.pieces
    x, y, z, x2, y2, z2 = place
    met, turn = rays_across(t, y, y2), turn_of(t, goods.stop)
    for row in range(int(LANES * z / t.z2 + 0.5), int(LANES * z2 / t.z2 + 0.5)):
        ray = LANES * row
        if t.from_doors:
            store(s.ray_end, ray, least(load(s.ray_end, ray), where(met, x, BEYOND)))
        else:
            store(s.ray_start, ray, most(load(s.ray_start, ray), where(met, x2, 0)))
        store(s.ray_turn, ray, most(load(s.ray_turn, ray), where(met, turn, 0)))
    cover(s.floors, place)
    add_top(s.floors, place)
    t.work += PLACING


@helper
def judge(t: Job) -> tuple[float, float, float]:
    """The moves to expect on the road and for removals, what is missing, and the excess. It spoils the filling.

    A unit with no place is removed if it may be. Otherwise it is still `left`, and counts where its like were found.
    """
    s, extra, missing, excess, removals = t.filling, 0.0, 0.0, 0.0, t.removals - t.must_go
    for kind in range(t.kinds if s.pieces_left else 0):
        goods = t.goods[kind]
        removed = min(s.left[kind], removals) * goods.removable
        outs, stop = s.left[kind] - removed, s.stops[goods.stop]
        removals -= removed
        s.left[kind] = outs
        extra += removed * (t.removal_price - 1)
        missing += outs * goods.miss
        stop.weight += outs * goods.weight
        stop.moment_x += outs * goods.weight * goods.found_x
        stop.moment_y += outs * goods.weight * goods.found_y
    weight = moment_x = moment_y = 0.0
    for leg in range(t.legs - 1, -1, -1):
        stop = s.stops[leg]
        weight, moment_x, moment_y = weight + stop.weight, moment_x + stop.moment_x, moment_y + stop.moment_y
        front, rear, side, _, overweight = past_limits(t, weight, moment_x, moment_y)
        excess = excess_of(front, rear, side, overweight)
        extra += t.road_prices[leg] * excess
    return extra + t.must_go * (t.removal_price - 1), missing, excess
