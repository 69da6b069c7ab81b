"""Start runs on the stored orders: a new plan, the same plan again after changes, a repair, or a variant."""

from collections import Counter
from dataclasses import asdict, dataclass, field, replace
from datetime import date
from math import inf
from typing import Any

from desk import runs
from desk.access import DeskError, User
from desk.desk import Desk
from desk.plans import OpenedPlan, require_current
from desk.setup import plan_date_of, set_up_with_roads
from desk.solving import Request
from desk.suggest import suggest
from desk.variants import Variant
from engine.plan_format import plan_to_json
from engine.solving.budget import Budget
from sheets.records import Row, Tables
from storage import releases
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
    settings = {"plan_date": date.today().isoformat()} | settings
    stored = _still_to_plan(desk, settings)
    scope = _without_idle_limits(scope, stored["fleet"])
    request = _request(desk, planner, within(stored, scope), settings, budget)
    if not request.tables["orders"]:
        raise DeskError("There are no open orders to plan.")
    if all(row.get("count") == 0 for row in request.tables["fleet"]):
        raise DeskError(
            "No truck is free on that day: released plans have them, or none was asked for. Choose another day, "
            "or raise a vehicle's count if trucks make a second trip."
        )
    return runs.start(desk, user, request, label or planner.capitalize(), source={"scope": asdict(scope)})


def start_on_tables(
    desk: Desk, user: User, planner: str, tables: Tables, settings: dict[str, Any], budget: Budget, label: str = ""
) -> int:
    """As `start_plan`, for a day that is not in the store."""
    user.require("planner")
    return runs.start(desk, user, _request(desk, planner, tables, settings, budget), label or planner.capitalize())


def plan_again(desk: Desk, user: User, opened: OpenedPlan, lost: list[str] | None = None) -> int:
    """From this plan, for the orders and the fleet as they are now. `lost` trucks have dropped out."""
    user.require("planner")
    run, plan, lost = _still_open(desk, opened), opened.checked.plan, lost or []
    if (scope := scope_of(run)) is None:
        raise DeskError("This plan was not made from the stored orders, so there are no changes to plan around.")
    settings = opened.request.settings
    stored = _still_to_plan(desk, settings)
    skipped = sorted({*scope.skipped_imports, *_for_other_planners(stored, opened)})
    scope = Scope(skipped, scope.due_by, _vehicles_left(scope, opened, lost))
    request = replace(
        _request(desk, plan.planner, within(stored, scope), settings, opened.request.budget),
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


def _request(desk: Desk, planner: str, tables: Tables, settings: dict[str, Any], budget: Budget) -> Request:
    setup = set_up_with_roads(planner, tables, settings, desk.config.allowed_osrm_servers)
    return Request(planner, setup.tables, settings, budget)


def _still_to_plan(desk: Desk, settings: dict[str, Any]) -> Tables:
    """The stored tables, less the trucks that released plans send out on the plan's day."""
    with desk.db.read() as cursor:
        stored = read_stored_tables(cursor)
        day = plan_date_of(stored, settings)
        released = releases.trucks_released(cursor, day)
    for row in stored["fleet"]:
        if "count" in row:
            row["count"] = max(row["count"] - released[day, row["vehicle"]], 0)
    return stored


def _without_idle_limits(scope: Scope, fleet: list[Row]) -> Scope:
    """Whoever asks for every truck of a type also gets those that are added before they plan again."""
    if scope.vehicles is None:
        return scope
    there = {row["vehicle"]: row.get("count", inf) for row in fleet}
    wanted = {name: None if n is None or n >= there.get(name, inf) else n for name, n in scope.vehicles.items()}
    return replace(scope, vehicles=wanted)


def _vehicles_left(scope: Scope, opened: OpenedPlan, lost: list[str]) -> dict[str, int | None]:
    had = {row["vehicle"]: row.get("count") for row in opened.request.tables["fleet"]}
    vehicles: dict[str, int | None] = dict.fromkeys(had) | (scope.vehicles or {})
    for name, gone in Counter(opened.checked.plan.load(truck).vehicle for truck in lost).items():
        if (count := had[name]) is not None:
            vehicles[name] = max(count - gone, 0)
    return vehicles


def _for_other_planners(stored: Tables, opened: OpenedPlan) -> list[int]:
    """Later imports that this planner can't plan and another can. One that none can plan is a fault to show."""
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
