"""One run of a planner, from records to a checked plan. The command and the workers both come through here."""

from dataclasses import dataclass, replace
from typing import cast

from desk.runs.replan import Earlier, plan_around
from desk.runs.request import Request
from desk.runs.setup import Setup
from engine.assign.left_behind import explained
from engine.assign.shipping import shipping
from engine.assign.trips import with_free_numbers
from engine.model.plan import Plan, with_free_names
from engine.model.plan_document import PlanDocument, RunFacts
from engine.model.plan_format import plan_to_json
from engine.planners import recipe_of, warm_for, warm_for_any_day
from engine.rules import Checked, check
from engine.solving.budget import Outcome, Reporter

SHOWN_FIRST = ("schema_version", "planner", "status", "objective", "bound")  # in plan.json, ahead of the long lists


class PlannerError(Exception):
    """A planner's own plan failed the checker. That is a fault in Loadline, not in the input."""


@dataclass(frozen=True)
class Result:
    checked: Checked
    document: PlanDocument


def warm(planner: str, setup: Setup | None = None) -> None:
    """Compiles a planner's kernels, or loads them from the cache. The first time, this may take a minute."""
    if setup is None:
        warm_for_any_day(planner)
    else:
        warm_for(planner, setup.day, setup.policy)


def solve(request: Request, report: Reporter, setup: Setup | None = None) -> Result:
    """Raises `InputError` for bad input. `report` hears of whole plans, locked trucks included, not yet checked."""
    legal = setup or request.set_up()
    setup = replace(legal, day=legal.settings.with_margin(legal.day))  # checks and papers show the legal limits
    budget = replace(request.budget, solver=setup.settings.solver)
    warm(request.planner, setup)
    previous, released = request.previous_plan, request.released_loads
    search, policy = recipe_of(request.planner).solve, setup.policy.around(released)
    if previous is None:
        outcome = shipping(search, policy)(setup.day, budget, report, None)
    elif request.repair is not None:
        from desk.runs.repair import repair  # it imports every search, which would slow each start

        outcome = repair(setup, previous, request.repair, budget, report)
    else:
        out = {
            *request.lost,
            *request.reserved,
            *(pick.truck for pick in setup.policy.choices.trucks_out if pick.truck),
        }
        earlier = Earlier(previous, set(request.locked), out, released)
        outcome = plan_around(replace(setup, policy=policy), earlier, search, budget, report)
    if policy.room_for:
        from engine.planners.spare_capacity import spare_capacity  # it imports Numba

        named = _apart_from_released(request, outcome.plan) if request.previous is None else outcome.plan
        room = spare_capacity(setup.day, named, policy, policy.room_for, report)
        outcome = replace(outcome, advice=outcome.advice | {"room": room})
    return result_of(request, legal, outcome)


def _apart_from_released(request: Request, plan: Plan) -> Plan:
    return with_free_names(with_free_numbers(plan, request.released_loads), request.reserved)


def result_of(request: Request, setup: Setup, outcome: Outcome) -> Result:
    """Checks an outcome, the last or one on the way. Raises `PlannerError` if the planner broke a rule."""
    if request.named is not None:
        loads = tuple(replace(load, truck=request.named) for load in outcome.plan.loads)
        outcome = replace(outcome, plan=replace(outcome.plan, loads=loads))
    elif request.previous is None:
        outcome = replace(outcome, plan=_apart_from_released(request, outcome.plan))
    else:  # it was put together from parts, whose reasons were true only of them
        outcome = replace(outcome, plan=explained(setup.settings.with_margin(setup.day), outcome.plan, setup.policy))
    checked = check(setup.day, outcome.plan, setup.policy)
    # Trucks carried over from an edited plan may break rules: that is for the planner to see, not an error.
    carried_over = {load.truck for load in request.previous_plan.loads} if request.previous_plan else set()
    broken = [
        failure
        for failure in checked.failures
        if request.previous is None or not (failure.comfort or failure.shared or failure.truck in {None, *carried_over})
    ]
    if broken:
        raise PlannerError("The plan failed its check, and was not kept. " + " ".join(map(str, broken[:5])))
    settings = setup.settings.model_dump(mode="json")
    run: RunFacts = {
        "seed": request.budget.seed,
        "iterations": outcome.iterations,
        "stopped": outcome.stopped,
        "seconds": round(outcome.seconds, 3),
        "first_plan_seconds": round(outcome.first_plan_seconds, 3),
        "threads": request.budget.threads,
        "settings": settings,
        "chosen_settings": sorted(request.settings.keys() & settings.keys()),
    }
    document: PlanDocument = {
        **plan_to_json(outcome.plan),
        "status": outcome.status,
        "objective": outcome.objective,
        "bound": outcome.bound,
        "run": run,
        "advice": outcome.advice,
    }
    first = {name: document.get(name) for name in SHOWN_FIRST}
    return Result(checked, cast(PlanDocument, first | document))
