"""Decide what is offered to a planner, so that none has to know of stock, credit or orders that ship whole.

Stock and credit go to the most urgent consignments first. An order that ships whole and that the plan splits is
withdrawn, and the rest is planned again. What was withdrawn or went short then gets a second chance, and whatever still
stays is offered to the idle trucks. Only the first search depends on the clock, so its iterations repeat the run.
"""

from collections import Counter
from dataclasses import replace
from functools import cached_property
from itertools import groupby
from time import monotonic

from engine.assign.fit import Fit
from engine.assign.left_behind import explained
from engine.assign.remainder import Relay, Solver, without_loads
from engine.assign.sliding import sliding
from engine.assign.spare_room import SpareRoom
from engine.assign.steadying import seconds_to_keep, steadied_plan
from engine.assign.supply import Consignment, Supply, allotted, consignments
from engine.assign.trips import with_free_numbers
from engine.figures import objective
from engine.model.orders import Day
from engine.model.plan import Plan, vehicles_used, with_free_names
from engine.model.policy import Policy
from engine.solving.budget import Budget, Outcome, Reporter, Silent
from engine.solving.recipe import Solve

SECOND_CHANCES = 6  # each plans the whole day once more, without a search
SLOW_TO_EXPLAIN = 0.2  # seconds
SECONDS_TO_FINISH = 1e-4  # for a loose piece, two lines or three layers: their reasons, check and part of plan.json
SECONDS_OVER = 0.5  # that finishing may take beyond the time limit


def shipping(planner: Solve, policy: Policy) -> Solver:
    return lambda day, budget, report, start: Shipping(sliding(planner), policy, day, budget).solve(report, start)


class Shipping:
    def __init__(self, planner: Solve, policy: Policy, day: Day, budget: Budget) -> None:
        self.planner, self.policy, self.day, self.budget = planner, policy, day, budget
        self.at_once = replace(budget, seconds=None, iterations=0)
        self.fit = Fit(day, policy)
        self._explained: tuple[Plan, Plan] | None = None  # the last plan, without and with its reasons
        self._quiet_until = 0.0
        self.unfit = {name for name, line in day.lines.items() if self.fit.never(line)}
        # The model of decks shares out stock and credit itself, for the most service.
        self.unshared = self.unfit | {name for name, line in day.lines.items() if policy.kind_of(line) == "deck"}
        unfit = map(day.lines.__getitem__, self.unfit)
        self.stoppers = {line.id for line in unfit if line.ship_whole or (line.collect and not policy.routed)}
        any_whole = any(line.ship_whole for line in day.lines.values())
        self.whole_orders = [lines for lines in self.waiting if lines[0].ship_whole] if any_whole else []

    @cached_property
    def waiting(self) -> list[Consignment]:
        return [lines for lines in consignments(self.day) if self.stoppers.isdisjoint(line.id for line in lines)]

    def solve(self, report: Reporter, start: Plan | None) -> Outcome:
        began, given = monotonic(), start.quantities() if start else Counter[str]()
        as_it_is = len(self.unshared) == len(self.day.lines) and not (self.stoppers or self.whole_orders)
        offered = self.day if as_it_is else allotted(self.day, self._open(given), given, self.unshared)
        relay = Relay(report, lambda outcome: self._to_tell(outcome, offered))
        # With orders that ship whole, half the time goes to the first round. Each later one gets half the
        # iterations of the one before, so the rounds fit the other half.
        halved = not self.policy.uploaded and bool(self.whole_orders)
        until = self.budget.seconds and self.budget.seconds - self._seconds_to_finish()
        searching = until and max(
            until - seconds_to_keep(self.day, self.policy, self.budget) - (monotonic() - began), 0
        )
        budget = replace(self.budget, seconds=searching and searching / (1 + halved))
        first = outcome = self.planner(offered, self.policy, budget, relay, start)
        withdrawn, iterations = set[Consignment](), first.iterations
        while split := self._split(outcome.plan):
            withdrawn.update(split[: (len(split) + 1) // 2])
            wanted, iterations = [lines for lines in self.waiting if lines not in withdrawn], iterations // 2
            offered = allotted(self.day, wanted, {}, self.unshared)
            outcome = self.planner(offered, self.policy, replace(self.at_once, iterations=iterations), relay, None)
        outcome = self._of_the_day(outcome, offered)
        # The model of decks has seen all of such a day, and leaves no truck idle that it could fill.
        if not (self.policy.uploaded or as_it_is) and outcome.plan.left_behind:
            plan = self._with_idle_trucks(self._with_second_chances(outcome.plan, offered))
            if plan.loads != outcome.plan.loads:
                outcome = replace(outcome, plan=explained(self.day, plan, self.policy), status="feasible", bound=None)
                outcome = replace(outcome, objective=objective(self.day, outcome.plan, self.policy), advice={})
        left = None if until is None else until - (monotonic() - began)
        outcome = steadied_plan(self.day, outcome, self.policy, left, report, start.loads if start else ())
        stopped = first.stopped if first.stopped != "proof" or outcome.status == "optimal" else "finished"
        return replace(outcome, iterations=first.iterations, seconds=monotonic() - began, stopped=stopped)

    def _seconds_to_finish(self) -> float:
        """What a large day keeps back from its search."""
        kind_of, lines = self.policy.kind_of, self.day.lines.values()
        loose = sum(line.quantity for line in lines if kind_of(line) == "loose")
        layers = sum(line.product.layers(line.quantity) for line in lines if kind_of(line) == "pallet")
        return max(SECONDS_TO_FINISH * (len(lines) / 2 + loose + layers / 3) - SECONDS_OVER, 0)

    def _to_tell(self, outcome: Outcome, offered: Day) -> Outcome | None:
        """On a large day a plan's reasons take long, so not every plan on the way is reported."""
        if (began := monotonic()) < self._quiet_until or self._split(outcome.plan):
            return None
        outcome = self._of_the_day(outcome, offered)
        if (took := monotonic() - began) > SLOW_TO_EXPLAIN:
            self._quiet_until = monotonic() + 10 * took
        return outcome

    def _of_the_day(self, outcome: Outcome, offered: Day) -> Outcome:
        """A proof about part of the day is no proof about all of it."""
        if self._explained is None or self._explained[0] != outcome.plan:
            self._explained = outcome.plan, explained(self.day, outcome.plan, self.policy)
        outcome = replace(outcome, plan=self._explained[1])
        return outcome if offered is self.day else replace(outcome, status="feasible", bound=None)

    def _open(self, loaded: Counter[str]) -> list[Consignment]:
        """The consignments of which something stays. One that ships whole counts only if all of it does."""
        return [
            lines
            for lines in self.waiting
            if all(loaded[line.id] < (1 if line.ship_whole else line.quantity) for line in lines)
        ]

    def _split(self, plan: Plan) -> list[Consignment]:
        """The partly loaded orders that ship whole. First come those that need not ship, the least loaded ahead."""
        loaded = plan.quantities() if self.whole_orders else Counter[str]()

        def share(lines: Consignment) -> float:
            return sum(loaded[line.id] for line in lines) / sum(line.quantity for line in lines)

        split = [lines for lines in self.whole_orders if 0 < share(lines) < 1]
        return sorted(split, key=lambda lines: (any(line.must_ship for line in lines), share(lines)))

    def _with_second_chances(self, plan: Plan, offered: Day) -> Plan:
        """Tries what the planner did not see beside what it loaded: the lines that went short, and each whole order."""
        if offered is self.day:
            return plan
        loaded = plan.quantities()
        unseen = [
            lines
            for lines in self._open(loaded)
            if any(offered.lines[line.id].quantity < line.quantity for line in lines)
        ]
        short = [lines for lines in unseen if not lines[0].ship_whole]
        tries = 0
        for chance in (short, *([lines] for lines in unseen if lines[0].ship_whole)):
            day = allotted(self.day, chance, loaded, self.unshared)
            wanted = Counter({name: line.quantity for name, line in day.lines.items()})
            if tries == SECOND_CHANCES or wanted <= loaded or self._over_the_payload(day):
                continue
            tries += 1
            other = self.planner(day, self.policy, self.at_once, Silent(), None).plan
            if other.quantities() > loaded and not self._split(other):
                plan, loaded = other, other.quantities()
        return plan

    def _over_the_payload(self, day: Day) -> bool:
        """Of the whole fleet, so that the last order offered can't go whole."""
        fleet = [vehicle for vehicle in day.fleet.values() if vehicle.count != 0]
        if any(vehicle.count is None or vehicle.capacity is None for vehicle in fleet):
            return False
        whole = sum(
            line.quantity * line.product.weight for line in day.lines.values() if line.ship_whole and not line.collect
        )
        return whole > sum((vehicle.count or 0) * (vehicle.capacity or 0) * vehicle.trips for vehicle in fleet)

    def _with_idle_trucks(self, plan: Plan) -> Plan:
        """Offers them what stays, the most urgent first, for as long as they take any of it."""
        if not self._has_idle_trucks(plan):
            return plan
        for _, group in groupby(self._open(plan.quantities()), self._batch):
            batch = list(group)
            while more := self._on_idle_trucks(plan, batch):
                plan = _joined(self.day, plan, more, self.policy)
        return plan

    def _batch(self, lines: Consignment) -> object:
        """An order that ships whole is offered alone, and so is each due day where trucks get days."""
        return lines[0].id if lines[0].ship_whole else self.policy.dated and lines[0].due

    def _has_idle_trucks(self, plan: Plan) -> bool:
        sent = vehicles_used(plan.loads)
        return any(vehicle.count is None or sent[name] < vehicle.count for name, vehicle in self.day.fleet.items())

    def _on_idle_trucks(self, plan: Plan, batch: list[Consignment]) -> Plan | None:
        if not self._has_idle_trucks(plan):
            return None
        room, loaded = SpareRoom(self.day, plan.loads, self.policy, self.fit), plan.quantities()
        supply = Supply(self.day, loaded)
        names = {
            line.id
            for lines in batch
            if all(line.id not in self.unfit and supply.covers(line) and room.idle_for(line) for line in lines)
            for line in lines
            if loaded[line.id] < line.quantity
        }
        if not names:
            return None
        rest = without_loads(self.day, plan.loads, names)
        offered = allotted(rest, consignments(rest), {}, self.unshared)
        more = self.planner(offered, self.policy.around(plan.loads), self.at_once, Silent(), None).plan
        return more if more.loads and not self._split(more) else None


def _joined(day: Day, plan: Plan, more: Plan, policy: Policy) -> Plan:
    out = {pick.truck for pick in policy.choices.trucks_out if pick.truck}
    more = with_free_names(with_free_numbers(more, plan.loads), out | {load.truck for load in plan.loads})
    loads = (*plan.loads, *more.loads)
    return Plan(
        plan.planner, day.in_departure_order(loads) if policy.dated else loads, (), (*plan.waived, *more.waived)
    )
