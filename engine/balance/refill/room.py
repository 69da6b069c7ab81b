"""Taking a part out: the goods to put back, the floors that it leaves, and the units that stay around them."""

from engine.balance.floors import add_top, clear, cover
from engine.balance.refill.filling import add_box, book, rays_across
from engine.balance.refill.job import RAYS, Job
from engine.balance.restow.looking import corners
from engine.solving.compiling import helper, wide
from engine.solving.lanes import LANES, bits, load, most, store, where
from engine.solving.records import Array, Record

IN_SIGHT = 0.3  # in mean sides: how far beside a floor a unit can be a block's neighbour
CLEARING = 0.4  # the work, for each unit of the load


@helper
def _sort_out(t: Job, part: Array) -> None:
    s = t.empty
    for goods in t.goods[: t.kinds]:
        goods.pieces = goods.found_x = goods.found_y = 0
    for stop in s.stops[: t.legs]:
        stop.weight = stop.moment_x = stop.moment_y = stop.weight_left = stop.bulk_left = stop.pieces_left = 0
    for ray in range(0, RAYS, LANES):
        store(s.ray_start, ray, t.x)
    going, s.pieces_left, t.part_bulk = t.must_go, 0, 0
    for unit in range(t.units):  # the heaviest first
        goods, place = t.goods[t.found[unit].unit], corners(t.found[unit])
        stop = s.stops[goods.stop]
        if not part[unit]:
            book(stop, goods.weight, place)
            met = rays_across(t, place[1], place[4])
            for row in range(int(LANES * place[5] / t.z2 + 0.5)):
                store(s.ray_start, LANES * row, most(load(s.ray_start, LANES * row), where(met, place[3], 0)))
        elif going and goods.removable:
            going -= 1
        else:
            goods.pieces += 1
            goods.found_x += ((place[0] + place[3]) / 2 - goods.found_x) / goods.pieces
            goods.found_y += ((place[1] + place[4]) / 2 - goods.found_y) / goods.pieces
            stop.weight_left += goods.weight
            stop.bulk_left += goods.bulk
            stop.pieces_left += 1
            s.pieces_left += 1
            t.part_bulk += goods.bulk


@helper
def _survey_level(t: Job, part: Array, z: int) -> None:
    """The floors on which no unit that stays would be in a new one's way."""
    floors, others = t.empty.floors, t.empty.floors.count
    if not z:
        add_top(floors, (t.x, t.y, z, t.x2, t.y2, z))
    for unit in range(t.units):
        if (t.found[unit].z2 == z) & (part[unit] == 0):
            add_top(floors, corners(t.found[unit]))
    for unit in range(t.units):
        if floors.count == others:
            return
        x, y, _, x2, y2, z2 = corners(t.found[unit])
        if (z2 > z) & (part[unit] == 0):
            cover(floors, (wide(0) if t.rear_doors else x, y, z, x2, y2, z))


@helper
def _survey(t: Job, part: Array) -> None:
    clear(t.empty.floors)
    _survey_level(t, part, wide(0))
    for unit in range(t.units):
        z, known = wide(t.found[unit].z2), part[unit] > 0
        for other in range(0 if known else unit):
            known |= (t.found[other].z2 == z) & (part[other] == 0)
        if not known and z <= t.empty.floors.highest:
            _survey_level(t, part, z)


@helper
def _matters(t: Job, box: Record, goods: Record) -> bool:
    """Whether a unit that stays could be a block's neighbour, be blocked by one, or be crushed."""
    floors, near, found = t.empty.floors, IN_SIGHT * t.side, 0
    sensitive = (goods.stop < t.legs - 1) | (t.fragile == 1) | (t.rear_doors == 0)
    for row in range(0, floors.count, LANES):
        z = load(floors.z, row)
        abreast = (z >= 0) & (load(floors.y2, row) > box.y - near) & (load(floors.y, row) < box.y2 + near)
        found |= bits(abreast) if sensitive else bits(abreast & (load(floors.x, row) < box.x2 + near) & (z < box.z2))
    return found > 0


@helper
def take_out(t: Job, part: Array) -> None:
    """Sets up `empty`. The boxes that stay go straight into `filling`, where nothing changes them."""
    _sort_out(t, part)
    _survey(t, part)
    t.filling.box_count = 0
    for unit in range(t.units):
        box, goods = t.found[unit], t.goods[t.found[unit].unit]
        if not part[unit] and _matters(t, box, goods):
            # As if it carried nothing yet. A draft that crushes a unit after all is dropped.
            add_box(t.filling, corners(box), wide(goods.stop), goods.max_top / (box.x2 - box.x) / (box.y2 - box.y))
    t.empty.box_count = t.filling.box_count
    t.work += CLEARING * t.units
