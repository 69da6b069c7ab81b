"""The rows under a header, sorted into data, totals, and what is neither: notes, page headers, tax rows."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from itertools import chain, pairwise
from typing import NamedTuple

from sheets import vocabulary, warning_words
from sheets.cells import Cell, as_text
from sheets.layout import Field, Layout, cells_of, column_letter
from sheets.mapping import plain
from sheets.numbers import MARKS, parse_number
from sheets.schema import SITES
from sheets.words import fold, word_set

_TOTAL = "|".join(vocabulary.TOTALS.split())
_TOTAL_LABEL = re.compile(rf"(?i)^\W*(?:(?:grand|sub|sous)\W?)?(?:{_TOTAL})\b|\b(?:{_TOTAL})\W*$")
_TOTAL_WORDS = word_set(fold(vocabulary.TOTALS) + " grand sub sous general geral")
_NOTE = re.compile(
    r"(?i)^(#\s|//)|^\W*(page|seite|p[aá]gina) \d|^(printed|generated|exported|gedruckt|erstellt|impreso"
    r"|imprimé|impresso|source:|notes?:|end of)\b|^\(?\d+ (rows|records)\b"
)
_NOT_GOODS = word_set(vocabulary.NOT_GOODS)
_OF_THE_ORDER = {"order", "due", "must_ship", "ship_whole", "credit", "window", "window_2", "collect", "ready"}
_OF_THE_ORDER |= {column.name for column in SITES.columns} - {"needs"}
_NOT_SHARED = (
    "quantity",
    "package_numbers",
    "delivered",
    "line",
    "weight_kg",
    "line_weight_kg",
    "price",
)  # merged over rows, it may be their sum
_MEASURES = ("length_mm", "width_mm", "height_mm", "sizes", "layer_height_mm", "size")


class Line(NamedTuple):
    number: int  # the row's number in the file
    cells: list[Cell]


@dataclass
class Body:
    data: list[Line] = field(default_factory=list)
    totals: list[Line] = field(default_factory=list)
    left_out: list[Line] = field(default_factory=list)  # these may still count in a total


def sort_rows(layout: Layout, codes: Collection[str], left_out: Collection[int]) -> Body:
    """`codes` are known products and sites, which are never taken for labels. `left_out` are rows' numbers."""
    body = Body(_lines(layout))
    if not layout.sheet.exact:
        _drop_notes(layout, body, codes)
        _set_totals_aside(layout, body, codes)
        _fill_merged(layout, body.data)
        if layout.table == "orders":
            _fill_down(layout, body.data)
            _leave_out(layout, body, _not_goods(layout, body.data, codes), "Left out as header, tax or shipping rows")
            _leave_out(layout, body, _marked_as_not_to_load(layout, body.data), "Left out by their status")
    if hidden := {line.number for line in body.data if line.number - 1 in layout.sheet.hidden_rows}:
        if layout.given.skip_hidden_rows:
            _leave_out(layout, body, hidden, "Left out because they are hidden")
        elif layout.given.skip_hidden_rows is None:
            problem = f"There are hidden rows, perhaps filtered out: {_rows(hidden)}."
            about = layout.at(None, "", None, problem, "Show them or delete them.")
            layout.ask(about, "", "skip_hidden_rows", {True: "Leave them out", False: "Read them too"})
        else:
            layout.warnings.append(layout.at(None, "", None, f"Hidden, but read as the mapping says: {_rows(hidden)}."))
    _leave_out(layout, body, left_out, "Left out on request")
    body.totals = [line for line in body.totals if line.number not in left_out]
    _check_width(layout, body.data)
    _check_last_row(layout, body.data)
    return body


def _lines(layout: Layout) -> list[Line]:
    """Every row that is not blank, and is not the header or a title printed again on a later page."""
    rows, width = layout.sheet.rows, len(layout.headers)
    above = {tuple(row) for row in rows[: layout.header_row + 1] if row}
    starts = {row[0] for row in above}
    is_filled_in = layout.table == "orders" or bool(layout.sheet.merges)  # then the sheet's own rows must not change
    return [
        Line(number, row if len(row) == width and not is_filled_in else row + [""] * (width - len(row)))
        for number, row in enumerate(rows[layout.header_row + 1 :], layout.header_row + 2)
        if row and not (row[0] in starts and tuple(row) in above)
    ]


def _rows(numbers: Collection[int]) -> str:
    listed = ", ".join(map(str, sorted(numbers)[:10]))
    more = f" and {len(numbers) - 10:,} more" if len(numbers) > 10 else ""
    return f"{'row' if len(numbers) == 1 else 'rows'} {listed}{more}"


def _leave_out(layout: Layout, body: Body, numbers: Collection[int], why: str) -> None:
    if gone := [line for line in body.data if line.number in numbers] if numbers else []:
        body.left_out += gone
        body.data = [line for line in body.data if line.number not in numbers]
        layout.warnings.append(layout.at(None, "", None, f"{why}: {_rows([line.number for line in gone])}."))


def _drop_notes(layout: Layout, body: Body, codes: Collection[str]) -> None:
    width = len(layout.headers)
    notes = {
        line.number
        for line in body.data
        if (line.cells.count("") >= width - 3 or str(line.cells[0]).startswith("# ")) and _is_note(layout, line, codes)
    }
    _leave_out(layout, body, notes, "Left out as notes")


def _is_note(layout: Layout, line: Line, codes: Collection[str]) -> bool:
    filled = [(place, cell) for place, cell in enumerate(line.cells) if cell != ""]
    place, first = filled[0]
    if not isinstance(first, str) or first in codes or (_TOTAL_LABEL.search(first) and len(filled) > 1):
        return False
    if all(re.fullmatch(r"(?:[-=_*:+]{3,}|```)", as_text(cell)) for _, cell in filled):  # a ruled line
        return True
    has_figure = any(re.fullmatch(r"[0-9.,]+", as_text(cell)) for _, cell in filled)
    if not has_figure and any(_NOTE.match(cell) for _, cell in filled if isinstance(cell, str)):
        return True
    if len(filled) > 1 or len(layout.fields) < 2:
        return False
    meaning = next((field.column.name for field in layout.fields if field.place == place), "")
    stands_apart = not layout.sheet.rows[line.number - 2]
    if not meaning or (stands_apart and " " in first and line.number >= len(layout.sheet.rows) - 3):
        return True
    # A lone order or site heads the lines under it, and a lone product is a line that lacks its quantity.
    return layout.table == "orders" and meaning not in _OF_THE_ORDER | {"product", "description"} and " " in first


def _set_totals_aside(layout: Layout, body: Body, codes: Collection[str]) -> None:
    texts = {cell for cell in set(chain.from_iterable(line.cells for line in body.data)) if type(cell) is str}
    labels = {text for text in texts if len(text) > 2 and not text[-1].isdigit() and _TOTAL_LABEL.search(text)}
    # Ids differ in little but their numbers, so their stems rule out nearly all of them at once.
    if any(map(_TOTAL_LABEL.match, {text.rstrip("0123456789") for text in texts})):
        labels |= {text for text in texts if text[-1:].isdigit() and _TOTAL_LABEL.match(text)}
    if not (labels := {label for label in labels if label not in codes}):
        return
    others = [line.cells for line in body.data if labels.isdisjoint(line.cells)]
    if quantity := layout.field_of("quantity"):
        others = [cells for cells in others if cells[quantity.place] != ""]
    usual = [field.place for field in layout.fields if others and all(cells[field.place] != "" for cells in others)]
    body.totals = [
        line for line in body.data if not labels.isdisjoint(line.cells) and _is_total(layout, line, labels, usual)
    ]
    numbers = {line.number for line in body.totals}
    body.data = [line for line in body.data if line.number not in numbers]
    if numbers and not quantity:
        layout.warnings.append(layout.at(None, "", None, f"Left out as totals: {_rows(numbers)}."))


def _is_total(layout: Layout, line: Line, labels: set[str], usual: list[int]) -> bool:
    """A customer may be called Total, but then its row is as full as any other."""
    label = next(cell for cell in line.cells if cell in labels)
    is_bare = set(fold(label).split()) <= _TOTAL_WORDS
    is_sparse = any(line.cells[place] == "" for place in usual)
    if layout.table == "orders" and is_sparse:
        goods = [
            line.cells[f.place] for f in layout.fields if f.column.name in ("line", "product") and f.place in usual
        ]
        is_described = any(line.cells[f.place] != "" for f in layout.fields if f.column.name in _MEASURES)
        quantity = layout.field_of("quantity")
        is_summed = quantity is not None and line.cells[quantity.place] != ""
        return is_bare or (set(goods) <= {label, ""} and (is_summed or not is_described))
    names = {line.cells[field.place] for field in layout.fields if field.column.kind == "text"}
    if layout.table in ("sites", "customers") and not is_sparse and not _sums_several(layout, line):
        return False
    return is_bare and names <= {label, ""}


def _sums_several(layout: Layout, line: Line) -> bool:
    """Whether a figure on the row is the sum of three or more above it, which is hardly chance."""
    for place in [read.place for read in layout.fields if read.column.kind != "text"]:
        texts = [as_text(cell) for cell in cells_of(layout, place)]
        for mark in MARKS if len(texts) > 3 and line.cells[place] != "" else ():
            *above, last = (parse_number(text, mark) or 0 for text in texts)
            if last and abs(sum(above) - last) < 0.01:
                return True
    return False


def _fill_merged(layout: Layout, lines: list[Line]) -> None:
    shared = {field.place for field in layout.fields if field.column.name not in _NOT_SHARED}
    by_number = {line.number: line for line in lines} if layout.sheet.merges else {}
    for top, left, bottom, _ in layout.sheet.merges:
        if left in shared and top + 1 in by_number:
            for number in range(top + 2, min(bottom + 1, len(layout.sheet.rows)) + 1):
                if number in by_number and by_number[number].cells[left] == "":
                    by_number[number].cells[left] = by_number[top + 1].cells[left]


def _fill_down(layout: Layout, lines: list[Line]) -> None:
    """Odoo, and many reports, write an order's fields on its first line only."""
    leader = layout.field_of("order") or layout.field_of("site") or layout.field_of("customer")
    if leader is None or layout.given.fill_down is False or not lines or lines[0].cells[leader.place] == "":
        return
    leaders = [line.cells[leader.place] for line in lines]
    is_repeated = any(cell == after != "" for cell, after in pairwise(leaders))
    if is_repeated and layout.given.fill_down is None and leader.column.name != "order":
        return  # other lines give their site again, so a blank is a gap
    followers = [line.cells for line in lines if line.cells[leader.place] == ""]
    fields = [field for field in layout.fields if field.column.name in _OF_THE_ORDER] if followers else []
    blank = [field for field in fields if all(cells[field.place] == "" for cells in followers)]
    places = {field.column.name for field in blank if lines[0].cells[field.place] != ""} & {"site", "customer"}
    # Under clean headers a blank is the default, unless an order and its site are missing together.
    if not blank or (layout.is_clean and not layout.given.fill_down and not (leader.column.name == "order" and places)):
        return
    for line in lines:
        if line.cells[leader.place] != "":
            first = line.cells
        for field_ in blank:
            line.cells[field_.place] = first[field_.place]
    if layout.given.fill_down is None:
        problem = f"Blank cells of {', '.join(field.header for field in blank)} were filled from the line above."
        layout.warnings.append(layout.at(None, "", None, problem, "The mapping can keep them blank."))


def _not_goods(layout: Layout, lines: list[Line], codes: Collection[str]) -> set[int]:
    """NetSuite's own row for each order, and its rows for tax and shipping."""
    marks = [field for field in layout.fields if field.column.name == "row_type"]
    numbers = {line.number for field in marks for line in lines if _is_marked(field, line.cells[field.place])}
    measures = [field.place for field in layout.fields if field.column.name in _MEASURES]
    names = [field.place for field in layout.fields if field.column.name in ("product", "description")]
    heads = [field.place for field in layout.fields if field.column.name in ("order", "site", "customer")]
    quantity = layout.field_of("quantity")
    assert quantity is not None
    # Without a product list or sizes, nothing tells goods from charges but a blank quantity.
    can_tell = bool(measures) or any(line.cells[place] in codes for line in lines for place in names)
    for line, after in zip(lines, [*lines[1:], None], strict=False):
        cells = line.cells
        if any(cells[place] not in ("", 0, "0") for place in measures):
            continue
        name = next((as_text(cells[place]) for place in names if cells[place] != ""), "")
        if not name and cells[quantity.place] == "":
            head = next((place for place in heads if cells[place] != ""), None)
            if head is not None and after is not None and after.cells[head] == cells[head]:
                numbers.add(line.number)
        elif name not in codes and (can_tell or cells[quantity.place] == "") and _is_charge(name):
            numbers.add(line.number)
    return numbers


def _marked_as_not_to_load(layout: Layout, lines: list[Line]) -> set[int]:
    places = [field.place for field in layout.fields if field.column.name == "status"]
    marks = warning_words.NOT_TO_LOAD
    return {line.number for place in places for line in lines if marks.fullmatch(fold(as_text(line.cells[place])))}


def _is_marked(field: Field, cell: Cell) -> bool:
    is_flag = not re.search(r"(?i)typ|tipo|art", field.header)
    return plain(as_text(cell)) in ("*", "t", "yes", "true") if is_flag else _is_charge(as_text(cell))


def _is_charge(name: str) -> bool:
    """`Shipping`, `Sales Tax` or `VAT 20%`, but not `Shipping carton`."""
    words = {word for word in fold(name).split() if not word.isdigit()}
    return not _NOT_GOODS.isdisjoint(words) and words <= _NOT_GOODS | word_set(vocabulary.WITH_CHARGES)


def _check_last_row(layout: Layout, lines: list[Line]) -> None:
    """A file that is cut short may have lost digits, cells and whole rows."""
    if not lines or lines[-1].number != layout.sheet.short_row:
        return
    row = layout.sheet.rows[lines[-1].number - 1]
    lost = [field.place for field in layout.fields if field.place >= len(row)]
    is_mended = len(row) > layout.sheet.short_cells
    is_usual = len(lines) > 1 and any(all(line.cells[place] != "" for line in lines[:-1]) for place in lost)
    if not is_mended and (layout.sheet.ends_in_a_row or is_usual):
        problem = "The last row stops before its end, so the file may be cut short."
        layout.faults.append(layout.at(lines[-1].number, "", None, problem, "Export it again, or complete the row."))


def _check_width(layout: Layout, lines: list[Line]) -> None:
    width = len(layout.headers)
    wide = [line for line in lines if len(line.cells) > width]
    if layout.sheet.separator:  # one separator too many has shifted the cells after it
        remedy = f"Put quotes around a cell that holds {layout.sheet.separator!r}, or give the column a header."
        for number, cells in wide:
            problem = "The row has more cells than the header."
            layout.faults.append(layout.at(number, column_letter(len(cells) - 1), cells[-1], problem, remedy))
    elif wide:
        problem = f"Cells with no header were not read: {_rows([line.number for line in wide])}."
        layout.warnings.append(layout.at(None, "", None, problem))
