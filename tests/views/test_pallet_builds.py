from io import BytesIO
from zipfile import ZipFile

from xlsxwriter import Workbook

from engine.model.measures import MM
from engine.model.plan import Case, Part
from exports.tier_sheet import add_tier_sheet
from tests.days import box_line, make_day, place, truck
from tests.pallet_days import BLOCK
from views.load_view import LoadView
from views.pallet_builds import build_rows, goods_blocks, pallet_builds
from views.tier_pictures import tier_chart

CRATE = (400, 300, 300)


def two_alike():
    """One layer of tea, and on it a case of tea beside one of jam, with jam on the tea. The second is turned."""
    lines = [box_line("a", 22, CRATE, product="TEA", per_layer=10), box_line("b", 4, CRATE, product="JAM")]
    day = make_day(lines, pallets=[BLOCK])
    cases = tuple(Case(line, place(x, 0, z, CRATE)) for line, x, z in (("a", 0, 400), ("b", 400, 400), ("b", 0, 700)))
    pallet = day.built_pallet((Part("a", 11), Part("b", 2)), cases, 1000 * MM)
    first, second = place(0, 0, 0, (1200, 1000, 1000)), place(1200, 0, 0, (1000, 1200, 1000))
    return LoadView(day, truck(pallet.placed("1", first), pallet.placed("2", second)))


def test_alike_pallets_share_a_card_however_they_are_turned():
    [build] = pallet_builds(two_alike())
    assert build.title == "Pallets 1, 2 (2 alike)"
    assert list(build.picks.values()) == [("A", "TEA", 1), ("B", "JAM", 2)]
    assert [(tier.title, build.counts(tier)) for tier in build.case_tiers] == [
        ("Tier 2", "1 A, 1 B"),
        ("Tier 3", "1 B"),
    ]


def test_the_pick_list_is_in_building_order():
    rows = [(row["Tier"], row["Goods"], row["Pieces"]) for row in build_rows(two_alike()) if row["Pallet"] == "1"]
    assert rows == [(1, "TEA", 10), (2, "TEA", 1), (2, "JAM", 1), (3, "JAM", 1)]


def test_cases_are_drawn_where_they_stand_in_the_truck():
    view = two_alike()
    unit = view.load.units[1]
    assert goods_blocks(view.day, unit, unit.place)[2][2] == place(1200, 400, 400, (300, 400, 300))


def test_the_page_and_the_workbook_picture_each_tier():
    [build], data = pallet_builds(two_alike()), BytesIO()
    assert tier_chart(build).to_dict()["facet"]["sort"] == ["Tier 2: 1 A, 1 B", "Tier 3: 1 B"]
    assert tier_chart(build, 550).to_dict()["columns"] == 3
    with Workbook(data, {"in_memory": True}) as workbook:
        add_tier_sheet(workbook, [("body-1", build)])
    assert ZipFile(data).read("xl/worksheets/sheet1.xml").count(b"<mergeCell ") == 3
