from desk import fleet, release
from tests.desk.inline import FIRST, SECOND, VAN, order, plan
from tests.pages.drawn import labelled, open_page, press


def released_day(desk):
    order(desk, "morning", {"a": 4, "b": 3}, [VAN])
    release.release(desk, FIRST, plan(desk))


def test_a_catalogue_vehicle_is_edited_and_added_to_the_fleet(desk):
    page = open_page("fleet")
    assert "examples" in page.warning[0].value
    labelled(page.number_input, "Payload (kg)").set_value(1100.0).run()
    assert "1,100 kg" in page.caption[-1].value
    press(page, "Add to the fleet")
    assert [row["payload_kg"] for row in fleet.fleet_rows(desk)] == [1100]


def test_a_figure_that_arrives_with_the_click_is_saved_unless_someone_else_saved_first(desk):
    fleet.save_vehicle(desk, FIRST, VAN, None)
    page = open_page("fleet")
    labelled(page.number_input, "Payload (kg)").set_value(900.0).run()
    labelled(page.number_input, "Payload (kg)").set_value(950.0)
    press(page, "Save")
    (saved,) = fleet.fleet_rows(desk)
    assert saved["payload_kg"] == 950

    labelled(page.number_input, "Payload (kg)").set_value(1000.0).run()
    fleet.save_vehicle(desk, SECOND, saved | {"count": 9}, saved)
    assert "Someone changed van" in press(page, "Save").error[0].value
    assert [(row["payload_kg"], row["count"]) for row in fleet.fleet_rows(desk)] == [(950, 9)]


def test_an_axle_limit_without_its_geometry_cannot_be_saved(desk):
    page = open_page("fleet")
    labelled(page.number_input, "Rear axle at (mm)").set_value(None).run()
    assert "rear" in page.error[0].value
    assert labelled(page.button, "Add to the fleet").disabled


def test_history_finds_the_trucks_of_an_order(desk):
    released_day(desk)
    page = open_page("history", {"history-tab": "Find an order"})
    page.session_state["history-tab"] = "Find an order"
    page.text_input[0].set_value("B").run()
    found = page.dataframe[0].value
    assert (set(found["Line"]), found["Pieces"].sum(), set(found["State"])) == ({"b"}, 3, {"released"})


def test_history_charts_the_released_weeks(desk):
    released_day(desk)
    assert len(open_page("history", {"history-tab": "Weeks"}).get("vega_lite_chart")) == 2


def test_a_new_plan_can_be_begun_from_any_tab_of_the_last(desk):
    order(desk, "morning", {"a": 4}, [VAN])
    plan(desk)
    assert press(open_page("plan", **{"plan-tab": "Checks"}), "New plan").title[0].value == "New plan"
