"""Packed routes within a second or so, however poor."""

from math import inf
from random import Random

from engine.assign.routes.attempts import Attempts
from engine.assign.routes.network import Route, trips_of
from engine.assign.routes.pool import RoutePool


def first_routes(pool: RoutePool, attempts: Attempts, rng: Random) -> list[Route]:
    if not pool.network.wanted:
        return []
    attempt = attempts.first(rng)
    for _ in range(pool.params.first_rounds):
        attempts.step(attempt, steps_a_drop=5)
        pool.pack(attempt.routes)
        if pool.holds(attempt.routes):
            break
        trips = trips_of(attempt.routes)
        attempt.margin += pool.params.more_margin * sum(trip not in pool.packed for trip in trips) / len(trips)
    return repaired(pool, attempt.routes)


def repaired(pool: RoutePool, routes: list[Route]) -> list[Route]:
    """Packed routes, made of some that have been tried."""
    return _with_single_drops(pool, _shortened(pool, routes))


def _shortened(pool: RoutePool, routes: list[Route]) -> list[Route]:
    """A trip that fails sheds its last stops until it packs, and so does a day that can't be driven."""
    while not pool.holds(routes):
        shorter = []
        for route in routes:
            failed = [trip for trip in route.trips if trip not in pool.packed]
            failed = failed or route.trips[-1:] * (not pool.holds([route]))
            trips = [t._replace(drops=t.drops[: len(t.drops) * 9 // 10]) if t in failed else t for t in route.trips]
            if trips := [trip for trip in trips if trip.drops]:
                shorter.append(Route.of(trips))
        pool.pack(routes := shorter)
    return routes


def _with_single_drops(pool: RoutePool, routes: list[Route]) -> list[Route]:
    """A truck of its own for each drop that is left, while there are trucks."""
    network, served = pool.network, pool.network.served(routes)
    for drop in sorted(network.wanted, key=lambda drop: -network.prizes[drop]):
        if drop not in served:
            options = [Route(vehicle, (drop,)) for vehicle, free in enumerate(network.free(routes)) if free > 0]
            pool.pack(
                options := [r for r in options if pool.forecast.admits[r.vehicle, drop] and network.cost(r) < inf]
            )
            routes = routes + sorted((route for route in options if route in pool.packed), key=pool.cost)[:1]
    return routes
