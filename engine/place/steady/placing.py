"""Whether the unit on trial may take its place, and putting it there or lifting it off."""

from engine.geometry.moments import past_edge
from engine.geometry.predicates import blocks, contact_area, in_the_way, is_supported, same_lane, shared_area
from engine.place.steady.state import Stowage
from engine.solving.compiling import inner
from engine.solving.records import Record


@inner
def shape(unit: Record, load: Stowage, turn: int, x: int, y: int, z: int) -> None:
    way = load.turns[turn]
    unit.turn, unit.kind, unit.first, unit.last = turn, way.kind, 0, load.kinds[way.kind].last
    unit.x, unit.y, unit.z = x, y, z
    unit.x2, unit.y2, unit.z2 = x + way.length, y + way.width, z + way.height


@inner
def level_under(unit: Record, other: Record, level: int) -> int:
    return max(level, int(other.z2)) if shared_area(unit, other) > 0 else level


@inner
def on_obstacles(load: Stowage, unit: Record) -> int:
    """The top of the obstacles that stand on the floor under it."""
    level = 0
    for obstacle in load.obstacles:
        if obstacle.z == 0:
            level = level_under(unit, obstacle, level)
    return level


@inner
def slide_forward(load: Stowage, unit: Record) -> None:
    """Along the floor, up to whatever is ahead in its lane."""
    x = load.rules[0].x
    for other in load.units[: load.rules[0].count]:
        if other.x2 <= unit.x and same_lane(unit, other):
            x = max(x, other.x2)
    for other in load.obstacles:
        if other.x2 <= unit.x and other.z < unit.z2 and same_lane(unit, other):
            x = max(x, other.x2)
    unit.x, unit.x2 = x, unit.x2 - unit.x + x


@inner
def settle_on(load: Stowage, unit: Record) -> bool:
    """Notes what it rests on, and tells whether those units may be under it."""
    kind, touch, fine = load.kinds[unit.kind], load.turns[unit.turn].touch, True
    unit.resting, unit.carried, unit.extra, unit.room, unit.reach = 0, 0, 0, kind.max_stack, unit.x2
    for other in load.obstacles:
        unit.resting += contact_area(unit, other)
    for other in load.units[: load.rules[0].count * (unit.z > 0)]:
        area = contact_area(unit, other)
        if area > 0:
            unit.resting += area
            unit.room, unit.reach = min(unit.room, other.room - 1), max(unit.reach, other.reach)
            fine &= other.last >= unit.last and load.may_touch[load.turns[other.turn].touch, touch]
    return bool(fine and unit.room > 0)


@inner
def stands(load: Stowage, unit: Record) -> bool:
    """Whether it is inside the body and well supported. It must already be clear of the other units."""
    rules, kind = load.rules[0], load.kinds[unit.kind]
    if unit.x2 > rules.x2 or unit.y2 > rules.y2 or unit.z2 > min(rules.z2, rules.roof - kind.headroom):
        return False
    for other in load.obstacles:
        if shared_area(unit, other) > 0 and other.z2 > unit.z and other.z < unit.z2 + kind.headroom:
            return False
    if unit.z and kind.floor_only:
        return False
    base = float(unit.x2 - unit.x) * (unit.y2 - unit.y)
    return settle_on(load, unit) and bool(is_supported(unit.z, unit.resting, base, rules.support))


@inner
def _hinders(rules: Record, late: Record, early: Record) -> bool:
    """Whether a unit that stays aboard blocks one that comes off, or is too far to reach over."""
    stretch, arm = late.x2 - early.x2, min(rules.reach_height - early.z, rules.reach_length)
    too_far = same_lane(late, early) and late.z2 <= early.z and stretch > 0 and stretch >= arm
    return bool(too_far or blocks(late, early, rules.rear))


@inner
def _ways_shut(unit: Record, other: Record) -> int:
    """A bit for each of the unit's ways out that the other stands in: to the left, the right and the doors."""
    if other.last <= unit.last or other.first > unit.last or other.z >= unit.z2 or unit.z >= other.z2:
        return 0
    if other.x < unit.x2 and unit.x < other.x2:
        return 1 if other.y < unit.y else 2
    return 4 if other.x >= unit.x2 and same_lane(unit, other) else 0


@inner
def _has_way_out(load: Stowage, unit: Record) -> bool:
    shut = 0
    for other in load.units[: load.rules[0].count + 1]:
        shut |= _ways_shut(unit, other)
    for other in load.collected:
        shut |= _ways_shut(unit, other)
    return shut != 7


@inner
def accessible(load: Stowage, unit: Record) -> bool:
    """Whether every unit can still come off at its stop, and every collection go in."""
    rules = load.rules[0]
    for other in load.collected:
        shared = other.first <= unit.last
        if shared and (in_the_way(unit, other, rules.rear) or in_the_way(other, unit, rules.rear)):
            return False
        if shared and _hinders(rules, other, unit):
            return False
    for other in load.units[: rules.count * rules.lifo]:
        if other.last > unit.last and _hinders(rules, other, unit):
            return False
        if other.last < unit.last and _hinders(rules, unit, other):
            return False
        if rules.way_out and _ways_shut(other, unit) and not _has_way_out(load, other):
            return False
    return not rules.way_out or _has_way_out(load, unit)


@inner
def _pass_down(load: Stowage, row: int, weight: float) -> bool:
    """Adds this weight to all that bear the unit, shared by area from the top down. Tells whether they can."""
    units, waiting, count, borne = load.units, load.rows, 1, True
    waiting[0], units[row].extra = row, weight
    while count:
        highest = 0
        for index in range(count):
            if units[waiting[index]].z > units[waiting[highest]].z:
                highest = index
        upper, count = units[waiting[highest]], count - 1
        waiting[highest] = waiting[count]
        for number in range(load.rules[0].count if upper.z else 0):
            lower = units[number]
            area = contact_area(upper, lower)
            if area > 0:
                if lower.extra == 0:
                    waiting[count], count = number, count + 1
                lower.extra += upper.extra * area / upper.resting
                lower.carried += upper.extra * area / upper.resting
                borne &= lower.carried <= load.kinds[lower.kind].max_top + 1e-6
        upper.extra = 0
        load.rules[0].work += load.rules[0].count
    return borne


@inner
def is_borne(load: Stowage) -> bool:
    """Whether the unit on trial crushes nothing."""
    row = load.rules[0].count
    weight = load.kinds[load.units[row].kind].weight
    if not (load.rules[0].crush and weight):
        return True
    borne = _pass_down(load, row, weight)
    _pass_down(load, row, -weight)
    return borne


@inner
def keeps_limits(load: Stowage, unit: Record) -> bool:
    """Whether the legs that it rides are legal with it."""
    weight = load.kinds[unit.kind].weight
    for leg in load.legs[: unit.last + 1]:
        along, across = leg[1] + weight * (unit.x + unit.x2) / 2, leg[2] + weight * (unit.y + unit.y2) / 2
        for edge in range(len(load.ldd) if leg[0] + weight else 0):
            if past_edge(load.ldd, edge, leg[0] + weight, along, across) > 0:
                return False
    return True


@inner
def _weigh(load: Stowage, row: int, sign: int) -> None:
    unit = load.units[row]
    weight = sign * load.kinds[unit.kind].weight
    for leg in load.legs[: unit.last + 1]:
        leg[0] += weight
        leg[1] += weight * (unit.x + unit.x2) / 2
        leg[2] += weight * (unit.y + unit.y2) / 2
    if load.rules[0].crush and weight:
        _pass_down(load, row, weight)


@inner
def put(load: Stowage) -> None:
    """The unit on trial joins the load. `settle_on` must have seen it in this place."""
    _weigh(load, load.rules[0].count, 1)
    load.rules[0].count += 1


@inner
def lift_last(load: Stowage) -> None:
    """The last unit, with nothing on it, is on trial again."""
    load.rules[0].count -= 1
    _weigh(load, load.rules[0].count, -1)
