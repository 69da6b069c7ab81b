import pytest
from streamlit.testing.v1 import AppTest

from desk import planning, runs
from desk.desk import current_desk
from desk.imports import import_tables
from desk.plans import open_plan
from sheets.reading import check_tables
from tests.browser import PATIENCE_SECONDS
from tests.days import TODAY
from tests.dispatch_days import SITES, line, vehicle
from tests.office import ANN, QUICK

DAY = {
    "orders": [line("1", "A", 10, -3), line("2", "B", 10), line("3", "C", 10, 0)],
    "sites": SITES,
    "fleet": [vehicle("van", 2, 10)],
}


def panel():
    import streamlit as st

    from desk.desk import current_desk
    from desk.plans import open_plan
    from pages.parts import dispatch

    dispatch.show(open_plan(current_desk(), st.session_state["run"]))


@pytest.fixture
def page(tmp_path, monkeypatch):
    monkeypatch.setenv("LOADLINE_DATA", str(tmp_path))
    desk = current_desk()
    import_tables(desk, ANN, "orders", check_tables(DAY), TODAY)
    run = planning.start_plan(desk, ANN, "dispatch", planning.Scope(), {"plan_date": TODAY.isoformat()}, QUICK)
    page = AppTest.from_function(panel, default_timeout=PATIENCE_SECONDS)
    page.session_state["user"], page.session_state["run"] = ANN, runs.wait(desk, run).id
    yield page.run()
    desk.close()


def section(page, name):
    page.session_state["dispatch-section"] = name
    assert not page.run().exception
    return page


def test_a_planner_reads_each_section_and_plans_again_with_a_pin_and_a_hold(page):
    for name in ("Decks", "Map", "On time and late", "Credit and stock"):
        section(page, name)
    assert list(section(page, "What would help").dataframe[0].value["What would help"]) == ["One more van truck"]

    assert section(page, "Pin, hold, force").button[0].disabled
    pickers = {picker.label: picker for picker in page.multiselect}
    pickers["Trucks to pin"].select("van-1")
    pickers["Customers to hold"].select("K2")
    section(page, "Pin, hold, force").selectbox[0].select("south")
    section(page, "Pin, hold, force").button[0].click().run()
    run = runs.wait(current_desk(), page.session_state["run"] + 1)
    plan = open_plan(current_desk(), run.id).checked.plan
    assert plan.load("van-1").route == "south"
    assert [(left.quantity, left.reason) for left in plan.left_behind] == [(10, "held")]
