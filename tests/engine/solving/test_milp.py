from importlib.util import find_spec
from random import Random

import pyomo.core as pyo
import pytest

from engine.solving.budget import Budget
from engine.solving.milp import solve_model


@pytest.fixture(params=["highs", "cbc"])
def budget(request):
    if request.param == "cbc" and not find_spec("cbcbox"):
        pytest.skip("needs the cbc extra")
    return Budget(solver=request.param)


def knapsack(domain=pyo.NonNegativeIntegers):
    """The relaxation takes 3.5 of the first item, for 17.5. Whole items reach 17: two and one."""
    model = pyo.ConcreteModel()
    model.take = pyo.Var([0, 1], domain=domain, bounds=(0, 9))
    model.room = pyo.Constraint(expr=2 * model.take[0] + 3 * model.take[1] <= 7)
    model.worth = pyo.Objective(expr=5 * model.take[0] + 7 * model.take[1], sense=pyo.maximize)
    return model


def market_split(exact):
    """No solver settles this at its root."""
    draw, model = Random(1), pyo.ConcreteModel()
    model.take = pyo.Var(range(40), domain=pyo.Binary)
    model.rows = pyo.ConstraintList()
    loads = []
    for _ in range(5):
        weights = [draw.randint(1, 99) for _ in model.take]
        loads.append(sum(weight * model.take[item] for item, weight in enumerate(weights)))
        model.rows.add(loads[-1] == sum(weights) // 2 if exact else loads[-1] <= sum(weights) // 2)
    model.worth = pyo.Objective(expr=sum(loads) + 1000, sense=pyo.maximize)
    return model


def test_an_optimum_is_loaded_with_its_bound(budget):
    model = knapsack()
    solved = solve_model(model, budget)
    assert (solved.ended, solved.objective, solved.bound) == ("optimal", pytest.approx(17), pytest.approx(17))
    assert [round(take.value) for take in model.take.values()] == [2, 1]
    assert model.worth.sense == pyo.maximize


def test_a_relaxation_gives_its_duals(budget):
    model = knapsack(pyo.NonNegativeReals)
    model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    assert solve_model(model, budget).objective == pytest.approx(17.5)
    assert model.dual[model.room] == pytest.approx(2.5)


def test_a_poor_start_for_a_negative_maximum_is_not_called_optimal(budget):
    model = knapsack()
    model.room.set_value(2 * model.take[0] + 3 * model.take[1] >= 7)
    model.worth.expr = -model.worth.expr
    model.take.set_values({0: 0, 1: 3})
    assert solve_model(model, budget, warm_start=True, cbc_options={"preprocess": "off"}).objective == pytest.approx(
        -17
    )


def test_an_infeasible_model_has_no_solution(budget):
    model = knapsack()
    model.room.set_value(2 * model.take[0] + 3 * model.take[1] == 1)
    solved = solve_model(model, budget)
    assert (solved.ended, solved.found) == ("infeasible", False)


def test_a_fractional_point_is_not_taken_for_a_solution(budget):
    solved = solve_model(market_split(exact=True), budget, nodes=1)
    assert (solved.ended, solved.found) == ("nodes", False)


def test_a_node_limit_leaves_a_solution_under_its_bound(budget):
    model = market_split(exact=False)
    solved = solve_model(model, budget, nodes=1)
    assert solved.ended == "nodes"
    assert solved.objective == pytest.approx(pyo.value(model.worth))
    assert solved.bound == pytest.approx(1000 + sum(row.ub for row in model.rows.values()), abs=1)


def test_a_cancelled_run_ends_as_one_that_cannot_be_repeated(budget):
    assert solve_model(market_split(exact=True), budget, cancelled=lambda: True).ended == "time"


def test_no_time_means_no_run(budget):
    assert solve_model(knapsack(), budget, seconds=0).ended == "time"
