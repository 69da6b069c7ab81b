"""What the commands show: refusals, the progress of a search, and a plan in one line."""

import signal
import sys
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import Event
from time import monotonic
from typing import TYPE_CHECKING

import typer

from desk.admin.access import DeskError
from engine.solving.budget import Outcome
from sheets.records import InputError

if TYPE_CHECKING:
    from desk.runs.solving import Result
    from engine.rules import Checked

VIOLATION, BAD_INPUT = 1, 2  # exit codes


def say(text: object) -> None:
    """Control characters in users' text must not reach the terminal."""
    print("".join(c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in str(text)), file=sys.stderr)


@contextmanager
def refusing_bad_input() -> Iterator[None]:
    try:
        yield
    except (InputError, DeskError, OSError) as error:
        say(error)
        raise typer.Exit(BAD_INPUT) from None


def compile_notice(told: Event) -> Callable[[], None]:
    def tell() -> None:
        if not told.is_set():
            told.set()
            say("Compiling the search. This happens once, and takes up to a minute or so.")

    return tell


class Watcher:
    """Keeps the latest outcome for the progress bar. Ctrl-C ends the search with its best plan."""

    def __init__(self) -> None:
        self.latest: Outcome | None = None
        self.stop = Event()

    def improved(self, outcome: Outcome) -> None:
        self.latest = outcome

    def cancelled(self) -> bool:
        return self.stop.is_set()

    def __str__(self) -> str:
        if self.latest is None:
            return "looking for a first plan"
        bound = "" if self.latest.bound is None else f", bound {self.latest.bound:,.6g}"
        return f"{len(self.latest.plan.loads)} trucks, best {self.latest.objective:,.6g}{bound}"


@contextmanager
def watching(seconds: float | None) -> Iterator[Watcher]:
    watcher = Watcher()

    def interrupt(*_: object) -> None:
        watcher.stop.set()
        signal.signal(signal.SIGINT, before)  # a second Ctrl-C ends the command at once

    before = signal.signal(signal.SIGINT, interrupt)
    try:
        if sys.stderr.isatty():
            with _progress_bar(watcher, seconds):
                yield watcher
        else:
            yield watcher
    finally:
        signal.signal(signal.SIGINT, before)


@contextmanager
def _progress_bar(watcher: Watcher, seconds: float | None) -> Iterator[None]:
    from rich.console import Console
    from rich.live import Live
    from rich.progress_bar import ProgressBar
    from rich.table import Table

    started = monotonic()

    def line() -> Table:
        row, spent = Table.grid(padding=(0, 2)), monotonic() - started
        row.add_row(ProgressBar(seconds, spent, width=30), f"{spent:.0f} s", str(watcher))
        return row

    with Live(get_renderable=line, console=Console(stderr=True), transient=True):
        yield


def summary_line(result: "Result") -> str:
    from desk.planners.table import planner_named  # the command's help does without it

    document, on_decks = result.document, result.checked.policy.goods == "deck"
    run, left = document["run"], sum(part["quantity"] for part in document["left_behind"])
    figure = "Service" if on_decks else planner_named(document["planner"]).objective
    bound = "" if document["bound"] is None else f", bound {document['bound']:,.6g}"
    return (
        f"Trucks: {len(document['loads'])}. Pieces left behind: {left:,}. "
        f"{figure}: {document['objective']:,.6g}{bound} ({document['status']}). "
        f"{run['seconds']:.1f} s, seed {run['seed']}, {run['iterations']} iterations."
    )


def findings_lines(checked: "Checked") -> list[str]:
    """Breaches, the gravest first, then preferences, then what was waived or not assessed and why, then the count."""
    failures = checked.failures
    lines = [str(failure) for failure in failures if not failure.comfort]
    lines += [
        f"Preference not met. {failure.rule}, {failure.where}: {failure.detail}"
        for failure in failures
        if failure.comfort
    ]
    lines += _unjudged(checked)
    counts = Counter(finding.status for finding in checked.findings)
    return [*lines, f"Checks: {counts['pass']} pass, {counts['fail']} fail, {counts['not assessed']} not assessed."]


def _unjudged(checked: "Checked") -> Iterator[str]:
    for status in ("waived", "not assessed"):
        why = {finding.rule: finding.detail for finding in reversed(checked.findings) if finding.status == status}
        if why:
            yield f"{status.capitalize()}: {', '.join(sorted(why))}."
            yield from (f"  {rule}: {why[rule]}" for rule in sorted(why) if why[rule])


def not_assessed_line(checked: "Checked") -> str:
    rules = sorted({finding.rule for finding in checked.findings if finding.status == "not assessed"})
    return f"Not assessed: {', '.join(rules)}." if rules else ""
