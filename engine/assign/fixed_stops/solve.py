"""Trucks for stops in a fixed order: a large neighbourhood search over the block packer's loads.

State: the loads of the incumbent. Moves: load all trucks afresh, or a few of them, by a randomised tactic, with ever
wider beams. Objective: see `Rank`. In short, the most goods, then the least vehicle cost, then the fewest moves.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count
from math import inf
from random import Random

from engine.assign.fixed_stops.bounds import least_cost
from engine.assign.fixed_stops.fleet import Round, Tactic
from engine.assign.fixed_stops.incumbent import Incumbent
from engine.assign.fixed_stops.problem import Problem
from engine.assign.fixed_stops.sharing import riding_of
from engine.balance import trip
from engine.model.handling_unit import Goods, HandlingUnit
from engine.model.orders import Day, Line, Product, Site
from engine.model.plan import Load, Plan
from engine.model.policy.handling import Handling
from engine.model.vehicle import Vehicle
from engine.place import packer
from engine.place.filling import WIDTHS, Filling
from engine.place.goods import offer, share, volume, weight
from engine.place.packing.beam import Threads
from engine.solving.budget import Budget, Outcome, Reporter, Silent
from engine.solving.search import Search

HANDFUL = 8  # pieces: the most that the exact model is given
MOST_ROUNDS = 40
FEW_SITES = 40  # with more, keeping each whole takes too long for the first plan, and for beams on all trucks


def solve(problem: Problem, budget: Budget, report: Reporter, start: Plan | None = None) -> Outcome:
    search = Search(budget, report)
    threads = Threads(budget.threads)
    incumbent = Incumbent(problem, search, threads)
    if start is not None:
        incumbent.offer(start.loads, start)
    if not incumbent.goods:
        incumbent.offer(())
        return search.outcome()
    steps = (
        _one_truck(incumbent, threads, budget.seed) if _is_one_packing(incumbent) else _fleet(incumbent, budget.seed)
    )
    with threads.pool:
        first = next(steps)
        incumbent.offer(first or ())
        for loads in steps if search.running() else ():
            if search.interrupted():
                break
            if loads:
                incumbent.offer(loads)
            search.count()
            if not search.running():
                break
    return search.outcome()


# These two yield a first plan's loads, and then, after each small piece of work, new loads or None.
Steps = Iterator[Sequence[Load] | None]


def _is_one_packing(incumbent: Incumbent) -> bool:
    """There is one truck, and any of the goods may take the place of any other."""
    riding = riding_of(incumbent.goods)
    return incumbent.one_truck and riding.goes_with(riding) and not (incumbent.service and len(incumbent.levels) > 1)


def _one_truck(incumbent: Incumbent, threads: Threads, seed: int) -> Steps:
    (container,) = incumbent.containers.values()
    values = incumbent.values
    filling = Filling(
        container, offer(container, incumbent.goods, values), values, threads, seed, blocking=True, moves=True
    )
    load = filling.load()
    yield [load] if load else _first_loads(incumbent)
    handful = incumbent.goods.total() <= HANDFUL
    for _ in filling.widen(16 if handful else inf):
        known, load = load, filling.load()
        yield [load] if load and load is not known else None
    if handful:
        from engine.assign.fixed_stops.exact import exact_steps  # Pyomo takes long to import

        yield from exact_steps(incumbent, container)


def _first_loads(incumbent: Incumbent) -> list[Load]:
    goods = incumbent.goods
    ample = least_cost(list(incumbent.containers.values()), incumbent.fleet, 2 * volume(goods), 1.5 * weight(goods))
    short, served = ample == inf, incumbent.service is not None
    whole_sites = served and not short and len(incumbent.consignments) <= FEW_SITES
    tactic = Tactic(_values(incumbent, short), short, whole_sites=whole_sites, by_urgency=served, days=incumbent.days)
    attempt = _round_around(incumbent, [], tactic)
    for _ in attempt.run():
        pass
    if served and not short and attempt.goods and len(incumbent.levels) > 1:  # the fleet is short after all
        incumbent.offer(attempt.loads)
        attempt = _round_around(incumbent, [], replace(tactic, values=incumbent.values, short=True, whole_sites=False))
        for _ in attempt.run():
            pass
    return attempt.loads


def _fleet(incumbent: Incumbent, seed: int) -> Steps:
    """Plans all trucks again with ever wider beams, and in between, a few trucks at a time."""
    yield _first_loads(incumbent)
    draw = Random(seed)
    for turn in range(MOST_ROUNDS):
        for attempt in count():
            kept = _kept(incumbent, draw) if attempt else []
            tactic = _tactic(incumbent, turn, attempt, draw)
            if tactic.whole_sites and not kept and len(incumbent.consignments) > FEW_SITES:
                tactic = replace(tactic, width=0)
            replanned = _round_around(incumbent, kept, tactic)
            yield from replanned.run()
            yield [*kept, *replanned.loads]
            if attempt >= len(incumbent.loads) // 3:
                break


def _tactic(incumbent: Incumbent, turn: int, attempt: int, draw: Random) -> Tactic:
    rank, served, step = incumbent.rank, incumbent.service is not None, turn + attempt
    short = bool(incumbent.left) or (rank.penalty > 0 and incumbent.handling.unloading == "soft")
    if served:
        whole_sites = not short or (rank.needless_splits > 0 and step % 2 == 0)
    else:
        whole_sites = rank.extra_visits > 0 and not short and step % 2 == 0
    return Tactic(
        _values(incumbent, short),
        short,
        width=WIDTHS[min(turn // 3, len(WIDTHS) - 1)],
        whole_sites=whole_sites,
        moves=turn % 2 == 1,
        noise=draw.choice((0, 0.1, 0.5)) if step else 0,
        seed=draw.getrandbits(30),
        by_urgency=served,
        days="exact" if rank.early > 0 and not short and step % 3 == 0 else incumbent.days,
    )


def _values(incumbent: Incumbent, short: bool) -> dict[HandlingUnit, float]:
    """Where everything ships, a piece is worth the share of a truck that it takes."""
    if short:
        return incumbent.values
    container = max(incumbent.containers.values(), key=lambda container: container.volume)
    goods = incumbent.goods
    heavy = weight(goods) / max(container.capacity, 1) > 0.8 * volume(goods) / container.volume
    return {
        unit: 100 * (unit.volume / container.volume + heavy * unit.weight / max(container.capacity, 1))
        for unit in goods
    }


def _kept(incumbent: Incumbent, draw: Random) -> list[Load]:
    """All but the emptiest truck and a few others, or all but those that share a site."""
    loads = list(incumbent.loads)
    visits = Counter(site for load in loads for site in load.stops)
    split = [site for site, trucks in visits.items() if trucks > 1]
    site = draw.choice(split) if split and draw.random() < 0.5 else None
    loads.sort(key=lambda load: share(incumbent.containers[load.vehicle], incumbent.goods_of(load)))
    others = [load for load in loads[1:] if site not in load.stops]
    return draw.sample(others, max(len(others) - draw.randint(1, 3), 0))


def _round_around(incumbent: Incumbent, kept: list[Load], tactic: Tactic) -> Round:
    goods: Goods = incumbent.goods.copy()
    spare = dict(incumbent.fleet)
    for load in kept:
        goods.subtract(incumbent.goods_of(load))
        spare[load.vehicle] -= 1
    return Round(incumbent.containers, spare, goods, tactic, incumbent.consignments, map(incumbent.goods_of, kept))


def warm() -> None:
    """Loads or compiles every kernel."""
    packer.warm()
    trip.warm()
    lines = {site: Line(site, 1, Product(length=2, width=2, height=2), site) for site in "AB"}
    day = Day(lines, {"van": Vehicle("van", 1, 1, 5, 3, 3)}, {site: Site(site) for site in lines})
    solve(Problem(day, day.pieces(), Handling(unloading="soft")), Budget(None, iterations=0), Silent())
