"""Packs a part of a load back, around the units that stay. It translates between units and the packer's blocks."""

from collections import Counter, defaultdict
from dataclasses import replace
from math import inf
from typing import NamedTuple

import numpy as np

from engine.balance.parts.annealing import RUN, Packings, anneal
from engine.balance.parts.choosing import Part
from engine.balance.parts.parameters import PartParameters
from engine.balance.parts.standing import STANDING, state_around
from engine.balance.restow.search import RestowSearch, clear_places, set_places, typical_move
from engine.balance.restow.state import FOUND, MOVED, OUT, REMOVED
from engine.balance.tuning import copy_parameters
from engine.geometry.predicates import Cuboid
from engine.model.handling_unit import HandlingUnit
from engine.place.packing.cargo import Cargo, Container
from engine.place.packing.layout import PLACED
from engine.place.packing.packing import KIND_COLUMN, unpacked
from engine.place.packing.workspace import Workspace
from engine.solving.kernels import PER_WEIGHT, PER_X, PER_Y
from engine.solving.records import Array, Record

NO_BLOCKS = np.zeros(0, PLACED)


class Packed(NamedTuple):
    places: Record
    blocks: Array


class PartPacker:
    """One catalogue of blocks serves every part of the leg, so a part can start from another's packing."""

    def __init__(self, restow: RestowSearch, seed: int, parameters: PartParameters) -> None:
        initial, legs = restow.initial, restow.state["legs"]
        self.restow, self.parameters, self.work = restow, parameters, 0
        self.corner = np.array(initial.body[:3])  # the packer's origin
        low, high = initial.boxes.low - self.corner, initial.boxes.high - self.corner
        cargo = self.cargo = self._cargo(int(np.gcd.reduce((low, high), axis=None)))
        numbers = {kind: number for number, kinds in enumerate(cargo.units) for kind, _ in kinds}
        self.kinds = np.array([numbers.get(kind, -1) for kind in initial.kinds])  # -1: too heavy even alone
        found = self.found = np.zeros(len(initial.units), STANDING)
        found["low"], found["high"] = low // cargo.grid, high // cargo.grid
        found["weight"], found["stage"] = initial.weights, legs - 1 - initial.stops
        # Each counts as if it carried nothing yet. A candidate that crushes a unit after all is dropped.
        found["bears"] = initial.max_tops / initial.boxes.size[:, :2].prod(axis=1) * cargo.grid**2

        self.workspace = Workspace(cargo, parameters.style)
        self.workspace.depth = len(found) + 1
        self.scratch, catalogue = self.workspace.scratch(1), self.workspace.catalogue
        rows = np.flatnonzero(catalogue.blocks["pieces"] == 1)
        singles = catalogue.parts[catalogue.blocks["first_part"][rows]]
        keys = np.column_stack((singles["kind"], singles["size"])).tolist()
        self.singles = dict(zip(map(tuple, keys), rows.tolist(), strict=True))  # by kind and size

        self.runs, mean_volume = np.zeros(1, RUN), initial.volumes.mean() / cargo.grid**3
        self.runs[["random", "from_doors", "side"]] = seed, restow.front_heavy, np.cbrt(mean_volume)
        copy_parameters(parameters.annealing, self.runs[0]["tuning"])
        misses = (cargo.volumes / mean_volume) ** restow.parameters.out_power
        now, best, loose = np.zeros((3, len(found)), PLACED)
        penalties, outs = np.zeros((2, len(misses)))
        self.packings = Packings(now, best, loose, misses, penalties, outs, np.zeros(legs))

    def _cargo(self, step: int) -> Cargo:
        initial = self.restow.initial
        rules = replace(initial.handling, support_pct=100, reach_height=None, reach_length=None)
        container = Container(initial.day, initial.vehicle, rules)
        container.ldd[:, PER_WEIGHT] += container.ldd[:, [PER_X, PER_Y]] @ self.corner[:2]
        stops = [Counter[HandlingUnit]() for _ in range(self.restow.state["legs"])]
        for kind, stop in zip(initial.kinds, initial.stops.tolist(), strict=True):
            stops[stop][kind] += 1
        return Cargo(container, stops, {kind: kind.volume for kind in initial.kinds}, step)

    def packed(self, part: Part, start: Array, work: float, strictness: float, goal: float = inf) -> Packed | None:
        """The best packing that this much work makes of the blocks in `start`. None if its price misses the goal."""
        initial, s, p, workspace = self.restow.initial, self.restow.state, self.parameters, self.workspace
        places, run, packings = s["places"][FOUND].copy(), self.runs[0], self.packings
        clear_places(places, np.flatnonzero(part).tolist(), OUT)
        self._remove(places, len(initial.over_payload))
        rows = np.flatnonzero((places["status"][: len(part)] == OUT) & (self.kinds >= 0))
        empty = state_around(workspace, self.found[~part], np.bincount(self.kinds[rows], None, len(packings.outs)))

        prices = s["road_prices"][: s["legs"]].copy()
        prices[: s["held_legs"]] = strictness * self.excess_price(len(rows))
        packings.prices[:] = prices[::-1] * self.cargo.grid / typical_move(initial)
        packings.now[: len(start)] = start
        packings.penalties[:] *= p.kept_penalties
        run["count"], run["best_count"], run["goal"] = len(start), 0, goal - len(rows)
        run["out_price"], run["final_out_price"] = strictness * p.annealing.out_price, strictness * p.out_price
        anneal(self.runs, int(work), packings, empty, workspace.catalogue, workspace.rules, self.scratch)
        self.work += int(run["work"]) + p.set_up_work
        if run["best_cost"] > run["goal"] + 1:  # the restow search's price differs a little
            return None

        blocks, alike = packings.best[: run["best_count"]].copy(), defaultdict[int, list[int]](list)
        for row, kind in zip(rows.tolist(), self.kinds[rows].tolist(), strict=True):
            alike[kind].append(row)
        boxes = unpacked(self.cargo, workspace.catalogue, blocks)
        moved, low = [alike[kind].pop() for kind in boxes[:, KIND_COLUMN].tolist()], boxes[:, :3] + self.corner
        set_places(places, moved, low, low + boxes[:, 3:6], MOVED)
        self._remove(places, s["removals"])
        return Packed(places, blocks)

    def excess_price(self, handled: int) -> float:
        """However little a load is out of balance, to leave it so must not seem cheaper than to mend it."""
        return max(self.parameters.excess_price, handled / self.restow.need)

    def blocks_of(self, places: Record) -> Array:
        """One for each moved unit."""
        rows = np.flatnonzero(places["status"] == MOVED)
        corners = np.column_stack([places[name][rows] for name in Cuboid._fields]) - np.tile(self.corner, 2)
        blocks = np.zeros(len(rows), PLACED)
        blocks["low"], blocks["high"] = np.hsplit(corners // self.cargo.grid, 2)
        keys = np.column_stack((self.kinds[rows], blocks["high"] - blocks["low"])).tolist()
        blocks["block"] = [self.singles.get(tuple(key), -1) for key in keys]
        return blocks[blocks["block"] >= 0]

    def _remove(self, places: Record, most: int) -> None:
        """Removes the heaviest of the units that are out, until `most` are removed."""
        goods, statuses = self.restow.state["goods"], places["status"]
        rows = np.flatnonzero((statuses == OUT) & (goods["removable"] == 1))
        spare = min(most, self.restow.state["removals"]) - np.count_nonzero(statuses == REMOVED)
        statuses[rows[np.argsort(-goods["weight"][rows], kind="stable")[:spare]]] = REMOVED
