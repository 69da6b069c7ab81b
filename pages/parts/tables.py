"""The tables of `views` on a page, and what the checker found."""

from collections.abc import Collection, Iterable
from typing import Any

import pandas as pd
import streamlit as st

from engine.rules.finding import Finding
from pages.parts.preferences import measures
from pages.parts.room import room
from sheets.wording import in_words
from views.axles import SIGNS
from views.cells import Rows
from views.colours import BAD, CAUTION, GOOD, LINE
from views.tables import finding_rows
from views.text import plain

INKS = {"pass": GOOD, "fail": BAD, "not assessed": LINE, "waived": CAUTION}
TINTS = {"pass": "green", "fail": "red", "not assessed": "gray", "waived": "orange"}
WRAPPED_UP_TO = 60  # rows
SAMPLED = 10  # Streamlit sizes a column by this many rows, and would cut off longer texts below them
WHOLE_UP_TO = 24  # rows; a longer table scrolls
WIDE = 900  # pixels that a grid of about ten columns needs
MOST_TO_FIT = 200  # rows; wrapped cells are slow to draw


def share_bar(label: str | None = None, width: int = 130) -> Any:
    """A column of per cent, as bars."""
    return st.column_config.ProgressColumn(label, format="%.0f%%", min_value=0, max_value=100, width=width)


def show_findings(findings: Iterable[Finding]) -> None:
    show_sentences(finding_rows(findings, measures()), "Details")


def show_sentences(rows: Rows, *wordy: str) -> None:
    """A table whose `wordy` columns are sentences. A grid would cut them off, so they wrap instead.

    A long table is a grid all the same, to be searched and sorted, and a click on a row spells it out.
    """
    rows = [row | {name: in_words(row[name]) for name in wordy} for row in rows]
    if len(rows) > WRAPPED_UP_TO:
        grid = st.dataframe(rows, hide_index=True, placeholder="", on_select="rerun", selection_mode="single-cell")
        st.caption("Click a row to read all of it.")
        rows = [rows[number] for number, _ in grid.selection["cells"]] or rows[:1]
    filled = [name for name in (rows[0] if rows else ()) if any(row[name] not in (None, "") for row in rows)]
    st.table([{name: _cell(name, row[name]) for name in filled} for row in rows], border="horizontal", hide_index=True)


def _cell(name: str, value: Any) -> str:
    if name == "Status":
        return f":{TINTS[value]}[{SIGNS[value]}\N{NO-BREAK SPACE}{value}]"
    return f"{value:,}".removesuffix(".0") if isinstance(value, int | float) else plain(value or "")


def show_rows(rows: Rows, judged: Collection[str] = (), last: Collection[str] = ()) -> None:
    """Any table of `views`. A `Status` column gets its sign and colour, and `Used (%)` becomes bars.

    The `judged` columns start with a sign already, and get its colour. The `last` ones matter least, so they are the
    first to be out of sight in a narrow window.
    """
    frame = pd.DataFrame(rows)
    config = {str(name): st.column_config.NumberColumn(format="localized") for name in frame.select_dtypes("number")}
    if len(rows) > SAMPLED:
        for name in map(str, frame.select_dtypes("str").columns):
            letters = max(len(name), *(len(row[name] or "") for row in rows))
            config[name] = st.column_config.TextColumn(width=min(round(6.3 * letters) + 24, 620))
    config["Used (%)"] = st.column_config.ProgressColumn(
        "Used", format="%.1f%%", min_value=0, max_value=100, color="blue"
    )
    if "Status" in frame:
        frame["Status"] = [f"{SIGNS[status]} {status}" for status in frame["Status"]]
    verdicts = [name for name in frame if name == "Status" or name in judged]
    st.dataframe(
        frame.style.map(_ink, subset=verdicts) if verdicts else frame,
        hide_index=True,
        column_order=sorted(frame.columns, key=lambda name: name in last),
        column_config=config,
        height="content" if len(rows) <= WHOLE_UP_TO else 460,
        placeholder="",
    )


def show_to_fit(rows: Rows, name: str, judged: Collection[str] = ()) -> None:
    """As `show_rows`, for a table that can spare no column. In a narrow window its cells wrap instead."""
    if room(name, WIDE) >= WIDE or len(rows) > MOST_TO_FIT:
        show_rows(rows, judged)
        return
    cells = [
        {head: _judged(cell) if head in judged else _cell(head, cell) for head, cell in row.items()} for row in rows
    ]
    st.table(cells, border="horizontal", hide_index=True, height="content" if len(rows) <= WHOLE_UP_TO else 640)


def _judged(cell: object) -> str:
    return f":{TINTS[_status_of(cell)]}[{plain(str(cell))}]"


def _status_of(cell: object) -> str:
    return next((status for status, sign in SIGNS.items() if str(cell).startswith(sign)), "not assessed")


def _ink(cell: object) -> str:
    return f"color: {INKS[_status_of(cell)]}"
