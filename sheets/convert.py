"""A sheet's data rows to records."""

import re
from dataclasses import replace
from typing import Any

from sheets.body import Line
from sheets.cells import Cell, CellError, as_text, is_placeholder, read_cell
from sheets.headers import size_order
from sheets.layout import Field, Layout
from sheets.meanings import meaning_in
from sheets.measures import SCALES, split_sizes, unit_named
from sheets.numbers import tidy
from sheets.plausible import density_is_odd
from sheets.records import Row
from sheets.schema import TABLES
from sheets.styles import Source, decide_styles
from sheets.words import fold

_UNIT_COLUMNS = {"mm": "size_unit", "kg": "weight_unit"}
_NOT_VALUES = ("size_unit", "weight_unit", "unit_before", "row_type")
_NOT_PIECES = re.compile(r"l|lt|ltr|liters?|litres?|m2|m3|dozens?|doz|dz|dutzend|docenas?|ton|tons|to")
_WINDOW = re.compile(r"\s*(?:[-–—]|\b(?:to|bis|a|à|até)\b)\s*")
_CODE_AND_NAME = re.compile(r"\[([^\]]+)\] (.+)")  # how Odoo writes a product


def convert(layout: Layout, lines: list[Line]) -> tuple[list[Row], list[Source]]:
    label = layout.sheet.label
    records: list[Row] = [{"_file": label, "_row": line.number} for line in lines]
    sources = [source for field in layout.fields for source in _sources(layout, field, lines)]
    decide_styles(layout, lines, sources)
    # A column of its own wins over a part of a shared cell.
    for source in sorted(sources, key=lambda source: source.column is source.field.column):
        _fill(layout, source, lines, records)
    _check_required(layout, lines, records)
    if layout.table in ("orders", "products") and not layout.is_clean:
        _check_quantity_unit(layout, lines)
        _check_plain_weight(layout, records)
        for record in records:
            _work_out(layout, record)
    return records, sources


def _sources(layout: Layout, field: Field, lines: list[Line]) -> list[Source]:
    if field.column.name in _NOT_VALUES:
        return []
    cells = [line.cells[field.place] for line in lines]
    if blanks := {cell for cell in set(cells) if type(cell) is str and is_placeholder(cell, field.column)}:
        cells = cells if layout.sheet.exact else _blanked(layout, field, lines, cells, blanks)
    unit_field = _unit_field(layout, field)
    units = None if unit_field is None else [line.cells[unit_field.place] for line in lines]
    if field.column.name not in ("sizes", "window"):
        return [Source(field, field.column, cells, units)]
    names = size_order(field.header) if field.column.name == "sizes" else ("opens", "closes")
    parts = [_split(layout, field, line, cell, len(names)) for line, cell in zip(lines, cells, strict=True)]
    columns = [column for name in names if (column := meaning_in(layout.table, name))]
    return [Source(field, column, [part[n] for part in parts], units) for n, column in enumerate(columns)]


def _blanked(layout: Layout, field: Field, lines: list[Line], cells: list[Cell], blanks: set[str]) -> list[Cell]:
    """A limit that an export failed to give must not vanish unseen."""
    if field.column.default == "no limit":
        number, cell = next((line.number, cell) for line, cell in zip(lines, cells, strict=True) if cell in blanks)
        problem = "This, and any like it below, was read as no limit."
        layout.warnings.append(layout.at(number, field.header, cell, problem, "If there is one, fill it in."))
    return ["" if cell in blanks else cell for cell in cells]


def _unit_field(layout: Layout, field: Field) -> Field | None:
    """A column called just `Unit` serves the column to its left, and sizes as a group."""
    if field.column.unit not in _UNIT_COLUMNS:
        return None
    after = {other.place - 1: other for other in layout.fields if other.column.name == "unit_before"}
    group = [other for other in layout.fields if other.column.unit == field.column.unit == "mm"]
    beside = next((after[other.place] for other in (field, *group) if other.place in after), None)
    return beside or layout.field_of(_UNIT_COLUMNS[field.column.unit])


def _split(layout: Layout, field: Field, line: Line, cell: Cell, count: int) -> list[str]:
    parts = split_sizes(as_text(cell)) if count == 3 else _WINDOW.split(as_text(cell))
    if cell != "" and (parts is None or len(parts) != count):
        problem, example = (
            ("These are not three sizes.", "120x80x95") if count == 3 else ("This is not a window.", "08:00-12:00")
        )
        layout.faults.append(layout.at(line.number, field.header, cell, problem, f"Write it like {example}."))
    return parts if parts and len(parts) == count else [""] * count


def _fill(layout: Layout, source: Source, lines: list[Line], records: list[Row]) -> None:
    name = source.column.name
    keys = source.cells if source.units is None else list(zip(source.cells, source.units, strict=True))
    values = {key: _value(source, *((key, "") if source.units is None else key)) for key in set(keys)}
    for line, record, key in zip(lines, records, keys, strict=True):
        if (value := values[key]) is None:
            continue
        if isinstance(value, CellError):
            cell = line.cells[source.field.place]
            layout.faults.append(layout.at(line.number, source.field.header, cell, value.problem, value.remedy))
        else:
            record[name] = value


def _value(source: Source, cell: Cell, row_unit: Cell) -> Any:
    if cell == "":
        return None
    style = source.style
    if row_unit != "":
        units = SCALES[source.column.unit]
        if (unit := unit_named(as_text(row_unit))) is None or unit not in units:
            return CellError(f'Its unit, "{as_text(row_unit)[:20]}", is not known.', f"Use {', '.join(units)}.")
        style = replace(style, unit=unit)
    try:
        return read_cell(cell, source.column, style)
    except CellError as error:
        return error.with_traceback(None)


def _check_required(layout: Layout, lines: list[Line], records: list[Row]) -> None:
    faulted = {(fault.row, fault.column) for fault in layout.faults}
    for column in TABLES[layout.table].columns:
        if column.required and (field := layout.field_of(column.name) or layout.field_of("sizes")):
            layout.faults += [
                layout.at(
                    line.number, field.header, line.cells[field.place], f"The row has no {column.name}.", "Fill it in."
                )
                for line, record in zip(lines, records, strict=True)
                if column.name not in record and (line.number, field.header) not in faulted
            ]


def _check_quantity_unit(layout: Layout, lines: list[Line]) -> None:
    """500 kg of sand are not 500 pieces."""
    measured = {field.place + 1 for field in layout.fields if field.column.unit in _UNIT_COLUMNS}
    for field in layout.fields if layout.table == "orders" else []:
        if field.column.name == "unit_before" and field.place not in measured:
            words = {as_text(line.cells[field.place]) for line in lines}
            bad = {word for word in words if unit_named(word) or _NOT_PIECES.fullmatch(fold(word))}
            problem, remedy = (
                "The quantity is not a count of pieces.",
                "Give the number of pieces, or skip this column.",
            )
            layout.faults += [
                layout.at(number, field.header, cells[field.place], problem, remedy)
                for number, cells in lines
                if cells[field.place] in bad
            ]


def _check_plain_weight(layout: Layout, records: list[Row]) -> None:
    """A column called just `Weight` is a piece's, as in the clean table, unless its figures speak against that."""
    field = layout.field_of("weight_kg")
    several = [row for row in records if row.get("quantity", 0) > 1 and row.get("weight_kg")]
    if field is None or not field.claim.plain_weight or not several or layout.field_of("line_weight_kg"):
        return
    by_product: dict[object, set[tuple[float, float]]] = {}
    for row in records:
        if row.get("quantity") and row.get("weight_kg") and "product" in row:
            by_product.setdefault(row["product"], set()).add(
                (row["weight_kg"], round(row["weight_kg"] / row["quantity"], 2))
            )
    grows = any(len(pairs) > 1 and len({each for _, each in pairs}) == 1 for pairs in by_product.values())
    too_dense = sum(
        density_is_odd(row, row["weight_kg"], 2500)
        and not density_is_odd(row, row["weight_kg"] / row["quantity"], 2500)
        for row in several
    )
    if grows or too_dense * 2 >= len(several):
        ask_whose_weight(layout, field)
    else:
        remedy = "If it is the whole line's, call it Total weight."
        layout.warnings.append(layout.at(None, field.header, None, "It was read as the weight of one piece.", remedy))


def ask_whose_weight(layout: Layout, field: Field) -> None:
    problem = "This may be the weight of one piece or of the whole line."
    about = layout.at(layout.header_row + 1, field.header, None, problem, "Call it Unit weight or Total weight.")
    layout.ask(about, field.header, "meaning", {"line_weight_kg": "The whole line's", "weight_kg": "One piece's"})


def _work_out(layout: Layout, row: Row) -> None:
    """Turns what is not a clean column into one."""
    if (total := row.pop("line_weight_kg", None)) is not None and row.get("quantity"):
        each = row.setdefault("weight_kg", tidy(round(total / row["quantity"], 9)))
        if abs(each * row["quantity"] - total) > 0.02 * total + 0.01 * row["quantity"]:
            problem = (
                f"{row['quantity']} pieces of {each} kg do not weigh the line's {total} kg. The piece's weight is used."
            )
            layout.warnings.append(layout.at(row["_row"], "", None, problem))
    if [row.pop("stackable", True), row.pop("not_stackable", False)] != [True, False]:
        row.setdefault("max_top_kg", 0)
    if "keep_upright" in row:
        row.setdefault("upright", "h" if row["keep_upright"] else "lwh")
        del row["keep_upright"]
    if row.get("product", "").startswith("[") and (parts := _CODE_AND_NAME.fullmatch(row["product"])):
        row["product"] = parts[1]
        row.setdefault("description", parts[2])
