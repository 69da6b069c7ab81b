"""Goods for a route, turned into the kernel's arrays, and its answer turned into units."""

from collections.abc import Callable, Sequence
from math import inf
from typing import NamedTuple

import numpy as np

from engine.geometry.stacking import CONTACT
from engine.model.handling_unit import HandlingUnit
from engine.model.plan import Place
from engine.place.body import highest_top
from engine.place.loader import Sketch
from engine.place.packing.cargo import LEAST_SUPPORT, Container, Stops
from engine.place.sequence.annealing import anneal
from engine.place.sequence.layout import PIECE, SEARCH, TURN, Work
from engine.place.sequence.separating import TABLES, YS, separate
from engine.place.sequence.vectors import WIDTH
from engine.place.setting_back import set_back
from engine.place.touching import OBSTACLE, touch_table
from engine.solving.kernels import PER_Y
from engine.solving.records import Array

MOST_PIECES = 150
ENDLESS = 1 << 30  # legs
FIRST_ROUND, LONGEST_ROUND = 40, 1000  # steps between looks at the clock and at the progress
HOPELESS = 0.035  # an excess that ends a search, times the cube root of the steps allowed over the steps done
KNOWN = ["first", "last", "kind", "turns_from", "turns_to", "roof", "max_stack", "max_top", "weight", "volume"]
WHERE = ["turn", "x", "y", "z", "x2", "y2", "z2"]
NOWHERE = (-1, 0, 0, 0, 0, 0, 0)


class Sequenced(NamedTuple):
    excess: float  # the share of the body by which the best load missed
    placed: Sketch | None = None  # in loading order, the deliveries first
    sketch: Sketch = ()

    @property
    def length(self) -> int:
        places = [place for _, place in self.placed or ()]
        return max((p.x + p.length for p in places), default=0) - min((p.x for p in places), default=0)


class SequencePlacer:
    """Its loads need no moves, and are legal on every leg. Threads may share one."""

    def __init__(self, container: Container) -> None:
        self.container, self.vehicle = container, container.vehicle
        self._obstacles = _obstacle_rows(self.vehicle.obstacles)
        self._search = self._rules()
        self._separates = not (self.vehicle.obstacles or self.vehicle.side_access)

    def place(
        self,
        stops: Stops,
        steps: int,
        seed: int = 0,
        interrupted: Callable[[], bool] | None = None,
        sketch: Sketch = (),
    ) -> Sequenced:
        """Deliveries and collections, the stops in visiting order. The caller sees to each leg's total weight."""
        kinds = [(unit, stop, count) for stop, goods in enumerate(stops) for unit, count in goods.items() if count]
        units = [unit for unit, _, _ in kinds]
        if sum(count for _, _, count in kinds) > MOST_PIECES or not all(map(self.container.turns, units)):
            return Sequenced(inf)
        if not kinds:
            return Sequenced(0, ())
        load, search = self._first_load(kinds, len(stops), sketch), self._search.copy()
        search["random"], search["legs"] = seed, 1 if self.container.handling.depot_only else len(stops) + 1
        search["limits_stacks"] = any(unit.max_top is not None or unit.max_stack is not None for unit in units)
        work, spare = self._work(units, len(load)), load.copy()

        def run(kernel: Callable[..., float]) -> float:
            search["least"], done = inf, 0
            while True:
                more = min(max(done, FIRST_ROUND), LONGEST_ROUND, steps - done)
                least, done = kernel(search, work, load, spare, more), done + more
                hopeless = (least / HOPELESS) ** 3 * done > steps
                if not least or done >= steps or hopeless or (interrupted and interrupted()):
                    return least

        least = anneal(search, work, load, spare, 0)
        stacks = any(unit.max_top != 0 for unit in units)  # separating would pile up a load that must stay flat
        if least and self._separates and stacks and not any(unit.collected for unit in units):
            search["side"] = (load["volume"].mean() * self.container.volume) ** (1 / 3)
            least = run(separate) or run(anneal)
        elif least:
            least = run(anneal)
        rows = load[["first", "last", "kind", *WHERE]][len(self._obstacles) :].tolist()
        placed = [
            (units[kind], Place(x, y, z, x2 - x, y2 - y, z2 - z))
            for _, _, kind, turn, x, y, z, x2, y2, z2 in sorted(rows, key=lambda row: (row[0], -row[1]))
            if turn >= 0
        ]
        if (
            least
            or (back := set_back(self.container, stops, [(unit.contents, place) for unit, place in placed])) is None
        ):
            return Sequenced(least, None, placed)
        return Sequenced(
            0, [(unit, place._replace(x=place.x + back)) for unit, place in placed] if back else placed, placed
        )

    def _rules(self) -> Array:
        container, search = self.container, np.zeros(1, SEARCH)
        search["length"], search["width"], search["height"] = container.size
        search["reach_height"], search["reach_length"] = container.reach
        search["slide"] = 0 if self.vehicle.obstacles else self.vehicle.length
        search["obstacles"] = len(self._obstacles)
        search["support"] = max(container.handling.support_pct / 100, LEAST_SUPPORT)
        search["least"] = inf
        search["rear_doors"] = not self.vehicle.side_access
        search["way_out"] = container.handling.needs_way_out(self.vehicle.side_access)
        return search

    def _first_load(self, kinds: list[tuple[HandlingUnit, int, int]], stops: int, sketch: Sketch) -> Array:
        """In the order of loading. Within a stop: those of the sketch, then the sturdy and large ones."""
        drawn: dict[HandlingUnit, list[tuple[int, Place]]] = {}
        for number, (unit, place) in enumerate(sketch):
            drawn.setdefault(unit, []).append((number, place))
        pieces, first_turn = [], 1
        for kind, (unit, stop, count) in enumerate(kinds):
            turns, (first, last) = self.container.turns(unit), unit.legs(stop, stops)
            row = (first, last, kind, first_turn, first_turn + len(turns), *self._traits(unit))
            ranked: list[tuple[tuple[float, ...], tuple[int, ...]]] = [
                (
                    (0, number),
                    (first_turn + turns.index((length, width, height)), x, y, z, x + length, y + width, z + height),
                )
                for number, (x, y, z, length, width, height) in drawn.get(unit, [])[:count]
                if (length, width, height) in turns and y + width <= self.container.size[1]
            ]
            ranked += [((1, unit.fragile or unit.max_top == 0, -unit.volume), NOWHERE)] * (count - len(ranked))
            pieces += [((first, -last, *rank), (*row, *where)) for rank, where in ranked]
            first_turn += len(turns)
        load = np.zeros(len(self._obstacles) + len(pieces), PIECE)
        load[: len(self._obstacles)], rows = self._obstacles, load[len(self._obstacles) :]
        rows[[*KNOWN, *WHERE]] = [row for _, row in sorted(pieces)]
        rows["pull_x"], rows["pull_y"] = 1, 0.05
        first_collection = min((stop for unit, stop, _ in kinds if unit.collected), default=stops)
        if any(stop > first_collection and not unit.collected for unit, stop, _ in kinds):
            self._take_lanes(rows, [unit for unit, _, _ in kinds])
        return load

    def _take_lanes(self, rows: Array, units: list[HandlingUnit]) -> None:
        """Collections that must pass deliveries aim for the right wall, or for a middle lane to keep the truck even."""
        width, collected = self.container.size[1], rows["first"] > 0
        rows["pull_y"], rows["aim_y"] = 8, collected * width
        lane = max(min(turn[1] for turn in self.container.turns(unit)) for unit in units)
        if self.container.ldd[:, PER_Y].any() and 3 * lane <= width:
            rows["aim_y"] = np.where(collected, width // 2, np.arange(len(rows)) % 2 * width)

    def _traits(self, unit: HandlingUnit) -> tuple[float, ...]:
        """The last fields of `KNOWN`."""
        return (
            highest_top(unit, self.vehicle, self.container.handling.clearance),
            inf if unit.max_stack is None else max(unit.max_stack, 1),
            inf if unit.max_top is None else unit.max_top,
            unit.weight,
            unit.volume / self.container.volume,
        )

    def _work(self, units: list[HandlingUnit], rows: int) -> Work:
        turns = [(OBSTACLE, (1, 1, 1)), *((unit, turn) for unit in units for turn in self.container.turns(unit))]
        may_touch = touch_table([unit for unit, _ in turns], [turn[0] * turn[1] for _, turn in turns])
        lane, xs, ys = np.empty((3, 6 * rows + WIDTH), np.int64)
        sizes = np.array([turn for _, turn in turns], TURN)
        return Work(
            sizes,
            may_touch,
            np.ascontiguousarray(self.container.ldd),
            np.empty(rows * rows // 2 + 1, CONTACT),
            lane,
            xs,
            ys,
            np.ones((rows, rows), np.float32),
            np.empty((TABLES + 2 * rows, WIDTH), np.float32),
            np.empty((YS, rows, 2), np.float32),
            np.empty((3, rows), np.int64),
        )


def _obstacle_rows(obstacles: Sequence[Place]) -> Array:
    """From the floor up. One whose top overlaps an earlier one's bears nothing, so that no area counts twice."""
    rows = np.zeros(len(obstacles), PIECE)
    rows["last"], rows["max_stack"] = ENDLESS, inf
    for number, (x, y, z, length, width, height) in enumerate(sorted(obstacles, key=lambda obstacle: obstacle.z)):
        row, before = rows[number], rows[:number]
        row["x"], row["y"], row["z"], row["x2"], row["y2"], row["z2"] = x, y, z, x + length, y + width, z + height
        along, across = (before["x"] < x + length) & (before["x2"] > x), (before["y"] < y + width) & (before["y2"] > y)
        row["max_top"] = -1 if (along & across & (before["z2"] == z + height)).any() else inf
    return rows
