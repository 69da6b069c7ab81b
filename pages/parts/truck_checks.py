"""Tables in which each rule shows pass, fail or not assessed."""

from collections.abc import Iterable

import pandas as pd
import streamlit as st

from engine.rules.finding import Finding
from views.axles import SIGNS
from views.colours import BAD, CAUTION, GOOD, LINE
from views.tables import finding_rows
from views.trip import Rows

INKS = {"pass": GOOD, "fail": BAD, "not assessed": LINE, "waived": CAUTION}
WHOLE_UP_TO = 24  # rows; a longer table scrolls


def show_findings(findings: Iterable[Finding]) -> None:
    show_rows(finding_rows(findings))


def show_rows(rows: Rows) -> None:
    """Any table of `views`. A `Status` column gets its sign and colour, and `Used (%)` becomes bars."""
    frame = pd.DataFrame(rows)
    config = {name: st.column_config.NumberColumn(format="localized") for name in frame.select_dtypes("number")}
    config["Used (%)"] = st.column_config.ProgressColumn(
        "Used", format="%.0f%%", min_value=0, max_value=100, color="blue"
    )
    styled = None
    if "Status" in frame:
        inks = [f"color: {INKS[status]}; font-weight: 600" for status in frame["Status"]]
        frame["Status"] = [f"{SIGNS[status]} {status}" for status in frame["Status"]]
        styled = frame.style.apply(lambda _: inks, subset=["Status"])
    st.dataframe(
        frame if styled is None else styled,
        hide_index=True,
        column_config=config,
        height="content" if len(rows) <= WHOLE_UP_TO else 460,
        placeholder="",
    )
