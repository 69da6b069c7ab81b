"""The second half of a step: the lifted units go back one by one, each to the place that suits it best."""

from math import inf, log
from typing import NamedTuple

from engine.balance.floors import Cuboid, Floor, add_top, cover, floor_at
from engine.balance.restow.ledger import change
from engine.balance.restow.looking import corners, set_corners, within
from engine.balance.restow.stowage import MOVED, NOW, OUT, UNTOUCHED, Stowage
from engine.solving.compiling import helper, wide
from engine.solving.dice import chance, pick
from engine.solving.lanes import LANES, bits, load, lowest_bit
from engine.solving.records import Record

# The mean weights in a place's cost. Each step draws its own.
WASTE = 7.5
PULL = 0.5
SNUG = 1.8
NOISE = 0.65
AGAINST_PULL = 0.12  # the chance that a step packs towards the wrong end, which opens other gaps
USABLE_GAP = 0.8  # what a gap that could take a unit counts for, in shortest sides
HEADROOM = 0.7  # what a gap above counts for, against one beside
FLUSH = 0.35  # what a neighbour of the same height counts for
SHUFFLE = 0.4  # in the order of the units, against the logarithm of their volume
STAYS_STACKED = 0.9
STAYS_UPRIGHT = 0.4
OUT_FIRST = 0.55  # in that order, for a unit that was out before the step
GRUDGE_FIRST = 0.3
ALIKE = 0.5  # the chance that a step turns the units of a kind the same way, so that they form blocks
ANY_TURN = 0.2  # the chance that this way is drawn, and is not the first unit's best


class Taste(NamedTuple):
    waste: float
    pull: float
    snug: float
    noise: float
    against_pull: bool
    alike: bool


class Terms(NamedTuple):
    """How a unit of a stack that stays whole goes back. All are 0, and `on` is -1, for any other."""

    height: int
    headroom: int
    on: int
    turn: int


@helper
def draw_taste(t: Stowage) -> Taste:
    waste, pull, snug, noise = 2 * chance(t), 2 * chance(t), 2 * chance(t), 2 * chance(t)
    return Taste(WASTE * waste, PULL * pull, SNUG * snug, NOISE * noise, chance(t) < AGAINST_PULL, chance(t) < ALIKE)


@helper
def _sort_in(t: Stowage, count: int, unit: int) -> None:
    """Among the first `count` waiting units, after all of the same rank or higher."""
    while count and t.goods[t.waiting[count - 1]].rank < t.goods[unit].rank:
        t.waiting[count] = t.waiting[count - 1]
        count -= 1
    t.waiting[count] = unit


@helper
def _find_parent(t: Stowage, index: int) -> None:
    goods, was = t.goods[t.waiting[index]], t.was[t.waiting[index]]
    for lower in t.waiting[:index]:
        base = t.was[lower]
        if (base.z2 == was.z) & (base.x <= was.x) & (base.y <= was.y) & (base.x2 >= was.x2) & (base.y2 >= was.y2):
            goods.parent, goods.root = lower, t.goods[lower].root
            root = t.goods[goods.root]
            root.rank += goods.bulk
            root.stack_height = max(root.stack_height, was.z2 - t.was[goods.root].z)


@helper
def line_up(t: Stowage, as_stacks: bool) -> None:
    """Leaves waiting the units that are out: large ones first, and each stack from the bottom up."""
    count, draw = 0, chance(t)
    for index in range(t.waits):
        unit = t.waiting[index]
        if t.layouts[NOW].state[unit] == OUT:
            t.goods[unit].rank = -t.was[unit].z
            _sort_in(t, count, unit)
            count += 1
    t.waits = count
    for index in range(count):
        goods = t.goods[t.waiting[index]]
        goods.parent, goods.root, goods.stack_height, goods.rank = -1, t.waiting[index], 0, goods.bulk
        if as_stacks and t.was[t.waiting[index]].z > 0 and chance(t) < STAYS_STACKED:
            _find_parent(t, index)
    for index in range(count):
        goods = t.goods[t.waiting[index]]
        if goods.parent >= 0:
            goods.rank = t.goods[goods.root].rank
        elif 0.4 < draw < 0.6:  # the dense ones first
            goods.rank = log(goods.rank * (goods.weight / goods.bulk) ** 1.5 + 1e-30) + SHUFFLE * chance(t)
        else:
            goods.rank = log(goods.rank) + SHUFFLE * chance(t) + 0.7 * goods.stop * (draw < 0.4)
        if goods.parent < 0:
            goods.rank += OUT_FIRST * (t.was[t.waiting[index]].z < 0) + GRUDGE_FIRST * log(1 + goods.grudge)
        _sort_in(t, index, t.waiting[index])


@helper
def _stretch(t: Stowage, goods: Record, floor: Floor, y: int, y2: int, z2: int) -> tuple[int, int]:
    """The part of a floor's lane in which a unit is behind all that it must be behind, and in no earlier stop's way."""
    now, low, high, z = t.layouts[NOW], floor.x, floor.x2, floor.z
    lane = (0, y, max(z - 1, 0), t.x2, y2, z2) if t.rear_doors else (low, y, max(z - 1, 0), high, y2, z2)
    for hit in range(within(t, now, lane)):
        unit = t.hits[hit]
        other, level = t.goods[unit], now.z2[unit] > z
        if level & ((now.state[unit] == UNTOUCHED) | (other.stop > goods.stop)):
            low = max(low, now.x2[unit])
        if (level | (now.x2[unit] > floor.x)) & ((other.stop < goods.stop) | (~level & (other.max_top < goods.weight))):
            high = min(high, now.x[unit])
    return low, high


@helper
def _snugness(t: Stowage, place: Cuboid) -> float:
    """The share of a unit's sides that is close to a wall or to other units."""
    now, near, (x, y, z, x2, y2, z2) = t.layouts[NOW], t.least_side // 6, place
    area = float(z2 - z) * (y2 - y) * ((x - t.x <= near) + (t.x2 - x2 <= near))
    area += float(z2 - z) * (x2 - x) * ((y - t.y <= near) + (t.y2 - y2 <= near))
    for hit in range(within(t, now, (x - near, y - near, z, x2 + near, y2 + near, z2))):
        unit = t.hits[hit]
        along, across = min(now.x2[unit], x2) - max(now.x[unit], x), min(now.y2[unit], y2) - max(now.y[unit], y)
        flush = (now.z2[unit] == z2) & (min(along, across) == 0)
        area += max(along, across, 0) * (min(now.z2[unit], z2) - max(now.z[unit], z) + 2 * FLUSH * (z2 - z) * flush)
    return area / (2.0 * (z2 - z) * (x2 - x + y2 - y))


@helper
def _spoilt(t: Stowage, gap: int) -> float:
    return float(gap if gap < t.least_side else USABLE_GAP * t.least_side)


@helper
def _is_top_of(floor: Floor, at: Record, unit: int) -> bool:
    along, across = (floor.x < at.x2[unit]) & (at.x[unit] < floor.x2), (floor.y < at.y2[unit]) & (at.y[unit] < floor.y2)
    return bool((floor.z == at.z2[unit]) & along & across)


@helper
def _try_floor(
    t: Stowage, goods: Record, floor: Floor, size: tuple[int, int, int], taste: Taste, base: float, best: float
) -> float:
    """Tries both sides of a floor. A place that beats `best` becomes the `best_place`."""
    length, width, height = size
    stop, first = t.stops[goods.stop], pick(t, 2)
    pull_x, pull_y = taste.pull * goods.weight * stop.pull_x, taste.pull * goods.weight * stop.pull_y
    least_x = min(pull_x * (floor.x + length / 2), pull_x * (floor.x2 - length / 2))
    for side in range(1 + (floor.y2 - floor.y > width)):
        y, z = floor.y if side == first else floor.y2 - width, floor.z
        cost = base + pull_y * (y + width / 2)
        if cost + least_x - taste.snug > best:
            continue
        low, high = _stretch(t, goods, floor, y, y + width, z + height)
        x = high - length if (pull_x < 0) != taste.against_pull else low
        cost += pull_x * (x + length / 2)
        if high - low >= length and cost - taste.snug < best:
            place = (x, y, z, x + length, y + width, z + height)
            cost -= taste.snug * _snugness(t, place)
            if cost < best:
                best = cost
                set_corners(t.best_place, place)
    return best


@helper
def _fitting(t: Stowage, row: int, length: int, width: int, height: int) -> int:
    """A bit for each of the floors from this row on that takes this size."""
    floors, z = t.floors, load(t.floors.z, row)
    flat = (load(floors.x2, row) - load(floors.x, row) >= length) & (
        load(floors.y2, row) - load(floors.y, row) >= width
    )
    return int(bits(flat & (z >= 0) & (z <= t.z2 - height)))


@helper
def _waste(t: Stowage, floor: Floor, length: int, width: int, height: int) -> float:
    gap_x, gap_y, gap_z = floor.x2 - floor.x - length, floor.y2 - floor.y - width, t.z2 - floor.z - height
    taken = (length + _spoilt(t, gap_x)) * (width + _spoilt(t, gap_y)) * (height + HEADROOM * _spoilt(t, gap_z))
    return float((taken - float(length) * width * height) / t.mean_volume)


@helper
def _find_place(t: Stowage, unit: int, taste: Taste, terms: Terms) -> bool:
    goods, best = t.goods[unit], inf
    for turn in range(goods.turns):
        length, width, height = wide(t.turns[unit, turn, 0]), wide(t.turns[unit, turn, 1]), wide(t.turns[unit, turn, 2])
        tall = max(height, terms.headroom)
        if terms.height not in (0, height) or terms.turn not in (-1, wide(turn)):
            continue
        for row in range(0, t.floors.count, LANES):
            hits = _fitting(t, row, length, width, tall)
            while hits:
                floor, hits = floor_at(t.floors, row + wide(lowest_bit(hits))), hits & (hits - 1)
                if terms.on >= 0 and not _is_top_of(floor, t.layouts[NOW], terms.on):
                    continue
                base = taste.waste * _waste(t, floor, length, width, tall) + taste.noise * chance(t)
                cost = _try_floor(t, goods, floor, (length, width, height), taste, base, best)
                if cost < best:
                    best, t.best_place.state = cost, turn
    return best < inf


@helper
def put_back(t: Stowage, unit: int, taste: Taste, as_stacks: bool) -> bool:
    goods, height = t.goods[unit], wide(t.was[unit].z2 - t.was[unit].z)
    as_it_was = goods.parent >= 0 or goods.stack_height > 0 or (as_stacks and height > 0 and chance(t) < STAYS_UPRIGHT)
    found = as_it_was and _find_place(
        t, unit, taste, Terms(height, wide(goods.stack_height), wide(goods.parent), wide(-1))
    )
    model = t.goods[goods.kind]
    if taste.alike and not found and (model.turned_in == t.steps or chance(t) < ANY_TURN):
        turn = wide(model.last_turn) if model.turned_in == t.steps else pick(t, goods.turns)
        found = _find_place(t, unit, taste, Terms(wide(0), wide(0), wide(-1), turn))
    if not (found or _find_place(t, unit, taste, Terms(wide(0), wide(0), wide(-1), wide(-1)))):
        return False
    model.turned_in, model.last_turn = t.steps, t.best_place.state
    place = corners(t.best_place)
    change(t, unit, place, MOVED)
    cover(t.floors, place)
    add_top(t.floors, place)
    return True
