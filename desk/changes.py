"""What differs between two plans, truck by truck, and so which papers to print again."""

from collections import Counter
from dataclasses import dataclass
from typing import Literal

from engine.plan import Plan


@dataclass(frozen=True)
class TruckChange:
    truck: str
    state: Literal["unchanged", "changed", "new", "dropped"]
    added: Counter[str]
    removed: Counter[str]


def changes(before: Plan, after: Plan) -> list[TruckChange]:
    old, new = ({load.truck: load for load in plan.loads} for plan in (before, after))
    found = []
    for truck in new | old:
        was, now = (loads[truck].quantities() if truck in loads else Counter[str]() for loads in (old, new))
        state: Literal["unchanged", "changed", "new", "dropped"]
        if truck in old and truck in new:
            state = "unchanged" if old[truck] == new[truck] else "changed"
        else:
            state = "new" if truck in new else "dropped"
        found.append(TruckChange(truck, state, now - was, was - now))
    return found
