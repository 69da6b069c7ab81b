"""Master data: the kept products, pallets, sites and customers, so that a daily file needs only codes."""

import streamlit as st

from desk.desk import current_desk
from desk.master_data import edit_rows, kept_tables
from pages.parts import import_grid
from pages.parts.actions import as_seen, show_notices, submit
from pages.parts.session import current_user
from sheets.schema import TABLES
from sheets.workbook import write_workbook

SHOWN = ("products", "pallets", "sites", "customers", "distances", "settings")

st.title("Master data")
show_notices()
kept = as_seen(kept_tables(current_desk()))
may_edit = current_user().may("planner")
table = st.radio("Table", SHOWN, format_func=str.capitalize, horizontal=True, label_visibility="collapsed")
with st.container(horizontal=True, vertical_alignment="center"):
    text = st.text_input("Find", placeholder="Find a code or a name", label_visibility="collapsed", width=320).lower()
    every_column = st.toggle("All columns", not kept[table], key=f"all-{table}")
found = [
    row
    for row in kept[table]
    if not text or any(text in cell.lower() for cell in row.values() if isinstance(cell, str))
]
rows = found[: import_grid.MOST_SHOWN]
used = import_grid.used_columns(table, kept[table])
columns = [column.name for column in TABLES[table].columns if every_column or column.required or column.name in used]
count = f"{len(rows):,} of {len(kept[table]):,} shown." if len(rows) < len(kept[table]) else f"{len(rows):,} kept."
st.caption(f"{TABLES[table].meaning} {count} Point at a header to see what it means.")
if table == "products":
    st.caption("A size or weight that an order line gave itself wins over these. To change it, import a correction.")

# The key follows the rows, so that edits never land on rows that someone else has changed meanwhile.
key = f"master-{table}-{hash(str(rows))}"
edited = import_grid.edit_rows(
    table, rows, columns, key, num_rows="dynamic" if may_edit else "fixed", disabled=not may_edit
)
with st.container(horizontal=True):
    unchanged = edited == rows
    submit(
        "Save", edit_rows, table, rows, edited, done=f"Saved {table}.", seen=kept, type="primary", disabled=unchanged
    )
    st.download_button(
        "Download all tables",
        lambda: write_workbook({name: rows for name, rows in kept.items() if name != "placements"}),
        "master-data.xlsx",
        icon=":material/download:",
        help="Edit it in a spreadsheet program, and import it again.",
        on_click="ignore",
    )
