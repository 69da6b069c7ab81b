"""Trucks leave on the right day, and in the right order."""

from collections.abc import Iterator

from engine.orders import Day
from engine.plan import Plan
from engine.policy.pallets import PalletRules
from engine.rules.finding import Breach, Finding, judge, not_assessed


def check_days(day: Day, plan: Plan, rules: PalletRules) -> list[Finding]:
    if rules.days == "ignore":
        return not_assessed("Delivery days", "Due dates are ignored by the settings.")
    return judge("Delivery days", _wrong_days(day, plan, rules), comfort=True)


def _wrong_days(day: Day, plan: Plan, rules: PalletRules) -> Iterator[Breach]:
    latest_due = leaves = 0
    for load in plan.loads:
        dues = [max(due, 0) for line in load.quantities() if (due := day.lines[line].due) is not None]
        if not dues:
            continue
        if load.day < leaves:
            yield Breach(f"{load.truck} is listed after a truck that leaves later.")
        if load.day > min(dues):
            yield Breach(f"{load.truck} leaves on day {load.day} with goods due on day {min(dues)}.")
        if rules.days == "exact" and load.day < max(dues):
            yield Breach(f"{load.truck} leaves on day {load.day} with goods for day {max(dues)}.")
        if rules.days == "ordered" and min(dues) < latest_due:
            yield Breach(f"{load.truck} carries goods for day {min(dues)} after goods for day {latest_due} have left.")
        latest_due, leaves = max(latest_due, *dues), load.day
