"""The pallets planner's entrance."""

from engine.orders import Day, Line, PalletBase, Product
from engine.pallets import cutting, kernels
from engine.pallets.goods import goods_of
from engine.pallets.hiring import load_all
from engine.pallets.improving import Improver
from engine.pallets.problem import Problem
from engine.pallets.ranking import Ranking
from engine.pallets.workshop import OutOfTimeError, Workshop
from engine.pallets.yard import NewTruck, empty_yard, with_trucks
from engine.plan import Plan
from engine.solving.budget import Budget, Outcome, Reporter
from engine.solving.search import Search
from engine.vehicle import Vehicle

TRUCKS_AN_ATTEMPT = 12  # large days make several attempts between two plans, which take long to write out


def solve(problem: Problem, budget: Budget, report: Reporter, start: Plan | None = None) -> Outcome:
    search, goods = Search(budget, report), goods_of(problem)
    if start is not None:
        _offer(search, Ranking(goods), start)
    if not goods.layers:
        _offer(search, Ranking(goods), Plan("pallets", left_behind=tuple(goods.unfit)))
        search.prove(0, optimal=True)
        return search.outcome()
    shop = Workshop(goods, budget.seed)
    improver = Improver(shop, load_all(shop, shop.empty))
    _publish(search, improver)
    shop.interrupted = search.interrupted
    proven = _improve(search, improver)
    if proven:
        search.prove(search.bound, optimal=True)
    return search.outcome()


def _improve(search: Search, improver: Improver) -> bool:
    """Returns whether the plan that was last published is proven."""
    proven, going = improver.proven, True
    while going and search.running():
        before = improver.best
        try:
            going = all(improver.step() for _ in range(1 + len(before.fleet) // TRUCKS_AN_ATTEMPT))
        except OutOfTimeError:
            break
        search.count()
        if improver.best is not before:
            _publish(search, improver)
        proven = improver.proven
    return proven


def _publish(search: Search, improver: Improver) -> None:
    shop, yard = improver.shop, improver.best
    if search.best is None or improver.rank.flat() < search.rank:
        plan = shop.loads.plan(yard)
        if plan is not None:
            search.offer(plan, improver.rank.flat(), improver.rank.cost[-1])
    bound = min(improver.least_cost, search.objective) if improver.ships_all else None
    search.prove(bound, reached=improver.main_objectives_met)


def _offer(search: Search, ranking: Ranking, plan: Plan) -> None:
    rank = ranking.of_plan(plan)
    search.offer(plan, rank.flat(), rank.cost[-1])


def warm() -> None:
    line = Line("1", 1, Product(layer_height=2, layer_weight=1, pallet="base"))
    day = Day(
        {"1": line}, {"body": Vehicle("body", length=1, width=1, height=9)}, {}, {"base": PalletBase("base", 1, 1)}
    )
    yard = with_trucks(empty_yard(goods_of(Problem(day)), 0), [NewTruck(0, [])])
    kernels.stow(yard, 0, 1)
    kernels.anneal(yard, 1, 0.0, False, -1)
    kernels.lighten(yard, 0)
    cutting.fewest_pallets(((3, 20), (2, 20)), 7)
