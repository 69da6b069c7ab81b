"""A sheet of cells, whatever kind of file it came from."""

import re
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import PurePosixPath
from typing import NamedTuple

from sheets.cells import Cell, as_text, trimmed
from sheets.limits import MAX_CELLS, MAX_COLUMNS, MAX_SHEET_ROWS, enforce
from sheets.measures import unit_named
from sheets.vocabulary import CARTONS, PALLETS
from sheets.words import fold, word_set

EXACT_MARK = "Loadline tables"  # the title of a workbook that was written here, in which a blank means the default
_tidy_text = lru_cache(maxsize=65_536)(trimmed)  # most cells repeat, and then share one string
_FORMAT = re.compile(r"(?P<before>[^#0?]*)(?P<digits>[#0?][#0?., ]*?)(?P<thousands>,*)(?P<after>[^#0?,.].*)?")
_LITERAL = re.compile(r'"[^"]*"|\\.')
_OTHER_UNITS = word_set(f"{CARTONS} {PALLETS} ton tons")


class Merge(NamedTuple):
    top: int
    left: int
    bottom: int  # the last row and column are part of it
    right: int


@dataclass
class Sheet:
    """Row n of the file is `rows[n - 1]`. A row ends with its last filled cell, so a blank row is empty."""

    file: str
    name: str  # within a workbook; a text file has none
    rows: list[list[Cell]]
    separator: str = ""
    hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    merges: list[Merge] = field(default_factory=list)
    exact: bool = False
    encoding: str = ""  # of a text file, whose bytes are kept so that a mapping can name another
    content: bytes = field(default=b"", repr=False)
    short_row: int | None = None  # the last row's number, if it stops before the others do
    short_cells: int = 0  # how many it had in the file
    ends_in_a_row: bool = False  # with no line end after it

    @property
    def label(self) -> str:
        return label(self.file, self.name)

    @property
    def title(self) -> str:
        return self.name or PurePosixPath(self.file).stem


def label(file: str, name: str) -> str:
    return f"{file}, sheet {name}" if name else file


def tidy_row(cells: list[Cell]) -> list[Cell]:
    # Booleans become words, since True and 1 would be the same key in a dictionary.
    row = [_tidy_text(cell) if type(cell) is str else as_text(cell) if type(cell) is bool else cell for cell in cells]
    while row and row[-1] == "":
        row.pop()
    return row


def enforce_extent(rows: int, columns: int, where: str) -> None:
    remedy = "Split it, or delete stray cells far below or to the right of the table."
    enforce(rows, MAX_SHEET_ROWS, "rows in a sheet", where, remedy)
    enforce(columns, MAX_COLUMNS, "columns in a sheet", where, remedy)
    enforce(rows * columns, MAX_CELLS, "cells in a sheet", where, remedy)


def changes_meaning(number_format: str) -> bool:
    return bool(re.fullmatch(r"00+", number_format) or _unit_and_scale(number_format)[0])


def as_shown(number: float, number_format: str) -> Cell:
    """What a cell stands for under such a format: 7 shown as 007, 0.25 as 25%, or 1.2 as 1.2 t."""
    unit, scale = _unit_and_scale(number_format)
    if unit:
        digits = f"{number * scale:.9f}".rstrip("0").rstrip(".")
        # With three decimals, the point could be taken for a thousands separator.
        return f"{digits}{'0' * (digits[-4:-3] == '.')} {unit}"
    is_code = re.fullmatch(r"00+", number_format) and number == int(number) and number >= 0
    return as_text(number).zfill(len(number_format)) if is_code else number


@lru_cache(maxsize=1024)
def _unit_and_scale(number_format: str) -> tuple[str, float]:
    """The unit that a format shows beside a number, and what it multiplies the number by."""
    code = re.sub(r"\[[^\]]*\]|[_*].", "", number_format.split(";")[0])
    if not (match := _FORMAT.fullmatch(code.replace("General", "0"))):
        return "", 1
    if "%" in _LITERAL.sub("", code):
        return "%", 100
    word = (match["after"] or match["before"]).replace('\\"', "″").replace("\\", "").replace('"', "").strip()
    word = "t" if fold(word) == "to" else word  # the German for tonnes
    is_unit = word == "%" or unit_named(word) or fold(word) in _OTHER_UNITS
    is_time = re.search(r"(?i)[dhmsy]", _LITERAL.sub("", match["before"]))
    return (word, 0.001 ** len(match["thousands"])) if is_unit and not is_time else ("", 1)
