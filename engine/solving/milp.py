"""The one adapter to Pyomo's solvers: HiGHS, and CBC when that extra is installed."""

import logging
from collections.abc import Callable
from math import inf, isfinite
from time import monotonic
from typing import Any

import pyomo.core as pyo
from pyomo.contrib.solver.common.results import TerminationCondition
from pyomo.contrib.solver.solvers.highs import Highs

from engine.solving.budget import Budget
from engine.solving.solved import End, Solved

__all__ = ["Solved", "solve_model"]

GRACE_SECONDS = 0.1  # past the time limit, for CBC to write what it has
ENDS: dict[TerminationCondition, End] = {
    TerminationCondition.convergenceCriteriaSatisfied: "optimal",
    TerminationCondition.provenInfeasible: "infeasible",
    TerminationCondition.infeasibleOrUnbounded: "infeasible",
    TerminationCondition.maxTimeLimit: "time",
}

# Pyomo does not know the status of a run that was interrupted on purpose, and would warn of it on standard output.
logging.getLogger("pyomo.contrib.solver.solvers.highs").addFilter(lambda said: "kInterrupt" not in said.getMessage())


def solve_model(
    model: pyo.ConcreteModel,
    budget: Budget,
    *,
    seconds: float = inf,
    nodes: int | None = None,
    gap: float = 0,
    warm_start: bool = False,
    highs_options: dict[str, object] | None = None,
    cbc_options: dict[str, object] | None = None,
    cancelled: Callable[[], bool] = lambda: False,
) -> Solved:
    """`warm_start` hands over the variables' present values. A model with a `dual` suffix gets its duals.

    Solvers run on one thread: that keeps a run repeatable, and HiGHS can't change its thread count in a process.
    """
    if seconds <= 0:
        return Solved("time")
    deadline = monotonic() + seconds
    if budget.solver == "cbc":
        from engine.solving.cbc import solve_with_cbc

        # A seed of 0 would make CBC take the time of day.
        options: dict[str, object] = {"randomCbcSeed": budget.seed % 2**30 + 1, "ratioGap": gap, "timeMode": "elapsed"}
        options |= ({"seconds": seconds} if isfinite(seconds) else {}) | ({} if nodes is None else {"maxNodes": nodes})
        options |= cbc_options or {}
        return solve_with_cbc(model, options, warm_start, lambda: cancelled() or monotonic() > deadline + GRACE_SECONDS)
    options = {"random_seed": budget.seed % 2**31, **({} if nodes is None else {"mip_max_nodes": nodes})}
    solver = _StoppableHighs()
    solver.deadline, solver.cancelled = deadline, cancelled
    results = solver.solve(
        model,
        threads=1,
        rel_gap=gap,
        warmstart_discrete_vars=warm_start,
        solver_options=options | (highs_options or {}),
        load_solutions=False,
        raise_exception_on_nonoptimal_result=False,
    )
    ended = "time" if solver.interrupted else ENDS.get(results.termination_condition, "nodes")
    if results.incumbent_objective is not None:
        results.solution_loader.load_vars()
        if ended == "optimal" and hasattr(model, "dual"):
            model.dual.update(results.solution_loader.get_duals())
    bound = results.objective_bound
    return Solved(ended, results.incumbent_objective, bound if bound is not None and isfinite(bound) else None)


class _StoppableHighs(Highs):
    """Pyomo has no way to cancel a run, and its time limit leaves out the time that it takes to hand a model over."""

    deadline: float  # these are set from outside, since Pyomo calls `__init__` again for each model
    cancelled: Callable[[], bool]
    interrupted = False

    def _solve(self) -> Any:
        self._solver_model.setOptionValue("time_limit", max(self.deadline - monotonic(), 0.0))
        self._solver_model.cbMipInterrupt.subscribe(self._check)
        return super()._solve()

    def _check(self, event: Any) -> None:
        if self.interrupted or self.cancelled():
            self.interrupted = True
            event.interrupt()
