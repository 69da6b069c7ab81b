"""A truck's stops, and the work at each: what comes off, what is lifted out or moved, and what is collected."""

import streamlit as st

from pages.parts.layout import abreast
from pages.parts.tables import show_rows, show_sentences
from views.drawing import truck_drawing
from views.itinerary import stop_rows, without_blanks
from views.load_view import LoadView, id_ranges
from views.measures import counted
from views.stops import Work, collect_rows, depot_work, move_rows, off_rows, work_at
from views.text import plain

DEPOT = -1


def show_list(view: LoadView) -> None:
    if rows := stop_rows(view):
        show_rows(rows, last=("Address", f"Drive ({view.measures.distance_unit})", "Phone", "Notes"))


def show(view: LoadView) -> None:
    show_list(view)
    stops = [DEPOT] * view.policy.uploaded + list(range(len(view.legs)))
    names = {stop: "Depot" if stop == DEPOT else plain(view.stop_name(stop)) for stop in stops}
    stop = stops[0]
    if len(stops) > 1:
        stop = st.pills("The work at", stops, default=stops[0], required=True, format_func=names.__getitem__)
    work = depot_work(view) if stop == DEPOT else work_at(view, stop)
    if 0 <= stop < len(view.load.stops):
        site = view.day.sites[view.load.stops[stop]]
        if about := list(filter(None, [site.phone and f"Phone {site.phone}", site.notes])):
            st.caption(plain(" · ".join(about)))
    if work.off:
        st.markdown(f"**{'Remove' if stop == DEPOT else 'Unload'} {counted(len(work.off), view.noun)}**")
        show_rows(without_blanks(off_rows(view, work)))
    if work.handled:
        _moves(view, work)
    if work.collect:
        st.markdown(f"**Collect {counted(len(work.collect), view.noun)}**")
        show_rows(without_blanks(collect_rows(view, work)))
        st.markdown("\n".join(f"1. {plain(one.words)}" for one in work.collect))
    if work.handled or work.collect:
        _pictures(view, work, stop)
    else:
        st.success("Nothing else has to be touched here.", icon=":material/check:")


def _moves(view: LoadView, work: Work) -> None:
    for why, handled in (("Lift out to reach this stop's goods", work.lift_out), ("Take out to move", work.moves)):
        if handled:
            st.markdown(f"**{why}:** {plain(id_ranges(move.piece.unit.id for move in handled))}")
    st.markdown("**Then put back in this order**")
    show_sentences(move_rows(view, work))


def _pictures(view: LoadView, work: Work, stop: int) -> None:
    before, after = abreast("moves")
    arriving = (view.as_uploaded(), 0) if stop == DEPOT else (view, stop)
    before.markdown("**Before**")
    before.altair_chart(truck_drawing(*arriving, marked=work.marked, width=500))
    after.markdown("**After**")
    after.altair_chart(truck_drawing(view, stop + 1, marked=work.marked, width=500))
