"""Why goods stay behind, and what would help."""

from collections import Counter
from functools import cache
from math import inf

from engine.boxes.packer import Packer
from engine.orders import Line
from engine.plan import LeftBehind, Reason
from engine.routes.dock import Trip
from engine.routes.loader import Loader, Stop
from engine.routes.network import Network
from engine.routes.problem import Problem
from engine.statics import heaviest_cargo
from engine.travel import timetable
from engine.units import KG
from engine.vehicle import Vehicle

Why = tuple[Reason, str]


class Reasons:
    def __init__(self, problem: Problem, loader: Loader, network: Network) -> None:
        self.problem, self.loader, self.network = problem, loader, network
        self._vehicles = {vehicle.name: number for number, vehicle in enumerate(loader.vehicles)}
        self._drops = {drop.site: number for number, drop in enumerate(network.drops)}
        self._hopeless = cache(lambda line: self._unloadable(line) or self._unreachable(line))
        self._in_time = cache(self._can_also_call)

    def left_behind(self, trips: list[Trip]) -> tuple[LeftBehind, ...]:
        loaded = Counter(unit.contents[0].line for trip in trips for unit in trip.load.units)
        return tuple(
            LeftBehind(line.id, line.quantity - loaded[line.id], *(self._hopeless(line) or self._crowded(line, trips)))
            for line in self.problem.day.lines.values()
            if line.quantity > loaded[line.id]
        )

    def _unloadable(self, line: Line) -> Why | None:
        loader = self.loader
        if not loader.takers(line.id) and any(self._would_take(v, line) for v in loader.day.fleet.values()):
            return "space", "No vehicle that could take it is available. Raise a count in the fleet."
        if not any(packer.admits(line.id) for packer in loader.packers):
            return "size", "A piece fits no available body or door. Check its size and ways up, or add a vehicle."
        if not loader.takers(line.id):
            return "weight", "A piece is heavier than any vehicle that it fits may carry. Add a stronger vehicle."
        one_piece = [Stop(line.site or "", {line.id: 1})]
        if not any(loader.attempt(vehicle, one_piece, effort=0).fits for vehicle in loader.takers(line.id)):
            return "axles", "No place was found where a piece alone keeps to the axle limits. Add a stronger vehicle."
        return None

    def _would_take(self, vehicle: Vehicle, line: Line) -> bool:
        most = heaviest_cargo(vehicle)
        fits = Packer(self.problem.day, vehicle, self.problem.handling).admits(line.id)
        return fits and (most is None or line.product.weight <= most)

    def _unreachable(self, line: Line) -> Why | None:
        if line.site is None or self.problem.travel.windows == "soft":
            return None
        there, back = timetable(self.problem.day, [line.site], self.problem.travel)
        remedy = "Widen the hours, or allow lateness with soft windows."
        if there.late:
            return "window", f"A truck straight from the depot arrives {there.late:.1f} min after closing. {remedy}"
        if back.late:
            return "window", f"A truck would be back {back.late:.1f} min after the depot closes. {remedy}"
        return None

    def _crowded(self, line: Line, trips: list[Trip]) -> Why:
        """By what stops one more piece on the trucks that leave: on the one that calls at its site, if any does."""
        able = [trip for trip in trips if self._vehicles[trip.load.vehicle] in self.loader.takers(line.id)]
        able = [trip for trip in able if line.site in trip.load.stops] or able
        light = [trip for trip in able if line.product.weight <= self._spare_weight(trip)]
        if able and not light:
            return "weight", "The trucks that could bring it are at their weight limits. Add a vehicle."
        if light and not any(self._in_time(trip.load.stops, line.site) for trip in light):
            return "window", "No truck that could take it has the time to call. Add a vehicle, or widen the windows."
        return "space", "No legal place was found on a truck that can call there. Add a vehicle, or search for longer."

    def _spare_weight(self, trip: Trip) -> float:
        return self.loader.capacities[self._vehicles[trip.load.vehicle]] - round(trip.figures.weight_kg * KG)

    def _can_also_call(self, stops: tuple[str, ...], site: str | None) -> bool:
        if site is None or site in stops or site not in self._drops:
            return True
        return self.network.cheapest_place(tuple(self._drops[stop] for stop in stops), self._drops[site])[0] < inf
