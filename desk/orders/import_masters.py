"""What an import does to the kept tables, and how that is taken back."""

from typing import NamedTuple

from sheets.day_checks import overlap
from sheets.features import features_in
from sheets.layers import with_layer_weight
from sheets.records import Row, Tables, facts
from sheets.schema import PRODUCTS, SITES
from storage.database import Cursor
from storage.master_data import KEYS, Key, delete_rows, key_of, master_rows, save_rows

# One site or one balance serves every line, so these cells move from the order line to the kept table.
MOVED = {"stock", *(column.name for column in SITES.columns[1:])} - {"needs"}
_WHOLE_ROWS = ("fleet", "obstacles", "placements")  # undo leaves an edited one alone: half of each might be no vehicle


class RowChange(NamedTuple):
    table: str
    before: Row | None
    after: Row | None

    @property
    def key(self) -> Key:
        return key_of(self.table, self.after or self.before or {})

    def alters(self, column: str) -> bool:
        return (self.before or {}).get(column) != (self.after or {}).get(column)


def master_changes(tables: Tables, kept: Tables, free_stock: dict[str, int], load: set[str]) -> list[RowChange]:
    """Every kept row that the import names, changed or not. No missing column or blank cell clears a stored one.

    `load` are the lines whose placements give way to the uploaded ones.
    """
    stored = {table: {key_of(table, row): row for row in kept.get(table, [])} for table in KEYS}
    after: dict[str, dict[Key, Row | None]] = {table: {} for table in KEYS}
    after["placements"] = {key: None for key, row in stored["placements"].items() if row["line"] in load}
    after["obstacles"] = {  # one that is given in a stored one's space is a correction of it
        key: None
        for key, row in stored["obstacles"].items()
        if any(overlap(row, other) for other in tables.get("obstacles", []))
    }
    for table, cells in ((name, facts(row)) for name in KEYS for row in tables.get(name, [])):
        key = key_of(table, cells)
        old = stored[table].get(key, {})
        after[table][key] = with_layer_weight(old, old | cells) if table == "products" else old | cells
    said = _said_on_lines(tables.get("orders", []), stored, after)
    for table, cells in said + [("products", {"product": code, "stock": free}) for code, free in free_stock.items()]:
        key = key_of(table, cells)
        after[table][key] = (after[table].get(key) or stored[table].get(key, {})) | cells
    twice_open = {row.get("site") for name in ("sites", "orders") for row in tables.get(name, []) if "opens_2" in row}
    for key, row in after["sites"].items():
        if row and key in stored["sites"] and key[0] not in twice_open and _hours(row) != _hours(stored["sites"][key]):
            # The second window belonged with the old hours, and would let a truck call when the site is shut.
            after["sites"][key] = {name: cell for name, cell in row.items() if name not in ("opens_2", "closes_2")}
    if any(row and row.get("depot") for row in after["sites"].values()):  # a new depot takes the old one's place
        for key, row in stored["sites"].items():
            if row.get("depot") and key not in after["sites"]:
                after["sites"][key] = row | {"depot": False}
    after["settings"].pop(("plan_date",), None)  # it belongs to one day, and must not outlive it
    return [RowChange(table, stored[table].get(key), row) for table in KEYS for key, row in after[table].items()]


def _hours(site: Row) -> tuple[float, float | None]:
    return site.get("opens", 0), site.get("closes")


def apply_changes(cursor: Cursor, changes: list[RowChange]) -> None:
    for table in KEYS:
        own = [change for change in changes if change.table == table and change.before != change.after]
        delete_rows(cursor, table, [change.key for change in own if change.after is None])
        save_rows(cursor, table, [change.after for change in own if change.after is not None])


def take_back(cursor: Cursor, journal: list[RowChange], later: list[RowChange], lines: list[Row]) -> list[RowChange]:
    """Restores what nobody has touched since. A row that `lines` or `later` imports rely on stays."""
    done = []
    named_later = {(change.table, change.key) for change in later}
    users = list(lines)
    for table in dict.fromkeys(("sites", "products", "obstacles", *KEYS)):
        now = {key_of(table, row): row for row in master_rows(cursor, table)}
        code = KEYS[table][0]
        in_use = {(row[code],) for row in users if code in row}
        undo = [
            RowChange(table, now.get(change.key), _restored(change, now.get(change.key), change.key in in_use))
            for change in journal
            if change.table == table and (table, change.key) not in named_later
        ]
        apply_changes(cursor, undo)
        done += undo
        if table in ("sites", "products", "obstacles"):  # these name customers, pallets and vehicles
            users += master_rows(cursor, table)
    return done


def _restored(change: RowChange, now: Row | None, in_use: bool) -> Row | None:
    if now == change.after:
        return now if change.before is None and in_use else change.before
    if now is None or change.before is None or change.after is None or change.table in _WHOLE_ROWS:
        return now
    cells = {
        column: change.before.get(column) if now.get(column) == change.after.get(column) else now.get(column)
        for column in {**now, **change.before}
    }
    return {column: cell for column, cell in cells.items() if cell is not None}


def _said_on_lines(
    lines: list[Row], stored: dict[str, dict[Key, Row]], after: dict[str, dict[Key, Row | None]]
) -> list[tuple[str, Row]]:
    """Sites from the order lines, and new products as far as all their lines agree on them."""
    site_columns, product_columns = ({column.name for column in table.columns} for table in (SITES, PRODUCTS))
    site_columns.remove("needs")  # on a line, they are its goods'
    sites: dict[str, Row] = {}
    new_products: dict[str, Row] = {}
    for row in lines:
        if "site" in row:
            sites.setdefault(row["site"], {}).update({column: row[column] for column in site_columns.intersection(row)})
        if (code := row.get("product")) is None:
            continue
        if (code,) not in stored["products"] and (code,) not in after["products"]:
            so_far = new_products.get(code, row)
            if code not in new_products or not so_far.items() <= row.items():
                new_products[code] = {c: v for c, v in so_far.items() if c in product_columns and row.get(c) == v}
    for product in new_products.values():  # a tail-lift on a line is for that line's site
        if needs := features_in(product.pop("needs", "")) - {"tail-lift"}:
            product["needs"] = ";".join(sorted(needs))
    said = (("sites", sites), ("products", new_products))
    return [(table, cells) for table, found in said for cells in found.values()]
