"""Plan routes that can be loaded: PyVRP and a walk propose them, the packer proves them, a model picks among them."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from math import inf
from random import Random

from engine.balance import trip as balance
from engine.boxes import packer
from engine.orders import Day, Line, Product, Site
from engine.plan import Load, Plan, truck_names
from engine.routes import bounds
from engine.routes.attempts import LARGEST_REGION, Attempt, Attempts
from engine.routes.dock import Dock, InterruptedIterationError
from engine.routes.drops import cut_into_drops
from engine.routes.fleet_balance import swaps
from engine.routes.leftovers import left_behind, topped_up
from engine.routes.loader import Loader, Trial
from engine.routes.network import Network, Route
from engine.routes.objectives import Objectives, plan_objectives, rank
from engine.routes.problem import Problem
from engine.solving.budget import Budget, Outcome, Reporter, Silent
from engine.solving.search import Search
from engine.vehicle import Vehicle

SIDE_BY_SIDE = 4  # attempts under way, however many threads there are
FIRST_PLAN_ROUNDS = 4
PARTITION_EVERY, MOST_COLUMNS = 40, 1500
SPARE_MOVES_EVERY = 10
# Packing gets the next effort once the cost has not fallen noticeably for so many iterations.
NEXT_EFFORT = {0: (4, 6), 4: (8, 150)}
NOTICEABLE = 0.002
IDLE_LIMIT = 400  # iterations in a row with nothing worth packing, after which the search has finished


def solve(problem: Problem, budget: Budget, report: Reporter, start: Plan | None = None) -> Outcome:
    search, loader = Search(budget, report), Loader(problem)
    network = Network(problem, loader.vehicles, cut_into_drops(loader))
    with ThreadPoolExecutor(budget.threads) as threads, suppress(InterruptedIterationError):
        routing = Routing(Dock(problem, loader, network, threads), search)
        if start is not None:
            routing.take_over(start)
        routing.first_plan()
        while network.wanted and routing.idle < IDLE_LIMIT and search.running():
            routing.iterate()
            search.count()
    return search.outcome()


def warm() -> None:
    packer.warm()
    balance.warm()
    sites = {"": Site("", depot=True, x_km=0, y_km=0), "A": Site("A", x_km=1, y_km=0)}
    line = Line("1", 1, Product(length=1000, width=1000, height=1000), "A")
    day = Day({"1": line}, {"body": Vehicle("body", length=1000, width=1000, height=1000)}, sites)
    solve(Problem(day), Budget(seconds=None, iterations=0), Silent())


class Routing:
    """The best packed routes so far, and the attempts to better them."""

    def __init__(self, dock: Dock, search: Search) -> None:
        self.dock, self.network, self.problem, self.search = dock, dock.network, dock.problem, search
        self.attempts, self.draw = Attempts(dock), Random(search.budget.seed)
        self.best: list[Route] = []
        self.value, self.tie_break = (inf, inf), (0, 0)
        self.under_way: list[Attempt | None] = [None] * SIDE_BY_SIDE
        self.bound = bounds.simple_bound(self.problem, self.network, dock.loader)
        self.idle = self.columns_seen = self.progressed = 0
        self.balanced: list[Route] = []

    def take_over(self, start: Plan) -> None:
        """Offer a plan made earlier, and keep those of its loads that are made of whole drops."""
        self._offer(start, plan_objectives(self.problem.day, start, self.problem.travel))
        routes = []
        for load in start.loads:
            if (route := self._route_of(load)) and self.network.cost(route) < inf:
                self.dock.accept(route, Trial(1, lambda load=load: load))  # type: ignore[misc]
                routes.append(route)
        self.consider(routes)

    def _route_of(self, load: Load) -> Route | None:
        aboard, lines = load.quantities(), self.problem.day.lines
        numbers = {frozenset(drop.goods.items()): number for number, drop in enumerate(self.network.drops)}
        drops = [
            numbers.get(frozenset(p for p in aboard.items() if lines[p[0]].site == site), 0) for site in load.stops
        ]
        names = [vehicle.name for vehicle in self.network.vehicles]
        return Route(names.index(load.vehicle), tuple(drops)) if all(drops) else None

    def first_plan(self) -> None:
        """A few cautious rounds with the quickest packing. A route that still fails sheds stops until it packs."""
        routes: list[Route] = []
        if self.network.wanted:
            attempt = self.attempts.first(self.draw)
            for _ in range(FIRST_PLAN_ROUNDS):
                self.attempts.step(attempt, steps_a_drop=5)
                self.dock.pack(routes := attempt.routes)
                if self.dock.holds(routes):
                    break
                attempt.margin += 0.3 * sum(route not in self.dock.packed for route in routes) / len(routes)
        while not self.dock.holds(routes):
            routes = [
                route if route in self.dock.packed else route._replace(drops=route.drops[:-1]) for route in routes
            ]
            self.dock.pack(routes := [r for r in routes if r.drops and self.network.cost(r) < inf])
        served = self.network.served(routes)
        for drop in self.network.wanted:
            alone = (Route(vehicle, (drop,)) for vehicle, free in enumerate(self.network.free(routes)) if free > 0)
            if drop not in served and self.network.driving_cost([drop]) < inf:
                self.dock.pack(options := list(alone))
                routes += sorted((route for route in options if route in self.dock.packed), key=self.dock.cost)[:1]
        self.consider(routes)

    def iterate(self) -> None:
        number = self.search.iterations
        effort, patience = NEXT_EFFORT.get(self.dock.effort, (0, inf))
        if number - self.progressed >= patience:
            self.dock.raise_effort(effort)
            self.progressed, self.under_way = number, [None] * SIDE_BY_SIDE
        if number == 0 and bounds.can_list_routes(self.problem, self.network):
            self._solve_exactly()
        elif number % PARTITION_EVERY == PARTITION_EVERY - 1 and len(self.dock.packed) > self.columns_seen:
            self._partition()
        elif number % SPARE_MOVES_EVERY == 0 and self.tie_break[0]:
            self.dock.spare_moves(self.best, number, self.search.interrupted)
            self.consider(self.best)
        elif self.balanced is not self.best and (candidates := swaps(self.network, self.best)):
            self._pack_and_consider(candidates)
            if not any(self.best is candidate for candidate in candidates):
                self.balanced = self.best
        else:
            self.balanced = self.best
            self._advance()

    def _advance(self) -> None:
        """One step of each attempt. Threads only read what is shared, so their number changes nothing."""
        afresh = []
        attempts = []
        for slot, attempt in enumerate(self.under_way):
            fresh = False
            if attempt is None or attempt.spent:
                opening = self.search.iterations <= 1 and slot < 2 and len(self.network.wanted) > LARGEST_REGION
                attempt = self.attempts.begin(self.best, self.draw, slot > 0 and self.draw.random() < 0.7, opening)
                fresh = opening or self.draw.random() < 0.25
            attempts.append(attempt)
            afresh.append(fresh)

        def step(attempt: Attempt, fresh: bool) -> bool:
            if fresh:
                self.attempts.start_afresh(attempt, self.search.interrupted)
            return self.attempts.step(attempt)

        worth_packing = list(self.dock.threads.map(step, attempts, afresh))
        promising = [attempt for attempt, worth in zip(attempts, worth_packing, strict=True) if worth]
        self.dock.pack([route for attempt in promising for route in attempt.routes], self.search.interrupted)
        self.idle = 0 if promising else self.idle + 1
        done = [attempt for attempt in promising if self.dock.holds(attempt.routes)]
        before = self.value
        for attempt in done:
            self.consider([route for route in self.best if route not in attempt.replaced] + attempt.routes)
            self.consider(attempt.others + attempt.routes)
        self.under_way = [None if any(a is d for d in done) or self._overtaken(a, before) else a for a in attempts]

    def _overtaken(self, attempt: Attempt, before: tuple[float, float]) -> bool:
        """Whether another attempt has just gained what this one is after."""
        if self.value == before:
            return False
        planned = attempt.others + attempt.routes
        kept = set(attempt.replaced) <= set(self.best)
        return not kept and (self.network.forfeit(planned), sum(map(self.network.cost, planned))) >= self.value

    def _pack_and_consider(self, candidates: list[list[Route]]) -> None:
        self.dock.pack([route for routes in candidates for route in routes], self.search.interrupted)
        for routes in candidates:
            if self.dock.holds(routes):
                self.consider(routes)

    def _partition(self) -> None:
        """Over the cheapest order of each of the sets of drops that were packed last."""
        cheapest: dict[tuple[int, frozenset[int]], Route] = {}
        costs = {route: self.dock.cost(route) for route in list(self.dock.packed)[-MOST_COLUMNS:]}
        for route in sorted((route for route in costs if costs[route] < inf), key=costs.__getitem__):
            cheapest.setdefault((route.vehicle, frozenset(route.drops)), route)
        if self.best:
            columns = {route: self.dock.cost(route) for route in (*self.best, *cheapest.values())}
            self.consider(self._choose(columns, self.best)[1] or self.best)
        self.columns_seen = len(self.dock.packed)

    def _solve_exactly(self) -> None:
        """The best routes by volume and weight alone bound the cost, and are the optimum if they pack."""
        least, routes = self._choose(bounds.every_route(self.network, self.dock.loader), None)
        if least is not None:
            self.dock.raise_effort(NEXT_EFFORT[0][0])
            self.dock.pack(routes, self.search.interrupted)
            self.bound = max(self.bound, least)
            if self.dock.holds(routes):
                self.consider(routes)
            self._prove()

    def _choose(self, costs: dict[Route, float], start: list[Route] | None) -> tuple[float | None, list[Route]]:
        from engine.routes.partition import partition  # Pyomo is slow to import, and the first plan does without it

        solved, routes = partition(self.network, costs, start, self.search)
        if solved.ended == "time" or self.search.interrupted():
            raise InterruptedIterationError
        return solved.objective if solved.ended == "optimal" else None, routes

    def consider(self, routes: list[Route]) -> None:
        """Make packed routes the best so far, if they are."""
        if not self.network.go_together(routes):
            return
        value = self.dock.value(routes)
        if value > self.value or (value == self.value and self.dock.tie_break(routes) >= self.tie_break):
            return
        if value < (self.value[0], self.value[1] * (1 - NOTICEABLE)):
            self.progressed = self.search.iterations
        self.best, self.value, self.tie_break = routes, value, self.dock.tie_break(routes)
        trips = sorted(topped_up(self.dock, routes), key=lambda trip: (trip.load.vehicle, trip.load.stops))
        names = truck_names([trip.load.vehicle for trip in trips])
        loads = tuple(replace(trip.load, truck=name) for trip, name in zip(trips, names, strict=True))
        plan = Plan("routes", loads, tuple(left_behind(self.problem, self.dock.loader, trips)))
        self._offer(plan, Objectives.of([trip.figures for trip in trips]))

    def _offer(self, plan: Plan, reached: Objectives) -> None:
        travel = self.problem.travel
        if self.search.offer(plan, rank(self.problem.day, plan, reached, travel), reached.cost(travel)):
            self._prove()

    def _prove(self) -> None:
        """The bounds are for plans that leave nothing but what no vehicle takes."""
        plan, loader = self.search.best, self.dock.loader
        in_drops = sum(sum(self.network.drops[drop].goods.values()) for drop in self.network.wanted)
        loadable = sum(line.quantity for line in self.problem.day.lines.values() if loader.takers(line.id))
        if plan is not None and plan.quantities().total() == in_drops == loadable:
            reached = self.search.objective <= self.bound + 1e-9 * (1 + self.bound)
            optimal = reached and not any(load.moves for load in plan.loads)
            self.search.prove(self.search.objective if reached else self.bound, reached=reached, optimal=optimal)
