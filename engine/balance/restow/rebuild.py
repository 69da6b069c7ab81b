"""The second half of a step: the lifted units go back one by one, each to the place that suits it best."""

from math import inf, log
from typing import NamedTuple

from engine.balance.restow.floors import Floor, add_top, base_of, cover, fitting, floor_at, top_of, words_of
from engine.balance.restow.ledger import change
from engine.balance.restow.queries import corners, place_of, set_corners, within
from engine.balance.restow.simd import WORD, lowest_bit, without_lowest
from engine.balance.restow.state import MOVED, NOW, OUT, UNTOUCHED, State
from engine.geometry.predicates import Cuboid, rests_on
from engine.solving.compiling import inner, wide
from engine.solving.rng import chance, pick


class Weights(NamedTuple):
    """One step's random weights in the cost of a place."""

    waste: float
    pull: float
    snug: float
    noise: float
    against_pull: bool
    alike: bool


class Restriction(NamedTuple):
    """What a place must have: this height of the unit and room for its stack (or 0), this base and turn (or -1)."""

    height: int
    headroom: int
    on: int
    turn: int


@inner
def draw_weights(s: State) -> Weights:
    waste, pull, snug, noise = 2 * chance(s), 2 * chance(s), 2 * chance(s), 2 * chance(s)
    return Weights(
        s.tuning.waste * waste,
        s.tuning.pull * pull,
        s.tuning.snug * snug,
        s.tuning.noise * noise,
        chance(s) < s.tuning.p_against_pull,
        chance(s) < s.tuning.p_alike,
    )


@inner
def _sort_in(s: State, count: int, unit: int) -> None:
    """Inserts a unit among the first `count` waiting ones, after all of the same rank or higher."""
    while count and s.goods[s.waiting[count - 1]].rank < s.goods[unit].rank:
        s.waiting[count] = s.waiting[count - 1]
        count -= 1
    s.waiting[count] = unit


@inner
def _find_parent(s: State, index: int) -> None:
    goods, was = s.goods[s.waiting[index]], s.was[s.waiting[index]]
    for lower in s.waiting[:index]:
        base = s.was[lower]
        if (base.z2 == was.z) & (base.x <= was.x) & (base.y <= was.y) & (base.x2 >= was.x2) & (base.y2 >= was.y2):
            goods.parent, goods.root = lower, s.goods[lower].root
            root = s.goods[goods.root]
            root.rank += goods.bulk
            root.stack_height = max(root.stack_height, was.z2 - s.was[goods.root].z)


@inner
def line_up(s: State, as_stacks: bool) -> None:
    """Orders the units that have to go back: large ones first, and each stack from the bottom up."""
    count, draw = 0, chance(s)
    for index in range(s.waits):
        unit = s.waiting[index]
        if s.places[NOW].status[unit] == OUT:
            s.goods[unit].rank = -s.was[unit].z
            _sort_in(s, count, unit)
            count += 1
    s.waits = count
    for index in range(count):
        goods = s.goods[s.waiting[index]]
        goods.parent, goods.root, goods.stack_height, goods.rank = -1, s.waiting[index], 0, goods.bulk
        if as_stacks and s.was[s.waiting[index]].z > 0 and chance(s) < s.tuning.p_stays_stacked:
            _find_parent(s, index)
    for index in range(count):
        goods = s.goods[s.waiting[index]]
        if goods.parent >= 0:
            goods.rank = s.goods[goods.root].rank
        elif 0 < draw - s.tuning.p_late_first < s.tuning.p_dense_first:
            goods.rank = log(goods.rank * (goods.weight / goods.bulk) ** 1.5 + 1e-30) + s.tuning.shuffle * chance(s)
        else:
            goods.rank = log(goods.rank) + s.tuning.shuffle * chance(s)
            goods.rank += s.tuning.late_first * goods.stop * (draw < s.tuning.p_late_first)
        if goods.parent < 0:
            goods.rank += s.tuning.out_first * (s.was[s.waiting[index]].z < 0) + s.tuning.penalty_first * log(
                1 + goods.penalty
            )
        _sort_in(s, index, s.waiting[index])


@inner
def _free_range(s: State, own: int, floor: Floor, y: int, y2: int, z2: int) -> tuple[int, int]:
    """The range of x on a floor in which a unit keeps LIFO, is blocked by no untouched unit, and avoids weak tops."""
    now, low, high, z = s.places[NOW], floor.x, floor.x2, floor.z
    goods, traits = s.goods[own], s.traits[own]
    lane = (0, y, max(z - 1, 0), s.x2, y2, z2) if s.rear_doors else (low, y, max(z - 1, 0), high, y2, z2)
    for hit in range(within(s, now, lane)):
        unit = s.hits[hit]
        other, level = s.goods[unit], now.z2[unit] > z
        lower = s.traits[unit]
        weak = (lower.max_top < traits.weight) | (lower.max_stack < 2) | (lower.fragile > traits.fragile)
        if level & ((now.status[unit] == UNTOUCHED) | (other.stop > goods.stop)):
            low = max(low, now.x2[unit])
        if (level | (now.x2[unit] > floor.x)) & ((other.stop < goods.stop) | (~level & weak)):
            high = min(high, now.x[unit])
    return low, high


@inner
def _snugness(s: State, place: Cuboid) -> float:
    """The share of a unit's sides that is close to a wall or to other units."""
    now, near, (x, y, z, x2, y2, z2) = s.places[NOW], s.least_side // 6, place
    area = float(z2 - z) * (y2 - y) * ((x - s.x <= near) + (s.x2 - x2 <= near))
    area += float(z2 - z) * (x2 - x) * ((y - s.y <= near) + (s.y2 - y2 <= near))
    for hit in range(within(s, now, (x - near, y - near, z, x2 + near, y2 + near, z2))):
        unit = s.hits[hit]
        along, across = min(now.x2[unit], x2) - max(now.x[unit], x), min(now.y2[unit], y2) - max(now.y[unit], y)
        flush = (now.z2[unit] == z2) & (min(along, across) == 0)
        area += max(along, across, 0) * (
            min(now.z2[unit], z2) - max(now.z[unit], z) + 2 * s.tuning.flush * (z2 - z) * flush
        )
    return area / (2.0 * (z2 - z) * (x2 - x + y2 - y))


@inner
def _wasted_gap(s: State, gap: int) -> float:
    return float(gap if gap < s.least_side else s.tuning.usable_gap * s.least_side)


@inner
def _try_floor(
    s: State, unit: int, floor: Floor, size: tuple[int, int, int], weights: Weights, base: float, best: float
) -> float:
    """Tries both sides of a floor. A place that beats `best` becomes the `best_place`."""
    (length, width, height), goods = size, s.goods[unit]
    stop, first = s.stops[goods.stop], pick(s, 2)
    pull_x, pull_y = weights.pull * goods.weight * stop.pull_x, weights.pull * goods.weight * stop.pull_y
    least_x = min(pull_x * (floor.x + length / 2), pull_x * (floor.x2 - length / 2))
    for side in range(1 + (floor.y2 - floor.y > width)):
        y, z = floor.y if side == first else floor.y2 - width, floor.z
        cost = base + pull_y * (y + width / 2)
        if cost + least_x - weights.snug > best:
            continue
        low, high = _free_range(s, unit, floor, y, y + width, z + height)
        x = high - length if (pull_x < 0) != weights.against_pull else low
        cost += pull_x * (x + length / 2)
        if high - low >= length and cost - weights.snug < best:
            place = Cuboid(x, y, z, x + length, y + width, z + height)
            cost -= weights.snug * _snugness(s, place)
            if cost < best:
                best = cost
                set_corners(s.best_place, place)
    return best


@inner
def _waste(s: State, floor: Floor, length: int, width: int, height: int) -> float:
    gap_x, gap_y, gap_z = floor.x2 - floor.x - length, floor.y2 - floor.y - width, s.z2 - floor.z - height
    taken = (
        (length + _wasted_gap(s, gap_x))
        * (width + _wasted_gap(s, gap_y))
        * (height + s.tuning.headroom * _wasted_gap(s, gap_z))
    )
    return float((taken - float(length) * width * height) / s.mean_volume)


@inner
def _find_place(s: State, unit: int, weights: Weights, only: Restriction) -> bool:
    goods, best = s.goods[unit], inf
    for turn in range(goods.turns):
        length, width, height = wide(s.turns[unit, turn, 0]), wide(s.turns[unit, turn, 1]), wide(s.turns[unit, turn, 2])
        tall = max(height, only.headroom)
        if only.height not in (0, height) or only.turn not in (-1, wide(turn)):
            continue
        highest = min(goods.ceiling - tall, 0 if s.traits[unit].floor_only else s.z2)
        for word in range(words_of(s.floors)):
            hits = fitting(s.floors, word, length, width, highest)
            while hits:
                floor, hits = floor_at(s.floors, WORD * word + lowest_bit(hits)), without_lowest(hits)
                if only.on >= 0 and not rests_on(floor, place_of(s.places[NOW], only.on)):
                    continue
                base = weights.waste * _waste(s, floor, length, width, tall) + weights.noise * chance(s)
                cost = _try_floor(s, unit, floor, (length, width, height), weights, base, best)
                if cost < best:
                    best, s.best_place.status = cost, turn
    return best < inf


@inner
def put_back(s: State, unit: int, weights: Weights, as_stacks: bool) -> bool:
    goods, height = s.goods[unit], wide(s.was[unit].z2 - s.was[unit].z)
    as_it_was = (
        goods.parent >= 0
        or goods.stack_height > 0
        or (as_stacks and height > 0 and chance(s) < s.tuning.p_stays_upright)
    )
    found = as_it_was and _find_place(
        s, unit, weights, Restriction(height, wide(goods.stack_height), wide(goods.parent), wide(-1))
    )
    model = s.goods[goods.kind]
    if weights.alike and not found and (model.turned_in == s.steps or chance(s) < s.tuning.p_any_turn):
        turn = wide(model.last_turn) if model.turned_in == s.steps else pick(s, goods.turns)
        found = _find_place(s, unit, weights, Restriction(wide(0), wide(0), wide(-1), turn))
    if not (found or _find_place(s, unit, weights, Restriction(wide(0), wide(0), wide(-1), wide(-1)))):
        return False
    model.turned_in, model.last_turn = s.steps, s.best_place.status
    place = corners(s.best_place)
    change(s, unit, place, MOVED)
    cover(s.floors, base_of(place))
    add_top(s.floors, top_of(place))
    return True
