"""Releases, and the quantities that they claim."""

from storage.database import Cursor


def claimed(cursor: Cursor) -> dict[str, int]:
    """Pieces of each order line that standing releases have taken."""
    return dict(cursor.execute("SELECT line, sum(quantity)::BIGINT FROM claims GROUP BY line").fetchall())
