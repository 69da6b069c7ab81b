from dataclasses import replace
from random import Random

import pytest

from engine.balance.chain import Chain
from engine.balance.legwise import Legwise
from engine.balance.problem import Problem, carrier
from engine.balance.restow.search import suits
from engine.balance.upload import Upload
from engine.policy import Policy
from engine.policy.handling import Handling
from engine.rules import check
from engine.units import KG, MM
from tests.days import BODY, box, box_line
from tests.engine.balance.loads import PLAIN, full_trailer, uploaded

LANE = BODY | {"length_mm": 4000, "width_mm": 1000, "height_mm": 1000}


def trips(day, handling=PLAIN, runs=4, removals=0, seed=0, **costs):
    """Every trip that the search finishes, each of which must pass the checker."""
    upload = Upload(Problem(day, handling, **costs), carrier(day))
    legwise = Legwise(upload, Chain(day, upload.load, handling, 1).body, Random(seed))
    for run in range(runs):
        for task in legwise.improve(run % 2, removals):
            task()
    for load in legwise.finished:
        assert not check(day, upload.plan(load), Policy(handling)).failures
    return [(len(upload.removed(load)), len(upload.handled(load)), len(load.moves)) for load in legwise.finished]


def lane(**limits):
    """A full lane with 300 kg at 1500 mm and 100 kg at 500, 2500 and 3500: its centre is at 1833 mm."""
    orders = [box_line("light", 3, kg=100), box_line("heavy", kg=300)]
    return uploaded(orders, [box(f"U{n}", "heavy" if n == 1 else "light", 1000 * n) for n in range(4)], LANE | limits)


def test_in_a_full_lane_all_behind_the_heavy_box_is_handled_and_the_box_ahead_is_not():
    assert min(trips(lane(cg_min_mm=2100))) == (0, 3, 0)


def test_from_the_side_two_boxes_only_trade_places():
    assert min(trips(lane(cg_min_mm=2100, access="side"))) == (0, 2, 0)


def test_a_removal_with_a_price_is_made_only_if_it_spares_more_moves():
    # Without its last box the lane has its centre at 1500 mm. With it, the heavy box must go to the front wall.
    day = lane(cg_max_mm=1550)
    assert trips(day, removals=4, removal_cost=3)[-1] == (1, 0, 0)
    assert trips(day, removals=4, removal_cost=5)[-1] == (0, 4, 0)


def test_a_later_leg_is_restowed_and_its_moves_listed():
    assert min(trips(full_trailer("side"))) == (0, 0, 2)


def test_overhang_reach_and_a_stop_with_no_equipment_are_left_to_the_other_search():
    def suited(day, **rules):
        return suits(Upload(Problem(day, Handling(**rules)), carrier(day)))

    def stacked(x):
        return uploaded([box_line("1", 2)], [box("low", "1", 0), box("top", "1", x, z=1000)])

    assert suited(stacked(0), support_pct=50)
    assert not suited(stacked(1), support_pct=50)
    assert not suited(stacked(0), reach_height=2000 * MM, reach_length=600 * MM)
    assert suited(full_trailer(equipment=True), lift_limit=50 * KG)
    assert not suited(full_trailer(equipment=False), lift_limit=50 * KG)


def towers(seed):
    """A van of towers for three stops, dense at the front, whose centre must be further back on every leg."""
    draw, orders, units = Random(seed), [], []
    for x, y in [(x, y) for x in range(0, 3600, 600) for y in (0, 650, 1300)]:
        z, length, width = 0, draw.choice((600, 550)), draw.choice((650, 500))
        while z + (height := draw.choice((400, 500, 700))) <= 1600:
            name, size, site = str(len(units)), (length, width, height), "CBA"[x // 1200]
            extra = {"upright": draw.choice(("h", "lwh"))} | ({"max_top_kg": 260} if seed % 3 == 0 else {})
            orders.append(box_line(name, 1, size, draw.randint(20, 80 - x // 90), site=site, **extra))
            units.append(box(name, name, x, y, z, size))
            z, length = z + height, length - draw.choice((0, 0, 100))
    van = BODY | {"length_mm": 3900, "width_mm": 2000, "height_mm": 1800, "cg_min_mm": 1850, "cg_tare_kg": 900}
    return uploaded(orders, units, van | {"access": "side" if seed % 4 == 1 else "rear", "cg_side_mm": 60}, "ABC")


@pytest.mark.parametrize("seed", range(6))
def test_every_trip_through_a_crowded_van_passes_the_checker(seed):
    handling = replace(PLAIN, clearance=20 * MM * (seed % 2))
    priced = {"removals": 50, "removal_cost": 4} if seed % 5 == 2 else {}
    assert trips(towers(seed), handling, runs=3, seed=seed, **priced)


def test_a_unit_for_no_site_comes_off_at_the_first_stop_and_is_not_moved_there():
    # After the first stop the centre is at 500 mm. Moving the heavy unit would mend that, if it were still aboard.
    orders = [box_line("b", 2, kg=100, site="B"), box_line("a", kg=100, site="A"), box_line("loose", kg=900)]
    units = [box("b1", "b", 0), box("b2", "b", 0, 1000), box("a", "a", 3000), box("loose", "loose", 1500, 1000)]
    assert min(trips(uploaded(orders, units, BODY | {"cg_min_mm": 1500}))) == (0, 0, 1)
