"""Remembered mappings: one for each set of headers that has been imported."""

from datetime import datetime

from storage.database import Cursor


def saved_mappings(cursor: Cursor) -> dict[str, str]:
    """Each document by its signature, the newest first."""
    return dict(cursor.execute("SELECT signature, document FROM mappings ORDER BY saved_at DESC").fetchall())


def save_mapping(cursor: Cursor, signature: str, document: str, user: str) -> None:
    cursor.execute("INSERT OR REPLACE INTO mappings VALUES (?, ?, ?, ?)", [signature, user, datetime.now(), document])


def delete_mapping(cursor: Cursor, signature: str) -> None:
    cursor.execute("DELETE FROM mappings WHERE signature = ?", [signature])
