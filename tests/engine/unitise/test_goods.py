from collections import Counter
from itertools import combinations

import pytest

from desk.planners.pallets import Settings
from engine.model.measures import KG, MM
from engine.model.plan import Place
from engine.model.policy import Policy
from engine.rules.pallet_build import check_pallets
from engine.unitise.goods import alternatives, palletised, unitise
from engine.unitise.patterns import pattern
from tests.days import EURO, box_line, make_day, truck
from tests.pallet_days import BLOCK, TRAILER, VAN, layers, odd_goods

CRATE = (400, 300, 300)


def day_of(orders, fleet=(TRAILER,), base=EURO, double_stack=False, **tables):
    return Settings(double_stack=double_stack).applied_to(make_day(orders, fleet, pallets=[base], **tables))


def pallets(day, **policy):
    """Each is checked, turned either way, and is known again from its place."""
    goods = unitise(day, Policy(palletised=palletised(day, "all"), **policy))
    built = [unit for unit in goods.elements() if unit.on_pallet]
    for unit in set(built):
        for length, width in ((unit.length, unit.width), (unit.width, unit.length)):
            placed = unit.placed("1", Place(0, 0, 0, length, width, unit.height))
            assert day.handling_unit(placed) == unit
            assert [finding for finding in check_pallets(day, truck(placed)) if finding.status == "fail"] == []
    return built


def pieces(units):
    return sorted(sum(part.quantity for part in unit.contents) for unit in units)


@pytest.mark.parametrize(
    ("base", "case", "most"), [((1200, 1000), (400, 300), 10), ((5, 5), (3, 2), 4), ((1200, 800), (1300, 100), 0)]
)
def test_patterns_turn_cases_and_wind_them_round_a_middle(base, case, most):
    spots = pattern(*base, *case)
    assert len(spots) == most
    assert all(x >= 0 and y >= 0 and x + a <= base[0] and y + b <= base[1] for x, y, a, b in spots)
    for (x, y, a, b), (u, v, c, d) in combinations(spots, 2):
        assert x + a <= u or u + c <= x or y + b <= v or v + d <= y


@pytest.mark.parametrize(("mode", "built"), [("auto", "ab"), ("all", "abc"), ("none", "b")])
def test_the_data_and_the_setting_say_what_is_built(mode, built):
    orders = [
        box_line("a", 9, CRATE, per_layer=8),
        layers("b", 3, 200),
        box_line("c", 9, CRATE),
        box_line("d", 1, (6000, 400, 300)),
        box_line("e", 1, (1200, 800, 900), ready_made=True),
    ]
    assert palletised(day_of(orders), mode) == set(built)


def test_a_worked_out_pattern_fills_pallets_and_interlocks():
    built = pallets(day_of([box_line("1", 100, CRATE)], base=BLOCK | {"max_height_mm": 1700}))
    assert pieces(built) == [50, 50]
    tiers = [{place[:2] + place[3:] for _, place in built[0].cases if place.z == z * MM} for z in (100, 400, 700)]
    assert tiers[0] == tiers[2] != tiers[1]


def test_small_cases_stand_in_columns():
    assert pieces(pallets(day_of([box_line("1", 96 * 3, (100, 100, 600), 1)]))) == [96 * 3]


def test_part_layers_share_tiers():
    [pallet] = pallets(day_of([box_line(str(n), 2, CRATE, per_layer=8) for n in range(16)]))
    assert pallet.height == (EURO["height_mm"] + 4 * 300) * MM


def test_heavy_goes_under_light_and_fragile_on_top():
    orders = [box_line("eggs", 8, CRATE, 30, fragile=True, per_layer=8), box_line("towels", 8, CRATE, 11)]
    [pallet] = pallets(day_of([*orders, box_line("soup", 8, CRATE, 20)]))
    assert list(dict.fromkeys(line for line, _ in pallet.cases)) == ["soup", "towels", "eggs"]


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ({}, [12, 48]),  # 2,000 mm allow six layers
        ({"layers_per_pallet": 3}, [12, 24, 24]),
        ({"max_stack": 4}, [28, 32]),
        ({"max_top_kg": 160}, [12, 24, 24]),
    ],
)
@pytest.mark.parametrize("given", [{}, {"per_layer": 8}])
def test_what_limits_a_pallet(columns, expected, given):
    if not given and "max_top_kg" in columns:
        columns = {"max_top_kg": 20}  # with no layer given, it is a case's
    built = pallets(day_of([box_line("1", 60, CRATE, 10, **columns, **given)]))
    assert (len(built), sum(pieces(built))) == (len(expected), 60)
    assert max(pieces(built)) <= max(expected)


def test_a_double_stacked_pallet_bears_what_its_lowest_layer_still_allows():
    line = box_line("1", 24, CRATE, 5, per_layer=8, max_top_kg=250)
    assert [(unit.max_top, unit.floor_only) for unit in pallets(day_of([line]))] == [(0, True)]
    assert [(unit.max_top, unit.floor_only) for unit in pallets(day_of([line], double_stack=True))] == [
        (170 * KG, False)
    ]


@pytest.mark.parametrize(
    ("columns", "policy", "count", "expected"),
    [
        ({"due": 3}, {}, None, 1),
        ({"due": 3}, {"dated": True}, None, 2),
        ({"must_ship": True}, {}, 1, 2),
        ({"ready": 600}, {"routed": True}, None, 2),
        ({"group": "tyres"}, {}, None, 2),
        ({"site": "B"}, {}, None, 2),
    ],
)
def test_goods_share_a_pallet_only_where_that_does_no_harm(columns, policy, count, expected):
    first = box_line("1", 2, CRATE, site="A", due=0, group="coffee")
    body = {"vehicle": "body", "length_mm": 1200, "width_mm": 800, "height_mm": 2000} | (
        {"count": count} if count else {}
    )
    day = day_of([first, first | {"line": "2"} | columns], [body], apart=[{"group": "tyres", "other": "coffee"}])
    assert len(pallets(day, **policy)) == expected


def test_pallets_fit_every_vehicle_and_taller_ones_are_the_alternative():
    day = day_of([box_line("1", 48, CRATE, per_layer=8)], [TRAILER, VAN])
    assert [goods.total() for goods in alternatives(day, Policy(goods="pallet"))] == [2, 1]


@pytest.mark.parametrize("seed", range(25))
def test_every_piece_is_on_a_sound_pallet(seed):
    tables, settings = odd_goods(seed)
    day = Settings(**settings).applied_to(make_day(**tables))
    built = Counter()
    for unit in pallets(day):
        built.update(dict(unit.contents))
    assert built == {name: day.lines[name].quantity for name in palletised(day, "all")}


def test_very_many_kinds_of_layer_are_stacked_in_parts(monkeypatch):
    monkeypatch.setattr("engine.unitise.layers.MOST_KINDS", 2)
    orders = [{"line": str(n), "quantity": 1, "layer_height_mm": 100, "layer_weight_kg": 10} for n in range(5)]
    assert pieces(pallets(day_of(orders))) == [1, 2, 2]
