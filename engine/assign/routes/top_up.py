"""Load what the routes leave behind, splitting sites where that ships more.

Method: greedy insertion, the most urgent goods first, then local search. Every change is packed before it is kept.
State: the stops and goods of each trip, those of idle trucks and spare trips included.
Moves: fill spare room and idle trucks; trade one truck's goods that matter less, or that idle trucks take, for goods
left behind; join a split site's goods on one truck.
Objective: the most goods, by `Priorities.merit`.
"""

import itertools
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Sequence
from math import inf

from engine.assign.routes.network import Route
from engine.assign.routes.pool import PackedTrip, RoutePool
from engine.assign.routes.truck import OtherTrips, Timing, Truck, TruckLoad, other_trips
from engine.model.handling_unit import Goods, HandlingUnit
from engine.place.loader import Stop, Trial, least_need
from engine.solving.search import InterruptedIterationError

Refusals = list[tuple[int, int]]  # the volume and the weight of each unit that a truck had no place for


class TopUp:
    """Works on a fleet: a list of trucks, one for each trip that could be made. Each with goods has been packed."""

    def __init__(self, pool: RoutePool) -> None:
        self.pool, self.network, self.loader = pool, pool.network, pool.loader
        self.interrupted: Callable[[], bool] = lambda: False
        self.priorities, self.params = pool.network.priorities, pool.params
        self._timing = Timing(self.network)
        goods = pool.problem.goods
        self._site = {
            unit: unit.site
            for unit in goods
            if unit.site and unit.site in self._timing.drop_at and self.loader.takers(unit)
        }
        self._ordered = Counter({unit: goods[unit] for unit in self._site})
        self._rank = {unit: self._rank_of(unit) for unit in self._site}
        self._trials: dict[TruckLoad, Trial] = {}
        self._packed_before = 0  # this round
        self._trips: dict[TruckLoad, PackedTrip] = {}

    def _rank_of(self, unit: HandlingUnit) -> tuple[int, float]:
        """The most urgent first, then the most valuable for the share of a truck that it takes, roughly."""
        share = min(least_need(self.loader, v, [Stop("", {unit: 1})]) for v in self.loader.takers(unit))
        return self.priorities.level[unit], -float(f"{self.priorities.worth[unit] / share:.2g}")

    def fleet_of(self, routes: list[Route]) -> list[Truck]:
        """The routes' trucks and the idle ones, with all else that goes in."""
        fleet, numbers = [], itertools.count()
        for route, number in zip(routes, numbers, strict=False):
            shared = number if self.loader.vehicles[route.vehicle].trips > 1 else None
            for trip in route.trips:
                drops = [self.network.drops[drop] for drop in trip.drops]
                goods = {unit: count for drop in drops for unit, count in drop.goods.items()}
                fleet.append(truck := Truck(route.vehicle, shared).holding([drop.site for drop in drops], goods))
                self._trips[truck.load] = packed = self.pool.trip(trip)
                self._timing.note_moves(truck, packed.load)
            fleet += self._spare_trips(route.vehicle, number, len(route.trips))
        if not self.left(fleet):
            return fleet
        for at, vehicle in enumerate(self.loader.vehicles):
            free = inf if vehicle.count is None else vehicle.count - sum(route.vehicle == at for route in routes)
            for number in itertools.islice(numbers, int(min(free, self._ordered.total(), self.params.most_idle))):
                fleet += self._spare_trips(at, number, 0)
        return self._finished(fleet)

    def _spare_trips(self, vehicle: int, number: int, made: int) -> list[Truck]:
        trips = self.loader.vehicles[vehicle].trips
        return [Truck(vehicle, number if trips > 1 else None)] * min(trips - made, self.params.spare_trips)

    def trade(self, fleet: list[Truck], settled: set[Truck]) -> list[Truck]:
        """One round of trades on trucks that are not `settled`. A truck with no trade left is added to them."""
        if not self.left(fleet):
            settled.update(fleet)
        before, enough = fleet, self._packed_before + self.params.packings_a_round
        while len(self._trials) < enough and (unsettled := [at for at, t in enumerate(fleet) if t not in settled]):
            if not (better := self._traded(fleet, unsettled[0])):
                settled.add(fleet[unsettled[0]])
                continue
            # What this truck gave up may matter more than what a settled one carries.
            for unit in self.left(better) - self.left(fleet):
                settled -= {truck for truck in settled if any(self._rank[u] > self._rank[unit] for u in truck.goods)}
            fleet = better
        fleet = fleet if fleet == before else self._finished(fleet)
        self._packed_before = len(self._trials)
        return fleet

    def left(self, fleet: Iterable[Truck]) -> Goods:
        left = self._ordered.copy()
        for truck in fleet:
            left.subtract(truck.goods)
        return +left

    def days(self, fleet: Iterable[Truck]) -> list[list[PackedTrip]]:
        """The trips of each vehicle that leaves, in order."""
        days: dict[int, list[PackedTrip]] = {}
        for at, truck in enumerate(fleet):
            if truck.cargo:
                if truck.load not in self._trips:
                    self._trips[truck.load] = PackedTrip.of(self.pool.problem, self.loader, self._trials[truck.load])
                days.setdefault(-1 - at if truck.number is None else truck.number, []).append(self._trips[truck.load])
        return list(days.values())

    def _traded(self, fleet: list[Truck], at: int) -> list[Truck] | None:
        """A fleet that ships more, because one truck gives up goods that matter less or that idle trucks take."""
        truck, left, patience = fleet[at], self.left(fleet), self._patience(fleet)
        waiting = [unit for unit in self._in_order(left) if truck.vehicle in self.loader.takers(unit)]
        idle = {other.vehicle for other in fleet if not other.cargo}
        lesser = [(frozenset(u for u in truck.goods if self._rank[u] > self._rank[unit]), unit) for unit in waiting]
        movable = frozenset(unit for unit in truck.goods if idle.intersection(self.loader.takers(unit)))
        for trades in (lesser, [(movable, unit) for unit in waiting]):
            refusals: Refusals = []
            for out, unit in trades:
                if not out or len(refusals) > 4 * patience:
                    break
                rest = truck.without(out)
                if (
                    loaded := self._with_most(rest, other_trips(fleet, at), unit, left[unit], refusals, patience)
                ) is rest:
                    continue
                changed = [*fleet[:at], loaded, *fleet[at + 1 :]]
                changed = self._filled(self._filled(changed, {*waiting, *out}, [at]), out, range(len(fleet)))
                if self.priorities.merit(self.left(changed)) < self.priorities.merit(left):
                    return changed
                refusals.append((unit.volume, unit.weight))
        return None

    def _finished(self, fleet: list[Truck]) -> list[Truck]:
        """Joining a site's goods frees room, so the two take turns until neither changes anything."""
        while True:
            filled = self._filled(fleet, self._ordered, range(len(fleet)))
            fleet = self._joined(filled)
            if fleet == filled:
                return fleet

    def _filled(self, fleet: list[Truck], units: Collection[HandlingUnit], places: Sequence[int]) -> list[Truck]:
        """With what is left of these units on the trucks at these places."""
        fleet, left, patience = list(fleet), self.left(fleet), self._patience(fleet)
        refusals: dict[int, Refusals] = {at: [] for at in places}
        for unit in self._in_order(unit for unit in left if unit in units):
            able = (at for at in places if self._room(fleet[at], unit, 1))
            for _, at in sorted((self._preference(fleet, at, unit, left[unit]), at) for at in able):
                before = fleet[at]
                fleet[at] = self._with_most(before, other_trips(fleet, at), unit, left[unit], refusals[at], patience)
                left[unit] -= fleet[at].goods[unit] - before.goods[unit]
                if not left[unit]:
                    break
        return fleet

    def _preference(self, fleet: list[Truck], at: int, unit: HandlingUnit, wanted: int) -> tuple[bool, float]:
        """A truck that calls there anyway, or else the least added cost for each unit that it has room for."""
        truck, others = fleet[at], other_trips(fleet, at)
        hire = 0 if truck.cargo or any(others) else self.loader.vehicles[truck.vehicle].cost
        detour = self._timing.calling(truck, others, self._site[unit], {unit: 1})[0]
        return self._site[unit] not in truck.sites, (hire + detour) / self._room(truck, unit, wanted)

    def _joined(self, fleet: list[Truck]) -> list[Truck]:
        """With each split site's goods on one truck, if one takes them all beside its other goods."""
        visits = Counter(site for truck in fleet for site in truck.sites)
        shipped = self._ordered - self.left(fleet)
        for site in (site for site, count in visits.items() if count > 1):
            goods = Counter({unit: count for unit, count in shipped.items() if self._site[unit] == site})
            rest = [truck.without(goods) if site in truck.sites else truck for truck in fleet]
            idle = {truck: at for at, truck in enumerate(fleet) if not truck.cargo}
            used = sorted((site not in truck.sites, truck.fill[0], at) for at, truck in enumerate(fleet) if truck.cargo)
            for at in [*(at for *_, at in used[: self._patience(fleet)]), *idle.values()]:
                detour, sites = self._timing.calling(rest[at], other_trips(rest, at), site, goods)
                joined = [*rest[:at], rest[at].holding(sites, rest[at].goods + goods), *rest[at + 1 :]]
                changed = (n for n in (at, *range(len(fleet))) if joined[n] != fleet[n])
                if detour < inf and all(self._goes(joined[n], other_trips(joined, n)) for n in changed):
                    fleet = joined
                    break
        return fleet

    def _with_most(
        self, truck: Truck, others: OtherTrips, unit: HandlingUnit, wanted: int, refusals: Refusals, patience: int
    ) -> Truck:
        """The truck with as many of these units as go in: the same object if none does."""
        most = self._room(truck, unit, wanted)
        if not most or sum(v <= unit.volume and w <= unit.weight for v, w in refusals) >= patience:
            return truck
        detour, sites = self._timing.calling(truck, others, site := self._site[unit], {unit: 1})
        if detour == inf:
            return truck
        one_more = truck.goods + Counter({unit: 1})
        if any(other.collected for other in one_more) and not self._goes(truck.holding(sites, one_more), others):
            # Collected goods block nothing if they come on last.
            elsewhere = tuple(stop for stop in sites if stop != site)
            sites = (*elsewhere, site) if unit.collected else (site, *elsewhere)
        best, fits, fails = truck, 0, most + 1
        while fails - fits > 1:
            # Most trucks take none or all, so those two are tried first.
            count = 1 if not fits else most if fails > most else (fits + fails) // 2
            fuller = truck.holding(sites, truck.goods + Counter({unit: count}))
            best, fits, fails = (fuller, count, fails) if self._goes(fuller, others) else (best, fits, count)
        if fits < most:
            refusals.append((unit.volume, unit.weight))
        return best

    def _room(self, truck: Truck, unit: HandlingUnit, wanted: int) -> int:
        """How many of these units the truck has the volume and the payload for, as it leaves or as it comes home."""
        if truck.vehicle not in self.loader.takers(unit) or (
            unit.riding.shuns and not unit.riding.goes_with(truck.riding)
        ):
            return 0
        volume, weight = truck.fill[unit.collected]
        by_weight = (self.loader.capacities[truck.vehicle] - weight) / unit.weight if unit.weight else inf
        return int(min(wanted, by_weight, (self.loader.vehicles[truck.vehicle].volume - volume) // unit.volume))

    def _goes(self, truck: Truck, others: OtherTrips) -> bool:
        """Whether the vehicle's day can be driven with it, and it packs."""
        if self._timing.late_cost(truck, others) == inf:
            return False
        if not truck.cargo or truck.load in self._trips:
            return True
        if truck.load not in self._trials:
            if self.interrupted():
                raise InterruptedIterationError
            stops = [
                Stop(site, {unit: count for unit, count in truck.goods.items() if self._site[unit] == site})
                for site in truck.sites
            ]
            trial = self.loader.attempt(truck.vehicle, stops, effort=0)
            self._trials[truck.load] = trial if trial.fits else self.loader.in_sections(truck.vehicle, stops)
        return self._trials[truck.load].fits

    def _in_order(self, units: Iterable[HandlingUnit]) -> list[HandlingUnit]:
        """By rank. Among equals, goods that few vehicles take come first, and a site's goods stay together."""
        return sorted(
            units, key=lambda unit: (self._rank[unit], len(self.loader.takers(unit)), self._site[unit], unit.contents)
        )

    def _patience(self, fleet: list[Truck]) -> int:
        """How often a truck must have refused units no bulkier and no heavier, before a unit is not tried on it."""
        return max(
            self.params.fleet_refusals // max(sum(bool(truck.cargo) for truck in fleet), 1), self.params.least_refusals
        )
