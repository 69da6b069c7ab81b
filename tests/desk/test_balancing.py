from dataclasses import replace

import pytest

from desk.balancing import stop_orders, truck_tables, with_stop_order
from desk.setup import set_up
from engine.replay import replay
from sample_data.balance import tables
from sheets.day import build_day
from sheets.records import InputError
from tests.days import BODY, EURO, TODAY, box, box_line, make_day, truck


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"x_mm": 500}, "Units U1 and U2 overlap by 500 mm"),
        ({"z_mm": 10}, "Unit U2 rests on 0% of its base"),
        ({"x_mm": 3500}, "Unit U2 sticks 500 mm through the doors"),
        ({"height_mm": 900}, "Unit U2 rides as"),
    ],
)
def test_a_unit_that_could_not_stand_there_is_named_with_its_row(change, words):
    cube = {"line": "1", "y_mm": 0, "z_mm": 0, "length_mm": 1000, "width_mm": 1000, "height_mm": 1000, "_file": "p.csv"}
    rows = [cube | {"unit": "U1", "x_mm": 0, "_row": 2}, cube | {"unit": "U2", "x_mm": 1000, "_row": 3} | change]
    with pytest.raises(InputError, match=rf"p\.csv, row 3, .*{words}"):
        set_up("balance", {"orders": [box_line("1", 2)], "fleet": [BODY], "placements": rows}, {})


@pytest.mark.parametrize("on_pallet", [False, True])
def test_a_truck_of_a_plan_becomes_an_upload_with_the_same_weights_on_every_leg(on_pallet):
    size = (1200, 800, 1000.25)
    given = {"orders": [box_line("a", 5, size, 70, site="A", stop=1), box_line("b", 5, size, 30, site="B", stop=2)]}
    given |= {"fleet": [BODY], "pallets": [EURO]}
    day = build_day(given, TODAY)
    units = [replace(box(name, name, x, size=size), on_pallet=on_pallet) for name, x in (("a", 0), ("b", 1200))]
    load = truck(*units, stops=("B", "A"))
    upload = set_up("balance", truck_tables(given, day, load), {}).day
    assert upload.in_stop_order({"A", "B"}) == ("B", "A")
    again = replay(upload, replace(load, units=upload.placements))
    assert [leg.mass for leg in again] == [leg.mass for leg in replay(day, load)]


def test_only_sites_with_the_same_number_change_places_unless_all_may():
    day = make_day([box_line(site, site=site, stop=stop) for site, stop in zip("ABC", (1, 2, 2), strict=True)])
    assert stop_orders(day, all_free=False) == [("A", "B", "C"), ("A", "C", "B")]
    assert len(stop_orders(day, all_free=True)) == 6


def test_a_variant_has_its_stops_in_the_order_asked():
    order = ("Cedar School", "Alder Yard", "Birch Homes")
    assert build_day(tables() | with_stop_order(tables(), order), TODAY).in_stop_order(set(order)) == order
