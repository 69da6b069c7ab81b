from collections import Counter
from dataclasses import replace
from itertools import pairwise
from random import Random

import pytest

from engine.assign.fixed_stops import reserve
from engine.assign.fixed_stops.problem import Problem, Service
from engine.assign.fixed_stops.solve import solve
from engine.assign.left_behind import explained
from engine.model.policy import Policy
from engine.model.policy.handling import Handling
from engine.place.packing.cargo import Container
from engine.rules import check
from engine.solving.budget import Budget, Silent
from tests.days import box_line, make_day

TWO_CUBES = {"vehicle": "small", "cost": 2, "length_mm": 2000, "width_mm": 1000, "height_mm": 1000}
SIX_CUBES = TWO_CUBES | {"vehicle": "large", "cost": 3, "length_mm": 6000}


@pytest.fixture(autouse=True)
def every_day_is_large(monkeypatch):
    monkeypatch.setattr(reserve, "MOST_CHOICES", 0)


def first_plan(day, days="ignore"):
    problem = Problem(day, day.pieces(), service=Service(days))
    return solve(problem, Budget(None, iterations=0), Silent()).plan


def test_three_truckloads_are_on_offer_and_a_consignment_comes_whole():
    day = make_day([box_line(str(n), site=f"S{n // 2}") for n in range(10)], [TWO_CUBES])
    goods, containers = day.pieces(), [Container(day, day.fleet["small"], Handling())]
    units = list(goods)
    waiting = reserve.Reserve(containers, goods, lambda unit: None, lambda unit: unit.site)
    assert list(waiting.in_place_of(Counter())) == units[:6]
    assert list(waiting.in_place_of(Counter(units[:1]))) == units[6:8]
    assert not waiting.in_place_of(Counter(units[1:2]))
    assert (waiting.volume, list(waiting.rest())) == (2 * units[0].volume, units[8:])


def test_the_choice_of_vehicle_counts_the_goods_in_reserve():
    plan = first_plan(make_day([box_line(str(n)) for n in range(62)], [TWO_CUBES, SIX_CUBES]))
    assert Counter(load.vehicle for load in plan.loads) == {"large": 10, "small": 1}


def test_a_short_fleet_takes_the_most_valuable_goods():
    day = make_day([box_line(str(n), value=n + 1) for n in range(30)], [TWO_CUBES | {"count": 5}])
    assert set(first_plan(day).quantities()) == {str(n) for n in range(20, 30)}


@pytest.mark.parametrize("seed", range(4))
def test_everything_ships_and_due_days_keep_their_order(seed):
    draw = Random(seed)
    orders = [box_line(str(n), draw.randint(1, 3), site=f"S{n % 9}", due=draw.randrange(3)) for n in range(60)]
    day, policy = make_day(orders, [TWO_CUBES, SIX_CUBES | {"count": 3}]), Policy()
    plan = explained(day, first_plan(day, "ordered"), policy)
    assert not plan.left_behind
    assert not check(day, replace(plan, loads=tuple(replace(load, day=0) for load in plan.loads)), policy).failures
    dues = [sorted(day.lines[name].due for name in load.quantities()) for load in plan.loads]
    spans = sorted((days[0], days[-1]) for days in dues)
    assert all(earlier[1] <= later[0] for earlier, later in pairwise(spans))
