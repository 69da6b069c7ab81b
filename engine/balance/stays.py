"""A trip as a table of stays, which is what the compiled search works on.

A stay is one unit in one place for a run of legs. Leg 0 leaves the depot. Row `u` is unit `u` where it was found,
which counts as leg -1, and every later row is a move. All the rules of access then become one: a stay that is in the
way of another begins no earlier and ends no later.
"""

from collections.abc import Sequence
from math import inf
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.orders import Day
from engine.plan import Load, Unit
from engine.policy.handling import Handling
from engine.solving.kernels import ldd_rows
from engine.vehicle import Vehicle

Records = NDArray[Any]
Record = Any


def _record(whole: str, real: str = "", kind: type = np.int64) -> np.dtype[Any]:
    return np.dtype([(n, kind) for n in whole.split()] + [(n, np.float64) for n in real.split()], align=True)


# A stay that is not `placed` has found no place. If it spans its unit's whole trip, the unit is removed.
STAY = _record("unit stop first last x y z x2 y2 z2 placed buries", kind=np.int32)
# `latest` is the last leg on which the unit may be where it was found. `loss` is what removing it counts for.
GOODS = _record("turns latest heavy", "weight max_top loss bulk")
# The moments are about the front and the left wall. `ahead` and `behind` say how far waiting units could shift them.
LEG = _record(
    "equipment assessed pieces",
    "price penalty weight moment_x moment_y ahead behind low_x high_x low_y high_y overweight excess kept_excess",
)
RULES = _record(
    "x y x2 y2 z2 length width rear_doors hard floor_only fragile reach_height reach_length may_remove",
    "support unit_moment unit_side",
)
CHAIN = _record(
    "random rows kept_rows best_rows waiting aboard ledges near bars work",
    "allowance score loss moves fixed best_loss best_moves",
)
RECTANGLE = _record("x y x2 y2", "spare")
CONTACT = _record("upper lower", "area")

MUST_SHIP = 10_000.0  # the loss of a unit that must ship, where any other's is 1
CONTACTS_A_ROW = 16


class Trip(NamedTuple):
    rules: Records  # one record
    chain: Records  # one record: the counts and scores of the search
    goods: Records
    turns: NDArray[np.int64]  # by unit and turn: length, width, height
    legs: Records
    ldd: NDArray[np.float64]
    stays: Records
    kept: Records  # the stays before the step under way
    best: Records
    waiting: Records  # stays that are out of the truck, each with the place that it had
    # Room to work in, so that the kernels allocate nothing.
    probe: Records
    ledges: Records
    bars: Records
    contacts: Records
    keys: NDArray[np.float64]
    resting: NDArray[np.float64]
    spare: NDArray[np.float64]  # by leg and row: the weight that the stay can still take
    aboard: NDArray[np.int64]
    near: NDArray[np.int64]
    marks: NDArray[np.int64]


def build_trip(day: Day, load: Load, handling: Handling, depot_price: float, may_remove: bool = False) -> Trip:
    """A move on the road costs 1, and one at the depot `depot_price`, which is infinite where none is allowed."""
    vehicle, legs = day.fleet[load.vehicle], _legs(day, load, handling, depot_price)
    goods, turns = _goods(day, load.units, vehicle, handling)
    room = len(load.units) * (min(len(legs), 6) + 2) + 2
    stays = np.zeros(room, STAY)
    stop_of: dict[str | None, int] = {site: number for number, site in enumerate(load.stops)}
    for row, unit in enumerate(load.units):
        (x, y, z, length, width, height), stop = unit.place, stop_of.get(day.site_of(unit), 0)
        stays[row] = (row, stop, -1, stop, x, y, z, x + length, y + width, z + height, 1, 0)
    rules = _rules(stays[: len(goods)], goods, vehicle, handling)
    rules["floor_only"], rules["may_remove"] = any(unit.on_pallet for unit in load.units), may_remove
    return Trip(
        rules,
        np.zeros(1, CHAIN),
        goods,
        turns,
        legs,
        ldd_rows(vehicle),
        stays,
        *(np.zeros(size, STAY) for size in (room, room, room, 1)),
        *(np.zeros(room, RECTANGLE) for _ in range(2)),
        np.zeros(room * CONTACTS_A_ROW if rules["fragile"][0] else 1, CONTACT),
        np.zeros(room),
        np.zeros(room),
        np.full((len(legs), room), inf),
        *(np.zeros(room, np.int64) for _ in range(3)),
    )


def ways_to_ride(day: Day, unit: Unit, vehicle: Vehicle) -> list[tuple[int, int, int]]:
    length, width, height = unit.place[3:]
    on_its_base = sorted({(length, width, height), (width, length, height)})
    ways = on_its_base if unit.on_pallet else day.lines[unit.contents[0].line].product.turns()
    return [way for way in ways if vehicle.admits(*way)]


def _goods(day: Day, units: Sequence[Unit], vehicle: Vehicle, handling: Handling) -> tuple[Records, NDArray[np.int64]]:
    goods, turns = np.zeros(len(units), GOODS), np.zeros((len(units), 6, 3), np.int64)
    for row, unit in enumerate(units):
        line, weight, ways = day.lines[unit.contents[0].line], day.weight_of(unit), ways_to_ride(day, unit, vehicle)
        turns[row, : len(ways)] = np.reshape(ways, (-1, 3))
        heavy = handling.lift_limit is not None and weight > handling.lift_limit
        max_top = inf if unit.on_pallet or line.product.max_top is None else line.product.max_top
        volume = unit.place.length * unit.place.width * unit.place.height
        goods[row] = (len(ways), 0, heavy, weight, max_top, MUST_SHIP if line.must_ship else 1, volume)
    goods["bulk"] /= max(goods["bulk"].max(), 1)
    return goods, turns


def _legs(day: Day, load: Load, handling: Handling, depot_price: float) -> Records:
    legs = np.zeros(max(len(load.stops), 1), LEG)
    legs["equipment"] = [True, *(day.sites[site].equipment for site in load.stops[:-1])]
    legs["assessed"], legs["price"] = not handling.depot_only, 1
    legs["assessed"][0], legs["price"][0] = True, depot_price
    return legs


def _rules(found: Records, goods: Records, vehicle: Vehicle, handling: Handling) -> Records:
    rules = np.zeros(1, RULES)
    for axis, size in (("x", vehicle.length), ("y", vehicle.width)):
        # The clearance is a total, so it is split between the two walls in the way that suits the load as found.
        rules[axis] = max(min(handling.clearance, found[axis].min()), 0)
        rules[f"{axis}2"] = rules[axis] + size - handling.clearance
    rules["z2"], rules["length"], rules["width"] = vehicle.height - handling.clearance, vehicle.length, vehicle.width
    rules["rear_doors"], rules["hard"] = not vehicle.side_access, handling.unloading == "hard"
    rules["support"], rules["fragile"] = handling.support_pct / 100, np.isfinite(goods["max_top"]).any()
    reaches = handling.reach_height is not None and handling.reach_length is not None and not vehicle.side_access
    rules["reach_height"], rules["reach_length"] = (handling.reach_height, handling.reach_length) if reaches else (0, -1)
    rules["unit_moment"] = max(goods["weight"].mean(), 1) * vehicle.length / 3
    rules["unit_side"] = np.mean(found["x2"] - found["x"] + found["y2"] - found["y"]) / 2
    return rules
