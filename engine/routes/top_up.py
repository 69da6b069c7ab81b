"""Fill spare room with parts of the drops that stay behind."""

from math import inf

from engine.routes.dock import Dock, Trip
from engine.routes.drops import Drop
from engine.routes.network import Route

TRIES_A_TRUCK = 3


def topped_up(dock: Dock, routes: list[Route]) -> list[Trip]:
    """The routes' trips. Each may also bring a part of one drop that no truck has the room for."""
    network = dock.network
    served = network.served(routes)
    short = sorted((d for d in network.wanted if served.get(d) != d), key=lambda drop: -network.prizes[drop])
    idle = [
        Route(vehicle, ()) for vehicle, free in enumerate(network.free(routes)) for _ in range(min(free, len(short)))
    ]
    trips = []
    for route in routes + idle:
        open_to_it = (drop for drop in short if drop not in served or served[drop] in route.drops)
        options = [(drop, order) for drop in open_to_it if (order := _order_with(dock, route, drop))][:TRIES_A_TRUCK]
        gains = [gain for drop, order in options if (gain := _top_up(dock, route, drop, order))]
        if gains:
            _, drop, trip = max(gains, key=lambda gain: gain[0])
            short.remove(drop)
            trips.append(trip)
        elif route.drops:
            trips.append(dock.trip(route))
    return trips


def _order_with(dock: Dock, route: Route, drop: int) -> tuple[int, ...] | None:
    if (lean := dock.network.lean.get(drop)) in route.drops:
        return tuple(drop if other == lean else other for other in route.drops)
    cost, order = dock.network.cheapest_place(route.drops, drop)
    return order if cost < inf else None


def _top_up(dock: Dock, route: Route, drop: int, order: tuple[int, ...]) -> tuple[tuple[float, ...], int, Trip] | None:
    network = dock.network
    part, trial = dock.loader.most_of(route.vehicle, [network.drops[d].stop for d in order], order.index(drop))
    lean = network.lean.get(drop, 0)
    before = network.drops[lean if lean in route.drops else 0]
    after = Drop.of(dock.problem.day, network.drops[drop].site, part)
    gain = (after.urgent - before.urgent, after.worth - before.worth, after.volume - before.volume)
    return (gain, drop, Trip.of(dock.problem, trial)) if trial.fits and gain > (0, 0, 0) else None
