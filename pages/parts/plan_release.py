"""The steps that carry a plan through the day: plan again, release, withdraw."""

import streamlit as st

from desk import release
from desk.desk import current_desk
from desk.planning import plan_again
from desk.plans import OpenedPlan
from pages.parts.actions import act, opening, submit
from pages.parts.preferences import measures, paper, units
from pages.parts.session import current_user
from views.measures import counted
from views.text import plain, plain_lines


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
        submit("Plan around the changes", opening(plan_again), opened, lost, seen=opened, type="primary")


def _release(opened: OpenedPlan) -> None:
    box = st.popover("Release", icon=":material/task_alt:", type="primary", on_change="rerun", key="release")
    if not box.open:
        return
    with box:
        if obstacles := release.obstacles(current_desk(), opened):
            st.error(plain_lines(["This plan can't be released.", *map(measures().retold, obstacles)]))
            return
        plan = opened.checked.plan
        st.write(f"Claims the goods of {counted(len(plan.loads), 'truck')} and freezes the papers.")
        for rule in sorted({failure.rule for failure in opened.checked.failures}):
            st.warning(f"The plan is legal, but breaks your rule: {plain(rule)}.")
        st.button("Release this plan", type="primary", on_click=act, args=(release.release, opened, paper(), units()))
