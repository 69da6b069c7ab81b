"""The objectives in order, for the search's states and for finished plans."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from engine.assign.pallets.calendar import due_ranges
from engine.assign.pallets.goods import Goods
from engine.assign.pallets.problem import Problem
from engine.assign.pallets.records import UNDATED, State
from engine.model.orders import Line
from engine.model.plan import Part, Plan, Unit


class Rank(NamedTuple):
    """Lower is better."""

    left: tuple[int, ...]  # pieces by urgency, with the trucks over `most_trucks` ahead of those that may be held
    waivers: int
    cost: tuple[float, ...]  # under `rolling`, first the cost up to each day
    tallest: int  # only under `uniform`
    pallets: int
    moves: int
    waiting_days: int  # only with `fill_up`: the days that pieces wait before they leave
    mixed: int
    stops: int

    def flat(self) -> tuple[float, ...]:
        return (*self.left, self.waivers, *self.cost, *self[3:])


def may_hold(problem: Problem, line: Line) -> bool:
    return not line.must_ship and (problem.rules.hold_late or line.due is None or line.due > 0)


def due_days(problem: Problem) -> list[int]:
    return sorted({max(line.due, 0) for line in problem.day.lines.values() if line.due is not None})


class Ranking:
    def __init__(self, goods: Goods) -> None:
        self.goods, self.problem = goods, goods.problem
        lines = self.problem.day.lines.values()
        tiers = sorted({(may_hold(self.problem, line), line.urgency) for line in lines})
        self._tiers = {tier: index for index, (_, tier) in enumerate(tiers)}
        self._firm = sum(not held for held, _ in tiers)
        self._days = due_days(self.problem) if self.problem.rules.days == "rolling" else []
        self._unfit = self._by_tier(goods.unfit)
        self._mixed = np.array([len(self._products(layer.parts)) > 1 for layer in goods.layers], dtype=np.bool_)
        self._pieces = np.array([layer.pieces for layer in goods.layers], dtype=np.int64)

    def of_plan(self, plan: Plan) -> Rank:
        day, rules = self.problem.day, self.problem.rules
        stacks: defaultdict[tuple[str, int, int], list[Unit]] = defaultdict(list)
        for load in plan.loads:
            for unit in load.units:
                stacks[load.truck, unit.place.x, unit.place.y].append(unit)
        tallest = max((unit.place.z + unit.place.height for stack in stacks.values() for unit in stack), default=0)
        leaves = [min(day.dues_of(load), default=UNDATED) for load in plan.loads]
        products = [self._products(part for unit in stack for part in unit.contents) for stack in stacks.values()]
        loaded = plan.quantities()
        left = self._by_tier([(line, max(line.quantity - loaded[name], 0)) for name, line in day.lines.items()])
        return Rank(
            self._left(left, len(plan.loads)),
            len(plan.waived),
            self._costs([day.fleet[load.vehicle].cost for load in plan.loads], leaves),
            tallest * (rules.heights == "uniform"),
            len(stacks),
            sum(len(load.moves) for load in plan.loads),
            sum(load.day * load.quantities().total() for load in plan.loads) * self.problem.rules.fill_up,
            sum(len(names) > 1 for names in products),
            sum(len(load.stops) for load in plan.loads),
        )

    def of_state(self, state: State, moves: int) -> Rank:
        trucks, places = np.nonzero(np.arange(state.spots.shape[1]) < state.fleet["pallets"][:, None])
        ids = state.spots["stack"][trucks, places]
        runs, filled = state.runs[ids], np.arange(state.runs.shape[1]) < state.stacks["runs"][ids][:, None]
        products, sites = state.layers["product"][runs["kind"]], state.groups["site"][state.stacks["group"][ids]]
        leaves = [first for first, _ in due_ranges(state)]
        waiting = [(layer.line, layer.pieces * number) for _, layer, number in self.goods.present(state.waiting)]
        waiting_days = 0
        if self.problem.rules.fill_up:
            pieces = (self._pieces[runs["kind"]] * runs["number"] * filled).sum(axis=1)
            waiting_days = int(pieces @ np.array(leaves, dtype=np.int64).clip(0)[trucks])
        return Rank(
            self._left(self._by_tier(waiting) + self._unfit, len(leaves)),
            int(state.stacks["waived"][ids].sum()),
            self._costs([self.goods.vehicles[v].cost for v in state.fleet["vehicle"].tolist()], leaves),
            int(state.stacks["height"][ids].max(initial=0)) * (self.problem.rules.heights == "uniform"),
            len(ids),
            moves,
            waiting_days,
            int((((products != products[:, :1]) | self._mixed[runs["kind"]]) & filled).any(axis=1).sum()),
            len(set(zip(trucks[sites > 0].tolist(), sites[sites > 0].tolist(), strict=True))),
        )

    def _products(self, parts: Iterable[Part]) -> set[str]:
        return {self.problem.day.lines[line].product.name or line for line, _ in parts}

    def _by_tier(self, left: list[tuple[Line, int]]) -> Counter[int]:
        pieces: Counter[int] = Counter()
        for line, quantity in left:
            pieces[self._tiers[line.urgency]] += quantity
        return pieces

    def _left(self, by_tier: Counter[int], trucks: int) -> tuple[int, ...]:
        left = [by_tier[tier] for tier in range(len(self._tiers))]
        over = 0 if self.problem.most_trucks is None else max(trucks - self.problem.most_trucks, 0)
        return (*left[: self._firm], over, *left[self._firm :])

    def _costs(self, costs: list[float], leaves: list[int]) -> tuple[float, ...]:
        by_day = [sum(c for c, first in zip(costs, leaves, strict=True) if 0 <= first <= day) for day in self._days]
        return tuple(round(cost, 6) for cost in (*by_day, sum(costs)))
