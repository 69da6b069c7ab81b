"""The open order lines, and changes to one of them."""

from datetime import date
from functools import partial

import streamlit as st

from desk.imports import cancel_line, change_line
from pages.parts.actions import act, submit
from pages.parts.session import current_user
from sheets.records import Row
from views.tables import REASONS

STATES = ["all", "open", "planned", "left behind"]
MOST_SHOWN = 5000


def show(lines: list[Row]) -> None:
    st.subheader("Orders not yet released")
    if not lines:
        st.caption("None. Import the next orders when they come.")
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        state = st.radio("Show", STATES, format_func=str.capitalize, horizontal=True, label_visibility="collapsed")
        text = st.text_input("Find", placeholder="Line, order, product or site", label_visibility="collapsed").lower()
    found = [line for line in lines if state in ("all", line["_state"]) and text in _searched(line)]
    columns = {"Due": st.column_config.DateColumn(format="ddd D MMM")}
    shown = st.dataframe(
        [_row(line) for line in found[:MOST_SHOWN]],
        hide_index=True,
        column_config=columns,
        placeholder="",
        on_select="rerun",
        selection_mode="single-row",
    )
    if len(found) > MOST_SHOWN:
        st.caption(f"These are the first {MOST_SHOWN:,} of {len(found):,} lines. Search to find the others.")
    if not current_user().may("planner"):
        return
    if picked := shown.selection["rows"]:
        _change(found[picked[0]])
    else:
        st.caption("Tick a line to change or cancel it, or to mark it as must ship.")


def _searched(line: Row) -> str:
    return "\n".join(line.get(column, "") for column in ("line", "order", "product", "site")).lower()


def _row(line: Row) -> Row:
    marks = [words for mark, words in (("must_ship", "must ship"), ("ship_whole", "whole")) if line.get(mark)]
    return {
        "Line": line["line"],
        "Order": line.get("order"),
        "Product": line.get("product"),
        "Site": line.get("site"),
        "Due": date.fromisoformat(line["due"]) if "due" in line else None,
        "Pieces": line["quantity"],
        "Planned": line["_planned"] or None,
        "State": line["_state"] + (f": {REASONS[line['_reason']].lower()}" if line["_reason"] else ""),
        "Trucks": ", ".join(line["_trucks"]),
        "Priority": ", ".join(marks),
    }


def _change(line: Row) -> None:
    with st.container(border=True, horizontal=True, vertical_alignment="bottom"):
        st.text_input("Line", line["line"], disabled=True)
        ordered = line["quantity"] + line["_released"]
        quantity = st.number_input("Pieces ordered", max(line["_released"], 1), value=ordered, key=f"n-{line['line']}")
        due = st.date_input("Due", line.get("due"), key=f"due-{line['line']}")
        cells = {
            "quantity": quantity,
            "due": due and due.isoformat(),
            "must_ship": st.checkbox("Must ship", line.get("must_ship", False), key=f"must-{line['line']}"),
            "ship_whole": st.checkbox("Order ships whole", line.get("ship_whole", False), key=f"whole-{line['line']}"),
        }
        saving = partial(change_line, **cells)
        submit("Save", saving, line["line"], done="Saved.", type="primary")
        st.button("Cancel line", on_click=act, args=(cancel_line, line["line"]), kwargs={"done": "Cancelled."})
