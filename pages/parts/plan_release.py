"""The steps that carry a plan through the day: plan again, release, withdraw."""

import streamlit as st

from desk import release
from desk.planning import plan_again
from desk.plans import OpenedPlan
from pages.parts.session import act, current_desk, current_user, paper_and_units, start_run
from views.measures import counted
from views.text import plain


def show(opened: OpenedPlan) -> None:
    if not current_user().may("planner"):
        return
    if opened.release:
        with st.popover("Withdraw", icon=":material/undo:"):
            st.write("The goods become open orders again, and the papers that were printed no longer hold.")
            st.button("Withdraw the release", on_click=act, args=(release.withdraw, opened.release))
    elif opened.editable:
        _plan_again(opened)
        _release(opened)


def _plan_again(opened: OpenedPlan) -> None:
    with st.popover("Plan again", icon=":material/refresh:", key=f"again-{opened.run_id}"):
        st.write(
            "Takes in late, changed and cancelled orders and the fleet as it is now, and changes as few trucks as it "
            f"can. Locked: {plain(', '.join(opened.revision.locked) or 'none')}."
        )
        trucks = [load.truck for load in opened.checked.plan.loads]
        lost = st.multiselect("Trucks that have dropped out", trucks, placeholder="None")
        st.button("Plan around the changes", type="primary", on_click=start_run, args=(plan_again, opened, lost))


def _release(opened: OpenedPlan) -> None:
    box = st.popover("Release", icon=":material/task_alt:", type="primary", on_change="rerun", key="release")
    if not box.open:
        return
    with box:
        if obstacles := release.obstacles(current_desk(), opened):
            st.error("  \n".join(["This plan can't be released.", *map(plain, obstacles)]))
            return
        plan = opened.checked.plan
        st.write(f"Claims the goods of {counted(len(plan.loads), 'truck')} and freezes the papers.")
        for rule in sorted({failure.rule for failure in opened.checked.failures}):
            st.warning(f"The plan is legal, but breaks your rule: {plain(rule)}.")
        st.button("Release this plan", type="primary", on_click=act, args=(release.release, opened, *paper_and_units()))
