"""A search's budget, from the options that the command and the API share."""

from dataclasses import replace
from math import isfinite

from engine.solving.budget import Budget
from sheets.records import Fault, InputError

USUAL_SECONDS = 10
FREE_SECONDS = 0.5  # of the command's start-up, which come on top of the time limit
LEAST_SECONDS = 1  # that a slow start leaves to the search


def budget_of(time_limit: float | None, threads: int, seed: int, iterations: int | None) -> Budget:
    """Iterations alone have no time limit, so that they repeat a run on any machine."""
    if not isfinite(time_limit or 0):
        raise InputError([Fault("The time limit is a number of seconds.", "--time-limit", value=str(time_limit))])
    return Budget(USUAL_SECONDS if time_limit is None and iterations is None else time_limit, threads, seed, iterations)


def after_start_up(budget: Budget, spent: float) -> Budget:
    """Loading the program and reading the input come off the search's time, so that the command ends when asked."""
    if budget.seconds is None or spent <= FREE_SECONDS:
        return budget
    return replace(budget, seconds=max(budget.seconds + FREE_SECONDS - spent, min(budget.seconds, LEAST_SECONDS)))
