"""Breeding's side of the exchange with the annealing: layouts go in as trials, and trials come out as layouts."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import product
from pathlib import Path

import numpy as np

from engine.balance.refill.breeding import Temper, breed
from engine.balance.refill.job import GAPS, JOB, NOISES, POLICY, Job
from engine.balance.restow.search import Measures, Restow, clear_places, set_places
from engine.balance.restow.stowage import FOUND, MOVED, OUT, REMOVED, SIDES, UNTOUCHED
from engine.balance.upload import Upload
from engine.loading_order import loading_order
from engine.solving.lanes import LANES
from engine.solving.records import Array, Record

POLICIES = Path(__file__).with_name("policies.json")  # from the front wall, and from the doors
FULL = 0.73  # the share of the body from which fitting the goods in is harder than balancing them
TIGHT = Temper(0.35, 200, 3.75, out=7.0, excess=7.7, strict=3.5, strictest=10.0, wear=0.05, flawed_wear=0.5)
ROOMY = Temper(0.25, 12, 1.5, out=6.0, excess=3.6, strict=2.5, strictest=5.0, wear=0.05, flawed_wear=0.1)
OUT_PRICES, LEADERS = (9, 18, 1000), 2  # at each price, this many trials are handed out
SHARED = "legs edges ldd rear_doors fragile x y x2 y2 z2 removals removal_price road_price mean_volume"


@cache
def policies() -> Array:
    return np.array(
        [tuple(policy[name] for name in POLICY.names or ()) for policy in json.loads(POLICIES.read_text())], POLICY
    )


class Refill:
    """One thread's. The kernels number the units from the heaviest, and the kinds from the bulkiest."""

    def __init__(self, restow: Restow, seed: int) -> None:
        upload, self.restow, self.jobs = restow.upload, restow, np.zeros(1, JOB)
        t = self.job = self.jobs[0]
        self.rows = np.argsort(-upload.weights, kind="stable")
        for name in SHARED.split():
            t[name] = restow.stowage[name]
        t["random"], t["from_doors"], t["must_go"] = seed, restow.front_heavy, min(len(upload.too_heavy), t["removals"])
        t["policy"], t["counting"] = policies()[t["from_doors"]], range(LANES)
        t["noise"] = np.random.default_rng(seed).gumbel(size=NOISES + LANES)
        t["gap_shift"] = (int(max(t["x2"], t["y2"], t["z2"])) // GAPS).bit_length()
        self.kinds = _set_goods(t, restow, self.rows)
        t["comes_out_for"][: t["units"], : t["units"]] = _comes_out_for(upload)[np.ix_(self.rows, self.rows)]
        self.tight = bool(upload.fill > FULL)
        first_size = t["units"] * min(0.2 * restow.need**0.5, 0.9) if self.tight else 1.5 * restow.need
        ample = 0.9 * t["units"] if self.tight else min(2 * first_size + 2, t["units"])
        temper = TIGHT if self.tight else ROOMY
        self.temper = temper._replace(need=float(restow.need), first_size=float(first_size), ample=float(ample))
        self._known: set[tuple[float, ...]] = set()

    def breed(self, work: float, newcomers: Iterable[Measures] = ()) -> None:
        for newcomer in newcomers:
            self._adopt(newcomer)
            breed(self.jobs, self.temper, 0.0)
        breed(self.jobs, self.temper, float(work))

    def news(self) -> Iterator[Record]:
        """The layouts of the leading trials that have not been handed out yet."""
        t = self.job
        trials = t["trials"][: t["trial_count"]]
        flaws = trials["missing"] * np.maximum(t["enough"] / trials["size"], 1)
        flaws += trials["excess"] * max(t["excess_price"] / t["out_price"], 1)
        for price in OUT_PRICES:
            for index in np.argsort(trials["cost"] + price * flaws, kind="stable")[:LEADERS]:
                trial = trials[index]
                if (key := (trial["cost"], trial["missing"], trial["excess"])) not in self._known:
                    self._known.add(key)
                    yield self._places(trial)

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

    def _adopt(self, measures: Measures) -> None:
        (layout, excess, missing), t, new = measures, self.job, self.job["new"]
        assert layout.places is not None
        corners = np.column_stack([layout.places[name][: t["units"]] for name in SIDES.split()])
        states = layout.places["state"][: t["units"]]
        moved = np.flatnonzero(states == MOVED)
        moved = moved[np.lexsort((corners[moved, 0] * (-1 if t["from_doors"] else 1), corners[moved, 2]))]
        new["part"][: t["units"]] = states[self.rows] != UNTOUCHED
        new["size"], new["placed"] = new["part"].sum(), len(moved)
        new["cost"], new["missing"], new["excess"] = layout.cost, missing, excess
        path = new["path"][: len(moved)]
        path["low"], path["size"] = corners[moved, :3], corners[moved, 3:] - corners[moved, :3]
        path["kind"], path["pieces"], path["repeat"] = self.kinds[moved], 1, 1
        self._known.add((layout.cost, missing, excess))


def _set_goods(t: Job, restow: Restow, rows: Array) -> Array:
    """Returns each unit's kind."""
    units, turns = restow.stowage["goods"][: len(rows)], restow.stowage["turns"]
    _, models, kinds = np.unique(
        np.column_stack((-units["bulk"], units["kind"])), axis=0, return_index=True, return_inverse=True
    )
    t["units"], t["kinds"], t["side"] = len(rows), len(models), t["mean_volume"] ** (1 / 3)
    goods, t["turns"][: len(models)] = t["goods"][: len(models)], turns[models]
    for name in ("weight", "max_top", "bulk", "miss", "stop", "turns", "removable"):
        goods[name] = units[name][models]
    density = goods["weight"] / goods["bulk"] / units["weight"].mean()
    goods["log_density"] = np.log(density).clip(-1.5, 1.5)
    bases = turns[models, :, :2].prod(axis=2, dtype=float)
    goods["log_base"] = np.log(bases.min(axis=1, where=bases > 0, initial=bases.max()) / t["side"] ** 2)
    for name in SIDES.split():
        t["found"][name][: len(rows)] = restow.stowage["layouts"][FOUND][name][rows]
    t["found"]["unit"][: len(rows)] = kinds[rows]
    return np.asarray(kinds)


def _comes_out_for(upload: Upload) -> Array:
    side_access = upload.vehicle.side_access
    order = loading_order([unit.place for unit in upload.units], side_access)
    assert order is not None, "a load whose units block each other in a ring is not restowed"
    comes = np.eye(len(order), dtype=bool)
    for row in reversed(order):
        comes[row] |= comes[upload.boxes.blocking(row, side_access)].any(axis=0)
    return comes
