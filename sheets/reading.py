"""The two ways in: people's files, and rows that arrive as JSON."""

import csv
from dataclasses import dataclass, field
from pathlib import Path

from sheets.cells import CellError, as_text, read_cell, trimmed
from sheets.checks import cross_faults
from sheets.records import Fault, InputError, Row, Tables
from sheets.schema import TABLES


@dataclass
class Reading:
    tables: Tables
    warnings: list[Fault] = field(default_factory=list)


def read_input(path: Path, mapping: Path | None = None) -> Reading:
    tables: Tables = {}
    for file in sorted(path.glob("*.csv")) if path.is_dir() else [path]:
        with file.open(encoding="utf-8-sig", newline="") as text:
            rows = [row | {"_file": file.name, "_row": n} for n, row in enumerate(csv.DictReader(text), 2)]
        tables[file.stem if path.is_dir() else "orders"] = rows
    return Reading(check_tables(tables))


def check_tables(tables: Tables, kept: Tables | None = None) -> Tables:
    faults: list[Fault] = []
    clean: Tables = {}
    for name, rows in tables.items():
        clean[name] = []
        for number, row in enumerate(rows, 1):
            out: Row = {"_file": row.get("_file", name), "_row": row.get("_row", number)}
            for key, cell in row.items():
                cell = trimmed(cell) if isinstance(cell, str) else cell
                if key.startswith("_") or cell is None or cell == "":
                    continue
                column = TABLES[name].column(key)
                try:
                    if column is None:
                        raise CellError("Unknown column.", "")
                    out[key] = read_cell(cell, column)
                except CellError as error:
                    faults.append(Fault(error.problem, out["_file"], out["_row"], key, as_text(cell), error.remedy))
            if name == "orders" and "line" not in out:
                out |= {"line": str(number), "_numbered": True}
            clean[name].append(out)
    faults += cross_faults(clean, kept)
    if faults:
        raise InputError(faults)
    return clean
