"""Commands that plan and check files. They need no database and no server."""

import gc
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from threading import Event
from time import monotonic
from typing import Annotated

import typer

from commands import options
from commands.options import parse_formats, parse_settings
from commands.terminal import (
    VIOLATION,
    compile_notice,
    findings_lines,
    not_assessed_line,
    refusing_bad_input,
    say,
    summary_line,
    watching,
)
from desk.planners import PlannerName
from desk.runs.budgets import after_start_up, budget_of
from desk.runs.compiling import telling_of_compilation

app = typer.Typer()
USUAL_THREADS = min(os.cpu_count() or 1, 8)


@app.command()
def plan(
    planner: PlannerName,
    source: options.Input,
    out: Annotated[Path, typer.Option(help="The folder for plan.json and each truck's files.")],
    time_limit: options.TimeLimit = None,
    iterations: options.Iterations = None,
    seed: options.Seed = 0,
    threads: options.Threads = USUAL_THREADS,
    changes: options.Changes = None,
    formats: options.Formats = options.EVERY_FORMAT,
    mapping: options.Mapping = None,
    paper: options.Paper = "A4",
    units: options.Units = "metric",
) -> None:
    """Plan a day, check the plan, and write it with each truck's papers."""
    began, compiling = monotonic(), Event()
    from desk.runs import solving
    from desk.runs.files import read_tables, write_plan
    from desk.runs.setup import set_up_with_roads

    with refusing_bad_input():
        budget = budget_of(time_limit, threads, seed, iterations)
        wanted, chosen = parse_formats(formats), parse_settings(changes)
        with _kept_until_the_end():
            setup = set_up_with_roads(planner, read_tables(source, mapping, say), chosen)
        out.mkdir(parents=True, exist_ok=True)
        try:
            with telling_of_compilation(planner, compile_notice(compiling)):
                solving.warm(planner, setup)  # before the progress bar starts its clock
                if not (compiling.is_set() or setup.settings.road_server()):  # such waits must not cost the search
                    budget = after_start_up(budget, monotonic() - began)
                with watching(budget.seconds) as watcher:
                    result = solving.solve(solving.Request(planner, setup.tables, chosen, budget), watcher, setup)
        except solving.PlannerError as error:
            say(error)
            raise typer.Exit(VIOLATION) from None
        for remark in write_plan(out, result, setup.settings.plan_date, wanted, paper, units):
            say(f"Warning: {remark}")
    if unassessed := not_assessed_line(result.checked):
        say(unassessed)
    print(summary_line(result))


@contextmanager
def _kept_until_the_end() -> Iterator[None]:
    """A large day is millions of objects, which the garbage collector would look over again and again."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


@app.command()
def check(
    source: options.Input,
    plan_file: Annotated[Path, typer.Argument(metavar="PLAN.json", help="From Loadline or any other program.")],
    changes: options.Changes = None,
    mapping: options.Mapping = None,
) -> None:
    """Check a plan against its input. Exits with 1 if it breaks a rule."""
    from desk.runs.files import check_file

    with refusing_bad_input():
        checked = check_file(source, plan_file, mapping, parse_settings(changes), tell=say)
    print(*findings_lines(checked), sep="\n")
    raise typer.Exit(VIOLATION if checked.failures else 0)


@app.command()
def warm() -> None:
    """Compile every planner's search now, so that no plan has to wait for it."""
    from desk.jobs.warming import warm_all

    for progress in warm_all(Event()):
        if progress.left:
            say(progress)
    if progress.failed:
        say(progress)
        raise typer.Exit(1)
    print(progress)
