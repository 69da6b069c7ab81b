"""Shares two threads among the searches. One improves the best plan, and the other looks for a different kind of plan.

A roomy load gets mostly the whole-trip search. A crowded one, with many units and illegal before any has come off, is
solved leg by leg (`legs.py`), and the whole-trip search polishes the result.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import count
from math import inf
from random import Random

import numpy as np

from engine.balance.bounds import Bounds
from engine.balance.frontier import Frontier
from engine.balance.initial_load import InitialLoad, Score
from engine.balance.legs import LegByLeg, LegParameters
from engine.balance.recovery import recovered
from engine.balance.repack import STYLES, Repack
from engine.balance.restow.search import suits
from engine.balance.whole_trip.parameters import WholeTripParameters
from engine.balance.whole_trip.search import Removals, Snapshot, WholeTripSearch
from engine.geometry.boxes import Boxes
from engine.model.plan import Load
from engine.solving.search import Search

CHEAPEST_MOVE = 0.01  # so that free work at the depot is still done only where it pays

Tasks = Iterator[Callable[[], None]]


@dataclass(frozen=True, slots=True)
class Parameters:
    """Those of every search, and how the time is shared. A slice is one task of the whole-trip search."""

    whole_trip: WholeTripParameters = field(default_factory=WholeTripParameters)
    legs: LegParameters = field(default_factory=LegParameters)
    slice_a_unit: int = 150_000  # work
    longest_slice: int = 10_000_000  # about a tenth of a second
    first_slices: int = 6  # at most, for the first plan
    most_for_first_run: int = 2000  # units; a larger load gets its first plan from the recovery heuristic
    run_slices: tuple[int, ...] = (2, 3, 4, 6, 8, 10)  # of each run in turn; the last is repeated
    # The price of a removal in moves, for runs that may remove any number: for the first plan, and for each thread.
    first_loss_price: float = 12
    improving_loss_price: float = 30
    exploring_loss_price: float = 80
    few_units: int = 24  # a load of no more is never crowded
    leg_runs: int = 6  # in a round, on a crowded load
    roomy_patience: int = 8  # rounds of exploring with no better plan, after which the search ends
    crowded_patience: int = 24


class Portfolio:
    """Its two streams of tasks may run at once. They read what the other found only between tasks."""

    def __init__(self, initial: InitialLoad, search: Search, parameters: Parameters) -> None:
        self.initial, self.parameters, self.rng = initial, parameters, Random(search.budget.seed)
        self.frontier, self.bounds = Frontier(initial, search), Bounds(initial, search)
        price = max(initial.problem.depot_cost, CHEAPEST_MOVE)
        self.annealers = [WholeTripSearch(initial, price, initial.losses, parameters.whole_trip) for _ in range(2)]
        self.forced = np.flatnonzero(self.annealers[0].forced).tolist()
        self.slice = min(parameters.slice_a_unit * len(initial.units), parameters.longest_slice)
        self.unfinished: dict[float, Snapshot] = {}  # by allowance: where a run that found nothing legal had got to
        self.repacks = count()
        self.legs = LegByLeg(initial, self.rng, parameters.legs) if not self.forced and suits(initial) else None
        self.crowded = bool(self.legs and not self.legs.depot(0).legal and len(initial.units) > parameters.few_units)

    def first_load(self) -> Load:
        annealer, initial, p = self.annealers[0], self.initial, self.parameters
        if len(initial.units) > p.most_for_first_run or (not self.forced and initial.weighs_legal(initial.load)):
            return recovered(initial, self.forced)
        for task in self._anneal(0, Removals(inf, p.first_loss_price), None, p.first_slices):
            task()
            if (load := annealer.best_load()) and not initial.split_orders(load):
                return load
        return annealer.best_load() or recovered(initial, self.forced)

    def collect(self) -> None:
        """Takes what the last pair of tasks found."""
        for annealer in self.annealers:
            self.frontier.take(annealer)
        while self.legs and self.legs.finished:
            load = self.legs.finished.pop()
            if self.initial.weighs_legal(load):
                self.frontier.offer(load, self.annealers[0].snapshot_of(load, self.initial.handled(load)))
        self.bounds.publish(self.frontier.best)

    def improve(self) -> Tasks:
        frontier, p = self.frontier, self.parameters
        for turn in count():
            for _ in range(p.leg_runs if self.crowded else 1):
                yield from self._leg_run(0, frontier.best.loss)
            if snapshot := frontier.nearest_snapshot(frontier.best.loss):
                yield from self._anneal(0, Removals(frontier.best.loss), snapshot, self._slices(turn))
            else:
                removals = Removals(inf, p.improving_loss_price)
                yield from self._anneal(0, removals, self.unfinished.get(inf), self._slices(turn))

    def explore(self) -> Tasks:
        frontier, p, stale = self.frontier, self.parameters, 0
        if not self.crowded:
            yield from self._anneal(1, Removals(inf, p.exploring_loss_price), None, self._slices(0))
        for turn in count(1):
            before = frontier.best
            yield from self._explore_crowded(turn, stale) if self.crowded else self._explore_roomy(turn, stale)
            stale = stale + 1 if frontier.best == before else 0
            # A model holds up both threads, so on a crowded load the first seconds are better spent on the search.
            if stale > 5 * self.crowded and (question := self.bounds.question(frontier.best, patient=stale > 1)):
                yield from self._follow_model(question, self._slices(turn))
            elif stale >= (p.crowded_patience if self.crowded else p.roomy_patience):
                return

    def _explore_crowded(self, turn: int, stale: int) -> Tasks:
        """Packing all anew gets most of the time if the first round could not keep all aboard, or packs no parts."""
        too_large = len(self.initial.units) > self.parameters.legs.most_for_parts
        urgent = (self.frontier.best.loss > self.bounds.least_loss and turn > 1) or too_large
        for run in range(self.parameters.leg_runs):
            if (run or turn % 2 == 0) and urgent and self._repack_could_pay():
                break
            yield from self._leg_run(1, self._allowance(turn + stale))
        for _ in range(len(STYLES) if urgent else 1):
            yield from self._repack(self._slices(turn))

    def _explore_roomy(self, turn: int, stale: int) -> Tasks:
        frontier, slices = self.frontier, self._slices(turn)
        yield from self._leg_run(1, self._allowance(turn + stale))
        yield from self._repack(slices)
        allowance = self._allowance(turn + stale)
        known = None if allowance in frontier.found else self.unfinished.get(allowance)
        fresh = turn % 2 == 0 and not known
        snapshot = None if fresh else known or frontier.nearest_snapshot(allowance)
        yield from self._anneal(1, Removals(allowance), snapshot, slices)

    def _slices(self, turn: int) -> int:
        slices = self.parameters.run_slices
        return slices[0 if self.crowded else min(turn, len(slices) - 1)]

    def _allowance(self, turn: int) -> float:
        """Less than the best plan removes, by a stride that varies. Where removals have a price, now and then more."""
        best, worth = self.frontier.best, self.initial.problem.removal_cost
        gap = best.loss - self.bounds.least_loss
        if worth is not None and best.moves > worth and (turn % 2 or not gap):
            return best.loss + 1
        return best.loss - max(gap // 2 ** (1 + turn % 4), 1) if gap > 0 else best.loss

    def _leg_run(self, thread: int, allowance: float) -> Tasks:
        """It removes only what the payload demands, unless removals have a price or that has led nowhere."""
        if self.legs is None:
            return
        removals, units = len(self.initial.over_payload), len(self.initial.units)
        if self.initial.problem.removal_cost is not None:
            removals = units
        elif self.legs.depot(removals).stuck and self.frontier.best.loss > removals:
            removals = int(min(allowance, units))
        yield from self.legs.improve(thread, removals)

    def _could_beat(self, loss: float, at_depot: int) -> bool:
        score = Score(loss, self.initial.problem.depot_cost * at_depot)
        return self.frontier.rank(score) < self.frontier.rank(self.frontier.best)

    def _repack_could_pay(self) -> bool:
        return bool(self.initial.losses.any()) and self._could_beat(self.bounds.least_loss, len(self.initial.units))

    def _repack(self, slices: int) -> Tasks:
        """The whole-trip search then looks for places for what the packer left out, and for the moves on the road."""
        if not self._repack_could_pay():
            return
        initial, repack = self.initial, Repack(self.initial, next(self.repacks))
        while not repack.finished:
            yield repack.advance
        if not (load := repack.load()):
            return
        removed = initial.removed(load)
        loss, wanted = float(initial.losses[removed].sum()), max(self.frontier.best.loss - 1, self.bounds.least_loss)
        snapshot = self.annealers[1].snapshot_of(load, {unit.id for unit in load.units})
        yield from self._anneal(1, Removals(min(loss, wanted)), snapshot, slices)
        promising = self.legs and self._could_beat(loss, len(load.units))
        if self.legs and promising and Boxes(load.units, initial.vehicle.side_access).fully_supported():
            yield from self.legs.adopt(1, len(removed), load)

    def _follow_model(self, question: tuple[bool, float], slices: int) -> Tasks:
        """Solves a model for its bound, and starts a run from the units that it would move."""
        yield partial(self.bounds.answer, *question)
        if suggestion := self.bounds.suggestion:
            annealer, removals = self.annealers[1], Removals(float(self.initial.losses[suggestion.removed].sum()))
            annealer.begin(self.rng.getrandbits(32), removals, *suggestion)
            yield from (partial(annealer.run, self.slice, part, slices) for part in range(slices))

    def _anneal(self, thread: int, removals: Removals, snapshot: Snapshot | None, slices: int) -> Tasks:
        """A run of the whole-trip search: from a snapshot, or else from the load as found less what has to come off."""
        annealer, seed = self.annealers[thread], self.rng.getrandbits(32)
        removed = self.initial.losses == 0
        removed[self.initial.over_payload] = True

        def first_slice() -> None:
            # On a large load the start takes long too, and within a task it does not hold up the other thread.
            if snapshot is None:
                annealer.begin(seed, removals, removed=removed)
            else:
                annealer.resume(seed, removals, snapshot)
            annealer.run(self.slice, 0, slices)

        yield first_slice
        yield from (partial(annealer.run, self.slice, part, slices) for part in range(1, slices))
        if annealer.score.loss == inf or annealer.score.loss > removals.allowance:
            self.unfinished[removals.allowance] = annealer.snapshot(best=False)
