"""Solves a trip leg by leg. Each leg is restowed with an estimate for the later ones, and handed on to the next.

The restow search and the part search take turns on a leg, and share its best stowage.
"""

from collections import Counter
from collections.abc import Callable, Generator
from dataclasses import dataclass, field, replace
from math import inf
from random import Random
from typing import NamedTuple, TypeVar

from engine.balance.initial_load import InitialLoad
from engine.balance.parts.parameters import PartParameters
from engine.balance.parts.search import PartSearch
from engine.balance.restow.parameters import RestowParameters
from engine.balance.restow.search import NO_STOWAGE, RestowSearch, Stowage, held_legs, may_restow
from engine.model.plan import Load, Move

Result = TypeVar("Result")
Work = Generator[Callable[[], None], None, Result]  # tasks for one thread, and then a result


@dataclass(frozen=True, slots=True)
class LegParameters:
    """How the runs are shared out. Margins count in moves. A `p_` is a probability."""

    restow: RestowParameters = field(default_factory=RestowParameters)
    parts: PartParameters = field(default_factory=PartParameters)
    # As the units handled go from `few` to `many`, the part search's share of the runs rises from 0 to `parts_share`.
    few: int = 8
    many: int = 30
    parts_share: float = 0.9
    most_for_parts: int = 500  # units; with more, one packing can take seconds
    p_fresh: float = 0.4  # that a restow run starts from the load as found, and not from the best stowage
    close: float = 1.0  # the later legs are only estimated, so a stowage this close to the best may still beat it
    doubt: float = 0.1  # this share of the estimate adds to that margin
    alike: float = 0.3  # but one that differs by less from one that was taken to the end of the trip is passed over
    favour: float = 4  # a trip from a better stowage may be this much worse at first, since its later legs are rough
    leg_power: float = 1.6  # a leg gets runs in proportion to this power of the units that it handles
    road_share: float = 0.8  # and a later leg this share of that, since it has room and is soon as good as it gets
    first_runs: int = 5  # on a later leg, before the trip is given up
    fruitless_runs: int = 24  # of the part search with nothing legal, after which more units may be removed
    kept_legs: int = 18  # later legs free their searches, of several megabytes, after each run


def _pause() -> None:
    """An empty task. After each task the caller looks at the clock, and takes what is finished."""


class Leg:
    """A load as it stands before leg `number`. Each thread has its own searches, and they share the best stowage."""

    def __init__(self, initial: InitialLoad, parameters: LegParameters, removals: int = 0, number: int = 0) -> None:
        self.initial, self.parameters, self.removals, self.number = initial, parameters, removals, number
        self.legal = initial.weighs_legal(initial.load, held_legs(initial))
        self.best, self.part_runs = NO_STOWAGE, 0
        self.completed = inf  # the least cost of a stowage that was taken to the end of the trip
        self._seen = Counter[tuple[int, int]]()
        self.restows: dict[int, RestowSearch] = {}
        self.part_searches: dict[int, PartSearch] = {}

    @property
    def stuck(self) -> bool:
        """Nothing legal was found, although every unit might move, or the part search has long tried."""
        tried_all = any(search.handled_all for search in self.restows.values())
        return self.best.places is None and (tried_all or self.part_runs >= self.parameters.fruitless_runs)

    def is_new(self, stowage: Stowage) -> bool:
        """True once for each size and rough cost. The searches find much the same stowage again and again."""
        key = stowage.handled, round(stowage.cost / self.parameters.alike)
        self._seen[key] += 1
        return self._seen[key] == 1 or stowage.handled <= self.parameters.few

    def restow(self, thread: int, rng: Random) -> RestowSearch:
        if thread not in self.restows:
            seed, bold = rng.getrandbits(32), thread == 1 or self.number > 0
            self.restows[thread] = RestowSearch(self.initial, self.removals, seed, self.parameters.restow, bold=bold)
        return self.restows[thread]

    def run(self, thread: int, rng: Random) -> Work[tuple[Stowage, Load | None]]:
        """One run of either search, and the best that it found."""
        restow = self.restow(thread, rng)
        if rng.random() < self._parts_share(restow):
            if thread not in self.part_searches:
                self.part_searches[thread] = PartSearch(restow, rng.getrandbits(32), self.parameters.parts)
            parts = self.part_searches[thread]
            yield from parts.run(self.best)
            found, self.part_runs = parts.found, self.part_runs + 1
        else:
            yield from restow.run(self.best, rng.random() < self.parameters.p_fresh)
            found = restow.best()
        self.best = min(self.best, found, key=lambda stowage: stowage.cost)
        if self.number >= self.parameters.kept_legs and self.best.places is not None:
            self.restows, self.part_searches = {}, {}
        return found, None if found.places is None else restow.load_of(found)

    def _parts_share(self, restow: RestowSearch) -> float:
        """On the road, where there is room, the restow search is the quicker to a good first stowage."""
        p = self.parameters
        if len(self.initial.units) > p.most_for_parts or (self.number and self.best.places is None):
            return 0
        handled = restow.limit if self.best.places is None else self.best.handled
        return p.parts_share * min((handled - p.few) / (p.many - p.few), 1)

    def first_load(self, thread: int, rng: Random) -> Work[Load | None]:
        if self.legal:
            yield _pause
            return self.initial.load
        for _ in range(self.parameters.first_runs if may_restow(self.initial, 0) else 0):
            _, load = yield from self.run(thread, rng)
            if load:
                return load
        return None


class SolvedLeg(NamedTuple):
    leg: Leg
    load: Load
    handled: set[str]


class LegByLeg:
    """Keeps a trip for each number of units that may be removed. Threads use it only between their tasks."""

    def __init__(self, initial: InitialLoad, rng: Random, parameters: LegParameters) -> None:
        self.initial, self.rng, self.parameters = initial, rng, parameters
        self.trips: dict[int, list[SolvedLeg]] = {}
        self.finished: list[Load] = []  # for the caller to take
        self._depots: dict[int, Leg] = {}
        self._cheapest: dict[int, float] = {}  # of the finished trips

    def depot(self, removals: int) -> Leg:
        if removals not in self._depots:
            self._depots[removals] = Leg(self.initial, self.parameters, removals)
        return self._depots[removals]

    def improve(self, thread: int, removals: int) -> Work[None]:
        """One run on one leg. A promising stowage is taken to the end of the trip."""
        p, trip = self.parameters, self.trips.get(removals, [])
        shares = [len(solved.handled) ** p.leg_power * (p.road_share if solved.leg.number else 1) for solved in trip]
        leg = self.rng.choices(trip, shares)[0].leg if any(shares) else self.depot(removals)
        if leg.legal and not trip:
            yield from self.adopt(thread, removals, leg.initial.load)
            return
        found, load = yield from leg.run(thread, self.rng)
        margin = p.close + p.doubt * (found.cost - found.handled)
        if load and found.cost < leg.best.cost + margin and leg.is_new(found):
            clearly_better, leg.completed = found.cost < leg.completed - p.close, min(leg.completed, found.cost)
            yield from self._complete(thread, removals, trip[: leg.number], leg, load, p.favour * clearly_better)

    def adopt(self, thread: int, removals: int, load: Load) -> Work[None]:
        """Takes a load that was found in another way, and is legal at the depot, to the end of the trip."""
        leg = self.depot(removals)
        stowage = leg.restow(thread, self.rng).stowage_of(load)
        leg.best, leg.completed = min(leg.best, stowage, key=lambda one: one.cost), min(leg.completed, stowage.cost)
        yield from self._complete(thread, removals, [], leg, load, 0)
        yield _pause

    def _complete(
        self, thread: int, removals: int, trip: list[SolvedLeg], leg: Leg, load: Load, favour: float
    ) -> Work[None]:
        while True:
            trip.append(SolvedLeg(leg, load, leg.initial.handled(load)))
            if self._cost(trip) > self._cost(self.trips.get(removals)) + favour:
                return
            if not (rest := leg.initial.after_first_stop(load)):
                break
            leg = Leg(rest, self.parameters, number=len(trip))
            if not (restowed := (yield from leg.first_load(thread, self.rng))):
                return
            load = restowed
        self.trips[removals] = trip
        if self._cost(trip) < self._cheapest.get(removals, inf):
            self._cheapest[removals] = self._cost(trip)
            self.finished.append(self._as_one_load(trip))

    def _cost(self, trip: list[SolvedLeg] | None) -> float:
        if not trip:
            return inf
        removals = (self.initial.problem.removal_cost or 0) * (len(self.initial.units) - len(trip[0].load.units))
        return removals + sum(solved.leg.initial.problem.depot_cost * len(solved.handled) for solved in trip)

    def _as_one_load(self, trip: list[SolvedLeg]) -> Load:
        initial, moves = self.initial, []
        load = initial.without_idle_stops(trip[0].load)
        for site, solved in zip(load.stops, trip[1:], strict=False):
            moved = initial.in_loading_order(unit for unit in solved.load.units if unit.id in solved.handled)
            moves += [Move(site, unit.id, unit.place) for unit in moved]
        return replace(load, units=initial.in_loading_order(load.units), moves=tuple(moves))
