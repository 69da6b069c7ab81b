"""Routes: every piece is loose, routes are found, and the block packer proves each."""

from engine.assign.routes import routing
from engine.assign.routes.problem import Problem
from engine.balance import trip as balance
from engine.model.orders import Day, Line, Product, Site
from engine.model.plan import Plan
from engine.model.policy import Policy
from engine.model.vehicle import Vehicle
from engine.place import packer
from engine.place.block_loader import BlockLoader
from engine.solving.budget import Budget, Outcome, Reporter, Silent


def problem(day: Day, policy: Policy) -> Problem:
    return Problem(day, day.pieces(), policy.handling, policy.travel)


def solve(day: Day, policy: Policy, budget: Budget, report: Reporter, start: Plan | None = None) -> Outcome:
    return routing.solve(problem(day, policy), BlockLoader(day, policy.handling), budget, report, start)


def warm() -> None:
    packer.warm()
    balance.warm()
    sites = {"": Site("", depot=True, x_km=0, y_km=0), "A": Site("A", x_km=1, y_km=0)}
    line = Line("1", 2, Product(length=700, width=700, height=700), "A")  # too large to share the body
    day = Day({"1": line}, {"body": Vehicle("body", length=1000, width=1000, height=1000)}, sites)
    solve(day, Policy(), Budget(seconds=None, iterations=0), Silent())
