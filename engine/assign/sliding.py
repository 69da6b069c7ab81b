"""Let any planner use a sliding tandem, without knowing of it.

A search sees each type of trailer with its tandem pinned. First plans at a few positions decide which, and the search
then runs once. Afterwards each load gets the position that suits it best, for which the search's is only a fallback.
"""

from dataclasses import replace
from time import monotonic

from engine.assign.merit import goods_left
from engine.assign.remainder import Relay
from engine.figures import objective
from engine.model.orders import Day
from engine.model.plan import Load, Plan
from engine.model.policy import Policy
from engine.model.statics import Mass, heaviest_cargo
from engine.model.tandem import best_position, holds_at, masses_of, with_tandem
from engine.model.vehicle import Vehicle
from engine.solving.budget import Budget, Outcome, Reporter, Silent
from engine.solving.recipe import Solve

ALONG_THE_SLIDE = (1, 0, 0.5, 0.75, 0.25)  # the positions to try after the likeliest, as shares of the range
MOST_LINES = 100  # a larger day takes the likeliest position: more first plans would use up its time

Pinned = dict[str, int]  # the tandem's position, by type of vehicle


def sliding(planner: Solve) -> Solve:
    def solve(day: Day, policy: Policy, budget: Budget, report: Reporter, start: Plan | None) -> Outcome:
        if policy.goods == "deck" or not any(v.tandem_positions and v.count != 0 for v in day.fleet.values()):
            return planner(day, policy, budget, report, start)
        return Sliding(planner, day, policy).solve(budget, report, start)

    return solve


class Sliding:
    def __init__(self, planner: Solve, day: Day, policy: Policy) -> None:
        self.planner, self.day, self.policy = planner, day, policy
        self.trailers = {name: vehicle for name, vehicle in day.fleet.items() if vehicle.tandem_positions}
        self.depot_only = policy.handling.depot_only

    def solve(self, budget: Budget, report: Reporter, start: Plan | None) -> Outcome:
        began, options = monotonic(), self._options(start)
        usable = start if options else None  # a search can't start from loads that need different positions
        pinned = self._likeliest(options or self._options(None), budget, report, usable)
        if budget.seconds is not None:
            budget = replace(budget, seconds=max(budget.seconds - (monotonic() - began), 1e-3))
        outcome = self._at(pinned, budget, report, usable)
        if start and not usable:
            outcome = min(replace(outcome, plan=start, objective=self._figure(start)), outcome, key=self._rank)
        known = {replace(load, tandem=None): load for load in start.loads} if start else {}
        loads = (
            known.get(replace(load, tandem=None)) or with_tandem(self.day, load, self.depot_only)
            for load in outcome.plan.loads
        )
        return replace(outcome, plan=replace(outcome.plan, loads=tuple(loads)))

    def _options(self, start: Plan | None) -> list[Pinned]:
        """The likeliest first. None if no one position holds all the loads that a type has in `start`."""
        by_type = []
        for name, vehicle in self.trailers.items():
            loads = [load for load in start.loads if load.vehicle == name] if start else []
            masses = [mass for load in loads for mass in masses_of(self.day, load, self.depot_only)]
            if not (legal := [at for at in vehicle.tandem_positions if holds_at(vehicle, at, masses)]):
                return []
            first = best_position(vehicle, masses or self._expected(vehicle))
            by_type.append([first, *(legal[round(share * (len(legal) - 1))] for share in ALONG_THE_SLIDE)])
        return [dict(zip(self.trailers, each, strict=True)) for each in dict.fromkeys(zip(*by_type, strict=True))]

    def _expected(self, vehicle: Vehicle) -> list[Mass]:
        """The load that was handed in, or else a full one that is spread evenly over the floor."""
        if self.policy.uploaded:
            stops = self.day.in_stop_order({self.day.site_of(unit) for unit in self.day.placements})
            return masses_of(self.day, Load("", vehicle.name, self.day.placements, stops), self.depot_only)
        weight = max(heaviest_cargo(vehicle.slid_to(at)) or 0 for at in vehicle.tandem_positions)
        return [Mass(weight, weight * vehicle.length, weight * vehicle.width)]

    def _likeliest(self, options: list[Pinned], budget: Budget, report: Reporter, start: Plan | None) -> Pinned:
        if len(options) == 1 or len(self.day.lines) > MOST_LINES:
            return options[0]
        ranks, at_once = [], replace(budget, seconds=None, iterations=0)
        for pinned in options:
            outcome = self._at(pinned, at_once, Silent(), start)
            ranks.append(self._rank(outcome))
            alone = len(outcome.plan.loads) == len(self.day.fleet) == 1 and not any(ranks[-1][0])
            if report.cancelled() or (alone and not (outcome.objective if self.policy.uploaded else ranks[-1][2])):
                break
        return options[ranks.index(min(ranks))]

    def _at(self, pinned: Pinned, budget: Budget, report: Reporter, start: Plan | None) -> Outcome:
        def with_positions(outcome: Outcome) -> Outcome:
            """A proof about one position is no proof about the others."""
            loads = tuple(replace(load, tandem=pinned.get(load.vehicle)) for load in outcome.plan.loads)
            return replace(outcome, plan=replace(outcome.plan, loads=loads), status="feasible", bound=None)

        fleet = {name: vehicle.slid_to(pinned.get(name)) for name, vehicle in self.day.fleet.items()}
        start = start and replace(start, loads=tuple(replace(load, tandem=None) for load in start.loads))
        day, relay = replace(self.day, fleet=fleet), Relay(report, with_positions)
        return with_positions(self.planner(day, self.policy, budget, relay, start))

    def _figure(self, plan: Plan) -> float:
        return objective(self.day, plan, self.policy)

    def _rank(self, outcome: Outcome) -> tuple[tuple[float, ...], float, int]:
        """Goods left, the planner's own figure, and moves."""
        figure = -outcome.objective if self.policy.objective == "value" else outcome.objective
        return goods_left(self.day, outcome.plan), figure, sum(len(load.moves) for load in outcome.plan.loads)
