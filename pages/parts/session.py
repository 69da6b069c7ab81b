"""What a page knows of its visitor: who it is, and which plan is open. The open run is kept in the address."""

from collections.abc import Callable
from contextlib import suppress
from datetime import date
from typing import Any

import streamlit as st

from desk import runs
from desk.access import DeskError, User
from desk.desk import Desk, current_desk
from desk.planning import is_variant
from desk.plans import OpenedPlan, open_plan
from sheets.records import InputError
from views.text import plain


def current_user() -> User:
    user: User = st.session_state["user"]
    return user


def current_run() -> runs.Run | None:
    """The run in the address, or else the one last looked at, or else the newest."""
    desk = current_desk()
    asked = st.query_params.get("run", "")
    run_id = int(asked) if asked.isdecimal() and len(asked) < 10 else st.session_state.get("run")
    run = runs.get(desk, run_id) if run_id else _newest(desk)
    if run is not None:
        st.session_state["run"] = run.id
        st.query_params["run"] = str(run.id)
    return run


def _newest(desk: Desk) -> runs.Run | None:
    return next((run for run in runs.recent(desk, limit=50) if not is_variant(run)), None)


def plan_day() -> date:
    """The day that this visitor is planning: today, unless they or the address chose another."""
    with suppress(KeyError, ValueError):
        st.session_state["plan_day"] = date.fromisoformat(st.query_params.pop("day"))
    day: date = st.session_state.get("plan_day", date.today())
    return day


def opened_plan() -> OpenedPlan:
    """The open plan. With none, the page says what to do next and ends here."""
    run = current_run()
    if run is None or not run.has_plan:
        st.info("There is no plan to show yet." if run is None else f"Run {run.id} has no finished plan.")
        st.page_link("pages/plan.py", label="Go to Plan", icon=":material/arrow_forward:")
        st.stop()
    return open_plan(current_desk(), run.id)


def go_to(page: str, run_id: int, **address: str) -> None:
    st.session_state["run"] = run_id
    st.switch_page(f"pages/{page}.py", query_params={"run": str(run_id)} | address)


def act(action: Callable[..., Any], *arguments: Any, done: str = "") -> None:
    """For `on_click`: calls a desk function as this user, and keeps its answer for `show_notices`.

    A callback holds the plan as it was drawn, so the desk can tell if someone else has changed it since.
    """
    try:
        action(current_desk(), current_user(), *arguments)
    except (DeskError, InputError) as error:
        st.session_state["refusal"] = str(error)
    else:
        st.session_state["done"] = done


def start_run(action: Callable[..., int], *arguments: Any) -> None:
    """As `act`, for a desk function that starts a run. That run becomes the open one."""

    def start_and_open(*given: Any) -> None:
        st.query_params["run"] = str(action(*given))

    act(start_and_open, *arguments)


def show_notices() -> None:
    if refusal := st.session_state.pop("refusal", None):
        st.error("  \n".join(plain(line) for line in refusal.splitlines()), icon=":material/block:")
    if done := st.session_state.pop("done", None):
        st.toast(plain(done), icon=":material/check:")


def paper_and_units() -> tuple[str, str]:
    return st.session_state.get("paper", "A4"), st.session_state.get("units", "metric")


def choose_paper_and_units() -> None:
    """In the sidebar. The choice is kept apart from the widgets, which forget theirs on a page without them."""
    paper, units = paper_and_units()
    sizes, systems = ["A4", "Letter"], {"metric": "Metric", "us": "US"}
    with st.sidebar:
        chosen = st.radio(
            "Units", systems, list(systems).index(units), systems.__getitem__, horizontal=True, key="_units"
        )
        st.session_state["units"] = chosen
        st.session_state["paper"] = st.radio("Paper", sizes, sizes.index(paper), horizontal=True, key="_paper")
