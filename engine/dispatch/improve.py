"""Improve a loading by many small solves. Each solve is one iteration of the search."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pyomo.core as pyo

from engine.dispatch.book import Ints
from engine.dispatch.decks import deal, restow, stow
from engine.dispatch.greedy import complete
from engine.dispatch.loading import Loading, outlay_ranks
from engine.dispatch.model import Goal, Model, Scope
from engine.dispatch.neighbourhoods import Neighbourhoods
from engine.dispatch.stages import Stage, stages_of, whole_scope
from engine.solving.milp import Solved, solve_model
from engine.solving.search import Search

LINES = 120  # the close calls of a first step
GROWTH = 1.15  # after each step that finds nothing
WHOLE_FLEET_LINES = 4000
SECONDS_TO_BUILD = 1e-4  # for each variable; the solver's own limit does not cover it
QUICK: dict[str, object] = {
    "mip_allow_restart": False,
    "mip_pscost_minreliable": 0,
    "mip_detect_symmetry": False,
    "mip_heuristic_run_feasibility_jump": False,
}
PLAIN = QUICK | {f"mip_heuristic_run_{name}": False for name in ("rins", "rens", "root_reduced_cost")}
LOG = None


class OutOfTimeError(Exception):
    """The clock cut a step short."""


class Improver:
    def __init__(self, loading: Loading, search: Search) -> None:
        self.book, self.search = loading.book, search
        self.stages = stages_of(self.book)
        self.draw = np.random.default_rng(search.budget.seed % 2**63)
        self.tight: set[int] = set()
        self._adopt(loading)

    def steps(self) -> Iterator[None]:
        """Ends when no stage has anything left to find."""
        while stages := [stage for stage in self.stages if not self._is_closed(stage)]:
            if not stages[0].opened and stages[0].name in ("forced", "service"):
                yield from self._open(stages[0])
                continue
            # The leading stage has most turns, and the others one whenever it has missed often enough.
            turns = [(stage.misses + 1) * (3 + 2 * at if at else 1) for at, stage in enumerate(stages)]
            yield from self._step(stages[turns.index(min(turns))])
        yield from self._regroup()

    def service_bound(self) -> float:
        """For plans that do as well on forced lines and pins, so it waits until those are settled."""
        top = next(stage for stage in self.stages if stage.name == "service")
        bound = self.book.service(self.book.columns.most.tolist())
        if all(map(self._is_proved, self.stages[: self.stages.index(top)])) and self.book.is_exact(int(top.latest)):
            bound = min(bound, top.bound * self.book.worth(int(top.latest)))
        return self.best.service if self.is_optimal() else max(bound, self.best.service)

    def is_optimal(self) -> bool:
        """Tier after tier is no proof, as many light pieces may outweigh a heavy one, unless nothing waits."""
        one_tier = sum(stage.name == "service" for stage in self.stages) == 1
        return all(map(self._is_proved, self.stages)) and (
            one_tier or bool((self.pieces == self.book.columns.most).all())
        )

    def _is_closed(self, stage: Stage) -> bool:
        return stage.closed or self._is_proved(stage)

    def _is_proved(self, stage: Stage) -> bool:
        all_gone = stage.own.any() and (self.pieces == self.book.columns.most)[stage.own].all()
        return bool(all_gone) or stage.bound - stage.goal.of(self.pieces, self.fleet) <= stage.tolerance

    def _whole(self, stage: Stage) -> Scope:
        scope = whole_scope(self.book, self.stages, stage, self.pieces, self.fleet)
        return replace(scope, tight=frozenset(self.tight))

    def _open(self, stage: Stage) -> Iterator[None]:
        """Relax everything, for a bound. Then choose whole trucks, and then whole pieces for those trucks."""
        stage.opened, whole = True, self._whole(stage)
        if (whole.low < whole.high).sum() <= LINES:
            return
        model, solved = self._solve(replace(whole, whole_pieces=False, whole_trucks=False))
        self._learn_bound(stage, model, solved)
        yield
        if not solved.found or self._is_closed(stage):
            return
        scope = whole
        if (whole.low < whole.high).sum() > WHOLE_FLEET_LINES:
            pieces, fleet = model.solution()
            near = Neighbourhoods(
                self.book,
                whole,
                _down(pieces),
                np.ceil(fleet - 1e-6).astype(np.int64),
                stage.goal.per_piece,
                model.prices(),
            )
            scope = near.new_trucks(np.ones_like(near.served), 0, self.draw)
        model, solved = self._solve(
            replace(scope, whole_pieces=False), 200 if scope is whole else 1, 1e-4 if scope is whole else 3e-3, PLAIN
        )
        if scope is whole:
            self._learn_bound(stage, model, solved)
        yield
        if not solved.found:
            return
        fleet = np.rint(model.solution()[1]).astype(np.int64)
        pieces = self._price(stage, whole, fleet)
        yield
        if pieces is not None and stage.prices:
            near = Neighbourhoods(self.book, whole, pieces, fleet, stage.goal.per_piece, stage.prices)
            model, solved = self._solve(near.same_trucks(max(LINES, len(pieces) // 15)), 100, 1e-4, PLAIN)
            yield from self._offer(self._build(model) if solved.found else self._stow(pieces, fleet))

    def _step(self, stage: Stage) -> Iterator[None]:
        whole = self._whole(stage)
        lines, movable = round(LINES * GROWTH ** min(stage.misses, 60)), int((whole.low < whole.high).sum())
        scope = whole
        if lines < movable and 3 * lines < movable + 2 * LINES:
            stale = not np.array_equal(stage.priced_fleet if stage.prices else [], self.fleet)
            if not stage.prices or (stale and self.search.iterations - stage.priced_at > movable // 500):
                self._price(stage, whole, self.fleet)
                yield
            scope = self._near(stage, whole, lines)
        nodes = 50 * (1 + stage.misses // 4)
        model, solved = self._solve(scope, nodes, 1e-9 if scope is whole else 1e-6, QUICK, warm=True)
        before, tight = stage.goal.of(self.pieces, self.fleet), len(self.tight)
        if scope is whole:
            self._learn_bound(stage, model, solved)
        yield from self._offer(self._build(model) if solved.found else None)
        gain = stage.goal.of(self.pieces, self.fleet) - before
        if LOG:
            LOG(f"   {stage.name} {stage.latest} miss {stage.misses} gain {gain / (abs(before) or 1):.1e}")
        if gain <= stage.tolerance and len(self.tight) == tight:
            stage.misses += 1
            stage.closed = scope is whole and solved.ended != "nodes"
        elif gain > 1e-5 * abs(before):
            stage.misses //= 2

    def _near(self, stage: Stage, whole: Scope, lines: int) -> Scope:
        worth = self._guide(stage).per_piece
        if stage.name == "service":
            worth = np.where(self.book.columns.late > stage.latest, -1, worth)
        assert stage.prices
        near = Neighbourhoods(self.book, whole, self.pieces, self.fleet, worth, stage.prices)
        if stage.name in ("forced", "service") and self.fleet.any() and self.draw.random() < 0.25:
            return near.same_trucks(lines, self.draw)
        return near.new_trucks(near.some_routes(max(lines // 20, 3), self.draw), lines // 2, self.draw)

    def _guide(self, stage: Stage) -> Goal:
        """Pieces have no worth when trucks are counted, so service says which are close calls."""
        tiers = (other for other in self.stages if other.name == "service")
        return stage.goal if stage.own.any() else next(tiers).goal

    def _price(self, stage: Stage, whole: Scope, fleet: Ints) -> Ints | None:
        """Sets the stage's prices for these trucks, and gives the relaxation's pieces, rounded down."""
        columns = self.book.columns
        low, high = whole.low, np.where(fleet.any(axis=1)[columns.route], whole.high, 0)
        if stage.name == "service" and np.array_equal(fleet, self.fleet):
            low, high = (np.where(columns.late > stage.latest, self.pieces, ends) for ends in (low, high))
        floors = whole.floors if stage.own.any() else []
        model, solved = self._solve(Scope(self._guide(stage), low, high, fleet, fleet, floors, 0, False, False))
        stage.prices, stage.priced_fleet, stage.priced_at = model.prices(), fleet, self.search.iterations
        return _down(model.solution()[0]) if solved.found else None

    def _solve(
        self, scope: Scope, nodes: int | None = None, gap: float = 0, options: Any = None, warm: bool = False
    ) -> tuple[Model, Solved]:
        import time

        t0 = time.process_time()
        overhead = SECONDS_TO_BUILD * int((scope.low < scope.high).sum())
        if self.search.seconds_left <= 2 * overhead:
            raise OutOfTimeError
        model = Model(self.book, scope)
        t1 = time.process_time()
        if not scope.whole_trucks:
            model.pyomo.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
        if not len(model.pyomo.trucks):
            return model, Solved("optimal", None, 0)
        if warm := warm and not model.slots:
            model.start_from(self.pieces, self.fleet)
        seconds = self.search.seconds_left - overhead
        budget = replace(self.search.budget, seed=int(self.draw.integers(2**30)))
        solved = solve_model(
            model.pyomo, budget, seconds=seconds, nodes=nodes, gap=gap, warm_start=warm, highs_options=options
        )
        if LOG:
            LOG(
                f"vars {len(model.free)} routes {(scope.fewest < scope.most).any(axis=1).sum()} int {scope.whole_pieces:d}{scope.whole_trucks:d} {solved.ended} {solved.found} tight {len(model.slots)} {t1 - t0:.2f}+{time.process_time() - t1:.2f}"
            )
        if solved.ended == "time":
            raise OutOfTimeError
        return model, solved

    def _learn_bound(self, stage: Stage, model: Model, solved: Solved) -> None:
        relaxed = not model.scope.whole_trucks and solved.ended == "optimal"
        bound = solved.objective if relaxed and solved.found else solved.bound
        if bound is not None:
            stage.bound = min(stage.bound, model.in_goal_units(bound))

    def _build(self, model: Model) -> Loading:
        pieces, fleet = (np.rint(values).astype(np.int64) for values in model.solution())
        return self._stow(pieces, fleet, model)

    def _stow(self, pieces: Ints, fleet: Ints, model: Model | None = None) -> Loading:
        """Real trucks and decks for these counts. Routes that have not changed keep theirs."""
        book, loading = self.book, self.best.copy()
        changed = (fleet != self.fleet).any(axis=1)
        changed[book.columns.route[pieces != self.pieces]] = True
        routes = np.flatnonzero(changed).tolist()
        for route in routes:
            for truck in list(loading.on_route[route]):
                loading.recall(route, truck)
        for route in routes:
            kinds = np.repeat(np.arange(len(book.kinds)), fleet[route]).tolist()
            goods = {want: int(pieces[want]) for want in book.on_route[route] if pieces[want]}
            known = deal(book, model.quotas(route), goods) if model and route in model.slots else None
            stowage, whole = stow(book, kinds, goods, known)
            restow(loading, route, kinds, stowage)
            if model and not whole:
                self.tight.add(route)
        complete(loading)
        return loading

    def _offer(self, loading: Loading | None) -> Iterator[None]:
        """Keeps a better loading. If its trucks are new, the next step looks for fewer that carry the same goods."""
        fleet = self.fleet
        self._keep(loading)
        yield
        if not np.array_equal(fleet, self.fleet):
            yield from self._regroup()

    def _regroup(self) -> Iterator[None]:
        ranks, whole = np.array(outlay_ranks(self.book)), self._whole(self.stages[-1])
        goal = Goal(whole.goal.per_piece, -1 - ranks / (ranks.max() * self.fleet.sum() + 1))
        model, solved = self._solve(replace(whole, goal=goal, low=self.pieces, high=self.pieces), 50, 0, QUICK, True)
        self._keep(self._build(model) if solved.found else None)
        yield

    def _keep(self, loading: Loading | None) -> None:
        if loading is None or not loading.beats(self.best):
            return
        pieces, fleet = self.pieces, self.fleet
        self._adopt(loading)
        for at, stage in enumerate(self.stages):
            if stage.goal.of(self.pieces - pieces, self.fleet - fleet) > 0:
                for later in self.stages[at + 1 :]:
                    later.reopen()
                return

    def _adopt(self, loading: Loading) -> None:
        self.best, self.pieces, self.fleet = loading, np.array(loading.pieces, dtype=np.int64), loading.fleet()


def _down(pieces: Any) -> Ints:
    return np.floor(pieces + 1e-6).astype(np.int64)
