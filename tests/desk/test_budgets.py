import pytest

from desk.runs.budgets import after_start_up
from engine.solving.budget import Budget


@pytest.mark.parametrize(
    ("limit", "spent", "left"),
    [(10, 0.3, 10), (10, 2.5, 8), (10, 30, 1), (0.2, 30, 0.2), (0, 30, 0), (None, 30, None)],
)
def test_start_up_beyond_half_a_second_comes_off_the_search_and_leaves_it_a_second(limit, spent, left):
    assert after_start_up(Budget(limit, seed=7), spent) == Budget(left, seed=7)
