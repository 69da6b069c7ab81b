"""A planner's settings as widgets, made from their schema."""

from contextlib import suppress
from typing import Any

import streamlit as st
from pydantic import ValidationError

from desk.planners.planner import Planner
from sheets.records import Row

COLUMNS = 3


def defaults(planner: Planner, table: list[Row]) -> dict[str, Any]:
    """The planner's own, overlaid by each uploaded setting that it can use."""
    values = planner.settings.model_validate({}).model_dump(mode="json")
    for row in table:
        if row["name"] in values and "value" in row:
            with suppress(ValidationError):
                values |= planner.settings.model_validate({row["name"]: row["value"]}).model_dump(
                    mode="json", include={row["name"]}
                )
    return values


def ask(planner: Planner, start: dict[str, Any], *, advanced: bool) -> dict[str, Any]:
    """The everyday settings or the advanced ones. Returns those that differ from `start`."""
    fields = {
        name: field
        for name, field in planner.settings.model_json_schema()["properties"].items()
        if name != "plan_date" and field.get("advanced", False) == advanced
    }
    names, chosen = list(fields), {}
    for first in range(0, len(names), COLUMNS):
        for column, name in zip(st.columns(COLUMNS), names[first : first + COLUMNS], strict=False):
            with column:
                chosen[name] = _widget(fields[name], start[name], key=f"setting-{planner.name}-{name}-{start[name]}")
    return {name: value for name, value in chosen.items() if value != start[name]}


def _widget(field: dict[str, Any], value: Any, key: str) -> Any:
    kinds = field.get("anyOf", [field])
    kind, optional = kinds[0], any(kind.get("type") == "null" for kind in kinds)
    common: dict[str, Any] = {"label": field["title"], "help": field.get("description"), "key": key}
    if choices := kind.get("enum"):
        choices = [None] * optional + choices
        return st.selectbox(options=choices, index=choices.index(value), format_func=_in_words, **common)
    if kind["type"] == "boolean":
        return st.selectbox(options=[True, False], index=0 if value else 1, format_func=_in_words, **common)
    if kind["type"] == "string":
        return st.text_input(value=value or "", **common) or (None if optional else "")
    number: Any = int if kind["type"] == "integer" else float
    low, high = (None if kind.get(end) is None else number(kind[end]) for end in ("minimum", "maximum"))
    shown = None if value is None else number(value)
    if optional:  # only a field whose own default is None can be left blank
        st.session_state.setdefault(key, shown)
        shown = None
    return st.number_input(
        value=shown, min_value=low, max_value=high, step=number(1), format="%g" if number is float else "%d",
        placeholder="not set", **common,
    )  # fmt: skip


def _in_words(choice: object) -> str:
    words: dict[object, str] = {True: "yes", False: "no", None: "not set"}
    return words.get(choice, str(choice).replace("_", " "))
