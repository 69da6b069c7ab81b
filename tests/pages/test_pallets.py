import pytest
from streamlit.testing.v1 import AppTest

from desk import planning, runs
from desk.desk import current_desk
from desk.imports import import_tables
from sheets.reading import check_tables
from tests.browser import PATIENCE_SECONDS
from tests.days import TODAY
from tests.office import ANN, QUICK
from tests.pallet_days import BLOCK, SMALL, layers

DAY = {"orders": [layers("a", 5, 2000, due=0), layers("b", 4, 2000, due=1)], "fleet": [SMALL], "pallets": [BLOCK]}


def panel():
    import streamlit as st

    from desk.desk import current_desk
    from desk.plans import open_plan
    from pages.parts import pallets

    pallets.show(open_plan(current_desk(), st.session_state["run"]))


@pytest.fixture
def page(tmp_path, monkeypatch):
    monkeypatch.setenv("LOADLINE_DATA", str(tmp_path))
    desk = current_desk()
    import_tables(desk, ANN, "orders", check_tables(DAY), TODAY)
    run = planning.start_plan(desk, ANN, "pallets", planning.Scope(), {"plan_date": TODAY.isoformat()}, QUICK)
    page = AppTest.from_function(panel, default_timeout=PATIENCE_SECONDS)
    page.session_state["user"], page.session_state["run"] = ANN, runs.wait(desk, run).id
    yield page.run()
    desk.close()


def test_a_planner_reads_the_week_and_sees_what_holding_back_saves(page):
    for section in ("Days", "Pallets", "The last truck"):
        page.session_state["pallets-section"] = section
        assert not page.run().exception
    page.button[0].click().run()
    for run in runs.recent(current_desk(), limit=5, parent=page.session_state["run"]):
        runs.wait(current_desk(), run.id)
    savings = page.run().dataframe[-1].value.set_index("Choice")
    assert savings.loc["Hold back", ["Trucks saved", "Pieces held back", "Of those, late"]].tolist() == [1, 1, 0]
