"""HTML tables and Excel 2003 XML, both of which ERPs save as `.xls`.

Tags are only split off, never resolved or fetched. `html.parser` would be five times slower on a large export.
"""

import re
from functools import lru_cache
from html import unescape

from sheets.cells import Cell
from sheets.formats.sheet import Merge, Sheet, enforce_extent, tidy_row
from sheets.limits import MAX_CELLS, MAX_COLUMNS, MAX_FILES, enforce
from sheets.numbers import parse_number

_UNSEEN = re.compile(r"<!--.*?(?:-->|\Z)|<(script|style|comment)\b.*?(?:</\1|\Z)", re.DOTALL | re.IGNORECASE)
_TAG = re.compile(r"<(/?)(?:\w++:)?(\w++)([^<>]*+)>([^<]*+(?:<(?![/\w!?])[^<]*+)*+)")


def read_markup(file: str, text: str) -> list[Sheet]:
    reader = _Tables(file)
    for tag in _TAG.finditer(_UNSEEN.sub("", text)):
        closes, name, attributes, after = tag.groups()
        reader.take(closes + name.lower(), attributes, after)
    reader.end_row()
    return reader.sheets


def _count(attributes: str, name: str) -> int:
    found = re.search(rf"""{name}\s*=\s*["']?([0-9]{{1,9}})""", attributes, re.IGNORECASE) if attributes else None
    return int(found[1]) if found else 0


@lru_cache(maxsize=1024)
def _placing(attributes: str) -> tuple[int, int, int]:
    """The column that a cell names for itself, and how many more rows and columns it spans."""
    down = max(_count(attributes, "rowspan") - 1, _count(attributes, "MergeDown"))
    across = max(_count(attributes, "colspan") - 1, _count(attributes, "MergeAcross"))
    return _count(attributes, ":Index") - 1, down, across


class _Tables:
    """An HTML page is one sheet, however many tables it is laid out in. Each XML worksheet is its own."""

    def __init__(self, file: str) -> None:
        self.file = file
        self.sheets: list[Sheet] = []
        self.row: list[Cell] | None = None
        self.text: list[str] | None = None
        self.is_number = False
        self.next_column = 0
        self.covered: set[tuple[int, int]] = set()

    def take(self, tag: str, attributes: str, after: str) -> None:
        if tag in ("td", "th", "cell"):
            self.start_cell(attributes)
        elif tag in ("/td", "/th", "/cell"):
            self.end_cell()
        elif tag in ("tr", "row"):
            self.start_row(attributes)
        elif tag in ("/tr", "/row", "/table"):
            self.end_row()
        elif tag == "worksheet":
            name = re.search(r'Name="([^"]*)"', attributes)
            self.sheets.append(Sheet(self.file, unescape(name[1]) if name else "", []))
            self.covered.clear()
            enforce(len(self.sheets), MAX_FILES, "sheets", self.file)
        elif tag == "data":
            self.is_number = '"Number"' in attributes
        if self.text is not None:
            self.text.append(" " + after if tag in ("br", "p", "div") else after)

    def start_row(self, attributes: str) -> None:
        self.end_row()
        self.sheets = self.sheets or [Sheet(self.file, "", [])]
        sheet = self.sheets[-1]
        place = max(_count(attributes, ":Index") - 1, len(sheet.rows))
        enforce_extent(place + 1, 1, sheet.label)
        sheet.rows += [[] for _ in range(place - len(sheet.rows))]
        if re.search(r'Hidden="1"|display: ?none', attributes):
            sheet.hidden_rows.add(place)
        self.row, self.next_column = [], 0

    def start_cell(self, attributes: str) -> None:
        self.end_cell()
        if self.row is None:
            self.start_row("")
        assert self.row is not None
        sheet = self.sheets[-1]
        column, down, across = _placing(attributes)
        top, left = len(sheet.rows), max(column, self.next_column)
        while (top, left) in self.covered:
            left += 1
        if down or left + across >= MAX_COLUMNS:
            enforce_extent(top + down + 1, left + across + 1, sheet.label)
        if down or across:
            sheet.merges.append(Merge(top, left, top + down, left + across))
            enforce(len(self.covered) + down * (across + 1), MAX_CELLS // 10, "merged cells", sheet.label)
            self.covered.update((top + d, left + a) for d in range(1, down + 1) for a in range(across + 1))
        self.row += [""] * (left - len(self.row))
        self.text, self.is_number, self.next_column = [], False, left + across + 1

    def end_cell(self) -> None:
        if self.text is not None and self.row is not None:
            text = " ".join(unescape("".join(self.text)).split())
            number = parse_number(text) if self.is_number else None
            self.row.append(text if number is None else number)
        self.text = None

    def end_row(self) -> None:
        self.end_cell()
        if self.row is not None:
            self.sheets[-1].rows.append(tidy_row(self.row))
            enforce_extent(len(self.sheets[-1].rows), len(self.row), self.sheets[-1].label)
        self.row = None
