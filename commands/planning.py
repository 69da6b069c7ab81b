"""Commands that plan and check files. They need no database and no server."""

import os
from collections import Counter
from math import isfinite
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from commands.terminal import refusing_bad_input, say, telling_of_compilation, watching
from engine.solving.budget import Budget
from sheets.records import Fault, InputError

app = typer.Typer()
FORMATS = ("json", "xlsx", "pdf")
VIOLATION = 1

PlannerName = Literal["pallets", "dispatch", "boxes", "balance", "routes"]
Input = Annotated[Path, typer.Argument(metavar="INPUT", help="A folder of tables, a workbook, or one flat sheet.")]
Changes = Annotated[list[str] | None, typer.Option("--set", metavar="NAME=VALUE", help="A setting. Repeatable.")]
Mapping = Annotated[Path | None, typer.Option(help="A saved mapping of your columns, from the Import page.")]


@app.command()
def plan(
    planner: PlannerName,
    source: Input,
    out: Annotated[Path, typer.Option(help="The folder for plan.json and each truck's files.")],
    time_limit: Annotated[float | None, typer.Option(min=0, help="Seconds: 10, or no limit with --iterations.")] = None,
    iterations: Annotated[int | None, typer.Option(min=0, help="With --seed, this repeats a run exactly.")] = None,
    seed: Annotated[int, typer.Option(min=0, max=2**31 - 1)] = 0,
    threads: Annotated[int, typer.Option(min=1, max=256)] = min(os.cpu_count() or 1, 8),
    changes: Changes = None,
    formats: Annotated[
        str, typer.Option(help="Any of json, xlsx and pdf. plan.json is always written.")
    ] = "json,xlsx,pdf",
    mapping: Mapping = None,
    paper: Annotated[Literal["A4", "Letter"], typer.Option(help="The size of the PDF pages.")] = "A4",
    units: Annotated[Literal["metric", "us"], typer.Option(help="The units of the PDF and XLSX files.")] = "metric",
) -> None:
    """Plan a day, check the plan, and write it with each truck's papers."""
    from desk import solving
    from desk.files import read_tables, write_plan
    from desk.setup import set_up, with_roads

    with refusing_bad_input():
        if not isfinite(time_limit or 0):
            raise InputError([Fault("The time limit is a number of seconds.", "--time-limit", value=str(time_limit))])
        wanted, chosen = parse_formats(formats), parse_settings(changes)
        tables = with_roads(planner, read_tables(source, mapping, say), chosen)
        setup = set_up(planner, tables, chosen)
        out.mkdir(parents=True, exist_ok=True)
        seconds = 10 if time_limit is None and iterations is None else time_limit
        request = solving.Request(planner, tables, chosen, Budget(seconds, threads, seed, iterations))
        try:
            with telling_of_compilation():
                solving.warm(planner)
                with watching(seconds) as watcher:
                    result = solving.solve(request, watcher, setup)
        except solving.PlannerError as error:
            say(error)
            raise typer.Exit(VIOLATION) from None
        for remark in write_plan(out, result, setup.settings.plan_date, wanted, paper, units):
            say(f"Warning: {remark}")
    print(summary_line(result.document))


@app.command()
def check(
    source: Input,
    plan_file: Annotated[Path, typer.Argument(metavar="PLAN.json", help="From Loadline or any other program.")],
    changes: Changes = None,
    mapping: Mapping = None,
) -> None:
    """Check a plan against its input. Exits with 1 if it breaks a rule."""
    from desk.files import check_file

    with refusing_bad_input():
        checked = check_file(source, plan_file, mapping, parse_settings(changes), tell=say)
    for failure in checked.failures:
        print(failure)
    for status in ("waived", "not assessed"):
        if rules := sorted({finding.rule for finding in checked.findings if finding.status == status}):
            print(f"{status.capitalize()}: {', '.join(rules)}.")
    counts = Counter(finding.status for finding in checked.findings)
    print(f"Checks: {counts['pass']} pass, {counts['fail']} fail, {counts['not assessed']} not assessed.")
    raise typer.Exit(VIOLATION if checked.failures else 0)


@app.command()
def warm() -> None:
    """Compile every planner's search now, so that no plan has to wait for it."""
    from desk import solving
    from desk.planners import NAMES

    with telling_of_compilation():
        for name in NAMES:
            solving.warm(name)
    print("All planners are ready.")


def parse_settings(changes: list[str] | None) -> dict[str, Any]:
    if wrong := [change for change in changes or [] if "=" not in change]:
        raise InputError(Fault("A setting is written NAME=VALUE.", "--set", value=change) for change in wrong)
    return {name.strip(): value.strip() for name, _, value in (change.partition("=") for change in changes or [])}


def parse_formats(text: str) -> set[str]:
    wanted = {name.strip().lower() for name in text.split(",") if name.strip()}
    if unknown := sorted(wanted - set(FORMATS)):
        raise InputError(Fault(f"The formats are {', '.join(FORMATS)}.", "--formats", value=name) for name in unknown)
    return wanted


def summary_line(document: dict[str, Any]) -> str:
    run, left = document["run"], sum(part["quantity"] for part in document["left_behind"])
    bound = "" if document["bound"] is None else f", bound {document['bound']:,.6g}"
    return (
        f"Trucks: {len(document['loads'])}. Pieces left behind: {left:,}. "
        f"Objective {document['objective']:,.6g}{bound} ({document['status']}). "
        f"{run['seconds']:.1f} s, seed {run['seed']}, {run['iterations']} iterations."
    )
