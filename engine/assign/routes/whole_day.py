"""Simulated annealing of a whole day on which packing plays no part.

Method: a sweep cuts the routes into parts, in a new way each time, and the large neighbourhood search works on them
side by side at one temperature. Each sweep of a cycle is colder than the last. Routes are packed when a cycle ends.
State: routes that may be worse than the best ones. Each cycle starts from the best, and is longer than the last.
"""

from collections.abc import Callable
from random import Random

import numpy as np

from engine.assign.routes.attempts import Attempt, Attempts
from engine.assign.routes.first_routes import repaired
from engine.assign.routes.network import Route


class WholeDay:
    def __init__(self, attempts: Attempts, rng: Random) -> None:
        self.attempts, self.pool, self.network, self.rng = attempts, attempts.pool, attempts.network, rng
        self.params = self.pool.params
        self.temperatures: list[float] = []  # of the sweeps that are left in this cycle
        self._routes: list[Route] = []
        self._cycles = 0

    def suits(self, best: list[Route]) -> bool:
        network = self.network
        missing = set(network.wanted) - set(network.served(best).values())
        large = len(network.wanted) - len(missing) > self.params.smallest_region
        return large and self.attempts.roomy(best) and not any(map(self._can_be_reached, missing))

    def _can_be_reached(self, drop: int) -> bool:
        takers = self.pool.forecast.admits[:, drop].nonzero()[0].tolist()
        return any(self.network.cost(Route(vehicle, (drop,))) < np.inf for vehicle in takers)

    def begin(self, best: list[Route]) -> None:
        mean_leg = sum(self.network.km_cost(*route) for route in best) / len(self.network.served(best))
        hottest = self.params.first_temperature if self._cycles < 2 else self.params.later_temperature
        sweeps = self.params.more_sweeps * self._cycles or self.params.first_sweeps
        self.temperatures = (mean_leg * np.geomspace(self.params.last_temperature, hottest, sweeps)).tolist()
        self._routes, self._cycles = best, self._cycles + 1

    def sweep(self, interrupted: Callable[[], bool]) -> list[Route]:
        """Packed routes at the end of a cycle, and none before."""
        network, temperature = self.network, self.temperatures.pop()
        least, most = self.params.largest_part
        parts = self._parts(self._routes, min(max(0.7 * len(network.wanted), least), most))
        attempts, spare = [], network.free(self._routes)
        for at, part in enumerate(parts):
            # The spare vehicles are shared out, as routes without drops stand for those that other parts may take.
            taken = [Route(v, ()) for v, free in enumerate(spare) for _ in range(free - (free + at) // len(parts))]
            others = [route for other in parts if other is not part for route in other] + taken
            wanted, rng = sorted(network.served(part)), Random(self.rng.random())
            attempts.append(Attempt(part, others, wanted, self.attempts.short_leg, 0, rng, network.prizes, 1, part))
            attempts[-1].roomy, attempts[-1].temperature = True, temperature

        def annealed(attempt: Attempt) -> list[Route]:
            steps = 0 if interrupted() else self.params.sweep_steps_a_drop * len(attempt.wanted)
            return self.attempts.anneal(attempt, attempt.routes, steps, attempt.risk_price)[0]

        self._routes = [route for part in self.pool.threads.map(annealed, attempts) for route in part]
        if self.temperatures:
            return []
        self.pool.pack(self._routes, interrupted)
        return repaired(self.pool, self._routes)

    def _parts(self, routes: list[Route], most: float) -> list[list[Route]]:
        """Halved until they are small, by which of two drops drawn at random a route is nearer to."""
        if len(routes) < 4 or sum(len(route.drops) for route in routes) <= most:
            return [routes]
        one, other = (self.network.leg_cost[self.rng.choice(route.calls)] for route in self.rng.sample(routes, 2))
        nearer = (one - other).tolist()
        routes = sorted(routes, key=lambda route: sum(nearer[drop] for drop in route.drops) / len(route.drops))
        sizes = np.cumsum([len(route.drops) for route in routes])
        half = 1 + int(np.abs(sizes[:-1] - sizes[-1] / 2).argmin())
        return self._parts(routes[:half], most) + self._parts(routes[half:], most)


def changes(old: list[Route], new: list[Route]) -> list[tuple[list[Route], list[Route]]]:
    """What differs, in the smallest parts that serve the same drops. Each can be taken over without the others."""
    gone = {drop: route for route in old if route not in new for drop in route.calls}
    parts: list[tuple[list[Route], list[Route]]] = []
    for route in (route for route in new if route not in old):
        before, after = list(dict.fromkeys(gone[drop] for drop in route.calls if drop in gone)), [route]
        for part in [part for part in parts if not set(part[0]).isdisjoint(before)]:
            parts.remove(part)
            before, after = list(dict.fromkeys(before + part[0])), after + part[1]
        parts.append((before, after))
    return parts
