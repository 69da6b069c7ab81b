"""Stored plans: open one, and change it by adding revisions."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from functools import lru_cache

from desk import clock
from desk.admin.access import ConflictError, DeskError, User
from desk.desk import Desk
from desk.runs import runs
from desk.runs.request import Request
from desk.runs.setup import Setup, settings_made_under
from desk.runs.summary import summarise
from engine.assign.left_behind import explained
from engine.edits import Edit, EditError, apply
from engine.figures import objective
from engine.model.plan import Load, Plan, with_free_names
from engine.model.plan_document import PlanDocument
from engine.model.plan_format import plan_from_json, plan_to_json
from engine.rules import Checked, check
from exports.stamp import Crew
from storage import papers, releases, revisions
from storage.database import Cursor
from storage.papers import Departure
from storage.releases import ReleasedTruck
from storage.revisions import Revision
from storage.runs import lineage, replacement_of

LARGE_RUN = 200_000  # rows of input. It takes hundreds of megabytes, so only one such run is kept open


@dataclass(frozen=True)
class OpenedPlan:
    """One revision of a run's plan, checked, with the input that the run had."""

    run_id: int
    revision: Revision
    history: list[Revision]  # of the whole run, oldest first
    request: Request  # `.tables` and `.settings` as they were
    setup: Setup  # `.planner`, and `.settings` with every default filled in
    checked: Checked
    document: PlanDocument
    released: dict[str, ReleasedTruck]  # by name
    replaced_by: int | None  # the run that has taken its place, or is under way to do so
    crews: dict[str, Crew]  # by truck
    versions: dict[tuple[str, Crew], str] = field(default_factory=dict, compare=False)  # kept by `papers.version`

    @property
    def day(self) -> date:
        return self.setup.settings.plan_date

    @property
    def unreleased(self) -> list[str]:
        return [load.truck for load in self.checked.plan.loads if load.truck not in self.released]

    @property
    def current(self) -> bool:
        return self.replaced_by is None and self.revision == self.history[-1]

    @property
    def editable(self) -> bool:
        return self.current and (bool(self.unreleased) or not self.released)

    def leaves(self, load: Load) -> date:
        return self.day + timedelta(days=load.day)

    def departure(self, load: Load) -> Departure:
        return Departure(load.truck, load.vehicle, self.leaves(load))

    def crew(self, load: Load) -> Crew:
        return self.crews.get(load.truck, Crew())

    def require_unreleased(self, trucks: Collection[str]) -> None:
        for name, made in self.released.items():
            if name in trucks:
                raise ConflictError(_released_in_words(made))

    def require_free(self, trucks: Collection[str]) -> None:
        self.require_unreleased(trucks)
        if locked := sorted(set(trucks) & set(self.revision.locked)):
            raise DeskError(f"{locked[0]} is locked. Unlock it to change it.")


def open_plan(desk: Desk, run_id: int, number: int | None = None) -> OpenedPlan:
    """The latest revision, unless a number is given."""
    with desk.db.read() as cursor:
        history, standing = revisions.of_run(cursor, run_id), releases.of_runs(cursor, [run_id])
        later, given = replacement_of(cursor, run_id), papers.crews(cursor, lineage(cursor, run_id))
    if not 1 <= (number or 1) <= len(history):
        raise DeskError(f"Run {run_id} has no plan{f' at revision {number}' if number else ''}.")
    revision, run = history[(number or len(history)) - 1], _opened_run(desk, run_id)
    checked, document, versions = run.revision(revision.number)
    released = {truck.truck: truck for truck in standing if truck.revision <= revision.number}
    opened = OpenedPlan(run_id, revision, history, run.request, run.setup, checked, document, released, later, {})
    crews = {
        load.truck: Crew(*given[departure])
        for load in checked.plan.loads
        if (departure := opened.departure(load)) in given
    }
    return replace(opened, crews=crews, versions=versions)


def released_with(desk: Desk, opened: OpenedPlan) -> list[ReleasedTruck]:
    """The released trucks of this plan and of those that it replaces."""
    with desk.db.read() as cursor:
        return releases.of_runs(cursor, lineage(cursor, opened.run_id))


def first_plan(desk: Desk, run_id: int) -> Plan:
    """As the search left it, before any edit."""
    with desk.db.read() as cursor:
        return plan_from_json(revisions.document(cursor, run_id, 1))


class _OpenedRun:
    """Keeps the revision last checked: pages ask for it on every click, and the next differs in a truck or two."""

    def __init__(self, desk: Desk, run_id: int) -> None:
        self.desk, self.run_id, self.request = desk, run_id, runs.request_of(desk, run_id)
        if sum(map(len, self.request.tables.values())) > LARGE_RUN:
            _opened_run.cache_clear()
        with desk.db.read() as cursor:
            first = revisions.document(cursor, run_id, 1)
        self.setup = self.request.set_up_stored(settings_made_under(first))
        self.last: tuple[int, Checked, PlanDocument, dict[tuple[str, Crew], str]] | None = None

    def revision(self, number: int) -> tuple[Checked, PlanDocument, dict[tuple[str, Crew], str]]:
        last = self.last
        if last is None or last[0] != number:
            with self.desk.db.read() as cursor:
                document = revisions.document(cursor, self.run_id, number)
            checked = check(self.setup.day, plan_from_json(document), self.setup.policy, last[1] if last else None)
            last = self.last = number, checked, document, {}
        return last[1:]


_opened_run = lru_cache(maxsize=16)(_OpenedRun)


def edit(desk: Desk, user: User, opened: OpenedPlan, change: Edit) -> OpenedPlan:
    """An edit that breaks a rule is kept too: the checker's findings say so, and release refuses it."""
    user.require("planner")
    opened.require_free(change.trucks)
    before = opened.checked.plan
    try:
        plan = apply(opened.setup.day, before, change, opened.setup.policy, {*opened.released, *opened.revision.locked})
    except EditError as error:
        raise DeskError(str(error)) from error
    with desk.db.read() as cursor:
        taken = names_taken(cursor, opened.day) - {load.truck for load in before.loads}
    return revise(desk, user, opened, with_free_names(plan, taken), str(change))


def revise(desk: Desk, user: User, opened: OpenedPlan, plan: Plan, words: str) -> OpenedPlan:
    """Stores a plan that was changed outside the search."""
    day, policy = opened.setup.day, opened.setup.policy
    plan = explained(day, plan, policy)
    # The search's proof and advice were about another plan. Its bound is about the day, and still holds.
    document: PlanDocument = {
        **opened.document,
        **plan_to_json(plan),
        "status": "feasible",
        "objective": objective(day, plan, policy),
        "advice": {},
        "edited": True,
    }
    checked = check(day, plan, policy, opened.checked)
    return _add(desk, user, opened, words, checked, document)


def names_taken(cursor: Cursor, day: date) -> set[str]:
    """By the released trucks of this day and later ones."""
    return {truck.truck for truck in releases.leaving_from(cursor, day)}


def with_taken_names(cursor: Cursor, opened: OpenedPlan, trucks: list[str]) -> list[Load]:
    """Those of these trucks whose name a released truck of the same day has."""
    taken = {(truck.truck, truck.leaves) for truck in releases.leaving_from(cursor, opened.day)}
    return [load for load in map(opened.checked.plan.load, trucks) if (load.truck, opened.leaves(load)) in taken]


def give_up_taken_names(
    desk: Desk, user: User, opened: OpenedPlan, trucks: list[str]
) -> tuple[OpenedPlan, dict[str, str]]:
    """Another plan's trucks may have been released since this one named its own. Returns the new names too."""
    before = opened.checked.plan
    with desk.db.read() as cursor:
        if not (clashing := {load.truck for load in with_taken_names(cursor, opened, trucks)}):
            return opened, {}
        taken = names_taken(cursor, opened.day) - {load.truck for load in before.loads}
    plan = with_free_names(before, taken | clashing)
    names = {old.truck: new.truck for old, new in zip(before.loads, plan.loads, strict=True) if old.truck in clashing}
    words = f"Renamed {', '.join(f'{old} to {new}' for old, new in names.items())}: a released truck has that name"
    checked = check(opened.setup.day, plan, opened.setup.policy, opened.checked)
    with desk.db.write() as cursor:
        for old in names.keys() & opened.crews.keys():
            papers.set_crew(cursor, opened.run_id, opened.departure(checked.plan.load(names[old])), *opened.crews[old])
    locked = sorted(names.get(truck, truck) for truck in opened.revision.locked)
    return _add(desk, user, opened, words, checked, {**opened.document, **plan_to_json(checked.plan)}, locked), names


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
    return _return_to(
        desk, user, opened, now.undo[-1], f"Undid: {next_undo(opened)}", now.undo[:-1], [*now.redo, now.number]
    )


def redo(desk: Desk, user: User, opened: OpenedPlan) -> OpenedPlan:
    user.require("planner")
    now = opened.revision
    if not now.redo:
        raise DeskError("There is nothing to redo.")
    return _return_to(
        desk, user, opened, now.redo[-1], f"Redid: {next_redo(opened)}", [*now.undo, now.number], now.redo[:-1]
    )


def next_undo(opened: OpenedPlan) -> str:
    """The change that `undo` would take back, in words. Empty if there is none."""
    return _change_at(opened, len(opened.revision.undo)) if opened.revision.undo else ""


def next_redo(opened: OpenedPlan) -> str:
    return _change_at(opened, len(opened.revision.undo) + 1) if opened.revision.redo else ""


def _change_at(opened: OpenedPlan, depth: int) -> str:
    """The latest change that had so many before it to undo. An undo or a redo only repeats an earlier revision."""
    steps = reversed(opened.history[: opened.revision.number])
    return next(
        s.change
        for s in steps
        if len(s.undo) == depth and not s.change.startswith(("Undid", "Redid", "Undo, ", "Redo, "))
    )


def require_current(cursor: Cursor, opened: OpenedPlan) -> None:
    """Inside the transaction that writes, so that two planners can't both pass."""
    if later := replacement_of(cursor, opened.run_id):
        raise ConflictError(f"Run {later} has replaced this plan, so nothing was saved. Go on with that one.")
    standing = {truck.truck: truck for truck in releases.of_runs(cursor, [opened.run_id])}
    seen = {(truck.release_id, name) for name, truck in opened.released.items()}
    if since := [truck for name, truck in standing.items() if (truck.release_id, name) not in seen]:
        raise ConflictError(f"Nothing was saved. {_released_in_words(since[0])}")
    if gone := sorted(opened.released.keys() - standing.keys()):
        raise ConflictError(f"The release of {gone[0]} was withdrawn after you opened the plan, so nothing was saved.")
    if newer := revisions.of_run(cursor, opened.run_id)[opened.revision.number :]:
        changes = " ".join(f"{step.made_by} at {step.made_at:%H:%M}: {step.change}." for step in newer)
        raise ConflictError(f"The plan changed after you opened it, so nothing was saved. {changes}")


def _released_in_words(made: ReleasedTruck) -> str:
    when = f"{made.released_at:%H:%M on %d %b}"
    return f"{made.released_by} released {made.truck} at {when}. It stays as it is unless the release is withdrawn."


def _return_to(
    desk: Desk, user: User, opened: OpenedPlan, number: int, words: str, back: list[int], ahead: list[int]
) -> OpenedPlan:
    then = open_plan(desk, opened.run_id, number)
    opened.require_unreleased([load.truck for load in opened.checked.plan.loads if load not in then.checked.plan.loads])
    return _add(desk, user, opened, words, then.checked, then.document, then.revision.locked, (back, ahead))


def _add(
    desk: Desk,
    user: User,
    opened: OpenedPlan,
    words: str,
    checked: Checked,
    document: PlanDocument,
    locked: list[str] | None = None,
    trail: tuple[list[int], list[int]] | None = None,
) -> OpenedPlan:
    now = opened.revision
    back, ahead = trail or ([*now.undo, now.number], [])
    locked = now.locked if locked is None else locked
    revision = Revision(opened.run_id, now.number + 1, user.name, clock.now(), words, locked, back, ahead)
    summary = summarise(checked)
    summary["figures"]["objective"] = document["objective"]
    with desk.db.write() as cursor:
        require_current(cursor, opened)
        revisions.add(cursor, revision, document, summary)
    _opened_run(desk, opened.run_id).last = revision.number, checked, document, {}
    return open_plan(desk, opened.run_id, revision.number)
