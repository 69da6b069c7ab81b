"""The order as layers: what is stacked, what may share a pallet, and what can't ship at all."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.assign.pallets.problem import Problem
from engine.assign.pallets.records import NO_LIMIT
from engine.model.handling_unit import HandlingUnit
from engine.model.orders import Line, PalletBase
from engine.model.plan import Case, Part
from engine.model.statics import heaviest_cargo, ldd
from engine.model.vehicle import Vehicle
from engine.unitise.limits import limits_in

Counts = NDArray[np.int64]  # a number of layers for each of `Goods.layers`


@dataclass(frozen=True, slots=True)
class Base(PalletBase):
    """What a stack stands on. For finished units it is a patch of the floor, with no name, height or weight."""

    turn: bool = True
    barred: frozenset[str] = frozenset()  # the vehicles that lack what its goods or its site need
    lifted: bool = True  # it needs room to lift
    one_layer: bool = False  # its layers are each taller than good practice lets a built pallet be


class Group(NamedTuple):
    """Layers of one group may share a pallet, unless they are ready-made."""

    site: str | None
    base: Base
    ready_made: bool
    member_of: frozenset[str] = frozenset()  # of the day's groups of goods that stay apart
    shuns: frozenset[str] = frozenset()


class Layer(NamedTuple):
    """Identical layers of one order line: its full ones, or its part layer.

    A top of single cases is stacked as a layer too, and so is a finished `unit`. Their `line` is the most urgent.
    """

    line: Line
    pieces: int
    number: int
    group: int
    due: int  # the last day that it may leave, or UNDATED
    height: int
    weight: int
    max_top: int
    max_stack: int = NO_LIMIT
    fragile: bool = False
    floor_only: bool = False
    depth: int = 1  # what it counts for in a stack
    cases: tuple[Case, ...] = ()  # from their own underside
    unit: HandlingUnit | None = None

    @property
    def urgency(self) -> tuple[bool, float]:
        return self.line.urgency

    @property
    def divisible(self) -> bool:
        return self.unit is None and not self.cases

    @property
    def is_part(self) -> bool:
        return self.divisible and self.pieces < self.line.product.per_layer

    @property
    def plain(self) -> bool:
        """Only its weight and what it bears say where it may be in a stack."""
        return self.max_stack == NO_LIMIT and not (self.fragile or self.floor_only)

    @property
    def physical(self) -> tuple[int, ...]:
        """All that decides whether it fits into a stack."""
        return self.height, self.weight, self.max_top, self.max_stack, self.fragile, self.floor_only, self.depth

    @property
    def parts(self) -> tuple[Part, ...]:
        if self.cases:
            return tuple(Part(*item) for item in Counter(case.line for case in self.cases).items())
        return self.unit.contents if self.unit else (Part(self.line.id, self.pieces),)


@dataclass(frozen=True)
class Goods:
    """`layers` run from the one that is best at the bottom of a pallet to the one that is best on top."""

    problem: Problem
    vehicles: list[Vehicle]
    groups: list[Group]
    layers: list[Layer]
    unfit: list[tuple[Line, int]]  # pieces that no available vehicle takes
    complete: bool = True  # no plan could stack them in any other way than as these layers, so their bounds are proofs

    def ordered(self) -> Counts:
        return np.array([layer.number for layer in self.layers], dtype=np.int64)

    def present(self, counts: Counts) -> Iterator[tuple[int, Layer, int]]:
        return ((kind, self.layers[kind], int(counts[kind])) for kind in np.flatnonzero(counts).tolist())

    def due_within(self, counts: Counts, first: int, last: int) -> Counts:
        return counts * np.array([first <= layer.due <= last for layer in self.layers], dtype=np.int64)

    @property
    def may_need_moves(self) -> bool:
        limited = any(edge.per_x or edge.per_y for vehicle in self.vehicles for edge in ldd(vehicle))
        return self.problem.rules.moves and limited and len({group.site for group in self.groups}) > 1

    @property
    def suits_the_paper(self) -> bool:
        """Whether the paper's model knows every rule of this day."""
        return (
            self.problem.rules.floor == "grid"
            and len(self.vehicles) == len(self.groups) == 1
            and self.groups[0].base.turn
            and not (self.groups[0].ready_made or self.vehicles[0].obstacles)
            and all(la.max_top == NO_LIMIT and la.height and la.plain and la.divisible for la in self.layers)
        )


def headroom(problem: Problem, vehicle: Vehicle, base: Base) -> int:
    """The height of goods that this base may carry in this vehicle. Negative if it does not go in."""
    ways = ((base.length, base.width), (base.width, base.length))[: 1 + base.turn]
    if vehicle.name in base.barred or not any(vehicle.admits(length, width, base.height) for length, width in ways):
        return -1
    limits = limits_in(problem.day, base, vehicle, problem.rules.clearance, lifted=base.lifted)
    return limits.height if base.name and not base.one_layer else limits.one_layer


def capacity(vehicle: Vehicle) -> int:
    heaviest = heaviest_cargo(vehicle)
    return NO_LIMIT if heaviest is None else heaviest


def bearing(vehicle: Vehicle, base: PalletBase) -> int:
    """The weight of goods that this base may carry in this vehicle."""
    return min(capacity(vehicle), NO_LIMIT if base.max_weight is None else base.max_weight) - base.weight
