"""Whether one piece of a line could go at all, on a vehicle that carries nothing else."""

from dataclasses import replace
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from engine.model.handling_unit import HandlingUnit
from engine.model.measures import FINE, KG, MM
from engine.model.orders import Day, Line, Product
from engine.model.plan import Reason, UnitKind
from engine.model.policy import Policy
from engine.model.riding import Riding
from engine.model.schedule import Trip, schedule
from engine.model.statics import heaviest_cargo, lengthwise
from engine.model.travel import timetable
from engine.model.vehicle import Vehicle
from engine.place.body import ways_in
from engine.unitise.limits import ways_on

Size = tuple[int, int, int]


class Why(NamedTuple):
    reason: Reason
    note: str


class Least(NamedTuple):
    """The smallest unit that a line can travel in: one piece, on its pallet if it needs one."""

    ways: tuple[Size, ...]
    weight: int
    deck_space: int = 0
    on_pallet: bool = False
    headroom: int = 0
    floor_only: bool = False


NO_ROUTES = Why("held", "Goods are collected only on routes. Mark a site as the depot, and plan the whole day.")


class Fit:
    def __init__(self, day: Day, policy: Policy) -> None:
        self.day, self.policy = day, policy
        self._leasts: dict[tuple[int, UnitKind], tuple[Least, Product]] = {}
        self._refusals = cache(lambda least: {name: self._refusal(least, v) for name, v in day.fleet.items()})
        self._takers = cache(self._fitting_and_admitted)
        self._unfit = cache(self._fits_no_vehicle)
        self._late = cache(self._too_late)

    def least(self, line: Line) -> Least:
        key = id(line.product), self.policy.kind_of(line)  # a product's many fields are slow to hash
        if key not in self._leasts:
            self._leasts[key] = self._least(line), line.product  # while it is kept, no other gets its id
        return self._leasts[key][0]

    def takers(self, line: Line) -> list[Vehicle]:
        """The types of vehicle that could take one piece, whether or not one is available."""
        return [self.day.fleet[name] for name in self._takers(self.least(line), self.day.riding_of(line))]

    def never(self, line: Line) -> Why | None:
        """Why not one piece can go today, whatever else does."""
        if not self.day.fleet:
            return Why("space", "The fleet has no vehicle. Add one.")
        if line.collect and not self.policy.routed:
            return NO_ROUTES
        least, riding = self.least(line), self.day.riding_of(line)
        if why := (self._over_its_pallet(line, least) if least.on_pallet else None) or self._unfit(least, riding):
            return why
        if line.site is None or not self.policy.routed:
            return None
        return self._late(line.site, 0 if line.collect else line.ready, self._takers(least, riding))

    def _least(self, line: Line) -> Least:
        product, kind = line.product, self.policy.kind_of(line)
        if kind == "deck":
            return Least((), product.weight, product.size)
        if kind == "loose":
            piece = self.day.piece(line.id)
            return Least(tuple(piece.turns()), piece.weight, headroom=piece.headroom, floor_only=piece.floor_only)
        base = self.day.pallets[product.pallet or ""]
        as_cases = [way[2] for way in ways_on(base, product) if product.in_cases]
        height = base.height + min(as_cases, default=product.layer_height)
        ways = ((base.length, base.width, height), (base.width, base.length, height))[: 1 + product.turn]
        return Least(ways, base.weight + product.weight_in_layers(1), 0, True, self.day.stacking.room_to_lift)

    def _fitting_and_admitted(self, least: Least, riding: Riding) -> tuple[str, ...]:
        fitting = (name for name, refusal in self._refusals(least).items() if not refusal)
        return tuple(name for name in fitting if riding.admitted_by(self.day.fleet[name]))

    def _fits_no_vehicle(self, least: Least, riding: Riding) -> Why | None:
        fleet, refusals, takers = self.day.fleet, self._refusals(least), self._takers(least, riding)
        if any(fleet[name].count != 0 for name in takers):
            return None
        if all(refusals.values()):
            return _fits_none(least, set(refusals.values()))
        if any(fleet[name].count != 0 for name, refusal in refusals.items() if not refusal) or not takers:
            return _unsuitable(riding, takers)
        return Why("space", f"No vehicle that could take it is available ({', '.join(takers)}). Raise its count.")

    def _refusal(self, least: Least, vehicle: Vehicle) -> Reason | None:
        ways = [way for way in least.ways if self._goes_in(least, way, vehicle)]
        if not (ways if least.ways else least.deck_space <= max(vehicle.decks, default=0)):
            return "size"
        if vehicle.capacity is not None and least.weight > vehicle.capacity:
            return "weight"
        roomy = [vehicle.deck_payload(n) for n, room in enumerate(vehicle.decks, 1) if least.deck_space <= room]
        if not least.ways and all(most is not None and least.weight > most for most in roomy):
            return "weight"
        if not ways or not least.weight:
            return None
        if vehicle.tandem_positions:
            return (
                "axles" if all(self._refusal(least, vehicle.slid_to(at)) for at in vehicle.tandem_positions) else None
            )
        heaviest, legal, shortest = heaviest_cargo(vehicle), lengthwise(vehicle, least.weight), min(ways)[0]
        has_a_place = max(2 * legal.low, Fraction(shortest)) <= min(
            2 * legal.high, Fraction(2 * vehicle.length - shortest)
        )
        return None if has_a_place and (heaviest is None or least.weight <= heaviest) else "axles"

    def _goes_in(self, least: Least, way: Size, vehicle: Vehicle) -> bool:
        unit = HandlingUnit((), *way, 0, floor_only=least.floor_only, turn=False, headroom=least.headroom)
        if least.on_pallet and way[2] + self.policy.pallets.clearance > vehicle.height:
            return False
        return bool(ways_in(unit, vehicle, self.policy.handling.clearance))

    def _over_its_pallet(self, line: Line, least: Least) -> Why | None:
        base, height = self.day.pallets[line.product.pallet or ""], least.ways[0][2]
        if line.product.in_cases and not ways_on(base, line.product):
            return Why("size", f"A piece does not fit on the base {base.name}. Use a larger one, or load it loose.")
        if base.max_height is not None and height > base.max_height:
            return Why(
                "size", f"One layer on its pallet is {height / MM:g} mm high, over the pallet's limit. Check both."
            )
        if base.max_weight is not None and least.weight > base.max_weight:
            weight = f"One piece on its pallet weighs {least.weight / KG:,.0f} kg"
            return Why("weight", f"{weight}, over the pallet's limit. Use a stronger pallet.")
        return None

    def _too_late(self, site: str, ready: float, takers: tuple[str, ...]) -> Why | None:
        """For a truck that goes there and back with nothing else."""
        day, travel, trip = self.day, self.policy.travel, [Trip([site], [1], ready=ready)]
        by_shift = {vehicle.max_shift_min: vehicle for name in takers if (vehicle := day.fleet[name]).count != 0}
        if any(schedule(day, vehicle, trip, travel).keeps(travel) for vehicle in by_shift.values()):
            return None
        tireless = replace(day.fleet[takers[0]], max_shift_min=None)
        if schedule(day, tireless, trip, replace(travel, hours="none")).keeps(travel):
            remedy = "Allow a longer shift, or widen the opening hours."
            return Why("hours", f"No driver can get there and back within the shift and the driving hours. {remedy}")
        there, back = timetable(day, [site], travel)
        remedy = "Widen the hours, or allow lateness with soft windows."
        if there.late:
            return Why(
                "window", f"A truck straight from the depot arrives {there.late:.1f} min after closing. {remedy}"
            )
        if back.late:
            return Why("window", f"A truck would be back {back.late:.1f} min after the depot closes. {remedy}")
        late = "The goods are ready too late" if ready else "Its service takes too long"
        return Why("window", f"{late} for a truck to keep to the opening hours. {remedy}")


def _unsuitable(riding: Riding, takers: tuple[str, ...]) -> Why:
    wanted = [f"has {' and '.join(sorted(riding.needs))}"] if riding.needs else []
    if riding.vehicles is not None:
        wanted.append(f"may call at its site ({', '.join(sorted(riding.vehicles))})")
    remedy = f"Raise the count of {' or '.join(takers)}." if takers else "Add such a vehicle, or check its features."
    return Why("vehicle", f"No available vehicle that it fits {' and '.join(wanted)}. {remedy}")


def _fits_none(least: Least, refusals: set[Reason | None]) -> Why:
    """By the vehicle that comes nearest to taking it."""
    weight = f"One piece{' on its pallet' * least.on_pallet} weighs {least.weight / KG:,g} kg"
    if "axles" in refusals:
        return Why(
            "axles", f"{weight}, and no place in any vehicle keeps it within the axle limits. Add a heavier one."
        )
    if "weight" in refusals:
        return Why("weight", f"{weight}, over the payload of every vehicle that it fits. Add a heavier vehicle.")
    if not least.ways:
        return Why("size", f"A piece takes {least.deck_space / FINE:g}, more than any deck. Check its size.")
    sides = " × ".join(f"{side / MM:g}" for side in least.ways[-1])
    fits_none = "fits no body and door" + (f" with {least.headroom / MM:g} mm to lift it" if least.headroom else "")
    if least.on_pallet:
        return Why("size", f"One layer on its pallet is {sides} mm, and {fits_none}. Add a larger vehicle.")
    return Why("size", f"At {sides} mm it {fits_none}. Allow other ways up, or add a larger vehicle.")
