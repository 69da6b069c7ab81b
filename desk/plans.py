"""Stored plans: open one, and change it by adding revisions."""

from dataclasses import dataclass, replace
from datetime import datetime
from functools import lru_cache

from desk import runs
from desk.access import ConflictError, DeskError, User
from desk.desk import Desk
from desk.setup import Setup, set_up_stored
from desk.solving import Request
from desk.summary import summarise
from engine.edits import Edit, EditError, apply
from engine.figures import objective
from engine.plan import Plan
from engine.plan_format import Json, plan_from_json, plan_to_json
from engine.rules import Checked, check
from storage import releases, revisions
from storage.database import Cursor
from storage.releases import Release
from storage.revisions import Revision


@dataclass(frozen=True)
class OpenedPlan:
    """One revision of a run's plan, checked, with the input that the run had."""

    run_id: int
    revision: Revision
    history: list[Revision]  # of the whole run, oldest first
    request: Request  # `.tables` and `.settings` as they were
    setup: Setup  # `.planner`, and `.settings` with every default filled in
    checked: Checked
    document: Json  # plan.json: `status`, `objective`, `bound`, `run` and `advice` are here
    release: Release | None

    @property
    def editable(self) -> bool:
        return self.release is None and self.revision == self.history[-1]


def open_plan(desk: Desk, run_id: int, number: int | None = None) -> OpenedPlan:
    """The latest revision, unless a number is given."""
    with desk.db.read() as cursor:
        history, release = revisions.of_run(cursor, run_id), releases.of_run(cursor, run_id)
    if not 1 <= (number or 1) <= len(history):
        raise DeskError(f"Run {run_id} has no plan{f' at revision {number}' if number else ''}.")
    revision, opened = history[(number or len(history)) - 1], _opened_run(desk, run_id)
    checked, document = opened.revision(revision.number)
    return OpenedPlan(run_id, revision, history, opened.request, opened.setup, checked, document, release)


def first_plan(desk: Desk, run_id: int) -> Plan:
    """As the search left it, before any edit."""
    with desk.db.read() as cursor:
        return plan_from_json(revisions.document(cursor, run_id, 1))


class _OpenedRun:
    """Keeps the revision last checked: pages ask for it on every click, and the next differs in a truck or two."""

    def __init__(self, desk: Desk, run_id: int) -> None:
        self.desk, self.run_id, self.request = desk, run_id, runs.request_of(desk, run_id)
        self.setup = set_up_stored(self.request.planner, self.request.tables, self.request.settings)
        self.last: tuple[int, Checked, Json] | None = None

    def revision(self, number: int) -> tuple[Checked, Json]:
        last = self.last
        if last is None or last[0] != number:
            with self.desk.db.read() as cursor:
                document = revisions.document(cursor, self.run_id, number)
            checked = check(self.setup.day, plan_from_json(document), self.setup.policy, last[1] if last else None)
            last = self.last = number, checked, document
        return last[1:]


_opened_run = lru_cache(maxsize=16)(_OpenedRun)


def edit(desk: Desk, user: User, opened: OpenedPlan, change: Edit) -> OpenedPlan:
    """An edit that breaks a rule is kept too: the checker's findings say so, and release refuses it."""
    user.require("planner")
    if locked := sorted(change.trucks & set(opened.revision.locked)):
        raise DeskError(f"{locked[0]} is locked. Unlock it to change it.")
    day, policy = opened.setup.day, opened.setup.policy
    try:
        plan = apply(day, opened.checked.plan, change)
    except EditError as error:
        raise DeskError(str(error)) from error
    # The search's proof and advice were about another plan. Its bound is about the day, and still holds.
    head = {"status": "feasible", "objective": objective(day, plan, policy), "advice": {}, "edited": True}
    checked = check(day, plan, policy, opened.checked)
    return _add(desk, user, opened, str(change), checked, opened.document | plan_to_json(plan) | head)


def lock(desk: Desk, user: User, opened: OpenedPlan, trucks: set[str]) -> OpenedPlan:
    """`trucks` are all that are locked from now on."""
    user.require("planner")
    if unknown := sorted(trucks - {load.truck for load in opened.checked.plan.loads}):
        raise DeskError(f"The plan has no truck {unknown[0]}.")
    before = set(opened.revision.locked)
    steps = {"Locked": trucks - before, "Unlocked": before - trucks}
    words = "; ".join(f"{verb} {', '.join(sorted(names))}" for verb, names in steps.items() if names)
    return _add(desk, user, opened, words, opened.checked, opened.document, locked=sorted(trucks)) if words else opened


def undo(desk: Desk, user: User, opened: OpenedPlan) -> OpenedPlan:
    user.require("planner")
    now = opened.revision
    if not now.undo:
        raise DeskError("There is nothing to undo.")
    return _return_to(desk, user, opened, now.undo[-1], "Undo", now.undo[:-1], [*now.redo, now.number])


def redo(desk: Desk, user: User, opened: OpenedPlan) -> OpenedPlan:
    user.require("planner")
    now = opened.revision
    if not now.redo:
        raise DeskError("There is nothing to redo.")
    return _return_to(desk, user, opened, now.redo[-1], "Redo", [*now.undo, now.number], now.redo[:-1])


def require_current(cursor: Cursor, opened: OpenedPlan) -> None:
    """Inside the transaction that writes, so that two planners can't both pass."""
    if release := releases.of_run(cursor, opened.run_id):
        raise ConflictError(
            f"{release.released_by} released this plan at {release.released_at:%H:%M on %d %b}. "
            "It stays as it is unless the release is withdrawn."
        )
    if newer := revisions.of_run(cursor, opened.run_id)[opened.revision.number :]:
        changes = " ".join(f"{step.made_by} at {step.made_at:%H:%M}: {step.change}." for step in newer)
        raise ConflictError(f"The plan changed after you opened it, so nothing was saved. {changes}")


def _return_to(
    desk: Desk, user: User, opened: OpenedPlan, number: int, verb: str, back: list[int], ahead: list[int]
) -> OpenedPlan:
    then = open_plan(desk, opened.run_id, number)
    words = f"{verb}, to the plan of revision {number}"
    return _add(desk, user, opened, words, then.checked, then.document, then.revision.locked, (back, ahead))


def _add(
    desk: Desk,
    user: User,
    opened: OpenedPlan,
    words: str,
    checked: Checked,
    document: Json,
    locked: list[str] | None = None,
    trail: tuple[list[int], list[int]] | None = None,
) -> OpenedPlan:
    now = opened.revision
    back, ahead = trail or ([*now.undo, now.number], [])
    locked = now.locked if locked is None else locked
    revision = Revision(opened.run_id, now.number + 1, user.name, datetime.now(), words, locked, back, ahead)
    summary = summarise(checked)
    summary["figures"]["objective"] = document["objective"]
    with desk.db.write() as cursor:
        require_current(cursor, opened)
        revisions.add(cursor, revision, document, summary)
    _opened_run(desk, opened.run_id).last = revision.number, checked, document
    return replace(opened, revision=revision, history=[*opened.history, revision], checked=checked, document=document)
