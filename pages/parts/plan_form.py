"""Set up a new plan: what it will do, and then which orders, which vehicles, and by which rules."""

from dataclasses import replace
from datetime import date

import pandas as pd
import streamlit as st

from desk.admin.access import User
from desk.desk import Desk, current_desk
from desk.orders.imports import is_sample, list_imports
from desk.planners.day import PLANNER
from desk.runs.outlook import Kind, kind_of, outlook
from desk.runs.planning import Scope, start_plan, stored_tables, within
from engine.model.measures import KG, MM
from engine.model.plan_document import SettingValues
from engine.solving.budget import Budget
from pages.parts import depot_hours, plan_outlook, plan_rules
from pages.parts.actions import show_notices, submit
from pages.parts.preferences import measures
from pages.parts.session import current_user, go_to, go_to_new_balance, link_to, plan_day
from sheets.features import names_in
from sheets.records import Row, Tables
from storage.orders import Import
from views.cells import Cells, Options
from views.measures import counted, figure

AVAILABLE = "At most the fleet's count, less the trucks already released for that day. Blank: all of those."


def show() -> None:
    desk = current_desk()
    stored = stored_tables(desk)
    if not stored["orders"]:
        st.info("There are no open orders to plan. Import the day's orders, or try a sample day.")
        link_to("today", "Go to Today")
        return
    open_in = {line["_import"] for line in stored["orders"]}
    imports = [made for made in list_imports(desk) if made.id in open_in]
    head = st.container(border=True)  # it comes first, and is filled once the fields below it have been read

    chosen, day, due_by = _orders(stored, imports)
    scope = Scope([made.id for made in imports if made not in chosen], due_by.isoformat() if due_by else None)
    kind = _kind(stored, scope, chosen)
    scope = replace(scope, vehicles=_vehicles(stored["fleet"], kind, _uploaded_vehicles(chosen)))
    tables = within(stored, scope)
    settings, budget = plan_rules.ask(tables, kind, desk.config.jobs.seconds)
    with head:
        _offer(tables, kind, scope, settings | {"plan_date": day.isoformat()}, budget)
        if not (kind.routed or kind.on_decks or kind.placed) and len(tables["sites"]) > 1:
            has_depot = any(site.get("depot") for site in stored["sites"])
            lacking = "these sites have no positions" if has_depot else "no site is the depot"
            st.caption(f"No routes are found, since {lacking}. Master data has the sites.")


def _offer(tables: Tables, kind: Kind, scope: Scope, settings: SettingValues, budget: Budget) -> None:
    lines = tables["orders"]
    if not lines:
        st.info("No open line is chosen. Choose some under Orders.")
    elif not scope.vehicles:
        st.info("No vehicle is chosen. Choose some under Vehicles.")
    elif kind.placed:
        st.markdown("#### These orders are a load that already stands on a truck.", anchors=False)
        st.write("Balance keeps it legal after every drop, with the fewest moves. Plan packs its goods afresh.")
    else:
        plan_outlook.show(outlook(tables, settings), "These orders can't be planned yet.")
    hours = depot_hours.ask(tables) if kind.routed else None
    with st.container(horizontal=True, vertical_alignment="center"):
        if kind.placed and st.button("Balance this load", type="primary", icon=":material/balance:"):
            go_to_new_balance()
        ready = current_user().may("planner") and bool(scope.vehicles) and bool(lines)
        look: Options = {"type": "secondary" if kind.placed else "primary", "icon": ":material/play_arrow:"}
        submit("Plan", _start, scope, settings, budget, hours, disabled=not ready, width=130, **look)
        st.caption(f"{counted(len(lines), 'open line')}, {counted(sum(line['quantity'] for line in lines), 'piece')}.")
    show_notices()


def _start(
    desk: Desk, user: User, scope: Scope, settings: SettingValues, budget: Budget, hours: depot_hours.Hours | None
) -> None:
    if hours:
        depot_hours.keep(desk, user, hours)
    run_id = start_plan(desk, user, PLANNER.name, scope, settings, budget, PLANNER.title)
    st.session_state.pop("new_plan", None)
    go_to("plan", run_id)


def _orders(stored: Tables, imports: list[Import]) -> tuple[list[Import], date, date | None]:
    st.subheader("Orders")
    row = st.container(horizontal=True)
    named = {made.id: made for made in imports}
    ids = row.multiselect(
        "Open orders from",
        list(named),
        _alike(stored, imports),
        lambda number: f"{named[number].name} ({named[number].made_at:%d %b %H:%M})",
    )
    day = st.session_state["plan_day"] = row.date_input("Plan's day", plan_day(), width=150)
    due_by = row.date_input("Due by", None, width=150, help="Leave out lines that are due later. Blank takes all.")
    return [named[number] for number in ids], day, due_by


def _alike(stored: Tables, imports: list[Import]) -> list[int]:
    """The newest import, and the others of its kind. A sample shares a plan with nothing."""
    if len(imports) == 1 or is_sample(imports[0]):
        return [imports[0].id]
    kinds = {
        made.id: _kind(stored, Scope([other.id for other in imports if other != made]), [made])
        for made in imports
        if not is_sample(made)
    }
    return [number for number, kind in kinds.items() if kind == kinds[imports[0].id]]


def _kind(stored: Tables, scope: Scope, chosen: list[Import]) -> Kind:
    return kind_of(within(stored, replace(scope, vehicles=dict.fromkeys(_uploaded_vehicles(chosen)) or None)))


def _uploaded_vehicles(chosen: list[Import]) -> set[str]:
    return {vehicle for made in chosen for vehicle in made.vehicles}


def _vehicles(fleet: list[Row], kind: Kind, uploaded: set[str]) -> dict[str, int | None]:
    st.subheader("Vehicles")
    usable = [row for row in fleet if ("deck_1" in row) == kind.on_decks]
    if not usable:
        st.info("The fleet has no vehicle for these orders yet.")
        link_to("fleet", "Add one on the Fleet page")
        return {}
    preferred = uploaded & {row["vehicle"] for row in usable}
    grid = pd.DataFrame(
        {"Use": row["vehicle"] in preferred or not preferred, "Vehicle": row["vehicle"], "Available": row.get("count")}
        | _described(row)
        for row in usable
    ).astype({"Available": "Int64"})
    available = st.column_config.NumberColumn(min_value=0, step=1, help=AVAILABLE)
    edited = st.data_editor(
        grid,
        hide_index=True,
        disabled=[name for name in grid.columns if name not in ("Use", "Available")],
        column_config={"Use": st.column_config.CheckboxColumn(width=50), "Available": available},
        placeholder="no limit",
    )
    used = edited[edited["Use"]]
    return {name: None if pd.isna(n) else int(n) for name, n in zip(used["Vehicle"], used["Available"], strict=True)}


def _described(row: Row) -> Cells:
    if "deck_1" in row:
        decks = " + ".join(f"{space:g}" for name, space in row.items() if name.startswith("deck_"))
        return {"Decks": decks, "Minimum fill (%)": row.get("min_fill_pct", 0)}
    has_axles = "front_axle_mm" in row or "kingpin_mm" in row
    shown_in, sides = measures(), (row.get(f"{side}_mm", 0) * MM for side in ("length", "width", "height"))
    payload = "by gross limit" if "gross_max_kg" in row else "by axle limits" if has_axles else None
    if "payload_kg" in row:
        payload = figure(shown_in.weight(row["payload_kg"] * KG))
    described = {
        "Cost": row.get("cost", 1),
        f"Body ({shown_in.length_unit})": " × ".join(f"{shown_in.length(side):.2f}" for side in sides),
        f"Payload ({shown_in.weight_unit})": payload,
        "Axles": "checked" if has_axles else "not assessed",
    }
    return described | {"Features": ", ".join(names_in(row.get("features", "")))}
