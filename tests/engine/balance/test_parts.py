from dataclasses import replace
from random import Random

import numpy as np
import pytest

from engine.balance.parts.choosing import Parts
from engine.balance.parts.packing import NO_BLOCKS
from engine.balance.parts.parameters import PartParameters
from engine.balance.parts.search import PartSearch
from engine.balance.restow.parameters import RestowParameters
from engine.balance.restow.search import NO_STOWAGE, RestowSearch
from engine.balance.restow.state import FOUND, MOVED, OUT, REMOVED, UNTOUCHED
from engine.model.measures import MM
from tests.days import BODY, box, box_line
from tests.engine.balance.loads import DEPOT_ONLY, LANE, failures, initial_load, lane, towers, uploaded


def search_for(day, handling=DEPOT_ONLY, removals=0, seed=0):
    restow = RestowSearch(initial_load(day, handling), removals, seed, RestowParameters())
    return PartSearch(restow, seed, PartParameters())


def repacked(search, part, start=NO_BLOCKS, work=3000):
    return search.restow.measure(search.packer.packed(np.array(part, bool), start, work, 1).places)


def along(stowage, count):
    """Each unit's x in metres, or None if it has no place."""
    return [x / (1000 * MM) if x >= 0 else None for x in stowage.places["x"][:count].tolist()]


def breaches(search, stowage):
    initial, load = search.restow.initial, search.restow.load_of(stowage)
    assert len(initial.handled(load)) <= stowage.handled
    return failures(initial, replace(load, units=initial.in_loading_order(load.units)))


def test_a_unit_in_a_lane_comes_out_with_all_behind_it_but_from_the_side_alone():
    assert search_for(lane()).parts.smallest[1].tolist() == [False, True, True, True]
    assert search_for(lane(access="side")).parts.smallest[1].tolist() == [False, True, False, False]


@pytest.mark.parametrize("seed", range(3))
def test_nothing_that_stays_is_in_the_way_of_a_part(seed):
    day, draw = towers(seed), Random(seed)
    initial = initial_load(day)
    parts = Parts(initial, PartParameters(), front_heavy=bool(seed % 2))
    for size in range(1, len(initial.units), 5):
        part = parts.drawn(draw, size)
        assert part.sum() >= size
        for one in (part, parts.exchanged(draw, part, draw.uniform(0.8, 1.1))):
            assert all(one[initial.boxes.blocking(row)].all() for row in np.flatnonzero(one))


def test_a_dig_takes_the_unit_that_is_worth_most_with_all_in_its_way():
    def dug(worths, **vehicle):
        return search_for(lane(**vehicle)).parts.dug(Random(0), np.zeros(4, bool), 1, np.array(worths)).tolist()

    assert dug([0, 100, 0, 1]) == [False, True, True, True]
    assert dug([0, 100, 0, 1], access="side") == [False, True, False, False]
    assert dug([0, 1, 0, 100]) == [False, False, False, True]
    assert dug([100, 0, 0, 1]) == [False, False, False, True], "four units are too many for a part of one"


def test_a_whole_wall_leaves_a_smoother_room_than_half_of_one():
    units = [box(f"U{x}{y}", "cube", 1000 * x, y=1000 * y) for x in range(2) for y in range(2)]
    body = BODY | {"length_mm": 2000, "width_mm": 2000, "height_mm": 1000}
    parts = search_for(uploaded([box_line("cube", 4, kg=50)], units, body)).parts
    assert parts.roughness(np.array([False, False, True, True])) == 0
    # Of 20 by 20 rays, half are half the body deep, and 20 pairs of neighbours differ by that.
    assert parts.roughness(np.array([False, False, True, False])) == pytest.approx(0.1)


def test_a_part_is_packed_back_with_its_heavy_box_where_the_balance_wants_it():
    stowage, excess, missing = repacked(search_for(lane(cg_min_mm=2400)), [0, 1, 1, 1])
    assert (stowage.handled, excess, missing) == (3, 0, 0)
    assert stowage.places["status"][:4].tolist() == [UNTOUCHED, MOVED, MOVED, MOVED]
    assert stowage.places["x"][1] == 3000 * MM


def test_the_room_ahead_of_a_unit_that_stays_is_open_only_from_the_side():
    # The centre is at 2000 mm as found. With the rear cube at the front wall it is at 1000, and legal.
    def packed(**vehicle):
        units = [box("U0", "cube", 1000), box("U1", "cube", 2000)]
        day = uploaded([box_line("cube", 2, kg=100)], units, LANE | {"cg_max_mm": 1200} | vehicle)
        return along(repacked(search_for(day), [0, 1]).stowage, 2)

    assert packed() == [1, 2]
    assert packed(access="side") == [1, 0]


def test_a_unit_goes_on_one_that_stays_only_if_that_bears_it_and_comes_off_no_earlier():
    # Stacked at the front wall, the two have their centre at 500 mm, which is the only legal place.
    def stacked(site="B", **lower):
        orders = [box_line("lower", kg=100, site="B", **lower), box_line("upper", kg=100, site=site)]
        body = LANE | {"length_mm": 2000, "height_mm": 2000, "cg_max_mm": 600, "access": "side"}
        day = uploaded(orders, [box("U0", "lower", 0), box("U1", "upper", 1000)], body, "ABC")
        return bool(repacked(search_for(day), [0, 1]).stowage.places["z"][1])

    assert stacked() and stacked("A") and stacked(max_top_kg=100)
    assert not stacked("C") and not stacked(max_top_kg=99)


def test_a_part_starts_from_the_blocks_that_still_can_stand():
    # The blocks are the three rear units as found. A part of two has no heavy unit, and no room at 1000 mm.
    search = search_for(lane(cg_min_mm=2400))
    places = search.restow.state["places"][FOUND].copy()
    places["status"][1:4] = MOVED
    start = search.packer.blocks_of(places)
    assert along(repacked(search, [0, 1, 1, 1], start, work=1).stowage, 2) == [0, 1]
    stowage, _, missing = repacked(search, [0, 0, 1, 1], start, work=1)
    assert (sorted(along(stowage, 4)), missing) == ([0, 1, 2, 3], 0)


def test_a_packing_that_misses_its_goal_is_given_up():
    # No packing of the two light rear units mends the balance, so it costs more than its two moves.
    packer, part = search_for(lane(cg_min_mm=2400)).packer, np.array([0, 0, 1, 1], bool)
    assert packer.packed(part, NO_BLOCKS, 3000, 1, goal=2) is None
    assert packer.packed(part, NO_BLOCKS, 3000, 1, goal=100)


def test_a_unit_heavier_than_the_payload_is_removed_and_the_others_are_packed():
    day = lane(payload_kg=299.5, cg_min_mm=100)
    stowage, _, missing = repacked(search_for(day, removals=2), [0, 1, 1, 1])
    assert (stowage.places["status"][1], stowage.handled, missing) == (REMOVED, 1, 0)


def test_a_load_over_its_payload_loses_the_heaviest_of_the_part_or_has_units_out():
    day = lane(payload_kg=400)
    assert repacked(search_for(day, removals=1), [0, 1, 1, 1]).stowage.places["status"][1] == REMOVED
    stowage, _, missing = repacked(search_for(day), [0, 1, 1, 1])
    assert missing > 0
    assert OUT in stowage.places["status"] and REMOVED not in stowage.places["status"]


def test_a_layout_that_crushes_a_unit_lower_down_has_no_finite_cost():
    # The lowest box carries one box of 50 kg as found, and two in the new stowage.
    def cost(max_top_kg):
        orders = [box_line("weak", kg=50, max_top_kg=max_top_kg), box_line("strong", 2, kg=50)]
        units = [box("U0", "weak", 0), box("U1", "strong", 0, z=1000), box("U2", "strong", 1000)]
        search = search_for(uploaded(orders, units, BODY | {"length_mm": 2000, "width_mm": 1000, "height_mm": 3000}))
        load = search.restow.initial.load
        return search.restow.stowage_of(replace(load, units=(*units[:2], box("U2", "strong", 0, z=2000)))).cost

    assert (cost(100), cost(99)) == (1, np.inf)


@pytest.mark.parametrize("seed", range(6))
def test_the_search_finds_legal_layouts_of_a_crowded_van(seed):
    search = search_for(towers(seed), replace(DEPOT_ONLY, clearance=20 * MM * (seed % 2)), seed=seed)
    for _ in range(2):
        for task in search.run(NO_STOWAGE):
            task()
        if search.incumbent.places is not None:
            break
    legal = [
        search.restow.measure(candidate.stowage.places).stowage
        for candidate in search.pool
        if not candidate.infeasibility
    ]
    assert legal
    assert not [failure for stowage in legal[:10] for failure in breaches(search, stowage)]
