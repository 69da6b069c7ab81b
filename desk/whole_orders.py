"""Orders that ship whole or not at all, for any planner: hold back those that a plan splits, and plan again."""

from dataclasses import replace

from desk.remainder import Relay, Solver
from engine.orders import Day
from engine.plan import LeftBehind, Plan
from engine.rules.quantities import partly_shipped
from engine.solving.budget import Budget, Outcome, Reporter


def keep_orders_whole(solve: Solver) -> Solver:
    def solve_whole(day: Day, budget: Budget, report: Reporter, start: Plan | None) -> Outcome:
        # A balanced load can't leave out units of its upload beforehand; the checker names a split order.
        if day.placements or not any(line.ship_whole for line in day.lines.values()):
            return solve(day, budget, report, start)
        held: list[LeftBehind] = []

        def with_held(outcome: Outcome) -> Outcome:
            if not held:
                return outcome
            plan = replace(outcome.plan, left_behind=(*outcome.plan.left_behind, *held))
            return replace(outcome, plan=plan, status="feasible", bound=None)

        relay = Relay(report, lambda outcome: None if partly_shipped(day, outcome.plan) else with_held(outcome))
        # Half the time goes to the first round. Each later one gets half the iterations of the one before,
        # so the rounds fit the other half, and the first round's count repeats them all.
        first = outcome = solve(day, replace(budget, seconds=budget.seconds and budget.seconds / 2), relay, start)
        rest, iterations, seconds = day, first.iterations, first.seconds
        while split := partly_shipped(rest, outcome.plan):
            held += _hold_back(rest, outcome.plan, split)
            gone = {left.line for left in held}
            rest = replace(day, lines={name: line for name, line in day.lines.items() if name not in gone})
            iterations //= 2
            outcome = solve(rest, replace(budget, seconds=None, iterations=iterations), relay, None)
            seconds += outcome.seconds
        return replace(with_held(outcome), iterations=first.iterations, seconds=seconds, stopped=first.stopped)

    return solve_whole


def _hold_back(day: Day, plan: Plan, split: dict[str, list[str]]) -> list[LeftBehind]:
    """The half of the split orders that came least far: the room that they free may complete the others."""
    loaded = plan.quantities()

    def standing(order: str) -> tuple[bool, float]:
        lines = [day.lines[name] for name in split[order]]
        share = sum(loaded[line.id] for line in lines) / sum(line.quantity for line in lines)
        return any(line.must_ship for line in lines), share

    held = []
    for order in sorted(split, key=standing)[: (len(split) + 1) // 2]:
        cause = next(left for left in plan.left_behind if left.line in split[order])
        note = (
            f"{order} ships whole or not at all, and {cause.quantity} of line {cause.line} could not go. {cause.note}"
        )
        held += [LeftBehind(name, day.lines[name].quantity, cause.reason, note.strip()) for name in split[order]]
    return held
