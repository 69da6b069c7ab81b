"""Where a plan stands: replaced or current, which trucks are released, and which papers no longer hold."""

import streamlit as st

from desk import clock
from desk.desk import current_desk
from desk.plans.changes import moved_days
from desk.plans.papers import outdated
from desk.plans.plans import OpenedPlan, released_with
from desk.runs import runs
from pages.parts.session import link_to
from sheets.wording import in_words
from views.text import plain, plain_lines


def show(run: runs.Run, opened: OpenedPlan) -> None:
    show_replaced(opened)
    _released(opened)
    if run.state == "cancelled":
        st.caption("The search was stopped, and this is the best plan that it had found.")
    elif opened.current and not opened.released and run.state != "done":
        st.warning(f"The search ended early ({run.state}), and this is its best plan. {plain(in_words(run.message))}")
    if opened.current:
        _days(run, opened)
        show_outdated_papers(opened)


def show_replaced(opened: OpenedPlan) -> None:
    if opened.replaced_by is None:
        return
    verb = "has replaced" if runs.get(current_desk(), opened.replaced_by).ended else "is under way to replace"
    words = f"Run {opened.replaced_by} {verb} this plan, so it can't be changed or released."
    with st.container(horizontal=True, vertical_alignment="center"):
        st.warning(words + " Its released trucks still hold." * bool(opened.released), icon=":material/history:")
        link_to("plan", "Open the current plan", run=str(opened.replaced_by))


def show_outdated_papers(opened: OpenedPlan, truck: str | None = None) -> None:
    """Of one truck or of all. A download does not draw the page again, so the notice looks for it by itself."""

    def words() -> str:
        changed, new, gone = ([n for n in names if truck in (None, n)] for names in outdated(current_desk(), opened))
        told = {"Print the papers again for": changed, "No longer leaving": gone, "No papers downloaded yet for": new}
        due = changed or gone or (new and not truck)
        return " ".join(f"{text}: {', '.join(names)}." for text, names in told.items() if names) if due else ""

    @st.fragment(run_every=3)
    def notice() -> None:
        if text := words():
            st.info(plain(text), icon=":material/print:")

    if words():
        notice()


def _released(opened: OpenedPlan) -> None:
    if opened.released:
        last = list(opened.released.values())[-1]
        when = f"{last.released_by} at {last.released_at:%H:%M on %d %b}"
        if opened.unreleased:
            words = f"Released: {', '.join(opened.released)}, last by {when}." + " The rest is a plan." * opened.current
        else:
            words = f"Released by {when}."
        st.success(plain(words), icon=":material/task_alt:")
    earlier: dict[int, list[str]] = {}
    for truck in released_with(current_desk(), opened):
        if truck.run_id != opened.run_id and truck.leaves >= opened.day:
            earlier.setdefault(truck.run_id, []).append(truck.truck)
    for run_id, names in earlier.items():
        words = f"Released before, and not changed by this plan: {', '.join(names)} (run {run_id})"
        link_to("plan", plain(words), "task_alt", run=str(run_id))


def _days(run: runs.Run, opened: OpenedPlan) -> None:
    plan = opened.checked.plan
    if missed := [name for name in opened.unreleased if opened.leaves(plan.load(name)) < clock.today()]:
        words = f"Not released on their day: {', '.join(missed)}. Plan again to move them to today."
        st.warning(plain(words), icon=":material/event_busy:")
    elif moved := moved_days(current_desk(), run, opened):
        told = [f"{', '.join(names)}: now {now:%a %d %b}, not {was:%a %d %b}." for (was, now), names in moved.items()]
        st.info(plain_lines(["These trucks leave on another day.", *told]), icon=":material/event:")
