"""One truck's downloads. Each is made only when its button is pressed."""

from functools import partial

import streamlit as st

from desk.papers import stamp_of
from desk.plans import OpenedPlan
from engine.plan import Load
from exports.bundle import Stamp, truck_files
from exports.names import file_names
from pages.parts.preferences import paper, units
from views.text import plain

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
# How each file's name ends, its title, its type, and what it holds.
DOWNLOADS = [
    ("-dock.pdf", "Dock sheet", "application/pdf", "Pictures and loading steps to tick, with a place to sign."),
    ("-driver.pdf", "Driver sheet", "application/pdf", "The stops, what comes off at each, and any moves. No prices."),
    (".xlsx", "Workbook", XLSX, "The same as tables, with every rule's status."),
    (".json", "JSON", "application/json", "This truck's part of the plan, for other programs."),
]


def show(opened: OpenedPlan, load: Load) -> None:
    from exports.fonts import unprintable  # its library is slow to import, and no other tab needs it

    stamp = stamp_of(opened, paper(), units())
    name = file_names(other.truck for other in opened.checked.plan.loads)[load.truck]
    for column, (ending, title, mime, holds) in zip(st.columns(len(DOWNLOADS)), DOWNLOADS, strict=True):
        make = partial(_file, opened, stamp, load.truck, name + ending)
        column.download_button(
            title, make, name + ending, mime, on_click="ignore", icon=":material/download:", width="stretch"
        )
        column.caption(holds)
    for remark in unprintable(opened.checked, [load]):
        st.warning(plain(remark))
    st.caption(f"{stamp}. Choose the paper and units in the sidebar. The Plan page has the whole day as one ZIP.")


def _file(opened: OpenedPlan, stamp: Stamp, truck: str, name: str) -> bytes:
    return truck_files(opened.checked, opened.document, stamp, truck, {name.rpartition(".")[2]}).files[name]
