from pathlib import Path

from desk.runs.solving import Request, solve
from engine.balance.solve import warm
from engine.balance.whole_trip.steps import anneal, begin, survey
from engine.solving.budget import Budget, Silent
from sheets.reading import read_input

SAMPLE = Path(__file__).parents[3] / "sample_data" / "balance"


def test_a_real_load_needs_no_kernel_that_warming_up_has_not_compiled():
    warm()
    solve(Request("balance", read_input(SAMPLE).tables, budget=Budget(None, iterations=2)), Silent())
    assert [len(kernel.signatures) for kernel in (survey, begin, anneal)] == [1, 1, 1]
