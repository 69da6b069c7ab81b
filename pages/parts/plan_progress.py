"""A run that has no plan to show: it is under way, or it has failed."""

import streamlit as st

from desk.desk import current_desk
from desk.runs import runs
from pages.parts.actions import button, show_notices
from pages.parts.session import current_user
from sheets.wording import in_words
from views.measures import figure
from views.runs import progress_chart
from views.text import plain, plain_lines


@st.fragment(run_every=0.7)
def show(run_id: int) -> None:
    run = runs.get(current_desk(), run_id)
    if run.ended:
        st.rerun()
    objective, last = _objective(run), run.progress[-1] if run.progress else None
    if run.state == "queued":
        st.info(f"Waiting for a free worker: number {run.place_in_line} in line.", icon=":material/hourglass_top:")
    elif run.message == "compiling":
        st.info("Compiling the search for this machine. This happens once, and takes up to a minute or so.")
    elif last is None:
        st.info("Looking for a first plan.", icon=":material/search:")
    else:
        st.info(f"Improving the plan, for {run.seconds:g} s at most.", icon=":material/search:")
    label = "Stop and keep the best" if last else "Stop"
    may_stop = runs.may_stop(current_user(), run.owner)
    button(label, runs.stop, run_id, key="Stop", disabled=not may_stop)
    if not may_stop:
        st.caption(f"Only {plain(run.owner)}, who started this run, or an admin can stop it.")
    show_notices()  # a click here draws only this fragment again
    if last:
        with st.container(horizontal=True):
            st.metric("Trucks", last["trucks"], border=True)
            st.metric("Pieces left behind", f"{last['left']:,}", border=True)
            st.metric(objective, figure(last["objective"], 2), border=True)
            if last["bound"] is not None:
                st.metric("Bound", figure(last["bound"], 2), border=True, help="No plan can do better than this.")
        st.altair_chart(progress_chart(run.progress, objective, run.seconds))


def _objective(run: runs.Run) -> str:
    """Kept for the visit, since a run's input is too large to read each time that its progress is drawn."""
    key = f"objective-{run.id}"
    if key not in st.session_state:
        policy = runs.request_of(current_desk(), run.id).set_up_stored({}).policy
        st.session_state[key] = "Cost" if policy.routed else policy.objective.capitalize()
    return str(st.session_state[key])


def show_failure(run: runs.Run) -> None:
    st.error(
        plain_lines([f"Run {run.id} ended without a plan ({run.state}).", *in_words(run.message).splitlines()[:20]])
    )
