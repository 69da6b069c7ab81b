"""Fill spare room with parts of the drops that stay behind, and say why the rest stays."""

from collections import Counter
from collections.abc import Iterator
from math import inf

from engine.orders import Line
from engine.plan import LeftBehind, Reason
from engine.routes.dock import Dock, Trip
from engine.routes.drops import Drop
from engine.routes.loader import Loader, Stop
from engine.routes.network import Route
from engine.routes.problem import Problem
from engine.travel import timetable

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


def left_behind(problem: Problem, loader: Loader, trips: list[Trip]) -> Iterator[LeftBehind]:
    loaded = sum((trip.load.quantities() for trip in trips), Counter[str]())
    for line in problem.day.lines.values():
        if line.quantity > loaded[line.id]:
            reason = (
                _unloadable(loader, line) or _unreachable(problem, line) or _crowded_out(problem, loader, line, trips)
            )
            yield LeftBehind(line.id, line.quantity - loaded[line.id], *reason)


def _unloadable(loader: Loader, line: Line) -> tuple[Reason, str] | None:
    if not loader.vehicles:
        return "space", "No vehicle is available. Raise a count in the fleet."
    if not any(packer.admits(line.id) for packer in loader.packers):
        return "size", "A piece fits no available vehicle's body or door. Check its size and ways up, or add a vehicle."
    if not loader.takers(line.id):
        return "weight", "A piece is heavier than any vehicle that it fits may carry. Add a stronger vehicle."
    one_piece = [Stop(line.site or "", {line.id: 1})]
    if not any(loader.attempt(vehicle, one_piece, effort=0).fits for vehicle in loader.takers(line.id)):
        return "axles", "No place was found where a piece alone keeps to the axle limits. Add a stronger vehicle."
    return None


def _unreachable(problem: Problem, line: Line) -> tuple[Reason, str] | None:
    if line.site is None or problem.travel.windows == "soft":
        return None
    there, back = timetable(problem.day, [line.site], problem.travel)
    remedy = "Widen the hours, or allow lateness with soft windows."
    if there.late:
        return "window", f"A truck straight from the depot arrives {there.late:.1f} minutes after closing. {remedy}"
    if back.late:
        return "window", f"A truck would be back {back.late:.1f} minutes after the depot closes. {remedy}"
    return None


def _crowded_out(problem: Problem, loader: Loader, line: Line, trips: list[Trip]) -> tuple[Reason, str]:
    """By what stops one more piece on the trucks that leave: the one that calls at its site, if any does."""
    names = [vehicle.name for vehicle in loader.vehicles]
    able = [trip for trip in trips if names.index(trip.load.vehicle) in loader.takers(line.id)]
    able = [trip for trip in able if line.site in trip.load.stops] or able
    light = [
        trip
        for trip in able
        if round(trip.figures.weight_kg * 1000) + line.product.weight
        <= loader.capacities[names.index(trip.load.vehicle)]
    ]
    if able and not light:
        return "weight", "The trucks that could bring it are at their weight limits. Add a vehicle."
    if light and not any(_in_time(problem, trip.load.stops, line.site) for trip in light):
        return "window", "No truck that could take it has the time to call. Add a vehicle, or widen the windows."
    return "space", "No room was found on a truck that can call there, and a site gets one truck. Add a vehicle."


def _in_time(problem: Problem, stops: tuple[str, ...], site: str | None) -> bool:
    if site is None or site in stops or problem.travel.windows == "soft":
        return True
    orders = ((*stops[:at], site, *stops[at:]) for at in range(len(stops) + 1))
    return any(not any(visit.late for visit in timetable(problem.day, order, problem.travel)) for order in orders)
