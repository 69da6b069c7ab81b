"""Start runs on the stored orders: a new plan, the same plan again after changes, a repair, or a variant."""

from dataclasses import asdict, dataclass, field, replace
from datetime import date
from typing import Any

from desk import runs
from desk.access import DeskError, User
from desk.desk import Desk
from desk.plans import OpenedPlan, require_current
from desk.setup import set_up, with_roads
from desk.solving import Request
from desk.suggest import suggest
from desk.variants import Variant
from engine.plan_format import plan_to_json
from engine.solving.budget import Budget
from sheets.records import Row, Tables
from storage.database import Cursor
from storage.master_data import master_tables
from storage.open_orders import open_lines


@dataclass(frozen=True)
class Scope:
    """Which open orders and which vehicles a plan is for. Orders that come in later belong to it too."""

    skipped_imports: list[int] = field(default_factory=list)
    due_by: str | None = None  # an ISO date; lines without one always belong
    vehicles: dict[str, int | None] | None = None  # how many of each type; None: the whole fleet

    def holds(self, line: Row) -> bool:
        in_time = self.due_by is None or line.get("due", "") <= self.due_by
        return in_time and line["_import"] not in self.skipped_imports


def scope_of(run: runs.Run) -> Scope | None:
    """None for a run that was not made from the stored orders."""
    return Scope(**run.source["scope"]) if run.source and "scope" in run.source else None


def is_variant(run: runs.Run) -> bool:
    return bool(run.source and "variant" in run.source)


def stored_tables(desk: Desk) -> Tables:
    """All open order lines, and all master data."""
    with desk.db.read() as cursor:
        return read_stored_tables(cursor)


def read_stored_tables(cursor: Cursor) -> Tables:
    return {"orders": open_lines(cursor)} | master_tables(cursor)


def within(stored: Tables, scope: Scope) -> Tables:
    """The scope's lines and vehicles, with only the master data that they use."""
    orders = [line for line in stored["orders"] if scope.holds(line)]
    lines, products, named = ({line.get(column) for line in orders} for column in ("line", "product", "site"))
    sites = [site for site in stored["sites"] if site["site"] in named or site.get("depot")]
    named |= {site["site"] for site in sites}
    customers = {site.get("customer") for site in sites}
    tables = stored | {
        "orders": orders,
        "products": [row for row in stored["products"] if row["product"] in products],
        "sites": sites,
        "customers": [row for row in stored["customers"] if row["customer"] in customers],
        "distances": [row for row in stored["distances"] if row["from"] in named and row["to"] in named],
        "placements": [row for row in stored["placements"] if row["line"] in lines],
    }
    if scope.vehicles is not None:
        tables["fleet"] = [_at_most(row, scope.vehicles) for row in stored["fleet"] if row["vehicle"] in scope.vehicles]
    return tables


def start_plan(
    desk: Desk, user: User, planner: str, scope: Scope, settings: dict[str, Any], budget: Budget, label: str = ""
) -> int:
    """Returns the run's id. Raises `InputError` at once if the orders lack something that the planner needs."""
    user.require("planner")
    request = _request(desk, planner, scope, settings, budget)
    if not request.tables["orders"]:
        raise DeskError("There are no open orders to plan.")
    return runs.start(desk, user, request, label or planner.capitalize(), source={"scope": asdict(scope)})


def plan_again(desk: Desk, user: User, opened: OpenedPlan, lost: list[str] | None = None) -> int:
    """From this plan, for the orders and the fleet as they are now. `lost` trucks have dropped out."""
    user.require("planner")
    run, plan, lost = _still_open(desk, opened), opened.checked.plan, lost or []
    if (scope := scope_of(run)) is None:
        raise DeskError("This plan was not made from the stored orders, so there are no changes to plan around.")
    counts = {row["vehicle"]: row.get("count") for row in opened.request.tables["fleet"]}
    for truck in lost:
        if (count := counts[plan.load(truck).vehicle]) is not None:
            counts[plan.load(truck).vehicle] = max(count - 1, 0)
    scope = Scope(sorted({*scope.skipped_imports, *_for_other_planners(desk, opened)}), scope.due_by, counts)
    request = replace(
        _request(desk, plan.planner, scope, opened.request.settings, opened.request.budget),
        previous=plan_to_json(plan),
        locked=[truck for truck in opened.revision.locked if truck not in lost],
        lost=lost,
    )
    return runs.start(desk, user, request, "Planned again", parent=run.id, source={"scope": asdict(scope)})


def repair_truck(desk: Desk, user: User, opened: OpenedPlan, truck: str) -> int:
    user.require("planner")
    run = _still_open(desk, opened)
    if truck in opened.revision.locked:
        raise DeskError(f"{truck} is locked. Unlock it to change it.")
    budget = replace(opened.request.budget, seconds=min(opened.request.budget.seconds or 5, 5))
    previous = plan_to_json(opened.checked.plan)
    request = replace(opened.request, budget=budget, previous=previous, locked=opened.revision.locked, repair=truck)
    return runs.start(desk, user, request, f"Repaired {truck}", parent=run.id, source=_inherited(run))


def start_variant(desk: Desk, user: User, opened: OpenedPlan, variant: Variant) -> int:
    """The whole day afresh, from the input that this plan had."""
    run, was = runs.get(desk, opened.run_id), opened.request
    request = Request(was.planner, was.tables | variant.tables, was.settings | variant.settings, was.budget)
    source = _inherited(run) | {"variant": variant.label}
    return runs.start(desk, user, request, variant.label, parent=run.id, source=source)


def _request(desk: Desk, planner: str, scope: Scope, settings: dict[str, Any], budget: Budget) -> Request:
    settings = {"plan_date": date.today().isoformat()} | settings
    tables = with_roads(planner, within(stored_tables(desk), scope), settings, desk.config.allowed_osrm_servers)
    set_up(planner, tables, settings)
    return Request(planner, tables, settings, budget)


def _for_other_planners(desk: Desk, opened: OpenedPlan) -> list[int]:
    """Later imports that this planner can't plan and another can. One that none can plan is a fault to show."""
    stored = stored_tables(desk)
    imports = {line["_import"] for line in stored["orders"]}
    later = sorted(imports - {line["_import"] for line in opened.request.tables["orders"]})
    fits = {number: suggest(within(stored, Scope(list(imports - {number})))) for number in later}
    return [number for number, (best, lacking) in fits.items() if best and opened.request.planner in lacking]


def _still_open(desk: Desk, opened: OpenedPlan) -> runs.Run:
    with desk.db.read() as cursor:
        require_current(cursor, opened)
    return runs.get(desk, opened.run_id)


def _inherited(run: runs.Run) -> dict[str, Any]:
    scope = scope_of(run)
    return {"scope": asdict(scope)} if scope else {}


def _at_most(vehicle: Row, wanted: dict[str, int | None]) -> Row:
    counts = [count for count in (vehicle.get("count"), wanted[vehicle["vehicle"]]) if count is not None]
    return vehicle | {"count": min(counts)} if counts else vehicle
