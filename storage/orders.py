"""Order lines, and the imports that brought them."""

import json
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from storage.database import Cursor, rows
from storage.typed_rows import Row, insert, select

_LINES = """SELECT * EXCLUDE (import_id, position, source_file, source_row),
    import_id AS _import, source_file AS _file, source_row AS _row"""


@dataclass(frozen=True, slots=True)
class Import:
    id: int
    name: str
    made_by: str
    made_at: datetime
    plan_date: date
    digest: str
    orders_digest: str
    vehicles: list[str]
    replaces: int | None = None
    state: str = "current"  # or "replaced" or "undone"
    lines: int = 0
    pieces: int = 0


def order_lines(cursor: Cursor) -> list[Row]:
    """The current lines. `_import` is each line's import."""
    return select(cursor, f"{_LINES} FROM current_lines ORDER BY import_id, position")


def lines_of(cursor: Cursor, import_id: int) -> list[Row]:
    """An import's lines, whether or not it is current."""
    return select(cursor, f"{_LINES} FROM order_lines WHERE import_id = ? ORDER BY position", [import_id])


def find_line(cursor: Cursor, line: str) -> Row | None:
    return next(iter(select(cursor, f"{_LINES} FROM current_lines WHERE line = ?", [line])), None)


def add_lines(cursor: Cursor, import_id: int, lines: list[Row]) -> None:
    stored = [
        row | {"import_id": import_id, "position": n, "source_file": row.get("_file"), "source_row": row.get("_row")}
        for n, row in enumerate(lines)
    ]
    insert(cursor, "order_lines", stored)


def update_line(cursor: Cursor, row: Row) -> None:
    """Stores the quantity, due date and marks of a row that `find_line` gave."""
    cursor.execute(
        "UPDATE order_lines SET quantity = ?, due = ?, must_ship = ?, ship_whole = ? WHERE import_id = ? AND line = ?",
        [row.get(name) for name in ("quantity", "due", "must_ship", "ship_whole", "_import", "line")],
    )


def delete_line(cursor: Cursor, row: Row) -> None:
    cursor.execute("DELETE FROM order_lines WHERE import_id = ? AND line = ?", [row["_import"], row["line"]])


def all_imports(cursor: Cursor) -> list[Import]:
    """The newest first."""
    found = rows(
        cursor,
        """SELECT imports.* EXCLUDE (journal), coalesce(lines, 0) AS lines, coalesce(pieces, 0) AS pieces FROM imports
        LEFT JOIN (SELECT import_id AS id, count(*) AS lines, sum(quantity)::BIGINT AS pieces FROM order_lines
                   GROUP BY import_id) USING (id) ORDER BY id DESC""",
    )
    return [Import(**row) for row in found]


def add_import(cursor: Cursor, new: Import, journal: list[Any]) -> None:
    about = [new.id, new.name, new.made_by, new.made_at, new.plan_date, new.state, new.replaces]
    content = [new.digest, new.orders_digest, new.vehicles, json.dumps(journal)]
    cursor.execute("INSERT INTO imports VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", about + content)


def set_state(cursor: Cursor, import_id: int, state: str) -> None:
    cursor.execute("UPDATE imports SET state = ? WHERE id = ?", [state, import_id])


def journal_of(cursor: Cursor, import_id: int) -> list[Any]:
    return list(json.loads(rows(cursor, "SELECT journal FROM imports WHERE id = ?", [import_id])[0]["journal"]))
