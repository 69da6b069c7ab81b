"""What a page knows of its visitor: who it is, and which plan is open. The open run is kept in the address."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from desk import runs
from desk.access import DeskError, User
from desk.desk import current_desk
from desk.plans import OpenedPlan, open_plan
from sheets.records import InputError
from views.text import plain

__all__ = ["act", "current_desk", "current_run", "current_user", "go_to", "opened_plan", "show_notices"]


def current_user() -> User:
    user: User = st.session_state["user"]
    return user


def current_run() -> runs.Run | None:
    """The run in the address, or else the one last looked at, or else the newest."""
    desk = current_desk()
    asked = st.query_params.get("run", "")
    run_id = int(asked) if asked.isdecimal() and len(asked) < 10 else st.session_state.get("run")
    run = runs.get(desk, run_id) if run_id else next(iter(runs.recent(desk, limit=1)), None)
    if run is not None:
        st.session_state["run"] = run.id
        st.query_params["run"] = str(run.id)
    return run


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


def show_notices() -> None:
    if refusal := st.session_state.pop("refusal", None):
        st.error("  \n".join(plain(line) for line in refusal.splitlines()), icon=":material/block:")
    if done := st.session_state.pop("done", None):
        st.toast(plain(done), icon=":material/check:")
