"""Turn loads into plans, rank them, and keep the search's bound up to date."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from math import fsum, inf
from typing import NamedTuple

from engine.assign.fixed_stops.bounds import least_cost, most_value
from engine.assign.fixed_stops.consignments import Consignments, Key
from engine.assign.fixed_stops.problem import Problem
from engine.assign.fixed_stops.sharing import due_days
from engine.model.handling_unit import Goods, HandlingUnit
from engine.model.plan import Load, Plan, truck_names
from engine.model.policy.pallets import DayRule
from engine.place.goods import most, priorities, volume, weight
from engine.place.packing.beam import Threads
from engine.place.packing.cargo import LEAST_WORTH, Container
from engine.place.pricing import loose_boxes, penalty
from engine.solving.search import Search


class Rank(NamedTuple):
    """Lower is better."""

    urgent_left: tuple[float, ...]  # the worth that stays, for each level of urgency that goes before the rest
    minus_worth: float = 0  # value, less the penalties unless unloading is ignored
    needless_splits: int = 0
    cost_by_day: tuple[float, ...] = ()  # under rolling days: of the trucks that have left by each
    cost: float = 0
    moves: int = 0
    early: int = 0  # units that leave before their day; negative where that is wanted
    penalty: float = 0
    extra_visits: int = 0
    loose_boxes: int = 0

    def flat(self) -> tuple[float, ...]:
        return tuple(figure for field in self for figure in (field if isinstance(field, tuple) else (field,)))


class Survey(NamedTuple):
    load: Load
    goods: Goods
    penalty: float
    loose_boxes: int
    leaves: int
    early: int
    visits: list[Key]


class Incumbent:
    def __init__(self, problem: Problem, search: Search, threads: Threads | None = None) -> None:
        self.day, self.handling, self.service, self.search = problem.day, problem.handling, problem.service, search
        self.days: DayRule = self.service.days if self.service else "ignore"
        self.all_containers = {
            name: Container(self.day, vehicle, self.handling) for name, vehicle in self.day.fleet.items()
        }
        self.containers = {
            name: container for name, container in self.all_containers.items() if container.vehicle.count != 0
        }
        self.fleet = {name: container.vehicle.count or inf for name, container in self.containers.items()}
        containers = list(self.containers.values())
        self.goods: Goods = Counter(
            {
                unit: count
                for unit, count in problem.goods.items()
                if any(most(container, unit) for container in containers)
            }
        )
        self.consignments = Consignments(self.goods, containers, threads or Threads(1), dated=self.days != "ignore")
        self.values = priorities(problem.goods)
        self.worth = {unit: max(unit.worth, LEAST_WORTH) for unit in problem.goods}
        self.bound = most_value(containers, self.fleet, self.goods, self.worth)
        self.least_cost = least_cost(containers, self.fleet, volume(self.goods), weight(self.goods))
        self.loads: Sequence[Load] = ()
        self.left = self.goods
        self.rank = Rank((inf,))
        self.levels = sorted({self._level(unit) for unit in self.goods})
        self._due_days = sorted(due_days(self.goods)) if self.days == "rolling" else []
        self._surveys: dict[int, Survey] = {}

    @property
    def one_truck(self) -> bool:
        return sum(self.fleet.values()) == 1

    def goods_of(self, load: Load) -> Goods:
        return (self._surveys.get(id(load)) or self._survey(load)).goods

    def offer(self, loads: Sequence[Load], plan: Plan | None = None) -> bool:
        """Keeps these loads if they are the best so far. `plan` is given for the plan to start from."""
        surveys = [self._surveys.get(id(load)) or self._survey(load) for load in loads]
        loaded: Goods = Counter()
        for survey in surveys:
            loaded.update(survey.goods)
        left = self.goods - loaded
        rank = self._rank(surveys, loaded, left)
        if plan:
            rank = rank._replace(loose_boxes=-1)  # tidiness alone never changes a plan
        if rank >= self.rank:
            return False
        self.loads, self.left, self.rank = loads, left, rank
        self._surveys = {id(survey.load): survey for survey in surveys}
        value = fsum(unit.worth * n for unit, n in loaded.items()) - fsum(survey.penalty for survey in surveys)
        self.search.offer(plan or self._plan(surveys), rank.flat(), rank.cost if self.service else value)
        self.tighten(self.bound)
        return True

    def _level(self, unit: HandlingUnit) -> tuple[bool, float]:
        return unit.urgency if self.service else (not unit.must_ship, inf)

    def _rank(self, surveys: list[Survey], loaded: Goods, left: Goods) -> Rank:
        price = fsum(survey.penalty for survey in surveys)
        stays: dict[tuple[bool, float], list[float]] = {level: [] for level in self.levels}
        for unit, count in left.items():
            stays[self._level(unit)].append(self.worth[unit] * count)
        # The least urgent goods are traded against the penalties, unless they must ship. The others rank before both.
        urgent = self.levels[:-1] if self.levels and self.levels[-1][0] else self.levels
        visits = Counter(key for survey in surveys for key in survey.visits)
        splits = {key: trucks - 1 for key, trucks in visits.items() if trucks > 1}
        costs = [(survey.leaves, self.day.fleet[survey.load.vehicle].cost) for survey in surveys]
        return Rank(
            tuple(_tidy(fsum(stays[level])) for level in urgent),
            _tidy(price * (self.handling.unloading != "ignore") - fsum(self.worth[k] * n for k, n in loaded.items())),
            sum(map(self.consignments.fits_one_truck, splits)) if self.service else 0,
            tuple(_tidy(fsum(cost for leaves, cost in costs if leaves <= day)) for day in self._due_days),
            _tidy(fsum(cost for _, cost in costs)),
            sum(len(survey.load.moves) for survey in surveys),
            sum(survey.early for survey in surveys) * (-1 if self.service and self.service.fill_up else 1),
            _tidy(price),
            sum(splits.values()),
            sum(survey.loose_boxes for survey in surveys),
        )

    def tighten(self, bound: float) -> None:
        """Takes a proven bound on value less penalties."""
        self.bound, rank = min(self.bound, bound), self.rank
        unpriced = rank.penalty * (self.handling.unloading == "ignore")
        richest = not any(rank.urgent_left) and -rank.minus_worth - unpriced >= self.bound * (1 - 1e-11)
        cheapest = self.one_truck or not self.goods or (not self.left and rank.cost <= _tidy(self.least_cost))
        by_day = len(self._due_days) > 1 and len(self.loads) > 1  # the bound is on the whole cost alone
        reached = richest and cheapest and not by_day and not rank.needless_splits
        if self.service:
            shown = None if self.left else min(self.least_cost, rank.cost)
        else:
            shown, reached = self.search.objective if richest else self.bound, reached and not rank.extra_visits
        optimal = reached and not (rank.moves or rank.early or rank.extra_visits)
        self.search.prove(shown, reached=reached, optimal=optimal)

    def priority_worth(self) -> float:
        """Of the best plan, by the values that searches use."""
        price = self.rank.penalty * (self.handling.unloading != "ignore")
        return fsum(self.values[unit] * pieces for unit, pieces in (self.goods - self.left).items()) - price

    def _survey(self, load: Load) -> Survey:
        price = 0 if self.handling.unloading == "hard" else penalty(self.all_containers[load.vehicle], load)
        goods = self.day.goods_of(load)
        leaves = early = 0
        if self.days != "ignore":
            leaves = min(due_days(goods), default=0)
            early = sum(count for unit, count in goods.items() if unit.due is not None and unit.due > leaves)
        return Survey(load, goods, price, loose_boxes(load), leaves, early, self.consignments.keys(goods))

    def _plan(self, surveys: list[Survey]) -> Plan:
        order = {site: number for number, site in enumerate(self.day.in_stop_order(set(self.day.sites)))}
        loads: Sequence[Load] = sorted(
            (replace(survey.load, day=survey.leaves) for survey in surveys),
            key=lambda load: ([order[site] for site in load.stops], -len(load.units)),
        )
        if self.days != "ignore":
            loads = self.day.in_departure_order(loads)
        names = truck_names([load.vehicle for load in loads])
        return Plan("boxes", tuple(replace(load, truck=name) for load, name in zip(loads, names, strict=True)))


def _tidy(figure: float) -> float:
    """Without the rounding error that would tell equal plans apart."""
    return float(f"{figure:.13g}")
