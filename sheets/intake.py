"""Sheets to checked records, with everything that a person should know about how they were read."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace

from sheets.body import sort_rows
from sheets.checks import cross_faults
from sheets.completion import complete, move_credit
from sheets.convert import convert
from sheets.formats.sheet import Sheet
from sheets.layout import Layout, assign_columns, find_header, guess_table, named_table
from sheets.limits import MAX_FILES, MAX_ROWS, enforce
from sheets.mapping import SKIP, ColumnMap, Question, SheetMap, plain, units_of
from sheets.plausible import implausible
from sheets.records import Fault, Row, Tables
from sheets.schema import TABLES
from sheets.styles import Source
from sheets.totals import compare_totals, drop_bare_totals

RowId = tuple[str, int]  # a sheet's label and a row's number
LIKE_WARNINGS_SHOWN = 10
_GUIDES = ("read me", "readme", "notes", "info", "help", "instructions")
_SHARED_CELLS = {"length_mm": "sizes", "width_mm": "sizes", "height_mm": "sizes", "weight_kg": "line_weight_kg"}
_SHARED_CELLS |= {"opens": "window", "closes": "window"}


@dataclass
class Reading:
    """With faults or questions, `tables` is only a preview."""

    tables: Tables = field(default_factory=dict)
    warnings: list[Fault] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    layouts: list[Layout] = field(default_factory=list)
    maps: list[SheetMap] = field(default_factory=list)  # for each layout, all that was decided


def examine(
    sheets: list[Sheet], maps: Sequence[SheetMap] = (), kept: Tables | None = None, left_out: Collection[RowId] = ()
) -> Reading:
    """`kept` is the stored master data, in which codes are looked up too."""
    enforce(len(sheets), MAX_FILES, "sheets in one upload")
    reading = Reading(layouts=[find_header(sheet, list(maps)) for sheet in sheets if any(sheet.rows)])
    _choose_tables(reading.layouts)
    decided = {}
    for layout in sorted(reading.layouts, key=lambda layout: layout.table == "orders"):  # orders need the codes
        rows = {number for label, number in left_out if label == layout.sheet.label}
        decided[id(layout)] = _read_sheet(layout, reading.tables, kept or {}, rows)
    for layout in reading.layouts:
        reading.maps.append(decided[id(layout)])
        reading.faults += layout.faults
        reading.questions += layout.questions
        reading.warnings += (layout.sheet.remarks if layout.table else []) + layout.warnings
    complete(reading.tables, kept)
    faulted = {(fault.file, fault.row, fault.column) for fault in reading.faults}
    crossed = as_written(cross_faults(reading.tables, kept), reading.layouts)
    reading.faults += [fault for fault in crossed if (fault.file, fault.row, fault.column) not in faulted]
    reading.faults = sorted(dict.fromkeys(reading.faults), key=lambda fault: (fault.file, fault.row or 0))
    move_credit(reading.tables)
    reading.warnings = _abridged(reading.warnings + as_written(implausible(reading.tables), reading.layouts))
    return reading


def examine_good_rows(sheets: list[Sheet], maps: Sequence[SheetMap], kept: Tables | None) -> tuple[Reading, set[RowId]]:
    """Leaves out the rows with faults, and then the rows that depend on those."""
    left_out: set[RowId] = set()
    while True:
        reading = examine(sheets, maps, kept, left_out)
        if not (bad := {(fault.file, fault.row) for fault in reading.faults if fault.row} - left_out):
            return reading, left_out
        left_out |= bad


def as_written(faults: list[Fault], layouts: list[Layout]) -> list[Fault]:
    """Faults that name a clean column, with the file's own header and cell in its place."""
    by_label = {layout.sheet.label: layout for layout in layouts}
    found = []
    for fault in faults:
        layout = by_label.get(fault.file)
        field_ = layout and (layout.field_of(fault.column) or layout.field_of(_SHARED_CELLS.get(fault.column, "")))
        if layout and field_ and fault.row:
            cells = layout.sheet.rows[fault.row - 1][field_.place :]
            cell = cells[0] if cells and cells[0] != "" else fault.value
            fault = layout.at(fault.row, field_.header, cell, fault.problem, fault.remedy)
        found.append(fault)
    return found


def _choose_tables(layouts: list[Layout]) -> None:
    """By the mapping, then by the sheet's name, then by its columns. Two sheets for one table are asked about."""
    open_ = [layout for layout in layouts if not layout.given.table or not layout.given.names(layout.sheet)]
    for layout in layouts:
        layout.table = layout.given.table if layout.given.table in TABLES else ""
    for layout in open_:
        layout.table = layout.table or named_table(layout)
    named = {layout.table: layout for layout in reversed(layouts) if layout.table}
    for layout in open_:
        if layout.sheet.hidden and not named_table(layout):
            layout.table = ""
        elif not layout.table and plain(layout.sheet.title) not in _GUIDES:
            layout.table = guess_table(layout) or ("orders" if len(layouts) == 1 else "")
            if layout.table in named and named[layout.table].texts != layout.texts:
                layout.table = ""
        if not layout.table and plain(layout.sheet.title) not in _GUIDES:
            why = "It is hidden" if layout.sheet.hidden else "It holds no table that is still needed"
            remedy = "If it matters, name it after its table."
            layout.warnings.append(layout.at(None, "", None, f"{why}, and was not read.", remedy))
    _ask_about_rivals(open_)


def _ask_about_rivals(layouts: list[Layout]) -> None:
    first: dict[str, Layout] = {}
    for layout in sorted(layouts, key=lambda layout: plain(layout.sheet.title) != layout.table):
        if layout.table and first.setdefault(layout.table, layout) is not layout:
            problem = f"This and {first[layout.table].sheet.label} both hold {layout.table}."
            choices = {layout.table: "Read both", SKIP: "Leave this one out"}
            layout.ask(layout.at(None, "", None, problem, "Remove one of them."), "", "table", choices)


def _read_sheet(layout: Layout, tables: Tables, kept: Tables, left_out: set[int]) -> SheetMap:
    if not layout.table:
        return SheetMap(SKIP, dict.fromkeys(layout.headers, ColumnMap()), layout.sheet.title)
    assign_columns(layout)
    required = [column for column in TABLES[layout.table].columns if column.required]
    if not all(layout.field_of(c.name) or (c.unit == "mm" and layout.field_of("sizes")) for c in required):
        return _decided(layout, [])
    codes = {
        row.get(name[:-1], "?") for name in ("products", "sites") for t in (kept, tables) for row in t.get(name, [])
    }
    body = sort_rows(layout, codes, left_out)
    records: list[Row]
    records, sources = convert(layout, body.data)
    if layout.table == "orders":
        records = drop_bare_totals(layout, records)
        compare_totals(layout, body, records, sources)
    tables.setdefault(layout.table, []).extend(records)
    enforce(len(tables[layout.table]), MAX_ROWS, f"rows of {layout.table}")
    return _decided(layout, sources)


def _decided(layout: Layout, sources: list[Source]) -> SheetMap:
    """A mapping that reads this sheet the same way again, and tomorrow's too."""
    columns = {header: ColumnMap(SKIP) for header in layout.headers}
    columns |= {field.header: ColumnMap(field.column.name) for field in layout.fields}
    marks = {source.style.decimal for source in sources if source.mark_is_known}
    for source in sources:
        is_figure = source.column.kind in ("number", "whole")
        mark = source.style.decimal if source.mark_is_known else min(marks) if len(marks) == 1 and is_figure else ""
        unit = source.style.unit if source.style.unit in units_of(source.column) else ""
        columns[source.field.header] = ColumnMap(source.field.column.name, unit, mark, source.style.dates)
    return replace(layout.given, table=layout.table, columns=columns, sheet=layout.sheet.title)


def _abridged(warnings: list[Fault]) -> list[Fault]:
    """A wrong unit makes every row odd, and ten rows say so as well as ten thousand."""
    counts: Counter[tuple[str, str]] = Counter()
    shown = []
    for warning in dict.fromkeys(warnings):
        counts[warning.file, warning.column] += bool(warning.row)
        if not warning.row or counts[warning.file, warning.column] <= LIKE_WARNINGS_SHOWN:
            shown.append(warning)
    return shown + [
        Fault(f"{count - LIKE_WARNINGS_SHOWN:,} more rows have a warning here.", file, column=column)
        for (file, column), count in counts.items()
        if count > LIKE_WARNINGS_SHOWN
    ]
