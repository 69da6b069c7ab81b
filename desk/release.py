"""Releasing a plan claims its goods, stock and credit in one transaction, so that nothing ships twice."""

from collections import Counter
from datetime import datetime, timedelta
from typing import Any

from desk.access import ConflictError, DeskError, User
from desk.desk import Desk
from desk.papers import day_papers, stamp_of
from desk.planning import read_stored_tables
from desk.plans import OpenedPlan, require_current
from engine.rules import check
from engine.units import FINE
from exports.bundle import day_zip
from sheets.day import build_day
from sheets.records import Row, Tables, facts
from storage import releases
from storage.database import Cursor
from storage.master_data import adjust_balances
from storage.releases import Claim, Release

MOST_NAMED = 5


def release(desk: Desk, user: User, opened: OpenedPlan, paper: str = "A4", units: str = "metric") -> Release:
    user.require("planner")
    with desk.db.read() as cursor:
        _require_releasable(cursor, opened)  # before the papers, which take a while
    plan_date, now = opened.setup.settings.plan_date, datetime.now()
    papers = day_zip(day_papers(opened, stamp_of(opened, paper, units, released_at=now)))
    claims = [
        Claim(line, pieces, load.truck, plan_date + timedelta(days=load.day))
        for load in opened.checked.plan.loads
        for line, pieces in load.quantities().items()
    ]
    taken = _balances_taken(opened)
    with desk.db.write() as cursor:
        _require_releasable(cursor, opened)
        made = Release(releases.next_id(cursor), opened.run_id, opened.revision.number, plan_date, user.name, now)
        releases.add(cursor, made, claims, taken, papers)
        adjust_balances(cursor, _negated(taken["stock"]), _negated(taken["credit"]))
    return made


def withdraw(desk: Desk, user: User, made: Release) -> None:
    """Its goods are open again, and its stock and credit are given back."""
    user.require("planner")
    with desk.db.write() as cursor:
        if releases.of_run(cursor, made.run_id) != made:
            raise ConflictError("This release has been withdrawn already.")
        taken = releases.withdraw(cursor, made.id, user.name, datetime.now())
        adjust_balances(cursor, taken["stock"], taken["credit"])


def frozen_papers(desk: Desk, made: Release) -> bytes:
    with desk.db.read() as cursor:
        return releases.papers(cursor, made.id)


def obstacles(desk: Desk, opened: OpenedPlan) -> list[str]:
    """Why this plan can't be released now, in words. Empty if it can."""
    with desk.db.read() as cursor:
        return _obstacles(cursor, opened)


def _require_releasable(cursor: Cursor, opened: OpenedPlan) -> None:
    require_current(cursor, opened)
    if found := _obstacles(cursor, opened):
        raise DeskError("\n".join(["The plan was not released.", *found]))


def _obstacles(cursor: Cursor, opened: OpenedPlan) -> list[str]:
    if not opened.checked.plan.loads:
        return ["The plan has no trucks."]
    if failed := [str(failure) for failure in opened.checked.failures if not failure.comfort]:
        return _few(failed)
    stored = read_stored_tables(cursor)
    return _few(
        _changed_lines(cursor, opened, stored)
        or _broken_by_master_data(opened, stored)
        or _rest_of_whole_orders(opened, stored) + _trucks_taken(cursor, opened, stored)
    )


def _changed_lines(cursor: Cursor, opened: OpenedPlan, stored: Tables) -> list[str]:
    now = {row["line"]: _cells(row) for row in stored["orders"]}
    stale = {row["line"]: _cells(row) for row in opened.request.tables["orders"] if now.get(row["line"]) != _cells(row)}
    taken = {claim["line"]: claim for claim in releases.claims_on(cursor, list(stale))} if stale else {}
    found = []
    for line, then in stale.items():
        if line in taken and now.get(line, {}).get("quantity", 0) < then["quantity"]:
            claim = taken[line]
            found.append(
                f"Line {line} was released by {claim['released_by']} on {claim['truck']} (run {claim['run_id']})."
            )
        elif line not in now:
            found.append(f"Line {line} is not among the open orders.")
        else:
            columns = sorted(name for name in then | now[line] if then.get(name) != now[line].get(name))
            changes = (f"{name} from {then.get(name, 'blank')} to {now[line].get(name, 'blank')}" for name in columns)
            found.append(f"Line {line} has changed: {', '.join(changes)}.")
    return found


def _broken_by_master_data(opened: OpenedPlan, stored: Tables) -> list[str]:
    """The same goods, checked against the products, fleet, stock and credit as they are now."""
    was = opened.request.tables
    tables = was | {name: stored[name] for name in ("products", "pallets", "customers", "fleet")}
    day = build_day(tables, opened.setup.settings.plan_date)
    failures = check(day, opened.checked.plan, opened.setup.policy).failures
    return [f"With today's master data: {failure}" for failure in failures if not failure.comfort]


def _rest_of_whole_orders(opened: OpenedPlan, stored: Tables) -> list[str]:
    """Other lines that the plan does not know simply stay open. These would split an order, and no check would say."""
    lines = opened.setup.day.lines
    loaded = {lines[name].order for name in opened.checked.plan.quantities()}
    whole = loaded & {row["order"] for row in stored["orders"] if row.get("ship_whole") and "order" in row}
    return [
        f"Order {row['order']} ships whole, and this plan was made without its line {row['line']}."
        for row in stored["orders"]
        if row.get("order") in whole and row["line"] not in lines
    ]


def _trucks_taken(cursor: Cursor, opened: OpenedPlan, stored: Tables) -> list[str]:
    """The released plans of a day share one fleet."""
    plan_date = opened.setup.settings.plan_date
    released = releases.trucks_released(cursor, plan_date)
    wanted = Counter((plan_date + timedelta(days=load.day), load.vehicle) for load in opened.checked.plan.loads)
    counts = {row["vehicle"]: row["count"] for row in stored["fleet"] if "count" in row}
    return [
        f"On {day:%d %b} this plan needs {number} of {vehicle}, and released plans have {released[day, vehicle]} "
        f"of the fleet's {counts[vehicle]}. Plan again, or raise the count if trucks make a second trip."
        for (day, vehicle), number in wanted.items()
        if vehicle in counts and number + released[day, vehicle] > counts[vehicle]
    ]


def _balances_taken(opened: OpenedPlan) -> dict[str, dict[str, Any]]:
    """Only dispatch plans by stock and credit."""
    day, stock, credit = opened.setup.day, Counter[str](), Counter[str]()
    if opened.checked.plan.planner == "dispatch":
        for name, pieces in opened.checked.plan.quantities().items():
            line = day.lines[name]
            stock[line.product.name] += pieces
            if line.site and (customer := day.sites[line.site].customer):
                credit[customer] += pieces * line.product.price
    return {"stock": dict(stock), "credit": {customer: amount / FINE for customer, amount in credit.items()}}


def _negated(amounts: dict[str, Any]) -> dict[str, Any]:
    return {name: -amount for name, amount in amounts.items()}


def _cells(row: Row) -> Row:
    return {name: value for name, value in facts(row).items() if value is not False}


def _few(reasons: list[str]) -> list[str]:
    more = len(reasons) - MOST_NAMED
    return reasons[:MOST_NAMED] + ([f"And {more:,} more."] if more > 0 else [])
