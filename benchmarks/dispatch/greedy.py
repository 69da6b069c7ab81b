"""The paper's greedy heuristic, algorithm 1. It ignores forced lines.

As printed, (17) and line 12 divide by the demand as well as by the size and price. That is read as a misprint.
"""

from engine.dispatch.book import Book
from engine.dispatch.loading import Loading, Truck
from engine.dispatch.plans import to_plan
from engine.dispatch.problem import Problem
from engine.plan import Plan
from engine.solving.budget import Budget, Outcome, Reporter
from engine.solving.search import Search


def solve(problem: Problem, budget: Budget, report: Reporter, start: Plan | None = None) -> Outcome:
    search, loading = Search(budget, report), Loading(Book(problem))
    while loading.may_leave and _send_one(loading):
        pass
    search.offer(to_plan(loading), (0,), loading.service)
    return search.outcome("finished")


def _send_one(loading: Loading) -> bool:
    """The largest truck that the most promising route fills to its least. The paper stops when there is none."""
    book = loading.book
    route = max(range(len(book.routes)), key=lambda route: _promise(loading, route))
    idle = [at for at, kind in enumerate(book.kinds) if loading.idle[at] and kind.serves(route)]
    for kind in sorted(idle, key=lambda at: -book.kinds[at].room):
        truck = loading.send(route, kind)
        _load(loading, route, truck)
        if loading.spare(truck) >= 0:
            return True
        loading.recall(route, truck)
    return False


def _promise(loading: Loading, route: int) -> float:
    """(15) over (16): the service of the route's waiting goods for each unit of space."""
    book = loading.book
    waiting = [(index, max(loading.could_go(index), 0)) for index in book.on_route[route]]
    space = sum(book.wants[index].size * pieces for index, pieces in waiting)
    return sum(book.worths[index] * pieces for index, pieces in waiting) / space if space else 0


def _load(loading: Loading, route: int, truck: Truck) -> None:
    """Again and again, the line whose pieces that fit are together worth most."""
    book = loading.book

    def earns(index: int) -> float:
        fit = sum(free // book.wants[index].size for free in truck.free)
        return book.worths[index] * min(loading.could_go(index), fit)

    while (best := max(book.on_route[route], key=earns, default=None)) is not None and earns(best) > 0:
        loading.fill(truck, best)
