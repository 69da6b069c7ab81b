"""What follows from a changed product or balance, whether it was uploaded or typed."""

from desk.orders.import_masters import RowChange
from desk.orders.import_questions import named
from sheets.layers import with_layer_weight
from sheets.records import Row
from sheets.schema import PRODUCTS
from storage import counts, orders
from storage.database import Cursor
from storage.master_data import save_rows
from storage.open_orders import open_lines

__all__ = ["as_carried", "carry_to_lines", "follow_edits", "own_figures", "with_layer_weight"]

_ON_LINES = [column.name for column in PRODUCTS.columns if column.name not in ("product", "stock")]
_PHYSICAL = ("weight_kg", "layer_weight_kg", "per_layer", "max_top_kg", "length_mm", "width_mm", "height_mm")


def follow_edits(cursor: Cursor, changes: list[RowChange]) -> list[str]:
    """For typed rows that have just been saved. Returns what the user should be told.

    A typed balance is what is free to plan with, so no withdrawal adds to it.
    """
    products = [
        RowChange(table, before, with_layer_weight(before, after))
        for table, before, after in changes
        if table == "products" and before and after
    ]
    typed = {change.key: change.after for change in changes if change.table == "products"}
    save_rows(cursor, "products", [c.after for c in products if c.after and c.after != typed[c.key]])
    carry_to_lines(cursor, products)
    for table, balance in counts.BALANCES.items():
        codes = [change.key[0] for change in changes if change.table == table and change.alters(balance)]
        counts.replace_balances(cursor, balance, codes, None)
    altered = [change.after for change in products if change.after and any(map(change.alters, _PHYSICAL))]
    return own_figures(open_lines(cursor), altered) if altered else []


def carry_to_lines(cursor: Cursor, changes: list[RowChange], up_to: int | None = None) -> None:
    """A line that only repeated its product's figure follows it. `up_to` is the last import whose lines do."""
    products = [(before, after) for table, before, after in changes if table == "products" and before and after]
    for column in _ON_LINES:
        if cells := [
            (before["product"], before[column], after.get(column))
            for before, after in products
            if column in before and before[column] != after.get(column)
        ]:
            orders.restate_product(cursor, column, cells, up_to)


def as_carried(lines: list[Row], changes: list[RowChange]) -> list[Row]:
    """Stored lines as `carry_to_lines` will leave them."""
    altered = {
        before["product"]: (before, after)
        for table, before, after in changes
        if table == "products" and before and after and before != after
    }
    carried = []
    for row in lines:
        if (pair := altered.get(row.get("product"))) is not None:
            before, after = pair
            row = row | {c: after[c] for c in _ON_LINES if c in row and c in after and row[c] == before.get(c)}
        carried.append(row)
    return carried


def own_figures(lines: list[Row], products: list[Row]) -> list[str]:
    """In words, the lines whose own weights or sizes contradict their product's."""
    by_code = {row["product"]: row for row in products}
    found = [
        f"{row['line']} ({column} {row[column]:,g}, but {product['product']} has {product[column]:,g})"
        for row in lines
        if (product := by_code.get(row.get("product")))
        for column in _PHYSICAL
        if column in row and product.get(column, row[column]) != row[column]
    ]
    advice = "They are planned with their own. If those are wrong, correct the file and import it again."
    return [f"Lines that give other figures than their product: {named(found)}. {advice}"] if found else []
