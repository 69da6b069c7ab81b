"""The table of planners. Each has a module here that holds its `PLANNER`."""

from importlib import import_module

from desk.planners.planner import Planner

NAMES = ("pallets", "dispatch", "boxes", "balance", "routes")


def planner_named(name: str) -> Planner:
    if name not in NAMES:
        raise LookupError(f"There is no planner called {name!r}. Choose from: {', '.join(NAMES)}.")
    planner: Planner = import_module(f"desk.planners.{name}").PLANNER
    return planner
