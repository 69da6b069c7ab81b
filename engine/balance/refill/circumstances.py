"""What the policy knows before it looks at any block: the floor, the room and the goods left, and the balance."""

from typing import NamedTuple

from engine.balance.floors import Floor
from engine.balance.refill.filling import turn_of
from engine.balance.refill.job import BEYOND, RAYS, Job
from engine.balance.restow.ledger import past_limits
from engine.solving.compiling import helper
from engine.solving.lanes import LANES, load, most, spread, total, where


class Rest(NamedTuple):
    """The middle of the room that is left, and the share of it that the goods left need. The others are by bulk."""

    x: float
    y: float
    fill: float
    weight: float
    pull_x: float
    pull_y: float


@helper
def squashed(value: float, half: float) -> float:
    """Between -1 and 1."""
    return value / (abs(value) + half)


@helper
def _ramp(value: float, top: float) -> float:
    return min(max(value, 0.0), top)


@helper
def _room_left(t: Job, floor: Floor) -> tuple[float, float, float]:
    """The rays' free length in all, and its middle."""
    s, lengths, moments = t.filling, spread(0), spread(0)
    for ray in range(0, RAYS, LANES):
        start, end = load(s.ray_start, ray), load(s.ray_end, ray)
        lengths += most(end - start, 0)
        moments += most(end - start, 0) * (start + end)
    length = float(total(lengths))
    if length < 1:
        return 1.0, float(floor.x), float(floor.y)
    across = total(lengths * (load(t.counting, 0) + 0.5)) / (length * LANES)
    return length, total(moments) / (2 * length), t.y + across * (t.y2 - t.y)


@helper
def _look_at_order(t: Job, bulk_a_length: float, density: float) -> float:
    """A block shuts its rays to the stops before its own in turn. Returns the least slack."""
    s, bulk, slack = t.filling, 0.0, BEYOND
    for turn in range(t.legs):
        stop, outlook = s.stops[turn_of(t, turn)], t.outlooks[turn_of(t, turn)]
        outlook.turn, outlook.slack = turn / max(t.legs - 1, 1), slack
        outlook.waiting, outlook.own = squashed(bulk, 5.0), squashed(stop.bulk_left, 8.0)
        if stop.pieces_left:
            outlook.dense = squashed(stop.weight_left / (density * stop.bulk_left + 1e-30) - 1, 0.3)
        if stop.pieces_left and turn < t.legs - 1:
            bulk, lengths = bulk + stop.bulk_left, spread(0)
            for ray in range(0, RAYS, LANES):
                lengths += where(
                    load(s.ray_turn, ray) <= turn, most(load(s.ray_end, ray) - load(s.ray_start, ray), 0), 0
                )
            slack = min(slack, total(lengths) * bulk_a_length - bulk)
    return slack


@helper
def _look_at_balance(t: Job, x: float, y: float) -> tuple[float, float, float]:
    """With the goods left at this point: how far this leg is past either limit, and the later ones on average."""
    weight = moment_x = moment_y = front = rear = road = 0.0
    for leg in range(t.legs - 1, -1, -1):
        stop, outlook = t.filling.stops[leg], t.outlooks[leg]
        weight += stop.weight + stop.weight_left
        moment_x += stop.moment_x + stop.weight_left * x
        moment_y += stop.moment_y + stop.weight_left * y
        front, rear, side, lean, _ = past_limits(t, weight, moment_x, moment_y)
        outlook.pull_x = (_ramp(0.5 + front / 4, 1.0) - _ramp(0.5 + rear / 4, 1.0)) * (leg > 0)
        outlook.pull_y = lean * _ramp(1 + side / 2, 1.5) * (0.2 if leg else 1.0)
        road += max(front, 0.0) * (leg > 0)
    for leg in range(1, t.legs):
        t.outlooks[leg].pull_x += t.outlooks[leg - 1].pull_x
        t.outlooks[leg].pull_y += t.outlooks[leg - 1].pull_y
    return front, rear, road / max(t.legs - 1, 1)


@helper
def look_around(t: Job, floor: Floor) -> Rest:
    """Fills in `circumstances` and `outlooks`."""
    s, seen = t.filling, t.circumstances
    bulk = weight = 1e-9
    for stop in s.stops[: t.legs]:
        bulk, weight = bulk + stop.bulk_left, weight + stop.weight_left
    length, x, y = _room_left(t, floor)
    room = length * (t.y2 - t.y) * t.z2 / (RAYS * t.mean_volume)
    slack = _look_at_order(t, min(bulk, room) / length, weight / bulk)
    front, rear, road = _look_at_balance(t, x, y)
    ahead, depth = (floor.x2 - x, t.x2 - floor.x2) if t.from_doors else (x - floor.x, floor.x - t.x)
    seen[0], seen[1], seen[2], seen[3] = 1, 2 * depth / t.x2 - 0.5, 2 * floor.z / t.z2 - 0.7, floor.z == 0
    seen[4] = 2 * squashed((floor.x2 - floor.x) / t.side, 2.0) - 1
    seen[5] = 2 * squashed((floor.y2 - floor.y) / t.side, 2.0) - 1
    seen[6], seen[7] = squashed(min(floor.y - t.y, t.y2 - floor.y2) / t.side, 1.0), squashed(ahead / t.side, 2.0)
    seen[8], seen[9] = 2 * bulk / t.part_bulk - 1, 2 * squashed(bulk, 15.0) - 1
    seen[10] = t.shelf.kinds / s.pieces_left - 0.5
    seen[11], seen[12] = 2 * squashed((room - bulk) / (bulk + 3), 0.3) - 1, squashed(slack, 5.0)
    seen[13] = squashed(front if t.from_doors else rear, 2.0)
    seen[14], seen[15] = squashed(max((rear if t.from_doors else front) + 3, 0.0), 3.0), squashed(road, 8.0)
    pull_x = pull_y = 0.0
    for leg in range(t.legs):
        pull_x += t.outlooks[leg].pull_x * s.stops[leg].weight_left
        pull_y += t.outlooks[leg].pull_y * s.stops[leg].weight_left
    return Rest(x, y, min(bulk / room, 1.0), weight / bulk, pull_x / bulk, pull_y / bulk)
