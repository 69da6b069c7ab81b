"""Pages drawn without a browser, and plans to draw them for."""

from streamlit.testing.v1 import AppTest

from desk.orders.imports import import_tables
from desk.runs import planning
from desk.runs.solving import Request
from desk.runs.summary import summarise
from engine.model.plan_format import plan_to_json
from sheets.reading import check_tables
from storage import revisions, runs
from tests.browser import PATIENCE_SECONDS, ROOT
from tests.days import TODAY
from tests.office import ANN, QUICK

DATED = {"plan_date": TODAY.isoformat()}


def open_page(name, state=None, **address):
    """Through the app, whose navigation a page's links need."""
    page = AppTest.from_string("import app; app.main()", default_timeout=PATIENCE_SECONDS)
    page.query_params.update(address)
    return redraw(page.switch_page(str(ROOT / "pages" / f"{name}.py")), state)


def redraw(page, state=None):
    """`state` chooses tabs and sections, which `AppTest` can't click."""
    for key, value in (state or {}).items():
        page.session_state[key] = value
    assert not page.run().exception
    return page


def labelled(widgets, label):
    return next(widget for widget in widgets if widget.label == label)


def press(page, label, state=None):
    labelled(page.button, label).click()
    return redraw(page, state)


def plan_tables(desk, planner, tables, budget=QUICK, **settings):
    import_tables(desk, ANN, "orders", check_tables(tables), TODAY)
    return planning.start_plan(desk, ANN, planner, planning.Scope(), DATED | settings, budget)


def store_plan(desk, day, state="done"):
    """One of `tests.truck_days`, as a finished run."""
    with desk.db.write() as cursor:
        run = runs.add(cursor, Request(day.plan.planner, day.tables, DATED).to_json(), "by hand", ANN.name, None, None)
        runs.end(cursor, run, state, "", [], has_plan=True)
        document = plan_to_json(day.plan) | {"status": "feasible", "objective": 0, "bound": None}
        revisions.add_first(cursor, run, ANN.name, document, summarise(day.checked), [])
    return run
