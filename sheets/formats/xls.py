"""Excel 97-2003 workbooks, through xlrd, which also tells error cells, hidden rows and number formats."""

import io

import xlrd

from sheets.cells import Cell
from sheets.formats.sheet import Merge, Sheet, as_shown, changes_meaning, enforce_extent, label, tidy_row
from sheets.limits import MAX_FILES, enforce


def read_xls(file: str, content: bytes) -> list[Sheet]:
    book = xlrd.open_workbook(file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    enforce(book.nsheets, MAX_FILES, "sheets", file)
    codes = [book.format_map[style.format_key].format_str for style in book.xf_list]
    formats = {number: code for number, code in enumerate(codes) if changes_meaning(code)}
    sheets = []
    for page in book.sheets():
        rows = [tidy_row([_value(cell, book.datemode, formats) for cell in row]) for row in page.get_rows()]
        enforce_extent(len(rows), max(map(len, rows), default=0), label(file, page.name))
        hidden_rows = {row for row, about in page.rowinfo_map.items() if about.hidden}
        merges = [Merge(top, left, bottom - 1, right - 1) for top, bottom, left, right in page.merged_cells]
        sheets.append(Sheet(file, page.name, rows, "", page.visibility != 0, hidden_rows, merges))
    return sheets


def _value(cell: xlrd.sheet.Cell, date_mode: int, formats: dict[int, str]) -> Cell:
    if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 100_000:
        moment = xlrd.xldate_as_datetime(cell.value, date_mode)
        return moment.time() if cell.value < 1 else moment
    if cell.ctype == xlrd.XL_CELL_NUMBER and cell.xf_index in formats:
        return as_shown(cell.value, formats[cell.xf_index])
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code[cell.value]
    return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value
