"""A part of a load, taken out and packed back by the block packer. The result is a draft for the annealing to mend."""

from collections import Counter, defaultdict
from collections.abc import Generator
from dataclasses import replace
from random import Random
from typing import Any

import numpy as np

from engine.balance.restow.parts import Part
from engine.balance.restow.search import Restow, clear_places, set_places, typical_move
from engine.balance.restow.stowage import FOUND, MOVED, OUT, REMOVED
from engine.packing.around import STANDING, Around
from engine.packing.cargo import Cargo, Hold
from engine.packing.packing import KIND_COLUMN
from engine.packing.style import Style
from engine.solving.kernels import PER_WEIGHT, PER_X, PER_Y
from engine.solving.records import Array, Record

BASE = Style(stops="woven", blocks=1500, elsewhere=0.3, out_of_turn=0.4)
CHOICES: dict[str, tuple[Any, ...]] = {
    "order_bias": (4, 8),
    "fill": (None, 0.97),
    "few_pieces": (-0.6, -0.2),
    "broad": (-0.3, 0),
    "tall": (0.4, 0.9),
    "scarcity": (0.2, 0.4),
    "bulky": (0.4, 1, 1.5),
    "dense": (0, 0.5, 1),
    "pull": tuple((x, y, z) for x in (1, 0.3, 0.1) for y in (0.15, 1) for z in (0, 0.5, 1)),
    "near": (0.03, 0.08),
    "cover_power": (1, 2, 4),
    "loss_power": (3, 6),
}
UNIT_WORTH, EXCESS_PRICE = 21.0, 18.0  # in moves: of a mean unit, and of a typical move of excess
LEAST_BULK = 0.1  # against the mean, so that no unit is too small to bother with
ROAD_WEIGHT = 1.5  # against the annealing's price: it can mend a draft's fit, but hardly its order of stops
# A beam's work is the square of its width times that of a greedy one, which is learnt from the packings so far.
NARROWEST, WIDEST, FIRST_GUESS, LEARNING = 4, 40, 2000.0, 0.3
SET_UP = 4500  # the work of a packing before its first placement


class Repacking:
    def __init__(self, restow: Restow) -> None:
        upload, t = restow.upload, restow.stowage
        self.restow, self.lines = restow, [unit.contents[0].line for unit in upload.units]
        self.corner = np.array([t["x"], t["y"], 0])  # of the body less its clearance
        rules = replace(upload.problem.handling, support_pct=100, reach_height=None, reach_length=None)
        self.hold = Hold(upload.day, upload.vehicle, rules)
        self.hold.ldd[:, PER_WEIGHT] += self.hold.ldd[:, [PER_X, PER_Y]] @ self.corner[:2]
        found = self.found = np.zeros(len(self.lines), STANDING)
        found["low"], found["high"] = upload.boxes.low - self.corner, upload.boxes.high - self.corner
        found["weight"], found["stage"] = upload.weights, upload.stops.max() - upload.stops
        # Each as if it carried nothing yet. A draft that crushes a unit after all is dropped.
        max_tops = t["goods"]["max_top"][: len(found)] * typical_move(upload)
        found["bears"] = max_tops / upload.boxes.size[:, :2].prod(axis=1)
        self.step = int(np.gcd.reduce((found["low"], found["high"]), axis=None))
        self.worths = UNIT_WORTH * np.maximum(t["goods"]["bulk"][: len(self.lines)], LEAST_BULK)
        self.prices = EXCESS_PRICE / typical_move(upload), ROAD_WEIGHT * t["road_price"] / typical_move(upload)
        self.greedy_work = FIRST_GUESS

    def style(self, draw: Random, like: Style | None = None) -> Style:
        """At random, or with a few changes to another. Packing starts at the end that wants weight."""
        names = draw.sample(list(CHOICES), draw.randint(1, 3)) if like else CHOICES
        choices = {name: draw.choice(CHOICES[name]) for name in names}
        from_doors = self.restow.front_heavy
        return replace(like or BASE, from_doors=from_doors, first_stop_first=from_doors, **choices)

    def packed(self, part: Part, style: Style, urgency: dict[str, float], work: int) -> Generator[int, None, Record]:
        """Does about this much work, and yields it as it goes. `urgency` multiplies the worth of some lines' units."""
        upload, t = self.restow.upload, self.restow.stowage
        layout = t["layouts"][FOUND].copy()
        clear_places(layout, np.flatnonzero(part).tolist(), OUT)
        self._remove(layout, len(upload.too_heavy))
        waiting, stops = defaultdict[str, list[int]](list), [Counter[str]() for _ in range(t["legs"])]
        for row in np.flatnonzero(layout["state"] == OUT).tolist():
            waiting[self.lines[row]].append(row)
            stops[upload.stops[row]][self.lines[row]] += 1
        worths = {line: self.worths[rows[0]] * urgency.get(line, 1) for line, rows in waiting.items()}
        cargo = Cargo(self.hold, stops, worths, self.step)
        yield SET_UP
        if cargo.lines:
            beam, counted = Around(cargo, style, self.found[~part], self.prices), 0
            width = min(max(int((work / self.greedy_work) ** 0.5), NARROWEST), WIDEST)
            for _ in beam.run(width):
                yield beam.work - counted
                counted = beam.work
            yield beam.work - counted
            self.greedy_work += LEARNING * (max(beam.work / width**2, 1) - self.greedy_work)
            self._put(
                layout, beam.boxes(), [[row for line, _ in kind for row in waiting[line]] for kind in cargo.lines]
            )
        self._remove(layout, t["removals"])
        return layout

    def _put(self, layout: Record, boxes: Array, rows_of_kind: list[list[int]]) -> None:
        rows = [rows_of_kind[kind].pop() for kind in boxes[:, KIND_COLUMN].tolist()]
        low = boxes[:, :3] + self.corner
        set_places(layout, rows, low, low + boxes[:, 3:6], MOVED)

    def _remove(self, layout: Record, most: int) -> None:
        """The heaviest of the units that are out, until `most` are removed."""
        goods, states = self.restow.stowage["goods"], layout["state"]
        rows = np.flatnonzero((states == OUT) & (goods["removable"] == 1))
        spare = min(most, self.restow.stowage["removals"]) - np.count_nonzero(states == REMOVED)
        states[rows[np.argsort(-goods["weight"][rows], kind="stable")[:spare]]] = REMOVED
