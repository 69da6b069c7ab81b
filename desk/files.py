"""Planning from files to files, as the command does it."""

import json
from collections.abc import Callable
from datetime import date
from pathlib import Path
from typing import Any

from desk.planners import NAMES
from desk.setup import set_up
from desk.solving import Result
from engine.plan_format import PlanFormatError, plan_from_json
from engine.rules import Checked, check
from sheets.reading import read_input
from sheets.records import Fault, InputError, Tables


def read_tables(
    planner: str, source: Path, mapping: Path | None, chosen: dict[str, Any], warn: Callable[[Fault], None]
) -> Tables:
    reading = read_input(source, mapping)
    for warning in reading.warnings:
        warn(warning)
    return reading.tables


def write_plan(out: Path, result: Result, plan_date: date, formats: set[str], paper: str, units: str) -> list[str]:
    """Returns remarks on the papers, such as characters that could not be printed."""
    (out / "plan.json").write_text(json.dumps(result.document, ensure_ascii=False, allow_nan=False), "utf-8")
    return []


def check_file(
    source: Path, plan_file: Path, mapping: Path | None, chosen: dict[str, Any], tell: Callable[[str], None]
) -> Checked:
    """The input's settings apply, then those that were chosen for the plan's run, then those chosen now."""
    try:
        document = json.loads(plan_file.read_text("utf-8-sig"))
        plan = plan_from_json(document)
        if plan.planner not in NAMES:
            raise PlanFormatError(f"there is no planner called {plan.planner!r}")
        run = document.get("run") or {}
        recorded = {name: run["settings"][name] for name in run.get("chosen_settings", [])}
        planned_for = run.get("settings", {}).get("plan_date")
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        raise InputError([Fault(f"This is not a plan that can be read: {error}.", plan_file.name)]) from error
    if recorded:
        tell("Settings chosen for this plan: " + ", ".join(f"{name}={value}" for name, value in recorded.items()))
    tables = read_tables(plan.planner, source, mapping, recorded | chosen, warn=lambda fault: tell(f"Warning: {fault}"))
    if planned_for and all(row["name"] != "plan_date" for row in tables.get("settings", [])):
        recorded.setdefault("plan_date", planned_for)  # "today" was the day of the run
    setup = set_up(plan.planner, tables, recorded | chosen)
    return check(setup.day, plan, setup.policy)
