"""Goods offered to one vehicle, turned into the arrays that the kernels work on."""

from collections.abc import Mapping, Sequence
from math import gcd, inf, prod
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from engine.model.handling_unit import TOUCH_FIELDS, HandlingUnit, Size
from engine.model.measures import CUBIC_METRE, KG, MM
from engine.model.orders import Day
from engine.model.policy.handling import Handling
from engine.model.statics import heaviest_cargo, ldd_rows
from engine.model.vehicle import Vehicle
from engine.place.body import highest_top, ways_in
from engine.place.packing.catalogue import Limits, build_catalogue
from engine.place.packing.layout import ANY_NUMBER, FEATHER, KIND, PLACED, RULES, TURN, Catalogue
from engine.place.packing.style import Style
from engine.place.touching import OBSTACLE, touch_table
from engine.solving.kernels import PER_X, PER_Y
from engine.solving.records import Array, Record

Stops = Sequence[Mapping[HandlingUnit, int]]  # each stop's goods, in visiting order
LEAST_WORTH = 1e-6  # goods of no stated value still go where there is room
LEAST_SUPPORT = 0.2  # where boxes rest on each other at all
FIT_BITS, GAP_BITS = 8, 11  # the look-up tables by length have at most this many bits of index
FINE_STEP = 25 * MM  # the coarsest grid on which blocks are placed to keep left and right even
_touch_fields = attrgetter(*TOUCH_FIELDS)


def blocking_effort(unit: HandlingUnit, handling: Handling) -> float:
    """The price of this box being in another's way, before its lever."""
    return handling.alpha * unit.weight / (1000 * KG) + handling.beta * unit.volume / CUBIC_METRE


class Container:
    """A vehicle's body under a set of handling rules."""

    def __init__(self, day: Day, vehicle: Vehicle, handling: Handling) -> None:
        self.day, self.vehicle, self.handling = day, vehicle, handling
        self.size = [max(side - handling.clearance, 0) for side in (vehicle.length, vehicle.width, vehicle.height)]
        self.volume = prod(self.size)
        self.reach = (inf, inf)  # upwards and forwards
        if handling.reach_height is not None and handling.reach_length is not None and not vehicle.side_access:
            self.reach = (float(handling.reach_height), float(handling.reach_length))
        heaviest = heaviest_cargo(vehicle)
        self.capacity = inf if heaviest is None else float(heaviest)
        rows = ldd_rows(vehicle)
        self.ldd = rows[(rows[:, PER_X] != 0) | (rows[:, PER_Y] != 0)]  # `capacity` covers the rest
        self.obstacles = vehicle.obstacles
        # Other sideways limits are met by shifting the finished load, as in the published benchmarks.
        self.kept_even = vehicle.side_moment_max is not None or bool(self.obstacles and rows[:, PER_Y].any())
        self._turns: dict[HandlingUnit, tuple[Size, ...]] = {}

    def turns(self, unit: HandlingUnit) -> tuple[Size, ...]:
        """The ways that a unit can go into the empty body."""
        if unit not in self._turns:
            self._turns[unit] = ways_in(unit, self.vehicle, self.handling.clearance)
        return self._turns[unit]

    def most(self, unit: HandlingUnit) -> int:
        """No more of these can go in, by their volume and weight."""
        if not self.turns(unit):
            return 0
        by_volume = self.volume // unit.volume
        return by_volume if by_volume * unit.weight <= self.capacity else int(self.capacity // unit.weight)


class _Kind(NamedTuple):
    """What units must have in common to stand in for each other."""

    turns: tuple[Size, ...]
    traits: tuple[float, ...]  # the first fields of a `KIND`
    roof: int
    stage: int
    touch: tuple[object, ...]


class Cargo:
    """`values` replaces the worth of each unit. The grid divides `step` as well as the units' sides."""

    def __init__(
        self, container: Container, stops: Stops, values: Mapping[HandlingUnit, float] | None = None, step: int = 0
    ) -> None:
        self.container, self.stops = container, stops
        groups: dict[_Kind, list[tuple[HandlingUnit, int]]] = {}
        for stage, goods in enumerate(reversed(stops)):
            for unit, count in goods.items():
                if count and container.most(unit):
                    value = max(unit.worth if values is None else values[unit], LEAST_WORTH)
                    max_top = inf if unit.max_top is None else unit.max_top
                    max_stack = ANY_NUMBER if unit.max_stack is None else min(max(unit.max_stack, 1), ANY_NUMBER)
                    traits = (unit.weight, max_top, value, value, blocking_effort(unit, container.handling), max_stack)
                    roof = highest_top(unit, container.vehicle, container.handling.clearance)
                    groups.setdefault(
                        _Kind(container.turns(unit), traits, roof, stage, _touch_fields(unit)), []
                    ).append((unit, count))
        self.units = list(groups.values())  # by kind, in the order that they are loaded
        step = gcd(
            step, FINE_STEP * container.kept_even, *(length for place in container.obstacles for length in place)
        )
        self.grid = gcd(step, *(side for kind in groups for side in kind.turns[0])) or max(*container.size, 1)
        self.body = [side // self.grid for side in container.size]
        self.kinds = np.array(
            [
                (*kind.traits, kind.roof // self.grid, sum(n for _, n in units), kind.stage)
                for kind, units in groups.items()
            ],
            KIND,
        )
        self.turns = np.array([(turn, row, 0, 1, 1) for row, kind in enumerate(groups) for turn in kind.turns], TURN)
        self.volumes = np.array([prod(kind.turns[0]) / self.grid**3 for kind in groups])
        self.touch = self._note_faces()
        self.turns["size"] //= self.grid
        self.obstacles = self._obstacles()
        self.space = max(float(prod(self.body)), 1)
        self.value = float(self.kinds["value"] @ self.kinds["pieces"])
        self.goal = self.value * (1 - 1e-13)  # everything aboard, but for rounding
        self.weight = float(self.kinds["weight"] @ self.kinds["pieces"])
        self.volume = float(self.volumes @ self.kinds["pieces"])
        self.crushable = bool((self.kinds["max_top"] <= self.weight).any())
        self.picky = bool(not self.touch[:, :-1].all() or (self.kinds["max_stack"] < ANY_NUMBER).any())
        # In a load that may float, a block can come to touch those above it, and the search looks only down.
        self.stacked = container.handling.support_pct > 0 or self.crushable or self.picky or bool(container.obstacles)
        self._catalogues: dict[tuple[object, ...], Catalogue] = {}

    def _obstacles(self) -> Array:
        """As placed rows, cut to the room that the clearance leaves."""
        if not self.container.obstacles:
            return np.zeros(0, PLACED)
        places = np.array(self.container.obstacles) // self.grid
        rows = np.zeros(len(places), PLACED)
        rows["low"], rows["high"] = places[:, :3].clip(0), np.minimum(places[:, :3] + places[:, 3:], self.body)
        return rows[(rows["low"] < rows["high"]).all(axis=1)]

    def _note_faces(self) -> Array:
        """Gives each turn its face, and how many of the goods suit it. Returns the table of who may touch whom."""
        turns, faces = self.turns, dict[tuple[int, int], int]()
        ways = zip(turns["kind"].tolist(), turns["size"].tolist(), strict=True)
        turns["face"] = [faces.setdefault((kind, length * width), len(faces)) for kind, (length, width, _) in ways]
        units = [self.units[kind][0][0] for kind, _ in faces]
        table = touch_table([*units, OBSTACLE], [*(base for _, base in faces), 1])
        if not (touch := table[:-1, :-1]).all():
            kinds = np.array([kind for kind, _ in faces])
            stages, volumes = (
                self.kinds["stage"][kinds],
                (self.volumes * self.kinds["pieces"] / np.bincount(kinds))[kinds],
            )
            # No stop's goods rest on those of an earlier stop.
            above, total = stages[:, None] <= stages, "ij,j->i"
            takes = np.einsum(total, touch & above, volumes) / np.einsum(total, above, volumes)
            rests = np.einsum(total, (touch & above).T, volumes) / np.einsum(total, above.T, volumes)
            turns["takes"], turns["rests"] = takes[turns["face"]], rests[turns["face"]]
        return table

    def catalogue(self, style: Style) -> Catalogue:
        ranking = (style.few_pieces, style.thrift, style.broad, style.tall, style.deep, style.scarcity, style.picky)
        key = (style.blocks, style.fill, style.singly, style.stops == "staged", *ranking, style.bulky)
        if key not in self._catalogues:
            kinds, container = self.kinds.copy(), self.container
            if style.thrift and container.capacity:
                by_weight, by_volume = kinds["weight"] / container.capacity, self.volumes / self.space
                kinds["merit"] *= (by_volume / (by_volume + style.thrift * by_weight)) ** 2
            kinds["merit"] *= self.volumes**style.bulky
            limits = Limits(container.ldd * (1, self.grid, self.grid, 1), self.touch, self.obstacles)
            self._catalogues[key] = build_catalogue(kinds, self.turns, self.rules(style), limits, style)
        return self._catalogues[key]

    def forget_catalogues(self) -> None:
        self._catalogues.clear()

    def rules(self, style: Style) -> Record:
        rules = np.zeros(1, RULES)[0]
        for name, value in (self._limits(style) | self._steering(style)).items():
            rules[name] = value
        return rules

    def _limits(self, style: Style) -> dict[str, object]:
        vehicle, handling, grid = self.container.vehicle, self.container.handling, self.grid
        support = max(handling.support_pct / 100 - 1e-12, LEAST_SUPPORT)
        support = support if self.stacked and style.overhang and handling.support_pct < 100 else 1
        several, bits = len(self.stops) > 1, max(self.body).bit_length()
        smallest = self.turns["size"].min(axis=0, initial=max(self.body) + 1)
        return {
            "body": self.body,
            "smallest": np.ceil(smallest * (support, support, 1)),
            "room_x": vehicle.length / grid,
            "room_y": vehicle.width / grid,
            "capacity": self.container.capacity,
            "support": support,
            "reach_height": self.container.reach[0] / grid,
            "reach_length": self.container.reach[1] / grid,
            "gamma": handling.gamma * grid / (10 * MM),
            "stages": max(len(self.stops), 1),
            "fit_shift": max(bits - FIT_BITS, 0),
            "gap_shift": max(bits - GAP_BITS, 0),
            "stacked": self.stacked,
            "crush": self.crushable,
            "touch": self.picky,
            "obstacles": bool(self.container.obstacles),
            "way_out": several and handling.needs_way_out(vehicle.side_access),
            "singly": style.singly and self.crushable,
            "forbids": style.stops == "woven" and several,
            "staged": style.stops == "staged",
            "priced": style.stops in ("priced", "woven") and several,
            "in_order": style.stops != "staged" and several and self.stacked,
            "rear": not vehicle.side_access,
            "depot_only": style.depot_only or handling.depot_only,
            "goal": self.goal,
        }

    def _lightest(self, *, singly: bool) -> float:
        """The least that a top must bear to be of any use: a weight for single boxes, and otherwise a pressure."""
        weights = np.maximum(self.kinds["weight"][self.turns["kind"]], FEATHER)
        areas = 1 if singly else self.turns["size"][:, :2].prod(axis=1, dtype=float)
        return float((weights / areas).min(initial=inf)) * (1 - 1e-9)

    def _steering(self, style: Style) -> dict[str, object]:
        length = max(self.body[0], 1)
        return {
            **dict(zip(("pull_x", "pull_y", "pull_z"), style.pull, strict=True)),
            **{name: getattr(style, name) for name in ("near", "cover_power", "loss_power", "price_power")},
            "bearing_power": style.bearing_power,
            "even": style.counterweight is not None,
            "counterweight": style.counterweight or 0,
            "off_side": style.off_side,
            "full_weight": min(self.container.capacity, self.weight * self.space / max(self.volume, 1)),
            "elsewhere": style.elsewhere,
            "may_skip": style.may_skip and style.stops == "staged",
            "from_roof": style.from_roof and not self.stacked,
            "both_ends": style.both_ends and len(self.stops) == 1,
            "order_bias": style.order_bias / self.space,
            "ceiling": int(style.ceiling * self.body[2]),
            "density": max(self.weight, 1) / max(self.volume, 1),
            "lightest": self._lightest(singly=style.singly and self.crushable),
            "pivot": 0.6 * length,
            "lean": style.lean * self.volume / (length * max(self.weight, 1)),
            "axle_price": style.axle_price * self.value * min(self.space / max(self.volume, 1), 1),
        }
