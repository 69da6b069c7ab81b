"""Take goods out of a load, and put them into one."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count

from engine.edits.room import on_decks, on_floor, unit_at
from engine.model.orders import Day
from engine.model.plan import Load, Part, Place, Unit
from engine.model.policy import Policy
from engine.model.policy.choices import Choices
from engine.unitise.goods import unitise


class EditError(ValueError):
    """An edit that names something which is not there."""


@dataclass(frozen=True)
class Pick:
    """Goods on a truck: some units, or all of a line, or all for a stop."""

    units: tuple[str, ...] = ()
    line: str | None = None
    stop: str | None = None

    def __str__(self) -> str:
        if self.units:
            return f"unit {self.units[0]}" if len(self.units) == 1 else f"{len(self.units)} units"
        return f"line {self.line}" if self.stop is None else f"stop {self.stop}"


def without_goods(day: Day, policy: Policy, load: Load, pick: Pick) -> tuple[Load, list[Unit]]:
    """The rest of the load, and the goods picked. A mixed pallet that holds them is split in two."""

    def picked(unit: Unit, part: Part) -> bool:
        at_stop = pick.stop is not None and day.lines[part.line].site == pick.stop
        return at_stop or unit.id in pick.units or part.line == pick.line

    stay: list[Unit] = []
    go: list[Unit] = []
    extra: list[Unit] = []  # what stays of a pallet may need more than one when it is built again
    for unit in load.all_units:
        going = [part for part in unit.contents if picked(unit, part)]
        if staying := [part for part in unit.contents if part not in going]:
            first, *more = _holding(day, policy, load, unit, staying)
            stay.append(first)
            extra += more
        if going:
            go += _holding(day, policy, load, unit, going)
    if not go:
        raise EditError(f"{load.truck} does not carry {pick}.")
    collected = {unit.id for unit in load.collected}
    rest = replace(
        load,
        units=tuple(unit for unit in stay if unit.id not in collected),
        collected=tuple(unit for unit in stay if unit.id in collected),
    )
    return with_goods(day, rest, extra) if extra else rest, go


def with_goods(day: Day, load: Load, units: list[Unit]) -> Load:
    vehicle = day.fleet[load.vehicle]
    collected = [unit for unit in units if day.lines[unit.contents[0].line].collect]
    if any(unit.kind == "deck" for unit in units):
        placed = on_decks(day, load, units)
    else:
        delivered = [unit for unit in units if not day.lines[unit.contents[0].line].collect]
        placed = on_floor(day, vehicle, load.units, delivered)
        placed += on_floor(day, vehicle, _aboard_with(day, load, collected), collected)
    taken = {unit.id for unit in load.all_units}
    spare = _names_besides(taken | {unit.id for unit in placed})
    named = []
    for unit in placed:
        named.append(replace(unit, id=next(spare)) if not unit.id or unit.id in taken else unit)
        taken.add(unit.id)
    deliveries = len(named) - len(collected)
    return replace(load, units=(*load.units, *named[:deliveries]), collected=(*load.collected, *named[deliveries:]))


def _aboard_with(day: Day, load: Load, collected: list[Unit]) -> list[Unit]:
    """What may be in the truck at the same time as these collections."""
    turn: dict[str | None, int] = {site: number for number, site in enumerate(load.stops)}
    first = min((turn.get(day.site_of(unit), -1) for unit in collected), default=0)
    return [*(unit for unit in load.units if turn.get(day.site_of(unit), 0) > first), *load.collected]


def units_for(day: Day, policy: Policy, load: Load, line: str, pieces: int) -> list[Unit]:
    """Pieces that were left behind, as units with no place yet."""
    if not pieces:
        raise EditError(f"Nothing of line {line} is left behind.")
    if day.lines[line].collect and not policy.routed:
        raise EditError(f"Line {line} is to be collected, and that needs routes from a depot.")
    vehicle = day.fleet[load.vehicle]
    kind = policy.kind_of(day.lines[line])
    if kind == "deck":
        return [Unit("", (Part(line, pieces),), deck=1)]
    if policy.uploaded:
        aboard = {unit.id for unit in load.units}
        return [unit for unit in day.placements if line in dict(unit.contents) and unit.id not in aboard]
    if kind == "loose":
        size = max(day.piece(line).turns(), key=lambda size: (vehicle.admits(*size), -size[2]))
        return [Unit("", (Part(line, 1),), Place(0, 0, 0, *size))] * pieces
    return _built(day, policy, load, [Part(line, pieces)])


def _built(day: Day, policy: Policy, load: Load, parts: list[Part]) -> list[Unit]:
    """These pieces on new pallets that suit the truck."""
    lines = {name: replace(day.lines[name], quantity=sum(n for line, n in parts if line == name)) for name, _ in parts}
    fleet = day.fleet | {load.vehicle: replace(day.fleet[load.vehicle], count=None)}
    pallets = unitise(replace(day, lines=lines, fleet=fleet), replace(policy, choices=Choices()), [load.vehicle])
    if missing := sorted(lines.keys() - {part.line for pallet in pallets for part in pallet.contents}):
        raise EditError(f"No pallet of line {missing[0]} can be built that a vehicle could take.")
    return [each.placed("", Place(0, 0, 0, each.length, each.width, each.height)) for each in pallets.elements()]


def _holding(day: Day, policy: Policy, load: Load, unit: Unit, parts: list[Part]) -> list[Unit]:
    """The unit with only these of its contents. Single cases are stacked anew, since they rested on each other."""
    if len(parts) == len(unit.contents):
        return [unit]
    if unit.cases:
        first, *more = _built(day, policy, load, parts)
        return [replace(unit_at(first, unit.place._replace(height=first.place.height)), id=unit.id), *more]
    unit = replace(unit, contents=tuple(parts))
    if not unit.on_pallet:
        return [unit]
    products = [(day.lines[part.line].product, part.quantity) for part in parts]
    height = day.base_of(unit).height + sum(product.layers(n) * product.layer_height for product, n in products)
    return [replace(unit, place=unit.place._replace(height=height))]


def _names_besides(taken: set[str]) -> Iterator[str]:
    return (name for name in map(str, count(1)) if name not in taken)
