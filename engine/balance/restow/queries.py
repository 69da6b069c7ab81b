"""Which units are in some part of the body, and which floors they leave open."""

from engine.balance.restow.floors import Floor, add_top, base_of, copy, cover, drop_level, top_of
from engine.balance.restow.simd import WORD, equal, less, lowest_bit, more, without_lowest
from engine.balance.restow.state import FAR, NOW, State
from engine.geometry.predicates import Cuboid, blocks
from engine.solving.compiling import inner, wide
from engine.solving.records import Array, Record

Space = tuple[int, int, int, int, int, int]  # the fields of a `Cuboid`


@inner
def _list_bits(s: State, count: int, word: int, bits: int) -> int:
    while bits:
        s.hits[count] = WORD * word + lowest_bit(bits)
        count, bits = count + 1, without_lowest(bits)
    return count


@inner
def within(s: State, at: Record, space: Space) -> int:
    """Lists in `hits` the units that reach into a space, and counts them."""
    x, y, z, x2, y2, z2 = space
    count = wide(0)
    for word in range(s.words):
        bits = less(at.x, word, x2) & less(at.y, word, y2) & less(at.z, word, z2)
        count = _list_bits(s, count, word, bits & more(at.x2, word, x) & more(at.y2, word, y) & more(at.z2, word, z))
    return count


@inner
def having(s: State, column: Array, value: int) -> int:
    """Lists in `hits` the units with this value in a column, and counts them."""
    count = wide(0)
    for word in range(s.words):
        count = _list_bits(s, count, word, equal(column, word, value))
    return count


@inner
def place_of(at: Record, unit: int) -> Cuboid:
    x, y, z = wide(at.x[unit]), wide(at.y[unit]), wide(at.z[unit])
    return Cuboid(x, y, z, wide(at.x2[unit]), wide(at.y2[unit]), wide(at.z2[unit]))


@inner
def corners(spot: Record) -> Cuboid:
    return Cuboid(wide(spot.x), wide(spot.y), wide(spot.z), wide(spot.x2), wide(spot.y2), wide(spot.z2))


@inner
def set_corners(spot: Record, place: Cuboid) -> None:
    spot.x, spot.y, spot.z, spot.x2, spot.y2, spot.z2 = place


@inner
def in_line(s: State, at: Record, unit: int, blocking: bool) -> int:
    """Lists in `hits` the units that are `blocking` this one, or else those that it blocks, and counts them."""
    own, count = place_of(at, unit), 0
    x, y, z, x2, y2, z2 = own
    for hit in range(within(s, at, (x, y, z, FAR, y2, FAR) if blocking else (0, y, 0, x2, y2, z2))):
        s.hits[count] = s.hits[hit]
        other = place_of(at, s.hits[hit])
        count += blocks(other, own, s.rear_doors) if blocking else blocks(own, other, s.rear_doors)
    return count


@inner
def note_level(s: State, z: int) -> None:
    """Says that this step has changed the floors at this height."""
    for index in range(s.levels):
        if s.changed_levels[index] == z:
            return
    s.changed_levels[s.levels] = z
    s.levels += z <= s.floors.highest


@inner
def update_floors(s: State) -> None:
    """Takes the floors from before this step, and works out those at the changed heights anew."""
    now = s.places[NOW]
    copy(s.kept_floors, s.floors)
    for z in s.changed_levels[: s.levels]:
        drop_level(s.floors, z)
        others = s.floors.count
        if not z:
            add_top(s.floors, Floor(s.x, s.y, z, s.x2, s.y2))
        for hit in range(having(s, now.z2, z)):
            add_top(s.floors, top_of(place_of(now, s.hits[hit])))
        for hit in range(having(s, now.z, z) if s.floors.count > others else 0):
            cover(s.floors, base_of(place_of(now, s.hits[hit])))
