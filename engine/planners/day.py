"""The whole day: the data decides which stages run. Each is imported only when the day needs it.

Decks go to dispatch. Other goods become handling units, which are routed from the depot or sent to fixed stops. Where
there is more than one way to do that, each makes a first plan, and the most promising gets the time.
"""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from time import monotonic

from engine.assign.holding import held_to_most_trucks
from engine.assign.merit import goods_left, split_sites
from engine.assign.remainder import Relay, without_loads
from engine.figures import objective
from engine.model.handling_unit import Goods
from engine.model.orders import Day
from engine.model.plan import Plan
from engine.model.policy import Policy
from engine.planners import recipe_of
from engine.solving.budget import Budget, Outcome, Reporter
from engine.unitise.goods import alternatives, unitise

Way = Callable[[Budget, Reporter], Outcome]
# With more layers, a second first plan would take too much of the time. It has least to offer for a single site.
MOST_LAYERS_TO_COMPARE, MOST_FOR_ONE_SITE = 50_000, 20_000


def solve(day: Day, policy: Policy, budget: Budget, report: Reporter, start: Plan | None = None) -> Outcome:
    if policy.goods == "deck":
        return _named(recipe_of("dispatch").solve(day, policy, budget, Relay(report, _named), start))
    began, ways = monotonic(), _ways(day, policy, start)
    way, best = ways[0], _Best(day, policy, report, began, compares=len(ways) > 1)
    if len(ways) > 1:
        firsts = [way(replace(budget, seconds=None, iterations=0), best) for way in ways]
        way = ways[_most_promising(day, policy, firsts)]
    left = budget.seconds and max(budget.seconds - (monotonic() - began), 0)
    return best.final(way(replace(budget, seconds=left), best))


def _ways(day: Day, policy: Policy, start: Plan | None) -> list[Way]:
    """The pallets planner comes first, where it has a part."""
    if start is not None:  # its pallets are built already
        rest = replace(without_loads(day, start.loads), fleet=day.fleet)  # the start's trucks may take more
        goods = unitise(rest, policy, None) if policy.palletised else day.pieces()
        for load in start.loads if policy.palletised else ():
            goods = goods + Counter(map(day.handling_unit, load.all_units))
        return [partial(_in_units, day, policy, goods, start)]
    ways: list[Way] = []
    if _is_pallets_day(day, policy):
        ways.append(partial(_in_layers, day, policy))
        layers = sum(line.product.layers(line.quantity) for line in day.lines.values())
        one_site = len({line.site for line in day.lines.values()}) == 1
        if layers > (MOST_FOR_ONE_SITE if one_site else MOST_LAYERS_TO_COMPARE):
            return ways
    return ways + [partial(_in_units, day, policy, goods, None) for goods in alternatives(day, policy)]


def _is_pallets_day(day: Day, policy: Policy) -> bool:
    """All goods are built onto pallets, for fixed stops, under no rule that the pallets planner lacks."""
    handling = policy.handling
    if policy.routed or day.stacking.double_stack or handling.clearance or handling.reach_height is not None:
        return False
    return bool(policy.palletised) and all(n in policy.palletised for n, line in day.lines.items() if line.quantity)


def _most_promising(day: Day, policy: Policy, firsts: list[Outcome]) -> int:
    """The pallets search improves far on its first plan, but neither keeps sites whole nor knows the goods' values."""
    plans = [first.plan for first in firsts]
    if _is_pallets_day(day, policy):
        valued = any(line.product.value is not None for line in day.lines.values()) and any(goods_left(day, plans[0]))
        splits = [split_sites(day, plan, dated=policy.dated) for plan in plans]
        if not valued and (splits[0] <= min(splits) or len({line.site for line in day.lines.values()}) == 1):
            return 0
    return min(range(_is_pallets_day(day, policy), len(plans)), key=lambda at: _merit(day, policy, firsts[at]))


def _in_layers(day: Day, policy: Policy, budget: Budget, report: Reporter) -> Outcome:
    return recipe_of("pallets").solve(day, replace(policy, goods="pallet"), budget, report, None)


def _in_units(day: Day, policy: Policy, goods: Goods, start: Plan | None, budget: Budget, report: Reporter) -> Outcome:
    def held(outcome: Outcome) -> Outcome:
        if (plan := held_to_most_trucks(day, outcome.plan, policy)).loads == outcome.plan.loads:
            return outcome
        return replace(outcome, plan=plan, objective=objective(day, plan, policy), status="feasible", bound=None)

    if policy.routed:
        from engine.assign.routes import problem, routing
        from engine.place.block_loader import BlockLoader

        asked, loader = problem.Problem(day, goods, policy.handling, policy.travel), BlockLoader(day, policy.handling)
        return held(routing.solve(asked, loader, budget, Relay(report, held), start))
    from engine.assign.fixed_stops import solve as fixed_stops
    from engine.assign.fixed_stops.problem import Problem, Service

    service = Service(policy.pallets.days if policy.dated else "ignore", policy.pallets.fill_up)
    return held(fixed_stops.solve(Problem(day, goods, policy.handling, service), budget, Relay(report, held), start))


def _merit(day: Day, policy: Policy, outcome: Outcome) -> tuple[object, ...]:
    plan = outcome.plan
    one_site = len({line.site for line in day.lines.values()}) == 1
    return (
        goods_left(day, plan),
        0 if one_site else split_sites(day, plan, dated=policy.dated),
        round(outcome.objective, 6),
        sum(len(load.moves) for load in plan.loads),
        sum(len(load.all_units) for load in plan.loads),
    )


class _Best:
    """Tells of a search's plans unless an earlier search's is better, and keeps that one."""

    def __init__(self, day: Day, policy: Policy, report: Reporter, began: float, *, compares: bool) -> None:
        self.day, self.policy, self.report, self.began, self.compares = day, policy, report, began, compares
        self.outcome: Outcome | None = None
        self.first_plan_seconds = 0.0

    def improved(self, outcome: Outcome) -> None:
        if self.outcome is None:
            self.first_plan_seconds = monotonic() - self.began
        if not self._beats(outcome):
            self.outcome = outcome
            self.report.improved(self._of_the_day(outcome))

    def cancelled(self) -> bool:
        return self.report.cancelled()

    def final(self, outcome: Outcome) -> Outcome:
        if self.outcome is not None and self._beats(outcome):
            outcome = replace(outcome, plan=self.outcome.plan, objective=self.outcome.objective)
        return self._of_the_day(outcome)

    def _beats(self, outcome: Outcome) -> bool:
        if not self.compares or self.outcome is None or self.outcome.plan is outcome.plan:
            return False
        return _merit(self.day, self.policy, self.outcome) < _merit(self.day, self.policy, outcome)

    def _of_the_day(self, outcome: Outcome) -> Outcome:
        outcome = replace(_named(outcome), first_plan_seconds=self.first_plan_seconds)
        if not self.policy.palletised:
            return outcome
        # A proof about one way of building pallets says nothing of the others.
        stopped = "finished" if outcome.stopped == "proof" else outcome.stopped
        return replace(outcome, status="feasible", bound=None, stopped=stopped)


def _named(outcome: Outcome) -> Outcome:
    """Floor rules are preferences here, so none needs a waiver."""
    return replace(outcome, plan=replace(outcome.plan, planner="day", waived=()))


def planners_for(day: Day, policy: Policy) -> list[str]:
    """Those whose kernels this day needs."""
    if policy.goods == "deck":
        return ["dispatch"]
    return ["routes" if policy.routed else "boxes", *["pallets"] * _is_pallets_day(day, policy)]


def warm() -> None:
    for planner in ("pallets", "boxes", "routes", "dispatch"):
        recipe_of(planner).warm()
