"""The day's workbook, and each truck's own."""

from engine.figures import plan_figures
from engine.plan import Load
from engine.plan_format import Json
from engine.rules import Checked
from exports.names import sheet_names
from exports.sheet import Book
from exports.stamp import Stamp
from views.axles import axle_rows
from views.dispatch import manifest
from views.gaps import gap_rows, gaps_to_block
from views.itinerary import stop_rows
from views.loading import build_rows, loading_steps, step_rows, unit_rows
from views.measures import MEASURES
from views.stops import depot_work, move_rows, off_rows, stop_work
from views.tables import figure_cells, finding_rows, findings_of, left_behind_rows, truck_row, truck_rows, verdict
from views.trip import Rows, Trip, trip_of

SUMMARY, LEFT_BEHIND = "Summary", "Left behind"


def day_workbook(checked: Checked, document: Json, stamp: Stamp) -> bytes:
    plan, book, trucks = checked.plan, Book(stamp.paper), truck_rows(checked, stamp.units)
    ordered, loaded = sum(line.quantity for line in checked.day.lines.values()), plan.quantities().total()
    about = {"Day": stamp.plan_date, "Planner": plan.planner, "Plan": str(stamp), "Status": document.get("status")}
    pieces = {"Ordered": ordered, "Loaded": loaded, "Left behind": sum(left.quantity for left in plan.left_behind)}
    measures = MEASURES[stamp.units]
    totals = figure_cells(plan.planner, plan_figures(checked.day, plan, checked.policy), measures)
    summary: dict[str, Rows] = {
        "Plan": [about | {"Checks": verdict(checked.findings)}],
        "Pieces": [pieces],
        "Totals": [{"Trucks": len(plan.loads)} | totals],
        "Trucks": trucks,
        "Checks": finding_rows(checked.findings, measures),
    }
    book.add_sections(SUMMARY, summary)
    names = sheet_names((load.truck for load in plan.loads), (SUMMARY, LEFT_BEHIND))
    for load, row in zip(plan.loads, trucks, strict=True):
        head = {"Truck": [{"Truck": load.truck, "Leaves": stamp.leaves(load)} | row]}
        book.add_sections(names[load.truck], head | _sections(checked, trip_of(checked, load, stamp.units)))
    book.add_table(LEFT_BEHIND, left_behind_rows(checked, measures))
    return book.close()


def truck_workbook(checked: Checked, load: Load, stamp: Stamp) -> bytes:
    trip, book = trip_of(checked, load, stamp.units), Book(stamp.paper)
    facts = {"Truck": load.truck, "Leaves": stamp.leaves(load), "Plan": str(stamp)}
    facts |= truck_row(checked, load, trip.measures)
    book.add_table("Truck", [{"Figure": name, "Value": value} for name, value in facts.items()])
    for name, rows in _sections(checked, trip).items():
        book.add_table(name, rows)
    if checked.plan.planner not in ("dispatch", "pallets"):
        book.add_table("Boxes", unit_rows(trip))
    return book.close()


def _sections(checked: Checked, trip: Trip) -> dict[str, Rows]:
    """In the order of the work. Those with nothing to say are left out."""
    planner, checks = checked.plan.planner, finding_rows(findings_of(checked, trip.load), trip.measures)
    if planner == "dispatch":
        return {"Manifest": manifest(trip.day, trip.load), "Stops": stop_rows(trip, planner), "Checks": checks}
    stops, depot = stop_work(trip), [depot_work(trip)] if planner == "balance" else []
    sections = {
        "Removed": [row for work in depot for row in off_rows(trip, work)],
        "Pallet builds": build_rows(trip),
        "Loading": step_rows(trip, loading_steps(trip)),
        "Gaps to block": gap_rows(trip, gaps_to_block(trip)),
        "Stops": stop_rows(trip, planner),
        "Deliveries": [{"Stop": work.name} | row for work in stops for row in off_rows(trip, work)],
        "Moves": [{"At": work.name} | row for work in depot + stops for row in move_rows(trip, work)],
        "Axle loads": axle_rows(trip),
        "Checks": checks,
    }
    return {name: rows for name, rows in sections.items() if rows}
