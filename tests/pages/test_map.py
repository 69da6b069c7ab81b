import pytest
from streamlit.testing.v1 import AppTest

from desk.desk import current_desk
from desk.solving import Request
from desk.summary import summarise
from engine.plan_format import plan_to_json
from storage import revisions, runs
from tests.browser import PATIENCE_SECONDS, ROOT
from tests.days import TODAY
from tests.office import ANN
from tests.truck_days import boxes_day, routes_day


@pytest.fixture
def open_page(tmp_path, monkeypatch):
    monkeypatch.setenv("LOADLINE_DATA", str(tmp_path))
    desk = current_desk()

    def open_page(day, name="map"):
        request = Request(day.plan.planner, day.tables, {"plan_date": TODAY.isoformat()})
        with desk.db.write() as cursor:
            run = runs.add(cursor, request.to_json(), "by hand", ANN.name, None, None)
            runs.end(cursor, run, "done", "", [], has_plan=True)
            revisions.add_first(cursor, run, ANN.name, plan_to_json(day.plan), summarise(day.checked), [])
        page = AppTest.from_string("import app; app.main()", default_timeout=PATIENCE_SECONDS)
        return page.switch_page(str(ROOT / "pages" / f"{name}.py")).run()

    yield open_page
    desk.close()


def test_the_map_shows_the_objectives_and_opens_each_part_of_a_chosen_route(open_page):
    page = open_page(routes_day())
    assert {metric.label: metric.value for metric in page.metric}["Distance"] == "100 km"
    assert list(page.table[0].value["Site"]) == ["A"]
    page.selectbox(key="route").select("body-2").run()
    assert "Truck 2 of 2" in " ".join(caption.value for caption in page.caption)
    for tab in ("Load", "Axles", "Unloading and moves", "Times"):
        page.session_state["route-tab"] = tab
        assert not page.run().exception
    assert list(page.dataframe[0].value["Leaves"]) == ["06:00", "06:40", ""]


def test_another_planners_plan_has_no_map(open_page):
    assert "Routes planner" in open_page(boxes_day()).info[0].value
