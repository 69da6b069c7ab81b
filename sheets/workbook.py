"""Workbooks that are written for reading back: clean tables, blank templates, and a file with its faults marked."""

import io
import re
from collections.abc import Iterator
from contextlib import contextmanager

from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from sheets.cells import Cell, as_text
from sheets.formats.sheet import EXACT_MARK, Sheet
from sheets.records import Fault, Tables
from sheets.schema import TABLES, Column

GUIDE_SHEET = "Read me"
_LONGEST_CELL = 32_767
_HEADER = {"bold": True, "bg_color": "#E8ECF1", "bottom": 1}
# The tables of each planner's template, and the columns that it reads. None stands for all of a table's own.
_BOX = "product description length_mm width_mm height_mm weight_kg upright max_top_kg value"
_LAYERS = "product description per_layer layer_height_mm layer_weight_kg max_top_kg pallet ready_made"
_TRUCK = " ".join(c.name for c in TABLES["fleet"].columns if not c.name.startswith(("deck_", "min_fill")))
TEMPLATES: dict[str, dict[str, str | None]] = {
    "pallets": {"products": _LAYERS, "pallets": None, "sites": "site address stop", "fleet": _TRUCK},
    "dispatch": {
        "products": "product description size price stock",
        "sites": "site address route stop travel_days customer",
        "customers": None,
        "fleet": "vehicle count cost deck_1 deck_2 min_fill_pct",
    },
    "boxes": {"products": _BOX, "sites": "site address stop", "fleet": _TRUCK},
    "balance": {"products": _BOX, "sites": "site address stop equipment", "placements": None, "fleet": _TRUCK},
    "routes": {
        "products": _BOX,
        "sites": "site address depot lat lon opens closes service_min",
        "distances": None,
        "fleet": _TRUCK,
    },
}


def write_workbook(tables: Tables) -> bytes:
    """Clean tables, which read back exactly."""
    content = io.BytesIO()
    with _workbook(content) as book:
        book.set_properties({"title": EXACT_MARK})
        bold = book.add_format(_HEADER)
        for name, table in TABLES.items():
            rows = tables.get(name, [])
            if rows or name == "orders":
                used = {column: None for row in rows for column in row if not column.startswith("_")}
                own = [column.name for column in table.columns if column.name in used or column.required]
                columns = list(dict.fromkeys([*own, *used]))
                page = _page(book, name, columns, bold)
                for number, row in enumerate(rows, 1):
                    for place, column in enumerate(columns):
                        _write(page, number, place, row.get(column, ""))
    return content.getvalue()


def write_template(planner: str) -> bytes:
    """Headers only, with a sheet that says what each column means."""
    content = io.BytesIO()
    with _workbook(content) as book:
        bold, text = book.add_format(_HEADER), book.add_format({"num_format": "@"})
        guide = []
        for name, chosen in ({"orders": None} | TEMPLATES[planner] | {"settings": None}).items():
            columns = [c for c in TABLES[name].columns if chosen is None or c.name in chosen.split()]
            page = _page(book, name, [column.name for column in columns], bold)
            for place, column in enumerate(columns):
                if column.kind == "text":  # so that Excel leaves 007 alone
                    page.set_column(place, place, 18, text)
                guide.append((name, column.name, column.meaning, _if_blank(column)))
        page = _page(book, GUIDE_SHEET, ["Sheet", "Column", "What it holds", "If left blank"], bold)
        page.set_column(2, 2, 80)
        for number, cells in enumerate(guide, 1):
            page.write_row(number, 0, cells)
    return content.getvalue()


def write_marked(sheets: list[tuple[Sheet, int, list[str]]], faults: list[Fault]) -> bytes:
    """Each sheet, given with its header's row and its headers, as it came: bad cells red, and a column that says why."""
    content = io.BytesIO()
    with _workbook(content) as book:
        bold, red = book.add_format(_HEADER), book.add_format({"bg_color": "#FFC7CE", "font_color": "#9C0006"})
        names: list[str] = []
        for sheet, header_row, headers in sheets:
            names.append(_sheet_name(sheet.title, names))
            page = book.add_worksheet(names[-1])
            page.set_column(0, len(headers), 16)
            by_row: dict[int, list[Fault]] = {}
            for fault in faults:
                if fault.file == sheet.label:
                    by_row.setdefault(fault.row - 1 if fault.row else header_row, []).append(fault)
            last = max(map(len, sheet.rows), default=0)
            for number, row in enumerate(sheet.rows):
                found = by_row.get(number, [])
                marked = {headers.index(fault.column) for fault in found if fault.column in headers}
                for place, cell in enumerate(row + [""] * (last - len(row))):
                    _write(
                        page, number, place, cell, red if place in marked else bold if number == header_row else None
                    )
                notes = " ".join(f"{f.column}: {f.problem} {f.remedy}".strip(": ") for f in found)
                is_header = number == header_row
                _write(page, number, last, f"Faults {notes}".strip() if is_header else notes, red if notes else None)
    return content.getvalue()


@contextmanager
def _workbook(content: io.BytesIO) -> Iterator[Workbook]:
    with Workbook(content, {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}) as book:
        yield book


def _page(book: Workbook, name: str, headers: list[str], bold: Format) -> Worksheet:
    page = book.add_worksheet(name)
    page.freeze_panes(1, 0)
    for place, header in enumerate(headers):
        page.set_column(place, place, max(12, len(header) + 3))
        page.write_string(0, place, header, bold)
    return page


def _write(page: Worksheet, row: int, column: int, cell: Cell, style: Format | None = None) -> None:
    """Text is only ever written as text, so it can't become a formula."""
    if cell == "":
        page.write_blank(row, column, None, style)
    elif type(cell) in (int, float) and float(f"{cell:.16G}") == cell:
        page.write_number(row, column, cell, style)
    else:  # this includes a number that needs all 17 digits, since XlsxWriter keeps 16
        page.write_string(row, column, as_text(cell)[:_LONGEST_CELL], style)


def _if_blank(column: Column) -> str:
    return "required" if column.required else column.default


def _sheet_name(title: str, taken: list[str]) -> str:
    name = re.sub(r"[\[\]:*?/\\'\x00-\x1f]", " ", title)[:26].strip() or "sheet"
    return f"{name} {len(taken) + 1}" if name.lower() in map(str.lower, taken) else name
