"""Importing orders and master data: all or nothing, never twice, and always to be undone."""

import hashlib
from collections import Counter
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from pathlib import Path
from typing import Any

from desk.access import DeskError, User
from desk.desk import Desk
from desk.import_keys import goods, line_keys
from desk.import_masters import MOVED, RowChange, apply_changes, master_changes, take_back
from desk.planners import planner_named
from sheets.checks import code_faults
from sheets.reading import check_tables, read_input
from sheets.records import Fault, InputError, Row, Tables, facts
from storage import orders
from storage.database import Cursor
from storage.master_data import KEYS, master_tables
from storage.orders import Import
from storage.releases import claimed

SAMPLES = Path(__file__).parent.parent / "sample_data"


@dataclass
class ImportSummary:
    """What an import did, or would do."""

    import_id: int  # for a repeat, the import that already holds it
    repeat: bool = False  # the same content was imported before, and nothing is stored
    new: list[Row] = field(default_factory=list)
    changed: list[tuple[Row, Row]] = field(default_factory=list)  # before and after; only a correction changes lines
    gone: list[Row] = field(default_factory=list)
    unchanged: list[Row] = field(default_factory=list)
    already: list[tuple[Row, Row]] = field(default_factory=list)  # another import's line, which stands, and the file's
    masters: list[RowChange] = field(default_factory=list)
    digests: tuple[str, str] = ("", "")  # of all the tables, and of the orders alone

    def __str__(self) -> str:
        if self.repeat:
            return f"Nothing new: this is import {self.import_id} again."
        counts = {"new": len(self.new), "changed": len(self.changed), "gone": len(self.gone)}
        counts["already stored"] = len(self.already)
        lines = ", ".join(f"{count:,} {word}" for word, count in counts.items() if count) or "none new"
        kept = Counter(change.table for change in self.masters if change.before != change.after)
        rows = ", ".join(f"{table} {count:,}" for table, count in kept.items())
        return f"Order lines: {lines}." + (f" Rows added or changed: {rows}." if rows else "")


def list_imports(desk: Desk) -> list[Import]:
    with desk.db.read() as cursor:
        return orders.all_imports(cursor)


def preview_import(
    desk: Desk, tables: Tables, plan_date: date, replaces: int | None = None, again: bool = False
) -> ImportSummary:
    """What `import_tables` would do. It refuses for the same reasons."""
    with desk.db.read() as cursor:
        return _compare(cursor, tables, plan_date, replaces, again)


def import_tables(
    desk: Desk, user: User, name: str, tables: Tables, plan_date: date, replaces: int | None = None, again: bool = False
) -> ImportSummary:
    """Stores clean rows. Only a correction, which `replaces` an import, changes or removes stored lines.

    `again` takes rows that have no key of their own as new orders, even if the same rows were imported before.
    """
    user.require("planner")
    with desk.db.write() as cursor:
        summary = _compare(cursor, tables, plan_date, replaces, again)
        if summary.repeat:
            return summary
        vehicles = [row["vehicle"] for row in tables.get("fleet", [])]
        made = (user.name, datetime.now(), plan_date)
        record = Import(summary.import_id, name, *made, *summary.digests, vehicles, replaces)
        orders.add_import(cursor, record, summary.masters)
        lines = summary.new + summary.unchanged + [after for _, after in summary.changed]
        orders.add_lines(cursor, record.id, sorted(lines, key=lambda row: row["_place"]))
        apply_changes(cursor, summary.masters)
        if replaces is not None:
            orders.set_state(cursor, replaces, "replaced")
        return summary


def import_sample(desk: Desk, user: User, planner: str) -> ImportSummary:
    """An invented day. A code that the store already has with other figures gets the planner's name after it."""
    user.require("planner")
    name = f"Sample day: {planner_named(planner).title}"
    tables = read_input(SAMPLES / planner).tables
    with desk.db.read() as cursor:
        earlier = [done for done in orders.all_imports(cursor) if done.name == name and done.state == "current"]
        kept = master_tables(cursor)
    if earlier:
        return ImportSummary(earlier[0].id, repeat=True)
    return import_tables(desk, user, name, _set_apart(tables, kept, f" ({planner})"), date.today())


def undo_import(desk: Desk, user: User, import_id: int) -> None:
    """Removes its lines and restores the kept rows. Undoing a correction brings back the import that it replaced."""
    user.require("planner")
    with desk.db.write() as cursor:
        imports = orders.all_imports(cursor)
        record = _current(imports, import_id)
        others = {row["line"]: row for row in orders.order_lines(cursor) if row["_import"] != import_id}
        back = {} if record.replaces is None else {r["line"]: r for r in orders.lines_of(cursor, record.replaces)}
        if twice := [line for line in back if line in others]:
            raise DeskError(
                f"Line {twice[0]} has since come in with import {others[twice[0]]['_import']}. Undo that first."
            )
        _guard_claims(cursor, [(row, back.get(row["line"])) for row in orders.lines_of(cursor, import_id)])
        orders.set_state(cursor, import_id, "undone")
        if record.replaces is not None:
            orders.set_state(cursor, record.replaces, "current")
        standing = [done for done in imports if done.id > import_id and done.state != "undone"]
        later = [change for done in standing for change in _journal(cursor, done.id)]
        take_back(cursor, _journal(cursor, import_id), later, [*others.values(), *back.values()])


def change_line(desk: Desk, user: User, line: str, **cells: Any) -> None:
    """Sets `quantity` (all that is ordered, the released part included), `due`, `must_ship` or `ship_whole`.

    `due` is a date, whole days from today, or None for no date.
    """
    user.require("planner")
    if others := set(cells) - {"quantity", "due", "must_ship", "ship_whole"}:
        raise DeskError(f"A line's {min(others)} is changed by importing a correction.")
    with desk.db.write() as cursor:
        before = _stored_line(cursor, line)
        (after,) = check_tables({"orders": [facts(before) | cells | {"_file": f"line {line}", "_row": None}]})["orders"]
        _guard_claims(cursor, [(before, after)])
        orders.update_line(cursor, _dated(after, date.today()) | {"_import": before["_import"]})


def cancel_line(desk: Desk, user: User, line: str) -> None:
    """Cancels what is still open. The part that a released plan has taken stays on record."""
    user.require("planner")
    with desk.db.write() as cursor:
        row = _stored_line(cursor, line)
        if taken := claimed(cursor).get(line):
            orders.update_line(cursor, row | {"quantity": taken})
        else:
            orders.delete_line(cursor, row)


def _compare(cursor: Cursor, tables: Tables, plan_date: date, replaces: int | None, again: bool) -> ImportSummary:
    imports = orders.all_imports(cursor)
    digest, orders_digest = _digests(tables)
    twins = [done for done in imports if done.state != "undone" and done.orders_digest == orders_digest]
    if replaces is not None:
        _current(imports, replaces)
    if again or replaces is not None or not tables.get("orders"):
        twins = []
    if same := [done for done in twins if done.digest == digest]:
        return ImportSummary(same[0].id, repeat=True)
    kept = master_tables(cursor)
    loose = [row for row in tables.get("orders", []) if "stock" in row and "product" not in row]
    faults = [Fault.at(row, "stock", "Stock is kept by product.", "Give the line a product code.") for row in loose]
    if faults := faults + code_faults(tables, kept):
        raise InputError(faults)
    summary = ImportSummary(max((done.id for done in imports), default=0) + 1, digests=(digest, orders_digest))
    tables = _with_own_pallet(tables, kept)
    keys = _sort_lines(cursor, summary, tables.get("orders", []), plan_date, replaces, twins[-1].id if twins else None)
    placements = [row | {"line": keys.get(row["line"], row["line"])} for row in tables.get("placements", [])]
    summary.masters = master_changes(tables | {"placements": placements}, kept)
    return summary


def _sort_lines(
    cursor: Cursor, summary: ImportSummary, given: list[Row], plan_date: date, replaces: int | None, twin: int | None
) -> dict[str, str]:
    """Sorts the rows into the summary, and returns each one's key by its id in the file.

    `twin` is an import of these very orders, which came with other master data.
    """
    stored = {row["line"]: row for row in orders.order_lines(cursor)}
    old = {key: row for key, row in stored.items() if row["_import"] == replaces}
    others = {key: row for key, row in stored.items() if key not in old}
    lines = [_dated(row.copy(), plan_date) for row in given]
    for row in lines:
        for column in MOVED.intersection(row):
            del row[column]
    like = list(old.values()) if twin is None else orders.lines_of(cursor, twin)
    keys = line_keys(lines, summary.import_id, others, like)
    for place, (key, row) in enumerate(zip(keys, lines, strict=True)):
        row |= {"line": key, "_place": place}
        if key in others:
            summary.already.append((others[key], row))
        elif key not in old:
            summary.new += [row] if twin is None else []
        elif facts(before := old.pop(key)) == facts(row):
            summary.unchanged.append(row)
        else:
            summary.changed.append((before, row))
    summary.gone = list(old.values())
    _guard_claims(cursor, [*summary.changed, *((row, None) for row in summary.gone)])
    return {row["line"]: key for row, key in zip(given, keys, strict=True)}


def _guard_claims(cursor: Cursor, changes: list[tuple[Row, Row | None]]) -> None:
    taken = claimed(cursor)
    lost = [
        f"line {before['line']} ({taken[before['line']]:,} released)"
        for before, after in changes
        if before["line"] in taken
        and (after is None or after["quantity"] < taken[before["line"]] or goods(after) != goods(before))
    ]
    if lost:
        named = ", ".join(lost[:10]) + (f" and {len(lost) - 10:,} more" if len(lost) > 10 else "")
        raise DeskError(f"This would take away goods that a released plan holds: {named}. Withdraw the release first.")


def _digests(tables: Tables) -> tuple[str, str]:
    """Of all the tables and of the orders alone, whatever the order of rows and columns."""
    parts = {name: _digest(name, rows) for name, rows in sorted(tables.items()) if rows}
    return hashlib.sha256("".join(parts.values()).encode()).hexdigest(), parts.get("orders", "")


def _digest(table: str, rows: list[Row]) -> str:
    columns = sorted(name for name in set().union(*rows) if not name.startswith("_"))
    if all(row.get("_numbered") for row in rows):
        columns.remove("line")
    texts = sorted(repr(list(map(row.get, columns))) for row in rows)
    return hashlib.sha256("\n".join([table, *columns, *texts]).encode()).hexdigest()


def _dated(row: Row, plan_date: date) -> Row:
    if isinstance(row.get("due"), int):
        row["due"] = (plan_date + timedelta(days=row["due"])).isoformat()
    return row


def _with_own_pallet(tables: Tables, kept: Tables) -> Tables:
    """A blank `pallet` means the file's first pallet, which need not be the store's first."""
    if (
        not tables.get("pallets")
        or not kept["pallets"]
        or tables["pallets"][0]["pallet"] == kept["pallets"][0]["pallet"]
    ):
        return tables
    first = {"pallet": tables["pallets"][0]["pallet"]}
    listed = {row["product"] for row in tables.get("products", []) + kept["products"]}
    return tables | {
        "products": [first | row for row in tables.get("products", [])],
        "orders": [row if row.get("product") in listed else first | row for row in tables.get("orders", [])],
    }


def _set_apart(tables: Tables, kept: Tables, suffix: str) -> Tables:
    """A whole day, with its codes renamed wherever they would overwrite something else in the store."""
    names: dict[str, dict[str, str]] = {}
    for table in ("products", "pallets", "sites", "customers", "fleet"):
        (code,) = KEYS[table]
        own = {row[code]: {code: row[code]} for row in tables["orders"] if code in row}
        own |= {row[code]: facts(row) for row in tables.get(table, [])}
        names[code] = {row[code]: row[code] + suffix for row in kept[table] if own.get(row[code], row) != row}
        if table in ("products", "sites"):
            tables = tables | {table: list(own.values())}
    names["from"] = names["to"] = names["site"]
    return {
        table: [{column: names.get(column, {}).get(cell, cell) for column, cell in row.items()} for row in rows]
        for table, rows in tables.items()
    }


def _current(imports: list[Import], import_id: int) -> Import:
    record = next((done for done in imports if done.id == import_id), None)
    if record is None or record.state != "current":
        raise DeskError(f"Import {import_id} " + (f"has been {record.state}." if record else "does not exist."))
    return record


def _stored_line(cursor: Cursor, line: str) -> Row:
    if (row := orders.find_line(cursor, line)) is None:
        raise DeskError(f"There is no order line {line}.")
    return row


def _journal(cursor: Cursor, import_id: int) -> list[RowChange]:
    return [RowChange(*change) for change in orders.journal_of(cursor, import_id)]
