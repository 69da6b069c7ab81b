"""Planning from files to files, as the command does it."""

import json
from collections.abc import Callable
from contextlib import suppress
from datetime import date, datetime
from itertools import chain
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from desk.planners import ALL_NAMES
from desk.runs.setup import BEFORE_THE_SETTING, set_up_with_roads, settings_made_under
from desk.runs.solving import Result
from engine.model.plan_document import SettingValues
from engine.model.plan_format import PlanFormatError, plan_from_json
from engine.rules import Checked, check
from exports.bundle import day_papers, plan_json
from exports.names import file_names
from exports.stamp import Stamp
from sheets.reading import read_input
from sheets.records import Fault, InputError, Tables

UNFINISHED = ".earlier-plan.json"  # names the trucks whose papers are still to be removed, should writing stop halfway


def read_tables(source: Path, mapping: Path | None, tell: Callable[[str], None]) -> Tables:
    reading = read_input(source, mapping)
    for warning in reading.warnings:
        tell(f"Warning: {warning}")
    return reading.tables


def write_plan(out: Path, result: Result, plan_date: date, formats: set[str], paper: Any, units: Any) -> list[str]:
    """Returns remarks on the papers, such as characters that could not be printed."""
    stamp, earlier = Stamp(plan_date, 1, datetime.now(), paper, units), _earlier_trucks(out)
    # The plan comes first, so that a fault in its papers does not cost the search.
    unfinished = json.dumps({"loads": [{"truck": truck} for truck in earlier or []]}).encode()
    _write_all(out, {UNFINISHED: unfinished} | plan_json(result.document))
    papers = day_papers(result.checked, result.document, stamp, formats)
    _write_all(out, papers.files)
    written = {(out / name).stat().st_ino for name in papers.files}
    for path in (out / name for name in _papers_of(earlier) - papers.files.keys()):
        if path.exists() and path.stat().st_ino not in written:  # on Windows and macOS, Van-1 is van-1
            path.unlink()
    (out / UNFINISHED).unlink()
    return papers.remarks


def _write_all(out: Path, files: dict[str, bytes]) -> None:
    """Everything is written aside first, so that a full disk leaves no file half written."""
    with TemporaryDirectory(prefix=".new-", dir=out) as aside:
        for number, (name, content) in enumerate(files.items()):
            (out / name).parent.mkdir(exist_ok=True)
            Path(aside, str(number)).write_bytes(content)
        for number, name in enumerate(files):
            Path(aside, str(number)).replace(out / name)


def _earlier_trucks(out: Path) -> list[str] | None:
    """None if the folder holds no plan."""
    plans = []
    for name in (UNFINISHED, "plan.json"):
        with suppress(OSError, ValueError, LookupError, TypeError):
            plans.append([str(load["truck"]) for load in json.loads((out / name).read_text("utf-8"))["loads"]])
    return list(dict.fromkeys(chain(*plans))) if plans else None


def _papers_of(trucks: list[str] | None) -> set[str]:
    """Papers of the plan that this one replaces must not reach the dock. No other file is touched."""
    if trucks is None:
        return set()
    endings = (".json", ".xlsx", "-dock.pdf", "-driver.pdf", ".geojson")
    names = {f"trucks/{name}{ending}" for name in file_names(trucks).values() for ending in endings}
    return names | {"plan.xlsx", "backlog.xlsx", "routes.geojson", "departures.pdf"}


def check_file(
    source: Path, plan_file: Path, mapping: Path | None, chosen: SettingValues, tell: Callable[[str], None]
) -> Checked:
    """The input's settings apply, then those that were chosen for the plan's run, then those chosen now."""
    try:
        document = json.loads(plan_file.read_text("utf-8-sig"))
        plan = plan_from_json(document)
        if plan.planner not in ALL_NAMES:
            raise PlanFormatError(f"there is no planner called {plan.planner!r}")
        run = document.get("run") or {}
        recorded = {name: run["settings"][name] for name in run.get("chosen_settings", [])}
        if run.get("settings") and "practice" not in run["settings"]:  # it was made before good practice was a rule
            made_under = settings_made_under(document)
            recorded = {name: made_under[name] for name in BEFORE_THE_SETTING} | recorded
        planned_for = run.get("settings", {}).get("plan_date")
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        raise InputError([Fault(f"This is not a plan that can be read: {error}.", plan_file.name)]) from error
    # A plan file may come from anyone, so it does not get to name a server.
    if recorded.pop("osrm_server", None) and "osrm_server" not in chosen:
        tell("This plan used an OSRM server's distances. To check it with them, set osrm_server.")
    if recorded:
        tell("Settings chosen for this plan: " + ", ".join(f"{name}={value}" for name, value in recorded.items()))
    tables = read_tables(source, mapping, tell)
    if planned_for and all(row["name"] != "plan_date" for row in tables.get("settings", [])):
        recorded.setdefault("plan_date", planned_for)  # "today" was the day of the run
    setup = set_up_with_roads(plan.planner, tables, recorded | chosen)
    return check(setup.day, plan, setup.policy)
