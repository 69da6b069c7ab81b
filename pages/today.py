"""Today: which orders are open, planned or left behind, which trucks leave when, and what needs attention."""

from collections import Counter

import streamlit as st

from desk.desk import current_desk
from desk.orders.imports import list_imports
from desk.plans.overview import Overview, overview
from pages.parts import today_orders, welcome
from pages.parts.actions import show_notices
from pages.parts.preferences import choose_paper_and_units
from pages.parts.session import current_user, go_to, go_to_new_plan, plan_day
from pages.parts.tables import share_bar
from views.route_times import clock
from views.text import plain


def show_counts(now: Overview) -> None:
    states = Counter(line["_state"] for line in now.lines)
    released = {line for truck in now.trucks if truck.state != "planned" for line in truck.lines}
    with st.container(horizontal=True):
        st.metric("Open lines", f"{states['open']:,}", border=True, help="In no plan for this day yet.")
        st.metric("Planned", f"{states['planned']:,}", border=True, help="Lines on a truck, not yet released.")
        st.metric(
            "Released", f"{len(released):,}", border=True, help="Lines on released trucks, leaving from this day."
        )
        st.metric(
            "Left behind", f"{states['left behind']:,}", border=True, help="Lines that a plan could not fully take."
        )
        st.metric("Trucks leaving", now.vehicles_leaving(plan_day()), border=True)


def show_trucks(now: Overview) -> None:
    st.subheader("Trucks")
    if not now.trucks:
        st.caption("No truck is planned for this day yet.")
        return
    rows = [
        {
            "Leaves": truck.leaves,
            "At": None if truck.depart is None else clock(truck.depart),
            "Truck": truck.truck,
            "State": truck.state,
            "Weight used": truck.weight_fill_pct,
            "Space used": truck.space_fill_pct,
            "Stops": " → ".join(truck.stops),
            "Run": truck.run_id,
        }
        for truck in now.trucks
    ]
    share = share_bar(width=100)
    columns = {"Leaves": st.column_config.DateColumn(format="ddd D MMM"), "Weight used": share, "Space used": share}
    if all(truck.depart is None for truck in now.trucks):
        columns["At"] = None
    shown = st.dataframe(
        rows, hide_index=True, column_config=columns, placeholder="", on_select="rerun", selection_mode="single-cell"
    )
    if picked := shown.selection["cells"]:
        go_to("truck", now.trucks[picked[0][0]].run_id, truck=now.trucks[picked[0][0]].truck)


desk = current_desk()
if not list_imports(desk):
    welcome.show()
    st.stop()

with st.container(horizontal=True, vertical_alignment="bottom"):
    st.title("Today")
    st.session_state["plan_day"] = st.date_input("Day", plan_day(), width=150)
    planning = current_user().may("planner") and st.button("Plan open orders", type="primary", icon=":material/add:")
if planning:
    go_to_new_plan()
choose_paper_and_units()
show_notices()
today = overview(desk, plan_day())
show_counts(today)
for number, item in enumerate(today.attention):
    with st.container(horizontal=True, vertical_alignment="center"):
        st.warning(plain(item.text), icon=":material/warning:")
        if item.run_id and st.button("Open", key=f"attention-{number}"):
            go_to("plan", item.run_id)
show_trucks(today)
today_orders.show(today.lines)
if current_user().may("planner"):
    with st.expander("Sample days and blank templates"):
        welcome.offer_samples()
