"""Every planner's benchmark sets, by name."""

from importlib import import_module

from benchmarks.instance import BenchmarkSet
from desk.planners import NAMES


def all_sets() -> dict[str, BenchmarkSet]:
    return {
        name: found for planner in NAMES for name, found in import_module(f"benchmarks.{planner}.sets").SETS.items()
    }
