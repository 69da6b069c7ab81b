from dataclasses import replace

import pytest

from engine.balance.chain import Chain
from engine.balance.pool import Pool
from engine.balance.problem import Problem, carrier
from engine.balance.restow.search import NO_LAYOUT, Restow
from engine.balance.restow.stowage import MOVED, REMOVED, UNTOUCHED
from engine.balance.upload import Upload
from engine.loading_order import loading_order
from engine.policy import Policy
from engine.rules import check
from engine.units import MM
from tests.days import BODY, box, box_line
from tests.engine.balance.loads import LANE, PLAIN, lane, towers, uploaded

DEPOT_ONLY = replace(PLAIN, depot_only=True)


def pool_for(day, handling=DEPOT_ONLY, removals=0, seed=0):
    upload = Upload(Problem(day, handling), carrier(day))
    return Pool(Restow(upload, Chain(day, upload.load, handling, 1).body, removals, seed), seed)


def bred(pool, work=50_000):
    """Without the annealing's help."""
    pool.refill.breed(work)
    return [pool.restow.measure(places) for places in pool.refill.news()]


def best_bred(pool):
    legal = (layout for layout, excess, missing in bred(pool) if not excess and not missing)
    return min(legal, key=lambda layout: layout.cost, default=NO_LAYOUT)


def failures(pool, layout):
    upload, load = pool.restow.upload, pool.restow.load(layout)
    order = loading_order([unit.place for unit in load.units], upload.vehicle.side_access)
    load = replace(load, units=tuple(load.units[row] for row in order))
    assert len(upload.handled(load)) <= layout.handled
    return check(upload.day, upload.plan(load), Policy(upload.problem.handling)).failures


def test_a_heavy_box_goes_to_the_doors_and_all_behind_it_come_out_too():
    layout = best_bred(pool_for(lane(cg_min_mm=2400)))
    assert layout.places["state"][:4].tolist() == [UNTOUCHED, MOVED, MOVED, MOVED]
    assert layout.places["x"][1] == 3000 * MM


def test_from_the_side_the_heavy_box_and_the_last_one_just_trade_places():
    layout = best_bred(pool_for(lane(cg_min_mm=2400, access="side")))
    assert layout.places["state"][:4].tolist() == [UNTOUCHED, MOVED, UNTOUCHED, MOVED]


def test_where_the_rear_is_too_heavy_the_heavy_box_goes_to_the_front_wall():
    layout = best_bred(pool_for(lane(cg_max_mm=1550)))
    assert (layout.handled, layout.places["x"][1]) == (4, 0)


def test_a_later_stops_box_is_not_put_behind_an_earlier_ones_even_for_the_balance():
    def lane_for(last_site):
        orders = [box_line("heavy", kg=300, site="B"), box_line("light", kg=100, site=last_site)]
        units = [box("U0", "heavy", 0), box("U1", "light", 1000)]
        return pool_for(uploaded(orders, units, LANE | {"length_mm": 2000, "cg_min_mm": 1200}))

    assert best_bred(lane_for("B")).handled == 2
    assert best_bred(lane_for("A")) == NO_LAYOUT


def test_a_box_is_stacked_for_the_balance_only_on_one_that_bears_it():
    def handled(max_top_kg):
        orders = [box_line("cube", 2, kg=50, max_top_kg=max_top_kg)]
        body = LANE | {"length_mm": 2000, "height_mm": 2000, "cg_min_mm": 1400}
        pool = pool_for(uploaded(orders, [box("U0", "cube", 0), box("U1", "cube", 1000)], body))
        assert all(layout.cost < 3 for layout, _, _ in bred(pool)), "no draft crushes a box"
        return best_bred(pool_for(pool.restow.upload.day)).handled

    assert (handled(51), handled(49)) == (2, 0)


def test_a_load_over_its_payload_loses_its_heaviest_box_if_it_may():
    day = lane(payload_kg=400)
    assert best_bred(pool_for(day, removals=1)).places["state"][1] == REMOVED
    assert best_bred(pool_for(day)) == NO_LAYOUT


def test_a_layout_that_crushes_a_unit_lower_down_has_no_finite_cost():
    # The lowest box carries one box of 50 kg as found, and two in the new layout.
    def cost(max_top_kg):
        orders = [box_line("weak", kg=50, max_top_kg=max_top_kg), box_line("strong", 2, kg=50)]
        units = [box("U0", "weak", 0), box("U1", "strong", 0, z=1000), box("U2", "strong", 1000)]
        pool = pool_for(uploaded(orders, units, BODY | {"length_mm": 2000, "width_mm": 1000, "height_mm": 3000}))
        load = pool.restow.upload.load
        return pool.restow.layout(replace(load, units=(*units[:2], box("U2", "strong", 0, z=2000)))).cost

    assert (cost(100), cost(99)) == (1, NO_LAYOUT.cost)


@pytest.mark.parametrize("seed", range(6))
def test_breeding_and_the_annealing_put_the_same_cost_and_flaws_on_a_draft(seed):
    pool = pool_for(towers(seed), PLAIN, seed=seed)
    drafts = [(layout.cost, missing) for layout, _, missing in bred(pool) if layout.cost < NO_LAYOUT.cost]
    trials = pool.refill.job["trials"][["cost", "missing"]].tolist()
    assert drafts
    assert all(pytest.approx(draft, abs=1e-6) in trials for draft in drafts)


@pytest.mark.parametrize("seed", range(6))
def test_the_pool_finds_legal_layouts_of_a_crowded_van(seed):
    pool = pool_for(towers(seed), replace(DEPOT_ONLY, clearance=20 * MM * (seed % 2)), seed=seed)
    for _ in range(14):
        for task in pool.run(NO_LAYOUT):
            task()
        if pool.goal.places is not None:
            break
    legal = [draft.measures.layout for draft in pool.drafts if not draft.flaws]
    assert legal
    assert not [failure for layout in legal[:10] for failure in failures(pool, layout)]
