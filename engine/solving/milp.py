"""The one adapter to Pyomo's solvers: HiGHS, and CBC when that extra is installed."""

import re
from dataclasses import dataclass
from math import inf, isfinite
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Literal

import pyomo.core as pyo
from pyomo.contrib.solver.common.results import TerminationCondition
from pyomo.contrib.solver.solvers.highs import Highs

from engine.solving.budget import Budget

End = Literal["optimal", "infeasible", "nodes", "time"]


@dataclass(frozen=True, slots=True)
class Solved:
    """When `found`, the model's variables hold the solution. A run that `ended` on "time" can't be repeated."""

    ended: End  # "optimal" is within the gap that was asked for
    objective: float | None = None
    bound: float | None = None

    @property
    def found(self) -> bool:
        return self.objective is not None


def solve_model(
    model: pyo.ConcreteModel,
    budget: Budget,
    *,
    seconds: float = inf,
    nodes: int | None = None,
    gap: float = 0,
    warm_start: bool = False,
    highs_options: dict[str, object] | None = None,
) -> Solved:
    """`warm_start` hands over the variables' present values. A model with a `dual` suffix gets its duals.

    Solvers run on one thread: that keeps a run repeatable, and HiGHS can't change its thread count in a process.
    """
    if seconds <= 0:
        return Solved("time")
    if budget.solver == "cbc":
        return _cbc(model, budget.seed, seconds, nodes, gap, warm_start)
    options = {"random_seed": budget.seed % 2**31} | ({} if nodes is None else {"mip_max_nodes": nodes})
    results = Highs().solve(
        model,
        threads=1,
        time_limit=seconds if isfinite(seconds) else None,
        rel_gap=gap,
        warmstart_discrete_vars=warm_start,
        solver_options=options | (highs_options or {}),
        load_solutions=False,
        raise_exception_on_nonoptimal_result=False,
    )
    ends: dict[TerminationCondition, End] = {
        TerminationCondition.convergenceCriteriaSatisfied: "optimal",
        TerminationCondition.provenInfeasible: "infeasible",
        TerminationCondition.infeasibleOrUnbounded: "infeasible",
        TerminationCondition.maxTimeLimit: "time",
    }
    ended = ends.get(results.termination_condition, "nodes")
    if results.incumbent_objective is not None:
        results.solution_loader.load_vars()
        if ended == "optimal" and hasattr(model, "dual"):
            model.dual.update(results.solution_loader.get_duals())
    bound = results.objective_bound
    return Solved(ended, results.incumbent_objective, bound if bound is not None and isfinite(bound) else None)


def _cbc(model: pyo.ConcreteModel, seed: int, seconds: float, nodes: int | None, gap: float, warm: bool) -> Solved:
    import cbcbox
    from pyomo.environ import SolverFactory

    solver = SolverFactory("cbc", executable=cbcbox.cbc_bin_path())
    # A seed of 0 would make CBC take the time of day.
    options: dict[str, object] = {"randomCbcSeed": seed % 2**30 + 1, "ratioGap": gap, "timeMode": "elapsed"}
    options |= ({"seconds": seconds} if isfinite(seconds) else {}) | ({} if nodes is None else {"maxNodes": nodes})
    with TemporaryDirectory() as scratch:
        log_file = Path(scratch, "cbc.log")
        results = solver.solve(model, options=options, load_solutions=False, warmstart=warm, logfile=str(log_file))
        log = log_file.read_text(errors="replace")
    # The log is the only account that tells a real incumbent from the fractional point that a time-out hands back.
    condition = str(results.solver.termination_condition)
    if condition in ("infeasible", "infeasibleOrUnbounded"):
        return Solved("infeasible")
    ended: End = "optimal" if condition == "optimal" else "time" if "Stopped on time" in log else "nodes"
    if not len(results.solution) or (ended != "optimal" and not re.search(r"^Objective value:", log, re.MULTILINE)):
        return Solved(ended)
    results.solver.status = "ok"  # Pyomo warns on loading the solution of a run that was stopped
    model.solutions.load_from(results)
    objective = pyo.value(next(model.component_data_objects(pyo.Objective, active=True)))
    return Solved(ended, objective, objective if ended == "optimal" and not gap else _cbc_bound(log, objective, model))


def _cbc_bound(log: str, objective: float, model: pyo.ConcreteModel) -> float | None:
    """From the distance between the two logged figures, whose sign for a maximum varies between CBC's versions."""
    found = re.search(r"^Objective value:\s+(\S+)\s+(?:Lower|Upper) bound:\s+(\S+)", log, re.MULTILINE)
    if not found:
        return None
    rounding = 10.0 ** -len(found[2].partition(".")[2]) + 1e-5 * abs(float(found[2]))
    sense = next(model.component_data_objects(pyo.Objective, active=True)).sense
    return objective - int(sense) * (abs(float(found[1]) - float(found[2])) + rounding)
