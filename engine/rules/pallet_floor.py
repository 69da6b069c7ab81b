"""How pallets stand as the truck leaves the depot: on the grid, without gaps, level, and lone ones in the middle."""

from collections.abc import Iterator
from itertools import permutations

from engine.orders import Day
from engine.plan import Load, Place
from engine.policy.pallets import PalletRules
from engine.rules.finding import Breach, Finding, judge, mm
from engine.units import MM
from engine.vehicle import Vehicle


def check_floor(day: Day, load: Load, rules: PalletRules) -> list[Finding]:
    vehicle, findings = day.fleet[load.vehicle], []
    if rules.compact:
        findings += judge("No gaps", _gaps(load), comfort=True)
    if rules.middle:
        findings += judge("Lone pallets in the middle", _off_centre(load, vehicle), comfort=True)
    if rules.heights == "step":
        findings += judge("Heights", _steps(load, vehicle), comfort=True)
    if rules.heights in ("minimum", "one_short"):
        findings += judge("Heights", _short(day, load, rules.heights == "one_short"), comfort=True)
    return findings


def _along(a: Place, b: Place) -> int:
    return min(a.x + a.length, b.x + b.length) - max(a.x, b.x)


def _across(a: Place, b: Place) -> int:
    return min(a.y + a.width, b.y + b.width) - max(a.y, b.y)


def _gaps(load: Load) -> Iterator[Breach]:
    units = sorted(load.units, key=lambda unit: unit.place.x)
    reached = units[0].place.x
    for unit in units:
        if unit.place.x > reached + MM:
            yield Breach(f"There is a gap of {mm(unit.place.x - reached)} ahead of pallet {unit.id}.", (unit.id,))
        reached = max(reached, unit.place.x + unit.place.length)


def _off_centre(load: Load, vehicle: Vehicle) -> Iterator[Breach]:
    for unit in load.units:
        off = abs(2 * unit.place.y + unit.place.width - vehicle.width) / 2
        if off > MM and not any(_along(unit.place, other.place) > 0 for other in load.units if other is not unit):
            yield Breach(f"Pallet {unit.id} stands alone, {mm(off)} off the centre line.", (unit.id,))


def _steps(load: Load, vehicle: Vehicle) -> Iterator[Breach]:
    for tall, low in permutations(load.units, 2):
        step = tall.place.height - low.place.height
        if 2 * step > vehicle.height:
            apart, facing = sorted((_along(tall.place, low.place), _across(tall.place, low.place)))
            if facing > 0 and -2 * apart < min(tall.place.length, tall.place.width):
                yield Breach(f"Pallet {tall.id} is {mm(step)} taller than its neighbour {low.id}.", (tall.id, low.id))


def _short(day: Day, load: Load, spare: int) -> Iterator[Breach]:
    body = day.fleet[load.vehicle].height
    short = tuple(unit.id for unit in load.units if 2 * (unit.place.height - day.base_of(unit).height) < body)
    if len(short) > spare:
        yield Breach(f"The goods on pallets {', '.join(short)} stay under {mm(body / 2)}.", short)
