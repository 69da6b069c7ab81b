"""The table of planners. Each has a module here that holds its `PLANNER`."""

from importlib import import_module
from typing import TYPE_CHECKING, Literal, get_args

if TYPE_CHECKING:  # the command needs only the names to show its help
    from desk.planners.planner import Planner

PlannerName = Literal["pallets", "dispatch", "boxes", "balance", "routes"]
NAMES: tuple[str, ...] = get_args(PlannerName)


def planner_named(name: str) -> "Planner":
    if name not in NAMES:
        raise LookupError(f"There is no planner called {name!r}. Choose from: {', '.join(NAMES)}.")
    planner: Planner = import_module(f"desk.planners.{name}").PLANNER
    return planner
