"""Order lines as releases leave them: what is still open, and where a line went."""

from storage.database import Cursor
from storage.typed_rows import Row, select

_WITH_CLAIMS = """
    SELECT * EXCLUDE (import_id, position, source_file, source_row, released),
        import_id AS _import, source_file AS _file, source_row AS _row, coalesce(released, 0) AS _released
    FROM current_lines
    LEFT JOIN (SELECT line, sum(quantity)::BIGINT AS released FROM claims GROUP BY line) USING (line)"""


def open_lines(cursor: Cursor) -> list[Row]:
    """`quantity` is what no release has taken, and `_released` the rest."""
    found = select(cursor, f"{_WITH_CLAIMS} WHERE quantity > coalesce(released, 0) ORDER BY import_id, position", [])
    return [row | {"quantity": row["quantity"] - row["_released"]} for row in found]


def search(cursor: Cursor, text: str, limit: int) -> list[Row]:
    """Lines with this text in their key, order, product or site, the newest first. `quantity` is as ordered."""
    matches = """contains(lower(concat_ws(chr(10), line, "order", product, site)), lower(?))"""
    return select(cursor, f"{_WITH_CLAIMS} WHERE {matches} ORDER BY import_id DESC, position LIMIT ?", [text, limit])
