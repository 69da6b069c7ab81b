"""What was read, which planner it suits, and what importing it will change."""

from collections import Counter
from datetime import date

import streamlit as st

from desk.access import DeskError
from desk.desk import current_desk
from desk.imports import ImportSummary, import_tables, list_imports, preview_import
from desk.master_data import remember_maps
from desk.planners import NAMES, planner_named
from desk.planning import Scope, within
from desk.suggest import suggest
from pages.parts.import_draft import Draft, drop_draft
from pages.parts.import_grid import MOST_SHOWN, show_faults, show_rows
from pages.parts.session import current_user, plan_day
from sheets.day import joined_lines
from sheets.intake import Reading
from sheets.mapping import maps_to_json
from sheets.records import InputError, Row, Tables, facts
from views.measures import counted
from views.text import plain, plain_lines

_WARNINGS_IN_WORDS = 6
_LINES_JUDGED = 5000  # enough to tell which planner fits


def show_preview(draft: Draft, reading: Reading) -> None:
    st.subheader("What was read")
    if lines := joined_lines(_with_kept(reading.tables, draft.kept)):
        _show_totals(lines)
    if len(reading.warnings) > _WARNINGS_IN_WORDS:
        st.warning(f"{counted(len(reading.warnings), 'thing')} to look at before planning.", icon=":material/warning:")
        show_faults(reading.warnings, "Warning")
    elif reading.warnings:
        st.warning(plain_lines(reading.warnings), icon=":material/warning:")
    tables = dict(sorted(reading.tables.items(), key=lambda item: item[0] != "orders"))
    titles = [f"{name} ({len(rows):,})" for name, rows in tables.items()]
    for tab, (name, rows) in zip(st.tabs(titles), tables.items(), strict=True):
        with tab:
            show_rows(name, rows)


def show_fit(draft: Draft, reading: Reading) -> None:
    tables = _with_kept(reading.tables, draft.kept)
    lines = tables["orders"] if tables["placements"] else tables["orders"][:_LINES_JUDGED]
    best, lacking = suggest(within(tables | {"orders": [row | {"_import": 0} for row in lines]}, Scope()))
    st.subheader("Planner")
    if best:
        planner = planner_named(best)
        st.success(f"**{planner.title}** fits these orders best. {planner.summary}", icon=":material/check:")
        if best in lacking:
            st.info(f"{plain(lacking[best])} You can import now and add that later.")
    with st.expander("What the others would need" if best else "No planner has all it needs yet", expanded=not best):
        for name in NAMES:
            if name != best:
                st.markdown(f"**{planner_named(name).title}**: {plain(lacking.get(name, 'It has all it needs.'))}")


def offer_import(draft: Draft, reading: Reading) -> None:
    st.subheader("Import")
    replaces, day = _choices(draft, reading)
    again = st.session_state.get(f"again-{draft.version}", False)
    choices = (day, replaces, again, [(done.id, done.state) for done in list_imports(current_desk())])
    try:
        summary = draft.previews.get(str(choices)) or preview_import(
            current_desk(), reading.tables, day, replaces, again
        )
        draft.previews = {str(choices): summary}
    except (DeskError, InputError) as error:
        st.error(plain_lines(str(error).splitlines()[:10]), icon=":material/block:")
        return
    _show_changes(summary)
    if summary.repeat or again:
        st.checkbox("These are new orders that happen to be the same", key=f"again-{draft.version}")
    changes = any(change.before != change.after for change in summary.masters)
    has_effect = bool(summary.new or summary.changed or summary.gone or changes)
    with st.container(horizontal=True):
        if st.button("Import" if replaces is None else "Apply the correction", type="primary", disabled=not has_effect):
            done = import_tables(current_desk(), current_user(), draft.name, reading.tables, day, replaces, again)
            remember_maps(current_desk(), current_user(), reading)
            st.session_state["imported"] = (f"Imported {draft.name}. {done}", bool(reading.tables.get("orders")))
            drop_draft()
            st.rerun()
        hint = "For `loadline plan --mapping`, so that the command reads such files the same way."
        mapping = maps_to_json(reading.maps)
        st.download_button("Download the mapping", mapping, "mapping.json", help=hint, on_click="ignore")


def _with_kept(tables: Tables, kept: Tables) -> Tables:
    """The upload's tables over the kept ones. Its own fleet and load stand alone."""
    merged = {"orders": [row for row in tables.get("orders", []) if "quantity" in row]}
    for name, key in (("products", "product"), ("sites", "site")):
        rows = {row[key]: row for row in kept[name]}
        for row in tables.get(name, []):
            if key in row:
                rows[row[key]] = rows.get(row[key], {}) | row
        merged[name] = list(rows.values())
    return kept | {"placements": []} | {name: rows for name, rows in tables.items() if rows} | merged


def _show_totals(lines: list[Row]) -> None:
    weights = [row["quantity"] * weight for row in lines if (weight := _piece_weight(row)) is not None]
    sized = [row for row in lines if {"length_mm", "width_mm", "height_mm"} <= row.keys()]
    volume = sum(row["quantity"] * row["length_mm"] * row["width_mm"] * row["height_mm"] for row in sized) / 1e9
    with st.container(horizontal=True):
        st.metric("Order lines", f"{len(lines):,}", border=True)
        st.metric("Pieces", f"{sum(row['quantity'] for row in lines):,}", border=True)
        for title, figure, count in (
            ("Weight", f"{sum(weights):,.1f} kg", len(weights)),
            ("Volume", f"{volume:,.2f} m³", len(sized)),
        ):
            if count:
                st.metric(title + (f" of {count:,} lines" if count < len(lines) else ""), figure, border=True)
        if sites := {row["site"] for row in lines if "site" in row}:
            st.metric("Sites", f"{len(sites):,}", border=True)


def _piece_weight(row: Row) -> float | None:
    if "layer_weight_kg" in row:
        return float(row["layer_weight_kg"] / row.get("per_layer", 1))
    return row.get("weight_kg")


def _choices(draft: Draft, reading: Reading) -> tuple[int | None, date]:
    """Which import this one corrects, and the day that its `due` days count from."""
    lines = reading.tables.get("orders", [])
    earlier = {done.id: done for done in list_imports(current_desk()) if done.state == "current" and done.lines}
    ways: dict[int | None, str] = {None: "New orders"}
    ways |= {n: f"A correction of import {n}: {done.name} ({done.made_at:%d %b %H:%M})" for n, done in earlier.items()}
    replaces = None
    with st.container(horizontal=True):
        if lines and earlier:
            replaces = st.selectbox("This file is", ways, format_func=ways.__getitem__, width=520)
        day = plan_day() if replaces is None else earlier[replaces].plan_date
        if any(isinstance(row.get("due"), int) for row in lines):
            day = st.date_input("Its due days count from", _own_day(reading.tables) or day, width=200)
    return replaces, day


def _own_day(tables: Tables) -> date | None:
    values = [row.get("value", "") for row in tables.get("settings", []) if row["name"] == "plan_date"]
    try:
        return date.fromisoformat(values[0]) if values else None
    except ValueError:
        return None


def _show_changes(summary: ImportSummary) -> None:
    st.write(plain(summary))
    differing = [(stored, row) for stored, row in summary.already if facts(stored) != facts(row)]
    if differing:
        (source, _), *_ = Counter(stored["_import"] for stored, _ in differing).most_common(1)
        st.info(
            f"Stored already with other figures: {counted(len(differing), 'line')}. They stay as they are, "
            f"which is right for a backlog. To change them, make this file a correction of import {source}."
        )
    is_correction = bool(summary.changed or summary.gone or summary.unchanged)
    rows = [_whole(row, "new") for row in summary.new[: MOST_SHOWN * is_correction]]
    rows += [
        cell for pair in summary.changed[:MOST_SHOWN] for cell in _cells(f"line {pair[0]['line']}", "changed", *pair)
    ]
    rows += [_whole(row, "gone") for row in summary.gone[:MOST_SHOWN]]
    rows += [
        cell for pair in differing[:MOST_SHOWN] for cell in _cells(f"line {pair[0]['line']}", "not applied", *pair)
    ]
    for change in [c for c in summary.masters if c.before and c.after and c.before != c.after][:MOST_SHOWN]:
        rows += _cells(f"{change.table}: {' to '.join(change.key)}", "changed", change.before or {}, change.after or {})
    if rows:
        st.dataframe(rows, hide_index=True, placeholder="")


def _whole(row: Row, change: str) -> Row:
    goods = " ".join(
        filter(None, (f"{row['quantity']:,} ×", row.get("product"), row.get("site") and f"to {row['site']}"))
    )
    stored, in_file = ("", goods) if change == "new" else (goods, "")
    return {"Change": change, "What": f"line {row['line']}", "Column": "", "Stored": stored, "In the file": in_file}


def _cells(what: str, change: str, before: Row, after: Row) -> list[Row]:
    return [
        {
            "Change": change,
            "What": what,
            "Column": name,
            "Stored": str(before.get(name, "")),
            "In the file": str(after.get(name, "")),
        }
        for name in facts(before | after)
        if before.get(name) != after.get(name)
    ]
