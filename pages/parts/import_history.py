"""Earlier imports and their undo, blank templates, and the remembered mappings."""

from functools import partial

import streamlit as st

from desk.desk import current_desk
from desk.imports import list_imports, undo_import
from desk.master_data import forget_map, remembered_maps
from desk.planners import NAMES, planner_named
from pages.parts.actions import act, submit
from sheets.mapping import SKIP, maps_to_json
from sheets.templates import template_workbook
from views.text import plain


def show_imports() -> None:
    imports = list_imports(current_desk())
    if not imports:
        return
    st.subheader("Earlier imports")
    rows = [
        {
            "Import": done.id,
            "File": done.name,
            "When": done.made_at,
            "By": done.made_by,
            "Lines": done.lines,
            "Pieces": done.pieces,
            "State": done.state + (f", corrects {done.replaces}" if done.replaces else ""),
        }
        for done in imports
    ]
    when = st.column_config.DatetimeColumn(format="D MMM YYYY, HH:mm")
    st.dataframe(rows, hide_index=True, column_config={"When": when}, height=250 if len(rows) > 7 else "content")
    if current := {done.id: f"{done.id}: {done.name}" for done in imports if done.state == "current"}:
        with st.popover("Undo an import", icon=":material/undo:"):
            chosen = st.selectbox("Import to undo", current, format_func=current.__getitem__, width=380)
            st.caption(
                "Its lines go, and the kept rows that it changed come back. A correction gives way to the original."
            )
            submit("Undo it", undo_import, chosen, done=f"Import {chosen} is undone.")


def show_templates() -> None:
    with st.expander("Blank templates"), st.container(horizontal=True):
        for name in NAMES:
            st.download_button(
                planner_named(name).title,
                partial(template_workbook, name),
                f"loadline-{name}-template.xlsx",
                icon=":material/download:",
                on_click="ignore",
            )


def show_mappings() -> None:
    maps = remembered_maps(current_desk())
    if not maps:
        return
    with st.expander(f"Remembered mappings ({len(maps)})"):
        for signature, sheet_map in maps.items():
            with st.container(horizontal=True, vertical_alignment="center"):
                table = "not read" if sheet_map.table == SKIP else sheet_map.table
                headers = ", ".join(sheet_map.columns)[:110]
                st.markdown(f"**{plain(sheet_map.sheet)}** ({table}): {plain(headers)}", width="stretch")
                st.button("Forget", f"forget-{signature}", on_click=act, args=(forget_map, signature))
        st.download_button(
            "Download all, for the command", maps_to_json(list(maps.values())), "mapping.json", on_click="ignore"
        )
