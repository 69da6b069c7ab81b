"""Taking a part out: the floors that it leaves, and the blocks that its units can form."""

from math import log

from engine.balance.refill.filling import add_box, book, rays_across
from engine.balance.refill.job import BEYOND, GAPS, MOST_BLOCKS, RAYS, Job
from engine.balance.restow.floors import add_top, cover
from engine.balance.restow.looking import corners
from engine.balance.restow.stowage import FAR, MOST_FLOORS, MOST_LEGS
from engine.packing.blocks import next_count
from engine.solving.compiling import assign, helper, wide
from engine.solving.lanes import LANES, load, most, store, where
from engine.solving.records import Array, Record

THINNING, ENOUGH_BLOCKS = (0.0, 0.3, 1.0, 1e6), 3000  # the large lattices are thinned until so few remain
IN_SIGHT = 0.3  # in mean sides: how far beside a floor a unit can be a block's neighbour
CLEARING = 1.0  # the work, for each unit of the load


@helper
def _sort_out(t: Job, part: Array) -> None:
    s = t.empty
    for goods in t.goods[: t.kinds]:
        goods.pieces = goods.found_x = goods.found_y = 0
    for stop in s.stops[: t.legs]:
        stop.weight = stop.moment_x = stop.moment_y = stop.weight_left = stop.bulk_left = stop.pieces_left = 0
    for ray in range(0, RAYS, LANES):
        store(s.ray_start, ray, t.x)
    going = t.must_go
    for unit in range(t.units):  # the heaviest first
        goods, place = t.goods[t.found[unit].unit], corners(t.found[unit])
        if not part[unit]:
            book(s.stops[goods.stop], goods.weight, place)
            met = rays_across(t, place[1], place[4])
            for row in range(int(LANES * place[5] / t.z2 + 0.5)):
                store(s.ray_start, LANES * row, most(load(s.ray_start, LANES * row), where(met, place[3], 0)))
        elif going and goods.removable:
            going -= 1
        else:
            goods.pieces += 1
            goods.found_x += ((place[0] + place[3]) / 2 - goods.found_x) / goods.pieces
            goods.found_y += ((place[1] + place[4]) / 2 - goods.found_y) / goods.pieces


@helper
def _note_turn(t: Job, kind: int, size: Array) -> None:
    s, goods = t.empty, t.goods[kind]
    s.least_side, s.least_height = min(s.least_side, size[0], size[1]), min(s.least_height, size[2])
    for axis in range(3):
        side, reached = max(size[axis] >> t.gap_shift, 1), t.usable[axis]
        for gap in range(side, 0 if reached[side] else GAPS):
            reached[gap] = max(reached[gap], reached[gap - side])
    for stance in t.stance[max(s.stances - 2, 0) : s.stances]:
        if stance.kind == kind and stance.height == size[2]:
            return
    stance, s.stances = t.stance[s.stances], s.stances + 1
    stance.long, stance.short, stance.height = max(size[0], size[1]), min(size[0], size[1]), size[2]
    stance.area, stance.bulk, stance.stop, stance.kind = float(size[0]) * size[1], goods.bulk, goods.stop, kind


@helper
def _take_stock(t: Job) -> None:
    s = t.empty
    s.least_side = s.least_height = FAR
    s.stances = s.pieces_left = s.kinds_left = t.part_bulk = 0
    for axis in range(3):
        for gap in range(GAPS):
            t.usable[axis, gap] = gap == 0
    for kind in range(t.kinds):
        goods = t.goods[kind]
        stop = s.stops[goods.stop]
        stop.weight_left += goods.pieces * goods.weight
        stop.bulk_left += goods.pieces * goods.bulk
        stop.pieces_left += goods.pieces
        s.pieces_left, s.kinds_left = s.pieces_left + goods.pieces, s.kinds_left + (goods.pieces > 0)
        t.part_bulk += goods.pieces * goods.bulk
        for turn in range(goods.turns if goods.pieces else 0):
            _note_turn(t, kind, t.turns[kind, turn])
    for axis in range(3):
        t.usable[axis, 0] = 0
        for gap in range(1, GAPS):
            t.usable[axis, gap] = gap << t.gap_shift if t.usable[axis, gap] else t.usable[axis, gap - 1]


@helper
def _add_block(t: Job, kind: int, size: Array, repeat: tuple[int, int, int]) -> None:
    row, goods = t.blocks, t.goods[kind]
    block, traits, lane = t.block[row], t.traits[row // LANES], row % LANES
    for axis in range(3):
        block.size[axis], block.repeat[axis] = size[axis] * repeat[axis], repeat[axis]
    block.kind, block.pieces = kind, repeat[0] * repeat[1] * repeat[2]
    t.length[row], t.width[row], t.height[row] = block.size[0], block.size[1], block.size[2]
    t.pieces[row], t.empty.stock[row] = block.pieces, goods.pieces
    pieces, bulk = log(block.pieces), log(goods.bulk)
    traits[0, lane], traits[1, lane], traits[2, lane] = (bulk + pieces) / 2, pieces / 2, 2 * goods.log_density
    traits[3, lane], traits[4, lane], traits[5, lane] = bulk, log(block.size[2] / t.side), log(block.size[0] / t.side)
    traits[6, lane], traits[7, lane] = goods.log_base, log(size[2] / t.side) - bulk / 3
    t.blocks += row < MOST_BLOCKS - LANES * (MOST_LEGS + 1)


@helper
def _add_lattices(t: Job, kind: int, size: Array, thinning: float) -> None:
    goods = t.goods[kind]
    up, most_up = wide(1), int(min(t.z2 // size[2], goods.pieces, goods.max_top / goods.weight + 1))
    while up <= most_up:
        across, most_across = wide(1), min((t.y2 - t.y) // size[1], goods.pieces // up)
        while across <= most_across:
            along, most_along = wide(1), min((t.x2 - t.x) // size[0], goods.pieces // (up * across))
            while along <= most_along:
                _add_block(t, kind, size, (along, across, up))
                along = next_count(along, most_along, thinning + 0.34)
            across = next_count(across, most_across, thinning)
        up = next_count(up, most_up, thinning)


@helper
def _list_blocks(t: Job, thinning: float) -> None:
    """By stop, and each stop's from a first lane."""
    t.blocks = 0
    for stop in range(t.legs):
        t.stop_start[stop] = t.blocks
        for kind in range(t.kinds if t.empty.stops[stop].pieces_left else 0):
            goods = t.goods[kind]
            if goods.stop == stop:
                goods.first = t.blocks
                for turn in range(goods.turns):
                    _add_lattices(t, kind, t.turns[kind, turn], thinning)
                goods.end = t.blocks
        store(t.pieces, t.blocks, BEYOND)
        t.blocks += -t.blocks % LANES
    t.stop_start[t.legs] = t.blocks


@helper
def _survey_level(t: Job, part: Array, z: int) -> None:
    """The floors on which no unit that stays would be in a new one's way."""
    s = t.empty
    s.floor_count = 0
    if not z:
        add_top(s, (t.x, t.y, z, t.x2, t.y2, z))
    for unit in range(t.units):
        if t.found[unit].z2 == z and not part[unit]:
            add_top(s, corners(t.found[unit]))
    for unit in range(t.units):
        x, y, _, x2, y2, z2 = corners(t.found[unit])
        if z2 > z and not part[unit] and s.floor_count:
            cover(s, (wide(0) if t.rear_doors else x, y, z, x2, y2, z))


@helper
def _survey(t: Job, part: Array) -> None:
    s, count = t.empty, 0
    s.z2 = t.z2
    for unit in range(-1, t.units):
        z, known = wide(t.found[unit].z2 if unit >= 0 else 0), unit >= 0 and part[unit] > 0
        for other in range(0 if known else unit):
            known |= (t.found[other].z2 == z) & (part[other] == 0)
        if not known:
            _survey_level(t, part, z)
            for index in range(min(s.floor_count, MOST_FLOORS - count)):
                assign(t.surveyed[count], s.floors[index])
                count += 1
    for index in range(count):
        assign(s.floors[index], t.surveyed[index])
    s.floor_count = count


@helper
def _matters(t: Job, box: Record, goods: Record) -> bool:
    """Whether a unit that stays could be a block's neighbour, be blocked by one, or be crushed."""
    near, matters = IN_SIGHT * t.side, False
    sensitive = (goods.stop < t.legs - 1) | (t.fragile == 1) | (t.rear_doors == 0)
    for floor in t.empty.floors[: t.empty.floor_count]:
        abreast = (box.y < floor.y2 + near) & (box.y2 > floor.y - near)
        matters |= abreast & (sensitive | ((box.x2 > floor.x - near) & (box.z2 > floor.z)))
    return matters


@helper
def take_out(t: Job, part: Array) -> None:
    """Sets up `empty`. The boxes that stay go straight into `filling`, where nothing changes them."""
    _sort_out(t, part)
    _take_stock(t)
    for thinning in THINNING:
        _list_blocks(t, thinning)
        if t.blocks <= ENOUGH_BLOCKS:
            break
    _survey(t, part)
    t.filling.box_count = 0
    for unit in range(t.units):
        box, goods = t.found[unit], t.goods[t.found[unit].unit]
        if not part[unit] and _matters(t, box, goods):
            # As if it carried nothing yet. A draft that crushes a unit after all is dropped.
            add_box(t.filling, corners(box), wide(goods.stop), goods.max_top / (box.x2 - box.x) / (box.y2 - box.y))
    t.empty.box_count = t.filling.box_count
    t.work += CLEARING * t.units
