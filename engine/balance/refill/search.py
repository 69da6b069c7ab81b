"""The race as the other searches see it: layouts go in as trials, and trials come out as layouts."""

import json
from collections import defaultdict
from functools import cache
from itertools import product
from math import inf
from pathlib import Path
from typing import Any

import numpy as np

from engine.balance import floors
from engine.balance.refill.catalogue import list_goods
from engine.balance.refill.job import GAPS, JOB, NOISES, POLICY
from engine.balance.refill.race import admit, race, rank_anew
from engine.balance.restow.search import Layout, Restow, clear_places, moves_a_typical_move, set_places
from engine.balance.restow.stowage import FOUND, MOVED, OUT, REMOVED, SIDES, UNTOUCHED
from engine.balance.upload import Upload
from engine.loading_order import loading_order
from engine.solving.lanes import LANES
from engine.solving.records import Array, Record

POLICIES = Path(__file__).with_name("policies.json")  # from the front wall, and from the doors
FULL = 0.73  # the share of the body from which fitting the goods in is harder than balancing them
TIGHT = {
    "undercut": 0.1,
    "shrinking": 2.3,
    "exchanging": 0.08,
    "hardening": 0.002,
    "first_packings": 10,
    "most_tries": 30,
}
ROOMY = {
    "undercut": 0.28,
    "shrinking": 2.0,
    "exchanging": 0.33,
    "hardening": 0.01,
    "first_packings": 2,
    "most_tries": 12,
}
LEADERS, CLOSE = 4, 6.0  # so many trials are handed out at a time, if they are within so many moves of the best
ROUNDING, DIGITS = 1e-6, 6
REPRICING = 0.1  # the least change in the price of the road that is worth following
SHARED = "legs edges ldd rear_doors fragile x y x2 y2 z2 removals removal_price road_prices mean_volume"


@cache
def policies() -> Array:
    return np.array(
        [tuple(policy[name] for name in POLICY.names or ()) for policy in json.loads(POLICIES.read_text())], POLICY
    )


class Refill:
    """One thread's. The kernels number the units from the heaviest."""

    def __init__(self, restow: Restow, seed: int) -> None:
        upload, self.restow, self.jobs = restow.upload, restow, np.zeros(1, JOB)
        t = self.job = self.jobs[0]
        self.rows = np.argsort(-upload.weights, kind="stable")
        for name in SHARED.split():
            t[name] = restow.stowage[name]
        t["random"], t["from_doors"], t["must_go"] = seed, restow.front_heavy, min(len(upload.too_heavy), t["removals"])
        t["policy"], t["counting"] = policies()[t["from_doors"]], range(LANES)
        t["noise"] = np.random.default_rng(seed).gumbel(size=NOISES + LANES)
        t["gap_shift"] = (int(max(t["y2"], t["z2"])) // GAPS).bit_length()
        for name in ("empty", "filling"):
            floors.prepare(t[name]["floors"], restow.stowage["least_side"], restow.stowage["floors"]["highest"])
        self.kinds = list_goods(t, restow.stowage, self.rows)
        t["comes_out_for"][: t["units"], : t["units"]] = _comes_out_for(upload)[np.ix_(self.rows, self.rows)]
        self.tight = upload.fill_on(0) > FULL
        t["need"] = restow.need
        for name, value in (TIGHT if self.tight else ROOMY).items():
            t["temper"][name] = value
        self.road_factor = 1.0  # on the annealing's prices for the later legs
        self._known: set[float] = set()  # costs, at those prices
        self.restart()

    def restart(self) -> None:
        t, fill = self.job, self.restow.upload.fill_on(0)
        t["walk_count"], t["work"], t["best_cost"] = 0, 0, inf
        if self.tight:
            t["first_size"], t["enough"] = t["units"] * min(0.2 * t["need"] ** 0.5, 0.9), 0.9 * t["units"]
        else:
            t["first_size"] = 1.15 * t["need"] * moves_a_typical_move(fill)
            t["enough"] = min(1.5 * t["first_size"] + 1.5, t["units"])

    def advance(self, work: float) -> None:
        race(self.jobs, float(work))

    def reprice(self, road_factor: float) -> None:
        """Where removals are a choice, a trial's cost does not tell what the road adds, and the prices stay."""
        t, change = self.job, road_factor / self.road_factor
        if abs(change - 1) < REPRICING or t["removal_price"] or t["removals"] > t["must_go"]:
            return
        for trials in (t["walks"][name][: t["walk_count"]] for name in ("now", "best")):
            trials["cost"] = _repriced(trials["cost"], trials["size"] - t["must_go"], change)
        t["road_prices"] *= change
        t["best_cost"], self.road_factor = inf, road_factor
        rank_anew(self.jobs)

    def news(self) -> list[Layout]:
        """The leading legal layouts that have not been handed out yet, the best first."""
        t, layouts = self.job, list[Layout]()
        walks = t["walks"][: t["walk_count"]]
        for index in np.argsort(walks["best"]["cost"], kind="stable"):
            trial = walks[index]["best"]
            if len(layouts) == LEADERS or not trial["cost"] < t["best_cost"] + CLOSE:
                break
            cost = round(_repriced(trial["cost"], trial["size"] - t["must_go"], 1 / self.road_factor), DIGITS)
            if cost in self._known:
                continue
            if (layout := self.restow.measure(self._places(trial)).if_legal()).places is None:
                # A trial is checked only roughly for crushing, and not for rings. It must not lead the race.
                trial["cost"] = walks[index]["rank"] = inf
                t["best_cost"] = walks["best"]["cost"].min()
            else:
                self._known.add(cost)
                layouts.append(layout)
        return layouts

    def _places(self, trial: Record) -> Record:
        t, places = self.job, self.restow.stowage["layouts"][FOUND].copy()
        part = self.rows[np.flatnonzero(trial["part"][: t["units"]])].tolist()
        clear_places(places, part, OUT)
        waiting = defaultdict[int, list[int]](list)
        for row in part:
            waiting[self.kinds[row]].append(row)
        for block in trial["path"][: trial["placed"]]:
            size = block["size"] // block["repeat"]
            low = block["low"] + size * list(product(*map(range, block["repeat"])))
            set_places(places, [waiting[block["kind"]].pop() for _ in low], low, low + size, MOVED)
        outs = [row for row in part if places["state"][row] == OUT and t["goods"]["removable"][self.kinds[row]]]
        clear_places(places, outs[: t["removals"]], REMOVED)
        return places

    def adopt(self, layout: Layout) -> None:
        """Starts a walk from a legal layout that was found elsewhere, if it is better than any here."""
        t, new = self.job, self.job["new"]
        cost = _repriced(layout.cost, layout.handled, self.road_factor)
        if not cost < t["best_cost"] - ROUNDING:
            return
        assert layout.places is not None
        corners = np.column_stack([layout.places[name][: t["units"]] for name in SIDES.split()])
        states = layout.places["state"][: t["units"]]
        moved = np.flatnonzero(states == MOVED)
        moved = moved[np.lexsort((corners[moved, 0] * (-1 if t["from_doors"] else 1), corners[moved, 2]))]
        new["part"][: t["units"]] = states[self.rows] != UNTOUCHED
        new["size"], new["placed"] = new["part"].sum(), len(moved)
        new["cost"], new["missing"], new["excess"], new["out"] = cost, 0, 0, 0
        path = new["path"][: len(moved)]
        path["low"], path["size"] = corners[moved, :3], corners[moved, 3:] - corners[moved, :3]
        path["kind"], path["pieces"], path["repeat"] = self.kinds[moved], 1, 1
        self._known.add(round(layout.cost, DIGITS))
        admit(self.jobs)


def _repriced(cost: Any, handled: Any, factor: float) -> Any:
    return handled + (cost - handled) * factor


def _comes_out_for(upload: Upload) -> Array:
    side_access = upload.vehicle.side_access
    order = loading_order([unit.place for unit in upload.units], side_access)
    assert order is not None, "a load whose units block each other in a ring is not restowed"
    comes = np.eye(len(order), dtype=bool)
    for row in reversed(order):
        comes[row] |= comes[upload.boxes.blocking(row, side_access)].any(axis=0)
    return comes
