"""The balance planner: fewest removed, then fewest moved, over the whole trip."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from engine.balance import trip
from engine.balance.initial_load import InitialLoad, plan_of
from engine.balance.manifest import load_as_found
from engine.balance.parts.packing import NO_BLOCKS, PartPacker
from engine.balance.portfolio import Parameters, Portfolio
from engine.balance.problem import Problem, carrier
from engine.balance.repack import Repack
from engine.balance.restow.search import RestowSearch
from engine.geometry import boxes
from engine.model.plan import Load, Plan
from engine.model.policy.handling import Handling
from engine.solving.budget import Budget, Outcome, Reporter
from engine.solving.search import Search


def solve(
    problem: Problem, budget: Budget, report: Reporter, start: Plan | None = None, parameters: Parameters | None = None
) -> Outcome:
    """An iteration is one task of each of the portfolio's two streams."""
    search, vehicle = Search(budget, report), carrier(problem.day, problem.vehicle)
    if vehicle is None or not problem.day.placements:
        search.offer(plan_of(None), (0,), 0)
        search.prove(0, optimal=True)
        return search.outcome()

    found = load_as_found(problem.day, vehicle)
    portfolio = _with_a_first_plan(problem, found, search, start, parameters or Parameters())
    tasks = zip(portfolio.improve(), portfolio.explore(), strict=False)
    with ThreadPoolExecutor(1) as pool:
        while search.running() and (pair := next(tasks, None)):
            improving = pool.submit(pair[0])
            if budget.threads < 2:
                improving.result()
            if not search.interrupted():
                pair[1]()
            improving.result()
            if search.interrupted():
                break
            portfolio.collect()
            search.count()
    return replace(search.outcome(), advice={"choices": portfolio.frontier.choices()})


def _with_a_first_plan(
    problem: Problem, found: Load, search: Search, start: Plan | None, parameters: Parameters
) -> Portfolio:
    """An order that ships whole, and that the first plan has to split, is held back in full."""
    portfolio = Portfolio(InitialLoad(problem, found), search, parameters)
    while split := portfolio.initial.split_orders(first := portfolio.first_load()):
        portfolio = Portfolio(InitialLoad(problem, found, {*portfolio.initial.held, *split}), search, parameters)
    frontier = portfolio.frontier
    if start is not None:
        frontier.offer(start.loads[0] if start.loads else None, plan=start)
    frontier.take(portfolio.annealers[0])
    frontier.offer(first)
    portfolio.bounds.publish(frontier.best)
    return portfolio


def warm() -> None:
    """Loads or compiles the kernels."""
    trip.warm()
    boxes.warm()
    initial, parameters = InitialLoad(Problem(trip.ONE_BOX_DAY, Handling()), trip.ONE_BOX), Parameters().legs
    packer = PartPacker(RestowSearch(initial, 0, 0, parameters.restow), 0, parameters.parts)
    packer.packed(np.ones(1, bool), NO_BLOCKS, 1, 1)
    repack = Repack(initial, 0)
    repack.advance()
    repack.beam.packing()
