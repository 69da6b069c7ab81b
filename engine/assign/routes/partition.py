"""Choose among routes by set partitioning."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import pyomo.core as pyo

from engine.assign.routes.network import Network, Route
from engine.solving.milp import Solved, solve_model
from engine.solving.search import Search

# With a good start, HiGHS's presolve, heuristics and restarts take most of the time and seldom find more.
QUICKLY: dict[str, object] = {
    "presolve": "off",
    "mip_heuristic_effort": 0.0,
    "mip_allow_restart": False,
    "mip_pscost_minreliable": 0,
    **{f"mip_heuristic_run_{name}": False for name in ("feasibility_jump", "rins", "rens", "root_reduced_cost")},
}


def partition(
    network: Network,
    costs: Mapping[Route, float],
    start: Sequence[Route] | None,
    search: Search,
    others: Sequence[Route] = (),
    *,
    cover: bool = False,
) -> tuple[Solved, list[Route]]:
    """The cheapest choice that serves what `start` serves, drop for drop. With no start: every drop, to a proof.

    The `others` keep their vehicles. A `cover` may visit a drop more than once, which few routes often need.
    """
    wanted = set(network.wanted) if start is None else {drop for route in start for drop in route.calls}
    routes = [route for route in costs if wanted.issuperset(route.calls)]
    visiting, using = defaultdict(list), defaultdict(list)
    for number, route in enumerate(routes):
        using[route.vehicle].append(number)
        for drop in route.calls:
            visiting[drop].append(number)
    if visiting.keys() != wanted:
        return Solved("infeasible"), []

    model = pyo.ConcreteModel()
    chosen, free = set(start or ()), network.free(others)
    model.drives = pyo.Var(range(len(routes)), domain=pyo.Binary, initialize=lambda _, r: int(routes[r] in chosen))
    model.one_truck_a_drop = pyo.Constraint(  # (5)
        sorted(wanted), rule=lambda m, drop: (1, sum(m.drives[r] for r in visiting[drop]), None if cover else 1)
    )
    model.fleet_limit = pyo.Constraint(
        sorted(using), rule=lambda m, vehicle: sum(m.drives[r] for r in using[vehicle]) <= free[vehicle]
    )
    cost = sum(costs[route] * model.drives[r] for r, route in enumerate(routes))  # (1), (2) and (4)
    if network.spread_price:
        cost += _spread_cost(
            model, [network.weight(route) / len(route.trips) * network.spread_price for route in routes], visiting
        )
    model.cost = pyo.Objective(expr=cost)
    nodes = None if start is None else network.params.partition_nodes
    solved = solve_model(
        model,
        search.budget,
        seconds=search.seconds_left,
        nodes=nodes,
        warm_start=bool(start),
        highs_options=None if start is None else QUICKLY,
        cancelled=search.interrupted,
    )
    return solved, [route for r, route in enumerate(routes) if solved.found and model.drives[r].value > 0.5]


def _spread_cost(model: pyo.ConcreteModel, priced_weights: list[float], visiting: Mapping[int, list[int]]) -> Any:
    """(3), (26) and (27). Each drop rides on exactly one truck, so a row for each drop covers every truck."""
    model.heaviest, model.lightest = pyo.Var(domain=pyo.NonNegativeReals), pyo.Var(domain=pyo.NonNegativeReals)
    model.carried = pyo.Expression(
        sorted(visiting), rule=lambda m, drop: sum(priced_weights[r] * m.drives[r] for r in visiting[drop])
    )
    model.none_heavier = pyo.Constraint(sorted(visiting), rule=lambda m, drop: m.carried[drop] <= m.heaviest)
    model.none_lighter = pyo.Constraint(sorted(visiting), rule=lambda m, drop: m.carried[drop] >= m.lightest)
    return model.heaviest - model.lightest
