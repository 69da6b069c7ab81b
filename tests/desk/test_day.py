"""The day planner's objectives, and who may ride where."""

from collections import Counter
from random import Random

import pytest

from desk.runs.setup import set_up
from engine.figures import plan_figures
from engine.floor_space import floor_space_by_order
from engine.planners.intent import intent
from engine.vehicle_mixes import cheapest_mixes
from sheets.records import InputError
from tests.days import EURO, box_line
from tests.whole_days import DEPOT, SITES, SIX_PLACES, crates, finished, mixed_day, planned, run

ONE = SIX_PLACES | {"count": 1}
REEFER = SIX_PLACES | {"vehicle": "reefer", "cost": 90, "count": 1, "features": "chilled"}
CARRIER = {"vehicle": "carrier", "cost": 100, "count": 3, "deck_1": 4}
ON_A_ROUTE = [site | {"route": "north"} for site in SITES]


def goods(result):
    return sorted(sorted(load.quantities().items()) for load in result.checked.plan.loads)


def reasons(result):
    return {left.line: (left.quantity, left.reason) for left in result.checked.plan.left_behind}


def not_assessed(result):
    return {finding.rule for finding in result.checked.findings if finding.status == "not assessed"}


@pytest.mark.parametrize("sites", [SITES, [DEPOT, *SITES]])
def test_built_pallets_finished_pallets_and_cartons_share_trucks(sites):
    checked = run(mixed_day(sites=sites), iterations=5).checked
    kinds = {part.line: unit.kind for load in checked.plan.loads for unit in load.units for part in unit.contents}
    assert kinds == {"beer": "pallet", "water": "pallet", "juice": "pallet", "paper": "loose", "cartons": "loose"}
    figures = plan_figures(checked.day, checked.plan, checked.policy)
    assert (checked.plan.planner, figures.pallets, figures.trucks, bool(figures.km)) == ("day", 8, 2, DEPOT in sites)


@pytest.mark.parametrize("line", [lambda site: finished(site, 4, site=site), lambda site: crates(site, 192, site=site)])
def test_a_site_is_split_only_if_that_ships_more(line):
    orders = [line(site) for site in "ABC"]
    ample = planned(orders)
    assert ([len(load.stops) for load in ample.checked.plan.loads], ample.document["objective"]) == ([1, 1, 1], 300)
    short = planned(orders, [SIX_PLACES | {"count": 2}])
    assert (reasons(short), short.document["objective"]) == ({}, 200)


def test_goods_that_must_ship_go_first_then_each_due_day_then_value():
    orders = [
        finished("rich", 6, site="A", due=1, value=1000),
        finished("today", 3, site="B", due=0, value=1),
        finished("poor", 2, site="A", due=1, value=5),
        finished("must", 1, site="C", due=1, value=1, must_ship=True),
    ]
    assert goods(planned(orders, [ONE])) == [[("must", 1), ("rich", 2), ("today", 3)]]


@pytest.mark.parametrize(("days", "leaving"), [("ordered", [0, 2]), ("exact", [0, 1, 2]), ("ignore", [0, 0])])
def test_trucks_get_days_and_goods_leave_early_only_to_save_one(days, leaving):
    orders = [finished(str(due), count, site="A", due=due) for due, count in enumerate((4, 2, 5))]
    assert [load.day for load in planned(orders, settings={"days": days}).checked.plan.loads] == leaving


def test_trucks_beyond_the_most_are_held_unless_their_goods_would_be_late():
    orders = [finished(str(due), 6, site="A", due=due) for due in (0, 1, 2)]
    assert reasons(planned(orders, settings={"most_trucks": 2})) == {"2": (6, "held")}
    assert goods(planned(orders, settings={"most_trucks": 0})) == [[("0", 6)]]


@pytest.mark.parametrize("planner", ["day", "boxes"])
def test_the_one_reefer_is_kept_for_what_needs_it(planner):
    orders = [finished("dry", 6, site="B"), finished("cold", 2, site="A", temperature="chilled")]
    loads = planned(orders, [SIX_PLACES, REEFER], planner=planner).checked.plan.loads
    assert {load.vehicle: dict(load.quantities()) for load in loads} == {"reefer": {"cold": 2}, "truck": {"dry": 6}}


@pytest.mark.parametrize(("planner", "fleet"), [("day", SIX_PLACES), ("boxes", SIX_PLACES), ("dispatch", CARRIER)])
def test_groups_stay_apart_and_goods_with_no_suitable_truck_stay(planner, fleet):
    orders = [
        finished("coffee", 2, site="A", group="coffee"),
        finished("tyres", 1, site="A", group="tyres"),
        finished("ice", 1, site="A", temperature="frozen"),
    ]
    tables = {"apart": [{"group": "coffee", "other": "tyres"}], "sites": ON_A_ROUTE, "planner": planner}
    result = planned(orders, [fleet], **tables)
    assert (goods(result), reasons(result)) == ([[("coffee", 2)], [("tyres", 1)]], {"ice": (1, "vehicle")})
    assert reasons(planned(orders, [fleet | {"count": 1}], **tables)) == {
        "tyres": (1, "vehicle"),
        "ice": (1, "vehicle"),
    }


def test_on_decks_the_carrier_with_a_lift_takes_the_dealer_that_needs_it():
    sites = [ON_A_ROUTE[0] | {"needs": "lift"}, ON_A_ROUTE[1]]
    fleet = [CARRIER | {"vehicle": "lifting", "deck_1": 5, "count": 1, "features": "lift"}, CARRIER | {"count": 1}]
    orders = [{"line": "1", "quantity": 5, "site": "A", "due": 2}, {"line": "2", "quantity": 4, "site": "B", "due": 0}]
    loads = planned(orders, fleet, sites=sites).checked.plan.loads
    assert {load.vehicle: dict(load.quantities()) for load in loads} == {"lifting": {"1": 5}, "carrier": {"2": 4}}


@pytest.mark.parametrize("seed", range(8))
def test_random_days_keep_every_rule_and_leave_nothing_beside_an_idle_truck(seed):
    draw, orders = Random(seed), []
    for name in "123456":
        columns = {"site": draw.choice("ABC"), "due": draw.randint(-1, 3), "group": draw.choice("xyz")}
        columns |= {"temperature": "chilled"} if draw.random() < 0.2 else {}
        orders.append(draw.choice((finished(name, draw.randint(1, 5), **columns), crates(name, 70, **columns))))
    settings = {"days": draw.choice(("ordered", "rolling", "exact"))}
    fleet, apart = [SIX_PLACES, REEFER | {"cost": 150, "count": 12}], [{"group": "x", "other": "y"}]
    assert reasons(planned(orders, fleet, settings=settings, iterations=10, apart=apart)) == {}


@pytest.mark.parametrize("planner", ["day", "boxes", "pallets"])
def test_without_routes_collections_stay_and_times_are_not_assessed(planner):
    orders = [crates("full", 8, site="A", ready=600), box_line("empties", 2, (400, 300, 300), site="A", collect=True)]
    result = planned(orders, [SIX_PLACES | {"trips": 2, "max_shift_min": 500}], planner=planner, iterations=1)
    assert reasons(result) == {"empties": (2, "held")}
    assert not_assessed(result) >= {"Collections", "Ready times", "Trips", "Shift"}


def test_a_site_beyond_the_shift_stays_for_hours_and_one_that_closes_too_soon_for_its_window():
    sites = [DEPOT, SITES[0] | {"x_km": 100}, SITES[1] | {"closes": 365}, SITES[2]]
    orders = [finished(site, 1, site=site) for site in "ABC"]
    result = planned(orders, [SIX_PLACES | {"max_shift_min": 120}], sites=sites, iterations=1)
    assert reasons(result) == {"A": (1, "hours"), "B": (1, "window")}


def test_it_says_what_it_will_do():
    def sentence(tables):
        setup = set_up("day", tables, {})
        return intent(setup.day, setup.policy)

    routed = mixed_day(sites=[DEPOT, *SITES], orders=[crates("1", 100, site="A"), crates("2", 8, site="B")])
    assert sentence(routed) == "Build about 4 pallets and route them from Depot to 2 sites."
    assert sentence(mixed_day(orders=[finished("1", 1, site="A")])) == "Load 1 finished pallet for 1 site."


def test_what_a_day_lacks_is_named():
    with pytest.raises(InputError, match="`pallets` table"):
        planned([crates("1", 8)], pallets=[])
    with pytest.raises(InputError, match="width_mm"):
        planned([{"line": "1", "quantity": 1, "length_mm": 500, "weight_kg": 3}], pallets=[EURO])
    with pytest.raises(InputError, match="vehicles with decks"):
        planned([finished("1", 1)], settings={"force": "1"})


def test_loading_metres_are_shared_among_the_orders():
    two_high = box_line("low", 4, (1200, 800, 1000), 100, site="A", order="low", ready_made=True, max_top_kg=100)
    checked = planned([finished("tall", 4, site="A", order="tall"), two_high], [ONE]).checked
    assert plan_figures(checked.day, checked.plan, checked.policy).loading_metres == pytest.approx(2.4)
    places = {order: space.pallet_places for order, space in floor_space_by_order(checked.day, checked.plan).items()}
    assert places == pytest.approx({"tall": 4, "low": 2})


def test_other_mixes_and_the_room_for_more():
    fleet = [SIX_PLACES, SIX_PLACES | {"vehicle": "long", "length_mm": 4900, "cost": 170}]
    result = planned([finished("1", 14, site="A", product="paper")], fleet, settings={"room_for": "paper"})
    checked = result.checked
    assert result.document["objective"] == 270
    assert cheapest_mixes(checked.day, checked.plan, checked.policy) == [Counter(truck=3), Counter(long=2)]
    assert sum(row["pieces"] for row in result.document["advice"]["room"]) == 4


def test_the_room_for_more_keeps_to_each_decks_payload():
    bikes = {"line": "1", "product": "bike", "site": "A", "quantity": 2, "size": 1, "weight_kg": 100}
    truck = {"vehicle": "truck", "count": 1, "deck_1": 5, "deck_2": 5, "payload_deck_2_kg": 250}
    sites = [{"site": "A", "route": "north", "customer": "K1", "travel_days": 1}]
    result = run({"orders": [bikes], "fleet": [truck], "sites": sites}, {"room_for": "bike"})
    assert [row["pieces"] for row in result.document["advice"]["room"]] == [5]  # 5 below and 2 above, less the 2 aboard
