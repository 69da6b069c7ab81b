from streamlit.testing.v1 import AppTest

from desk import planning, runs
from desk.desk import current_desk
from desk.imports import import_tables
from engine.solving.budget import Budget
from sheets.reading import check_tables
from tests.browser import PATIENCE_SECONDS
from tests.days import TODAY, box_line
from tests.office import ANN

# Both boxes fit only with the later stop's on top.
DAY = {
    "orders": [box_line("1", 1, (1000, 1000, 500), site="A"), box_line("2", 1, (900, 900, 500), site="B")],
    "sites": [{"site": "A", "stop": 1}, {"site": "B", "stop": 2}],
    "fleet": [{"vehicle": "van", "count": 1, "length_mm": 1000, "width_mm": 1000, "height_mm": 1000}],
}


def panel():
    import streamlit as st

    from desk.desk import current_desk
    from desk.plans import open_plan
    from pages.parts import boxes

    boxes.show(open_plan(current_desk(), st.session_state["run"]))


def test_a_planner_sees_the_box_in_the_way_and_is_offered_the_other_modes(tmp_path, monkeypatch):
    monkeypatch.setenv("LOADLINE_DATA", str(tmp_path))
    desk = current_desk()
    import_tables(desk, ANN, "orders", check_tables(DAY), TODAY)
    run = planning.start_plan(
        desk, ANN, "boxes", planning.Scope(), {"unloading": "ignore"}, Budget(None, iterations=12)
    )
    page = AppTest.from_function(panel, default_timeout=PATIENCE_SECONDS)
    page.session_state["user"], page.session_state["run"] = ANN, runs.wait(desk, run).id
    page.run()
    desk.close()
    assert page.button[0].label == "Compare hard, soft and ignore"
    assert page.dataframe[1].value[["For stop", "How"]].values.tolist() == [["2 · B", "above"]]
