"""One run of the annealing on one truck, and the load that it stands for."""

from dataclasses import replace
from math import inf
from typing import NamedTuple

import numpy as np

from engine.balance import anneal
from engine.balance.stays import Records, build_trip
from engine.loading_order import loading_order
from engine.orders import Day
from engine.plan import Load, Move, Place
from engine.policy.handling import Handling
from engine.replay import replay
from engine.statics import is_legal

HEAT, LAST_HEAT = 0.35, 0.05  # in moves


class Score(NamedTuple):
    loss: float  # the units removed, those that must ship weighing far more
    moves: float  # each at its price


class Chain:
    def __init__(self, day: Day, load: Load, handling: Handling, depot_price: float, may_remove: bool = False) -> None:
        self.day, self.load, self.handling = day, load, handling
        self.trip = build_trip(day, load, handling, depot_price, may_remove)
        self.state = self.trip.chain[0]
        self.units = len(load.units)
        self.stops = self.trip.stays["stop"][: self.units].astype(np.int64)
        anneal.survey(self.trip)

    @property
    def forced(self) -> Records:
        """Which units can't stay where they are until they are delivered, whatever the weight limits."""
        return self.trip.goods["latest"] < self.stops

    @property
    def score(self) -> Score:
        """Of the best legal state since the chain began. Infinite if there was none."""
        return Score(float(self.state["best_loss"]), float(self.state["best_moves"]))

    def begin(self, seed: int, allowance: float = 0, ends: Records | None = None, removed: Records | None = None) -> None:
        """Starts afresh. Units that count for `allowance` in all may be removed at no cost."""
        self._reset(seed, allowance)
        nobody = np.zeros(self.units, bool)
        anneal.begin(self.trip, self.stops if ends is None else ends, nobody if removed is None else removed)

    def resume(self, seed: int, allowance: float, stays: Records) -> None:
        self._reset(seed, allowance)
        self.trip.stays[: len(stays)], self.state["rows"] = stays, len(stays)
        anneal.resume(self.trip)

    def _reset(self, seed: int, allowance: float) -> None:
        self.state["random"] = np.random.SeedSequence(seed % 2**64).generate_state(1)[0]
        self.state["allowance"], self.state["loss"] = allowance, 0
        self.state["best_loss"] = self.state["best_moves"] = inf
        self.trip.legs["penalty"] = 1.5

    def run(self, work: int, enough: float = 0, start: float = 0, end: float = 1) -> None:
        """Anneals from one point to another of the way from hot (0) to cold (1)."""
        heat, last_heat = (HEAT + (LAST_HEAT - HEAT) * share for share in (start, end))
        anneal.anneal(self.trip, work, heat, last_heat, float(enough))

    def best_stays(self) -> Records:
        return self.trip.best[: self.state["best_rows"]].copy()

    def best_load(self) -> Load | None:
        """None if there is no legal state, by exact arithmetic."""
        if self.score.loss == inf:
            return None
        stays = self.best_stays()
        stays = stays[(stays["placed"] == 1) & (stays["last"] >= 0)]
        at_depot = np.sort(stays[stays["first"] <= 0], order="unit")
        units = tuple(replace(self.load.units[unit], place=place) for unit, place in self._in_order(at_depot))
        moves = tuple(
            Move(site, self.load.units[unit].id, place)
            for leg, site in enumerate(self.load.stops[:-1], 1)
            for unit, place in self._in_order(stays[stays["first"] == leg])
        )
        sites = {self.day.site_of(unit) for unit in units}
        load = replace(self.load, units=units, moves=moves, stops=tuple(s for s in self.load.stops if s in sites))
        return load if weighs_legal(self.day, load, self.handling) else None

    def _in_order(self, stays: Records) -> list[tuple[int, Place]]:
        corners = stays[["x", "y", "z", "x2", "y2", "z2"]].tolist()
        places = [Place(x, y, z, x2 - x, y2 - y, z2 - z) for x, y, z, x2, y2, z2 in corners]
        order = loading_order(places, self.day.fleet[self.load.vehicle].side_access)
        assert order is not None, "the search keeps no state in which units block each other in a ring"
        return [(int(stays["unit"][row]), places[row]) for row in order]


def weighs_legal(day: Day, load: Load, handling: Handling) -> bool:
    legs = replay(day, load)
    return all(is_legal(day.fleet[load.vehicle], leg.mass) for leg in (legs[:1] if handling.depot_only else legs))
