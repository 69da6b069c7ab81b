from dataclasses import replace
from random import Random

import numpy as np
import pytest

from engine.balance.chain import Chain
from engine.balance.problem import Problem, carrier
from engine.balance.restow.parts import Parts
from engine.balance.restow.pool import Pool
from engine.balance.restow.search import NO_LAYOUT, Restow
from engine.balance.restow.stowage import MOVED, OUT, REMOVED, UNTOUCHED
from engine.balance.upload import Upload
from engine.loading_order import loading_order
from engine.policy import Policy
from engine.rules import check
from engine.units import MM
from tests.days import BODY, box, box_line
from tests.engine.balance.loads import PLAIN, lane, towers, uploaded

DEPOT_ONLY = replace(PLAIN, depot_only=True)


def pool_for(day, handling=DEPOT_ONLY, removals=0, seed=0):
    upload = Upload(Problem(day, handling), carrier(day))
    return Pool(Restow(upload, Chain(day, upload.load, handling, 1).body, removals, seed), seed)


def repacked(pool, part, seed=0):
    work = pool.repacking.packed(np.array(part, bool), pool.repacking.style(Random(seed)), {}, 30_000)
    while True:
        try:
            next(work)
        except StopIteration as end:
            return pool.restow.measure(end.value)


def failures(pool, layout):
    upload, load = pool.restow.upload, pool.restow.load(layout)
    order = loading_order([unit.place for unit in load.units], upload.vehicle.side_access)
    load = replace(load, units=tuple(load.units[row] for row in order))
    assert len(upload.handled(load)) <= layout.handled
    return check(upload.day, upload.plan(load), Policy(upload.problem.handling)).failures


def test_a_unit_in_a_lane_comes_out_with_all_behind_it_but_from_the_side_alone():
    assert pool_for(lane()).parts.comes_out_for[1].tolist() == [False, True, True, True]
    assert pool_for(lane(access="side")).parts.comes_out_for[1].tolist() == [False, True, False, False]


@pytest.mark.parametrize("seed", range(3))
def test_nothing_that_stays_is_in_the_way_of_a_part(seed):
    day, draw = towers(seed), Random(seed)
    restow = pool_for(day, PLAIN).restow
    restow.front_heavy = bool(seed % 2)
    upload, parts = restow.upload, Parts(restow)
    for size in range(1, len(upload.units), 5):
        part = parts.drawn(draw, size)
        assert part.sum() >= size
        for one in (part, parts.nudged(draw, part)):
            assert all(one[upload.boxes.blocking(row, upload.vehicle.side_access)].all() for row in np.flatnonzero(one))


def test_a_dig_takes_the_unit_that_is_worth_most_with_all_in_its_way():
    def dug(worths, **vehicle):
        return pool_for(lane(**vehicle)).parts.dug(Random(0), np.zeros(4, bool), 1, np.array(worths)).tolist()

    assert dug([0, 100, 0, 1]) == [False, True, True, True]
    assert dug([0, 100, 0, 1], access="side") == [False, True, False, False]
    assert dug([0, 1, 0, 100]) == [False, False, False, True]
    assert dug([100, 0, 0, 1]) == [False, False, False, True], "four units are too many for a part of one"


def test_a_whole_wall_leaves_a_smoother_room_than_half_of_one():
    units = [box(f"U{x}{y}", "cube", 1000 * x, y=1000 * y) for x in range(2) for y in range(2)]
    body = BODY | {"length_mm": 2000, "width_mm": 2000, "height_mm": 1000}
    parts = pool_for(uploaded([box_line("cube", 4, kg=50)], units, body)).parts
    assert parts.roughness(np.array([False, False, True, True])) == 0
    # Of 20 by 20 rays, half are half the body deep, and 20 pairs of neighbours differ by that.
    assert parts.roughness(np.array([False, False, True, False])) == pytest.approx(0.1)


def test_a_part_is_packed_back_with_its_heavy_box_where_the_balance_wants_it():
    layout, excess, missing = repacked(pool_for(lane(cg_min_mm=2400)), [0, 1, 1, 1])
    assert (layout.handled, excess, missing) == (3, 0, 0)
    assert layout.places["state"][:4].tolist() == [UNTOUCHED, MOVED, MOVED, MOVED]
    assert layout.places["x"][1] == 3000 * MM


def test_a_load_over_its_payload_loses_the_heaviest_of_the_part_or_has_units_out():
    day = lane(payload_kg=400)
    assert repacked(pool_for(day, removals=1), [0, 1, 1, 1]).layout.places["state"][1] == REMOVED
    layout, _, missing = repacked(pool_for(day), [0, 1, 1, 1])
    assert missing > 0
    assert OUT in layout.places["state"] and REMOVED not in layout.places["state"]


def test_a_layout_that_crushes_a_unit_lower_down_has_no_finite_cost():
    # The lowest box carries one box of 50 kg as found, and two in the new layout.
    def cost(max_top_kg):
        orders = [box_line("weak", kg=50, max_top_kg=max_top_kg), box_line("strong", 2, kg=50)]
        units = [box("U0", "weak", 0), box("U1", "strong", 0, z=1000), box("U2", "strong", 1000)]
        pool = pool_for(uploaded(orders, units, BODY | {"length_mm": 2000, "width_mm": 1000, "height_mm": 3000}))
        load = pool.restow.upload.load
        return pool.restow.layout(replace(load, units=(*units[:2], box("U2", "strong", 0, z=2000)))).cost

    assert (cost(100), cost(99)) == (1, np.inf)


@pytest.mark.parametrize("seed", range(6))
def test_the_pool_finds_legal_layouts_of_a_crowded_van(seed):
    pool = pool_for(towers(seed), replace(DEPOT_ONLY, clearance=20 * MM * (seed % 2)), seed=seed)
    for _ in range(2):
        for task in pool.run(NO_LAYOUT):
            task()
        if pool.goal.places is not None:
            break
    legal = [pool.restow.measure(draft.places).layout for draft in pool.drafts if not draft.flaws]
    assert legal
    assert not [failure for layout in legal[:10] for failure in failures(pool, layout)]
