"""A sheet of cells, whatever kind of file it came from."""

import re
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import PurePosixPath
from typing import NamedTuple

from sheets.cells import Cell, as_text, trimmed
from sheets.limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, enforce
from sheets.records import Fault

EXACT_MARK = "Loadline tables"  # the title of a workbook that was written here, in which a blank means the default
_tidy_text = lru_cache(maxsize=16_384)(trimmed)  # most cells repeat, and then share one string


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
    remarks: list[Fault] = field(default_factory=list)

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
    enforce(rows, MAX_ROWS, "rows in a sheet", where, remedy)
    enforce(columns, MAX_COLUMNS, "columns in a sheet", where, remedy)
    enforce(rows * columns, MAX_CELLS, "cells in a sheet", where, remedy)


def changes_meaning(number_format: str) -> bool:
    return bool(re.fullmatch(r"00+|[#0.,]+ ?%", number_format))


def as_shown(number: float, number_format: str) -> Cell:
    """What a cell stands for under such a format: 7 shown as 007, or 0.25 shown as 25%."""
    if number_format.endswith("%"):
        return f"{number * 100:.6f}%"
    return as_text(number).zfill(len(number_format)) if number == int(number) and number >= 0 else number
