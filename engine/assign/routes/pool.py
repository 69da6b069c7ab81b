"""The route pool: every trip that the loader has tried, with its load if it packed."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from math import fsum, inf
from typing import NamedTuple

from engine.assign.routes.forecast import Forecast
from engine.assign.routes.network import Network, Route, trips_of
from engine.assign.routes.objectives import TripFigures, trip_figures
from engine.assign.routes.problem import Problem
from engine.model.plan import Load
from engine.place.loader import Loader, Sketch, Trial
from engine.solving.search import InterruptedIterationError


class PackedTrip(NamedTuple):
    load: Load
    figures: TripFigures

    @classmethod
    def of(cls, problem: Problem, loader: Loader, trial: Trial) -> "PackedTrip":
        if trial.build is None:
            raise ValueError("Only a load that fits can make a trip.")
        load = loader.centred(trial.build(), slide=problem.travel.offset_weight > 0)
        return cls(load, trip_figures(problem.day, load, problem.travel))


class RoutePool:
    def __init__(self, problem: Problem, loader: Loader, network: Network, threads: Executor) -> None:
        self.problem, self.loader, self.network, self.threads = problem, loader, network, threads
        self.params = problem.params
        self.forecast = Forecast(network, loader)
        self.packed: dict[Route, Trial] = {}
        self.failures: Counter[Route] = Counter()
        self.effort = self.tried = self.fitted = 0
        self._moves: dict[Route, tuple[int, ...]] = {}  # at each stop, of the trips that have any
        self._trips: dict[Route, PackedTrip] = {}
        for number, drop in enumerate(network.drops):
            if drop.alone:
                self.accept(Route(drop.alone[0], (number,)), drop.alone[1])

    def raise_effort(self, effort: int) -> None:
        """Failures at effort 0 say little about a higher effort, so they are forgotten."""
        if not self.effort:
            self.forecast.forget()
            self.failures.clear()
            for route, trial in self.packed.items():
                self.accept(route, trial)
        self.effort = effort

    def accept_load(self, trip: Route, load: Load) -> Trial:
        """A load that may have moves, which take time. It is no proof if the trip is then too late."""
        moves = tuple(sum(move.after_stop == stop for move in load.moves) for stop in load.stops)
        if self.network.cost(trip, {trip: moves}) == inf:
            return Trial(1 + self.params.gain_of_a_retry)
        if any(moves):
            self._moves[trip] = moves
        self.accept(trip, trial := Trial(1, lambda: load))
        return trial

    def accept(self, route: Route, trial: Trial) -> None:
        self.packed[route] = trial
        self.forecast.remember_packed(route, self.offset_cost(route))

    def pack(self, routes: Iterable[Route], interrupted: Callable[[], bool] = lambda: False) -> None:
        """Try each trip that has not packed yet: harder, and with another seed, each time that it comes back."""
        unproven = [route for route in dict.fromkeys(trips_of(routes)) if route not in self.packed]
        unproven.sort(key=self.forecast.need_of, reverse=True)  # the slowest first keeps all threads busy

        def attempt(route: Route) -> Trial | Load:
            stops, tries = [self.network.drops[drop].stop for drop in route.drops], self.failures[route]
            trial = self.loader.attempt(route.vehicle, stops, self.effort << min(tries, 2), tries, interrupted)
            if self.effort and not trial.fits and (load := self.loader.with_moves(route.vehicle, stops, 1, tries)):
                return load
            return trial

        trials = list(self.threads.map(attempt, unproven))
        if interrupted():
            raise InterruptedIterationError
        for route, found in zip(unproven, trials, strict=True):
            trial = self.accept_load(route, found) if isinstance(found, Load) else found
            self.tried, self.fitted = self.tried + 1, self.fitted + trial.fits
            self.forecast.learn(route, trial)
            if trial.fits:
                self.accept(route, trial)
            else:
                self.failures[route] += 1
                self.forecast.remember_failed(
                    route, trial, self.failures[route] if self.effort else self.params.quick_failure_counts
                )

    def try_out(
        self, tries: Mapping[Route, tuple[int, Sketch]], seed: int, interrupted: Callable[[], bool]
    ) -> dict[Route, Trial]:
        """One try at each trip, with its own effort and start. Most fail, so the forecast is not taught by them."""

        def attempt(route: Route) -> Trial:
            stops, (effort, sketch) = [self.network.drops[drop].stop for drop in route.drops], tries[route]
            return (
                Trial(inf) if interrupted() else self.loader.attempt(route.vehicle, stops, effort, seed, None, sketch)
            )

        slowest_first = sorted(tries, key=lambda route: tries[route][0], reverse=True)
        trials = dict(zip(slowest_first, self.threads.map(attempt, slowest_first), strict=True))
        if interrupted():
            raise InterruptedIterationError
        for route, trial in trials.items():
            if trial.fits:
                self.accept(route, trial)
        return trials

    def spare_moves(self, routes: Iterable[Route], seed: int, interrupted: Callable[[], bool]) -> None:
        """Look again for loads that need no moves, for those of these packed routes that have some."""
        moving = [trip for trip in trips_of(routes) if trip in self._moves]

        def attempt(route: Route) -> Trial:
            stops = [self.network.drops[drop].stop for drop in route.drops]
            return self.loader.attempt(route.vehicle, stops, 2 * self.effort, seed, interrupted)

        trials = list(self.threads.map(attempt, moving))
        if interrupted():
            raise InterruptedIterationError
        for route, trial in zip(moving, trials, strict=True):
            if trial.fits:
                del self._moves[route]
                self._trips.pop(route, None)
                self.accept(route, trial)

    def holds(self, routes: Iterable[Route]) -> bool:
        """Whether each trip has packed, and each vehicle's day can be driven."""
        return all(all(trip in self.packed for trip in route.trips) and self._driven(route) < inf for route in routes)

    def _driven(self, route: Route) -> float:
        return self.network.cost(route, {trip: self._moves[trip] for trip in route.trips if trip in self._moves})

    def trip(self, route: Route) -> PackedTrip:
        if route not in self._trips:
            self._trips[route] = PackedTrip.of(self.problem, self.loader, self.packed[route])
        return self._trips[route]

    def offset_cost(self, route: Route) -> float:
        weight = self.problem.travel.offset_weight
        return weight and weight * sum(self.trip(trip).figures.offset_mm for trip in route.trips) / 1000

    def cost(self, route: Route) -> float:
        return self._driven(route) + self.offset_cost(route)

    def moves(self, routes: Iterable[Route]) -> int:
        return sum(sum(self._moves.get(trip, ())) for trip in trips_of(routes))

    def value(self, routes: list[Route]) -> tuple[float, float]:
        """Of packed routes, lower being better: what is left behind, then what they cost."""
        spread_cost = self.network.spread_price * self.network.spread(routes)
        return self.network.unserved_merit(routes), round(fsum(map(self.cost, routes)) + spread_cost, 8)
