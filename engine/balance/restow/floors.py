"""The floors that units can stand on: at each height, the largest open rectangles of the tops there."""

from typing import Any, NamedTuple

import numpy as np

from engine.balance.restow.simd import WORD, equal, less, lowest_bit, more, without_lowest
from engine.geometry.predicates import Cuboid
from engine.solving.compiling import inner, wide

Floors = Any  # a record of type FLOORS

MOST_FLOORS, MOST_PROPOSALS = 10 * WORD, 200
NO_FLOOR = -1  # the `z` of each row past the last, so that no query finds it
# A floor is at least `least_side` long and wide, and no higher than `highest`.
# Proposals are rectangles that may become floors.
FLOORS = np.dtype(
    [
        *((name, np.int64) for name in ("count", "proposed", "least_side", "highest")),
        *((name, np.int32, MOST_FLOORS) for name in ("x", "y", "z", "x2", "y2", "length", "width")),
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


@inner
def floor_at(floors: Floors, row: int) -> Floor:
    x, y, x2, y2 = wide(floors.x[row]), wide(floors.y[row]), wide(floors.x2[row]), wide(floors.y2[row])
    return Floor(x, y, wide(floors.z[row]), x2, y2)


@inner
def base_of(place: Cuboid) -> Floor:
    return Floor(place.x, place.y, place.z, place.x2, place.y2)


@inner
def top_of(place: Cuboid) -> Floor:
    return Floor(place.x, place.y, place.z2, place.x2, place.y2)


@inner
def words_of(floors: Floors) -> int:
    return int((floors.count + WORD - 1) // WORD)


@inner
def copy(source: Floors, target: Floors) -> None:
    for row in range(max(source.count, target.count)):
        target.x[row], target.y[row], target.z[row] = source.x[row], source.y[row], source.z[row]
        target.x2[row], target.y2[row] = source.x2[row], source.y2[row]
        target.length[row], target.width[row] = source.length[row], source.width[row]
    target.count = source.count


@inner
def clear(floors: Floors) -> None:
    for row in range(floors.count):
        floors.z[row] = NO_FLOOR
    floors.count = 0


@inner
def _write(floors: Floors, row: int, floor: Floor) -> None:
    floors.x[row], floors.y[row], floors.z[row], floors.x2[row], floors.y2[row] = floor
    floors.length[row], floors.width[row] = floor.x2 - floor.x, floor.y2 - floor.y


@inner
def _append(floors: Floors, floor: Floor) -> None:
    if floors.count < MOST_FLOORS:
        _write(floors, floors.count, floor)
        floors.count += 1


@inner
def _drop(floors: Floors, row: int) -> None:
    """The last floor takes its row."""
    floors.count -= 1
    _write(floors, row, floor_at(floors, floors.count))
    floors.z[floors.count] = NO_FLOOR


@inner
def fitting(floors: Floors, word: int, length: int, width: int, highest: int) -> int:
    """A bit for each floor of this word that takes this base, and is no higher than `highest`."""
    large = more(floors.length, word, length - 1) & more(floors.width, word, width - 1)
    return large & more(floors.z, word, NO_FLOOR) & less(floors.z, word, highest + 1)


@inner
def _reaching(floors: Floors, word: int, z: int, x: int, y: int, x2: int, y2: int) -> int:
    """A bit for each floor of this word, at this height, that starts before x2 and y2, and ends after x and y."""
    level = equal(floors.z, word, z)
    if not level:
        return level
    along = less(floors.x, word, x2) & more(floors.x2, word, x)
    return level & along & less(floors.y, word, y2) & more(floors.y2, word, y)


@inner
def _overlapping(floors: Floors, word: int, floor: Floor) -> int:
    return _reaching(floors, word, floor.z, floor.x, floor.y, floor.x2, floor.y2)


@inner
def _contained(floors: Floors, floor: Floor) -> bool:
    found = 0
    for word in range(words_of(floors)):
        found |= _reaching(floors, word, floor.z, floor.x2 - 1, floor.y2 - 1, floor.x + 1, floor.y + 1)
    return found != 0


@inner
def _propose(floors: Floors, x: int, y: int, x2: int, y2: int) -> None:
    proposal = floors.proposals[floors.proposed]
    proposal[0], proposal[1], proposal[2], proposal[3] = x, y, x2, y2
    floors.proposed += (min(x2 - x, y2 - y) >= floors.least_side) & (floors.proposed + 1 < MOST_PROPOSALS)


@inner
def _proposal(floors: Floors, index: int, z: int) -> Floor:
    proposal = floors.proposals[index]
    return Floor(proposal[0], proposal[1], z, proposal[2], proposal[3])


@inner
def _inside(a: Floor, b: Floor) -> bool:
    return (b.x <= a.x) & (b.y <= a.y) & (b.x2 >= a.x2) & (b.y2 >= a.y2)


@inner
def drop_level(floors: Floors, z: int) -> None:
    for word in range(words_of(floors)):
        while equal(floors.z, word, z):
            _drop(floors, WORD * word + lowest_bit(equal(floors.z, word, z)))


@inner
def cover(floors: Floors, base: Floor) -> None:
    """Takes a unit's base out of the floors."""
    floors.proposed = 0
    for word in range(words_of(floors)):
        hits = _overlapping(floors, word, base)
        while hits:
            row = WORD * word + lowest_bit(hits)
            old = floor_at(floors, row)
            _propose(floors, old.x, old.y, base.x, old.y2)
            _propose(floors, base.x2, old.y, old.x2, old.y2)
            _propose(floors, old.x, old.y, old.x2, base.y)
            _propose(floors, old.x, base.y2, old.x2, old.y2)
            _drop(floors, row)
            hits = _overlapping(floors, word, base)
    for index in range(floors.proposed):
        rest = _proposal(floors, index, base.z)
        known = _contained(floors, rest)
        for other in range(index + 1, floors.proposed):
            known |= _inside(rest, _proposal(floors, other, base.z))
        if not known:
            _append(floors, rest)


@inner
def _join(floors: Floors, top: Floor) -> None:
    """Adds a floor, and proposes the rectangles that it forms with those that it touches."""
    around, swallows = Floor(top.x - 1, top.y - 1, top.z, top.x2 + 1, top.y2 + 1), False
    for word in range(words_of(floors)):
        hits = _overlapping(floors, word, around)
        while hits:
            old, hits = floor_at(floors, WORD * word + lowest_bit(hits)), without_lowest(hits)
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


@inner
def add_top(floors: Floors, top: Floor) -> None:
    """Adds a unit's top, and every rectangle that it forms with those next to it."""
    floors.proposed = 0
    if top.z <= floors.highest:
        _propose(floors, top.x, top.y, top.x2, top.y2)
    while floors.proposed and floors.count < MOST_FLOORS:
        floors.proposed -= 1
        new = _proposal(floors, floors.proposed, top.z)
        if not _contained(floors, new):
            _join(floors, new)
