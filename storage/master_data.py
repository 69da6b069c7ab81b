"""The kept tables: everything but the order lines."""

from collections.abc import Iterable
from itertools import islice

from storage.database import Cursor, Row
from storage.typed_rows import insert, select

KEYS = {
    "products": ("product",),
    "pallets": ("pallet",),
    "apart": ("group", "other"),
    "sites": ("site",),
    "customers": ("customer",),
    "fleet": ("vehicle",),
    "obstacles": ("vehicle", "x_mm", "y_mm", "z_mm"),
    "distances": ("from", "to"),
    "placements": ("unit", "line"),
    "settings": ("name",),
}
Key = tuple[str, ...]
ROWS_AT_ONCE = 50_000  # that are stored; each costs far more memory on its way in than afterwards
_BY_DECK = {"decks": "deck_{}", "deck_payloads": "payload_deck_{}_kg"}  # each list holds a column for each deck
_last_distances: tuple[object, list[Row]] = None, []  # with the hash of their table


def key_of(table: str, row: Row) -> Key:
    return tuple([str(row[column]) for column in KEYS[table]])


def master_tables(cursor: Cursor) -> dict[str, list[Row]]:
    """Every table, even an empty one. Placements whose line is gone are left out."""
    tables = {table: master_rows(cursor, table) for table in KEYS}
    if tables["placements"]:
        current = {line for (line,) in cursor.execute("SELECT line FROM current_lines").fetchall()}
        tables["placements"] = [row for row in tables["placements"] if row["line"] in current]
    return tables


def master_rows(cursor: Cursor, table: str) -> list[Row]:
    sql = f"SELECT * EXCLUDE (position) FROM {_known(table)} ORDER BY position"
    if table == "distances":
        return _distances(cursor, sql)
    rows = select(cursor, sql)
    for row in rows:
        for column, name in _BY_DECK.items():
            row.update({name.format(n): cell for n, cell in enumerate(row.pop(column, []), 1) if cell is not None})
    return rows


def _distances(cursor: Cursor, sql: str) -> list[Row]:
    """Most pages ask for them, and a million take seconds to fetch. So readers share the rows: never change one."""
    global _last_distances
    # Hashed twice, so that changes in two rows do not cancel out.
    content = cursor.execute("SELECT count(*), sum(hash(hash(distances))) FROM distances").fetchone()
    if (last := _last_distances)[0] != content:
        last = _last_distances = content, select(cursor, sql)
    return list(last[1])


def save_rows(cursor: Cursor, table: str, rows: Iterable[Row]) -> None:
    """Each row takes the whole place of the stored row with its key, or else goes to the end."""
    by_key = {key_of(_known(table), row): row for row in rows}
    if not by_key:
        return
    stored = select(cursor, f"SELECT position, {_key_columns(table)} FROM {table}")
    places = {key_of(table, row): row["position"] for row in stored}
    end = max(places.values(), default=0) + 1
    delete_rows(cursor, table, [key for key in by_key if key in places])
    placed = (_packed(row) | {"position": places.get(key, end + n)} for n, (key, row) in enumerate(by_key.items()))
    while batch := list(islice(placed, ROWS_AT_ONCE)):
        insert(cursor, table, batch)


def delete_rows(cursor: Cursor, table: str, keys: Iterable[str | Key]) -> None:
    """A key is a code, or the cells of several columns as text."""
    columns = [list(cells) for cells in zip(*((key,) if isinstance(key, str) else key for key in keys), strict=True)]
    if columns:
        kinds = ["DOUBLE" if name.endswith("_mm") else "TEXT" for name in KEYS[_known(table)]]
        given = ", ".join(f"unnest(?::TEXT[])::{kind}" for kind in kinds)
        cursor.execute(f"DELETE FROM {table} WHERE ({_key_columns(table)}) IN (SELECT {given})", columns)


def adjust_balances(cursor: Cursor, stock: dict[str, int], credit: dict[str, float]) -> None:
    """Adds signed amounts, by product and by customer. A blank balance is no limit, and stays blank."""
    given = "(SELECT unnest(?::TEXT[]) AS code, unnest(?::DOUBLE[]) AS amount)"
    if stock:
        sql = f"UPDATE products SET stock = stock + amount::BIGINT FROM {given} WHERE product = code"
        cursor.execute(sql, [list(stock), list(stock.values())])
    if credit:
        sql = f"UPDATE customers SET credit = round(credit + amount, 6) FROM {given} WHERE customer = code"
        cursor.execute(sql, [list(credit), list(credit.values())])


def _known(table: str) -> str:
    if table not in KEYS:
        raise ValueError(f"There is no master table called {table!r}.")
    return table


def _key_columns(table: str) -> str:
    return ", ".join(f'"{column}"' for column in KEYS[table])


def _packed(row: Row) -> Row:
    """A vehicle's deck_1, deck_2, ... as one list, and its decks' weight limits as another."""
    if not any("deck_" in name for name in row):
        return row
    packed = dict(row)
    for column, name in _BY_DECK.items():
        if cells := {n: packed.pop(name.format(n)) for n in range(1, 100) if name.format(n) in row}:
            packed[column] = [cells.get(number) for number in range(1, max(cells) + 1)]
    return packed
