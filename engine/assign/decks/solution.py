"""The solution state: trucks with the pieces on their decks, and the stock, credit and trucks that are left."""

from collections import Counter
from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass
from itertools import chain

import numpy as np

from engine.assign.decks.instance import NO_LIMIT, Instance, Ints, TruckType

Deck = dict[int, int]  # pieces by demand
Stowage = list[list[Deck]]  # by truck, then deck


@dataclass(slots=True, eq=False)
class Truck:
    truck_type: int
    decks: list[Deck]
    free: list[int]
    free_weight: int
    free_deck_weight: list[int]

    def may_bear(self, deck: int) -> int:
        """The weight that the deck can still take, by its own limit and the truck's."""
        return min(self.free_weight, self.free_deck_weight[deck])

    def copy(self) -> "Truck":
        decks = [dict(deck) for deck in self.decks]
        return Truck(self.truck_type, decks, list(self.free), self.free_weight, list(self.free_deck_weight))

    def cargo(self) -> Iterator[tuple[int, int, int]]:
        """Each deck, demand and number of pieces."""
        return ((deck, demand, pieces) for deck, held in enumerate(self.decks) for demand, pieces in held.items())


class Solution:
    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.on_route: list[list[Truck]] = [[] for _ in instance.routes]
        self.pieces = [0] * len(instance.demands)
        self.stock, self.credit = list(instance.stock), list(instance.credit)
        self.idle = [truck_type.fleet for truck_type in instance.truck_types]
        self.may_leave = instance.most_trucks

    def copy(self) -> "Solution":
        other = copy(self)
        other.pieces, other.idle = list(self.pieces), list(self.idle)
        other.stock, other.credit = list(self.stock), list(self.credit)
        other.on_route = [[truck.copy() for truck in trucks] for trucks in self.on_route]
        return other

    @property
    def leaving(self) -> Iterator[Truck]:
        return chain(*self.on_route)

    def type_of(self, truck: Truck) -> TruckType:
        return self.instance.truck_types[truck.truck_type]

    def space_used(self, truck: Truck) -> int:
        return self.type_of(truck).room - sum(truck.free)

    @property
    def trucks(self) -> int:
        return sum(map(len, self.on_route))

    @property
    def service(self) -> float:
        return self.instance.service(self.pieces)

    def fleet(self) -> Ints:
        """Trucks by route and type."""
        counts = np.zeros((len(self.on_route), len(self.idle)), dtype=np.int64)
        for route, trucks in enumerate(self.on_route):
            for truck in trucks:
                counts[route, truck.truck_type] += 1
        return counts

    def spare(self, truck: Truck) -> int:
        """The space that the truck could lose and still leave."""
        return self.space_used(truck) - self.type_of(truck).min_load

    def could_go(self, index: int) -> int:
        """The demand's waiting pieces that there is stock and credit for."""
        demand = self.instance.demands[index]
        affordable = self.credit[demand.customer] // demand.price if demand.price else NO_LIMIT
        return min(demand.most - self.pieces[index], self.stock[demand.product], affordable)

    def may_ride(self, truck: Truck, index: int) -> bool:
        instance = self.instance
        return not instance.riding_binds or instance.may_ride(index, truck.truck_type, chain(*truck.decks))

    def fit(self, truck: Truck, deck: int, index: int) -> int:
        """The demand's pieces that the deck has space for and the truck can still carry."""
        if not self.may_ride(truck, index):
            return 0
        demand = self.instance.demands[index]
        by_weight = truck.may_bear(deck) // demand.weight if demand.weight else NO_LIMIT
        return min(truck.free[deck] // demand.size, by_weight)

    def send(self, route: int, truck_type: int) -> Truck:
        kind = self.instance.truck_types[truck_type]
        truck = Truck(truck_type, [{} for _ in kind.decks], list(kind.decks), kind.capacity, list(kind.deck_capacities))
        self.on_route[route].append(truck)
        self.idle[truck_type] -= 1
        self.may_leave -= 1
        return truck

    def recall(self, route: int, truck: Truck) -> None:
        for deck, index, pieces in list(truck.cargo()):
            self.put(truck, deck, index, -pieces)
        self.on_route[route].remove(truck)
        self.idle[truck.truck_type] += 1
        self.may_leave += 1

    def recall_all(self, route: int) -> None:
        for truck in list(self.on_route[route]):
            self.recall(route, truck)

    def put(self, truck: Truck, deck: int, index: int, pieces: int) -> None:
        """A negative number takes pieces off."""
        demand, held = self.instance.demands[index], truck.decks[deck]
        held[index] = held.get(index, 0) + pieces
        if not held[index]:
            del held[index]
        truck.free[deck] -= pieces * demand.size
        truck.free_weight -= pieces * demand.weight
        truck.free_deck_weight[deck] -= pieces * demand.weight
        self.pieces[index] += pieces
        self.stock[demand.product] -= pieces
        self.credit[demand.customer] -= pieces * demand.price

    def fill(self, truck: Truck, index: int) -> None:
        """Puts on as many of the demand's pieces as may go and fit."""
        waiting = self.could_go(index)
        for deck in range(len(truck.decks)):
            if (pieces := min(waiting, self.fit(truck, deck, index))) > 0:
                self.put(truck, deck, index, pieces)
                waiting -= pieces

    def beats(self, other: "Solution") -> bool:
        """Forced pieces, pinned trucks that leave, service, fewest trucks, then cheapest and smallest trucks."""
        forced, by_lateness = 0, Counter[int]()
        for demand, mine, theirs in zip(self.instance.demands, self.pieces, other.pieces, strict=True):
            if mine != theirs:
                forced += demand.forced * (mine - theirs)
                by_lateness[demand.late] += mine - theirs
        pins, outlay = self._pins() - other._pins(), other._outlay() - self._outlay()
        return (forced, pins, self.instance.lead(by_lateness), other.trucks - self.trucks, outlay) > (0, 0, 0, 0, 0)

    def _pins(self) -> int:
        return sum(not self.idle[at] for at in self.instance.pinned)

    def _outlay(self) -> int:
        ranks = outlay_ranks(self.instance)
        return sum(ranks[truck.truck_type] for truck in self.leaving)


def outlay_ranks(instance: Instance) -> list[int]:
    """For each type, how many types are cheaper, or as cheap and smaller."""
    keys = [(instance.day.fleet[truck_type.vehicle].cost, truck_type.room) for truck_type in instance.truck_types]
    return [sum(other < key for other in keys) for key in keys]
