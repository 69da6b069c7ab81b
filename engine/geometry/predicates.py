"""How units stand to each other: contact, support and blocking.

Each predicate is written here once, for all the searches. They take any two things with the fields of a `Cuboid`.
x runs from the front wall to the doors, y from the left wall, and z from the floor. A lane is a range of y.
"""

from typing import Any, NamedTuple

from engine.solving.compiling import inner
from engine.solving.records import Array, Record


class Cuboid(NamedTuple):
    x: int
    y: int
    z: int
    x2: int
    y2: int
    z2: int


@inner
def same_lane(a: Record, b: Record) -> bool:
    return bool((a.y < b.y2) & (b.y < a.y2))


@inner
def in_the_way(a: Record, b: Record, rear_doors: bool) -> bool:
    """Whether `a` overlaps `b`, or the room through which `b` is lifted, or pulled to the rear doors."""
    if not same_lane(a, b) or a.x2 <= b.x or a.z2 <= b.z:
        return False
    return bool((a.x < b.x2) | ((rear_doors != 0) & (a.z < b.z2)))


@inner
def blocks(a: Record, b: Record, rear_doors: bool) -> bool:
    """Whether `a` has to come out before `b` can. No unit blocks itself, or one that it overlaps."""
    return bool(in_the_way(a, b, rear_doors) and ((a.x >= b.x2) | (a.z >= b.z2)))


@inner
def shared_area(a: Record, b: Record) -> float:
    """Seen from above."""
    return float(max(min(a.x2, b.x2) - max(a.x, b.x), 0)) * max(min(a.y2, b.y2) - max(a.y, b.y), 0)


@inner
def contact_area(upper: Record, lower: Record) -> float:
    return shared_area(upper, lower) if upper.z == lower.z2 else 0.0


@inner
def rests_on(upper: Record, lower: Record) -> bool:
    return contact_area(upper, lower) > 0


@inner
def is_supported(z: Any, resting: Any, base: Any, share: float) -> Any:
    """Whether a unit is on the floor, or rests on this share of its base. It takes numbers or arrays."""
    return (z == 0) | (resting >= share * base * (1 - 1e-13))


@inner
def has_blocking_cycle(load: Any, list_blockers: Any, queue: Array, count: int, blocked: Array, found: Array) -> bool:
    """Whether no loading order exists for the units in `queue[:count]` and all that block them (Kahn's algorithm).

    `list_blockers(load, row, found)` writes a unit's blockers into `found`, and returns their number. Afterwards
    `blocked` is above 0 for each unit that is in a cycle, or in the way of one.
    """
    for row in range(len(blocked)):
        blocked[row] = -1
    for row in queue[:count]:
        blocked[row] = 0
    done = 0
    while done < count:
        for blocker in found[: list_blockers(load, queue[done], found)]:
            if blocked[blocker] < 0:
                blocked[blocker], queue[count] = 0, blocker
                count += 1
            blocked[blocker] += 1
        done += 1
    loaded = done = 0
    for index in range(count):
        queue[loaded] = queue[index]
        loaded += blocked[queue[index]] == 0
    while done < loaded:
        for blocker in found[: list_blockers(load, queue[done], found)]:
            blocked[blocker] -= 1
            if blocked[blocker] == 0:
                queue[loaded] = blocker
                loaded += 1
        done += 1
    return loaded < count
