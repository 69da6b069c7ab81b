import pytest
from streamlit.delta_generator import DeltaGenerator
from streamlit.testing.v1 import AppTest

from desk.desk import current_desk
from desk.solving import Request
from desk.summary import summarise
from engine.plan import Plan
from engine.plan_format import plan_to_json
from storage import revisions, runs
from tests.browser import PATIENCE_SECONDS, ROOT
from tests.days import BODY, TODAY
from tests.office import ANN
from tests.truck_days import Planned, balance_day, boxes_day, dispatch_day, pallets_day, routes_day


@pytest.fixture
def open_page(tmp_path, monkeypatch):
    monkeypatch.setenv("LOADLINE_DATA", str(tmp_path))
    desk = current_desk()

    def open_page(day, **address):
        request = Request(day.plan.planner, day.tables, {"plan_date": TODAY.isoformat()})
        with desk.db.write() as cursor:
            run = runs.add(cursor, request.to_json(), "by hand", ANN.name, None, None)
            runs.end(cursor, run, "done", "", [], has_plan=True)
            revisions.add_first(cursor, run, ANN.name, plan_to_json(day.plan), summarise(day.checked), [])
        page = AppTest.from_string("import app; app.main()", default_timeout=PATIENCE_SECONDS)
        page.query_params.update(address)
        return page.switch_page(str(ROOT / "pages" / "truck.py")).run()

    yield open_page
    desk.close()


def open_tab(page, name):
    page.session_state["truck-tab"] = name
    assert not page.run().exception
    return page


@pytest.mark.parametrize("make", [pallets_day, dispatch_day, boxes_day, balance_day, routes_day])
def test_each_tab_draws_when_it_is_open_and_only_then(open_page, make):
    page = open_page(make())
    names = [tab.label for tab in page.tabs]
    assert names[-1] == "Edit"
    for name in names:
        assert [tab.label for tab in open_tab(page, name).tabs if tab.children] == [name]


def test_the_address_names_the_truck_and_next_goes_round(open_page):
    page = open_page(routes_day(), truck="body-2")
    assert page.selectbox("truck").value == "body-2"
    next(button for button in page.button if button.label == "Next").click().run()
    assert page.selectbox("truck").value == "body-1"
    assert page.selectbox("truck").select("body-2").run().caption[0].value.startswith("Truck 2 of 2")


def test_the_slider_goes_through_the_trip(open_page):
    page = open_page(boxes_day())
    page.select_slider[0].set_value(1).run()
    assert "1 box\\, 38 kg" in page.markdown[0].value


def test_a_broken_rule_shows_at_the_top(open_page):
    assert "41" in open_page(boxes_day(y=2000)).error[0].value


def test_a_plan_without_trucks_says_so(open_page):
    assert "No truck leaves" in open_page(Planned({"fleet": [BODY]}, Plan("boxes"))).info[0].value


def test_each_download_is_made_when_it_is_asked_for(open_page, monkeypatch):
    offered = {}
    monkeypatch.setattr(
        DeltaGenerator, "download_button", lambda _, __, make, name, *a, **k: offered.update({name: make})
    )
    open_tab(open_page(boxes_day(name="../x")), "Papers")
    starts = {name: make()[:2] for name, make in offered.items()}
    assert starts == {"x-dock.pdf": b"%P", "x-driver.pdf": b"%P", "x.xlsx": b"PK", "x.json": b'{"'}
