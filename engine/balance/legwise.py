"""A trip solved leg by leg: each leg's load is restowed with an eye on the later legs, and handed on to the next."""

from collections.abc import Callable
from dataclasses import replace
from math import inf
from random import Random
from typing import NamedTuple

from engine.balance.chain import without_idle_stops
from engine.balance.leg import Leg, Result, Work
from engine.balance.upload import Upload
from engine.loading_order import loading_order
from engine.plan import Load, Move
from engine.solving.records import Record

# In moves. The later legs are only estimated, so a layout that is close to the best may still beat it.
CLEARLY, CLOSE = 1.0, 3.0
RETRY, FEW = 0.6, 4  # the chance that such a layout is tried, unless it handles only so few units
FAVOUR = 1  # moves: a new trip may be this much worse than the best, since its later legs are still rough
URGENCY = 1.8  # a leg gets runs by this power of the units that it handles
TASKS_IN_ONE = 3  # on the way to the end of a trip, where tasks are short


def _pause() -> None:
    """After each task the caller looks at the clock, and takes what is finished."""


def _bundled(work: Work[Result]) -> Work[Result]:
    """With what lies between its tasks moved into them, where it holds up no other thread. It must share nothing."""
    results: list[Result] = []
    task: Callable[[], None] = _pause

    def some_tasks() -> None:
        nonlocal task
        try:
            for _ in range(TASKS_IN_ONE):
                task()
                task = next(work)
        except StopIteration as end:
            results.append(end.value)

    while not results:
        yield some_tasks
    return results[0]


class Restowed(NamedTuple):
    leg: Leg
    load: Load
    handled: set[str]


class Legwise:
    """Keeps a trip for each number of units that may be removed. Threads use it only between their tasks."""

    def __init__(self, upload: Upload, body: Record, draw: Random) -> None:
        self.upload, self.body, self.draw = upload, body, draw
        self.trips: dict[int, list[Restowed]] = {}
        self.least: dict[int, float] = {}  # the cost of the best trip so far
        self.finished: list[Load] = []  # for the caller to take
        self._depots: dict[int, Leg] = {}

    def depot(self, removals: int) -> Leg:
        if removals not in self._depots:
            self._depots[removals] = Leg(self.upload, self.body, removals)
        return self._depots[removals]

    def improve(self, thread: int, removals: int) -> Work[None]:
        """One run on the leg that has had the fewest for its size. A promising layout is taken through to the end."""
        trip = self.trips.get(removals, [])
        shares = [len(part.handled) ** URGENCY / (part.leg.runs + 1) for part in trip]
        number = shares.index(max(shares)) if trip else 0
        leg = trip[number].leg if trip else self.depot(removals)
        if leg.legal and not trip:
            yield from self.drive(thread, removals, leg.upload.load)
            return
        for found in (yield from leg.run(thread, self.draw))[:1]:
            clearly_better, close = found.cost < leg.driven - CLEARLY, found.cost < leg.best.cost + CLOSE
            if clearly_better or (close and (found.handled <= FEW or self.draw.random() < RETRY)):
                load, leg.driven = leg.searches[thread].load(found), min(leg.driven, found.cost)
                yield from self._finish(thread, removals, trip[:number], leg, load)

    def drive(self, thread: int, removals: int, load: Load) -> Work[None]:
        """Takes a layout that was found in another way, and is legal at the depot, through to the end."""
        leg = self.depot(removals)
        layout = leg.search(thread, self.draw).layout(load)
        leg.best, leg.driven = min(leg.best, layout, key=lambda one: one.cost), min(leg.driven, layout.cost)
        yield from self._finish(thread, removals, [], leg, load)
        yield _pause

    def _finish(self, thread: int, removals: int, begun: list[Restowed], leg: Leg, load: Load) -> Work[None]:
        begun = [*begun, Restowed(leg, load, leg.upload.handled(load))]
        draw, bar = Random(self.draw.getrandbits(32)), self._bar(removals, begun)
        trip = yield from _bundled(self._completed(thread, draw, begun, bar))
        if trip and (cost := self._cost(trip)) <= self._bar(removals, begun):
            self.trips[removals], self.least[removals] = trip, min(cost, self.least.get(removals, inf))
            self.finished.append(self._as_one_load(trip))

    def _bar(self, removals: int, begun: list[Restowed]) -> float:
        """The most that a trip may cost, to be the one that is worked on."""
        favoured = self.least.get(removals, inf) + FAVOUR if len(begun) == 1 else 0
        return max(self._cost(self.trips.get(removals)), favoured)

    def _completed(self, thread: int, draw: Random, trip: list[Restowed], bar: float) -> Work[list[Restowed] | None]:
        while self._cost(trip) <= bar:
            if not (leg := trip[-1].leg.after(trip[-1].load)):
                return trip
            if leg.legal:
                yield _pause
            if not (load := (yield from leg.first_layout(thread, draw))):
                break
            trip = [*trip, Restowed(leg, load, leg.upload.handled(load))]
        return None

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
