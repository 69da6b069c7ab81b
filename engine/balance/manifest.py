"""One truck's units as columns. This is the only file of the package that reads the day."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from itertools import groupby
from math import inf

import numpy as np
from numpy.typing import NDArray

from engine.geometry.boxes import Boxes
from engine.geometry.loading_order import loading_order
from engine.geometry.predicates import Cuboid
from engine.geometry.stacking import TRAITS
from engine.model.handling_unit import HandlingUnit, Size, turned
from engine.model.orders import Day
from engine.model.plan import Load, Place, Unit, truck_names
from engine.model.policy.handling import Handling
from engine.model.statics import Mass, is_legal
from engine.model.vehicle import Vehicle
from engine.solving.records import Array


class Manifest:
    """The load as it stands at the depot, or at the site `at`. Leg 0 leaves from there, and leg n from stop n - 1.

    A unit's row is its index in `load.all_units`. It is aboard from leg `first_legs[row]` to leg `stops[row]`. If
    anything is collected, the last leg is the way home.
    """

    def __init__(
        self, day: Day, load: Load, handling: Handling, at: str | None = None, body: Cuboid | None = None
    ) -> None:
        self.day, self.load, self.handling = day, load, handling
        self.vehicle, self.units = day.fleet[load.vehicle], load.all_units
        self.rows = {unit.id: row for row, unit in enumerate(self.units)}
        self.boxes = Boxes(self.units, self.vehicle.side_access)
        self.body = body or self._body_less_clearance()
        self.volumes = self.boxes.size.prod(axis=1, dtype=float)
        self.kinds = [self.kind_of(unit) for unit in self.units]  # units of one kind are interchangeable
        self.weights = np.array([kind.weight for kind in self.kinds], np.int64)
        self.max_tops = np.array([inf if kind.max_top is None else kind.max_top for kind in self.kinds], float)
        self.floor_only = np.array([kind.floor_only for kind in self.kinds], bool)
        self.sites = [kind.site for kind in self.kinds]
        # The copy makes each row contiguous. Numba would compile a kernel anew for a strided array.
        self.first_legs, self.stops = np.array(self._legs_on(load), np.int64).reshape(-1, 2).T.copy()
        self.departures = (at, *(load.stops if load.collected else load.stops[:-1]))  # by leg
        self.assessed_legs = 1 if handling.depot_only else len(self.departures)
        self.ceilings = self.vehicle.height - np.maximum([kind.headroom for kind in self.kinds], handling.clearance)
        self.needs_equipment = self.weights > (inf if handling.lift_limit is None else handling.lift_limit)
        self.equipment = [site is None or day.sites[site].equipment for site in self.departures]

    def kind_of(self, unit: Unit) -> HandlingUnit:
        return self.day.handling_unit(unit)

    def _body_less_clearance(self) -> Cuboid:
        """The clearance is a total, so it is split between opposite walls in the way that suits the load."""
        vehicle, clearance = self.vehicle, self.handling.clearance
        x, y = self.boxes.low[:, :2].min(axis=0, initial=clearance).clip(min=0).tolist()
        return Cuboid(
            x, y, 0, x + vehicle.length - clearance, y + vehicle.width - clearance, vehicle.height - clearance
        )

    @cached_property
    def turns(self) -> list[list[Size]]:
        """The sizes in which each unit may ride, sorted. There are none for one that the vehicle can't take."""
        turns = {kind: [size for size in kind.turns() if self._takes(*size, kind.headroom)] for kind in set(self.kinds)}
        return [turns[kind] for kind in self.kinds]

    def _takes(self, length: int, width: int, height: int, headroom: int) -> bool:
        vehicle = self.vehicle
        spare = min(vehicle.length - length, vehicle.width - width, vehicle.height - height)
        return vehicle.admits(length, width, height + headroom) and spare >= self.handling.clearance

    @cached_property
    def traits(self) -> Array:
        """What the rules of stacking ask about each unit."""
        rows = ([getattr(kind, name) for name in TRAITS.names or ()] for kind in self.kinds)
        return np.array([tuple(inf if value is None else value for value in row) for row in rows], TRAITS)

    @cached_property
    def limits_stacking(self) -> bool:
        """False if any unit may be stacked on any other, or none on any. The searches then need not look."""
        traits = self.traits
        limited = np.isfinite(traits["max_top"]) | np.isfinite(traits["max_stack"]) | np.isfinite(traits["heavy_ratio"])
        return bool((limited.any() or traits["fragile"].any()) and not self.floor_only.all())

    @cached_property
    def least_sides(self) -> NDArray[np.int64]:
        """By unit: its least length and width in any turn."""
        return np.array([(sizes[0][0], min(size[1] for size in sizes)) if sizes else (0, 0) for sizes in self.turns])

    @cached_property
    def whole_orders(self) -> list[dict[str, int]]:
        """By unit: the pieces that it holds of each order that ships whole or not at all."""
        pieces = {kind: Counter[str]() for kind in self.kinds}
        for kind, of_order in pieces.items():
            for part in kind.contents:
                if (line := self.day.lines[part.line]).ship_whole:
                    of_order[line.order or line.id] += part.quantity
        return [pieces[kind] for kind in self.kinds]

    @cached_property
    def whole_order_sizes(self) -> Counter[str]:
        """The pieces ordered, which may be more than are aboard."""
        sizes = Counter[str]()
        for line in self.day.lines.values():
            sizes[line.order or line.id] += line.quantity * line.ship_whole
        return sizes

    @cached_property
    def surplus(self) -> NDArray[np.bool_]:
        """Units beyond their line's quantity, which stock or credit can cut. They are those nearest the way out."""
        surplus, seen = np.zeros(len(self.units), bool), Counter[str]()
        x, _, z = self.boxes.low.T
        for row in np.lexsort((x, z) if self.vehicle.side_access else (z, x)).tolist():
            parts = self.kinds[row].contents
            surplus[row] = any(seen[part.line] + part.quantity > self.day.lines[part.line].quantity for part in parts)
            for part in () if surplus[row] else parts:
                seen[part.line] += part.quantity
        return surplus

    def _legs_on(self, load: Load) -> list[tuple[int, int]]:
        """Each unit's first and last leg. A unit for no site comes off at the first stop."""
        number: dict[str | None, int] = {site: stop for stop, site in enumerate(load.stops)}
        stops = [number.get(self.sites[self.rows[unit.id]], 0) for unit in load.all_units]
        delivered = len(load.units)
        return [(0, stop) for stop in stops[:delivered]] + [(stop + 1, len(load.stops)) for stop in stops[delivered:]]

    def weighs_legal(self, load: Load, legs: int | None = None) -> bool:
        """Whether a load of these units is legal on its first `legs`, by default all that are assessed. Exact."""
        count, weights = len(load.stops) + 1, self.weights.tolist()
        changes: list[list[tuple[Place, int]]] = [[] for _ in range(count + 1)]  # by leg: weight put on, or taken off
        places, spans = {unit.id: unit.place for unit in load.all_units}, self._legs_on(load)
        for unit, (first, _) in zip(load.all_units, spans, strict=True):
            changes[first].append((unit.place, weights[self.rows[unit.id]]))
        for leg, move in sorted((load.stops.index(move.after_stop) + 1, n) for n, move in enumerate(load.moves)):
            name, place = load.moves[move].unit, load.moves[move].place
            changes[leg] += [(places[name], -weights[self.rows[name]]), (place, weights[self.rows[name]])]
            places[name] = place
        for unit, (_, last) in zip(load.all_units, spans, strict=True):
            changes[last + 1].append((places[unit.id], -weights[self.rows[unit.id]]))
        mass = Mass()
        for change in changes[: min(legs or self.assessed_legs, count)]:
            mass = Mass(*(before + more for before, more in zip(mass, Mass.of(change), strict=True)))
            if not is_legal(self.vehicle, mass):
                return False
        return True

    def without_idle_stops(self, load: Load) -> Load:
        """The truck does not call where all the goods were removed."""
        sites = {self.sites[self.rows[unit.id]] for unit in load.all_units}
        return replace(load, stops=tuple(site for site in load.stops if site in sites))

    def placed(self, row: int, place: Place) -> Unit:
        """The unit in another place. A pallet that turns takes its cases with it."""
        unit = self.units[row]
        return replace(unit, place=place, cases=unit.cases if place.length == unit.place.length else turned(unit.cases))

    def in_loading_order(self, units: Iterable[Unit]) -> tuple[Unit, ...]:
        listed = list(units)
        order = loading_order([unit.place for unit in listed], self.vehicle.side_access)
        assert order is not None, "no search keeps a blocking cycle"
        return tuple(listed[row] for row in order)


def load_as_found(day: Day, vehicle: Vehicle) -> Load:
    """The day's placements, with their sites by stop number.

    Of sites with the same number, the one whose units are least blocked by the others' comes first.
    """
    sites = day.in_stop_order({day.site_of(unit) for unit in day.placements})
    ties = [list(stops) for _, stops in groupby(range(len(sites)), lambda stop: day.sites[sites[stop]].stop)]
    blocked = np.zeros((len(sites), len(sites)), np.int64)
    if len(ties) < len(sites):
        units = [unit for unit in day.placements if day.site_of(unit) is not None]
        boxes, stops = Boxes(units, vehicle.side_access), np.array([sites.index(day.site_of(unit)) for unit in units])
        for row, stop in enumerate(stops):
            blocked[stop] += np.bincount(stops[boxes.blocking(row)], minlength=len(sites))
        np.fill_diagonal(blocked, 0)
    order = []
    for tied in ties:
        while tied:
            order.append(sites[tied.pop(int(blocked[np.ix_(tied, tied)].sum(axis=1).argmin()))])
    return Load(truck_names([vehicle.name])[0], vehicle.name, day.placements, tuple(order))
