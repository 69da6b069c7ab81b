"""Filling a room: the nearest floor is offered a shortlist of blocks, and a small network picks one or passes."""

from engine.balance.floors import Floor, floor_at
from engine.balance.refill.circumstances import look_around
from engine.balance.refill.features import describe
from engine.balance.refill.filling import bearing, put
from engine.balance.refill.job import BEYOND, CIRCUMSTANCES, FEATURES, HIDDEN, NOISES, SOURCE, Job
from engine.balance.refill.shelf import note_taken, take_stock, weigh_urgency
from engine.balance.refill.shortlist import add_corners, noise, shortlist, takes_any, weigh_circumstances
from engine.solving.compiling import assign, helper, wide
from engine.solving.dice import pick
from engine.solving.lanes import (
    LANES,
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

PASS = LANES
LOOKING, OFFERING, OFFERING_A_ROW = 0.1, 1.3, 0.002  # the work of looking at a floor, and of an offer


@helper
def _nearest_floor(t: Job) -> int:
    """Or -1."""
    floors, taste, nearest, rows = t.filling.floors, t.floor_taste, spread(BEYOND), spread(-1)
    for row in range(0, floors.count, LANES):
        x, y, z, x2, y2 = (
            load(floors.x, row),
            load(floors.y, row),
            load(floors.z, row),
            load(floors.x2, row),
            load(floors.y2, row),
        )
        far = taste[0] * (t.x2 - x2 if t.from_doors else x) + taste[1] * z + taste[2] * least(y - t.y, t.y2 - y2)
        far += taste[3] * where(z == 0, t.side, 0) + taste[4] * least(x2 - x, 3 * t.side)
        far += taste[5] * least(y2 - y, 3 * t.side) + taste[6] * least(t.z2 - z, 2 * t.side)
        nearer = (z >= 0) & (load(floors.passed, row) == 0) & (far < nearest)
        nearest, rows = where(nearer, far, nearest), where(nearer, load(t.counting, 0) + row, rows)
    return int(highest(where(nearest == lowest(nearest), rows, -1)))


@helper
def _score(t: Job) -> None:
    policy, scores, bias = t.policy, spread(0), t.weights
    weigh_circumstances(t, policy.circumstances, HIDDEN)
    for row in range(FEATURES):
        scores += load(t.features, LANES * row) * policy.direct[row]
    for at in range(0, HIDDEN, 8):  # eight sums at a time keep the processor busy
        a, b, c, d = spread(bias[at]), spread(bias[at + 1]), spread(bias[at + 2]), spread(bias[at + 3])
        e, f, g, h = spread(bias[at + 4]), spread(bias[at + 5]), spread(bias[at + 6]), spread(bias[at + 7])
        for row in range(FEATURES):
            seen, by = load(t.features, LANES * row), policy.features[row]
            a, b, c, d = a + seen * by[at], b + seen * by[at + 1], c + seen * by[at + 2], d + seen * by[at + 3]
            e, f, g, h = e + seen * by[at + 4], f + seen * by[at + 5], g + seen * by[at + 6], h + seen * by[at + 7]
        for index, sums in enumerate((a, b, c, d, e, f, g, h)):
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
        floor = floor_at(t.filling.floors, nearest)
        t.work += LOOKING
        if takes_any(t, floor):
            rest = look_around(t, floor)
            lanes = shortlist(t, floor)
            if lanes:
                lanes = add_corners(t, floor, lanes)
                weigh_urgency(t, floor)
                describe(t, floor, lanes, rest)
                _score(t)
                t.work += OFFERING + OFFERING_A_ROW * t.shelf.rows
                return nearest, lanes
        t.filling.floors.passed[nearest] = 1
    return -1, 0


@helper
def try_lane(t: Job, floor: Floor, lane: int) -> float:
    """Makes a lane's block the `chosen` one, and returns its `bearing`."""
    block = t.chosen
    assign(block, t.block[int(t.shelf.blocks[SOURCE, int(t.offer.row[lane])])])
    block.low[0], block.low[1], block.low[2] = t.offer.x[lane], t.offer.y[lane], floor.z
    return bearing(t, block)


@helper
def take_offer(t: Job, nearest: int, lanes: int) -> int:
    """Places the best allowed block, or passes. Returns its lane."""
    floor, scores = floor_at(t.filling.floors, nearest), load(t.scores, 0) + noise(t)
    for lane in range(LANES):
        favour = t.favour[int(t.offer.kind[lane])] if lanes >> lane & 1 else -BEYOND
        scores += where(load(t.counting, 0) == lane, favour, 0)
    passing = t.passing + t.heat * t.noise[pick(t, NOISES)]
    while highest(scores) > passing:
        lane = wide(lowest_bit(bits(scores == highest(scores))))
        bears = try_lane(t, floor, lane)
        if bears >= 0:
            put(t, t.chosen, bears)
            note_taken(t, wide(t.chosen.kind))
            return lane
        scores = where(load(t.counting, 0) == lane, -BEYOND, scores)
    t.filling.floors.passed[nearest] = 1
    return PASS


@helper
def finish(t: Job) -> None:
    take_stock(t)
    nearest, lanes = next_offer(t)
    while lanes:
        take_offer(t, nearest, lanes)
        nearest, lanes = next_offer(t)
