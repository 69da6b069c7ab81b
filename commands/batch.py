"""The command that plans many depots or scenarios at once."""

import os
import signal
from pathlib import Path
from threading import Event
from typing import TYPE_CHECKING, Annotated

import typer

from commands import options
from commands.options import parse_formats, parse_settings
from commands.terminal import VIOLATION, not_assessed_line, refusing_bad_input, say, summary_line
from desk.planners import PlannerName
from desk.runs.budgets import budget_of
from engine.model.plan_document import SettingValues

if TYPE_CHECKING:
    from desk.runs.batch import Case, CaseRow
    from desk.runs.solving import Result

app = typer.Typer()
Scenarios = Annotated[
    list[str] | None,
    typer.Option("--scenario", metavar="NAME:SETTING=VALUE,...", help="Plan each input this way. Repeatable."),
]


@app.command()
def batch(
    planner: PlannerName,
    sources: Annotated[list[Path], typer.Argument(metavar="INPUT...", help="A folder or workbook for each depot.")],
    out: Annotated[Path, typer.Option(help="Gets summary.json, and a folder for each input and scenario.")],
    scenarios: Scenarios = None,
    changes: options.Changes = None,
    time_limit: options.TimeLimit = None,
    iterations: options.Iterations = None,
    seed: options.Seed = 0,
    threads: options.Threads = 1,
    at_once: Annotated[int | None, typer.Option(min=1, help="Default: one a core, or 32 on a cluster.")] = None,
    memory_mb: Annotated[int, typer.Option(min=1, help="For each plan.")] = 4000,
    scheduler: Annotated[str | None, typer.Option(help="The address of a Dask scheduler.")] = None,
    formats: options.Formats = options.EVERY_FORMAT,
    mapping: options.Mapping = None,
    paper: options.Paper = "A4",
    units: options.Units = "metric",
) -> None:
    """Plan many depots or scenarios at once, here or on a cluster. Exits with 1 if any did not finish."""
    from desk.admin.config import Jobs
    from desk.runs.batch import plan_cases, read_cases
    from desk.runs.files import write_plan

    def write(case: "Case", row: "CaseRow", result: "Result | None") -> None:
        if result:
            (out / case.name).mkdir(parents=True, exist_ok=True)
            for remark in write_plan(out / case.name, result, case.setup.settings.plan_date, wanted, paper, units):
                say(f"Warning: {case.name}: {remark}")
        told = [f"{case.name}: {row['state']}.", row["message"], result and summary_line(result)]
        told.append(result and not_assessed_line(result.checked))
        print(*filter(None, told), flush=True)

    at_once = at_once or (32 if scheduler else max((os.cpu_count() or 1) // threads, 1))
    with refusing_bad_input():
        budget, wanted = budget_of(time_limit, threads, seed, iterations), parse_formats(formats)
        cases = read_cases(planner, sources, _scenarios(scenarios, changes or []), budget, mapping, say)
        stop = Event()
        before = signal.signal(signal.SIGINT, lambda *_: stop.set())  # each search ends with its best plan
        try:
            rows = plan_cases(cases, Jobs(at_once=at_once, memory_mb=memory_mb, scheduler=scheduler), out, stop, write)
        finally:
            signal.signal(signal.SIGINT, before)
    raise typer.Exit(0 if all(row["state"] == "done" for row in rows) else VIOLATION)


def _scenarios(scenarios: list[str] | None, common: list[str]) -> list[tuple[str, SettingValues]]:
    parts = (scenario.partition(":") for scenario in scenarios or [""])
    return [(name.strip(), parse_settings([*common, *filter(None, own.split(","))])) for name, _, own in parts]
