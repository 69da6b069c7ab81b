"""A trip solved leg by leg: each leg's load is restowed with an eye on the later legs, and handed on to the next."""

from collections.abc import Callable, Generator
from dataclasses import replace
from math import inf
from random import Random
from typing import NamedTuple, TypeVar

from engine.balance.chain import weighs_legal, without_idle_stops
from engine.balance.pool import Pool
from engine.balance.restow.search import NO_LAYOUT, Layout, Restow
from engine.balance.upload import Upload
from engine.loading_order import loading_order
from engine.plan import Load, Move
from engine.solving.records import Record

FRESH = 0.4  # the share of the runs that start from the load as found, and not from the best layout
CLOSE = 1.0  # moves: the later legs are only estimated, so a layout this close to the best may still beat it
RETRY = 0.3  # the chance that such a layout is tried, unless it handles only a few units
FAVOUR = 2  # moves: a trip from a better layout may be this much worse at first, since its later legs are still rough
FEW, MANY, POOLED = 4, 24, 0.9  # as the units handled go from few to many, the pool's share of the runs rises to this
ROAD_POOLED = 0.6  # at least
MOST_POOLED = 500  # units; with more, one packing can take seconds
FRUITLESS = 8  # runs of the pools
LEGS_A_PAUSE = 5
FIRST_RUNS = 5  # on a later leg, before its layout is given up

Result = TypeVar("Result")
Work = Generator[Callable[[], None], None, Result]  # tasks for one thread, and then a result


def _pause() -> None:
    """After each task the caller looks at the clock, and takes what is finished."""


class Leg:
    """A load as it stands before one leg. Each thread has its own search, and they share the best layout."""

    def __init__(self, upload: Upload, body: Record, removals: int = 0, *, on_the_road: bool = False) -> None:
        self.upload, self.body, self.removals, self.on_the_road = upload, body, removals, on_the_road
        self.legal = weighs_legal(upload.day, replace(upload.load, stops=()), upload.problem.handling)
        self.best, self.searches = NO_LAYOUT, dict[int, Restow]()
        self.pools: dict[int, Pool] = {}
        self.driven = inf  # the least cost of a layout that was taken through to the end of the trip

    @property
    def stuck(self) -> bool:
        """No layout was found, although every unit might move, or the pools have long tried."""
        tried_all = any(search.handled_all for search in self.searches.values())
        return self.best.places is None and (tried_all or sum(pool.runs for pool in self.pools.values()) >= FRUITLESS)

    def search(self, thread: int, draw: Random) -> Restow:
        if thread not in self.searches:
            seed = draw.getrandbits(32)
            self.searches[thread] = Restow(
                self.upload, self.body, self.removals, seed, bold=thread == 1 or self.on_the_road
            )
        return self.searches[thread]

    def run(self, thread: int, draw: Random) -> Work[Layout]:
        search = self.search(thread, draw)
        if draw.random() < self._pools_share(search, thread):
            if thread not in self.pools:
                self.pools[thread] = Pool(search, draw.getrandbits(32))
            yield from self.pools[thread].run(self.best)
            found = self.pools[thread].found
        else:
            yield from search.run(self.best, draw.random() < FRESH)
            found = search.best()
        if found.cost < self.best.cost:
            self.best = found
        return found

    def _pools_share(self, search: Restow, thread: int) -> float:
        """Where few units are handled, the plain annealing is as good. On the road it is the slower to start."""
        if len(self.upload.units) > MOST_POOLED:
            return 0
        handled = search.limit if self.best.places is None else self.best.handled
        share = POOLED * min((handled - FEW) / (MANY - FEW), 1)
        return (1 if thread not in self.pools else max(share, ROAD_POOLED)) if self.on_the_road else share

    def first_layout(self, thread: int, draw: Random) -> Work[Load | None]:
        if self.legal:
            return self.upload.load
        for _ in range(FIRST_RUNS):
            yield from self.run(thread, draw)
            if self.best.places is not None:
                return self.searches[thread].load(self.best)
        return None

    def after(self, load: Load) -> "Leg | None":
        """The next leg, if there is one to balance."""
        day, problem = self.upload.day, self.upload.problem
        stops = without_idle_stops(day, load).stops
        if len(stops) < 2 or problem.handling.depot_only:
            return None
        aboard = tuple(unit for unit in load.units if day.site_of(unit) not in (None, stops[0]))
        rest = replace(problem, day=replace(day, placements=aboard), depot_cost=1)
        return Leg(Upload(rest, self.upload.vehicle), self.body, on_the_road=True)


class Restowed(NamedTuple):
    leg: Leg
    load: Load
    handled: set[str]


class Legwise:
    """Keeps a trip for each number of units that may be removed. Threads use it only between their tasks."""

    def __init__(self, upload: Upload, body: Record, draw: Random) -> None:
        self.upload, self.body, self.draw = upload, body, draw
        self.trips: dict[int, list[Restowed]] = {}
        self.finished: list[Load] = []  # for the caller to take
        self._depots: dict[int, Leg] = {}

    def depot(self, removals: int) -> Leg:
        if removals not in self._depots:
            self._depots[removals] = Leg(self.upload, self.body, removals)
        return self._depots[removals]

    def improve(self, thread: int, removals: int) -> Work[None]:
        """One run on one leg, the likelier the more it handles. A promising layout is taken through to the end."""
        trip = self.trips.get(removals, [])
        shares = [len(part.handled) ** 1.8 for part in trip]
        number = self.draw.choices(range(len(trip)), shares)[0] if any(shares) else 0
        leg = trip[number].leg if trip else self.depot(removals)
        if leg.legal and not trip:
            yield from self.drive(thread, removals, leg.upload.load)
            return
        found = yield from leg.run(thread, self.draw)
        clearly_better, close = found.cost < leg.driven - CLOSE, found.cost < leg.best.cost + CLOSE
        if clearly_better or (close and (found.handled <= FEW or self.draw.random() < RETRY)):
            load, leg.driven = leg.searches[thread].load(found), min(leg.driven, found.cost)
            yield from self._finish(thread, removals, trip[:number], leg, load, FAVOUR * clearly_better)

    def drive(self, thread: int, removals: int, load: Load) -> Work[None]:
        """Takes a layout that was found in another way, and is legal at the depot, through to the end."""
        leg = self.depot(removals)
        layout = leg.search(thread, self.draw).layout(load)
        leg.best, leg.driven = min(leg.best, layout, key=lambda one: one.cost), min(leg.driven, layout.cost)
        yield from self._finish(thread, removals, [], leg, load, 0)
        yield _pause

    def _finish(
        self, thread: int, removals: int, trip: list[Restowed], leg: Leg, load: Load, favour: int
    ) -> Work[None]:
        while True:
            trip.append(Restowed(leg, load, leg.upload.handled(load)))
            if self._cost(trip) > self._cost(self.trips.get(removals)) + favour:
                return
            if not (following := leg.after(load)):
                break
            if not (layout := (yield from following.first_layout(thread, self.draw))):
                return
            leg, load = following, layout
            if len(trip) % LEGS_A_PAUSE == 0:
                yield _pause
        self.trips[removals] = trip
        self.finished.append(self._as_one_load(trip))

    def _cost(self, trip: list[Restowed] | None) -> float:
        if not trip:
            return inf
        removals = (self.upload.problem.removal_cost or 0) * (len(self.upload.units) - len(trip[0].load.units))
        return removals + sum(part.leg.upload.problem.depot_cost * len(part.handled) for part in trip)

    def _as_one_load(self, trip: list[Restowed]) -> Load:
        load, moves = without_idle_stops(self.upload.day, self._in_order(trip[0].load)), []
        for site, part in zip(load.stops, trip[1:], strict=False):
            moved = replace(part.load, units=tuple(unit for unit in part.load.units if unit.id in part.handled))
            moves += [Move(site, unit.id, unit.place) for unit in self._in_order(moved).units]
        return replace(load, moves=tuple(moves))

    def _in_order(self, load: Load) -> Load:
        order = loading_order([unit.place for unit in load.units], self.upload.vehicle.side_access)
        assert order is not None, "the search keeps no layout in which units block each other in a ring"
        return replace(load, units=tuple(load.units[row] for row in order))
