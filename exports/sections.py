"""The parts that the dock's and the driver's sheets share."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from string import ascii_uppercase

from engine.floor_space import floor_space
from engine.model.replay import Piece
from engine.rules import Checked
from engine.rules.axles import Reading
from engine.rules.finding import Finding
from exports.paper import SMALL, TICK, Column, Paper
from exports.pictures import DARK, Elevations, Shape
from views.axles import SIGNS, known_limits, reading_texts
from views.cells import Rows
from views.gaps import Gap, gap_rows
from views.load_view import LoadView, id_ranges
from views.measures import counted, figure
from views.stops import Work
from views.tables import findings_of, floor_cells, order_floor_rows, unit_counts

MOST_GAPS = 10  # listed by letter; the narrower ones are only drawn
MOST_FAILURES = 6
MOST_LIMITS = 7  # across one table


def failures(paper: Paper, checked: Checked, view: LoadView) -> None:
    """A plan may be printed while it breaks a rule, but never without saying so first."""
    failed, retold = [f for f in checked.failures if f.truck == view.load.truck], view.measures.retold
    if broken := [finding for finding in failed if not finding.comfort]:
        paper.warning("DO NOT LOAD OR DRIVE: this plan breaks a rule", _few(broken, retold))
    waived = [finding for finding in findings_of(checked, view.load) if finding.status == "waived"]
    preferences = [finding for finding in failed if finding.comfort]
    for line in _few(preferences + waived, retold):
        paper.paragraph(f"Preference not met. {line}")


def _few(findings: list[Finding], retold: Callable[[str], str]) -> list[str]:
    told = [f"{f.rule}{f', after {f.after}' if f.after else ''}: {retold(f.detail)}" for f in findings[:MOST_FAILURES]]
    return told + [f"And {counted(len(findings) - MOST_FAILURES, 'other')}."] * (len(findings) > MOST_FAILURES)


def not_assessed(paper: Paper, checked: Checked, view: LoadView) -> None:
    """So that nobody takes a printed window or limit for one that was checked. The workbook says why."""
    findings = findings_of(checked, view.load)
    if rules := sorted({finding.rule.lower() for finding in findings if finding.status == "not assessed"}):
        paper.paragraph(f"Not assessed: {', '.join(rules)}.", SMALL)


def unit_facts(view: LoadView) -> dict[str, str]:
    """Of what leaves the depot."""
    counts = unit_counts(view.day, [replace(view.load, collected=())])
    return {name: f"{count:,}" for name, count in counts.items()} | floor_facts(view)


def floor_facts(view: LoadView) -> dict[str, str]:
    return {name: figure(cell, 1) for name, cell in floor_cells(floor_space(view.load), view.measures, 1).items()}


def floor_by_order(paper: Paper, view: LoadView) -> None:
    """Only where the lines name their orders, and there is more than one to share the floor."""
    named = any(view.day.lines[name].order for name in view.load.quantities())
    if named and len(rows := order_floor_rows(view.day, [view.load], view.measures)) > 1:
        paper.heading("Floor by order", keep=20)
        rows_table(paper, rows)


def cargo_on_decks(view: LoadView) -> dict[str, str]:
    """Nothing unless every piece has a weight."""
    weights = [view.day.weight_of(unit) for unit in view.load.units]
    known = all(view.day.lines[name].product.weight for name in view.load.quantities())
    return {"Cargo": view.measures.weight_text(sum(weights))} if known else {}


def rows_table(paper: Paper, rows: Rows, tick: bool = False) -> None:
    """A table of `views`. Names and addresses take up the spare room, or wrap; figures and times keep their width."""
    if not rows:
        return
    texts = [
        [figure(v, int(v < 100)) if v and isinstance(v, int | float) else v or "" for v in row.values()] for row in rows
    ]
    figures = [any(isinstance(row[heading], int | float) for row in rows) for heading in rows[0]]
    columns = [Column("", 7)] * tick
    for number, heading in enumerate(rows[0]):
        cells = min(max(paper.width_of(row[number]) for row in texts), 70)
        width = 3 + max(cells, *(paper.width_of(word, SMALL, True) for word in heading.split()))
        last_ones = number > 0 and all(figures[number:])  # elsewhere, a figure would run into the text on its right
        columns.append(Column(heading, width, "right" if last_ones else "centre" if figures[number] else "left"))
    over = sum(column.share for column in columns) - paper.epw
    gives = [bool(c.heading) and (c.share > 26 if over > 0 else c.align != "centre") for c in columns]
    wide = sum(column.share for column, yields in zip(columns, gives, strict=True) if yields)
    if over < 0.6 * wide:
        columns = [c._replace(share=c.share * (1 - over / wide * g)) for c, g in zip(columns, gives, strict=True)]
    paper.tabulate(columns, [[TICK] * tick + row for row in texts])


def weight_limits(paper: Paper, view: LoadView, legs: int) -> None:
    """The first so many legs down the page, and the limits across it."""
    shown, unknown = known_limits(view, legs)
    paper.heading(f"Weights against limits, in {view.measures.weight_unit}", keep=26)
    abreast = len(shown) if len(shown) <= MOST_LIMITS else (len(shown) + 1) // 2
    for first in range(0, len(shown), abreast):
        limits, rows = shown[first : first + abreast], []
        for number, found in enumerate(zip(*limits, strict=True)):
            statuses = {reading.status for reading in found}
            verdict = "FAIL" if "fail" in statuses else "pass" if "pass" in statuses else "–"
            rows.append([view.leg_name(number), *(_against_limit(reading, view) for reading in found), verdict])
        columns = [Column(limit[0].name, 20, "right") for limit in limits]
        paper.tabulate([Column("Leg", 34), *columns, Column("", 13, "right", True)], rows)
    if unknown or any(reading.status == "not assessed" for limit in shown for reading in limit):
        names = f": {'; '.join(unknown).lower()}" * bool(unknown)
        paper.paragraph(f"Not assessed (–), for lack of a limit or of weights{names}.", SMALL)


def _against_limit(reading: Reading, view: LoadView) -> str:
    value, limit = reading_texts(reading, view.measures)
    return f"{SIGNS['fail'] * (reading.status == 'fail')} {value}\n{limit or SIGNS['not assessed']}".strip()


def gap_letters(gaps: Sequence[Gap]) -> list[str]:
    return [ascii_uppercase[number] if number < MOST_GAPS else "" for number in range(len(gaps))]


def gap_table(paper: Paper, view: LoadView, gaps: Sequence[Gap]) -> None:
    columns = [
        Column("", 7),
        Column("Gap", 10, bold=True),
        Column("Size", 24),
        Column("Direction", 20),
        Column("Where", 125),
    ]
    rows = zip(gap_letters(gaps), gap_rows(view, gaps[:MOST_GAPS]), strict=False)
    paper.tabulate(columns, [[TICK, letter, *row.values()] for letter, row in rows])
    if len(gaps) > MOST_GAPS:
        paper.paragraph(f"Also block the narrower gaps that are hatched in the picture: {len(gaps) - MOST_GAPS} more.")


def singled_out(pieces: Sequence[Piece], chosen: set[str]) -> list[Shape]:
    return [Shape(piece.place, piece.unit.id, DARK if piece.unit.id in chosen else None) for piece in pieces]


def moves(paper: Paper, view: LoadView, work: Work, before: Sequence[Piece], after: Sequence[Piece]) -> None:
    """What to take out, the load before and after, and where each unit goes back."""
    if moved := {move.piece.unit.id for move in work.moves}:
        picture, take = Elevations(paper, view, 62), f"Take out {counted(len(moved), view.noun)}"
        paper.paragraph(f"{take}: {id_ranges(moved)}.", bold=True, keep=picture.height)
        for title, pieces in (("Before", before), ("After", after)):
            picture.draw(singled_out(pieces, moved), title)
    rows = [
        [TICK, move.words + f"\nIt stood {move.origin}." * bool(move.origin), view.goods(move.piece.unit)]
        for move in work.handled
    ]
    paper.tabulate([Column("", 6), Column("Put back in this order", 134), Column("Goods", 46)], rows)
