"""Plan again after orders or the fleet have changed: locked trucks stay, and as few others change as can be."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from desk.remainder import Relay, Solver, without_loads
from desk.setup import Setup
from engine.figures import load_figures, objective, urgency
from engine.orders import Day
from engine.plan import Load, Plan, truck_names
from engine.rules import check, check_load, dispatch
from engine.solving.budget import Budget, Outcome, Reporter, Silent
from sheets.records import Fault, InputError

ROOMY_TRUCKS = 3  # intact trucks that may change too, if that ships more or saves a vehicle


class Earlier(NamedTuple):
    plan: Plan
    locked: set[str]
    lost: set[str]


def plan_around(
    setup: Setup, earlier: Earlier, solver_around: Callable[[list[Load]], Solver], budget: Budget, report: Reporter
) -> Outcome:
    previous, locked, lost = earlier
    remaining = tuple(load for load in previous.loads if load.truck not in lost)
    intact = _intact_loads(setup, replace(previous, loads=remaining), locked)

    def whole(kept: list[Load], part: Outcome) -> Outcome:
        plan = _joined(setup.day, earlier, kept, part.plan)
        figure = objective(setup.day, plan, setup.policy)
        return replace(part, plan=plan, status="feasible", objective=figure, bound=None, advice={})

    # The plan to beat changes no intact truck. It takes no iterations, so the search below alone repeats the run.
    at_once = replace(budget, seconds=None, iterations=0)
    added = solver_around(intact)(without_loads(setup.day, intact), at_once, Silent(), None)
    modest = whole(intact, added)
    report.improved(replace(modest, stopped="running"))

    free = sorted((load for load in intact if load.truck not in locked), key=lambda load: _fill(setup, load))
    if _shortfall(setup, modest.plan)[:2] <= _shortfall(setup, previous)[:2]:
        free = free[:ROOMY_TRUCKS]  # otherwise goods compete for the fleet, and any truck may have to give way
    kept = [load for load in intact if load not in free]

    def better(part: Outcome) -> Outcome | None:
        outcome = whole(kept, part)
        return outcome if _shortfall(setup, outcome.plan) < _shortfall(setup, modest.plan) else None

    rest = without_loads(setup.day, kept)
    start = replace(modest.plan, loads=tuple(load for load in modest.plan.loads if load not in kept))
    found = solver_around(kept)(rest, budget, Relay(report, better), start if _is_sound(setup, rest, start) else None)
    return better(found) or replace(modest, stopped=found.stopped, iterations=found.iterations, seconds=found.seconds)


def _intact_loads(setup: Setup, previous: Plan, locked: set[str]) -> list[Load]:
    """The trucks that can still leave as planned. Locked ones have the first claim on goods and vehicles."""
    intact: list[Load] = []
    faults = []
    for load in sorted(previous.loads, key=lambda load: load.truck not in locked):
        obstacle = _no_longer_there(setup, intact, load)
        if load.truck in locked and obstacle:
            faults.append(Fault(f"{load.truck} is locked, but {obstacle}.", remedy="Unlock it, or undo that change."))
        elif load.truck in locked or not (obstacle or _breaks_a_rule(setup, previous, load)):
            intact.append(load)
    if faults:
        raise InputError(faults)
    return sorted(intact, key=previous.loads.index)


def _no_longer_there(setup: Setup, others: list[Load], load: Load) -> str | None:
    day, together = setup.day, Plan(setup.planner.name, (*others, load))
    vehicle = day.fleet.get(load.vehicle)
    sent = sum(other.vehicle == load.vehicle for other in together.loads)
    if vehicle is None or (vehicle.count is not None and sent > vehicle.count):
        return f"the fleet has no {load.vehicle} left for it"
    pieces = together.quantities()
    for name in load.quantities():
        if name not in day.lines or pieces[name] > day.lines[name].quantity:
            return f"it carries more of line {name} than is now ordered"
    if together.planner == "dispatch" and any(f.status == "fail" for f in dispatch.check_plan(day, together)):
        return "stock or credit no longer covers it"
    return None


def _breaks_a_rule(setup: Setup, plan: Plan, load: Load) -> bool:
    waived = any(waiver.truck in (None, load.truck) for waiver in plan.waived)
    findings = check_load(setup.day, plan.planner, load, setup.policy)
    late = any(load.day > max(due, 0) for due in _dues(setup.day, load))
    return late or any(f.status == "fail" and not (waived and f.rule == "Heights") for f in findings)


def _is_sound(setup: Setup, day: Day, plan: Plan) -> bool:
    """A planner may start only from a plan that keeps all of its rules."""
    return not check(day, plan, setup.policy).failures


def _fill(setup: Setup, load: Load) -> float:
    figures = load_figures(setup.day, setup.planner.name, load, setup.policy)
    return max(figures.weight_fill_pct or 0, figures.space_fill_pct or 0)


def _shortfall(setup: Setup, plan: Plan) -> tuple[float, ...]:
    """What a change must lower to be worth new papers: must-ship goods left, other goods left, then cost."""
    lines = setup.day.lines
    left = [(lines[part.line], part.quantity) for part in plan.left_behind if part.line in lines]
    forced = setup.planner.forced_lines(setup.settings)
    must = sum(pieces for line, pieces in left if line.must_ship or line.id in forced)
    if plan.planner == "dispatch":
        worth = sum(pieces * urgency(setup.day, line, setup.policy) for line, pieces in left)
    elif plan.planner == "boxes":
        worth = sum(pieces * line.product.worth for line, pieces in left)
    else:
        first_due = min((line.due for line in lines.values() if line.due is not None), default=0)
        worth = sum(
            pieces * 0.001 ** min((line.due or 0) - first_due, 50) for line, pieces in left if line.due is not None
        )
        worth += sum(pieces * 0.001 for line, pieces in left if line.due is None)
    return (
        must,
        worth,
        sum(setup.day.fleet[load.vehicle].cost for load in plan.loads if load.vehicle in setup.day.fleet),
    )


def _dues(day: Day, load: Load) -> list[int]:
    return [due for name in load.quantities() if (due := day.lines[name].due) is not None]


def _joined(day: Day, earlier: Earlier, kept: list[Load], part: Plan) -> Plan:
    """The kept trucks and the new ones, each of which takes the name of the old truck most like it."""
    previous, kept_names = earlier.plan, {load.truck for load in kept}
    spoken_for = kept_names | earlier.lost
    vacant = {load.truck: (load.vehicle, load.quantities()) for load in previous.loads if load.truck not in spoken_for}
    goods: dict[str, Counter[str]] = {load.truck: load.quantities() for load in part.loads}
    likeness = [
        (-(goods[load.truck] & pieces).total(), load.truck, old)
        for load in part.loads
        for old, (vehicle, pieces) in vacant.items()
        if vehicle == load.vehicle
    ]
    names: dict[str, str] = {}
    for _, new, old in sorted(likeness):
        if new not in names and old not in names.values():
            names[new] = old
    extra = [load for load in part.loads if load.truck not in names]
    fresh = truck_names(
        [load.vehicle for load in extra], frozenset(earlier.lost | {load.truck for load in previous.loads})
    )
    names |= {load.truck: name for load, name in zip(extra, fresh, strict=True)}

    turn = {load.truck: number for number, load in enumerate(previous.loads)}

    def departure(load: Load) -> tuple[int, ...]:
        dues = [max(due, 0) for due in _dues(day, load)] if part.planner == "pallets" else []
        return load.day, min(dues, default=0), max(dues, default=0), turn.get(load.truck, len(turn))

    loads = sorted([*kept, *(replace(load, truck=names[load.truck]) for load in part.loads)], key=departure)
    waived = [waiver for waiver in previous.waived if waiver.truck in kept_names]
    waived += [replace(waiver, truck=names.get(waiver.truck or "")) for waiver in part.waived]
    return Plan(part.planner, tuple(loads), part.left_behind, tuple(waived))
