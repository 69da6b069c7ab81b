import pytest
from streamlit.testing.v1 import AppTest

from desk import planning, runs
from desk.desk import current_desk
from desk.imports import import_tables
from sheets.reading import check_tables
from tests.browser import PATIENCE_SECONDS, ROOT
from tests.days import BODY, TODAY, box_line
from tests.office import ANN, QUICK

DAY = {"orders": [box_line("a", 2, site="A"), box_line("b", 3, site="B")], "fleet": [BODY]}


@pytest.fixture
def desk(tmp_path, monkeypatch):
    monkeypatch.setenv("LOADLINE_DATA", str(tmp_path))
    monkeypatch.setattr("streamlit.page_link", lambda page, **_: None)  # links need the app's navigation
    yield current_desk()
    current_desk().close()


def press(page, desk, label):
    next(button for button in page.button if button.label == label).click().run()
    runs.wait(desk, runs.recent(desk, limit=1)[0].id)
    assert not page.run().exception


def test_a_planner_compares_orders_of_stops_and_balances_a_truck_of_the_open_plan(desk):
    import_tables(desk, ANN, "orders", check_tables(DAY), TODAY)
    runs.wait(desk, planning.start_plan(desk, ANN, "boxes", planning.Scope(), {}, QUICK))
    page = AppTest.from_file(str(ROOT / "pages" / "balance.py"), default_timeout=PATIENCE_SECONDS)
    page.session_state["user"] = ANN
    assert "not assessed" in page.run().warning[0].value

    press(page, desk, "Compare 1 other order")
    assert set(page.dataframe[-1].value["Order of stops"]) == {"A → B (this plan)", "B → A"}

    press(page, desk, "Balance")
    assert "0 units removed, 0 moved at the depot and 0 on the road" in page.markdown[0].value
    assert set(page.dataframe[0].value["Balanced"]) == {"– Not assessed"}
