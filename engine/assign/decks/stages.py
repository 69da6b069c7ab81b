"""The objectives in order. Service is cut into tiers of lateness, each narrow enough for a solver's tolerances."""

from dataclasses import dataclass, field
from math import inf, log
from typing import Literal

import numpy as np

from engine.assign.decks.instance import Flags, Instance, Ints
from engine.assign.decks.model import Goal, GoalFloor, Prices, Scope

TIER_SPAN = 1e6  # the ratio of the heaviest to the lightest worth within one tier


@dataclass(eq=False)
class Stage:
    name: Literal["forced", "pins", "service", "trucks"]
    goal: Goal
    own: Flags  # the demands that its goal counts in full
    latest: float  # of a tier of service: later lines belong to the tiers before it
    tolerance: float  # a gain below this is impossible, or is left to a later tier
    bound: float = inf
    opened: bool = False
    closed: bool = False
    misses: int = 0
    prices: Prices | None = None
    priced_at: int = 0
    priced_fleet: Ints = field(default_factory=lambda: np.zeros(0, dtype=np.int64))

    def reopen(self) -> None:
        """An earlier objective has moved, so what was known of this one no longer holds."""
        self.bound, self.closed, self.misses = inf, False, 0


def stages_of(instance: Instance) -> list[Stage]:
    columns, truck_types = instance.columns, len(instance.truck_types)
    nothing, nobody = np.zeros(len(instance.demands)), np.zeros(len(instance.demands), dtype=bool)
    forced, pinned = columns.forced & (columns.most > 0), np.isin(np.arange(truck_types), instance.pinned)
    stages = []
    if forced.any():
        stages.append(Stage("forced", Goal(forced.astype(float), np.zeros(truck_types)), forced, inf, 0.99))
    if pinned.any():
        stages.append(Stage("pins", Goal(nothing, pinned.astype(float)), nobody, inf, 0.99))
    return [*stages, *_tiers(instance), Stage("trucks", Goal(nothing, -np.ones(truck_types)), nobody, inf, 0.99)]


def whole_scope(instance: Instance, stages: list[Stage], stage: Stage, pieces: Ints, fleet: Ints) -> Scope:
    """Everything that the stage may change without losing what the earlier ones have won."""
    columns, earlier = instance.columns, stages[: stages.index(stage)]
    low, floors = np.zeros_like(pieces), []
    for other in earlier:
        demands = np.flatnonzero(other.own)
        if (pieces[demands] == columns.most[demands]).all():
            low[demands] = pieces[demands]
        else:
            weights = other.goal.per_piece[demands] * TIER_SPAN**0.5
            floors.append(GoalFloor(demands, weights, float((weights * pieces[demands]).sum()) * (1 - 1e-13)))
    most = _most_trucks(instance)
    if stage.name == "trucks":
        most = np.minimum(most, fleet.sum())
    pins = sum(round(other.goal.of(pieces, fleet)) for other in earlier if other.name == "pins")
    return Scope(stage.goal, low, columns.most.copy(), np.zeros_like(fleet), most, floors, pins)


def _tiers(instance: Instance) -> list[Stage]:
    """A tier also sees the lighter lines, as far as the solver can, so that trades across the cut are found."""
    late, urgency = instance.columns.late, instance.problem.urgency
    days = log(TIER_SPAN) / log(urgency) if urgency > 1 else inf
    tiers, rest = [], instance.columns.most > 0
    while rest.any():
        latest = int(late[rest].max())
        own = rest & (late >= latest - days)
        worth = np.where(rest, float(urgency) ** np.minimum(late - latest, 0), 0)
        rest = rest & ~own
        tolerance = 0.5 / TIER_SPAN if rest.any() else 1e-6 * float(worth[own].min())
        tiers.append(Stage("service", Goal(worth, np.zeros(len(instance.truck_types))), own, latest, tolerance))
    return tiers


def _most_trucks(instance: Instance) -> Ints:
    """By route and type: no more than there are, or than the route's goods could fill."""
    columns = instance.columns
    most = np.zeros((len(instance.routes), len(instance.truck_types)), dtype=np.int64)
    for at, truck_type in enumerate(instance.truck_types):
        fits = (columns.size <= max(truck_type.decks, default=0)) & (columns.weight <= float(truck_type.capacity))
        fitting = columns.most * fits
        filled = np.floor(np.bincount(columns.route, columns.size * fitting) / truck_type.min_load + 1e-9)
        most[:, at] = np.minimum(np.minimum(filled, np.bincount(columns.route, fitting)), truck_type.fleet)
        most[[not truck_type.serves(route) for route in range(len(instance.routes))], at] = 0
    return most
