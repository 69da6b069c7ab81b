"""What a plan leaves unused: its idle trucks, and the payload, decks and time that its trucks have to spare."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import Literal, NamedTuple

from engine.assign.fit import Fit, Why
from engine.assign.trips import by_vehicle, vehicle_of
from engine.model.measures import FINE
from engine.model.orders import Day, Line
from engine.model.plan import Load, vehicles_used
from engine.model.policy import Policy
from engine.model.schedule import Trip, schedule
from engine.model.statics import heaviest_cargo, ldd, percent, sideways
from engine.model.travel import timetable
from engine.model.vehicle import Vehicle

NO_TIME = Why("window", "No truck with payload to spare has time to call. Add a truck, or widen the windows.")
HEAVY_DECKS = Why("weight", "Every deck that has space for it is at its weight limit. Add a truck.")
NO_HOURS = Why("hours", "No driver with payload to spare has the hours to call. Add a truck, or allow longer shifts.")


class Use(NamedTuple):
    """What one truck has taken up."""

    weight: int
    floor_length: int
    deck_room: list[tuple[int, float]]
    first_due: int | None
    last_due: int | None
    collected_weight: int
    groups: frozenset[str]

    @classmethod
    def of(cls, day: Day, load: Load) -> "Use":
        places, dues, decks = [unit.place for unit in load.units], day.dues_of(load), day.room_on_decks(load)
        end, start = max((p.x + p.length for p in places), default=0), min((p.x for p in places), default=0)
        weight, collected = (sum(map(day.weight_of, units)) for units in (load.units, load.collected))
        groups = frozenset(group for name in load.quantities() for group in day.lines[name].product.groups)
        return cls(weight, end - start, decks, min(dues, default=None), max(dues, default=None), collected, groups)


class SpareRoom:
    def __init__(self, day: Day, loads: Sequence[Load], policy: Policy, fit: Fit) -> None:
        self.day, self.loads, self.policy, self.fit = day, loads, policy, fit
        self._uses = {id(load): Use.of(day, load) for load in loads}
        self._sent = vehicles_used(loads)
        self._trips = by_vehicle(loads)
        self._on_route: dict[str | None, list[Load]] = {}
        for load in loads:
            self._on_route.setdefault(load.route, []).append(load)
        self._whys: dict[object, Why | None] = {}
        self._calls = cache(self._can_also_call)
        self._by_name = {load.truck: load for load in loads}
        self._free = cache(self._free_for_route)

    def idle_for(self, line: Line) -> list[Vehicle]:
        """The types of which an unused truck could take a piece, on a day that keeps the order of departure."""
        if self.policy.dated and self.policy.pallets.days == "ordered" and line.due is not None:
            spans = ((use.first_due, use.last_due) for use in self._uses.values())
            if any(first is not None and last is not None and first < line.due < last for first, last in spans):
                return []
        return [vehicle for vehicle in self.fit.takers(line) if self._free(vehicle.name, self._route(line))]

    def too_heavy_for(self, load: Load, line: Line) -> bool:
        capacity, use = self.day.fleet[load.vehicle].capacity, self._uses[id(load)]
        aboard = use.collected_weight if line.collect else use.weight  # at the trip's end, or at its start
        return capacity is not None and aboard + self.fit.least(line).weight > capacity

    def why_not(self, line: Line) -> Why | None:
        """What keeps one more piece off every truck. None if nothing does."""
        call = self.policy.routed and (line.site, line.ready, line.collect)
        key = self.fit.least(line), self.day.riding_of(line), self._route(line), call, self.policy.dated and line.due
        if key not in self._whys:
            aboard, idle = self._why_not_aboard(line), self.idle_for(line)
            self._whys[key] = self._why_not_sent(idle, line) if aboard and idle else aboard
        return self._whys[key]

    def _route(self, line: Line) -> str | None:
        return self.day.sites[line.site].route if line.site and self.policy.kind_of(line) == "deck" else None

    def _free_for_route(self, vehicle: str, route: str | None) -> bool:
        count, choices = self.day.fleet[vehicle].count, self.policy.choices
        pinned = Counter(to for pick, to in choices.pins if pick.vehicle == vehicle and to != route)
        waiting = pinned - Counter(load.route or "" for load in self.loads if load.vehicle == vehicle)
        out = sum(pick.vehicle == vehicle for pick in choices.trucks_out)
        return count is None or self._sent[vehicle] + out + waiting.total() < count

    def _why_not_sent(self, idle: list[Vehicle], line: Line) -> Why | None:
        most = self.policy.choices.most_trucks
        if most is not None and self._sent.total() >= most:
            when = "It will be late." if line.due is not None and line.due <= 0 else "Plan it again before it is due."
            return Why("held", f"Held back to keep to {most} trucks. {when}")
        if all(self._tips_on_the_grid(vehicle, line) for vehicle in idle):
            return Why(
                "axles", "Alone on the grid, its pallet leans too far to one side. Allow lone pallets in the middle."
            )
        least, name = min((percent(v.min_fill_pct) * sum(v.decks), v.name) for v in idle)
        if least <= self.fit.least(line).deck_space or self.policy.kind_of(line) != "deck":
            return None
        needs = f"A {name} is free, but needs a load of {float(least) / FINE:g}, and no such load was found"
        return Why("min_fill", f"{needs} for {self._route(line)}. Wait for orders, or lower its minimum fill.")

    def _tips_on_the_grid(self, vehicle: Vehicle, line: Line) -> bool:
        rules, least = self.policy.pallets, self.fit.least(line)
        if self.policy.goods != "pallet" or rules.floor != "grid" or rules.middle or not least.weight:
            return False
        width = max(least.ways, key=lambda way: (vehicle.length // way[0]) * (vehicle.width // way[1]))[1]
        rows, spare = divmod(vehicle.width, width)
        nearest = (vehicle.width - max(width - spare, 0) * (rows % 2 == 0)) // 2
        return nearest < sideways(vehicle, least.weight).low

    def _why_not_aboard(self, line: Line) -> Why | None:
        takers, least = {vehicle.name for vehicle in self.fit.takers(line)}, self.fit.least(line)
        loads = [load for load in self._on_route.get(self._route(line), []) if load.vehicle in takers]
        if not loads:
            return Why("space", "Every truck that could take it is needed for other goods. Add a truck.")
        shuns = self.day.riding_of(line).shuns
        if not (loads := [load for load in loads if shuns.isdisjoint(self._uses[id(load)].groups)]):
            return Why("vehicle", "Every truck that could take it has goods that it must stay apart from. Add a truck.")
        if not (loads := [load for load in loads if not self.too_heavy_for(load, line)]):
            return Why("weight", "Every truck that could take it is at its payload. Add a truck.")
        if not (loads := [load for load in loads if self._leaves_in_time(load, line)]):
            return Why("space", "No truck with room leaves on a day that suits it. Add one, or ease the rule for days.")
        if self.policy.routed and line.site:
            ready = 0 if line.collect else line.ready
            calls = {load.truck: self._calls(load.truck, line.site, ready) for load in loads}
            if not (loads := [load for load in loads if calls[load.truck] is None]):
                return NO_HOURS if "hours" in calls.values() else NO_TIME
        if not least.ways:
            decks = (deck for load in loads for deck in self._uses[id(load)].deck_room)
            if not (spare := [payload for space, payload in decks if space >= least.deck_space]):
                return Why("space", "The trucks on its route have no deck space for it. Add a truck.")
            return None if max(spare) >= least.weight else HEAVY_DECKS
        if any(self._only_axles_refuse(load, min(least.ways)[0], least.weight) for load in loads):
            return Why("axles", "There is room, but no place was found within the axle limits. Add a truck.")
        return Why(
            "space", "No legal place was found for it on the trucks that leave. Add a truck, or allow more time."
        )

    def _leaves_in_time(self, load: Load, line: Line) -> bool:
        if not self.policy.dated or line.due is None:
            return True
        return load.day == max(line.due, 0) if self.policy.pallets.days == "exact" else load.day <= max(line.due, 0)

    def _can_also_call(self, truck: str, site: str, ready: float) -> Literal["window", "hours"] | None:
        """What stops this trip from calling there too, with the vehicle's other trips as they are."""
        day, travel, load = self.day, self.policy.travel, self._by_name[truck]
        own, vehicle = Trip.of(day, load), day.fleet[load.vehicle]
        stops, units = load.stops, own.units
        tries = [own] if site in stops else []
        for turn in range(len(stops) + 1) if site not in stops else ():
            tries.append(Trip((*stops[:turn], site, *stops[turn:]), (*units[:turn], 1, *units[turn:])))
        trips, found = self._trips[vehicle_of(load)], "window"
        for trip in tries:
            if travel.windows == "hard" and any(visit.late for visit in timetable(day, trip.stops, travel)):
                continue
            trip = trip._replace(ready=max(own.ready, ready))
            whole = [trip if other is load else Trip.of(day, other) for other in trips]
            if schedule(day, vehicle, whole, travel).keeps(travel):
                return None
            tireless = replace(vehicle, max_shift_min=None), whole, replace(travel, hours="none")
            if found == "window" and schedule(day, *tireless).keeps(travel):
                found = "hours"
        return "hours" if found == "hours" else "window"

    def _only_axles_refuse(self, load: Load, length: int, weight: int) -> bool:
        vehicle, use = self.day.fleet[load.vehicle].slid_to(load.tandem), self._uses[id(load)]
        if not any(edge.per_x or edge.per_y for edge in ldd(vehicle)):
            return False
        heaviest = heaviest_cargo(vehicle)
        return vehicle.length - use.floor_length >= length or (heaviest is not None and use.weight + weight > heaviest)
