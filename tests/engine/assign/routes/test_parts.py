"""Mirroring, swaps, PyVRP's proposals, set partitioning and moves, each on its own."""

import numpy as np
import pytest

from engine.assign.routes.drops import cut_into_drops
from engine.assign.routes.fleet_balance import swaps
from engine.assign.routes.legs import legs_between
from engine.assign.routes.network import Network, Route
from engine.assign.routes.objectives import trip_figures
from engine.assign.routes.partition import partition
from engine.assign.routes.pool import RoutePool
from engine.assign.routes.problem import Problem
from engine.assign.routes.proposals import propose
from engine.assign.routes.pyvrp_problem import Request
from engine.assign.routes.whole_day import changes
from engine.model.policy import Policy
from engine.model.policy.travel import Travel
from engine.model.travel import drive
from engine.place.block_loader import BlockLoader
from engine.place.loader import Stop
from engine.rules import check_load
from engine.solving.budget import Budget, Silent
from engine.solving.search import Search
from tests.days import BODY, box, box_line, make_day, truck

DEPOT = {"site": "depot", "depot": True, "x_km": 0, "y_km": 0}


def problem_of(places, vehicle=BODY, **goods):
    """`places` gives each site's x and its box's weight. The drops are numbered from 1 in that order."""
    sites = [DEPOT, *({"site": name, "x_km": x, "y_km": 0} for name, (x, _) in places.items())]
    orders = [box_line(name, site=name, kg=kg, **goods) for name, (_, kg) in places.items()]
    day = make_day(orders, [vehicle], sites=sites)
    return Problem(day, day.pieces())


def centred(problem, load):
    return BlockLoader(problem.day, problem.handling).centred(load, slide=False)


def network_of(places, vehicle=BODY):
    problem = problem_of(places, vehicle)
    loader = BlockLoader(problem.day, problem.handling)
    return Network(problem, loader.vehicles, cut_into_drops(problem, loader))


def test_mirroring_puts_two_stops_blocks_on_opposite_sides():
    problem = problem_of({"A": (1, 10), "B": (2, 10)})
    load = truck(box("1", "B", 0), box("2", "A", 1000), stops=("A", "B"))
    offsets = [trip_figures(problem.day, each, problem.travel).offset_mm for each in (load, centred(problem, load))]
    assert offsets == [500 + 500, 0 + 500]


def test_mirroring_never_puts_a_later_stop_in_front_of_an_earlier_one():
    """A's box stands deeper than B's, and gets out only because the two are in different lanes."""
    problem = problem_of({"A": (1, 10), "B": (2, 1000)}, BODY | {"width_mm": 2400}, size=(1000, 800, 1000))
    size = (1000, 800, 1000)
    load = truck(box("1", "A", 0, 0, size=size), box("2", "B", 1000, 1000, size=size), stops=("A", "B"))
    findings = check_load(problem.day, centred(problem, load), Policy())
    assert not [finding for finding in findings if finding.status == "fail"]


def test_a_swap_that_evens_the_trucks_is_offered_only_if_it_costs_nothing():
    routes = [Route(0, (1, 2)), Route(0, (3, 4))]
    together = network_of({"A": (5, 90), "B": (5, 90), "C": (5, 10), "D": (5, 10)})
    apart = network_of({"A": (5, 90), "B": (5, 90), "C": (-5, 10), "D": (-5, 10)})
    assert together.spread(swaps(together, routes)[0]) == 0
    assert swaps(apart, routes) == []


def test_pyvrp_pairs_neighbours_when_a_body_holds_two_drops():
    problem = problem_of({"A": (5, 1), "B": (-5, 1), "C": (6, 1), "D": (-6, 1)})
    loader = BlockLoader(problem.day, problem.handling)
    pool = RoutePool(problem, loader, Network(problem, loader.vehicles, cut_into_drops(problem, loader)), None)
    routes = propose(pool, Request([1, 2, 3, 4], [4], np.full((1, 5), 0.5), pool.network.prizes), 0, bool)
    assert sorted(sorted(route.drops) for route in routes) == [[1, 3], [2, 4]]


@pytest.mark.parametrize(("count", "cost"), [(3, 3), (2, 4)])
def test_partitioning_joins_routes_of_different_plans_within_the_fleets_count(count, cost):
    network = network_of({"A": (1, 1), "B": (2, 1), "C": (3, 1)}, BODY | {"count": count})
    costs = {Route(0, (1, 2, 3)): 9, Route(0, (1, 2)): 3, Route(0, (1,)): 1, Route(0, (2,)): 1, Route(0, (3,)): 1}
    _, chosen = partition(network, costs, [Route(0, (1, 2, 3))], Search(Budget(seconds=None), Silent()))
    assert sum(costs[route] for route in chosen) == cost


def test_a_route_that_is_legal_only_with_a_move_gets_one():
    """Two cubes balance each other. Alone, the one at the front wall is ahead of the window for the centre."""
    vehicle = {"vehicle": "body", "length_mm": 2000, "width_mm": 1000, "height_mm": 1000, "cg_min_mm": 900}
    problem = problem_of({"A": (1, 100), "B": (2, 100)}, vehicle)
    loader, stops = (
        BlockLoader(problem.day, problem.handling),
        [Stop(name, {problem.day.piece(name): 1}) for name in "AB"],
    )
    assert not loader.attempt(0, stops, effort=2).fits
    load = loader.with_moves(0, stops, effort=1, seed=0)
    assert len(load.moves) == 1
    assert not [finding for finding in check_load(problem.day, load, Policy()) if finding.status == "fail"]


def test_two_plans_differ_in_parts_that_can_be_taken_over_alone():
    old = [Route(0, drops) for drops in ((1, 2), (3, 4), (5, 6), (7,))]
    new = [Route(0, drops) for drops in ((1, 3), (6, 5), (2, 4), (7,))]
    parts = {(frozenset(before), frozenset(after)) for before, after in changes(old, new)}
    assert parts == {(frozenset(old[:2]), frozenset({new[0], new[2]})), (frozenset({old[2]}), frozenset({new[1]}))}


@pytest.mark.parametrize("distances", [[], [{"from": "A", "to": "B", "km": 7}]])
@pytest.mark.parametrize("axes", [("lat", "lon"), ("x_km", "y_km")])
def test_the_table_of_legs_is_that_of_single_drives(axes, distances):
    places = {"A": (50, 9), "B": (51.5, -3), "C": (-20, 140)}
    rows = [{"site": name} | dict(zip(axes, place, strict=True)) for name, place in places.items()]
    day, travel = make_day([], sites=rows, distances=distances), Travel()
    sites = list(day.sites.values())
    single = [[drive(day, a, b, travel) for b in sites] for a in sites]
    assert np.dstack(legs_between(day, sites, travel)) == pytest.approx(np.array(single), abs=1e-9)
