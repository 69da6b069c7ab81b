"""Routes from PyVRP's iterated local search."""

import warnings
from collections.abc import Callable

import pyvrp
from pyvrp.exceptions import PenaltyBoundWarning
from pyvrp.search import (
    OPERATORS,
    LocalSearch,
    NeighbourhoodParams,
    PerturbationManager,
    PerturbationParams,
    compute_neighbours,
)
from pyvrp.stop import MaxIterations

from engine.assign.routes.network import Route
from engine.assign.routes.pool import RoutePool
from engine.assign.routes.pyvrp_problem import SCALE, Request, Translation

PENALTIES = pyvrp.PenaltyParams(
    solutions_between_updates=20, penalty_increase=1.4, penalty_decrease=0.8, min_penalty=1e-3, max_penalty=1e6
)
FIRST_PENALTY = 10  # in longest legs and trucks, for a body too much: high, so that the first routes keep the limits

# PyVRP warns when it finds no plan within the limits. Here that is no fault: its routes are only proposals.
warnings.filterwarnings("ignore", category=PenaltyBoundWarning)


def propose(pool: RoutePool, request: Request, seed: int, interrupted: Callable[[], bool]) -> list[Route]:
    """The best routes that it finds. If none keep to every limit, they may break some."""
    problem, rng, params = Translation(pool, request), pyvrp.RandomNumberGenerator(seed=seed), pool.params
    data, neighbours = problem.data, NeighbourhoodParams(num_neighbours=params.pyvrp_neighbours)
    perturbations = PerturbationManager(PerturbationParams(1, params.pyvrp_perturbations))
    search = LocalSearch(data, rng, compute_neighbours(data, neighbours), perturbations)
    for operator in OPERATORS:
        if operator.supports(data):
            search.add_operator(operator(data))
    first = FIRST_PENALTY * (1 + max(problem.hires) / SCALE)
    penalties = pyvrp.PenaltyManager(([first] * data.num_load_dimensions, first, first), PENALTIES)
    start = search(pyvrp.Solution.make_random(data, rng), penalties.max_cost_evaluator(), exhaustive=True)
    acceptance = pyvrp.IteratedLocalSearchParams(history_length=params.region_history, exhaustive_on_best=False)
    iterated, done = (
        pyvrp.IteratedLocalSearch(data, penalties, search, start, acceptance),
        MaxIterations(params.pyvrp_steps),
    )
    return problem.routes(iterated.run(lambda best_cost: done(best_cost) or interrupted(), collect_stats=False).best)
