"""The problem with its routes, products, customers and trucks numbered for the search."""

from collections import Counter
from collections.abc import Iterable
from functools import cache, cached_property
from math import ceil, exp, fsum, log
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.assign.decks.problem import Problem
from engine.model.orders import Line
from engine.model.riding import Riding
from engine.model.statics import percent
from engine.model.vehicle import Vehicle

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

NO_LIMIT = 10**30  # more stock, credit or payload than any order can use
LARGEST_EXPONENT = 600  # a piece's reported worth stops growing here, so that service stays a finite number


class Demand(NamedTuple):
    """An order line. `most` is what could go if it were the day's only line. `weight` is 0 if it can never bind."""

    line: str
    dealer: str
    route: int
    product: int
    customer: int
    size: int
    weight: int
    price: int
    most: int
    late: int
    forced: bool
    riding: Riding

    @property
    def measures(self) -> tuple[int, int]:
        """Pieces with the same measures can stand in for each other on a deck."""
        return self.size, self.weight


class TruckType(NamedTuple):
    """Trucks that can stand in for each other. A pinned truck is a type of its own."""

    vehicle: str
    decks: tuple[int, ...]
    min_load: int  # the deck space that its minimum fill asks for
    capacity: int  # NO_LIMIT if its decks are full before any of the day's goods could weigh too much
    fleet: int
    deck_capacities: tuple[int, ...]  # the same for each deck
    route: int | None = None
    name: str | None = None

    @property
    def room(self) -> int:
        return sum(self.decks)

    def serves(self, route: int) -> bool:
        return self.route in (None, route)

    def takes(self, size: int, weight: int) -> bool:
        decks = zip(self.decks, self.deck_capacities, strict=True)
        return weight <= self.capacity and any(size <= room and weight <= most for room, most in decks)

    def deck_by_deck(self) -> list["TruckType"]:
        """Each deck as a truck of its own, with no minimum fill."""
        decks = zip(self.decks, self.deck_capacities, strict=True)
        return [TruckType(self.vehicle, (room,), 0, most, 1, (most,)) for room, most in decks]


class Columns(NamedTuple):
    """The demands, column by column."""

    route: Ints
    product: Ints
    customer: Ints
    most: Ints
    late: Ints
    size: Floats
    weight: Floats
    price: Floats
    forced: Flags


class Instance:
    """`demands` are in the order in which to load them: forced lines, then most service for the space."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.day = problem, problem.day
        self.choices, self.parameters = problem.choices, problem.parameters
        day, lines = problem.day, [line for line in problem.day.lines.values() if line.quantity]
        dealers = [day.sites[line.site or ""] for line in lines]
        self.routes = _numbered(site.route or "" for site in dealers)
        self.customers = _numbered(site.customer or "" for site in dealers)
        self.products = _numbered(line.stock_name for line in lines)
        on_hand = {line.stock_name: line.product.stock for line in lines}
        self.stock = [NO_LIMIT if stock is None else stock for stock in on_hand.values()]
        self.credit = [day.credit.get(customer, NO_LIMIT) for customer in self.customers]
        self._pieces = {(line.product.size, line.product.weight) for line in lines}
        self.least_size = min((size for size, _ in self._pieces), default=1)
        self.truck_types = self._truck_types(sum(line.quantity for line in lines))
        self.pinned = [at for at, truck_type in enumerate(self.truck_types) if truck_type.route is not None]
        fleet = sum(truck_type.fleet for truck_type in self.truck_types)
        self.most_trucks = fleet if self.choices.most_trucks is None else min(fleet, self.choices.most_trucks)
        self.deck_weight_binds = any(most < NO_LIMIT for each in self.truck_types for most in each.deck_capacities)
        self.weight_binds = self.deck_weight_binds or any(each.capacity < NO_LIMIT for each in self.truck_types)
        self._is_taken = cache(self._some_truck_takes)
        self.demands = sorted(map(self._demand, lines), key=self._priority)
        ridings = dict.fromkeys(demand.riding for demand in self.demands)
        self.takers = {riding: self._admitting(riding) for riding in ridings}  # truck types
        groups = frozenset[str]().union(*(riding.groups for riding in ridings))
        self.riding_binds = any(
            len(self.takers[riding]) < len(self.truck_types) or riding.shuns & groups for riding in ridings
        )
        self.on_route: list[list[int]] = [[] for _ in self.routes]
        for index, demand in enumerate(self.demands):
            if demand.most:
                self.on_route[demand.route].append(index)

    @cached_property
    def columns(self) -> Columns:
        def column(name: str, dtype: type) -> NDArray:
            return np.array([getattr(demand, name) for demand in self.demands], dtype=dtype)

        route, product, customer, most, late = (column(name, np.int64) for name in Columns._fields[:5])
        size, weight, price = (column(name, float) for name in ("size", "weight", "price"))
        return Columns(route, product, customer, most, late, size, weight, price, column("forced", bool))

    @cached_property
    def worths(self) -> list[float]:
        """The service of one piece of each demand."""
        return [self.worth(demand.late) for demand in self.demands]

    def worth(self, late: int) -> float:
        return self.problem.urgency**late if self.is_exact(late) else exp(LARGEST_EXPONENT)

    def is_exact(self, late: int) -> bool:
        return late * log(self.problem.urgency) < LARGEST_EXPONENT

    def service(self, pieces: Iterable[int]) -> float:
        return fsum(worth * count for worth, count in zip(self.worths, pieces, strict=True) if count)

    def lead(self, by_lateness: Counter[int]) -> float:
        """Has the sign of the service of these pieces, some gained and some lost, however far apart their days are."""
        latest = max((late for late, pieces in by_lateness.items() if pieces), default=0)
        return fsum(pieces * self.problem.urgency ** (late - latest) for late, pieces in by_lateness.items() if pieces)

    def may_ride(self, index: int, truck_type: int, beside: Iterable[int]) -> bool:
        """Whether a demand may go on a truck of this type, with these other demands."""
        riding = self.demands[index].riding
        if truck_type not in self.takers[riding]:
            return False
        return not riding.shuns or all(riding.goes_with(self.demands[other].riding) for other in beside)

    def _admitting(self, riding: Riding) -> frozenset[int]:
        fleet = self.day.fleet
        return frozenset(at for at, each in enumerate(self.truck_types) if riding.admitted_by(fleet[each.vehicle]))

    def _some_truck_takes(self, size: int, weight: int, riding: Riding) -> bool:
        return any(self.truck_types[at].takes(size, weight) for at in self._admitting(riding))

    def _demand(self, line: Line) -> Demand:
        site, size, price = self.day.sites[line.site or ""], line.product.size, line.product.price
        product, customer = self.products[line.stock_name], self.customers[site.customer or ""]
        credit, forced = self.credit[customer], line.must_ship or line.id in self.choices.forced
        most = min(line.quantity, self.stock[product], credit // price if price else NO_LIMIT)
        weight = line.product.weight if self.weight_binds else 0
        riding, held = self.day.riding_of(line), site.customer in self.choices.held and not forced
        if credit < 0 or held or not self._is_taken(size, weight, riding):
            most = 0
        route, late = self.routes[site.route or ""], 0 if line.due is None else site.travel_days - line.due
        return Demand(line.id, site.name, route, product, customer, size, weight, price, most, late, forced, riding)

    def _priority(self, demand: Demand) -> tuple[bool, float, int]:
        return not demand.forced, log(demand.size) - demand.late * log(self.problem.urgency), demand.price

    def _truck_types(self, pieces: int) -> list[TruckType]:
        """Pinned trucks first, then the largest first."""
        fleet = self.day.fleet
        left = {name: pieces if vehicle.count is None else vehicle.count for name, vehicle in fleet.items()}
        for pick in self.choices.trucks_out:
            left[pick.vehicle] -= fleet[pick.vehicle].count is not None
        pinned = []
        for pick, route in self.choices.pins:
            if left[pick.vehicle] > 0 and route in self.routes:
                alone = self._truck_type(fleet[pick.vehicle], 1)
                pinned.append(alone._replace(route=self.routes[route], name=pick.truck))
            left[pick.vehicle] -= fleet[pick.vehicle].count is not None
        free = [self._truck_type(vehicle, max(left[name], 0)) for name, vehicle in fleet.items()]
        return pinned + sorted(free, key=lambda each: (-each.room, -each.capacity, fleet[each.vehicle].cost))

    def _truck_type(self, vehicle: Vehicle, fleet: int) -> TruckType:
        room = sum(vehicle.decks)
        min_load = max(ceil(percent(vehicle.min_fill_pct) * room), 1)  # an empty truck does not leave
        decks = tuple(self._binding(vehicle.deck_payload(n), space) for n, space in enumerate(vehicle.decks, 1))
        capacity = self._binding(vehicle.capacity, room)
        if min(decks, default=NO_LIMIT) < NO_LIMIT:  # the decks together limit the truck, even if only one has a limit
            full = [max(space * weight // size for size, weight in self._pieces) for space in vehicle.decks]
            capacity = min(capacity, sum(map(min, decks, full)))
        return TruckType(vehicle.name, vehicle.decks, min_load, capacity, fleet, decks)

    def _binding(self, limit: int | None, room: int) -> int:
        most = NO_LIMIT if limit is None else max(limit, 0)
        return most if any(room * weight > most * size for size, weight in self._pieces) else NO_LIMIT


def _numbered(names: Iterable[str]) -> dict[str, int]:
    return {name: number for number, name in enumerate(dict.fromkeys(names))}
