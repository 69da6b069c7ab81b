"""The bookkeeping of an anytime search: the best plan, the bound, the clock and the iteration count."""

from math import inf
from time import monotonic

from engine.model.plan import Plan
from engine.model.plan_document import Stop
from engine.solving.budget import Budget, Outcome, Reporter

PATIENCE_SECONDS = 0.5


class InterruptedIterationError(Exception):
    """The clock or a cancel cut an iteration short, so it is thrown away."""


class Search:
    """A planner's loop is `while search.running(): ...; search.offer(...); search.count()`.

    An iteration's result must depend only on the seed and on the iterations before it. One that the clock cuts
    short is thrown away and not counted. Then the recorded seed and count repeat any run.
    """

    def __init__(self, budget: Budget, report: Reporter) -> None:
        self.budget, self.report = budget, report
        self.iterations = 0
        self.best: Plan | None = None
        self.rank: tuple[float, ...] = (inf,)
        self.objective = 0.0
        self.bound: float | None = None
        self._at_bound = self._proved = False
        self._started = self._first = self._improved = monotonic()

    def offer(self, plan: Plan, rank: tuple[float, ...], objective: float) -> bool:
        """Keeps a valid plan if its rank, the objectives in order, is the lowest so far."""
        if self.best is not None and rank >= self.rank:
            return False
        self._improved = monotonic()
        if self.best is None:
            self._first = self._improved
        self.best, self.rank, self.objective = plan, rank, objective
        self.report.improved(self.outcome("running"))
        return True

    def prove(self, bound: float | None, *, reached: bool = False, optimal: bool = False) -> None:
        """`reached`: the main objective is at the bound. `optimal`: so is every lesser one."""
        changed = bound != self.bound
        self.bound, self._at_bound, self._proved = bound, reached or optimal, optimal
        if changed and self.best is not None:
            self.report.improved(self.outcome("running"))

    def count(self) -> None:
        self.iterations += 1

    @property
    def seconds_left(self) -> float:
        return inf if self.budget.seconds is None else self.budget.seconds - (monotonic() - self._started)

    def interrupted(self) -> bool:
        """Whether the iteration under way should be given up."""
        return self.seconds_left <= 0 or self.report.cancelled()

    def running(self) -> bool:
        return self._stop() is None

    def _stop(self) -> Stop | None:
        if self._proved:
            return "proof"
        if self.budget.iterations is not None and self.iterations >= self.budget.iterations:
            return "iterations"
        if self.report.cancelled():
            return "cancelled"
        if self.seconds_left <= 0:
            return "time"
        # With an iteration limit the clock must not end the run early, or it could not be repeated.
        patient = self.budget.iterations is not None or monotonic() - self._improved < PATIENCE_SECONDS
        return "bound" if self._at_bound and not patient else None

    def outcome(self, stopped: Stop | None = None) -> Outcome:
        if self.best is None:
            raise RuntimeError("A search offers its first plan before it asks for the outcome.")
        return Outcome(
            self.best,
            "optimal" if self._proved else "feasible",
            self.objective,
            self.bound,
            stopped or self._stop() or "finished",
            self.iterations,
            monotonic() - self._started,
            self._first - self._started,
        )
