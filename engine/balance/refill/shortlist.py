"""The blocks that a floor is offered: of all that fit, the best in each lane by a sum of the rough features."""

import numpy as np

from engine.balance.floors import Floor
from engine.balance.refill.circumstances import squashed
from engine.balance.refill.features import GAP, OPEN_TO_EARLIER, SHARE, TIGHT, TURN
from engine.balance.refill.filling import out_of_order
from engine.balance.refill.job import (
    BEYOND,
    CIRCUMSTANCES,
    HEIGHT,
    LENGTH,
    NOISES,
    OTHER_END,
    OTHER_SIDE,
    PIECES,
    ROUGH,
    ROWS,
    SOURCE,
    TRAITS,
    USUAL,
    WIDTH,
    Job,
)
from engine.solving.compiling import helper, wide
from engine.solving.dice import pick
from engine.solving.lanes import LANES, Lanes, bits, highest, least, load, lowest, lowest_bit, spread, store, where
from engine.solving.records import Array

ALL_LANES = (1 << LANES) - 1


@helper
def _column(t: Job, column: int, row: int) -> Lanes:
    return load(t.shelf.blocks, column * ROWS + row)


@helper
def _open_side(t: Job, floor: Floor, stop: int) -> None:
    """Notes the side of a floor, nearer a wall if possible, where other stops leave room for this one's smallest."""
    boxes, outlook, side = t.filling.boxes, t.outlooks[stop], t.shelf.least_side
    x = floor.x2 - side if t.from_doors else floor.x
    smallest = (x, floor.y, floor.z, x + side, floor.y2, floor.z + t.shelf.least_height)
    from_left = from_right = spread(floor.y2 - floor.y)
    for row in range(0, t.filling.box_count, LANES):
        shut = out_of_order(t, row, stop, smallest, floor.x2)
        from_left = least(from_left, where(shut, load(boxes.y, row) - floor.y, BEYOND))
        from_right = least(from_right, where(shut, floor.y2 - load(boxes.y2, row), BEYOND))
    left, right = lowest(from_left), lowest(from_right)
    outlook.at_right = right >= side and (t.y2 - floor.y2 < floor.y - t.y or left < side)
    outlook.width = right if outlook.at_right else left


@helper
def _fitting(t: Job, floor: Floor, width: Lanes, row: int) -> Lanes:
    flat = (_column(t, LENGTH, row) <= floor.x2 - floor.x) & (_column(t, WIDTH, row) <= width)
    return flat & (_column(t, HEIGHT, row) <= t.z2 - floor.z) & (_column(t, PIECES, row) < BEYOND)


@helper
def takes_any(t: Job, floor: Floor) -> bool:
    """Leaves a `width` of 0 to the stops of which nothing fits."""
    takes = False
    for stop in range(t.legs):
        row, end = t.shelf.stop_start[stop], t.shelf.stop_start[stop + 1]
        while row < end and not bits(_fitting(t, floor, np.float32(floor.y2 - floor.y), row)):
            row += LANES
        t.outlooks[stop].width = 0
        if row < end:
            _open_side(t, floor, stop)
        takes |= t.outlooks[stop].width >= t.shelf.least_side
    return takes


@helper
def weigh_circumstances(t: Job, matrix: Array, columns: int) -> None:
    """Puts their product with a matrix in `weights`."""
    for column in range(0, columns, LANES):
        sums = spread(0)
        for row in range(CIRCUMSTANCES):
            sums += load(matrix, row * columns + column) * t.circumstances[row]
        store(t.weights, column, sums)


@helper
def noise(t: Job) -> Lanes:
    return load(t.noise, pick(t, NOISES)) * t.heat


@helper
def _fit_score(t: Job, axis: int, size: Lanes, room: np.float32, tight: np.float32) -> Lanes:
    return least(room - size, tight) * (t.weights[GAP + axis] / tight) + size * (t.weights[SHARE + axis] / room)


@helper
def shortlist(t: Job, floor: Floor) -> int:
    """Fills in the offer's rows, and `scores`. Returns a bit for each lane that has a block."""
    weigh_circumstances(t, t.policy.shortlist, ROUGH)
    shelf, weights, best, rows = t.shelf, t.weights, spread(-BEYOND), spread(-1)
    side, low = np.float32(TIGHT * shelf.least_side), np.float32(TIGHT * shelf.least_height)
    depth, headroom = np.float32(floor.x2 - floor.x), np.float32(t.z2 - floor.z)
    for stop in range(t.legs):
        outlook = t.outlooks[stop]
        base = np.float32(weights[OPEN_TO_EARLIER] * squashed(float(outlook.slack), 5.0) + weights[TURN] * outlook.turn)
        for row in range(shelf.stop_start[stop], shelf.stop_start[stop + 1] * (outlook.width > 0), LANES):
            fits = _fitting(t, floor, outlook.width, row)
            if not bits(fits):
                continue
            scores = base + noise(t) + load(shelf.favour, row) + _fit_score(t, 0, _column(t, LENGTH, row), depth, side)
            scores += _fit_score(t, 1, _column(t, WIDTH, row), outlook.width, side)
            scores += _fit_score(t, 2, _column(t, HEIGHT, row), headroom, low)
            for trait in range(TRAITS):
                scores += _column(t, trait, row) * weights[trait]
            better = fits & (scores > best)
            best, rows = where(better, scores, best), where(better, row, rows)
    store(t.offer.row, 0, rows + load(t.counting, 0))
    store(t.offer.corner, 0, USUAL)
    store(t.scores, 0, best)
    return int(bits(rows >= 0))


@helper
def _offer_again(t: Job, lanes: int, row: int, corner: int) -> int:
    if lanes == ALL_LANES:
        return lanes
    lane = wide(lowest_bit(~lanes))
    t.offer.row[lane], t.offer.corner[lane] = row, corner
    return lanes | 1 << lane


@helper
def add_corners(t: Job, floor: Floor, lanes: int) -> int:
    """The lanes that are still free take the best blocks again, in other corners of the floor."""
    blocks, scores = t.shelf.blocks, load(t.scores, 0)
    while lanes != ALL_LANES and highest(scores) > -BEYOND:
        lane = wide(lowest_bit(bits(scores == highest(scores))))
        row, scores = int(t.offer.row[lane]), where(load(t.counting, 0) == lane, -BEYOND, scores)
        stop = t.goods[t.block[int(blocks[SOURCE, row])].kind].stop
        if blocks[WIDTH, row] < t.outlooks[stop].width:
            lanes = _offer_again(t, lanes, row, wide(OTHER_SIDE))
        if blocks[LENGTH, row] < floor.x2 - floor.x:
            lanes = _offer_again(t, lanes, row, wide(OTHER_END))
    return lanes
