"""One solve, bounded by nodes so that it can be repeated. If the clock cuts it short, the run ends without it."""

from dataclasses import replace
from math import inf
from typing import NamedTuple

import pyomo.core as pyo

from engine.assign.decks.instance import Instance, Ints
from engine.assign.decks.model import Model, Scope
from engine.solving.milp import solve_model
from engine.solving.search import InterruptedIterationError, Search

SECONDS_TO_BUILD = 5e-5  # for each line: a model can't be given up while Pyomo builds it
# With so few nodes, work at the root that pays off only in a long search is wasted.
HIGHS: dict[str, object] = {
    "mip_allow_restart": False,
    "mip_pscost_minreliable": 0,
    "mip_detect_symmetry": False,
    "mip_heuristic_run_feasibility_jump": False,
}
NO_HEURISTICS = {f"mip_heuristic_run_{name}": False for name in ("rins", "rens", "root_reduced_cost")}
CBC: dict[str, object] = {"passCuts": 5, "passTreeCuts": 0, "preprocess": "off"}


class Effort(NamedTuple):
    nodes: int | None = None
    gap: float = 0
    heuristics: bool = True


class Step(NamedTuple):
    model: Model
    found: bool
    settled: bool  # more nodes would find nothing more
    bound: float  # on the goal, within the step's scope


def run_step(
    instance: Instance, scope: Scope, effort: Effort, start: tuple[Ints, Ints] | None, search: Search, seed: int
) -> Step:
    if search.seconds_left <= SECONDS_TO_BUILD * scope.lines:
        raise InterruptedIterationError
    model = Model(instance, scope)
    if not len(model.pyomo.trucks):
        return Step(model, False, True, model.reached())
    if not scope.whole_trucks:
        model.pyomo.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    if start:
        model.start_from(*start)
    solved = solve_model(
        model.pyomo,
        replace(search.budget, seed=seed),
        seconds=search.seconds_left,
        nodes=effort.nodes,
        gap=effort.gap,
        warm_start=start is not None,
        highs_options=HIGHS if effort.heuristics else HIGHS | NO_HEURISTICS,
        cbc_options=CBC,
        cancelled=search.report.cancelled,
    )
    if solved.ended == "time":
        raise InterruptedIterationError
    bound = inf if solved.bound is None else model.in_goal_units(solved.bound)
    if solved.ended == "optimal" and solved.objective is not None and not effort.gap:
        bound = model.reached() if scope.whole_pieces else model.in_goal_units(solved.objective)
    return Step(model, solved.found, solved.ended != "nodes", bound)
