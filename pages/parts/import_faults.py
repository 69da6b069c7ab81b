"""What to do about faults: fill in unknown codes, mend cells, take the marked file away, or leave the rows out."""

import pandas as pd
import streamlit as st

from desk.access import User
from desk.desk import Desk
from desk.master_data import edit_rows
from pages.parts import import_grid
from pages.parts.actions import submit
from pages.parts.import_draft import Draft
from sheets.cells import as_text
from sheets.checks import unknown_codes
from sheets.formats.sheet import tidy_row
from sheets.intake import Reading
from sheets.layout import Layout
from sheets.marked import marked_workbook
from sheets.records import Row
from sheets.schema import TABLES
from views.measures import counted
from views.text import plain

MOST_MENDED = 500  # rows in one grid


def settle_faults(draft: Draft) -> Reading | None:
    """The reading of the good rows, once the planner has chosen to go on without the others."""
    reading = draft.reading
    st.error(f"{counted(len(reading.faults), 'fault')}. Nothing has been stored.", icon=":material/error:")
    import_grid.show_faults(reading.faults, "Fault")
    for table, codes in unknown_codes(reading.tables, draft.kept).items():
        _fill_in(draft, table, codes)
    for layout in reading.layouts:
        rows = {fault.row for fault in reading.faults if fault.row and fault.file == layout.sheet.label}
        if numbers := sorted(number for number in rows if number > layout.header_row + 1):
            _mend(draft, layout, numbers[:MOST_MENDED])
    with st.container(horizontal=True, vertical_alignment="center"):
        st.download_button(
            "Download the file with its faults marked",
            lambda: marked_workbook(reading.layouts, reading.faults),
            "faults-marked.xlsx",
            icon=":material/download:",
            on_click="ignore",
        )
        leaving_out = st.checkbox("Go on with only the good rows", key=f"good-{draft.version}")
    if not leaving_out:
        return None
    good, left_out = draft.good_rows()
    if good.faults:
        st.error("Leaving out rows is not enough: " + plain(good.faults[0]))
        return None
    st.warning(f"{counted(len(left_out), 'row')} will not be imported.", icon=":material/warning:")
    return good


def _fill_in(draft: Draft, table: str, codes: dict[str, list[Row]]) -> None:
    (key,) = TABLES[table].key
    like = draft.reading.tables.get(table, []) + draft.kept[table]
    required = [column.name for column in TABLES[table].columns if column.required]
    columns = list(dict.fromkeys(required + import_grid.used_columns(table, like)))
    rows = [
        {c: users[0][c] for c in (key, "description", "customer") if c in users[0] and c in columns}
        for users in codes.values()
    ]
    with st.expander(f"Fill in {counted(len(codes), f'unknown {key}')}", expanded=True):
        st.caption(f"They are added to the kept {table}. Delete a row to leave its code unknown.")
        fixed = {"disabled": [key], "num_rows": "delete"}
        filled = import_grid.edit_rows(table, rows[:MOST_MENDED], columns, f"new-{table}-{draft.version}", **fixed)
        submit(f"Add to {table}", _add, draft, table, filled, done=f"Added to {table}.", disabled=not filled)


def _add(desk: Desk, user: User, draft: Draft, table: str, rows: list[Row]) -> None:
    edit_rows(desk, user, table, [], rows)
    draft.read_again()


def _mend(draft: Draft, layout: Layout, numbers: list[int]) -> None:
    rows = layout.sheet.rows
    width = max(len(layout.headers), *(len(rows[number - 1]) for number in numbers))
    shown = [
        [as_text(cell) for cell in rows[number - 1]] + [""] * (width - len(rows[number - 1])) for number in numbers
    ]
    frame = pd.DataFrame(shown, pd.Index(numbers, name="Row"), [f"c{place}" for place in range(width)])
    faults = [fault for fault in draft.reading.faults if fault.file == layout.sheet.label]
    bad = {fault.column for fault in faults}
    titles = [f"⚠ {header}" if header in bad else header for header in layout.headers] + ["(extra)"] * width
    config = {name: st.column_config.TextColumn(title) for name, title in zip(frame.columns, titles, strict=False)}
    is_codes_only = all(fault.problem.startswith("Unknown") for fault in faults)
    with st.expander(f"Mend {counted(len(numbers), 'row')} of {plain(layout.sheet.label)}", not is_codes_only):
        key = f"mend-{layout.sheet.label}-{draft.version}"
        edited = st.data_editor(frame, column_config=config, disabled=["_index"], key=key).fillna("")
        if st.button("Check again", key=f"again-{key}"):
            for number, before, after in zip(numbers, shown, edited.to_numpy().tolist(), strict=True):
                cells = rows[number - 1] + [""] * (width - len(rows[number - 1]))
                rows[number - 1] = tidy_row(
                    [cell if old == new else new for cell, old, new in zip(cells, before, after, strict=True)]
                )
            draft.read_again()
            st.rerun()
