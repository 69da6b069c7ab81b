"""A local search that takes stacked units away from cliffs, from beyond reach and from above the shoulder.

A move lifts one unit with nothing on it, tries it at random places beside or on other units, and keeps the best legal
one. The unit is a faulty one, one on top of that, or any other, which may come to stand beside the faulty one. The
floor's units stay, so no gap opens, and walls that have no fault keep their pattern.
"""

from engine.geometry.predicates import same_lane, shared_area
from engine.place.steady.placing import (
    accessible,
    is_borne,
    keeps_limits,
    level_under,
    lift_last,
    on_obstacles,
    put,
    settle_on,
    shape,
    slide_forward,
    stands,
)
from engine.place.steady.state import CLIFF, OVERREACH, TOO_HIGH, Stowage
from engine.solving.compiling import assign, bare, inner
from engine.solving.records import Record
from engine.solving.rng import chance, pick

TRIALS = 120  # places for each lifted unit
PATIENCE = 25  # moves without a gain, for each faulty unit
COVERING = 0.5  # the cost of standing on a faulty unit, which then can't be moved
PER_METRE_UP, PER_METRE_BACK = 0.2, 0.02


@bare
def take_in(load: Stowage, count: int) -> bool:
    """Makes a load of the first rows, which are sorted by z, and finds their faults.

    It tells whether units may be moved in it: not if one rests on another that comes off before it.
    """
    sound = True
    for unit in load.units[:count]:
        sound &= settle_on(load, unit)
        put(load)
    for unit in load.units[:count]:
        unit.fault = _fault(load, unit, count)
    return sound


@bare
def settle(load: Stowage, most_work: int) -> None:
    rules, units, idle = load.rules[0], load.units, 0
    while rules.work < most_work:
        faulty = 0
        for row in range(rules.count):
            load.rows[faulty] = row
            faulty += units[row].fault > 0
        if idle >= PATIENCE * faulty:
            return
        target = load.rows[pick(rules, faulty)]
        shoring = chance(rules) < 0.3
        row = _top_of(load, pick(rules, rules.count) if shoring else target)
        assign(units[-1], units[target])
        idle = 0 if units[row].z and _move(load, row, shoring) else idle + 1


@inner
def _top_of(load: Stowage, row: int) -> int:
    """A unit above this one with nothing above itself."""
    other = 0
    while other < load.rules[0].count:
        above = load.units[other].z >= load.units[row].z2 and shared_area(load.units[other], load.units[row]) > 0
        row, other = (other, 0) if above else (row, other + 1)
    return row


@inner
def _move(load: Stowage, row: int, shoring: bool) -> bool:
    """Whether it lessened the faults. The spare rows hold the faulty unit, the old place and the best one."""
    rules, units = load.rules[0], load.units
    target, old, best, unit = units[-1], units[-2], units[-3], units[rules.count - 1]
    before = _faults(load)
    assign(old, units[row])
    assign(units[row], unit)
    assign(unit, old)
    assign(best, old)
    lift_last(load)
    _refresh(load, old)
    least, kind = _cost(load, unit) - (COVERING + 0.4 if shoring else 0.01), load.kinds[old.kind]
    for _ in range(TRIALS):
        anchor = target if shoring or chance(rules) < 0.15 else units[pick(rules, rules.count)]
        _drop_by(load, unit, kind.start + pick(rules, kind.end - kind.start), anchor)
        if not (stands(load, unit) and accessible(load, unit) and keeps_limits(load, unit)):
            continue
        cost = _cost(load, unit)
        if cost < least and is_borne(load):
            least = cost
            assign(best, unit)
    rules.work += 3 * TRIALS * rules.count
    assign(unit, best)
    put(load)
    _refresh(load, best)
    return bool(_faults(load) < before)


@inner
def _drop_by(load: Stowage, unit: Record, turn: int, anchor: Record) -> None:
    """Lets it down in line with an edge of the anchor, or against a wall."""
    rules, way = load.rules[0], load.turns[turn]
    x = (anchor.x, anchor.x, anchor.x2 - way.length, anchor.x2, anchor.x - way.length)[pick(rules, 5)]
    lefts = (anchor.y, anchor.y2 - way.width, anchor.y2, anchor.y - way.width, rules.y, rules.y2)
    y = lefts[pick(rules, 6) if chance(rules) < 0.5 else pick(rules, 2)]
    x, y = max(min(x, rules.x2 - way.length), rules.x), max(min(y, rules.y2 - way.width), rules.y)
    shape(unit, load, turn, x, y, 0)
    level = on_obstacles(load, unit)
    for other in load.units[: rules.count]:
        level = level_under(unit, other, level)
    unit.z, unit.z2 = level, level + way.height
    if level == 0:
        slide_forward(load, unit)


@inner
def _faults(load: Stowage) -> float:
    total = 0.0
    for unit in load.units[: load.rules[0].count]:
        total += unit.fault
    return total


@inner
def _cost(load: Stowage, unit: Record) -> float:
    """Of the unit on trial: its own faults, less those of its neighbours that it mends."""
    rules = load.rules[0]
    cost, covering = _fault(load, unit, rules.count), False
    for other in load.units[: rules.count]:
        if other.fault and _near(rules, unit, other):
            cost += _fault(load, other, rules.count + 1) - other.fault
            covering |= shared_area(unit, other) > 0
    return float(cost + COVERING * covering + (PER_METRE_UP * unit.z2 + PER_METRE_BACK * unit.x) / rules.metre)


@inner
def _refresh(load: Stowage, changed: Record) -> None:
    for unit in load.units[: load.rules[0].count]:
        if _near(load.rules[0], changed, unit):
            unit.fault = _fault(load, unit, load.rules[0].count)


@inner
def _near(rules: Record, a: Record, b: Record) -> bool:
    return bool(max(a.x - b.x2, b.x - a.x2, a.y - b.y2, b.y - a.y2) < rules.near)


@inner
def _fault(load: Stowage, unit: Record, count: int) -> float:
    rules = load.rules[0]
    far = rules.rear and unit.reach - unit.x2 > rules.overreach
    high = load.kinds[unit.kind].heavy and unit.z > rules.shoulder
    return CLIFF * _at_a_cliff(load, unit, count) + OVERREACH * far + TOO_HIGH * high


@inner
def _at_a_cliff(load: Stowage, unit: Record, count: int) -> bool:
    rules = load.rules[0]
    if unit.z <= rules.fall:
        return False
    rules.work += count
    ahead, left, right = unit.x <= rules.near, unit.y <= rules.near, rules.width - unit.y2 <= rules.near
    for other in load.units[:count]:
        if other.z2 >= unit.z - rules.fall and _near(rules, unit, other):
            ahead |= other.x < unit.x and same_lane(unit, other)
            abreast = other.x < unit.x2 and unit.x < other.x2
            left |= abreast and other.y < unit.y
            right |= abreast and other.y2 > unit.y2
    return not (ahead and left and right)
