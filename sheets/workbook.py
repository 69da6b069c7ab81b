"""Tables as a clean workbook, and the pieces that templates and marked files are written with."""

import io
from collections.abc import Iterator
from contextlib import contextmanager

from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from sheets.cells import Cell, as_text
from sheets.formats.sheet import EXACT_MARK
from sheets.records import Tables
from sheets.schema import TABLES

_LONGEST_CELL = 32_767
HEADER = {"bold": True, "bg_color": "#E8ECF1", "bottom": 1}


def write_workbook(tables: Tables) -> bytes:
    """Clean tables, which read back exactly."""
    content = io.BytesIO()
    with new_workbook(content) as book:
        book.set_properties({"title": EXACT_MARK})
        bold = book.add_format(HEADER)
        for name, table in TABLES.items():
            rows = tables.get(name, [])
            if rows or name == "orders":
                used = {column: None for row in rows for column in row if not column.startswith("_")}
                own = [column.name for column in table.columns if column.name in used or column.required]
                columns = list(dict.fromkeys([*own, *used]))
                page = add_table_sheet(book, name, columns, bold)
                for number, row in enumerate(rows, 1):
                    for place, column in enumerate(columns):
                        write_cell(page, number, place, row.get(column, ""))
    return content.getvalue()


@contextmanager
def new_workbook(content: io.BytesIO) -> Iterator[Workbook]:
    with Workbook(content, {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}) as book:
        yield book


def add_table_sheet(book: Workbook, name: str, headers: list[str], bold: Format) -> Worksheet:
    page = book.add_worksheet(name)
    page.freeze_panes(1, 0)
    for place, header in enumerate(headers):
        page.set_column(place, place, max(12, len(header) + 3))
        page.write_string(0, place, header, bold)
    return page


def write_cell(page: Worksheet, row: int, column: int, cell: Cell, style: Format | None = None) -> None:
    """Text is only ever written as text, so it can't become a formula."""
    if cell == "":
        page.write_blank(row, column, None, style)
    elif type(cell) in (int, float) and float(f"{cell:.16G}") == cell:
        page.write_number(row, column, cell, style)
    else:  # this includes a number that needs all 17 digits, since XlsxWriter keeps 16
        page.write_string(row, column, as_text(cell)[:_LONGEST_CELL], style)
