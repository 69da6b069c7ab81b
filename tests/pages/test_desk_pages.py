import pytest
from streamlit.testing.v1 import AppTest

from desk import fleet, release
from desk.desk import current_desk
from tests.desk.inline import FIRST, VAN, InlineDesk, order, plan


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("LOADLINE_DATA", str(tmp_path))
    yield tmp_path
    current_desk().close()


def draw(name, **state):
    page = AppTest.from_file(f"../../pages/{name}.py", default_timeout=120)
    for key, value in ({"user": FIRST} | state).items():
        page.session_state[key] = value
    page.run()
    assert not page.exception
    return page


def labelled(widgets, label):
    return next(widget for widget in widgets if widget.label == label)


def released_day(folder):
    desk = InlineDesk(folder)
    order(desk, "morning", {"a": 4, "b": 3}, [VAN])
    release.release(desk, FIRST, plan(desk))
    desk.close()


def test_a_catalogue_vehicle_is_edited_and_added_to_the_fleet(folder):
    page = draw("fleet")
    assert "examples" in page.warning[0].value
    labelled(page.number_input, "Payload (kg)").set_value(1100.0).run()
    assert "1,100 kg" in page.caption[-1].value
    labelled(page.button, "Add to the fleet").click().run()
    assert [row["payload_kg"] for row in fleet.fleet_rows(current_desk())] == [1100]


def test_an_axle_limit_without_its_geometry_cannot_be_saved(folder):
    page = draw("fleet")
    labelled(page.number_input, "Rear axle at (mm)").set_value(None).run()
    assert "rear" in page.error[0].value
    assert labelled(page.button, "Add to the fleet").disabled


def test_history_finds_the_trucks_of_an_order(folder):
    released_day(folder)
    page = draw("history", **{"history-tab": "Find an order"})
    page.session_state["history-tab"] = "Find an order"
    page.text_input[0].set_value("B").run()
    found = page.dataframe[0].value
    assert (set(found["Line"]), found["Pieces"].sum(), set(found["State"])) == ({"b"}, 3, {"released"})


def test_history_charts_the_released_weeks(folder):
    released_day(folder)
    assert len(draw("history", **{"history-tab": "Weeks"}).get("vega_lite_chart")) == 2
