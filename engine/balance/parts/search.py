"""The part search, which takes a part of one leg's load out and packs it anew in blocks.

The restow search stays near the load as found. This one starts somewhere else, and does better where many units have
to be handled. It has no rules of its own: the packer places the units, and the restow search judges the result.

Method: a multi-start portfolio of large neighbourhood searches. Each turn draws a limit on effort and goes to the best
candidate within it, so a new candidate gets more turns only while it leads those that have had as few.
Source: this project's own.
State: candidates, each a part and its packing. A part holds all that blocks any of its units. A candidate may be
illegal, or have units out.
Moves: pack a new part (`choosing.py`); anneal a candidate's blocks (`annealing.py`), with or without exchanging some
of its part's units first; repair a candidate with a short run of the restow search.
Objective: that of the restow search, plus the infeasibility times an adaptive penalty.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from math import ceil, inf, log
from random import Random

import numpy as np

from engine.balance.parts.choosing import Part, Parts
from engine.balance.parts.packing import NO_BLOCKS, PartPacker
from engine.balance.parts.parameters import PartParameters
from engine.balance.restow.search import NO_STOWAGE, Measures, RestowSearch, Stowage
from engine.balance.restow.state import UNTOUCHED
from engine.solving.records import Array


@dataclass(eq=False)
class Candidate:
    stowage: Stowage
    blocks: Array
    infeasibility: float  # the moves that it is thought to be short of legal
    effort: float = 1  # the work spent on it
    strictness: float = 1  # the factor on its infeasibility, which rises with each turn that leaves it illegal

    def price(self, strictness: float) -> float:
        return self.stowage.cost + strictness * self.infeasibility


class PartSearch:
    """One thread's search."""

    def __init__(self, restow: RestowSearch, seed: int, parameters: PartParameters) -> None:
        self.restow, self.rng, self.parameters = restow, Random(seed), parameters
        initial, self.units = restow.initial, len(restow.initial.units)
        self.parts = Parts(initial, parameters, front_heavy=restow.front_heavy)
        self.packer = PartPacker(restow, seed, parameters)
        self.pool: list[Candidate] = []
        self.incumbent = self.found = NO_STOWAGE  # the best of all the searches, and of this run
        share = parameters.first_share * restow.need**0.5 * (initial.volumes.sum() / initial.vehicle.volume) ** 1.5
        self._first_size = max(min(share, 0.9) * self.units, 1)

    @property
    def _size(self) -> float:
        """Of the part that is needed, as far as is known."""
        return self.incumbent.handled or self._first_size

    def run(self, best: Stowage) -> Iterator[Callable[[], None]]:
        """The tasks of one run. `best`, which another search may have found, joins the pool."""
        p = self.parameters
        if best.places is not None and best.cost < self.incumbent.cost:
            effort = 1 + p.adopted_effort * self.packer.work
            self.pool.append(Candidate(best, self.packer.blocks_of(best.places), 0, effort))
            self.incumbent = best
        self.found, first = NO_STOWAGE, self.incumbent.places is None
        for _ in range(ceil(p.tasks * min(self._size / p.full_size, 1) ** 2)):
            yield self._task
            if first and self.found.places is not None:  # until it is handed on, the best plan may remove units
                return
        self._first_size = min(self._first_size * p.first_growth, self.units)

    def _task(self) -> None:
        p, rng, end = self.parameters, self.rng, self.packer.work + self.parameters.task
        while (before := self.packer.work) < end:
            least = p.new_work * self._size
            limit = 1.5 * (least + p.set_up_work) * max(p.top_effort * before / least, 1) ** rng.random()
            self.pool.sort(key=self._rank)
            candidate = next((one for one in self.pool if one.effort <= limit), None)
            if candidate and rng.random() > p.p_new:
                self._improve(candidate, min(max(p.turn * candidate.effort, least), p.longest_turn))
            elif candidate := self._packed(self._new_part(), NO_BLOCKS, least, 1):
                self._make_room()
                self.pool.append(candidate)
            if candidate:
                candidate.effort += self.packer.work - before

    def _rank(self, candidate: Candidate) -> float:
        p = self.parameters
        urgency = p.first_urgency if self.incumbent.places is None else 1
        return candidate.price(urgency * candidate.strictness**p.rank_power) + p.ageing * log(candidate.effort)

    def _make_room(self) -> None:
        """Drops the candidate that most others beat with no more effort. The worst would always be a new one."""
        if len(self.pool) >= self.parameters.most_candidates:
            efforts = np.array([one.effort for one in self.pool])
            del self.pool[np.tril(efforts < self.parameters.like_effort * efforts[:, None]).sum(axis=1).argmax()]

    def _new_part(self) -> Part:
        """Mostly one smaller than the incumbent's. A larger one may spare moves on the road."""
        rng, p, (cost, handled, places) = self.rng, self.parameters, self.incumbent
        if places is None:
            return self.parts.drawn(rng, self._first_size * rng.uniform(*p.first_sizes))
        ranges = (0.5 * handled, 0.8 * handled), (0.8 * handled, 1.1 * handled), (handled, cost)
        return self.parts.drawn(rng, max(rng.uniform(*rng.choices(ranges, p.p_sizes)[0]), 1))

    def _improve(self, old: Candidate, work: float) -> None:
        rng, p, end = self.rng, self.parameters, self.packer.work + work
        draw, strictness = rng.random(), old.strictness
        while self.packer.work < end:
            assert old.stowage.places is not None
            part = old.stowage.places["status"][: self.units] != UNTOUCHED
            goal = old.price(strictness) + rng.expovariate(1 / p.temperature)
            if draw < p.p_repair:
                new: Candidate | None = self._repaired(old, work, strictness)
            elif draw < p.p_repair + p.p_exchange:
                growth = rng.gauss(p.growing if old.infeasibility else -p.shrinking, p.stride)
                part = self.parts.exchanged(rng, part, 1 + growth)
                new = self._packed(part, old.blocks, p.exchange_work * (old.stowage.handled + 1), strictness, goal)
            else:
                new = self._packed(part, old.blocks, work, strictness)
            if new and new.price(strictness) < goal:
                old.stowage, old.blocks, old.infeasibility = new.stowage, new.blocks, new.infeasibility
        change = p.stricter if old.infeasibility else p.milder
        old.strictness = min(max(strictness * change, p.least_strictness), p.most_strictness)

    def _repaired(self, old: Candidate, work: float, strictness: float) -> Candidate:
        p, step_work = self.parameters, self.parameters.step_work * (self.units + 400)
        prices = p.repair_excess_price * strictness, p.repair_out_price * max(strictness, 1)
        measures = self.restow.repair(old.stowage.places, ceil(work / step_work), p.repair_temperature, prices)
        self.packer.work += ceil(work) + p.set_up_work
        return self._candidate(measures, self.packer.blocks_of(measures.stowage.places))

    def _packed(self, part: Part, start: Array, work: float, strictness: float, goal: float = inf) -> Candidate | None:
        packed = self.packer.packed(part, start, work, strictness, goal)
        return packed and self._candidate(self.restow.measure(packed.places), packed.blocks)

    def _candidate(self, measures: Measures, blocks: Array) -> Candidate:
        """Its cost is infinite if it crushes a unit, or has a blocking cycle."""
        stowage, excess, missing = measures
        infeasibility = self.packer.excess_price(stowage.handled) * excess + self.parameters.out_price * missing
        if not infeasibility:
            self.found = min(self.found, stowage, key=lambda one: one.cost)
            self.incumbent = min(self.incumbent, stowage, key=lambda one: one.cost)
        return Candidate(stowage, blocks, infeasibility)
