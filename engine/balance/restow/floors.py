"""The floors that units can stand on: at each height, the largest open rectangles of the tops there."""

from engine.balance.restow.looking import corners, having, place_of
from engine.balance.restow.stowage import MOST_FLOORS, NOW, Cuboid, Stowage
from engine.solving.compiling import assign, helper
from engine.solving.records import Record


@helper
def _holds(a: Record, b: Record) -> bool:
    return bool((a.z == b.z) & (a.x <= b.x) & (a.y <= b.y) & (a.x2 >= b.x2) & (a.y2 >= b.y2))


@helper
def _known(t: Stowage, floor: Record) -> bool:
    known = False
    for index in range(t.floor_count):
        known |= _holds(t.floors[index], floor)
    return known


@helper
def _propose(t: Stowage, count: int, x: int, y: int, x2: int, y2: int, z: int) -> int:
    floor = t.fresh[count]
    floor.x, floor.y, floor.x2, floor.y2, floor.z = x, y, x2, y2, z
    return count + int(min(x2 - x, y2 - y) >= t.least_side and count + 1 < MOST_FLOORS)


@helper
def _drop(t: Stowage, floor: Record) -> None:
    t.floor_count -= 1
    assign(floor, t.floors[t.floor_count])


@helper
def cover(t: Stowage, place: Cuboid) -> None:
    """Takes a unit's base out of the floors."""
    x, y, z, x2, y2, _ = place
    count = 0
    for index in range(t.floor_count - 1, -1, -1):
        floor = t.floors[index]
        if (floor.z == z) & (floor.x < x2) & (x < floor.x2) & (floor.y < y2) & (y < floor.y2):
            front, left, _, rear, right, _ = corners(floor)
            count = _propose(t, count, front, left, x, right, z)
            count = _propose(t, count, x2, left, rear, right, z)
            count = _propose(t, count, front, left, rear, y, z)
            count = _propose(t, count, front, y2, rear, right, z)
            _drop(t, floor)
    for index in range(count):
        inside = _known(t, t.fresh[index])
        for other in range(index + 1, count):
            inside |= _holds(t.fresh[other], t.fresh[index])
        if not inside and t.floor_count < MOST_FLOORS:
            assign(t.floors[t.floor_count], t.fresh[index])
            t.floor_count += 1


@helper
def add_top(t: Stowage, place: Cuboid) -> None:
    """Adds a unit's top, and every rectangle that it forms with those next to it."""
    top, z = t.probe[0], place[5]
    count = _propose(t, 0, place[0], place[1], place[3], place[4], z) if z + t.least_height <= t.z2 else 0
    while count and t.floor_count < MOST_FLOORS:
        count -= 1
        assign(top, t.fresh[count])
        if _known(t, top):
            continue
        for index in range(t.floor_count - 1, -1, -1):
            old = t.floors[index]
            if not ((old.z == z) & (old.x <= top.x2) & (top.x <= old.x2) & (old.y <= top.y2) & (top.y <= old.y2)):
                continue
            x, y, x2, y2 = min(old.x, top.x), min(old.y, top.y), max(old.x2, top.x2), max(old.y2, top.y2)
            if x2 - x > max(old.x2 - old.x, top.x2 - top.x):
                count = _propose(t, count, x, max(old.y, top.y), x2, min(old.y2, top.y2), z)
            if y2 - y > max(old.y2 - old.y, top.y2 - top.y):
                count = _propose(t, count, max(old.x, top.x), y, min(old.x2, top.x2), y2, z)
            if _holds(top, old):
                _drop(t, old)
        assign(t.floors[t.floor_count], top)
        t.floor_count += 1


@helper
def note_level(t: Stowage, z: int) -> None:
    """The floors at this height will have to be surveyed again."""
    for index in range(t.levels):
        if t.changed_levels[index] == z:
            return
    t.changed_levels[t.levels] = z
    t.levels += z + t.least_height <= t.z2


@helper
def _survey_level(t: Stowage, z: int) -> None:
    now, t.floor_count = t.layouts[NOW], 0
    if not z:
        add_top(t, (t.x, t.y, z, t.x2, t.y2, z))
    for hit in range(having(t, now.z2, z)):
        add_top(t, place_of(now, t.hits[hit]))
    for hit in range(having(t, now.z, z) if t.floor_count else 0):
        cover(t, place_of(now, t.hits[hit]))


@helper
def survey(t: Stowage) -> None:
    """The floors as they are now: those kept from before this step, but at the changed levels."""
    count = 0
    for index in range(t.kept_floor_count):
        unchanged = True
        for level in range(t.levels):
            unchanged &= t.changed_levels[level] != t.kept_floors[index].z
        assign(t.surveyed[count], t.kept_floors[index])
        count += unchanged
    for level in range(t.levels):
        _survey_level(t, t.changed_levels[level])
        for index in range(min(t.floor_count, MOST_FLOORS - 1 - count)):
            assign(t.surveyed[count], t.floors[index])
            count += 1
    for index in range(count):
        assign(t.floors[index], t.surveyed[index])
    t.floor_count = count
