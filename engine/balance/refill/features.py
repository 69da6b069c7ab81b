"""What the policy sees of the blocks on offer, each feature scaled to about 1. Any change here needs new training."""

import numpy as np

from engine.balance.floors import Floor
from engine.balance.refill.circumstances import Rest
from engine.balance.refill.job import (
    BEYOND,
    LONG,
    OTHER_END,
    OTHER_SIDE,
    ROUGH,
    SHORT,
    SOURCE,
    TALL,
    TRAITS,
    Job,
)
from engine.balance.refill.shelf import lost_of
from engine.solving.compiling import helper, wide
from engine.solving.lanes import (
    LANES,
    Lanes,
    bits,
    highest,
    least,
    load,
    lowest,
    lowest_bit,
    most,
    spread,
    store,
    where,
)

# The first row of each group. Those from `WASTE` to `SLACK` are looked up lane by lane, and then worked on in place.
GAP, SHARE, OPEN_TO_EARLIER, TURN = TRAITS, TRAITS + 3, ROUGH - 2, ROUGH - 1
WASTE, WAITING, PULLS, SLACK = ROUGH, ROUGH + 3, ROUGH + 6, ROUGH + 9
FIT, NEIGHBOURS, SEQUELS, URGENCY, CORNER = ROUGH + 11, ROUGH + 17, ROUGH + 25, ROUGH + 36, ROUGH + 41
NEAR = 0.12  # in mean sides: a gap that still counts as contact
TIGHT = 1.15  # in shortest sides: a gap up to this is mostly lost


@helper
def _squashed(value: Lanes, half: float) -> Lanes:
    return value / (most(value, 0 - value) + half)


@helper
def _close(a: Lanes, b: Lanes, near: Lanes) -> Lanes:
    return most(a - b, b - a) <= near


@helper
def _show(t: Job, row: int, values: tuple[Lanes, ...]) -> None:
    for index in range(len(values)):
        store(t.features, LANES * (row + index), values[index])


@helper
def _row(t: Job, row: int) -> Lanes:
    return load(t.features, LANES * row)


@helper
def _sizes(t: Job) -> tuple[Lanes, Lanes, Lanes]:
    return load(t.offer.length, 0), load(t.offer.width, 0), load(t.offer.height, 0)


@helper
def _gaps(t: Job, floor: Floor) -> tuple[Lanes, Lanes, Lanes]:
    length, width, height = _sizes(t)
    return floor.x2 - floor.x - length, load(t.offer.room, 0) - width, t.z2 - floor.z - height


@helper
def _look_up(t: Job, floor: Floor, lane: int, row: np.uint64) -> None:
    offer, seen, block = t.offer, t.features, t.block[np.uint64(t.shelf.blocks[SOURCE, row])]
    goods, (length, width, height) = t.goods[np.uint64(block.kind)], (block.size[0], block.size[1], block.size[2])
    outlook = t.outlooks[np.uint64(goods.stop)]
    gap_x, gap_y, gap_z = floor.x2 - floor.x - length, wide(outlook.width) - width, t.z2 - floor.z - height
    aside = gap_y * (offer.corner[lane] == OTHER_SIDE)
    offer.x[lane] = floor.x + gap_x * (t.from_doors != (offer.corner[lane] == OTHER_END))
    offer.y[lane] = floor.y2 - width - aside if outlook.at_right else floor.y + aside
    offer.length[lane], offer.width[lane], offer.height[lane] = length, width, height
    offer.room[lane], offer.kind[lane], offer.stop[lane] = outlook.width, block.kind, goods.stop
    offer.spare[lane], offer.unit_bulk[lane] = t.filling.left[np.uint64(block.kind)] - block.pieces, goods.bulk
    offer.bulk[lane], offer.weight[lane] = goods.bulk * block.pieces, goods.weight * block.pieces
    for trait in range(TRAITS):
        seen[trait, lane] = t.shelf.blocks[trait, row]
    seen[WASTE, lane], seen[WASTE + 1, lane] = lost_of(t, wide(0), gap_x), lost_of(t, wide(0), gap_y)
    seen[WASTE + 2, lane], seen[URGENCY, lane] = lost_of(t, wide(1), gap_z), t.shelf.urgency[np.uint64(goods.slot)]
    seen[WAITING, lane], seen[WAITING + 1, lane], seen[WAITING + 2, lane] = outlook.waiting, outlook.own, outlook.dense
    seen[PULLS + 1, lane], seen[PULLS + 2, lane] = outlook.pull_x, outlook.pull_y
    seen[SLACK, lane], seen[TURN, lane] = outlook.slack, outlook.turn


@helper
def _show_fit(t: Job, floor: Floor) -> None:
    (length, width, height), (gap_x, gap_y, gap_z) = _sizes(t), _gaps(t, floor)
    side, low, per_side = TIGHT * t.shelf.least_side, TIGHT * t.shelf.least_height, 1 / t.side
    _show(t, GAP, (least(gap_x, side) / side, least(gap_y, side) / side, least(gap_z, low) / low))
    _show(t, SHARE, (length / (length + gap_x), width / (width + gap_y), height / (height + gap_z)))
    lost_x, lost_y, lost_z = most(_row(t, WASTE), 0), most(_row(t, WASTE + 1), 0), most(_row(t, WASTE + 2), 0)
    _show(t, WASTE, (lost_x * (3 * per_side), lost_y * (3 * per_side), lost_z * (3 * per_side)))
    room, bulk = height + gap_z, load(t.offer.bulk, 0)
    waste = most((length + lost_x) * (width + lost_y) * room - length * width * (room - lost_z), 0) / t.mean_volume
    _show(t, FIT, (2 * waste / (waste + bulk), 2 * _squashed(waste, 1), 2 * _squashed(bulk, 3)))
    spare = _squashed(load(t.offer.spare, 0), 2)
    _show(t, FIT + 3, (2 * _squashed(length * per_side, 2), 2 * _squashed(gap_z * per_side, 2), spare))


@helper
def _show_neighbours(t: Job, floor: Floor) -> None:
    """How much of each face touches something, and of that how much ends where the block does."""
    boxes, near, (length, width, height) = t.filling.boxes, np.float32(NEAR * t.side), _sizes(t)
    x, y, z = load(t.offer.x, 0), load(t.offer.y, 0), np.float32(floor.z)
    x2, y2, z2, end, side = x + length, y + width, z + height, width * height, length * height
    front, rear = where(x <= t.x + near, end, 0), where(x2 >= t.x2 - near, end, 0)
    left, right = where(y <= t.y + near, side, 0), where(y2 >= t.y2 - near, side, 0)
    level = ends_too = as_wide = as_high = spread(0)
    at_right = y > floor.y
    x_low, x_high, y_low, y_high, top = (
        lowest(x) - near,
        highest(x2) + near,
        lowest(y) - near,
        highest(y2) + near,
        highest(z2),
    )
    for first in range(0, t.filling.box_count, LANES):
        around = (load(boxes.x, first) < x_high) & (load(boxes.x2, first) > x_low) & (load(boxes.z, first) < top)
        hits = bits(
            around & (load(boxes.y, first) < y_high) & (load(boxes.y2, first) > y_low) & (load(boxes.z2, first) > z)
        )
        while hits:
            row, hits = np.uint64(first + lowest_bit(hits)), hits & (hits - 1)
            along, across = (
                least(x2, boxes.x2[row]) - most(x, boxes.x[row]),
                least(y2, boxes.y2[row]) - most(y, boxes.y[row]),
            )
            up = most(least(z2, boxes.z2[row]) - max(z, boxes.z[row]), 0)
            at_end, at_side = (
                where(along >= -near, most(across, 0) * up, 0),
                where(across >= -near, most(along, 0) * up, 0),
            )
            front, rear = front + where(x2 > boxes.x[row], at_end, 0), rear + where(x2 > boxes.x[row], 0, at_end)
            left, right = left + where(y2 > boxes.y[row], at_side, 0), right + where(y2 > boxes.y[row], 0, at_side)
            level += where((z2 == boxes.z2[row]) & (least(along, across) == 0), most(along, across), 0)
            ends_too += where(
                _close(x, boxes.x[row], near) if t.from_doors else _close(x2, boxes.x2[row], near), at_side, 0
            )
            as_wide += where(
                _close(where(at_right, y, y2), where(at_right, boxes.y[row], boxes.y2[row]), near), at_end, 0
            )
            as_high += where(_close(z2, boxes.z2[row], near), at_side + at_end, 0)
    level = where(z2 + t.shelf.least_height <= t.z2, 2 * level / (length + width), 0)
    _show(
        t,
        NEIGHBOURS,
        (rear / end, front / end, where(at_right, right, left) / side, where(at_right, left, right) / side),
    )
    _show(t, NEIGHBOURS + 4, (level, ends_too / side, as_wide / end, as_high / end))


@helper
def _filled(gap: Lanes, long: np.float32, short: np.float32, room: np.float32, others: Lanes) -> Lanes:
    """How much of a gap a stance fills, where it has this much `room` the other way."""
    return where(others & (gap >= (short if long <= room else long)), where(gap >= long, long, short), 0)


@helper
def _show_sequels(t: Job, floor: Floor) -> None:
    """What of the goods left could go on the block, beside it and beyond it, and how urgent they are."""
    (length, width, _), (gap_x, gap_y, gap_z) = _sizes(t), _gaps(t, floor)
    top_long, top_short = most(length, width), least(length, width)
    stop, unit_bulk = load(t.offer.stop, 0), load(t.offer.unit_bulk, 0)
    used_up = where(load(t.offer.spare, 0) > 0, -1, load(t.offer.kind, 0))
    larger = area = areas = volume = tallest = beside = besides = beyond = beyonds = spread(0)
    housed = worst = stranded = spread(0)
    depth, breadth, headroom = (
        np.float32(floor.x2 - floor.x),
        np.float32(floor.y2 - floor.y),
        np.float32(t.z2 - floor.z),
    )
    for slot in range(np.uint64(t.shelf.kinds)):
        kind = np.uint64(t.shelf.kind[slot])
        goods, others, above, next_to = t.goods[kind], used_up != kind, spread(0), spread(0)
        bulk = np.float32(goods.bulk)
        larger += where(unit_bulk < bulk, bulk, 0)
        stands = False
        for stance in range(np.uint64(goods.stances)):
            long, short, tall = (
                t.stances[kind, stance, LONG],
                t.stances[kind, stance, SHORT],
                t.stances[kind, stance, TALL],
            )
            if (tall > headroom) | (short > min(depth, breadth)) | (long > max(depth, breadth)):
                continue
            on_top = others & (top_long >= long) & (top_short >= short) & (gap_z >= tall) & (stop >= goods.stop)
            base = where(on_top, long * short, 0)
            fills_y, fills_x = _filled(gap_y, long, short, depth, others), _filled(gap_x, long, short, breadth, others)
            area, areas, volume = most(area, base), areas + base, most(volume, base * tall)
            tallest = most(tallest, where(on_top, tall, 0))
            beside, besides = most(beside, fills_y), besides + fills_y
            beyond, beyonds = most(beyond, fills_x), beyonds + fills_x
            above, next_to, stands = above + base, next_to + fills_y + fills_x, True
        urgent = bulk * t.shelf.urgency[slot] ** 2 * np.float32(stands)
        lost = where(others & (above + next_to == 0), urgent, 0)
        housed, worst, stranded = housed + where(above > 0, urgent, 0), most(worst, lost), stranded + lost
    own = _row(t, URGENCY)
    _show(t, URGENCY, (2 * own, 3 * _squashed(own * own * load(t.offer.bulk, 0), 1), 2 * _squashed(housed, 1.5)))
    _show(t, URGENCY + 3, (3 * _squashed(worst, 1), 3 * _squashed(stranded, 2)))
    top, per_side, per_volume = length * width, 1 / t.side, 1 / t.mean_volume
    dead = (where(besides > 0, 0, gap_y * length) + where(beyonds > 0, 0, gap_x * width)) * headroom
    dead += where(areas > 0, 0, gap_z * top)
    _show(t, SEQUELS, (area / top, _squashed(areas * per_side**2, 4), 2 * _squashed((gap_z - tallest) * per_side, 1)))
    _show(
        t,
        SEQUELS + 3,
        (2 * _squashed((top * gap_z - volume) * per_volume, 1.5), 2 * _squashed((top - area) * gap_z * per_volume, 1)),
    )
    _show(t, SEQUELS + 5, (2 * _squashed((gap_y - beside) * per_side, 0.5), _squashed(besides * per_side, 8)))
    _show(t, SEQUELS + 7, (2 * _squashed((gap_x - beyond) * per_side, 0.5), _squashed(beyonds * per_side, 8)))
    _show(t, SEQUELS + 9, (2 * _squashed(larger, 20), 2 * _squashed(dead * per_volume, 1)))


@helper
def _show_balance(t: Job, rest: Rest) -> None:
    """What the block does for the depot's leg, the later ones and the sides, against as much of the goods left."""
    (length, width, _), bulk, weight = _sizes(t), load(t.offer.bulk, 0), load(t.offer.weight, 0)
    x, y = load(t.offer.x, 0) + length * 0.5 - rest.x, load(t.offer.y, 0) + width * 0.5 - rest.y
    depot, road = (weight - bulk * rest.weight) * x, (weight * _row(t, PULLS + 1) - bulk * rest.pull_x) * x
    sides = (weight * _row(t, PULLS + 2) - bulk * rest.pull_y) * y
    _show(t, PULLS, (3 * _squashed(depot, 1.5), 3 * _squashed(road, 4), 3 * _squashed(sides, 1)))


@helper
def _show_order(t: Job, floor: Floor, rest: Rest) -> None:
    """The room that the block shuts to the stops before its own in turn."""
    s, (_, width, height), slack, shut = t.filling, _sizes(t), _row(t, SLACK), spread(0)
    y, z, waits = load(t.offer.y, 0) - t.y, np.float32(floor.z), slack < BEYOND / 2
    across, up = np.float32((t.y2 - t.y) / LANES), np.float32(t.z2 / LANES)
    turn = load(t.offer.stop, 0) if t.from_doors else t.legs - 1 - load(t.offer.stop, 0)
    first, end = int(lowest(y) / across), min(int(highest(y + width) / across) + 1, LANES)
    for row in range(int(z / up), min(int(highest(z + height) / up) + 1, LANES) if bits(waits) else 0):
        area = spread(0)
        for column in range(first, end):
            ray, covered = LANES * row + column, least(y + width, across * (column + 1)) - most(y, across * column)
            area += where(turn > s.ray_turn[ray], most(covered, 0), 0) * max(
                s.ray_end[ray] - s.ray_start[ray], np.float32(0)
            )
        shut += area * most(least(z + height, up * (row + 1)) - max(z, up * row), 0)
    shut = where(waits, shut * (rest.fill / t.mean_volume), 0)
    _show(t, OPEN_TO_EARLIER, (_squashed(slack, 5),))
    _show(t, SLACK, (_squashed(slack - shut, 4), 2 * _squashed(shut, 4)))


@helper
def describe(t: Job, floor: Floor, lanes: int, rest: Rest) -> None:
    """Fills in `offer` and `features`, from the rows of blocks in these lanes."""
    for lane in range(LANES):
        _look_up(t, floor, lane, np.uint64(t.offer.row[lane if lanes >> lane & 1 else wide(lowest_bit(lanes))]))
    corner = load(t.offer.corner, 0)
    _show(t, CORNER, (where(corner == OTHER_SIDE, 1, 0), where(corner == OTHER_END, 1, 0)))
    _show_fit(t, floor)
    _show_neighbours(t, floor)
    _show_sequels(t, floor)
    _show_balance(t, rest)
    _show_order(t, floor, rest)
