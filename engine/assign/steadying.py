"""The last step of a run: once trucks and goods are settled, each load is repacked for the road."""

from collections.abc import Collection
from dataclasses import replace
from time import monotonic

from engine.figures import objective
from engine.model.orders import Day
from engine.model.plan import Load, Unit
from engine.model.policy import Policy
from engine.model.tandem import position_for_the_headboard, with_tandem
from engine.solving.budget import Budget, Outcome, Reporter

SECONDS_A_UNIT = 2e-3
MOST_OF_THE_TIME = 0.25  # that is kept back from the search
GRACE_SECONDS = 1  # beyond the time limit, or after Stop. Loads that have not had their turn by then stay as they are
ALWAYS_UP_TO = 400  # units: a plan this small is repacked whatever the clock says, so that its run can be repeated
LEAST_SECONDS = 0.5  # even if the first plan alone took longer than the limit


def seconds_to_keep(day: Day, policy: Policy, budget: Budget) -> float:
    if not policy.steady or budget.seconds is None:
        return 0
    loose = sum(line.quantity for line in day.lines.values() if policy.kind_of(line) == "loose")
    return min(loose * SECONDS_A_UNIT, MOST_OF_THE_TIME * budget.seconds)


def steadied_plan(
    day: Day, outcome: Outcome, policy: Policy, seconds: float | None, report: Reporter, fixed: Collection[Load] = ()
) -> Outcome:
    """`seconds` are those left of the time limit. `fixed` loads stay as they are."""
    if not policy.steady:
        return outcome
    from engine.place.steady.repack import steadied  # it imports Numba, which a day on decks does without

    small = sum(len(load.units) for load in outcome.plan.loads) <= ALWAYS_UP_TO
    deadline = None if seconds is None or small else monotonic() + max(seconds + GRACE_SECONDS, LEAST_SECONDS)

    def interrupted() -> bool:
        nonlocal deadline
        if (deadline is None or deadline > monotonic() + GRACE_SECONDS) and report.cancelled():
            deadline = monotonic() + GRACE_SECONDS
        return deadline is not None and monotonic() > deadline

    def repacked(load: Load) -> Load:
        if load.tandem is None:
            return steadied(day, load, policy.handling, interrupted)
        pinned = day.fleet[load.vehicle].slid_to(position_for_the_headboard(day, load))
        return with_tandem(
            day, steadied(replace(day, fleet={load.vehicle: pinned}), load, policy.handling, interrupted)
        )

    known: dict[int, tuple[Unit, ...]] = {}  # a large order repeats one load, whose units are then one object
    loads = []
    for load in outcome.plan.loads:
        if id(load.units) in known and not (load.moves or load.collected):
            load = with_tandem(day, replace(load, units=known[id(load.units)]))
        elif load not in fixed and not interrupted():
            units, load = load.units, repacked(load)
            known[id(units)] = load.units
        loads.append(load)
    plan = replace(outcome.plan, loads=tuple(loads))
    priced = policy.handling.unloading != "hard" or policy.travel.offset_weight
    if not priced or plan.loads == outcome.plan.loads:
        return replace(outcome, plan=plan)
    figure = objective(day, plan, policy)
    return replace(
        outcome, plan=plan, objective=figure, status=outcome.status if figure == outcome.objective else "feasible"
    )
