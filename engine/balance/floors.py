"""The floors that units can stand on: at each height, the largest open rectangles of the tops there."""

from typing import Any, NamedTuple

import numpy as np

from engine.solving.compiling import helper, wide
from engine.solving.lanes import LANES, bits, load, lowest_bit, store

Floors = Any  # a record of type FLOORS
Cuboid = tuple[int, int, int, int, int, int]  # x, y, z, x2, y2, z2

MOST_FLOORS, MOST_PROPOSALS = 600, 200
LONGEST = 1 << 24  # of a body: whole numbers up to this are exact in the columns below
NO_FLOOR = -1  # the `z` of each row past the last, so that no question finds it
# A floor is at least `least_side` long and wide, and no higher than `highest`. One that is `passed` over takes nothing.
FLOORS = np.dtype(
    [
        *((name, np.int64) for name in ("count", "proposed", "least_side", "highest")),
        *((name, np.float32, MOST_FLOORS + LANES) for name in ("x", "y", "z", "x2", "y2", "passed")),
        ("proposals", np.int64, (MOST_PROPOSALS, 4)),
    ],
    align=True,
)


class Floor(NamedTuple):
    x: int
    y: int
    z: int
    x2: int
    y2: int


def prepare(floors: Floors, least_side: int, highest: int) -> None:
    floors["least_side"], floors["highest"], floors["z"] = least_side, highest, NO_FLOOR


@helper
def floor_at(floors: Floors, row: int) -> Floor:
    x, y, x2, y2 = wide(floors.x[row]), wide(floors.y[row]), wide(floors.x2[row]), wide(floors.y2[row])
    return Floor(x, y, wide(floors.z[row]), x2, y2)


@helper
def copy(source: Floors, target: Floors) -> None:
    for row in range(0, max(source.count, target.count), LANES):
        store(target.x, row, load(source.x, row))
        store(target.y, row, load(source.y, row))
        store(target.z, row, load(source.z, row))
        store(target.x2, row, load(source.x2, row))
        store(target.y2, row, load(source.y2, row))
        store(target.passed, row, load(source.passed, row))
    target.count = source.count


@helper
def clear(floors: Floors) -> None:
    for row in range(0, floors.count, LANES):
        store(floors.z, row, NO_FLOOR)
    floors.count = 0


@helper
def _write(floors: Floors, row: int, floor: Floor, passed: float) -> None:
    floors.x[row], floors.y[row], floors.z[row], floors.x2[row], floors.y2[row] = floor
    floors.passed[row] = passed


@helper
def _append(floors: Floors, floor: Floor) -> None:
    if floors.count < MOST_FLOORS:
        _write(floors, floors.count, floor, 0.0)
        floors.count += 1


@helper
def _drop(floors: Floors, row: int) -> None:
    """The last floor takes its row."""
    floors.count -= 1
    _write(floors, row, floor_at(floors, floors.count), float(floors.passed[floors.count]))
    floors.z[floors.count] = NO_FLOOR


@helper
def holds(floors: Floors, floor: Floor) -> bool:
    """Whether some floor contains this one."""
    found = 0
    for row in range(0, floors.count, LANES):
        along = (load(floors.x, row) <= floor.x) & (load(floors.x2, row) >= floor.x2)
        across = (load(floors.y, row) <= floor.y) & (load(floors.y2, row) >= floor.y2)
        found |= bits(along & across & (load(floors.z, row) == floor.z))
    return found > 0


@helper
def overlapping(floors: Floors, row: int, floor: Floor) -> int:
    """A bit for each of the floors from this row on that shares some area with this one."""
    along = (load(floors.x, row) < floor.x2) & (load(floors.x2, row) > floor.x)
    across = (load(floors.y, row) < floor.y2) & (load(floors.y2, row) > floor.y)
    return int(bits(along & across & (load(floors.z, row) == floor.z)))


@helper
def _propose(floors: Floors, x: int, y: int, x2: int, y2: int) -> None:
    proposal = floors.proposals[floors.proposed]
    proposal[0], proposal[1], proposal[2], proposal[3] = x, y, x2, y2
    floors.proposed += (min(x2 - x, y2 - y) >= floors.least_side) & (floors.proposed + 1 < MOST_PROPOSALS)


@helper
def _proposal(floors: Floors, index: int, z: int) -> Floor:
    proposal = floors.proposals[index]
    return Floor(proposal[0], proposal[1], z, proposal[2], proposal[3])


@helper
def _inside(a: Floor, b: Floor) -> bool:
    return (b.x <= a.x) & (b.y <= a.y) & (b.x2 >= a.x2) & (b.y2 >= a.y2)


@helper
def drop_level(floors: Floors, z: int) -> None:
    for row in range(0, floors.count, LANES):
        hits = bits(load(floors.z, row) == z)
        while hits:
            _drop(floors, row + wide(lowest_bit(hits)))
            hits = bits(load(floors.z, row) == z)


@helper
def cover(floors: Floors, place: Cuboid) -> None:
    """Takes a unit's base out of the floors."""
    base, floors.proposed = Floor(place[0], place[1], place[2], place[3], place[4]), 0
    for first in range(0, floors.count, LANES):
        hits = overlapping(floors, first, base)
        while hits:
            row = first + wide(lowest_bit(hits))
            old = floor_at(floors, row)
            _propose(floors, old.x, old.y, base.x, old.y2)
            _propose(floors, base.x2, old.y, old.x2, old.y2)
            _propose(floors, old.x, old.y, old.x2, base.y)
            _propose(floors, old.x, base.y2, old.x2, old.y2)
            _drop(floors, row)
            hits = overlapping(floors, first, base)
    for index in range(floors.proposed):
        rest = _proposal(floors, index, base.z)
        known = holds(floors, rest)
        for other in range(index + 1, floors.proposed):
            known |= _inside(rest, _proposal(floors, other, base.z))
        if not known:
            _append(floors, rest)


@helper
def _join(floors: Floors, top: Floor) -> None:
    """Adds a floor, and proposes the rectangles that it forms with those that it touches."""
    around, swallows = Floor(top.x - 1, top.y - 1, top.z, top.x2 + 1, top.y2 + 1), False
    for first in range(0, floors.count, LANES):
        hits = overlapping(floors, first, around)
        while hits:
            old, hits = floor_at(floors, first + wide(lowest_bit(hits))), hits & (hits - 1)
            x, y, x2, y2 = min(old.x, top.x), min(old.y, top.y), max(old.x2, top.x2), max(old.y2, top.y2)
            if x2 - x > max(old.x2 - old.x, top.x2 - top.x):
                _propose(floors, x, max(old.y, top.y), x2, min(old.y2, top.y2))
            if y2 - y > max(old.y2 - old.y, top.y2 - top.y):
                _propose(floors, max(old.x, top.x), y, min(old.x2, top.x2), y2)
            swallows |= _inside(old, top)
    for row in range(floors.count - 1 if swallows else -1, -1, -1):
        if floors.z[row] == top.z and _inside(floor_at(floors, row), top):
            _drop(floors, row)
    _append(floors, top)


@helper
def add_top(floors: Floors, place: Cuboid) -> None:
    """Adds a unit's top, and every rectangle that it forms with those next to it."""
    floors.proposed = 0
    if place[5] <= floors.highest:
        _propose(floors, place[0], place[1], place[3], place[4])
    while floors.proposed and floors.count < MOST_FLOORS:
        floors.proposed -= 1
        top = _proposal(floors, floors.proposed, place[5])
        if not holds(floors, top):
            _join(floors, top)
