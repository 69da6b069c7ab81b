"""The day at a glance: where each open order stands, which trucks leave when, and what needs attention."""

from collections import Counter
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any, NamedTuple

from desk import runs
from desk.desk import Desk
from desk.planning import is_variant, scope_of
from sheets.records import Row
from storage import releases, revisions
from storage.open_orders import open_lines


class Attention(NamedTuple):
    text: str
    run_id: int | None = None


@dataclass(frozen=True)
class Overview:
    lines: list[Row]  # open lines, each with `_state` (open, planned or left behind), `_planned` and `_trucks`
    trucks: list[dict[str, Any]]  # of working and released plans, each with `leaves`, `state` and `run`
    attention: list[Attention]


def overview(desk: Desk, today: date) -> Overview:
    todays = runs.recent(desk, limit=200, plan_date=today)
    with desk.db.read() as cursor:
        lines = open_lines(cursor)
        dates = {made.run_id: made.plan_date for made in releases.standing(cursor)}
        working = [run for run in _newest_of_each_planner(todays) if run.id not in dates]
        shown = [*releases.runs_leaving_from(cursor, today), *(run.id for run in working)]
        contents = {run_id: revisions.latest_contents(cursor, run_id) for run_id in shown}
        figures = revisions.latest_figures(cursor, [run.id for run in working])
    trucks = [
        truck | {"run": run_id, "leaves": leaves, "state": "released" if run_id in dates else "planned"}
        for run_id, content in contents.items()
        for truck in content["trucks"]
        if (leaves := dates.get(run_id, today) + timedelta(days=truck["day"])) >= today
    ]
    # A line that a released plan left behind is simply open again on the next day.
    left = {
        part["line"]: part["reason"]
        for run_id, content in contents.items()
        if dates.get(run_id, today) == today
        for part in content["left"]
    }
    lines = _with_states(lines, [truck for truck in trucks if truck["state"] == "planned"], left)
    attention = _about_lines(lines, today)
    made_from = {run.id: _lines_in(contents[run.id]) for run in working}
    for run in working:
        # A line in another planner's plan is no news to this one.
        elsewhere = {line for own in made_from.values() for line in own} - made_from[run.id].keys()
        own_lines = [row for row in lines if row["line"] not in elsewhere]
        attention += _about_plan(run, figures[run.id], made_from[run.id], own_lines)
    if todays and todays[0].state in ("failed", "interrupted"):
        attention.append(Attention(f"Run {todays[0].id}: {todays[0].state}. {todays[0].message}", todays[0].id))
    return Overview(lines, sorted(trucks, key=lambda truck: truck["leaves"]), attention)


def _newest_of_each_planner(newest_first: list[runs.Run]) -> list[runs.Run]:
    newest: dict[str, runs.Run] = {}
    for run in newest_first:
        if run.has_plan and scope_of(run) and not is_variant(run):
            newest.setdefault(run.planner, run)
    return list(newest.values())


def _with_states(lines: list[Row], planned_trucks: list[dict[str, Any]], left: dict[str, str]) -> list[Row]:
    planned: Counter[str] = Counter()
    trucks: dict[str, list[str]] = {}
    for truck in planned_trucks:
        planned.update(truck["lines"])
        for line in truck["lines"]:
            trucks.setdefault(line, []).append(truck["truck"])
    stated = []
    for row in lines:
        line = row["line"]
        state = "planned" if planned[line] >= row["quantity"] else "left behind" if line in left else "open"
        known = {"_planned": min(planned[line], row["quantity"]), "_trucks": trucks.get(line, [])}
        stated.append(row | known | {"_state": state, "_reason": left.get(line) if state == "left behind" else None})
    return stated


def _about_lines(lines: list[Row], today: date) -> list[Attention]:
    waiting = [row for row in lines if row["_state"] != "planned"]
    counts = {
        "Must-ship lines that are on no truck": sum(bool(row.get("must_ship")) for row in waiting),
        "Lines due today or earlier that are not fully on a truck": sum(
            row["due"] <= today.isoformat() for row in waiting if "due" in row
        ),
    }
    return [Attention(f"{text}: {count:,}.") for text, count in counts.items() if count]


def _lines_in(content: dict[str, Any]) -> Counter[str]:
    made_from: Counter[str] = Counter()
    for truck in content["trucks"]:
        made_from.update(truck["lines"])
    for part in content["left"]:
        made_from[part["line"]] += part["quantity"]
    return made_from


def _about_plan(run: runs.Run, figures: dict[str, Any], made_from: Counter[str], lines: list[Row]) -> list[Attention]:
    scope = scope_of(run)
    now = Counter({row["line"]: row["quantity"] for row in lines if scope and scope.holds(row)})
    found = []
    if figures["failures"]:
        found.append(Attention(f"The {run.planner} plan breaks a rule. Mend it before you release it.", run.id))
    if made_from != now:
        found.append(Attention(f"Orders have changed since the {run.planner} plan was made. Plan again.", run.id))
    return found
