"""Releases, and the quantities that they claim."""

import json
from collections import Counter
from dataclasses import dataclass, fields
from datetime import date, datetime, timedelta
from typing import Any, NamedTuple

from storage.database import Cursor, rows


@dataclass(frozen=True)
class Release:
    id: int
    run_id: int
    revision: int
    plan_date: date
    released_by: str
    released_at: datetime


class Claim(NamedTuple):
    line: str
    quantity: int
    truck: str
    leaves: date


COLUMNS = ", ".join(f"releases.{field.name}" for field in fields(Release))


def next_id(cursor: Cursor) -> int:
    return int(rows(cursor, "SELECT coalesce(max(id), 0) + 1 AS id FROM releases")[0]["id"])


def add(cursor: Cursor, release: Release, claims: list[Claim], balances: dict[str, Any], papers: bytes) -> None:
    values = [*vars(release).values(), json.dumps(balances), papers]
    cursor.execute("INSERT INTO releases VALUES (?, ?, ?, ?, ?, ?, ?, ?, NULL, NULL)", values)
    if claims:
        columns = [list(column) for column in zip(*claims, strict=True)]
        cursor.execute(
            "INSERT INTO claims SELECT ?, unnest(?), unnest(?), unnest(?), unnest(?)", [release.id, *columns]
        )


def withdraw(cursor: Cursor, release_id: int, by: str, at: datetime) -> dict[str, Any]:
    """Returns the stock and credit that the release took."""
    cursor.execute("UPDATE releases SET withdrawn_by = ?, withdrawn_at = ? WHERE id = ?", [by, at, release_id])
    cursor.execute("DELETE FROM claims WHERE release_id = ?", [release_id])
    return dict(json.loads(rows(cursor, "SELECT balances FROM releases WHERE id = ?", [release_id])[0]["balances"]))


def standing(cursor: Cursor) -> list[Release]:
    """Those not withdrawn, oldest first."""
    sql = f"SELECT {COLUMNS} FROM releases WHERE withdrawn_at IS NULL ORDER BY id"
    return [Release(**row) for row in rows(cursor, sql)]


def of_run(cursor: Cursor, run_id: int) -> Release | None:
    found = rows(cursor, f"SELECT {COLUMNS} FROM releases WHERE withdrawn_at IS NULL AND run_id = ?", [run_id])
    return Release(**found[0]) if found else None


def papers(cursor: Cursor, release_id: int) -> bytes:
    return bytes(rows(cursor, "SELECT papers FROM releases WHERE id = ?", [release_id])[0]["papers"])


def claimed(cursor: Cursor) -> dict[str, int]:
    """Pieces of each order line that standing releases have taken."""
    return dict(cursor.execute("SELECT line, sum(quantity)::BIGINT FROM claims GROUP BY line").fetchall())


def claims_on(cursor: Cursor, lines: list[str]) -> list[dict[str, Any]]:
    sql = """
        SELECT line, quantity, truck, leaves, run_id, released_by, released_at
        FROM claims JOIN releases ON releases.id = release_id
        WHERE line IN (SELECT unnest(?::TEXT[])) ORDER BY release_id, truck, line"""
    return rows(cursor, sql, [lines])


def runs_leaving_from(cursor: Cursor, day: date) -> list[int]:
    """The released runs that have a truck which leaves on this day or later."""
    sql = "SELECT DISTINCT run_id FROM claims JOIN releases ON releases.id = release_id WHERE leaves >= ? ORDER BY 1"
    return [row["run_id"] for row in rows(cursor, sql, [day])]


def trucks_released(cursor: Cursor, since: date) -> Counter[tuple[date, str]]:
    """How many trucks of each vehicle leave on each day, from this day on."""
    sql = """
        SELECT plan_date, contents FROM releases
        JOIN revisions ON revisions.run_id = releases.run_id AND number = revision
        WHERE releases.id IN (SELECT release_id FROM claims WHERE leaves >= ?)"""
    return Counter(
        (leaves, truck["vehicle"])
        for row in rows(cursor, sql, [since])
        for truck in json.loads(row["contents"])["trucks"]
        if (leaves := row["plan_date"] + timedelta(days=truck["day"])) >= since
    )


def figures_by_day(cursor: Cursor) -> list[dict[str, Any]]:
    """The figures of each standing release, with its `plan_date`."""
    sql = """
        SELECT plan_date, figures FROM releases
        JOIN revisions ON revisions.run_id = releases.run_id AND number = revision
        WHERE withdrawn_at IS NULL ORDER BY plan_date"""
    return [json.loads(row["figures"]) | {"plan_date": row["plan_date"]} for row in rows(cursor, sql)]
