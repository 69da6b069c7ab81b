"""What records leave unsaid, filled in: a line's id, its site's name, and its customer's credit."""

import re

from sheets.limits import MAX_TEXT
from sheets.records import Row, Tables, cells_under, facts
from sheets.schema import SITES, TABLES

_SITE_COLUMNS = {column.name for column in SITES.columns} - {"needs", "phone", "notes"}
_REPEATS_ARE_HARMLESS = ("products", "pallets", "sites", "customers", "distances", "settings", "apart", "obstacles")


def complete(tables: Tables, kept: Tables | None) -> None:
    lines = tables.get("orders", [])
    _name_lines(lines)
    _name_sites([row for row in lines if "site" not in row and not _SITE_COLUMNS.isdisjoint(row)])
    _gather_notes(lines)
    customers = {
        row.get("site"): row.get("customer") for source in (kept or {}, tables) for row in source.get("sites", [])
    }
    for row in lines:
        if "credit" in row and "customer" not in row and (customer := customers.get(row.get("site"))):
            row["customer"] = customer
    for row in tables.get("settings", []):
        if re.fullmatch(r"-?[0-9]+,[0-9]+", row.get("value", "")) and not re.fullmatch(
            r"[1-9].{0,2},...", row["value"]
        ):
            row["value"] = row["value"].replace(",", ".")
    for row in tables.get("obstacles", []):
        row.setdefault("z_mm", 0)
    for name in _REPEATS_ARE_HARMLESS:
        if name in tables:
            tables[name] = _without_repeats(tables[name], TABLES[name].key)


def move_credit(tables: Tables) -> None:
    """Credit given on order lines becomes their customer's."""
    credit = {
        row["customer"]: row.pop("credit") for row in tables.get("orders", []) if "credit" in row and "customer" in row
    }
    if credit:
        others = [row for row in tables.get("customers", []) if row.get("customer") not in credit]
        tables["customers"] = others + [{"customer": name, "credit": amount} for name, amount in credit.items()]


def _name_lines(lines: list[Row]) -> None:
    own = [row["line"] for row in lines if "line" in row]
    if len(set(own)) < len(own):  # an ERP numbers the lines of each order afresh
        for row in lines:
            if "line" in row and "order" in row:
                row["line"] = f"{row['order']}/{row['line']}"
    for number, row in enumerate(lines, 1):
        if "line" not in row:
            row.update(line=str(number), _numbered=True)


def _name_sites(lines: list[Row]) -> None:
    """A line that says where it goes but names no site is sent to its customer, its address or its stop."""
    places: dict[str, set[str]] = {}
    for row in lines:
        places.setdefault(row.get("customer", ""), set()).add(_place(row))
    for row in lines:
        customer = row.get("customer", "")
        names = [customer] if customer and len(places[customer]) == 1 else [customer, _place(row)]
        if any(names):
            row["site"] = ", ".join(filter(None, names))


def _place(row: Row) -> str:
    position = " ".join(str(row[column]) for column in ("lat", "lon", "x_km", "y_km") if column in row)
    return str(row.get("address") or (f"Stop {row['stop']}" if "stop" in row else position))


def _gather_notes(lines: list[Row]) -> None:
    """A site has one note, which holds all that its lines say."""
    noted = [row for row in lines if "notes" in row and "site" in row]
    notes: dict[str, dict[str, None]] = {}
    for row in noted:
        notes.setdefault(row["site"], {})[row["notes"]] = None
    joined = {site: "; ".join(texts)[:MAX_TEXT] for site, texts in notes.items()}
    for row in noted:
        row["notes"] = joined[row["site"]]


def _without_repeats(rows: list[Row], key: tuple[str, ...]) -> list[Row]:
    """A row that differs from the first with its key stays, to be reported."""
    first: dict[tuple[object, ...], Row] = {}
    firsts = map(first.setdefault, cells_under(key, rows), rows)
    return [row for row, earlier in zip(rows, firsts, strict=True) if earlier is row or facts(earlier) != facts(row)]
