"""A balanced load: each leg before and after, the work that it takes, and what was removed."""

import streamlit as st

from desk.desk import current_desk
from desk.plans.plans import OpenedPlan, open_plan
from desk.runs.balancing import MOST_ORDERS, stop_order_variants, stop_orders
from exports.backlog import backlog
from pages.parts import truck_weights, variants
from pages.parts.layout import abreast
from pages.parts.preferences import measures, units
from pages.parts.room import room
from pages.parts.tables import show_rows, show_sentences
from pages.parts.truck_papers import XLSX
from views.balance import choice_rows, fill_against_moves, leg_rows, order_rows
from views.drawing import USUAL_WIDTH, truck_drawing
from views.load_view import LoadView, id_ranges, view_of
from views.measures import counted
from views.scene import HEIGHT, colour_key, scene
from views.stops import depot_work, move_rows, work_at
from views.tables import REMEDY, left_behind_in_short
from views.text import plain


def show(opened: OpenedPlan) -> None:
    for load in opened.checked.plan.loads:
        view = view_of(opened.checked, load, units())
        st.subheader("Before and after")
        show_rows(leg_rows(view), judged=("As uploaded", "Balanced"))
        truck_weights.show(view, view.as_uploaded())
        _work(view)
    _removed(opened)
    compare_stop_orders(opened)


@st.fragment
def _work(view: LoadView) -> None:
    st.subheader("The moves")
    works = [depot_work(view), *(work_at(view, stop) for stop in range(len(view.legs) - 1))]
    busy = [leg for leg, work in enumerate(works) if work.marked]
    if not busy:
        st.success("Nothing has to be moved or removed.", icon=":material/check:")
        return
    names = {leg: plain(f"{works[leg].name}: {counted(len(works[leg].handled), 'move')}") for leg in busy}
    leg = st.pills("The work at", busy, default=busy[0], required=True, format_func=names.__getitem__)
    work, in_3d = works[leg], st.toggle("In 3D", help="The drawings have the units' numbers.")
    arriving = (view, leg - 1) if leg else (view.as_uploaded(), 0)
    staying = {piece.unit.id for piece in view.legs[leg].pieces} if leg else None
    for column, title, state in zip(abreast("work"), ("Before", "After"), (arriving, (view, leg)), strict=True):
        column.markdown(f"**{title}**")
        if in_3d:
            with column:
                width = room(f"balance-{title}", USUAL_WIDTH // 2)
                st.pydeck_chart(scene(*state, only=staying, marked=work.marked, width=width), height=HEIGHT)
        else:
            drawing = truck_drawing(*state, only=staying, marked=work.marked, width=USUAL_WIDTH // 2)
            column.altair_chart(drawing, height=drawing.height)
    if in_3d:
        st.html(colour_key(view, work.marked))
    if not leg and work.off:
        st.markdown(f"**Remove:** {plain(id_ranges(piece.unit.id for piece in work.off))}")
    if work.handled:
        st.markdown(f"**Take out:** {plain(id_ranges(move.piece.unit.id for move in work.handled))}")
        st.markdown("**Then put back in this order**")
        show_sentences(move_rows(view, work))


def _removed(opened: OpenedPlan) -> None:
    if rows := left_behind_in_short(opened.checked, measures()):
        st.subheader("Removed, and why")
        show_sentences(rows, REMEDY)
        st.download_button(
            "Download as an order file for another truck",
            lambda: backlog(opened.checked, opened.setup.settings.plan_date),
            f"loadline-run-{opened.run_id}-removed.xlsx",
            XLSX,
            icon=":material/download:",
            on_click="ignore",
        )
    if len(choices := choice_rows(opened.document.get("advice", {}))) > 1 and opened.revision.number == 1:
        st.subheader("Removals against moves")
        st.caption("The search found these plans too. The setting *Cost of a removal* chooses among them.")
        st.dataframe(choices, hide_index=True, width="content")


def compare_stop_orders(opened: OpenedPlan) -> None:
    day = opened.checked.day
    if len(stop_orders(day, all_free=True)) < 2:
        return
    st.subheader("Other orders of stops")
    all_free = st.toggle("The stops may be visited in any order", help="Else only those with the same stop number may.")
    others = stop_order_variants(opened, all_free)
    if not others:
        st.caption("The stop numbers fix the order.")
        return
    st.caption(f"Each order is planned as a run of its own, {MOST_ORDERS} at most.")
    runs = variants.offer(opened, f"Compare {counted(len(others), 'other order')}", others)
    plans = {run.label: open_plan(current_desk(), run.id).checked for run in runs if run.ended and run.has_plan}
    if plans:
        rows = order_rows({" → ".join(stop_orders(day, all_free)[0]) + " (this plan)": opened.checked} | plans)
        chart, table = abreast("orders")
        chart.altair_chart(fill_against_moves(rows))
        table.dataframe(rows, hide_index=True)
