"""The kept vehicles, and a catalogue to start from."""

import csv
from pathlib import Path

from desk.access import ConflictError, User
from desk.desk import Desk
from engine.vehicle import Vehicle
from sheets.day import build_vehicle
from sheets.reading import check_tables
from sheets.records import Row, facts
from storage.master_data import delete_rows, master_rows, save_rows

# Typical bodies under the limits of Directive 96/53/EC. The axle figures are examples, not any maker's data.
CATALOGUE = Path(__file__).parent / "catalogue.csv"


def catalogue() -> list[Row]:
    with CATALOGUE.open(encoding="utf-8", newline="") as file:
        return [checked_row({name: cell for name, cell in row.items() if cell}) for row in csv.DictReader(file)]


def fleet_rows(desk: Desk) -> list[Row]:
    with desk.db.read() as cursor:
        return master_rows(cursor, "fleet")


def checked_row(row: Row) -> Row:
    """Raises `InputError` with every fault."""
    (checked,) = check_tables({"fleet": [row]})["fleet"]
    return facts(checked)


def vehicle_of(row: Row) -> Vehicle:
    return build_vehicle(checked_row(row))


def save_vehicle(desk: Desk, user: User, row: Row | None, was: Row | None) -> None:
    """Adds, changes or (with no `row`) removes a vehicle. `was` is the stored row as the user saw it."""
    user.require("planner")
    row = row and checked_row(row)
    with desk.db.write() as cursor:
        stored = {kept["vehicle"]: kept for kept in master_rows(cursor, "fleet")}
        if was and stored.get(was["vehicle"]) != was:
            raise ConflictError(f"Someone changed {was['vehicle']} after you opened it. It now shows as they left it.")
        renamed = not (was and row and was["vehicle"] == row["vehicle"])
        if row and renamed and row["vehicle"] in stored:
            raise ConflictError(f"The fleet has a vehicle called {row['vehicle']} already.")
        if was and renamed:
            delete_rows(cursor, "fleet", [was["vehicle"]])
        save_rows(cursor, "fleet", [row] if row else [])
