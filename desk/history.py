"""Looking back: where an order went, how runs compare, and the input that a run had."""

from typing import Any

from desk import runs
from desk.desk import Desk
from desk.plans import OpenedPlan
from sheets.records import Row
from sheets.workbook import write_workbook
from storage import releases, revisions
from storage.open_orders import search

MOST_FOUND = 200


def find_orders(desk: Desk, text: str) -> list[Row]:
    """Matching lines, each with `_claims`: the released trucks that carry it."""
    with desk.db.read() as cursor:
        lines = search(cursor, text.strip(), MOST_FOUND)
        claims = releases.claims_on(cursor, [row["line"] for row in lines])
    return [row | {"_claims": [claim for claim in claims if claim["line"] == row["line"]]} for row in lines]


def released_figures(desk: Desk) -> list[dict[str, Any]]:
    with desk.db.read() as cursor:
        return releases.figures_by_day(cursor)


def run_figures(desk: Desk, listed: list[runs.Run]) -> list[dict[str, Any]]:
    """For each run: its own facts, and the figures of its latest revision if it has a plan."""
    with desk.db.read() as cursor:
        figures = revisions.latest_figures(cursor, [run.id for run in listed])
        released = {made.run_id for made in releases.standing(cursor)}
    return [
        vars(run) | {"state": "released" if run.id in released else run.state, "figures": figures.get(run.id)}
        for run in listed
    ]


def instance_workbook(opened: OpenedPlan) -> bytes:
    """The run's input with every setting written out, so that the command plans it the same way on any day."""
    settings = opened.setup.settings.model_dump(mode="json", exclude_defaults=True, exclude={"osrm_server"})
    settings["plan_date"] = opened.setup.settings.plan_date.isoformat()
    rows = [{"name": name, "value": _as_text(value)} for name, value in settings.items()]
    return write_workbook(opened.request.tables | {"settings": rows})


def repeat_command(opened: OpenedPlan) -> str | None:
    """None for a plan that started from another: its input alone does not lead to it."""
    if opened.request.previous is not None:
        return None
    run = opened.document["run"]
    source = f"{opened.request.planner} run-{opened.run_id}.xlsx"
    return f"loadline plan {source} --out plans --seed {run['seed']} --iterations {run['iterations']}"


def _as_text(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return ", ".join(map(str, value)) if isinstance(value, list) else str(value)
