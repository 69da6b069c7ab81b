"""Obstacles, containers, collections and declared goods, in pictures and in words."""

import json

import pytest

from engine.model.measures import KG
from sheets.day import build_vehicle
from tests.days import BODY, box, box_line, make_day, truck
from views.axles import axle_grid
from views.declared_goods import dangerous_rows, temperature_rows
from views.drawing import truck_drawing
from views.gaps import gap_rows, gaps_to_block
from views.ldd import lengthwise_ldd
from views.load_view import LoadView
from views.measures import US
from views.scene import scene

SITES = [{"site": "A", "stop": 1}, {"site": "B", "stop": 2}]
ARCH = {"vehicle": "body", "x_mm": 2000, "y_mm": 0, "z_mm": 0, "length_mm": 900, "width_mm": 200, "height_mm": 400}


def rows_of(chart, having):
    return [row for rows in chart.to_dict()["datasets"].values() for row in rows if having in row]


def layer(view, name):
    return next(each["data"] for each in json.loads(scene(view).to_json())["layers"] if each["id"] == name)


def test_an_obstacle_is_drawn_from_above_from_the_side_and_in_3d():
    view = LoadView(make_day([box_line("1")], obstacles=[ARCH]), truck(box("1", "1", 0)))
    drawn = rows_of(truck_drawing(view), "Obstacle")
    assert [(row["left"], row["right"], round(row["top"] - row["bottom"], 3)) for row in drawn] == [
        (2, 2.9, 0.2),
        (2, 2.9, 0.4),
    ]
    assert [2, 0, 0, 0.9, 0.2, 0.4] in [[solid[key] for key in "xyzlwh"] for solid in layer(view, "chassis")]


@pytest.mark.parametrize("container", [True, False])
def test_a_container_has_no_cab(container):
    view = LoadView(make_day([box_line("1")], [BODY | {"has_cab": not container}]), truck(box("1", "1", 0)))
    assert ("Cab" in {row["text"] for row in rows_of(truck_drawing(view), "text")}) != container
    assert len(layer(view, "chassis")) == (1 if container else 2)


@pytest.mark.parametrize(
    ("row", "container"),
    [
        ({"vehicle": "Container 20 ft"}, True),
        ({"vehicle": "40' HC"}, True),
        ({"vehicle": "Container lorry", "front_axle_mm": -800, "rear_axle_mm": 4000}, False),
        ({"vehicle": "Container lorry", "has_cab": True}, False),
        ({"vehicle": "Rigid 40"}, False),
    ],
)
def test_a_blank_column_follows_the_name(row, container):
    assert build_vehicle(row).container == container


def test_the_diagram_follows_a_collection_home():
    day = make_day([box_line("1", site="A"), box_line("2", kg=70, site="B", collect=True)], sites=SITES)
    view = LoadView(day, truck(box("1", "1", 0), stops=("A", "B"), collected=(box("2", "2", 0),)))
    assert [(point.mass.weight, point.collected) for point in view.path] == [(10 * KG, 0), (0, 0), (70 * KG, 70 * KG)]
    dots = rows_of(lengthwise_ldd(view.vehicle, view.path), "Collected")
    assert [(dot["label"], dot["Collected"]) for dot in dots] == [("D", "nothing"), ("2", "70 kg")]
    assert {row["Stop"] for row in rows_of(truck_drawing(view, 2), "Stop")} == {"Collected at 2 · B"}


def test_declared_goods_are_summed_by_product():
    paint = {"product": "Paint", "un_number": "1263", "adr_class": "3"}
    orders = [
        box_line("1", site="A", **paint),
        box_line("2", site="B", **paint),
        box_line("3", site="B", product="Milk", needs="chilled"),
        box_line("4", site="B", product="Salt"),
    ]
    load = truck(*(box(name, name, 0) for name in "1234"), stops=("A", "B"))
    view = LoadView(make_day(orders, sites=SITES), load, measures=US)
    assert dangerous_rows(view) == [
        {"UN number": "UN 1263", "Class": "3", "Goods": "Paint", "For stop": "1, 2", "Pieces": 2, "Weight (lb)": 44.1}
    ]
    assert [(row["Keep at"], row["Goods"]) for row in temperature_rows(view)] == [("chilled", "Milk")]


def gaps_beside_the_arch(*units):
    view = LoadView(make_day([box_line("a", 9)], obstacles=[ARCH]), truck(*units))
    return [f"{row['Gap']}. {row['Where']}" for row in gap_rows(view, gaps_to_block(view))]


def test_a_wheel_arch_holds_the_goods_that_stand_against_it():
    gaps = gaps_beside_the_arch(box("1", "a", 2000, 200, size=(900, 1800, 500)))
    assert [gap.split(",")[0] for gap in gaps] == ["2 m. At the front wall", "1.1 m. At the doors"]


def test_a_gap_passes_a_wheel_arch_that_meets_only_a_corner_of_the_goods():
    gaps = gaps_beside_the_arch(box("1", "a", 0, size=(2000, 2000, 500)))
    assert gaps == ["2 m. At the doors, 20 cm to 2 m from the left wall"]


def test_a_van_with_no_empty_weight_shows_no_gross_weight():
    view = LoadView(make_day([box_line("a")], [BODY | {"payload_kg": 900}]), truck(box("1", "a", 0)))
    assert axle_grid(view) == [{"Leg": "From the depot", "Payload": "✓ 10 ≤ 900"}]
