"""The DuckDB file: one process owns it, each operation takes its own cursor, and writers take turns."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from threading import Lock
from typing import Any

import duckdb

Cursor = duckdb.DuckDBPyConnection
MIGRATIONS = Path(__file__).parent / "migrations"


class StorageError(OSError):
    """The database can't be opened or written, for a reason that is written for the user to read."""


class Database:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._connection = duckdb.connect(path)
        self._writing = Lock()
        self._migrate()

    @contextmanager
    def read(self) -> Iterator[Cursor]:
        """One consistent view. A cursor shared by threads would hand one thread another's rows."""
        with self._connection.cursor() as cursor:
            cursor.begin()
            yield cursor

    @contextmanager
    def write(self) -> Iterator[Cursor]:
        """One transaction: all of it is stored, or on any exception none."""
        with self._writing, self._connection.cursor() as cursor:
            cursor.begin()
            yield cursor
            cursor.commit()

    def close(self) -> None:
        self._connection.close()

    def _migrate(self) -> None:
        with self.write() as cursor:
            cursor.execute("CREATE TABLE IF NOT EXISTS migrations (number INTEGER PRIMARY KEY, name TEXT NOT NULL)")
            done = {row["number"] for row in rows(cursor, "SELECT number FROM migrations")}
            for script in sorted(MIGRATIONS.glob("*.sql")):
                if (number := int(script.name[:3])) not in done:
                    cursor.execute(script.read_text("utf-8"))
                    cursor.execute("INSERT INTO migrations VALUES (?, ?)", [number, script.stem])


def rows(cursor: Cursor, sql: str, values: Sequence[Any] = ()) -> list[dict[str, Any]]:
    found = cursor.execute(sql, values).fetchall()
    names = [column[0] for column in cursor.description]
    return [dict(zip(names, row, strict=True)) for row in found]
