"""A finished plan: its figures, and a tab for each question that a planner asks of it."""

from functools import partial

import streamlit as st

from desk.desk import current_desk
from desk.plans.balanced_truck import origin_of
from desk.plans.papers import download_day
from desk.plans.plans import OpenedPlan
from desk.runs import runs
from engine.figures import Figures, plan_figures
from engine.model.measures import MM
from exports.fonts import unprintable
from pages.parts import plan_breaches, plan_changes, plan_release, plan_tabs, plan_trucks
from pages.parts.layout import tabs
from pages.parts.preferences import measures, paper, units
from pages.parts.tables import show_findings, show_rows, show_sentences
from sheets.wording import in_words
from views.measures import counted, figure
from views.runs import bound_in_words
from views.tables import REMEDY, figure_cells, has_costs, left_behind_in_short, order_floor_rows
from views.text import plain

HEADLINE = ("Pallets", "Boxes", "Loading metres", "Linear feet", "Late pieces", "Weight used (%)", "Space used (%)")


def show(run: runs.Run, opened: OpenedPlan) -> None:
    _headline(opened)
    with st.container(horizontal=True, vertical_alignment="center"):
        _downloads(opened)
        if origin_of(run) is None:
            plan_release.show(opened)
    parts = {
        "Trucks": lambda: plan_trucks.show(opened),
        "Left behind": lambda: _left_behind(opened),
        **({"Orders": lambda: _orders(opened)} if _has_floors(opened) else {}),
        **plan_tabs.tabs_for(opened),
        "Checks": lambda: _checks(opened),
        "Changes": lambda: plan_changes.show(run, opened),
    }
    tabs(parts, "plan-tab")


def _headline(opened: OpenedPlan) -> None:
    checked, document = opened.checked, opened.document
    cells = figure_cells(checked, checked.plan.loads, measures())
    figures = plan_figures(checked.day, checked.plan, checked.policy)
    shown = {"Cost": figure(figures.total_cost, 0 if figures.total_cost >= 100 else 2)} if has_costs(checked) else {}
    shown["Trucks"] = f"{figures.trucks:,}"
    for name in (name for name in HEADLINE if cells.get(name) is not None):
        shown[name.removesuffix(" (%)")] = f"{cells[name]:.0f}%" if name.endswith(" (%)") else figure(cells[name], 1)
    if moves := figures.moves + figures.depot_moves:
        shown["Moves"] = f"{moves:,}"
    shown["Pieces left"] = f"{sum(part.quantity for part in checked.plan.left_behind):,}"
    with st.container(horizontal=True, gap="medium", border=True):
        for name, value in shown.items():
            st.metric(name, value, width="content")

    sought = "cost" if checked.policy.routed else checked.policy.objective
    verdict = bound_in_words(document["status"], document["objective"], document["bound"], sought)
    st.caption(f"{verdict} {_routes_in_words(figures)} {plan_breaches.not_assessed(checked.findings)}")
    plan_breaches.show(checked.failures)
    urgent = [left for left in checked.plan.left_behind if checked.day.lines[left.line].must_ship]
    for left in urgent[:3]:
        why = in_words(measures().retold(left.note))
        st.warning(plain(f"Line {left.line} must ship, and {left.quantity:,} of it can't. {why}"))
    for remark in unprintable(checked, checked.plan.loads, opened.crews)[:3]:
        st.warning(plain(remark), icon=":material/print:")
    for waiver in checked.plan.waived[:3]:
        why = in_words(measures().retold(waiver.why))
        st.warning(plain(f"The {waiver.rule} rule is waived on {waiver.truck or 'this plan'}. {why}"))


def _routes_in_words(figures: Figures) -> str:
    if not figures.km:
        return ""
    vehicles, km = counted(figures.vehicles, "vehicle"), measures().distance_text(figures.km)
    return f"Of the cost, {figure(figures.cost, 2)} is for {vehicles} and {figure(figures.km_cost, 2)} for {km}."


def _downloads(opened: OpenedPlan) -> None:
    st.download_button(
        "Download all papers",
        partial(download_day, current_desk(), opened, paper(), units()),
        f"loadline-{opened.day}-run-{opened.run_id}-revision-{opened.revision.number}.zip",
        "application/zip",
        help="Each truck's dock sheet, driver sheet, workbook and JSON, the day's workbook, and the backlog.",
        icon=":material/download:",
        on_click="ignore",
    )


def _left_behind(opened: OpenedPlan) -> None:
    if rows := left_behind_in_short(opened.checked, measures()):
        show_sentences(rows, REMEDY)
        st.caption("These stay in the open orders, for the next plan.")
    else:
        st.success("Everything that was ordered is on a truck.")


def _has_floors(opened: OpenedPlan) -> bool:
    return any(load.units and not load.on_decks for load in opened.checked.plan.loads)


def _orders(opened: OpenedPlan) -> None:
    show_rows(order_floor_rows(opened.checked.day, opened.checked.plan.loads, measures()))
    lane = "loading metre" if units() == "metric" else "linear foot"
    wide, place = measures().length_text(2400 * MM), measures().sizes_text(1200 * MM, 800 * MM)
    st.caption(
        f"The floor that each order takes as the trucks leave. A {lane} is {wide} wide, and a pallet place is {place}. "
        "Orders in one stack or on one pallet share its floor."
    )


def _checks(opened: OpenedPlan) -> None:
    show_findings(opened.checked.findings)
    st.caption("The checks rest on the vehicle data entered. They don't replace a weighbridge, or securing the load.")
