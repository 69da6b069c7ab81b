"""How a click reaches the desk, and how the desk's answer reaches the visitor."""

from collections.abc import Callable
from typing import Any, TypeVar

import streamlit as st

from desk.access import DeskError
from desk.desk import current_desk
from pages.parts.session import current_user
from sheets.records import InputError
from views.text import plain, plain_lines

Seen = TypeVar("Seen")


def act(action: Callable[..., Any], *arguments: Any, done: str = "") -> None:
    """Calls a desk function as this user, and keeps its answer for `show_notices`.

    As a callback it holds the plan as it was drawn, so the desk can tell if someone else has changed it since.
    For the same reason its arguments must not come from fields: those need `submit`.
    """
    try:
        action(current_desk(), current_user(), *arguments)
    except (DeskError, InputError) as error:
        st.session_state["refusal"] = str(error)
    else:
        st.session_state["done"] = done


def submit(
    label: str, action: Callable[..., Any], *arguments: Any, done: str = "", seen: object = None, **look: Any
) -> None:
    """A button that acts on what the fields above it hold.

    A field's new value and the click can arrive together, so it acts only once the page has read its fields again.
    `seen` is the stored thing that they were filled from: see `as_seen`.
    """
    key = f"submit-{label}"
    if st.button(label, key=key, on_click=st.session_state.update, kwargs={"seen": (key, seen)}, **look):
        act(action, *arguments, done=done)
        st.rerun()


def as_seen(stored: Seen) -> Seen:
    """`stored`, except while a `submit` is being answered: then it is what the visitor saw when they clicked."""
    key, seen = st.session_state.pop("seen", ("", None))
    return seen if seen is not None and st.session_state.get(key) else stored


def opening(start: Callable[..., int]) -> Callable[..., None]:
    """A desk function that starts a run, as an action that also opens that run."""

    def start_and_open(*arguments: Any) -> None:
        st.query_params["run"] = str(start(*arguments))

    return start_and_open


def show_notices() -> None:
    if refusal := st.session_state.pop("refusal", None):
        st.error(plain_lines(refusal.splitlines()), icon=":material/block:")
    if done := st.session_state.pop("done", None):
        st.toast(plain(done), icon=":material/check:")
