"""A plan's routes: the objectives, the map, the timeline and the sites that are not served."""

from time import monotonic

import streamlit as st

from desk.desk import current_desk
from desk.plans.plans import OpenedPlan
from desk.runs.road_paths import road_paths
from desk.runs.variants import Variant
from engine.assign.routes.objectives import plan_objectives
from engine.model.measures import KG, MM
from engine.rules import Checked
from pages.parts import departures, tiles, variants
from pages.parts.preferences import measures
from pages.parts.room import room
from pages.parts.session import go_to
from pages.parts.tables import show_rows, show_sentences
from views.itinerary import without_blanks
from views.maps import HEIGHT, USUAL_WIDTH, Position, on_earth
from views.measures import counted, figure
from views.route_map import colour_key, mapped_sites, picked_truck, route_map
from views.route_timeline import timeline
from views.routes import route_rows, unserved_rows
from views.tables import REMEDY


def show(opened: OpenedPlan) -> None:
    checked = opened.checked
    show_objectives(checked)
    if truck := show_map(opened, None, key=f"plan-map-{opened.run_id}"):
        go_to("map", opened.run_id, truck=truck)
    show_day(opened)
    variants.offer(opened, "Compare other priorities", _variants(checked))


def show_objectives(checked: Checked) -> None:
    reached, units = plan_objectives(checked.day, checked.plan, checked.policy.travel), measures()
    cells = {
        "Vehicle cost": (figure(reached.vehicle_cost, 2), "A vehicle that makes several trips is paid for once."),
        "Distance": (units.distance_text(reached.km), None),
        "Cost of driving": (figure(reached.km_cost, 2), None),
        "Lateness": (f"{figure(reached.late_min)} min", "Summed over all stops, and the returns to the depot."),
        "Weight spread": (units.weight_text(reached.spread_kg * KG), "The heaviest load less the lightest."),
        "Sideways offset, summed": (
            units.length_text(reached.offset_mm * MM),
            "How far the cargo's centre is from the centre line, summed over every leg of every truck.",
        ),
    }
    with st.container(horizontal=True, gap="medium"):
        for name, (text, meaning) in cells.items():
            st.metric(name, text, help=meaning, width="content")


def show_map(opened: OpenedPlan, chosen: str | None, key: str) -> str | None:
    """Returns the truck that has been clicked, if one has."""
    checked = opened.checked
    places = mapped_sites(checked)
    if not places:
        st.info("The sites have no coordinates, so there is no map. Give them lat and lon, or look up their addresses.")
        return None
    roads, width = _roads(opened), room("map", USUAL_WIDTH)
    deck = route_map(checked, chosen, roads=roads, tiles=tiles.tile_server(), measures=measures(), width=width)
    event = st.pydeck_chart(deck, height=HEIGHT, on_select="rerun", key=f"{key}-{width}")
    st.html(colour_key(checked))
    if roads is None:
        lines = "Lines join the stops directly. With an OSRM server they follow the roads."
    elif straight := len(checked.plan.loads) - len(roads):
        lines = f"The OSRM server gave no way for {counted(straight, 'route')}, drawn straight from stop to stop."
    else:
        lines = "Lines follow the roads."
    unmapped = {site for load in checked.plan.loads for site in load.stops} - places.keys()
    missing = f" Not shown, for want of coordinates: {counted(len(unmapped), 'site')}." * bool(unmapped)
    st.caption(f"Click a route to open its load. {lines}{missing}")
    if on_earth(checked.day.sites[name] for name in places):
        tiles.credit()
    return picked_truck(checked, event.selection)


def _roads(opened: OpenedPlan) -> dict[str, list[Position]] | None:
    """Kept for a minute, or a server that is down would hold up every click."""
    key = opened.run_id, opened.revision.number, int(monotonic() // 60)
    if st.session_state.get("roads", (None,))[0] != key:
        st.session_state["roads"] = key, road_paths(current_desk(), opened)
    paths: dict[str, list[Position]] | None = st.session_state["roads"][1]
    return paths


def show_day(opened: OpenedPlan) -> None:
    checked = opened.checked
    if rows := unserved_rows(checked, measures()):
        st.subheader("Sites not served")
        with st.container(height=400 if len(rows) > 5 else "content", border=False):  # a table wraps its text
            show_sentences(rows, REMEDY)
    if checked.plan.loads:
        st.subheader("Timeline")
        st.altair_chart(timeline(checked))
        show_rows(without_blanks(route_rows(checked, measures())))
        departures.show(opened)


def _variants(checked: Checked) -> list[Variant]:
    """A weight under which today's spread, or today's offset, would cost a quarter of what the plan costs."""
    travel = checked.policy.travel
    reached = plan_objectives(checked.day, checked.plan, travel)
    quarter = reached.cost(travel) / 4
    other = "soft" if travel.windows == "hard" else "hard"
    options = [Variant(f"{other.capitalize()} windows", {"windows": other})]
    for label, setting, thousandths in (
        ("More even weights", "spread_weight", reached.spread_kg),
        ("Loads nearer the centre line", "offset_weight", reached.offset_mm),
    ):
        if thousandths >= 1:
            weight = max(1000 * quarter / thousandths, 2 * getattr(travel, setting))
            options.append(Variant(label, {setting: min(float(f"{weight:.2g}"), 1e9)}))
    return options
