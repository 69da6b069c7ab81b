"""Questions about a load that stands still, for Python to ask."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from engine.geometry.predicates import blocks, has_blocking_cycle, is_supported, rests_on, shared_area
from engine.model.plan import Unit
from engine.solving.compiling import inner
from engine.solving.kernels import kernel
from engine.solving.records import Array, record_type

# `start` and `end` bound the box's neighbours in the list of all boxes by y.
BOX = record_type(long="x y z x2 y2 z2 start end")


class Boxes:
    """The places of a load that stands still. A unit is compared only with those near its lane."""

    def __init__(self, units: Sequence[Unit], side_access: bool) -> None:
        places = np.array([unit.place for unit in units], np.int64).reshape(-1, 6)
        self.low, self.size, self.high = places[:, :3], places[:, 3:], places[:, :3] + places[:, 3:]
        self.rear_doors, self.by_y = not side_access, np.argsort(places[:, 1], kind="stable")
        lefts = places[self.by_y, 1]
        start = np.searchsorted(lefts, self.low[:, 1] - self.size[:, 1].max(initial=0), "right")
        columns = np.column_stack((self.low, self.high, start, np.searchsorted(lefts, self.high[:, 1])))
        self.records = np.ascontiguousarray(columns).view(BOX)[:, 0].copy()

    def blocking(self, row: int) -> NDArray[np.int64]:
        return _blocking(self.records, self.by_y, self.rear_doors, int(row))

    def with_all_in_the_way(self, wanted: NDArray[np.bool_]) -> NDArray[np.bool_]:
        return _with_all_in_the_way(self.records, self.by_y, self.rear_doors, wanted.copy())

    def in_blocking_cycle(self) -> NDArray[np.bool_]:
        """Which units are in a blocking cycle, or in the way of one."""
        return _in_blocking_cycle(self.records, self.by_y, self.rear_doors)

    @cached_property
    def contacts(self) -> NDArray[np.int64]:
        """Rows of the upper unit, the lower one, and the area between them."""
        return _contacts(self.records, self.by_y)

    def fully_supported(self) -> bool:
        resting = np.bincount(self.contacts[:, 0], self.contacts[:, 2], len(self.low))
        return bool(is_supported(self.low[:, 2], resting, self.size[:, 0] * self.size[:, 1], 1.0).all())


@inner
def _list_blockers(load: tuple[Array, Array, bool], row: int, found: Array) -> int:
    (boxes, by_y, rear_doors), count = load, 0
    for other in by_y[boxes[row].start : boxes[row].end]:
        found[count] = other
        count += blocks(boxes[other], boxes[row], rear_doors)
    return count


@kernel
def _blocking(boxes: Array, by_y: Array, rear_doors: bool, row: int) -> Array:
    found = np.empty(len(boxes), np.int64)
    return found[: _list_blockers((boxes, by_y, rear_doors), row, found)]


@kernel
def _with_all_in_the_way(boxes: Array, by_y: Array, rear_doors: bool, wanted: Array) -> Array:
    queue, found = [row for row in range(len(boxes)) if wanted[row]], np.empty(len(boxes), np.int64)
    while queue:
        for blocker in found[: _list_blockers((boxes, by_y, rear_doors), queue.pop(), found)]:
            if not wanted[blocker]:
                wanted[blocker] = True
                queue.append(blocker)
    return wanted


@kernel
def _in_blocking_cycle(boxes: Array, by_y: Array, rear_doors: bool) -> Array:
    blocked, found = np.empty(len(boxes), np.int64), np.empty(len(boxes), np.int64)
    has_blocking_cycle((boxes, by_y, rear_doors), _list_blockers, by_y.copy(), len(boxes), blocked, found)
    return blocked > 0


@kernel
def _contacts(boxes: Array, by_y: Array) -> Array:
    found: list[int] = [0 for _ in range(0)]  # Numba takes the type of an empty list from this
    for upper in range(len(boxes)):
        for lower in by_y[boxes[upper].start : boxes[upper].end]:
            if rests_on(boxes[upper], boxes[lower]):
                found.append(upper)
                found.append(lower)
                found.append(int(shared_area(boxes[upper], boxes[lower])))
    return np.array(found).reshape(-1, 3)


def warm() -> None:
    """Loads or compiles the kernels."""
    boxes = Boxes((), side_access=False)
    _blocking(np.zeros(1, BOX), np.zeros(1, np.int64), True, 0)
    boxes.with_all_in_the_way(boxes.in_blocking_cycle())
    boxes.fully_supported()
