"""Start runs on the stored orders: a new plan, the same plan again after changes, a repair, or a variant."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from functools import partial
from math import inf

from desk import clock
from desk.addresses.book import with_positions
from desk.admin.access import DeskError, User
from desk.desk import Desk
from desk.orders.imports import is_sample, list_imports, sample_depot
from desk.plans.plans import OpenedPlan, open_plan, released_with, require_current
from desk.runs import runs
from desk.runs.outlook import kind_of, outlook
from desk.runs.request import Request
from desk.runs.setup import plan_date_of, set_up_with_roads, settings_made_under
from desk.runs.suggest import suggest
from desk.runs.table_rest import lowered, without_goods_of
from desk.runs.variants import Variant
from engine.model.plan import Load, Plan, vehicles_used, with_free_names
from engine.model.plan_document import SettingValues
from engine.model.plan_format import plan_to_json
from engine.solving.budget import Budget
from sheets.records import Row, Tables
from storage import releases
from storage.database import Cursor
from storage.master_data import master_tables
from storage.open_orders import open_lines
from storage.orders import all_imports
from storage.releases import ReleasedTruck
from storage.run_records import ScopeJson, Source


@dataclass(frozen=True)
class Scope:
    """Which open orders and which vehicles a plan is for. Orders that come in later belong to it too."""

    skipped_imports: list[int] = field(default_factory=list)
    due_by: str | None = None  # an ISO date; lines without one always belong
    vehicles: dict[str, int | None] | None = None  # how many of each type; None: the whole fleet

    def to_json(self) -> ScopeJson:
        return {"skipped_imports": self.skipped_imports, "due_by": self.due_by, "vehicles": self.vehicles}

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
    samples = {made.id for made in all_imports(cursor) if is_sample(made)}
    lines = [line | {"_sample": True} if line["_import"] in samples else line for line in open_lines(cursor)]
    return with_positions(cursor, {"orders": lines} | master_tables(cursor))


def within(stored: Tables, scope: Scope) -> Tables:
    """The scope's lines and vehicles, with only the master data that they use."""
    orders = [line for line in stored["orders"] if scope.holds(line)]
    lines, products, named = ({line.get(column) for line in orders} for column in ("line", "product", "site"))
    routed = _can_be_routed(stored, orders)
    sites = [site for site in stored["sites"] if site["site"] in named or (routed and _is_depot_of(orders, site))]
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
        tables["obstacles"] = [row for row in stored.get("obstacles", []) if row["vehicle"] in scope.vehicles]
    return tables


def _is_depot_of(orders: list[Row], site: Row) -> bool:
    """The invented depot that a sample brought is never the start of real routes."""
    if not site.get("depot"):
        return False
    return (
        any("_sample" in line for line in orders) or (site["site"], site.get("lat"), site.get("lon")) != sample_depot()
    )


def _can_be_routed(stored: Tables, orders: list[Row]) -> bool:
    """Some site has a position, or an address in place of a stop number. Otherwise the depot has no part."""
    named = {line.get("site") for line in orders}
    given = {
        column for row in (*orders, *(site for site in stored["sites"] if site["site"] in named)) for column in row
    }
    placed = not given.isdisjoint(("lat", "x_km")) or any(row["to"] in named for row in stored["distances"])
    return placed or ("address" in given and "stop" not in given)


def start_plan(
    desk: Desk, user: User, planner: str, scope: Scope, settings: SettingValues, budget: Budget, label: str = ""
) -> int:
    """Returns the run's id. Raises `InputError` at once if the orders lack something that the planner needs."""
    user.require("planner")
    settings = {"plan_date": clock.today().isoformat()} | settings
    stored, released = _still_to_plan(desk, settings)
    scope = _without_idle_limits(scope, stored["fleet"])
    request = replace(_request(desk, planner, within(stored, scope), settings, budget), reserved=_names(released))
    if not request.tables["orders"]:
        raise DeskError("There are no open orders to plan.")
    if all(row.get("count") == 0 for row in request.tables["fleet"]):
        raise DeskError(
            "No truck is free on that day: released plans have them, or none was asked for. Choose another day, "
            "or raise a vehicle's count."
        )
    return runs.start(desk, user, request, label or planner.capitalize(), source={"scope": scope.to_json()})


def start_on_tables(
    desk: Desk, user: User, planner: str, tables: Tables, settings: SettingValues, budget: Budget, label: str = ""
) -> int:
    """As `start_plan`, for a day that is not in the store."""
    user.require("planner")
    return runs.start(desk, user, _request(desk, planner, tables, settings, budget), label or planner.capitalize())


def plan_again(desk: Desk, user: User, opened: OpenedPlan, lost: list[str] | None = None) -> int:
    """From this plan, for today's date and the orders and the fleet as they are now. `lost` trucks have dropped out.

    The new plan replaces this one. Released trucks stay with the plan that they were released from.
    """
    user.require("planner")
    run, lost = _still_open(desk, opened), lost or []
    opened.require_unreleased(lost)
    if (scope := scope_of(run)) is None:
        raise DeskError("This plan was not made from the stored orders, so there are no changes to plan around.")
    day = max(opened.day, clock.today())
    settings, plan = opened.request.settings | {"plan_date": day.isoformat()}, _unreleased_part(opened, day)
    fixed = _released_part(desk, opened, day)
    stored, released = _still_to_plan(desk, settings, fixed.loads)
    skipped = sorted({*scope.skipped_imports, *_for_other_plans(desk, stored, opened)})
    due_by = scope.due_by and (date.fromisoformat(scope.due_by) + (day - opened.day)).isoformat()
    scope = Scope(skipped, due_by, _vehicles_left(scope, opened, lost))
    tables = within(stored, _less(scope, fixed.loads))
    if not tables["orders"]:
        raise DeskError("There are no open orders to plan.")
    plan, names, reserved = _named_apart(plan, day, released)
    request = replace(
        _request(desk, plan.planner, tables, settings, opened.request.budget),
        previous=plan_to_json(plan),
        locked=[names[truck] for truck in opened.revision.locked if truck in names and truck not in lost],
        lost=[names[truck] for truck in lost],
        reserved=reserved,
        released=plan_to_json(fixed),
    )
    return _start_in_place_of(desk, user, opened, request, "Planned again", {"scope": scope.to_json()})


def repair_truck(desk: Desk, user: User, opened: OpenedPlan, truck: str) -> int:
    """The new plan replaces this one, and is judged by the same rules."""
    user.require("planner")
    run = _still_open(desk, opened)
    opened.require_free([truck])
    request = replace(
        _unreleased_request(desk, opened),
        budget=replace(opened.request.budget, seconds=min(opened.request.budget.seconds or 5, 5)),
        previous=plan_to_json(_unreleased_part(opened, opened.day)),
        locked=[name for name in opened.revision.locked if name in opened.unreleased],
        repair=truck,
    )
    return _start_in_place_of(desk, user, opened, request, f"Repaired {truck}", _inherited(run))


def start_variant(desk: Desk, user: User, opened: OpenedPlan, variant: Variant) -> int:
    """The whole day afresh, from the input that this plan had, less its released trucks."""
    run, was = runs.get(desk, opened.run_id), opened.request
    if opened.unreleased:
        was = _unreleased_request(desk, opened, variant.tables)
    else:  # nothing is left to release, so it is only a comparison
        was = replace(_afresh(opened), tables=was.tables | variant.tables)
    request = replace(was, settings=was.settings | variant.settings)
    if variant.keeps_trucks:
        kept = _unreleased_part(opened, opened.day) if opened.unreleased else opened.checked.plan
        request = replace(request, previous=plan_to_json(kept), locked=[load.truck for load in kept.loads])
        request = replace(request, budget=replace(request.budget, iterations=0))
    source: Source = {**_inherited(run), "variant": variant.label}
    return runs.start(desk, user, request, variant.label, parent=run.id, source=source)


def _request(desk: Desk, planner: str, tables: Tables, settings: SettingValues, budget: Budget) -> Request:
    setup = set_up_with_roads(planner, tables, settings, desk.config.allowed_osrm_servers)
    return Request(planner, setup.tables, settings, budget)


def _start_in_place_of(desk: Desk, user: User, opened: OpenedPlan, request: Request, label: str, source: Source) -> int:
    unchanged = partial(require_current, opened=opened)
    return runs.start(desk, user, request, label, parent=opened.run_id, source=source, replaces_if=unchanged)


def _still_to_plan(
    desk: Desk, settings: SettingValues, fixed: Sequence[Load] = ()
) -> tuple[Tables, list[ReleasedTruck]]:
    """The stored tables, and the released trucks from the plan's day on.

    The fleet is less those of the plan's day. A count is for a whole plan, so its own `fixed` later trucks count too.
    """
    with desk.db.read() as cursor:
        stored = read_stored_tables(cursor)
        day = plan_date_of(stored, settings)
        released = releases.leaving_from(cursor, day)
        vehicles = set(releases.vehicles_of(cursor, [truck for truck in released if truck.leaves == day]))
    out = Counter(one.vehicle for one in vehicles)
    out.update(load.vehicle for load in fixed if load.day > 0)
    return stored | {"fleet": lowered(stored["fleet"], "vehicle", "count", out)}, released


def _names(trucks: list[ReleasedTruck]) -> list[str]:
    return sorted({truck.truck for truck in trucks})


def _named_apart(plan: Plan, day: date, released: list[ReleasedTruck]) -> tuple[Plan, dict[str, str], list[str]]:
    """A truck keeps its name unless a released one of its day has it. Also returns each new name, and those taken."""
    dated = {(truck.truck, truck.leaves) for truck in released}
    own = {load.truck for load in plan.loads if (load.truck, day + timedelta(days=load.day)) not in dated}
    taken = [name for name in _names(released) if name not in own]
    apart = with_free_names(plan, taken)
    return apart, {old.truck: new.truck for old, new in zip(plan.loads, apart.loads, strict=True)}, taken


def _counted_from(day: date, opened: OpenedPlan, load: Load) -> Load:
    return replace(load, day=max((opened.leaves(load) - day).days, 0))


def _unreleased_part(opened: OpenedPlan, day: date) -> Plan:
    """With its days counted from this one. A truck whose day has gone is to leave on it."""
    plan = opened.checked.plan
    loads = tuple(_counted_from(day, opened, load) for load in plan.loads if load.truck not in opened.released)
    return replace(plan, loads=loads, waived=tuple(one for one in plan.waived if one.truck not in opened.released))


def _released_part(desk: Desk, opened: OpenedPlan, day: date) -> Plan:
    """The released trucks of this plan and of those that it replaces, which leave on this day or later."""
    loads = []
    for truck in released_with(desk, opened):
        if truck.leaves >= day:
            source = opened if truck.run_id == opened.run_id else open_plan(desk, truck.run_id)
            loads.append(_counted_from(day, source, source.checked.plan.load(truck.truck)))
    return Plan(opened.request.planner, tuple(loads))


def _afresh(opened: OpenedPlan) -> Request:
    """The plan's own input and rules, with no plan to start from."""
    settings = opened.request.settings | settings_made_under(opened.document)
    return replace(opened.request, settings=settings, previous=None, locked=[], lost=[], repair=None)


def _unreleased_request(desk: Desk, opened: OpenedPlan, changed: Tables | None = None) -> Request:
    """The plan's own input and rules, without what its released trucks have taken."""
    was, day = opened.request, opened.setup.day
    tables = without_goods_of(was.tables | (changed or {}), day, [*map(opened.checked.plan.load, opened.released)])
    with desk.db.read() as cursor:
        reserved = _names(releases.leaving_from(cursor, opened.day))
    released = plan_to_json(_released_part(desk, opened, opened.day))
    return replace(_afresh(opened), tables=tables, reserved=reserved, released=released)


def _less(scope: Scope, loads: Sequence[Load]) -> Scope:
    used = vehicles_used(loads)
    return replace(scope, vehicles={name: n and max(n - used[name], 0) for name, n in (scope.vehicles or {}).items()})


def _without_idle_limits(scope: Scope, fleet: list[Row]) -> Scope:
    """Whoever asks for every truck of a type also gets those that are added before they plan again."""
    if scope.vehicles is None:
        return scope
    there = {row["vehicle"]: row.get("count", inf) for row in fleet}
    wanted = {name: None if n is None or n >= there.get(name, inf) else n for name, n in scope.vehicles.items()}
    return replace(scope, vehicles=wanted)


def _vehicles_left(scope: Scope, opened: OpenedPlan, lost: list[str]) -> dict[str, int | None]:
    """As in any scope, a limit counts the plan's released trucks too, which its fleet table does not."""
    fixed = opened.request.released_loads
    had = {row["vehicle"]: row.get("count") for row in opened.request.tables["fleet"]}
    vehicles: dict[str, int | None] = dict.fromkeys(had) | (scope.vehicles or {})
    for name, gone in vehicles_used(map(opened.checked.plan.load, lost)).items():
        if (count := had[name]) is not None:
            vehicles[name] = max(count + vehicles_used(fixed)[name] - gone, 0)
    return vehicles


def _for_other_plans(desk: Desk, stored: Tables, opened: OpenedPlan) -> list[int]:
    """Later imports that belong in a plan of their own. One that nothing can plan is a fault to show."""
    imports = {line["_import"] for line in stored["orders"]}
    later = imports - {line["_import"] for line in opened.request.tables["orders"]}
    samples = {made.id for made in list_imports(desk) if is_sample(made)}

    def is_apart(tables: Tables) -> bool:
        best, lacking = suggest(tables)
        if best and opened.request.planner in lacking:
            return True
        kind, policy = kind_of(tables), opened.checked.policy
        if kind.placed:
            return not policy.uploaded
        return kind.on_decks != (policy.goods == "deck") and not outlook(tables, {}).faults

    return [n for n in sorted(later) if n in samples or is_apart(within(stored, Scope(list(imports - {n}))))]


def _still_open(desk: Desk, opened: OpenedPlan) -> runs.Run:
    with desk.db.read() as cursor:
        require_current(cursor, opened)
    return runs.get(desk, opened.run_id)


def _inherited(run: runs.Run) -> Source:
    """Where a run's orders came from: the store, or a truck of another plan."""
    source: Source = {**(run.source or {})}
    source.pop("variant", None)
    return source


def _at_most(vehicle: Row, wanted: dict[str, int | None]) -> Row:
    counts = [count for count in (vehicle.get("count"), wanted[vehicle["vehicle"]]) if count is not None]
    return vehicle | {"count": min(counts)} if counts else vehicle
