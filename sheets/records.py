"""Records: rows under the clean column names and units, each knowing where it came from."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

# A row holds only its filled cells, as JSON values: text, numbers, booleans, and dates as ISO text.
# Keys that start with "_" are not columns: "_file" and "_row" say where the row was read.
Row = dict[str, Any]
Tables = dict[str, list[Row]]


def cells_under(columns: Iterable[str], rows: list[Row]) -> Iterator[tuple[Any, ...]]:
    """Each row's, with None for a blank. Going column by column is the quickest way for a million rows."""
    return zip(*([row.get(column) for row in rows] for column in columns), strict=True)


def facts(row: Row) -> Row:
    """Its cells, without the notes on where it came from."""
    return {column: cell for column, cell in row.items() if not column.startswith("_")}


@dataclass(frozen=True, slots=True)
class Fault:
    problem: str
    file: str = ""
    row: int | None = None
    column: str = ""
    value: str | None = None
    remedy: str = ""

    @classmethod
    def at(cls, row: Row, column: str, problem: str, remedy: str = "") -> "Fault":
        value = str(row[column]) if column in row else None
        return cls(problem, row.get("_file", ""), row.get("_row"), column, value, remedy)

    def __str__(self) -> str:
        where = [self.file, f"row {self.row}" if self.row else "", f"column {self.column}" if self.column else ""]
        cell = "" if self.value is None else f' "{self.value}"'
        place = ", ".join(part for part in where if part) + cell
        return f"{place + ': ' if place else ''}{self.problem} {self.remedy}".strip()


class InputError(Exception):
    """Input that can't be used, with every fault found."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = list(dict.fromkeys(faults))
        super().__init__("\n".join(map(str, self.faults)))
