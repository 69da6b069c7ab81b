"""The dispatch planner: a greedy plan at once, then small solves that improve it."""

from engine.assign.decks.decks import goods_on, restow, stow
from engine.assign.decks.greedy import complete
from engine.assign.decks.improve import Improver
from engine.assign.decks.instance import Instance
from engine.assign.decks.plans import from_plan, is_allowed, to_plan
from engine.assign.decks.problem import Problem
from engine.assign.decks.solution import Solution
from engine.model.plan import Plan
from engine.solving.budget import Budget, Outcome, Reporter
from engine.solving.search import InterruptedIterationError, Search


def warm() -> None:
    """Nothing is compiled here, but Pyomo loads its solver's library on first use."""
    import highspy  # noqa: F401


def solve(problem: Problem, budget: Budget, report: Reporter, start: Plan | None = None) -> Outcome:
    search, instance = Search(budget, report), Instance(problem)
    best, plan = _first_plan(instance, start)
    search.offer(plan, (0,), best.service)
    if not instance.most_trucks or not any(instance.on_route):
        search.prove(0, optimal=True)
        return search.outcome()
    if not search.running():
        return search.outcome()
    improver = Improver(best, search)
    steps, finished = improver.steps(), False
    while not finished and search.running():
        try:
            finished = next(steps, True) is True
        except InterruptedIterationError:
            return search.outcome("cancelled" if report.cancelled() else "time")
        search.count()
        if improver.best is not best:
            best = improver.best
            search.offer(to_plan(best), (search.rank[0] - 1,), best.service)  # `beats` has done the ranking, exactly
        search.prove(improver.service_bound(), optimal=finished and improver.is_optimal())
    return search.outcome()


def _first_plan(instance: Instance, start: Plan | None) -> tuple[Solution, Plan]:
    greedy = Solution(instance)
    complete(greedy)
    if not instance.riding_binds:  # otherwise some goods might find no truck again
        _gather_dealers(greedy)
    if start is None or not is_allowed(given := from_plan(instance, start)):
        return greedy, to_plan(greedy)
    topped_up = given.copy()
    complete(topped_up)
    better = greedy if greedy.beats(topped_up) else topped_up
    if better.beats(given):
        return better, to_plan(better)
    return given, start


def _gather_dealers(solution: Solution) -> None:
    """The greedy loads by urgency alone, which scatters a dealer's pieces over its route's trucks."""
    for route, trucks in enumerate(solution.on_route):
        if len(trucks) > 1:
            truck_types, known = [truck.truck_type for truck in trucks], [truck.copy().decks for truck in trucks]
            goods = goods_on(solution.instance, route, solution.pieces)
            solution.recall_all(route)
            restow(solution, route, truck_types, stow(solution.instance, truck_types, goods, known)[0])
    complete(solution)
