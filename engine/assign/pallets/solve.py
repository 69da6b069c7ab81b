"""The pallets planner's entrance."""

from contextlib import suppress
from dataclasses import replace

from engine.assign.pallets import bounds, cutting, kernels
from engine.assign.pallets.construction import load_all
from engine.assign.pallets.goods import Goods
from engine.assign.pallets.improving import Improver
from engine.assign.pallets.operators import Operators
from engine.assign.pallets.preparing import alternatives, goods_of
from engine.assign.pallets.problem import Problem
from engine.assign.pallets.ranking import Ranking
from engine.assign.pallets.state import NewTruck, empty_state, with_trucks
from engine.model.orders import Day, Line, PalletBase, Product
from engine.model.plan import Plan
from engine.model.vehicle import Vehicle
from engine.solving.budget import Budget, Outcome, Reporter
from engine.solving.search import InterruptedIterationError, Search


def solve(problem: Problem, budget: Budget, report: Reporter, start: Plan | None = None) -> Outcome:
    goods, *others = alternatives(problem)
    if goods.may_need_moves:
        from engine.balance import trip  # it is slow to import

        trip.warm()  # before the clock starts, and only on days that may need it
    search = Search(budget, report)
    if start is not None:
        _offer(search, Ranking(goods), start)
    if not goods.layers:
        _offer(search, Ranking(goods), Plan("pallets"))
        search.prove(0, optimal=True)
        return search.outcome()
    improver = _first_plan(goods, budget)
    for other in others:
        improver = min(improver, _first_plan(other, budget), key=_promise)
    _publish(search, improver)
    improver.ops.interrupted = search.interrupted
    with suppress(InterruptedIterationError):
        _improve(search, improver)
    search.prove(search.bound, reached=_at_bound(search, improver), optimal=_proven(search, improver))
    outcome = search.outcome()
    return replace(outcome, plan=improver.from_the_headboard(outcome.plan)) if problem.rules.from_headboard else outcome


def _first_plan(goods: Goods, budget: Budget) -> Improver:
    ops = Operators(goods, budget)
    return Improver(ops, load_all(ops, ops.empty))


def _promise(improver: Improver) -> tuple[object, ...]:
    """Lower is better: by what its first plan achieves, and then by what a search still could."""
    return *improver.rank[:3], improver.least_cost


def _improve(search: Search, improver: Improver) -> None:
    going, ask_the_model = True, improver.goods.suits_the_paper
    while going and search.running():
        if ask_the_model and improver.misses["cost"] >= improver.ops.parameters.misses_before_the_model:
            ask_the_model = False
            _try_the_model(search, improver)
        else:
            going = improver.iterate()
        search.count()
        _publish(search, improver)


def _try_the_model(search: Search, improver: Improver) -> None:
    """On a small day, the paper's model either finds a plan with a truck less or proves that there is none."""
    goods, trucks = improver.goods, len(improver.best.fleet) - 1
    size = trucks * improver.best.spots.shape[1] * len(goods.layers)
    if not 0 < size <= improver.ops.parameters.small_model or not improver.ships_all or improver.rank.waivers:
        return
    from engine.assign.pallets.exact import covers_every_plan, solve_exactly  # imports Pyomo

    solved, plan = solve_exactly(goods, trucks, search, improver.ops.parameters.model_nodes)
    improver.ops.look_at_the_clock()
    if plan is not None:
        _offer(search, improver.ops.ranking, plan)
    if solved.ended == "infeasible" and covers_every_plan(goods):
        improver.least_cost = improver.rank.cost[-1]


def _publish(search: Search, improver: Improver) -> None:
    plan = improver.news()
    if plan is None and search.best is None:  # a truck is illegal by less than floating point can see
        plan = improver.ops.loads.plan(improver.ops.empty)
    if plan is not None:
        _offer(search, improver.ops.ranking, plan)
    least = improver.least_cost if improver.goods.complete else bounds.least_cost_by_weight(improver.goods)
    bound = min(least, search.objective) if improver.ships_all else None
    search.prove(bound, reached=_at_bound(search, improver))


def _at_bound(search: Search, improver: Improver) -> bool:
    return improver.goods.complete and improver.main_objectives_met and search.rank <= improver.rank.flat()


def _proven(search: Search, improver: Improver) -> bool:
    return improver.goods.complete and improver.proven and search.rank <= improver.rank.flat()


def _offer(search: Search, ranking: Ranking, plan: Plan) -> None:
    rank = ranking.of_plan(plan)
    search.offer(plan, rank.flat(), rank.cost[-1])


def warm() -> None:
    line = Line("1", 1, Product(layer_height=2, layer_weight=1, pallet="base"))
    day = Day(
        {"1": line}, {"body": Vehicle("body", length=1, width=1, height=9)}, {}, {"base": PalletBase("base", 1, 1)}
    )
    state = with_trucks(empty_state(goods_of(Problem(day)), 0), [NewTruck(0, [])])
    kernels.stow(state, 0, 1)
    kernels.anneal(state, 1, 0.0, False, -1)
    kernels.lighten(state, 0)
    cutting.fewest_pallets(((3, 20), (2, 20)), 7)
