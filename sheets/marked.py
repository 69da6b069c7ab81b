"""The uploaded sheets as they came, with each bad cell red and a last column that says why."""

import io
import re

from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from sheets.layout import Layout
from sheets.records import Fault
from sheets.workbook import HEADER, new_workbook, write_cell


def marked_workbook(layouts: list[Layout], faults: list[Fault]) -> bytes:
    content = io.BytesIO()
    with new_workbook(content) as book:
        bold, red = book.add_format(HEADER), book.add_format({"bg_color": "#FFC7CE", "font_color": "#9C0006"})
        names: list[str] = []
        for layout in layouts:
            names.append(_sheet_name(layout.sheet.title, names))
            by_row: dict[int, list[Fault]] = {}
            for fault in faults:
                if fault.file == layout.sheet.label:
                    by_row.setdefault(fault.row - 1 if fault.row else layout.header_row, []).append(fault)
            _write_sheet(book.add_worksheet(names[-1]), layout, by_row, bold, red)
    return content.getvalue()


def _write_sheet(page: Worksheet, layout: Layout, by_row: dict[int, list[Fault]], bold: Format, red: Format) -> None:
    width = max(map(len, layout.sheet.rows))
    page.set_column(0, width - 1, 16)
    page.set_column(width, width, 90)
    for number, row in enumerate(layout.sheet.rows):
        faults = by_row.get(number, [])
        bad = {layout.headers.index(fault.column) for fault in faults if fault.column in layout.headers}
        usual = bold if number == layout.header_row else None
        for place, cell in enumerate(row + [""] * (width - len(row))):
            write_cell(page, number, place, cell, red if place in bad else usual)
        notes = [f"{fault.column}: {fault.problem} {fault.remedy}".strip(": ") for fault in faults]
        title = ["Faults"] if number == layout.header_row else []
        write_cell(page, number, width, " ".join(title + notes), red if faults else usual)


def _sheet_name(title: str, taken: list[str]) -> str:
    name = re.sub(r"[\[\]:*?/\\'\x00-\x1f]", " ", title)[:26].strip() or "sheet"
    return f"{name} {len(taken) + 1}" if name.lower() in map(str.lower, taken) else name
