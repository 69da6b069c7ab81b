"""A ruin-and-recreate search that improves a plan one objective at a time.

Source: the problem is that of Alonso, Alvarez-Valdes, Iori and Parreño (2019). The search is our own.
State: the incumbent `State`, which is always legal, with its rank, its bounds and the misses of each goal.
Moves: an attempt breaks the incumbent for the sake of one goal, such as a truck or a pallet fewer, and the annealing in
`kernels/` repairs it. A legal result is kept if it is no worse. A goal is given up after a fixed number of misses.
Objective: `ranking.Rank`, in lexicographic order. The objectives that come first get the most attempts.
"""

from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from engine.assign.pallets import bounds, fewer_trucks, more_goods, polishing
from engine.assign.pallets.headboard import spread
from engine.assign.pallets.loads import Loads
from engine.assign.pallets.operators import Operators
from engine.assign.pallets.part_layers import top_off
from engine.assign.pallets.ranking import Rank, due_days
from engine.assign.pallets.records import State
from engine.assign.pallets.state import without_empty_trucks
from engine.model.plan import Plan


class Goal(NamedTuple):
    name: str
    attempt: Callable[[Operators, State, int], State | None]
    depth: int  # an attempt is a miss unless it improves one of this many objectives
    patience: int  # misses before it is given up


class Improver:
    def __init__(self, ops: Operators, state: State) -> None:
        self.ops, self.goods, self.best = ops, ops.goods, state
        self.rank = ops.ranking.of_state(state, 0)
        self.misses: Counter[str] = Counter()
        self._tidied = 0
        self._reported: Rank | None = None
        self._written: tuple[Loads, State, Plan | None] = ops.loads, state, None
        self._cheapest = min(vehicle.cost for vehicle in self.goods.vehicles)
        self._set_bounds()

    def _set_bounds(self) -> None:
        """For the goods that are aboard."""
        goods, aboard = self.goods, self.goods.ordered() - self.best.waiting
        days = due_days(goods.problem) if goods.problem.rules.days == "rolling" else []
        self.least_pallets = bounds.least_pallets(goods, aboard)
        self.least_cost = self._cheapest * bounds.least_trucks(goods, aboard)
        self.ideal_fleet: list[int] | None = None  # of a mixed fleet, once the model has been asked
        self.least_by_day = {
            day: self._cheapest * bounds.least_trucks(goods, goods.due_within(aboard, 0, day)) for day in days[:-1]
        }

    @property
    def ships_all(self) -> bool:
        return not self.best.waiting.any()

    @property
    def at_least_cost(self) -> bool:
        return self.rank.cost[-1] <= self.least_cost + 1e-6

    @property
    def main_objectives_met(self) -> bool:
        waivers_met = self.rank.waivers <= self.ops.short.total()
        return self.ships_all and waivers_met and self.at_least_cost and not self._crowded_days()

    @property
    def proven(self) -> bool:
        """Every objective but the last, on mixed pallets and visits, is at its bound."""
        level = self.ops.rules.heights != "uniform"
        fewest = self.rank.pallets <= self.least_pallets.total() and not self.rank.moves
        return self.main_objectives_met and level and fewest and not self.rank.waiting_days

    def news(self) -> Plan | None:
        """The best plan, if it is better than at the last call."""
        if self.rank == self._reported:
            return None
        self._reported, ops, goods, state = self.rank, self.ops, self.goods, self.best
        if not self.ships_all and not ops.spare_vehicles(state):
            goods, state = top_off(goods, state)
            state = without_empty_trucks(state)
        loads = ops.loads if goods is self.goods else Loads(goods, ops.budget.seed)
        self._written = loads, state, loads.plan(state)
        return self._written[2]

    def from_the_headboard(self, plan: Plan) -> Plan:
        """The plan with its loads spread along the floor, if it is the last that `news` gave."""
        loads, state, written = self._written
        return (loads.plan(spread(state)) if written == plan else None) or plan

    def _crowded_days(self) -> list[int]:
        costs = zip(self.least_by_day.items(), self.rank.cost, strict=False)
        return [day for (day, least), cost in costs if cost > least + 1e-6]

    def goals(self) -> list[Goal]:
        """Those that are neither met nor given up."""
        ops, rank, state = self.ops, self.rank, self.best
        groups = Counter(state.stacks["group"][[s for t in range(len(state.fleet)) for s in state.aboard(t)]].tolist())
        spare = set(groups - self.least_pallets)
        uneven = rank.tallest and rank.tallest > polishing.lowest_ceiling(ops, state)
        wanted = [
            (not self.ships_all, Goal("goods", more_goods.ship_more, 1, 16 + min(rank.pallets, 120))),
            (rank.waivers > ops.short.total(), Goal("waivers", polishing.drop_waiver, 2, 8 + min(rank.pallets, 40))),
            *(
                (True, Goal(f"day {day}", partial(fewer_trucks.postpone, day=day), 3, 10 + min(rank.pallets, 90)))
                for day in self._crowded_days()
            ),
            (not self.at_least_cost, Goal("cost", self._cut_cost, 3, 30 + min(3 * rank.pallets, 400))),
            (uneven, Goal("tallest", polishing.lower_ceiling, 4, 20)),
            (spare, Goal("pallets", partial(polishing.drop_pallet, groups=spare), 5, 16 + 2 * len(spare))),
            (rank.moves, Goal("moves", polishing.drop_moves, 6, 20)),
            (rank.waiting_days, Goal("forward", polishing.bring_forward, 7, 30)),
            (rank.pallets, Goal("tidy", polishing.tidy, 9, 2)),
        ]
        return [goal for open_, goal in wanted if open_ and self.misses[goal.name] < goal.patience]

    def _cut_cost(self, ops: Operators, state: State, misses: int) -> State | None:
        if len(self.goods.vehicles) == 1 or misses % 4 != 3:
            return fewer_trucks.cut_cost(ops, state, misses)
        if self.ideal_fleet is None:
            self._ask_the_fleet_model()
        if self.at_least_cost:
            return None
        if not self.ideal_fleet:
            return fewer_trucks.cut_cost(ops, state, misses)
        return fewer_trucks.reload_all(ops, state, self.ideal_fleet, misses // 4)

    def _ask_the_fleet_model(self) -> None:
        from engine.assign.pallets.fleet_model import (
            cheapest_mix,  # Pyomo takes longer to import than most days to plan
        )

        ops, aboard = self.ops, self.goods.ordered() - self.best.waiting
        days = [part for part in bounds.separate_days(self.goods, aboard) if part.any()]
        parts = [aboard, *days] if len(days) > 1 else [aboard]
        whole, *apart = (cheapest_mix(self.goods, part, ops.budget, ops.interrupted) for part in parts)
        ops.look_at_the_clock()
        self.ideal_fleet = whole.fleet if whole and len(set(ops.streams.tolist())) == 1 else []
        by_day = sum(mix.least_cost for mix in apart if mix)
        self.least_cost = max(self.least_cost, by_day, whole.least_cost if whole else 0)

    def iterate(self) -> bool:
        """Large days make several attempts between two plans, which take long to write out. False when finished."""
        trucks, start = len(self.best.fleet), self.ops.moves_made
        for _ in range(1 + trucks // self.ops.parameters.trucks_an_attempt):
            if not self._attempt():
                return False
            if self.ops.moves_made - start >= self.ops.parameters.moves_a_truck * trucks:
                break
        return True

    def _attempt(self) -> bool:
        goals = self.goals()
        if not goals:
            return False
        # A main goal gets a few attempts to itself, since its success undoes the work on the lesser ones.
        goal = min(goals, key=lambda goal: max(self.misses[goal.name] - 6 * (goal.depth <= 4), 0) // 4)
        if goals[-1].name == "tidy" and self.ops.moves_made - self._tidied > self.ops.parameters.moves_between_tidying:
            goal = goals[-1]  # the time may run out before its turn comes
        before = self.rank
        self._consider(goal.attempt(self.ops, self.best, self.misses[goal.name]))
        if goal.name == "tidy":  # small gains would go on for long
            self.ops.moves_made += polishing.tidy_moves(self.best)
            self._tidied = self.ops.moves_made
            self.misses["tidy"] += self.rank.mixed + self.rank.stops >= 0.97 * (before.mixed + before.stops)
        elif self.rank[: goal.depth] == before[: goal.depth]:
            self.misses[goal.name] += 1
        return True

    def _consider(self, state: State | None) -> None:
        """Keeps a legal state if it is no worse. A gain renews the patience of its own goal and the lesser ones."""
        rank = None if state is None else self.ops.rank(state)
        if state is None or rank is None or rank > self.rank:
            return
        same_goods, before = np.array_equal(state.waiting, self.best.waiting), self.rank
        self.best, self.rank = state, rank
        if not same_goods:
            self._set_bounds()
        self._renew(before)

    def _renew(self, before: Rank) -> None:
        names = ["goods", "waivers", "cost", "tallest", "pallets", "moves", "forward"]
        gain = next((at for at in range(len(names)) if self.rank[at] != before[at]), None)
        if gain is not None:
            kept = [name for name in self.misses if name in names[:gain] or (gain > 2 and name.startswith("day"))]
            self.misses = Counter({name: self.misses[name] for name in kept})
