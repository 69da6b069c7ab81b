"""Filling a room: the nearest floor is offered a shortlist of blocks, and a small network picks one or passes."""

import numpy as np

from engine.balance.refill.circumstances import look_around, squashed
from engine.balance.refill.features import TIGHT, describe
from engine.balance.refill.filling import allowed, put
from engine.balance.refill.job import ASLEEP, BEYOND, CIRCUMSTANCES, FEATURES, HIDDEN, NOISES, ROUGH, TRAITS, Job
from engine.solving.compiling import assign, helper, wide
from engine.solving.dice import pick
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
    total,
    where,
)
from engine.solving.records import Array, Record

PASS = LANES
LOOKING, OFFERING = 2e-4, 1.2  # the work of looking at a floor, for each block and for 1000 more, and of an offer


@helper
def _nearest_floor(t: Job) -> int:
    """Or -1."""
    s, taste, nearest, first = t.filling, t.floor_taste, -1, ASLEEP
    for index in range(s.floor_count):
        floor = s.floors[index]
        if not floor.state:
            far = taste[0] * (t.x2 - floor.x2 if t.from_doors else floor.x) + taste[1] * floor.z
            far += taste[2] * min(floor.y - t.y, t.y2 - floor.y2) + taste[3] * t.side * (floor.z == 0)
            far += taste[4] * min(floor.x2 - floor.x, 3 * t.side) + taste[5] * min(floor.y2 - floor.y, 3 * t.side)
            far += taste[6] * min(t.z2 - floor.z, 2 * t.side)
            floor.state = int(1e7 + 1e6 * far / max(t.x2, t.y2, t.z2))
        if floor.state < first:
            nearest, first = index, floor.state
    return nearest


@helper
def _open_side(t: Job, floor: Record, stop: int) -> None:
    """Notes the side of a floor, nearer a wall if possible, where other stops leave room for this one's smallest."""
    s, boxes, outlook = t.filling, t.filling.boxes, t.outlooks[stop]
    x = floor.x2 - s.least_side if t.from_doors else wide(floor.x)
    front, back = (-BEYOND, float(floor.x2)) if t.rear_doors else (float(x), BEYOND)
    from_left = from_right = spread(floor.y2 - floor.y)
    for row in range(0, s.box_count, LANES):
        stops, xs, y, y2 = load(boxes.stop, row), load(boxes.x, row), load(boxes.y, row), load(boxes.y2, row)
        blocked = (stops < stop) & (xs < x + s.least_side) & (load(boxes.x2, row) > front)
        blocked = blocked & (load(boxes.z, row) < floor.z + s.least_height)
        shut = (
            (y < floor.y2)
            & (y2 > floor.y)
            & (blocked | ((stops > stop) & (xs >= back) & (load(boxes.z2, row) > floor.z)))
        )
        from_left, from_right = (
            least(from_left, where(shut, y - floor.y, BEYOND)),
            least(from_right, where(shut, floor.y2 - y2, BEYOND)),
        )
    left, right = lowest(from_left), lowest(from_right)
    outlook.at_right = right >= s.least_side and (t.y2 - floor.y2 < floor.y - t.y or left < s.least_side)
    outlook.width = right if outlook.at_right else left


@helper
def _fitting(t: Job, floor: Record, width: Lanes, row: int) -> Lanes:
    flat = (load(t.length, row) <= floor.x2 - floor.x) & (load(t.width, row) <= width)
    return flat & (load(t.height, row) <= t.z2 - floor.z) & (load(t.pieces, row) <= load(t.filling.stock, row))


@helper
def _takes_any(t: Job, floor: Record) -> bool:
    """Leaves a `width` of 0 to the stops of which nothing fits."""
    takes = False
    for stop in range(t.legs):
        outlook, row, end = (
            t.outlooks[stop],
            t.stop_start[stop],
            t.stop_start[stop + 1] * (t.filling.stops[stop].pieces_left > 0),
        )
        while row < end and not bits(_fitting(t, floor, np.float32(floor.y2 - floor.y), row)):
            row += LANES
        outlook.width = 0
        if row < end:
            _open_side(t, floor, stop)
        takes |= outlook.width >= t.filling.least_side
    return takes


@helper
def _weigh(t: Job, matrix: Array, columns: int) -> None:
    """Puts the product of the circumstances and a matrix in `weights`."""
    for column in range(0, columns, LANES):
        sums = spread(0)
        for row in range(CIRCUMSTANCES):
            sums += load(matrix, row * columns + column) * t.circumstances[row]
        store(t.weights, column, sums)


@helper
def _noise(t: Job) -> Lanes:
    return load(t.noise, pick(t, NOISES)) * t.heat


@helper
def _shortlist(t: Job, floor: Record) -> int:
    """Offers the best block of each lane, by a sum of the rough features. Returns a bit for each lane that has one."""
    _weigh(t, t.policy.shortlist, ROUGH)
    s, weights, best, rows = t.filling, t.weights, spread(-BEYOND), spread(-1)
    side, low = np.float32(TIGHT * s.least_side), np.float32(TIGHT * s.least_height)
    depth, headroom = np.float32(floor.x2 - floor.x), np.float32(t.z2 - floor.z)
    for stop in range(t.legs):
        outlook = t.outlooks[stop]
        base = np.float32(weights[ROUGH - 2] * squashed(float(outlook.slack), 5.0) + weights[ROUGH - 1] * outlook.turn)
        for row in range(t.stop_start[stop], t.stop_start[stop + 1] * (outlook.width >= s.least_side), LANES):
            fits = _fitting(t, floor, outlook.width, row)
            if not bits(fits):
                continue
            scores = base + _noise(t)
            for trait in range(TRAITS):
                scores += load(t.traits, row * TRAITS + trait * LANES) * weights[trait]
            length, width, height = load(t.length, row), load(t.width, row), load(t.height, row)
            scores += least(depth - length, side) * (weights[8] / side) + length * (weights[11] / depth)
            scores += least(outlook.width - width, side) * (weights[9] / side) + width * (weights[12] / outlook.width)
            scores += least(headroom - height, low) * (weights[10] / low) + height * (weights[13] / headroom)
            better = fits & (scores > best)
            best, rows = where(better, scores, best), where(better, row, rows)
    store(t.offer.row, 0, rows + load(t.counting, 0))
    return int(bits(rows >= 0))


@helper
def _score(t: Job) -> None:
    policy, scores, bias = t.policy, spread(0), t.weights
    _weigh(t, policy.circumstances, HIDDEN)
    for row in range(FEATURES):
        scores += load(t.features, LANES * row) * policy.direct[row]
    for at in range(0, HIDDEN, 6):  # six sums at a time keep the processor busy
        a, b, c = spread(bias[at]), spread(bias[at + 1]), spread(bias[at + 2])
        d, e, f = spread(bias[at + 3]), spread(bias[at + 4]), spread(bias[at + 5])
        for row in range(FEATURES):
            feature, weights = load(t.features, LANES * row), policy.features[row]
            a, b, c = a + feature * weights[at], b + feature * weights[at + 1], c + feature * weights[at + 2]
            d, e, f = d + feature * weights[at + 3], e + feature * weights[at + 4], f + feature * weights[at + 5]
        for index, sums in enumerate((a, b, c, d, e, f)):
            scores += most(sums, 0) * policy.hidden[at + index]
    store(t.scores, 0, scores)
    t.passing = 0
    for row in range(0, CIRCUMSTANCES, LANES):
        t.passing += total(load(t.circumstances, row) * load(policy.passing, row))


@helper
def next_offer(t: Job) -> tuple[int, int]:
    """The nearest floor that takes any block, and the lanes of its offer: none once the filling is finished."""
    while t.filling.pieces_left:
        nearest = _nearest_floor(t)
        if nearest < 0:
            break
        floor = t.filling.floors[nearest]
        t.work += LOOKING * (t.blocks + 1000)
        if _takes_any(t, floor):
            rest = look_around(t, floor)
            lanes = _shortlist(t, floor)
            if lanes:
                describe(t, floor, lanes, rest)
                _score(t)
                t.work += OFFERING + 2 * LOOKING * t.blocks
                return nearest, lanes
        floor.state = ASLEEP
    return -1, 0


@helper
def try_lane(t: Job, floor: Record, lane: int) -> bool:
    """Makes a lane's block the `chosen` one, and says whether it is allowed."""
    block = t.chosen
    assign(block, t.block[int(t.offer.row[lane])])
    block.low[0], block.low[1], block.low[2] = t.offer.x[lane], t.offer.y[lane], floor.z
    return allowed(t, block)


@helper
def take_offer(t: Job, nearest: int, lanes: int) -> int:
    """Places the best allowed block, or passes. Returns its lane."""
    floor, scores = t.filling.floors[nearest], load(t.scores, 0) + _noise(t)
    for lane in range(LANES):
        scores = where(load(t.counting, 0) == (-1 if lanes >> lane & 1 else lane), -BEYOND, scores)
    passing = t.passing + t.heat * t.noise[pick(t, NOISES)]
    while highest(scores) > passing:
        lane = wide(lowest_bit(bits(scores == highest(scores))))
        if try_lane(t, floor, lane):
            put(t, t.chosen)
            return lane
        scores = where(load(t.counting, 0) == lane, -BEYOND, scores)
    floor.state = ASLEEP
    return PASS


@helper
def finish(t: Job) -> None:
    nearest, lanes = next_offer(t)
    while lanes:
        take_offer(t, nearest, lanes)
        nearest, lanes = next_offer(t)
