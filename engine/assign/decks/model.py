"""The Pyomo model. It relaxes the paper's: trucks are counted by route and type, and their decks and payloads pooled.

Numbers in comments are the equations of Vélez-Gallego, Teran-Somohano and Smith (2020).
"""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from itertools import pairwise
from math import gcd
from typing import Any, NamedTuple

import numpy as np
import pyomo.core as pyo
from pyomo.core.expr import LinearExpression

from engine.assign.decks.decks import Quota
from engine.assign.decks.instance import NO_LIMIT, Floats, Instance, Ints, TruckType

Sorts = list[tuple[int, int]]  # the sizes and weights that a route's pieces have

HEAVIEST = 1e4  # the objective is scaled so that this is its largest coefficient
LIGHTEST = 1e-7  # and smaller ones, which solvers take for noise, are left out


class Goal(NamedTuple):
    per_piece: Floats
    per_truck: Floats  # by type

    def of(self, pieces: Ints | Floats, fleet: Ints | Floats) -> float:
        return float((self.per_piece * pieces).sum() + (fleet * self.per_truck).sum())


class GoalFloor(NamedTuple):
    """Keeps what an earlier objective has won: (14)."""

    demands: Ints
    weights: Floats
    least: float


class Prices(NamedTuple):
    """What one more unit would earn: of space and of payload on each route, and of credit to each customer."""

    space: Floats
    weight: Floats
    credit: Floats


@dataclass
class Scope:
    """What one solve may change: the pieces of each demand, and the trucks by route and type, each within a range."""

    goal: Goal
    low: Ints
    high: Ints
    fewest: Ints
    most: Ints
    floors: list[GoalFloor] = field(default_factory=list)
    pins: int = 0  # pinned trucks that must leave
    whole_pieces: bool = True
    whole_trucks: bool = True
    unpooled: frozenset[int] = frozenset()  # routes where pooling the decks has promised too much

    @property
    def lines(self) -> int:
        return int((self.low < self.high).sum())


class Model:
    def __init__(self, instance: Instance, scope: Scope) -> None:
        self.instance, self.scope = instance, scope
        self.free = np.flatnonzero(scope.low < scope.high)
        self.fixed = np.where(scope.low < scope.high, 0, scope.low)
        self.routes = np.union1d(instance.columns.route[self.free], np.nonzero(scope.fewest < scope.most)[0]).tolist()
        self.slots: dict[int, list[tuple[Any, list[dict[tuple[int, int], Any]]]]] = {}
        self.pyomo = model = pyo.ConcreteModel()
        model.pieces = pyo.Var(
            self.free.tolist(),
            domain=pyo.Integers if scope.whole_pieces else pyo.Reals,
            bounds=lambda _, demand: (int(scope.low[demand]), int(scope.high[demand])),  # (6)
        )
        model.trucks = pyo.Var(
            [(route, truck_type) for route in self.routes for truck_type in np.flatnonzero(scope.most[route]).tolist()],
            domain=pyo.Integers if scope.whole_trucks else pyo.Reals,
            bounds=lambda _, *at: (int(scope.fewest[at]), int(scope.most[at])),
        )
        self._pieces = dict(model.pieces.items())
        self._limit_goods()
        self._limit_space()
        self._limit_weight()
        self._limit_riding()
        self._limit_fleet()
        self._keep_floors()
        self._set_goal()

    def start_from(self, pieces: Ints, fleet: Ints) -> None:
        for demand, variable in self._pieces.items():
            variable.set_value(int(pieces[demand]), skip_validation=True)
        for at, variable in self.pyomo.trucks.items():
            variable.set_value(int(fleet[at]), skip_validation=True)

    def solution(self) -> tuple[Floats, Floats]:
        pieces, fleet = self.scope.low.astype(float), self.scope.fewest.astype(float)
        for values, variables in ((pieces, self._pieces), (fleet, self.pyomo.trucks)):
            for at, variable in variables.items():
                if variable.value is not None:
                    values[at] = variable.value
        return pieces, fleet

    def counts(self) -> tuple[Ints, Ints]:
        pieces, fleet = self.solution()
        return np.rint(pieces).astype(np.int64), np.rint(fleet).astype(np.int64)

    def quotas(self, route: int) -> list[list[Quota]]:
        """For a route whose decks are told apart: the pieces of each size and weight, by truck and deck."""
        return [
            [Counter({sort: round(count.value or 0) for sort, count in deck.items()}) for deck in decks]
            for leaves, decks in self.slots[route]
            if round(leaves.value or 0)
        ]

    def in_goal_units(self, objective: float) -> float:
        """Never less than the goal's true value, so that a bound stays a bound."""
        return objective * self._unit + self._unseen

    def reached(self) -> float:
        """As `in_goal_units`, from the rounded solution, and so free of the solver's tolerances."""
        pieces, fleet = self.counts()
        return self.scope.goal.of(pieces * self._seen, fleet[self.routes]) + self._unseen

    def prices(self) -> Prices:
        """From a relaxation's duals."""
        model, columns = self.pyomo, self.instance.columns
        space, credit = np.zeros(len(self.instance.routes)), np.zeros(len(self.instance.customers))
        for route, row in model.deck_space.items():
            space[route] = abs(model.dual.get(row, 0)) - abs(model.dual.get(model.minimum_fill[route], 0))
        for customer, row in model.credit_line.items():
            credit[customer] = abs(model.dual.get(row, 0))
        weight = np.zeros_like(space)
        for route, row in model.payload.items():
            weight[route] = abs(model.dual.get(row, 0))
        return Prices(
            space * self._unit / columns.size.min(),
            weight * self._unit / _units(columns.route, columns.weight),
            credit * self._unit / _units(columns.customer, columns.price),
        )

    def _sum(self, demands: list[int], weights: Floats) -> Any:
        return LinearExpression(linear_coefs=weights.tolist(), linear_vars=[self._pieces[demand] for demand in demands])

    def _grouped(self, groups: Ints) -> dict[int, list[int]]:
        members = defaultdict(list)
        for demand, group in zip(self.free.tolist(), groups[self.free].tolist(), strict=True):
            members[group].append(demand)
        return members

    def _trucks_on(self, route: int) -> list[tuple[TruckType, Any]]:
        """Each type that may take the route, with its variable."""
        possible = np.flatnonzero(self.scope.most[route]).tolist()
        return [(self.instance.truck_types[at], self.pyomo.trucks[route, at]) for at in possible]

    def _limit_goods(self) -> None:
        model, instance, columns = self.pyomo, self.instance, self.instance.columns
        model.stock_on_hand, model.credit_line = pyo.Constraint(pyo.Any), pyo.Constraint(pyo.Any)
        for rows, groups, use, limits in (
            (model.stock_on_hand, columns.product, np.ones(len(instance.demands)), instance.stock),  # (8)
            (model.credit_line, columns.customer, columns.price, instance.credit),  # (9)
        ):
            units = _units(groups, use)
            asked, taken = np.bincount(groups, use * self.scope.high), np.bincount(groups, use * self.fixed)
            for group, demands in self._grouped(groups).items():
                if asked[group] > limits[group] and use[demands].any():
                    left = max(limits[group] - taken[group], 0)
                    rows[group] = self._sum(demands, use[demands] / units[group]) <= float(left / units[group])

    def _limit_space(self) -> None:
        model, columns, scope = self.pyomo, self.instance.columns, self.scope
        model.deck_space, model.minimum_fill = pyo.Constraint(pyo.Any), pyo.Constraint(pyo.Any)
        model.leaves, model.on_deck = pyo.VarList(domain=pyo.Binary), pyo.VarList(domain=pyo.NonNegativeIntegers)
        model.by_deck = pyo.ConstraintList()
        unit, free_on = float(columns.size.min()), self._grouped(columns.route)
        taken = np.bincount(columns.route, columns.size * self.fixed) / unit
        for route in self.routes:
            sorts, demands = self._sorts(route), free_on.get(route, [])
            load = self._sum(demands, columns.size[demands] / unit) + float(taken[route])
            usable = [(_usable(truck_type, sorts), trucks) for truck_type, trucks in self._trucks_on(route)]
            model.deck_space[route] = load - sum(room / unit * trucks for (_, room), trucks in usable) <= 0  # (3)
            model.minimum_fill[route] = sum(least / unit * trucks for (least, _), trucks in usable) - load <= 0  # (4)
            if route in scope.unpooled and scope.whole_pieces:
                decks = sum(len(truck_type.decks) * trucks.ub for truck_type, trucks in self._trucks_on(route))
                if 0 < len(sorts) * decks <= self.instance.parameters.most_deck_counts:
                    self._tell_decks_apart(route, sorts, unit)

    def _limit_weight(self) -> None:
        model, instance, columns = self.pyomo, self.instance, self.instance.columns
        model.payload = pyo.Constraint(pyo.Any)
        if not instance.weight_binds:
            return
        units, free_on = _units(columns.route, columns.weight), self._grouped(columns.route)
        taken = np.bincount(columns.route, columns.weight * self.fixed)
        for route in self.routes:
            on_route, sorts = self._trucks_on(route), self._sorts(route)
            if any(weight for _, weight in sorts) and any(truck_type.capacity < NO_LIMIT for truck_type, _ in on_route):
                demands, unit = free_on.get(route, []), float(units[route])
                load = self._sum(demands, columns.weight[demands] / unit) + float(taken[route] / unit)
                most = sum(_heaviest(truck_type, sorts) / unit * trucks for truck_type, trucks in on_route)
                model.payload[route] = load - most <= 0

    def _limit_riding(self) -> None:
        """Goods that only some types may take need room on those. Groups that stay apart are left to the stowing."""
        model, instance, columns = self.pyomo, self.instance, self.instance.columns
        model.suitable_space = pyo.ConstraintList()
        unit = float(columns.size.min())
        for route in self.routes if instance.riding_binds else ():
            takers = {index: instance.takers[instance.demands[index].riding] for index in instance.on_route[route]}
            for types in dict.fromkeys(takers.values()):
                bound = [index for index, own in takers.items() if own <= types]
                load = sum(columns.size[i].item() / unit * self._pieces.get(i, int(self.fixed[i])) for i in bound)
                sent = (at for at in sorted(types) if self.scope.most[route, at])
                room = sum(instance.truck_types[at].room / unit * model.trucks[route, at] for at in sent)
                if len(types) < len(instance.truck_types) and not isinstance(rule := load <= room, bool):
                    model.suitable_space.add(rule)

    def _sorts(self, route: int) -> Sorts:
        demands = self.instance.demands
        return sorted({demands[at].measures for at in self.instance.on_route[route] if self.scope.high[at]})

    def _tell_decks_apart(self, route: int, sorts: Sorts, unit: float) -> None:
        """(3), (4), (7) and the payload for each truck and deck, with pieces counted by size and weight."""
        model, slots = self.pyomo, self.slots.setdefault(route, [])
        for truck, trucks in self._trucks_on(route):
            leaving = [model.leaves.add() for _ in range(trucks.ub)]
            model.by_deck.add(sum(leaving) == trucks)
            for earlier, later in pairwise(leaving):
                model.by_deck.add(earlier >= later)
            for leaves in leaving:
                decks = [{sort: model.on_deck.add() for sort in sorts} for _ in truck.decks]
                loads = [sum(size / unit * count for (size, _), count in deck.items()) for deck in decks]
                for load, room in zip(loads, truck.decks, strict=True):
                    model.by_deck.add(load <= room / unit * leaves)
                model.by_deck.add(sum(loads) >= _usable(truck, sorts)[0] / unit * leaves)
                if truck.capacity < NO_LIMIT and (scale := max(weight for _, weight in sorts) / 100):
                    cargo = sum(weight / scale * count for deck in decks for (_, weight), count in deck.items())
                    model.by_deck.add(cargo <= _heaviest(truck, sorts) / scale * leaves)
                    for deck, alone in zip(decks, truck.deck_by_deck(), strict=True):
                        if alone.capacity < NO_LIMIT:
                            cargo = sum(weight / scale * count for (_, weight), count in deck.items())
                            model.by_deck.add(cargo <= _heaviest(alone, sorts) / scale * leaves)
                slots.append((leaves, decks))
        for sort in sorts:
            demands = [at for at in self.instance.on_route[route] if self.instance.demands[at].measures == sort]
            pieces = sum(self._pieces.get(demand, int(self.fixed[demand])) for demand in demands)
            model.by_deck.add(sum(deck[sort] for _, decks in slots for deck in decks) == pieces)

    def _limit_fleet(self) -> None:
        model, scope, truck_types = self.pyomo, self.scope, self.instance.truck_types
        elsewhere = np.delete(scope.fewest, self.routes, axis=0).sum(axis=0).tolist()
        sent: list[Any] = [
            sum(model.trucks[route, truck_type] for route in self.routes if scope.most[route, truck_type])
            + elsewhere[truck_type]
            for truck_type in range(len(truck_types))
        ]
        model.fleet = pyo.ConstraintList()
        rules = [trucks <= truck_type.fleet for trucks, truck_type in zip(sent, truck_types, strict=True)]  # (10)
        if self.instance.choices.most_trucks is not None:
            rules.append(sum(sent) <= self.instance.most_trucks)
        if scope.pins:
            rules.append(sum(sent[at] for at in self.instance.pinned) >= scope.pins)
        for rule in rules:
            if not isinstance(rule, bool):
                model.fleet.add(rule)

    def _keep_floors(self) -> None:
        self.pyomo.kept = pyo.ConstraintList()
        for demands, weights, least in self.scope.floors:
            free = self.scope.low[demands] < self.scope.high[demands]
            if free.any():
                rest = least - float((weights * self.fixed[demands]).sum())
                self.pyomo.kept.add(self._sum(demands[free].tolist(), weights[free]) >= rest)

    def _set_goal(self) -> None:
        model, scope = self.pyomo, self.scope
        per_piece, per_truck = scope.goal.per_piece[self.free], scope.goal.per_truck
        self._unit = (max(per_piece.max(initial=0), abs(per_truck).max(initial=0)) or 1) / HEAVIEST
        seen = per_piece / self._unit >= LIGHTEST
        self._seen = np.isin(np.arange(len(self.fixed)), self.free[seen])
        unseen = np.where(self._seen, 0, scope.high)
        self._unseen = scope.goal.of(unseen, np.delete(scope.fewest, self.routes, axis=0))
        trucks = sum(float(per_truck[truck_type] / self._unit) * sent for (_, truck_type), sent in model.trucks.items())
        pieces = self._sum(self.free[seen].tolist(), per_piece[seen] / self._unit)
        model.goal = pyo.Objective(expr=pieces + trucks, sense=pyo.maximize)  # (1) or (2)


def _usable(truck_type: TruckType, sorts: Sorts) -> tuple[int, int]:
    """A truck's least and greatest load, rounded to what pieces of these sizes could add up to."""
    sizes = [size for size, weight in sorts if weight <= truck_type.capacity]
    steps = [gcd(*(size for size in sizes if size <= deck)) for deck in truck_type.decks]
    step = gcd(*steps) or 1
    room = sum(deck - deck % own for deck, own in zip(truck_type.decks, steps, strict=True) if own)
    return -(-truck_type.min_load // step) * step, room


def _heaviest(truck_type: TruckType, sorts: Sorts) -> int:
    """No load of these pieces that the truck may take weighs more."""
    sorts = [sort for sort in sorts if truck_type.takes(*sort)]
    most = min(truck_type.capacity, max((truck_type.room * weight // size for size, weight in sorts), default=0))
    return most - most % (gcd(*(weight for _, weight in sorts)) or 1)


def _units(groups: Ints, use: Floats) -> Floats:
    """Each row is divided by a hundredth of its largest coefficient, whatever the currency."""
    largest = np.zeros(groups.max() + 1)
    np.maximum.at(largest, groups, use)
    return np.maximum(largest / 100, 1)
