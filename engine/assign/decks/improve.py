"""A large neighbourhood search, in which a MIP solver explores each neighbourhood (fix and optimise).

Source: the model is a relaxation of that of Vélez-Gallego, Teran-Somohano and Smith (2020). The search is our own.
State: the incumbent `Solution`, and for each objective a `Stage` with its bound, its prices and its misses.
Moves: free the marginal lines, and the trucks of a few routes, fix the rest, and solve. A neighbourhood grows
after each miss. Once it takes in the whole day, its solve can prove the stage.
Objective, in order: forced pieces, pinned trucks, service, fewest trucks, and the cheapest trucks for those goods.

Each `yield` follows one solve, and ends an iteration of the search.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from engine.assign.decks.decks import assign, goods_on, restow, stow
from engine.assign.decks.greedy import complete
from engine.assign.decks.instance import Floats, Ints
from engine.assign.decks.model import Goal, Model, Prices, Scope
from engine.assign.decks.neighbourhoods import Neighbourhoods
from engine.assign.decks.solution import Solution, outlay_ranks
from engine.assign.decks.stages import Stage, stages_of, whole_scope
from engine.assign.decks.steps import Effort, Step, run_step
from engine.solving.search import Search


class Improver:
    def __init__(self, solution: Solution, search: Search) -> None:
        self.instance, self.parameters, self.search = solution.instance, solution.instance.parameters, search
        self.stages = stages_of(self.instance)
        self.rng = np.random.default_rng(search.budget.seed % 2**63)
        self.unpooled: set[int] = set()
        self.regrouped = False
        self._adopt(solution)

    def steps(self) -> Iterator[None]:
        """Ends when no stage has anything left to find."""
        while stages := [stage for stage in self.stages if not self._is_closed(stage)]:
            # The stage with the fewest misses goes next. Those of later stages count double, to favour the first.
            turns = [2 * stage.misses + 3 if at else stage.misses + 1 for at, stage in enumerate(stages)]
            at = turns.index(min(turns))
            stage, ahead = stages[at], sum(int(earlier.own.sum()) for earlier in stages[:at])
            opening = stage.name == "service" and not stage.opened and stage.own.sum() > ahead
            yield from self._open(stage) if opening else self._step(stage)
        yield from self._regroup()

    def service_bound(self) -> float:
        """For plans that do as well on forced lines and pins, so it waits until those are settled."""
        top = next(stage for stage in self.stages if stage.name == "service")
        bound = self.instance.service(self.instance.columns.most.tolist())
        if all(map(self._is_proved, self.stages[: self.stages.index(top)])) and self.instance.is_exact(int(top.latest)):
            bound = min(bound, top.bound * self.instance.worth(int(top.latest)))
        return self.best.service if self.is_optimal() else max(bound, self.best.service)

    def is_optimal(self) -> bool:
        """Tier after tier is no proof, as many light pieces may outweigh a heavy one, unless nothing waits."""
        one_tier = sum(stage.name == "service" for stage in self.stages) == 1
        return all(map(self._is_proved, self.stages)) and (
            one_tier or bool((self.pieces == self.instance.columns.most).all())
        )

    def _is_closed(self, stage: Stage) -> bool:
        return stage.closed or self._is_proved(stage)

    def _is_proved(self, stage: Stage) -> bool:
        if stage.name == "pins" and stage.goal.of(self.pieces, self.fleet) == stage.goal.per_truck.sum():
            return True
        all_gone = stage.own.any() and (self.pieces == self.instance.columns.most)[stage.own].all()
        return bool(all_gone) or stage.bound - stage.goal.of(self.pieces, self.fleet) <= stage.tolerance

    def _whole(self, stage: Stage) -> Scope:
        scope = whole_scope(self.instance, self.stages, stage, self.pieces, self.fleet)
        return replace(scope, unpooled=frozenset(self.unpooled))

    def _open(self, stage: Stage) -> Iterator[None]:
        """Relax everything, for a bound. Then choose whole trucks, and then whole pieces for those trucks."""
        stage.opened, whole = True, self._whole(stage)
        if whole.lines <= self.parameters.lines:
            return
        relaxed = self._run(replace(whole, whole_pieces=False, whole_trucks=False))
        stage.bound = min(stage.bound, relaxed.bound)
        yield
        if not relaxed.found or self._is_closed(stage):
            return
        if whole.lines <= self.parameters.large_day:
            chosen = self._run(
                replace(whole, whole_pieces=False), Effort(self.parameters.fleet_nodes, 1e-4, heuristics=False)
            )
            stage.bound = min(stage.bound, chosen.bound)
        else:
            pieces, fleet = relaxed.model.solution()
            near = self._around(stage, whole, _down(pieces), -_down(-fleet), relaxed.model.prices())
            scope = near.new_trucks(np.ones_like(near.served), 0, self.rng)
            chosen = self._run(replace(scope, whole_pieces=False), Effort(1, 1e-3, heuristics=False))
        yield
        if chosen.found:
            yield from self._load_fleet(stage, chosen.model.counts()[1])

    def _load_fleet(self, stage: Stage, fleet: Ints) -> Iterator[None]:
        pieces = self._price(stage, self._whole(stage), fleet)
        yield
        unpooled = -1
        while pieces is not None and stage.prices and unpooled < len(self.unpooled):
            unpooled, near = len(self.unpooled), self._around(stage, self._whole(stage), pieces, fleet, stage.prices)
            step = self._run(
                near.same_trucks(max(self.parameters.lines, len(pieces) // 15)), Effort(self.parameters.nodes, 1e-4)
            )
            yield from self._offer(
                self._stow(*step.model.counts(), step.model) if step.found else self._stow(pieces, fleet)
            )

    def _step(self, stage: Stage) -> Iterator[None]:
        """One solve near the best solution. After enough misses it takes in the whole day, and may close the stage."""
        scope = whole = self._whole(stage)
        lines = round(max(self.parameters.lines, whole.lines // 60) * self.parameters.growth ** min(stage.misses, 60))
        if stage.name == "trucks":
            lines *= 2  # a truck is saved only by changes on many routes at once
        if stage.name in ("forced", "pins") and whole.lines <= self.parameters.large_day:
            lines = whole.lines  # these goals see so few lines that the whole day is an easy solve
        if lines < min(whole.lines, (whole.lines + 2 * self.parameters.lines) / 3):
            stale = self.search.iterations - stage.priced_at > whole.lines // 500
            if not stage.prices or (stale and not np.array_equal(stage.priced_fleet, self.fleet)):
                self._price(stage, whole, self.fleet)
                yield
            scope = self._near(stage, whole, lines)
        nodes = self.parameters.nodes * (1 + stage.misses // 4) * (1 + stage.misses // 16) ** 2
        step = self._run(scope, Effort(nodes, 0 if scope is whole else 1e-6), warm=True)
        before, unpooled = stage.goal.of(self.pieces, self.fleet), len(self.unpooled)
        if scope is whole:
            stage.bound = min(stage.bound, step.bound)
        yield from self._offer(self._stow(*step.model.counts(), step.model) if step.found else None)
        gain = stage.goal.of(self.pieces, self.fleet) - before
        if gain <= stage.tolerance and len(self.unpooled) == unpooled:
            stage.misses += 1
            stage.closed = scope is whole and step.settled
        elif gain > 1e-5 * abs(before):
            stage.misses //= 2

    def _near(self, stage: Stage, whole: Scope, lines: int) -> Scope:
        assert stage.prices
        near = self._around(stage, whole, self.pieces, self.fleet, stage.prices)
        routes = self.rng.permutation(len(self.fleet)) < max(lines // 20, 3)
        return near.new_trucks(routes, lines // 2, self.rng)

    def _around(self, stage: Stage, whole: Scope, pieces: Ints, fleet: Ints, prices: Prices) -> Neighbourhoods:
        scope = self._within_tier(stage, whole, pieces)
        return Neighbourhoods(self.instance, scope, pieces, fleet, self._guide(stage).per_piece, prices)

    def _within_tier(self, stage: Stage, whole: Scope, pieces: Ints) -> Scope:
        """A small step in a lighter tier of service leaves the heavier lines as they are."""
        heavier = self.instance.columns.late > stage.latest
        return replace(whole, low=np.where(heavier, pieces, whole.low), high=np.where(heavier, pieces, whole.high))

    def _guide(self, stage: Stage) -> Goal:
        """Pieces have no worth when trucks are counted, so service says which are marginal."""
        tiers = (other for other in self.stages if other.name == "service")
        return stage.goal if stage.own.any() else next(tiers).goal

    def _price(self, stage: Stage, whole: Scope, fleet: Ints) -> Ints | None:
        """Sets the stage's prices for these trucks, and gives the relaxation's pieces, rounded down."""
        if fleet is self.fleet:
            whole = self._within_tier(stage, whole, self.pieces)
        low, high = whole.low, np.where(fleet.sum(axis=1)[self.instance.columns.route] > 0, whole.high, 0)
        floors = whole.floors if stage.own.any() else []
        step = self._run(Scope(self._guide(stage), low, high, fleet, fleet, floors, 0, False, False))
        stage.prices, stage.priced_fleet, stage.priced_at = step.model.prices(), fleet, self.search.iterations
        return _down(step.model.solution()[0]) if step.found else None

    def _run(self, scope: Scope, effort: Effort | None = None, warm: bool = False) -> Step:
        start = (self.pieces, self.fleet) if warm else None
        return run_step(self.instance, scope, effort or Effort(), start, self.search, int(self.rng.integers(2**30)))

    def _stow(self, pieces: Ints, fleet: Ints, model: Model | None = None) -> Solution:
        """Real trucks and decks for these counts. Routes that have not changed keep theirs."""
        instance, solution = self.instance, self.best.copy()
        changed = (fleet != self.fleet).any(axis=1)
        changed[instance.columns.route[pieces != self.pieces]] = True
        routes = np.flatnonzero(changed).tolist()
        for route in routes:
            solution.recall_all(route)
        for route in routes:
            truck_types = np.repeat(np.arange(len(instance.truck_types)), fleet[route]).tolist()
            goods = goods_on(instance, route, pieces)
            known = assign(instance, model.quotas(route), goods) if model and route in model.slots else None
            stowage, whole = stow(instance, truck_types, goods, known)
            restow(solution, route, truck_types, stowage)
            if model and not whole:
                self.unpooled.add(route)
        complete(solution)
        return solution

    def _offer(self, solution: Solution | None) -> Iterator[None]:
        """Keeps a better solution. Service does not count trucks, so one with more trucks is regrouped."""
        trucks = self.best.trucks
        kept = self._keep(solution)
        yield
        if kept and (self.best.trucks > trucks or not self.regrouped):
            yield from self._regroup()

    def _regroup(self) -> Iterator[None]:
        """The fewest trucks for the goods as they are, and among those the cheapest and smallest."""
        self.regrouped = True
        ranks, whole = np.array(outlay_ranks(self.instance)), self._whole(self.stages[-1])
        goal = Goal(whole.goal.per_piece, -1 - ranks / (ranks.max() * self.fleet.sum() + 1))
        step = self._run(
            replace(whole, goal=goal, low=self.pieces, high=self.pieces), Effort(self.parameters.nodes), warm=True
        )
        self._keep(self._stow(*step.model.counts(), step.model) if step.found else None)
        yield

    def _keep(self, solution: Solution | None) -> bool:
        if solution is None or not solution.beats(self.best):
            return False
        pieces, fleet = self.pieces, self.fleet
        self._adopt(solution)
        moved = False
        for stage in self.stages:
            if moved:
                stage.reopen()
            moved = moved or stage.goal.of((self.pieces - pieces) * stage.own, self.fleet - fleet) != 0
        return True

    def _adopt(self, solution: Solution) -> None:
        self.best, self.pieces, self.fleet = solution, np.array(solution.pieces, dtype=np.int64), solution.fleet()


def _down(counts: Floats) -> Ints:
    return np.floor(counts + 1e-6).astype(np.int64)
