"""Which vehicles? The mixes that are worth planning with, and what a plan's own mix costs."""

from collections import Counter
from collections.abc import Iterator, Sequence
from heapq import nsmallest
from itertools import islice
from math import ceil, inf
from typing import NamedTuple

from engine.figures import plan_figures
from engine.model.orders import Day
from engine.model.plan import Plan, vehicles_used
from engine.model.policy import Policy
from engine.model.statics import heaviest_cargo
from engine.model.vehicle import Vehicle

BEST_FILL = 0.92  # of a body's volume: loads are seldom tighter
MOST_MIXES = 20_000  # that are looked at


class Room(NamedTuple):
    space: float  # volume, or deck space
    floor: float  # each unit that bears nothing has a piece of it to itself
    weight: float


class MixResult(NamedTuple):
    vehicles: Counter[str]
    cost: float  # with the km, on routes
    space_fill_pct: float | None
    weight_fill_pct: float | None
    pieces_left: int


def mix_result(day: Day, plan: Plan, policy: Policy) -> MixResult:
    figures, left = plan_figures(day, plan, policy), sum(part.quantity for part in plan.left_behind)
    return MixResult(
        vehicles_used(plan.loads), figures.total_cost, figures.space_fill_pct, figures.weight_fill_pct, left
    )


def in_words(mix: Counter[str]) -> str:
    return " + ".join(f"{count} × {name}" for name, count in sorted(mix.items()) if count)


def cheapest_mixes(day: Day, plan: Plan, policy: Policy, most: int = 4) -> list[Counter[str]]:
    """Other mixes than the plan's that have the space, the floor and the payload for its goods, the cheapest first."""
    fleet = [vehicle for vehicle in day.fleet.values() if vehicle.count != 0 and _room(vehicle, policy).space]
    fleet.sort(key=lambda vehicle: vehicle.cost / _room(vehicle, policy).space)
    ridings = {day.riding_of(day.lines[name]) for name in plan.quantities()}
    need, own = _need(day, plan), vehicles_used(plan.loads)

    def will_do(mix: Counter[str]) -> bool:
        rooms = [[count * part for part in _room(day.fleet[name], policy)] for name, count in mix.items()]
        enough = bool(mix) and all(sum(parts) >= needed for needed, *parts in zip(need, *rooms, strict=True))
        return enough and all(any(riding.admitted_by(day.fleet[name]) for name in mix) for riding in ridings)

    mixes = (
        mix
        for mix in islice(_mixes(fleet, need, policy), MOST_MIXES)
        if mix != own and will_do(mix) and not any(will_do(mix - Counter([name])) for name in mix)
    )
    return nsmallest(most, mixes, key=lambda mix: sum(day.fleet[name].cost * count for name, count in mix.items()))


def _mixes(fleet: Sequence[Vehicle], need: Room, policy: Policy) -> Iterator[Counter[str]]:
    """With as many of the first type as could be needed, and then with ever fewer."""
    if not fleet:
        yield Counter()
        return
    vehicle, room = fleet[0], _room(fleet[0], policy)
    enough = max((ceil(part / own) for part, own in zip(need, room, strict=True) if own), default=0)
    for count in range(int(min(max(enough, 1), vehicle.count or inf)), -1, -1):
        rest = Room(*(max(part - count * own, 0) if count else part for part, own in zip(need, room, strict=True)))
        yield from (Counter({vehicle.name: count}) + others for others in _mixes(fleet[1:], rest, policy))


def _room(vehicle: Vehicle, policy: Policy) -> Room:
    trips, heaviest = vehicle.trips if policy.routed else 1, heaviest_cargo(vehicle)
    space = sum(vehicle.decks) if policy.goods == "deck" else BEST_FILL * vehicle.volume
    return Room(trips * space, trips * vehicle.length * vehicle.width, inf if heaviest is None else trips * heaviest)


def _need(day: Day, plan: Plan) -> Room:
    space = floor = weight = 0
    for unit in (unit for load in plan.loads for unit in load.units):
        weight += day.weight_of(unit)
        if unit.kind == "deck":
            space += day.space_of(unit)
        else:
            own = day.handling_unit(unit)
            space += own.volume
            floor += unit.place.length * unit.place.width * (own.max_top == 0)
    return Room(space, floor, weight)
