"""Pallets: layers are stacked, placed and shared among trucks in one search, since the optimum trades among them."""

from engine.assign.pallets import solve as search
from engine.assign.pallets.problem import Problem
from engine.model.orders import Day
from engine.model.plan import Plan
from engine.model.policy import Policy
from engine.solving.budget import Budget, Outcome, Reporter

warm = search.warm


def problem(day: Day, policy: Policy) -> Problem:
    loose = frozenset(name for name, line in day.lines.items() if policy.kind_of(line) == "loose")
    return Problem(day, policy.pallets, policy.choices.most_trucks, loose, policy.handling.way_out)


def solve(day: Day, policy: Policy, budget: Budget, report: Reporter, start: Plan | None = None) -> Outcome:
    return search.solve(problem(day, policy), budget, report, start)
