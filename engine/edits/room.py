"""A first place for goods that are added by hand. It is quick, not clever: repairing the truck packs them well."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from engine.model.handling_unit import turned
from engine.model.orders import Day
from engine.model.plan import Load, Part, Place, Unit
from engine.model.vehicle import Vehicle
from engine.place.body import collides


def unit_at(unit: Unit, place: Place) -> Unit:
    """A pallet that is turned takes its cases round with it."""
    return replace(unit, place=place, cases=unit.cases if place.length == unit.place.length else turned(unit.cases))


def on_floor(day: Day, vehicle: Vehicle, aboard: Iterable[Unit], units: list[Unit]) -> list[Unit]:
    """Free floor first, equal boxes in stacks. What finds no room stands beyond the doors, where it can be seen."""
    floor = [unit.place for unit in aboard if unit.place.z == 0]
    placed: list[Unit] = []
    no_room: set[tuple[int, int]] = set()
    for unit in sorted(units, key=lambda unit: (unit.place[3:], unit.contents)):
        if placed and _stacks_on(day, vehicle, placed[-1], unit):
            below = placed[-1].place
            place = below._replace(z=below.z + below.height)
        else:
            footprint = unit.place.length, unit.place.width
            spot = (
                None if footprint in no_room else _free_spot(vehicle, floor, unit.place, day.handling_unit(unit).turn)
            )
            if spot is None:
                no_room.add(footprint)
            place = spot or _beyond_the_doors(vehicle, floor, unit.place)
            floor.append(place)
        placed.append(unit_at(unit, place))
    return placed


def on_decks(day: Day, load: Load, units: list[Unit]) -> list[Unit]:
    """Deck by deck as far as the room goes. The rest overfills the last deck."""
    room = {deck: space for deck, (space, _) in enumerate(day.room_on_decks(load), 1)}
    placed = []
    for line, pieces in (part for unit in units for part in unit.contents):
        size = day.lines[line].product.size
        for deck in room:
            fitting = pieces if deck == len(room) else min(pieces, max(room[deck], 0) // size)
            if fitting:
                placed.append(Unit("", (Part(line, fitting),), deck=deck))
                room[deck] -= fitting * size
                pieces -= fitting
    return placed


def _stacks_on(day: Day, vehicle: Vehicle, below: Unit, unit: Unit) -> bool:
    if unit.on_pallet or below.contents != unit.contents or below.place.height != unit.place.height:
        return False
    piece, top = day.handling_unit(unit), below.place.z + below.place.height
    above = top // unit.place.height  # on the lowest of the stack
    bearable = piece.max_top is None or above * piece.weight <= piece.max_top
    allowed = not piece.floor_only and (piece.max_stack is None or above < piece.max_stack)
    clear = not collides(below.place._replace(z=top), vehicle.obstacles)
    return bearable and allowed and clear and top + unit.place.height + piece.headroom <= vehicle.height


def _free_spot(vehicle: Vehicle, floor: list[Place], size: Place, turn: bool) -> Place | None:
    """The corner nearest the front wall where the footprint fits, turned or not."""
    in_the_way = [obstacle for obstacle in vehicle.obstacles if obstacle.z < size.height]
    x, y, _, length, width, _ = np.array([*floor, *in_the_way], dtype=np.int64).reshape(-1, 6).T
    xs = np.concatenate([[0], x + length, x, x + length])[:, None]
    ys = np.concatenate([[0], y, y + width, np.zeros_like(y)])[:, None]
    spots = []
    for along, across in ((size.length, size.width), (size.width, size.length))[: 1 + turn]:
        clash = ((xs < x + length) & (xs + along > x) & (ys < y + width) & (ys + across > y)).any(axis=1)
        free = ~clash & (xs[:, 0] + along <= vehicle.length) & (ys[:, 0] + across <= vehicle.width)
        corners = zip(xs[free, 0].tolist(), ys[free, 0].tolist(), strict=True)
        spots += [Place(a, b, 0, along, across, size.height) for a, b in corners]
    return min(spots, key=lambda spot: (spot.x + spot.length, spot.y), default=None)


def _beyond_the_doors(vehicle: Vehicle, floor: list[Place], size: Place) -> Place:
    last = floor[-1] if floor else size._replace(x=0)
    if last.x >= vehicle.length and last.y + last.width + size.width <= vehicle.width:
        return size._replace(x=last.x, y=last.y + last.width, z=0)
    return size._replace(x=max([vehicle.length, *(place.x + place.length for place in floor)]), y=0, z=0)
