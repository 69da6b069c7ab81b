"""Packed routes within a second or so, however poor."""

from math import inf
from random import Random

from engine.routes.attempts import Attempts
from engine.routes.dock import Dock
from engine.routes.network import Route

ROUNDS = 4
MORE_MARGIN = 0.3  # on every need, after a round in which every route failed


def first_routes(dock: Dock, attempts: Attempts, draw: Random) -> list[Route]:
    if not dock.network.wanted:
        return []
    attempt = attempts.first(draw)
    for _ in range(ROUNDS):
        attempts.step(attempt, steps_a_drop=5)
        dock.pack(attempt.routes)
        if dock.holds(attempt.routes):
            break
        attempt.margin += MORE_MARGIN * sum(route not in dock.packed for route in attempt.routes) / len(attempt.routes)
    return _with_single_drops(dock, _shortened(dock, attempt.routes))


def _shortened(dock: Dock, routes: list[Route]) -> list[Route]:
    """A route that fails sheds its last stops until it packs."""
    while not dock.holds(routes):
        routes = [r if r in dock.packed else r._replace(drops=r.drops[: len(r.drops) * 9 // 10]) for r in routes]
        routes = [route for route in routes if route.drops and dock.network.cost(route) < inf]
        dock.pack(routes)
    return routes


def _with_single_drops(dock: Dock, routes: list[Route]) -> list[Route]:
    """A truck of its own for each drop that is left, while there are trucks."""
    network, served = dock.network, dock.network.served(routes)
    for drop in sorted(network.wanted, key=lambda drop: -network.prizes[drop]):
        if drop not in served and network.driving_cost([drop]) < inf:
            options = [Route(vehicle, (drop,)) for vehicle, free in enumerate(network.free(routes)) if free > 0]
            dock.pack(options)
            routes = routes + sorted((route for route in options if route in dock.packed), key=dock.cost)[:1]
    return routes
