"""What every planner promises, shown on its sample day."""

import random
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest

from desk.planners import ALL_NAMES
from desk.runs.setup import set_up
from desk.runs.solving import Request, solve
from engine.model.plan_format import plan_from_json
from engine.planners import recipe_of
from engine.rules import check
from engine.solving.budget import Budget, Silent
from sheets.reading import read_input
from tests.whole_days import mixed_day

SAMPLES = Path(__file__).parents[2] / "sample_data"
BUDGET = Budget(None, threads=1, seed=3, iterations=2)
pytestmark = pytest.mark.parametrize("planner", ALL_NAMES)


class Listener(Silent):
    def __init__(self, cancel_after=None):
        self.heard, self.cancel_after = [], cancel_after

    def improved(self, outcome):
        self.heard.append(outcome)

    def cancelled(self):
        return self.cancel_after is not None and len(self.heard) >= self.cancel_after


@cache
def sample(planner):
    return mixed_day() if planner == "day" else read_input(SAMPLES / planner).tables


@cache
def solved(planner):
    listener = Listener()
    return solve(Request(planner, sample(planner), budget=BUDGET), listener), listener.heard


def planned(planner, tables=None, budget=BUDGET, report=None):
    return solve(Request(planner, sample(planner) | (tables or {}), budget=budget), report or Silent())


def test_every_plan_that_is_reported_passes_the_checker(planner):
    result, heard = solved(planner)
    assert heard
    assert result.checked.plan.loads
    for plan in {outcome.plan for outcome in heard}:
        assert not check(result.checked.day, plan, result.checked.policy).failures


def test_the_document_holds_the_plan_and_what_repeats_it(planner):
    result, _ = solved(planner)
    assert plan_from_json(result.document) == result.checked.plan
    assert result.document["run"]["seed"] == 3
    assert result.document["run"]["iterations"] <= 2
    assert result.document["status"] == "feasible" or result.document["bound"] is not None


def test_row_order_and_threads_do_not_change_the_plan(planner):
    # The first pallet is the default one, so that table's order means something.
    tables = {
        name: random.Random(1).sample(rows, len(rows)) for name, rows in sample(planner).items() if name != "pallets"
    }
    assert planned(planner, tables, replace(BUDGET, threads=2)).checked.plan == solved(planner)[0].checked.plan


def test_a_timed_runs_seed_and_iterations_repeat_it(planner, monkeypatch):
    monkeypatch.setattr("engine.assign.steadying.ALWAYS_UP_TO", 10_000)  # or a slow machine would repack fewer trucks
    timed = planned(planner, budget=Budget(0.7, threads=2, seed=5))
    again = planned(planner, budget=Budget(None, seed=5, iterations=timed.document["run"]["iterations"]))
    assert again.checked.plan == timed.checked.plan


def test_a_cancelled_run_keeps_its_best_plan(planner):
    result = planned(planner, budget=Budget(600), report=Listener(cancel_after=1))
    assert result.document["run"]["stopped"] in ("cancelled", "proof")
    assert result.checked.plan.loads


def test_a_start_plan_is_never_made_worse(planner):
    setup, budget = set_up(planner, sample(planner), {}), replace(BUDGET, iterations=0)
    longer = replace(BUDGET, iterations=10)  # so that no first plan beats it
    start = recipe_of(planner).solve(setup.day, setup.policy, longer, Silent(), None).plan
    assert recipe_of(planner).solve(setup.day, setup.policy, budget, Silent(), start).plan.loads == start.loads


def test_with_no_vehicle_everything_stays_with_a_reason_in_words(planner):
    plan = planned(planner, {"fleet": [row | {"count": 0} for row in sample(planner)["fleet"]]}).checked.plan
    assert not plan.loads
    assert all(left.note for left in plan.left_behind)


def test_a_day_without_orders_has_an_empty_plan(planner):
    setup = set_up(planner, sample(planner), {})
    day = replace(setup.day, lines={}, placements=())
    plan = recipe_of(planner).solve(day, setup.policy, BUDGET, Silent(), None).plan
    assert (plan.loads, plan.left_behind) == ((), ())
