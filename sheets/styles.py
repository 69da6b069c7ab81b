"""How each column is written: its decimal mark, its unit, and whether the day or the month comes first."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from statistics import median

from sheets.body import Line
from sheets.cells import CLEAN, Cell, CellError, Style, as_text, bare_number, read_cell
from sheets.dates import ORDERS, parse_date
from sheets.headers import UNCLEAR_UNIT
from sheets.layout import Field, Layout
from sheets.measures import SCALES, split_measure
from sheets.numbers import MARKS, parse_number, tidy
from sheets.schema import Column

UNIT_NAMES = {
    **{"mm": "millimetres", "cm": "centimetres", "dm": "decimetres", "m": "metres", "in": "inches", "ft": "feet"},
    **{
        "kg": "kilograms",
        "g": "grams",
        "t": "tonnes",
        "lb": "pounds",
        "oz": "ounces",
        "km": "kilometres",
        "mi": "miles",
    },
    **{"min": "minutes", "h": "hours", "s": "seconds", "hhmm": "hours and minutes, as in 830 or 8.30"},
    "day": "parts of a day, as in 0.5 for noon",
}


@dataclass
class Source:
    """The cells that fill one column, row by row. Three sizes in a cell are three sources."""

    field: Field
    column: Column
    cells: list[Cell]
    units: list[Cell] | None = None  # from a column that gives each row's unit
    style: Style = CLEAN
    mark_is_known: bool = False  # rather than of no consequence


def decide_styles(layout: Layout, lines: list[Line], sources: list[Source]) -> None:
    """Asks where the file leaves it open, and goes on with the likeliest answer so that other faults show too."""
    figures = [source for source in sources if source.column.kind in ("number", "whole", "time")]
    evidence = [_marks_seen(source) for source in figures]
    # Coordinates are often written with points, whatever the rest of the sheet does.
    seen = {
        mark
        for source, (marks, _) in zip(figures, evidence, strict=True)
        if source.column.unit != "°"
        for mark in marks
    }
    for source, (marks, open_cells) in zip(figures, evidence, strict=True):
        siblings = sum(
            (found for other, (found, _) in zip(figures, evidence, strict=True) if other.field is source.field),
            Counter[str](),
        )
        mark = max(MARKS, key=(marks or siblings).__getitem__) if siblings else None
        source.mark_is_known = bool(mark or open_cells or layout.given.column(source.field.header).decimal)
        source.style = Style(mark or _settle_mark(layout, lines, source, open_cells, seen))
    for source in figures:
        source.style = replace(source.style, unit=_unit(layout, source, figures))
    for source in sources:
        if source.column.kind == "due":
            source.style = Style("," if seen == {","} else ".", dates=_date_order(layout, lines, source))


def _digits(text: str, column: Column) -> str:
    return split_measure(bare_number(text, column))[0]


def _marks_seen(source: Source) -> tuple[Counter[str], list[str]]:
    """How many cells can be read under only one mark, and the cells that read differently under the two."""
    marks: Counter[str] = Counter()
    open_cells = []
    for text in dict.fromkeys(source.cells):
        if type(text) is str and ("." in text or "," in text or not text.isascii()):
            point, comma = (parse_number(_digits(text, source.column), mark) for mark in MARKS)
            if (point is None) != (comma is None):
                marks["," if point is None else "."] += 1
            elif point != comma:
                open_cells.append(text)
    return marks, open_cells


def _settle_mark(layout: Layout, lines: list[Line], source: Source, open_cells: list[str], seen: set[str]) -> str:
    header = source.field.header
    given = layout.given.column(header).decimal
    if not open_cells:
        return given or ("," if seen == {","} else ".")
    number, example = lines[source.cells.index(open_cells[0])].number, open_cells[0]
    values = {mark: tidy(parse_number(_digits(example, source.column), mark) or 0) for mark in MARKS}
    from_english = layout.sheet.separator == "," and (source.field.claim.english or layout.is_clean)
    if len(seen) == 1 and given in ("", *seen):
        return min(seen)
    if not given and (layout.sheet.exact or (from_english and not any("," in text for text in open_cells))):
        return "."
    possible = [given] if given else [mark for mark in MARKS if _all_read(open_cells, source.column, mark)]
    if len(possible) == 1:
        if (given and len(seen) == 1) or (not given and source.column.kind == "whole"):
            layout.warnings.append(layout.at(number, header, example, f"This was read as {values[possible[0]]}."))
        return possible[0]
    problem = (
        f"This is ambiguous: it may be {values['.']} or {values[',']}, and no cell shows which is the decimal mark."
    )
    choices = {
        mark: f"{example} is {values[mark]}" for mark in (MARKS[::-1] if layout.sheet.separator == ";" else MARKS)
    }
    if not any(question.header == header for question in layout.questions):
        remedy = "Write it without a thousands separator, or with another number of decimals."
        layout.ask(layout.at(number, header, example, problem, remedy), header, "decimal", choices)
    return next(iter(choices))


def _all_read(texts: list[str], column: Column, mark: str) -> bool:
    try:
        for text in texts:
            read_cell(text, column, Style(mark))
    except CellError:
        return False
    return True


def _named_unit(layout: Layout, source: Source) -> str:
    unit = layout.given.column(source.field.header).unit or source.field.claim.unit
    return unit if unit in SCALES.get(source.column.unit, ()) or (source.column.kind == "time" and unit) else ""


def _bare_figures(source: Source) -> list[float]:
    """The numbers that name no unit, in their cell or on their row."""
    cells = (
        source.cells
        if source.units is None
        else [c for c, unit in zip(source.cells, source.units, strict=True) if not unit]
    )
    numbers = (parse_number(cell, source.style.decimal) if type(cell) is str else cell for cell in set(cells))
    return [number for number in numbers if type(number) in (int, float)]


def _unit(layout: Layout, source: Source, sources: list[Source]) -> str:
    clean_unit = source.column.unit
    if source.column.kind == "time":
        return _time_unit(layout, source, [other for other in sources if other.column.kind == "time"])
    if clean_unit not in SCALES or (named := _named_unit(layout, source)):
        return named if clean_unit in SCALES else ""
    if not any(figures := _bare_figures(source)):
        return ""
    units = {other.column.unit: set[str]() for other in sources}
    for other in sources:
        units[other.column.unit] |= {_named_unit(layout, other)} - {""}
    header, is_unclear = source.field.header, source.field.claim.unit == UNCLEAR_UNIT
    is_metric = bool(units.get("mm")) and units["mm"] <= {"mm", "cm", "dm", "m"}
    if len(units[clean_unit]) == 1 and not is_unclear:
        assumed = min(units[clean_unit])
    elif clean_unit == "min" or (
        clean_unit != "mm" and not is_unclear and (is_metric or not source.field.claim.english)
    ):
        assumed = clean_unit
    else:
        likeliest = _likeliest_length(layout.table, median(figures)) if clean_unit == "mm" else clean_unit
        choices = {unit: UNIT_NAMES[unit] for unit in (likeliest, *SCALES[clean_unit])}
        problem = "A ton may be metric, short or long." if is_unclear else "The column names no unit."
        about = layout.at(
            layout.header_row + 1, header, None, problem, f'Put it in the header: "{header} ({likeliest})".'
        )
        if not any(question.header == header and question.field == "unit" for question in layout.questions):
            layout.ask(about, header, "unit", choices)
        return likeliest
    layout.warnings.append(layout.at(None, header, None, f"It names no unit, and was read in {UNIT_NAMES[assumed]}."))
    return assumed


def _likeliest_length(table: str, typical: float) -> str:
    metres, centimetres = (20, 1500) if table == "fleet" else (4, 260)
    return "m" if typical < metres else "cm" if typical < centimetres else "mm"


def _time_unit(layout: Layout, source: Source, times: list[Source]) -> str:
    """Bare numbers are minutes, unless they look like hours, parts of a day, or a clock without its colon."""
    header = source.field.header
    if given := layout.given.column(header).unit:
        return given
    if source.field.claim.unit == "h" or not any(_bare_figures(source)):
        return "h" if source.field.claim.unit == "h" else ""
    if any(re.fullmatch(r"0[0-9]{3}", as_text(cell)) for other in times for cell in set(other.cells)):
        return "hhmm"
    if layout.is_clean and (layout.sheet.separator == "," or layout.sheet.exact):
        return ""
    figures = [number for other in times for number in _bare_figures(other)]
    if max(figures) <= 24:
        units = ["day", "min"] if max(figures) <= 1 else ["h", "hhmm", "min"]
    elif not layout.is_clean and 1200 <= max(figures) <= 2400 and all(n % 100 in (0, 15, 30, 45) for n in figures):
        units = ["hhmm", "min"]
    else:
        return ""
    problem = "These times may be minutes from the day's start, or times on the clock."
    about = layout.at(layout.header_row + 1, header, None, problem, "Write them like 08:30.")
    layout.ask(about, header, "unit", {unit: UNIT_NAMES[unit] for unit in units})
    return units[0]


def _date_order(layout: Layout, lines: list[Line], source: Source) -> str:
    orders: Counter[str] = Counter()
    open_cells = []
    for text in (cell for cell in dict.fromkeys(source.cells) if type(cell) is str):
        day_first, month_first = (parse_date(text, order) for order in ORDERS)
        if (day_first is None) != (month_first is None):
            orders["mdy" if day_first is None else "dmy"] += 1
        elif day_first != month_first:
            open_cells.append(text)
    header = source.field.header
    if orders:
        return max(ORDERS, key=orders.__getitem__)
    if (given := layout.given.column(header).dates) or not open_cells:
        return given
    if not all(re.match(r"\D*[0-9]+\.", text) for text in open_cells):  # with points, the day always comes first
        example = open_cells[0]
        choices = {order: f"{example} is {parse_date(example, order):%d %B %Y}" for order in ORDERS}
        problem = "This date is ambiguous: the day or the month may come first, and no other date shows which."
        about = layout.at(lines[source.cells.index(example)].number, header, example, problem, "Write year-month-day.")
        layout.ask(about, header, "dates", choices)
    return "dmy"
