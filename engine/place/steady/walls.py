"""Builds a load wall by wall from the headboard, under a ceiling (after George and Robinson 1980).

Each unit opens three corner points: beside it, on it and behind it. The point nearest the headboard, then the lowest,
takes the first kind of the current stop that may stand there. The ceiling holds only for stacked units, so one tall
unit does not raise the rest.
"""

from engine.geometry.predicates import same_lane
from engine.place.steady.placing import (
    accessible,
    is_borne,
    level_under,
    on_obstacles,
    put,
    shape,
    slide_forward,
    stands,
)
from engine.place.steady.state import Stowage
from engine.solving.compiling import assign, bare, inner
from engine.solving.records import Array, Record


@bare
def build_walls(load: Stowage, points: Array, near: Array, ceiling: float, slope: float, most_work: int) -> bool:
    """Whether all the units found a place. The ceiling at x is `ceiling + slope * x`."""
    rules, kinds = load.rules[0], load.kinds
    opened = _open(points, 0, rules.x, rules.y, 0)
    for obstacle in load.obstacles:
        opened = _open_around(rules, points, opened, obstacle)
    first = end = 0
    while first < len(kinds):
        if first == end:  # the next stop's goods may fit where the last one's did not
            while end < len(kinds) and kinds[end].last == kinds[first].last:
                end += 1
            opened = _forget(load, points, opened)
            for each in points[:opened]:
                each.open = 1
        point = _frontmost(points, opened)
        rules.work += opened + rules.count
        if point < 0 or rules.work > most_work:
            return False
        if _fill(load, points[point], near, first, end, ceiling + slope * points[point].x):
            unit = load.units[rules.count]
            kinds[unit.kind].left -= 1
            put(load)
            opened = _open_around(rules, points, opened, unit)
            if rules.count % 64 == 0:
                opened = _forget(load, points, opened)
        while first < end and kinds[first].left == 0:
            first += 1
    return True


@inner
def _open(points: Array, opened: int, x: int, y: int, z: int) -> int:
    for point in points[:opened]:
        if point.open and point.x == x and point.y == y and point.z == z:
            return opened
    points[opened].x, points[opened].y, points[opened].z, points[opened].open = x, y, z, 1
    return opened + 1


@inner
def _open_around(rules: Record, points: Array, opened: int, box: Record) -> int:
    x, y = max(box.x, rules.x), max(box.y, rules.y)
    opened = _open(points, opened, x, y, box.z2)
    opened = _open(points, opened, x, box.y2, box.z)
    opened = _open(points, opened, box.x2, y, box.z)
    return _open(points, opened, box.x2, rules.y, 0 * box.z)


@inner
def _forget(load: Stowage, points: Array, opened: int) -> int:
    """Drops the closed points that are out of reach."""
    front, kept = 0, 0
    for unit in load.units[: load.rules[0].count]:
        front = max(front, unit.x2)
    for index in range(opened):
        if points[index].open or points[index].x >= front - load.rules[0].overreach:
            assign(points[kept], points[index])
            kept += 1
    return kept


@inner
def _frontmost(points: Array, opened: int) -> int:
    best = -1
    for index in range(opened):
        a, b = points[index], points[max(best, 0)]
        if a.open and (best < 0 or (a.x, a.z, a.y) < (b.x, b.z, b.y)):
            best = index
    return best


@inner
def _fill(load: Stowage, point: Record, near: Array, first: int, end: int, ceiling: float) -> bool:
    """Puts a unit on trial at the point, if any fits. A point on the floor moves back to where one might."""
    rules, unit, count = load.rules[0], load.units[load.rules[0].count], 0
    for row in range(rules.count):
        near[count] = row
        count += load.units[row].x2 > point.x and load.units[row].y2 > point.y
    point.open, later = 0, rules.x2
    for kind in load.kinds[first:end]:
        if kind.left == 0 or (kind.heavy and point.z > rules.shoulder):
            continue
        for turn in range(kind.start, kind.end):
            shape(unit, load, turn, point.x, point.y, point.z)
            if unit.x2 > rules.x2 or unit.y2 > rules.y2 or (point.z and unit.z2 > ceiling):
                continue
            rules.work += count
            behind = _end_of_lane(load, unit, near[:count]) if point.z == 0 else 0
            if behind > point.x:
                later = min(later, behind)
            elif _may_stand(load, unit, near[:count]):
                return True
    if later < rules.x2:
        point.x, point.open = later, 1
    return False


@inner
def _end_of_lane(load: Stowage, unit: Record, near: Array) -> int:
    end = int(unit.x)
    for row in near:
        if same_lane(unit, load.units[row]):
            end = max(end, load.units[row].x2)
    for other in load.obstacles:
        if same_lane(unit, other) and other.x < unit.x2 and other.z < unit.z2:
            end = max(end, other.x2)
    return end


@inner
def _may_stand(load: Stowage, unit: Record, near: Array) -> bool:
    if unit.z == 0:
        slide_forward(load, unit)
    else:
        level = on_obstacles(load, unit)
        for row in near:
            level = level_under(unit, load.units[row], level)
        if level != unit.z:
            return False
    load.rules[0].work += load.rules[0].count
    return stands(load, unit) and accessible(load, unit) and is_borne(load)
