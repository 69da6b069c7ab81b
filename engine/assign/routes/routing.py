"""Search for routes that can be loaded.

Source: the problem is that of Vega-Mejía et al. (2020). The method is not theirs.
Method: PyVRP and a large neighbourhood search propose routes from a forecast of what fits, the loader packs them, and
set partitioning picks among all that have packed. Where packing plays no part, the whole day is annealed.
State: the pool of tried routes, the forecast, the incumbent, and a few attempts under way.
Moves: an iteration takes one step of each attempt, or partitions, or swaps drops to even out weights, or repacks loads
that need moves, or generates columns, or is one sweep of the annealing. It ends with a round of topping up.
Objective: the most goods, the earliest first; then no needless split; then the least cost; then the fewest moves.
"""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from math import inf
from random import Random

from engine.assign.routes import bounds
from engine.assign.routes.admitting import Admitting
from engine.assign.routes.attempts import Attempt, Attempts
from engine.assign.routes.columns.generation import Columns
from engine.assign.routes.drops import cut_into_drops
from engine.assign.routes.first_routes import first_routes
from engine.assign.routes.fleet_balance import swaps
from engine.assign.routes.incumbent import Incumbent
from engine.assign.routes.network import Network, Route, trips_of
from engine.assign.routes.pool import RoutePool
from engine.assign.routes.problem import Problem
from engine.assign.routes.whole_day import WholeDay, changes
from engine.model.plan import Plan
from engine.place.loader import Loader
from engine.solving.budget import Budget, Outcome, Reporter
from engine.solving.search import InterruptedIterationError, Search


def solve(problem: Problem, loader: Loader, budget: Budget, report: Reporter, start: Plan | None = None) -> Outcome:
    search, loader = Search(budget, report), Admitting(loader)
    network = Network(problem, loader.vehicles, cut_into_drops(problem, loader))
    with ThreadPoolExecutor(budget.threads) as threads, suppress(InterruptedIterationError):
        routing = Routing(RoutePool(problem, loader, network, threads), search)
        if start is not None:
            routing.incumbent.take_over(start)
        routing.incumbent.consider(first_routes(routing.pool, routing.attempts, routing.rng))
        routing.incumbent.top_up()
        while network.wanted and routing.idle < problem.params.idle_limit and search.running():
            routing.iterate()
            routing.incumbent.top_up(search.interrupted)
            search.count()
    return search.outcome()


class Routing:
    """Decides what each iteration is spent on."""

    def __init__(self, pool: RoutePool, search: Search) -> None:
        self.pool, self.network, self.search = pool, pool.network, search
        self.params = pool.params
        self.incumbent, self.attempts, self.rng = Incumbent(pool, search), Attempts(pool), Random(search.budget.seed)
        self.under_way: list[Attempt | None] = [None] * self.params.parallel_attempts
        self.days: dict[Route, None] = {}  # proven routes of several trips, which the pool holds only trip by trip
        self.columns = Columns(pool, Random(search.budget.seed))
        self.whole_day = WholeDay(self.attempts, Random(search.budget.seed))
        self.idle = self.columns_seen = self.next_cycle = 0
        self.balanced: list[Route] = []  # the last best routes that swaps were tried on

    def iterate(self) -> None:
        number, best = self.search.iterations, self.incumbent
        next_effort = {
            0: (self.params.beam_effort, self.params.quick_patience),
            self.params.beam_effort: (2 * self.params.beam_effort, self.params.beam_patience),
        }
        effort, patience = next_effort.get(self.pool.effort, (0, inf))
        if number - best.progressed >= patience:
            self.pool.raise_effort(effort)
            best.progressed, self.under_way = number, [None] * self.params.parallel_attempts
        if number == 0 and bounds.can_list_routes(self.pool.problem, self.network):
            self._solve_exactly()
        elif self.whole_day.temperatures:
            self._sweep()
        elif self._columns_are_due():
            self._generate_columns()
        elif self._partition_is_due():
            self._partition()
        elif number % self.params.spare_moves_every == 0 and best.moves:
            self.pool.spare_moves(best.routes, number, self.search.interrupted)
            best.consider(best.routes)
        elif number >= self.next_cycle and self.whole_day.suits(best.routes):
            self._balance_fleet()
            self.whole_day.begin(best.routes)
        elif not self._balance_fleet():
            self._advance()

    def _sweep(self) -> None:
        """A cycle's routes are taken over part by part, and as a whole. If they gain nothing, attempts have a turn."""
        if routes := self.whole_day.sweep(self.search.interrupted):
            best, before = self.incumbent, self.incumbent.value
            for old, new in changes(best.routes, routes):
                best.consider([route for route in best.routes if route not in old] + new)
            best.consider(routes)
            self.days |= dict.fromkeys(route for route in routes if len(route.trips) > 1)
            self.next_cycle = 0 if best.value < before else self.search.iterations * 9 // 8

    def _columns_are_due(self) -> bool:
        number, routes = self.search.iterations, self.incumbent.routes
        return number % self.params.attempts_every > 0 and self.columns.suits(routes)

    def _generate_columns(self) -> None:
        choice = self.columns.generate(self.incumbent.routes, self.search.interrupted)
        self.idle = 0 if choice else self.idle + 1
        if choice:
            costs = {route: self.pool.cost(route) for route in (*choice.start, *choice.columns)}
            cover = self._choose(costs, choice.start, choice.others, cover=True)[1]
            if cover and (routes := self.columns.untangled(cover, self.search.interrupted)):
                self.incumbent.consider(choice.others + routes)
        self.columns_seen = len(self.pool.packed)

    def _balance_fleet(self) -> bool:
        """Returns whether there was a swap to try."""
        candidates = [] if self.balanced is self.incumbent.routes else swaps(self.network, self.incumbent.routes)
        self.balanced = self.incumbent.routes
        candidates = [routes for routes in candidates if all(map(self._may_fit, trips_of(routes)))]
        self.pool.pack([route for routes in candidates for route in routes], self.search.interrupted)
        for routes in filter(self.pool.holds, candidates):
            self.incumbent.consider(routes)
        return bool(candidates)

    def _may_fit(self, trip: Route) -> bool:
        return trip in self.pool.packed or bounds.has_room(self.network, self.pool.loader, *trip)

    def _advance(self) -> None:
        """One step of each attempt. Threads only read what is shared, so their number changes nothing."""
        attempts = [attempt or self._begin(slot) for slot, attempt in enumerate(self.under_way)]
        worth_packing = list(self.pool.threads.map(self._step, attempts))
        promising = [attempt for attempt, worth in zip(attempts, worth_packing, strict=True) if worth]
        routes = [route for attempt in promising for route in attempt.routes]
        self.pool.pack(routes, self.search.interrupted)
        self.days |= dict.fromkeys(route for route in routes if len(route.trips) > 1 and self.pool.holds([route]))
        self.idle = 0 if routes else self.idle + 1
        done = [attempt for attempt in promising if self.pool.holds(attempt.routes)]
        for attempt in done:
            self.incumbent.consider(
                [route for route in self.incumbent.routes if route not in attempt.replaced] + attempt.routes
            )
            self.incumbent.consider(attempt.others + attempt.routes)
        self.under_way = [None if self.attempts.spent(a) or a in done or self._overtaken(a) else a for a in attempts]

    def _begin(self, slot: int) -> Attempt:
        """The first slot always shortens routes. PyVRP opens a large day."""
        large = len(self.network.wanted) > self.params.largest_region
        opening = self.search.iterations <= 1 and slot < 2 and large
        bold = slot > 0 and self.rng.random() < self.params.bold_share
        attempt = self.attempts.begin(self.incumbent.routes, self.rng, bold, everywhere=opening)
        attempt.afresh = opening or self.rng.random() < self.params.pyvrp_share
        return attempt

    def _step(self, attempt: Attempt) -> bool:
        if self.search.interrupted():
            return False
        if attempt.afresh:
            self.attempts.start_afresh(attempt, self.search.interrupted)
        return self.attempts.step(attempt)

    def _overtaken(self, attempt: Attempt) -> bool:
        """Whether the routes that it would replace are gone, and what it is after would be no gain any more."""
        if set(attempt.replaced) <= set(self.incumbent.routes):
            return False
        planned = attempt.others + attempt.routes
        return (self.network.unserved_merit(planned), sum(map(self.network.cost, planned))) >= self.incumbent.value

    def _partition_is_due(self) -> bool:
        """At its turn, or sooner on a large day, whose iterations are long."""
        new = len(self.pool.packed) - self.columns_seen
        its_turn = self.search.iterations % self.params.partition_every == self.params.partition_every - 1
        return (its_turn and new > 0) or (self.pool.effort > 0 and new >= self.params.many_new_columns)

    def _partition(self) -> None:
        """Over the cheapest order of each of the sets of drops that were packed last."""
        cheapest: dict[tuple[int, frozenset[int]], Route] = {}
        latest = (
            route for routes in (self.pool.packed, self.days) for route in list(routes)[-self.params.most_columns :]
        )
        costs = {route: self.pool.cost(route) for route in latest}
        for route in sorted((route for route in costs if costs[route] < inf), key=costs.__getitem__):
            cheapest.setdefault((route.vehicle, frozenset(route.calls)), route)
        if start := self.incumbent.routes:
            columns = {route: self.pool.cost(route) for route in (*start, *cheapest.values())}
            self.incumbent.consider(self._choose(columns, start)[1] or start)
        self.columns_seen = len(self.pool.packed)

    def _solve_exactly(self) -> None:
        """The best routes by volume and weight alone bound the cost, and are the optimum if they pack."""
        least, routes = self._choose(bounds.every_route(self.network, self.pool.loader), None)
        if least is not None:
            self.pool.raise_effort(self.params.beam_effort)
            self.pool.pack(routes, self.search.interrupted)
            if self.pool.holds(routes):
                self.incumbent.consider(routes)
            self.incumbent.prove(least)

    def _choose(
        self, costs: dict[Route, float], start: list[Route] | None, others: Sequence[Route] = (), *, cover: bool = False
    ) -> tuple[float | None, list[Route]]:
        from engine.assign.routes.partition import (
            partition,  # Pyomo is slow to import, and the first plan does without it
        )

        solved, routes = partition(self.network, costs, start, self.search, others, cover=cover)
        if solved.ended == "time" or self.search.interrupted():
            raise InterruptedIterationError
        return solved.objective if solved.ended == "optimal" else None, routes
