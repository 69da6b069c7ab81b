"""The dispatch planner's own part of the Plan and Truck pages."""

import streamlit as st

from desk.plans.plans import OpenedPlan
from desk.runs.variants import Variant
from engine.assign.decks.advice import Remedy, remedies, service_by_trucks
from engine.assign.decks.problem import Problem
from engine.model.plan import Load
from pages.parts import dispatch_choices, tiles, variants
from pages.parts.layout import abreast, section
from pages.parts.room import room
from pages.parts.tables import share_bar, show_rows
from views.colours import swatches
from views.dispatch import credit_used, manifest, stock_used, trucks_by_route, waiting
from views.dispatch_decks import deck_picture
from views.dispatch_map import LATENESS, dealer_map, has_coordinates, line_diagram
from views.dispatch_service import MOST_BARS, fewer_trucks_chart, punctuality_chart, remedy_rows
from views.itinerary import without_blanks
from views.maps import USUAL_WIDTH, on_earth

MOST_DRAWN = 30  # trucks in one picture
KEY = "Numbers are stops. The last stop's goods go in first. A red stripe marks pieces that arrive late."
COLUMNS = {
    "Fill %": share_bar("Fill"),
    "Used %": share_bar("Used"),
    "Credit": st.column_config.NumberColumn(format="localized"),
    "Used": st.column_config.NumberColumn("Spent", format="localized"),
    "Service gained": st.column_config.NumberColumn(format="%.4g"),
    "Gain (%)": st.column_config.NumberColumn(format="%.2f"),
}


def show(opened: OpenedPlan) -> None:
    sections = {
        "Decks": _decks,
        "Map": _map,
        "On time and late": _punctuality,
        "Credit and stock": _limits,
        "What would help": _advice,
        "Pin, hold, force": dispatch_choices.show,
    }
    sections[section(list(sections), "dispatch-section")](opened)


def show_truck(opened: OpenedPlan, load: Load) -> None:
    day = opened.checked.day
    st.altair_chart(deck_picture(day, [load], height=64))
    st.caption(KEY)
    show_rows(without_blanks(manifest(day, load)), last=("Customer", "Order", "Line"))


def _decks(opened: OpenedPlan) -> None:
    day, plan = opened.checked.day, opened.checked.plan
    if not plan.loads:
        st.info("No truck leaves. The Left behind tab says why.")
        return
    routes = list(dict.fromkeys(load.route for load in plan.loads))
    chosen = st.multiselect("Routes", routes, placeholder="All routes", key=f"dispatch-routes-{opened.run_id}")
    loads = sorted(plan.loads, key=lambda load: routes.index(load.route))
    loads = [load for load in loads if load.route in (chosen or routes)]
    more = f" These are the first {MOST_DRAWN} trucks: choose routes to see the others." * (len(loads) > MOST_DRAWN)
    st.caption(KEY + more)
    st.altair_chart(deck_picture(day, loads[:MOST_DRAWN]))
    st.dataframe(trucks_by_route(day, loads), hide_index=True, column_config=COLUMNS)


def _map(opened: OpenedPlan) -> None:
    day, plan = opened.checked.day, opened.checked.plan
    st.html(swatches(LATENESS))
    if has_coordinates(day):
        st.pydeck_chart(dealer_map(day, plan, tiles=tiles.tile_server(), width=room("map", USUAL_WIDTH)))
        if on_earth(day.sites.values()):
            tiles.credit()
    else:
        st.altair_chart(line_diagram(day, plan))
    st.caption(
        "A dealer has the colour of its latest line, and what waits is counted as leaving tomorrow. "
        "A ring is a dealer that no truck visits today."
    )


def _punctuality(opened: OpenedPlan) -> None:
    day, plan = opened.checked.day, opened.checked.plan
    by_route, by_customer = abreast("punctuality")
    by_route.markdown("**By route**")
    by_route.altair_chart(punctuality_chart(day, plan, "route"))
    by_customer.markdown("**By customer**")
    by_customer.altair_chart(punctuality_chart(day, plan, "customer"))
    st.caption(f"Up to {MOST_BARS} of each, those with most late pieces first. What waits counts as leaving tomorrow.")
    if rows := waiting(day, plan):
        st.markdown("**Waiting, the latest first**")
        st.dataframe(rows, hide_index=True)


def _limits(opened: OpenedPlan) -> None:
    day, plan = opened.checked.day, opened.checked.plan
    for title, rows in (("Credit", credit_used(day, plan)), ("Stock", stock_used(day, plan))):
        if rows:
            st.markdown(f"**{title}**")
            st.dataframe(rows, hide_index=True, column_config=COLUMNS, placeholder="no limit")


def _advice(opened: OpenedPlan) -> None:
    if any(not failure.comfort for failure in opened.checked.failures):
        st.info("This plan breaks a rule. Mend that first: see Checks.")
        return
    found, services = _worked_out(opened)
    st.markdown("**What would help most**")
    if found:
        st.dataframe(remedy_rows(found, services[-1]), hide_index=True, column_config=COLUMNS, placeholder="")
        st.caption("Each change is taken alone, and added to this plan. Planning afresh with it may gain more.")
    elif opened.checked.plan.left_behind:
        st.info("No single change to trucks, credit, stock or minimum fill lets more go on top of this plan.")
    else:
        st.success("Everything that was ordered is on a truck.")
    if (trucks := len(services) - 1) > 1:
        st.markdown("**With fewer trucks**")
        st.altair_chart(fewer_trucks_chart(services))
        st.caption(
            "Each point is a loading made by quick changes to this plan. Planning afresh may do a little better."
        )
        counts = st.multiselect(
            "Numbers of trucks to plan for", range(trucks - 1, 0, -1), [trucks - 1], max_selections=6
        )
        fewer = [Variant(f"At most {count} trucks", {"most_trucks": count}) for count in counts]
        variants.offer(opened, "Plan with fewer trucks", fewer)


def _worked_out(opened: OpenedPlan) -> tuple[list[Remedy], list[float]]:
    """Kept for the visitor until the plan changes, as a large day takes seconds."""
    key = opened.run_id, opened.revision.number
    if st.session_state.get("dispatch-advice", (None,))[0] != key:
        asked, plan = Problem.of(opened.checked.day, opened.checked.policy), opened.checked.plan
        with st.spinner("Trying changes"):
            st.session_state["dispatch-advice"] = key, remedies(asked, plan), service_by_trucks(asked, plan)
    _, found, services = st.session_state["dispatch-advice"]
    return found, services
