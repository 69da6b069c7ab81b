import json
from urllib.parse import unquote

import pydeck as pdk

from engine.model.plan import LeftBehind, Plan
from engine.model.policy import Policy
from engine.rules import check
from exports.geojson import geojson
from tests.days import box, box_line, make_day, truck
from views.itinerary import stop_rows
from views.load_view import view_of
from views.maps import positions, side_by_side, thinned
from views.route_map import colour_key, picked_truck, route_map, truck_colour
from views.route_timeline import timeline
from views.route_times import clock
from views.routes import unserved_rows

ROADS = [{"from": a, "to": b, "km": 10, "minutes": 20} for a in "DABC" for b in "DABC" if a != b]


def checked_plan(x="lon", y="lat"):
    sites = [
        {"site": "D", "depot": True, "opens": 360, x: 12, y: 51},
        {"site": "A", "opens": 480, "closes": 540, "service_min": 10, x: 12.1, y: 51},
        {"site": "B", "opens": 600, "service_min": 5, x: 12.1, y: 51.1},
        {"site": "C", x: 12, y: 51.1},
    ]
    day = make_day([box_line(name, site=name) for name in "ABC"], sites=sites, distances=ROADS)
    load = truck(box("1", "B", 0), box("2", "A", 1000), stops=("A", "B"), name="<b>van</b>")
    return check(day, Plan("routes", (load,), (LeftBehind("C", 1, "space", "Add a vehicle."),)), Policy(routed=True))


def test_the_stop_list_leaves_just_in_time_for_the_first_window():
    checked = checked_plan()
    rows = stop_rows(view_of(checked, checked.plan.loads[0]))
    assert [(row["Stop"], row["Arrives"], row["Starts"], row["Leaves"], row["Pieces"]) for row in rows] == [
        ("Start", "", "", "07:40", 0),
        ("1", "08:00", "08:00", "08:10", 1),
        ("2", "08:30", "10:00", "10:05", 1),
        ("End", "10:25", "", "", 0),
    ]
    assert clock(1439.6) == "00:00 +1d"


def test_geojson_has_longitude_first_and_no_geometry_for_a_flat_map():
    features = geojson(checked_plan())["features"]
    assert [feature["properties"]["kind"] for feature in features] == ["depot", "route", "stop", "stop", "not served"]
    assert features[1]["geometry"]["coordinates"] == [[12, 51], [12.1, 51], [12.1, 51.1], [12, 51]]
    assert all(feature["geometry"] is None for feature in geojson(checked_plan("x_km", "y_km"))["features"])


def test_the_map_numbers_the_stops_and_asks_for_tiles_only_when_told_to_on_a_real_map():
    plain_map = route_map(checked_plan()).to_json()
    labels = next(layer for layer in json.loads(plain_map)["layers"] if layer["id"] == "stops")
    assert [row["label"] for row in labels["data"]] == ["D", "1", "2", "!"]
    assert "http" not in plain_map
    assert json.loads(plain_map)["mapStyle"] == json.loads(pdk.Deck(map_provider=None).to_json())["mapStyle"]
    tiles = "http://127.0.0.1/{z}/{x}/{y}.png"
    assert tiles in unquote(route_map(checked_plan(), tiles=tiles).to_json())
    assert "http" not in route_map(checked_plan("x_km", "y_km"), tiles=tiles).to_json()


def test_stops_at_one_address_stand_side_by_side():
    rows = side_by_side([{"at": (12, 51)}, {"at": (13, 51)}, {"at": (12.0001, 51)}])
    assert [row["offset"] for row in rows] == [[-12.5, 0], [0, 0], [12.5, 0]]


def test_a_narrow_map_still_holds_every_site():
    zoom = route_map(checked_plan(), width=200).initial_view_state.zoom
    assert 150 < 0.1 / 360 * 512 * 2**zoom < 200


def test_a_flat_map_keeps_its_shape():
    places = positions(checked_plan("x_km", "y_km").day.sites.values())
    assert [round(degrees, 6) for degrees in (*places["D"], *places["B"])] == [0, 0, 0.5, 0.5]


def test_a_click_names_its_truck_and_every_truck_has_its_own_colour():
    checked = checked_plan()
    assert picked_truck(checked, {"objects": {"stops": [{"truck": 0}]}}) == "<b>van</b>"
    assert picked_truck(checked, {"objects": {"depot": [{}]}}) is None
    assert "<b>" not in colour_key(checked)
    assert len({truck_colour(number) for number in range(60)}) == 60


def test_the_timeline_shows_driving_waiting_service_and_windows():
    chart = timeline(checked_plan(), "<b>van</b>").to_dict()
    spans = {(row["Activity"], row["start"], row["end"]) for rows in chart["datasets"].values() for row in rows}
    assert {("Driving", 490, 510), ("Waiting", 510, 600), ("Service", 600, 605), ("Window", 480, 540)} <= spans


def test_a_site_that_is_not_served_is_listed_with_its_remedy():
    (row,) = unserved_rows(checked_plan())
    assert (row["Site"], row["Served"], row["Why, and what would help"]) == ("C", "No", "Add a vehicle.")


def test_a_stop_whose_number_would_cover_another_loses_it_unless_they_share_an_address():
    rows = [{"at": (lon, 0)} for lon in (0, 0, 0.01, 1)]  # a degree is about 600 pixels
    assert thinned(rows, [(0, 0), (1, 0)], 700) == ([rows[0], rows[1], rows[3]], [rows[2]])
