"""Choose which routes to try, where volume says little about what packs and a try takes milliseconds.

Method: the packed routes of a region give each of its drops a price. Routes that are one change away from a good one
are ranked by their reduced cost and their chance of packing, for the time that a try takes. The best are tried, each
starting from the load of the route that it came from. A near miss comes back with more effort. A dive fixes the route
of least reduced cost after each round, and goes on with the other drops, so that its routes complete each other.
State: the prices, the odds, and what has failed.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from math import exp, inf, log
from random import Random
from typing import NamedTuple, TypeVar

import numpy as np

from engine.assign.routes.columns.neighbours import Neighbours, stems_of
from engine.assign.routes.columns.odds import Odds, chance_of
from engine.assign.routes.columns.prices import Prices
from engine.assign.routes.columns.savings import merged_routes
from engine.assign.routes.network import Route
from engine.assign.routes.pool import RoutePool
from engine.place.loader import Sketch, Trial
from engine.solving.records import Array

Chance = TypeVar("Chance", float, Array)

MOST_DROPS = 120
MOST_PIECES, MOST_STOPS = 25, 12  # on a trip, on average
LEAST_SERVED = 0.7  # of the drops; with fewer, the day is about what to leave behind
DRAFT_TRIES = 6  # at getting all drops into the fleet, after which the fleet is taken to be short
SMALLEST_REGION, LARGEST_REGION = 14, 50  # drops
DIVE_SHARE = 0.4  # of regions
ROUNDS = 3  # in a region without a dive
TEMPERATURES = 0.008, 0.03  # the range of a reduced cost that counts as small, as a share of a route's mean cost
PARENTS = 40  # routes whose neighbours are ranked
SHORTLIST = 400  # of those, ranked again by what is known of each
COLUMNS_A_DROP = 10  # for set partitioning to choose from

# Times are in quick tries that fail.
TIME_A_DROP = 2.5  # of one round
TIME_IF_PACKED = 0.4
EFFORTS, TIMES = (0, 1, 3, 8), (1, 3, 7, 16)  # by the tries before
RETRY_CHANCE, RETRY_NEED = 0.15, 0.08  # a retry's chance at best, and the need over 1 that cuts it by a factor of e
ORDER_FAILED, ORDER_PACKED = -0.5, 1.0  # log odds, for what the same drops did in another order


class Miss(NamedTuple):
    tries: int
    need: float  # the least so far
    sketch: Sketch


class Candidate(NamedTuple):
    route: Route
    merit: float  # the gain that is expected, for each unit of time
    time: float
    effort: int
    sketch: Sketch


class Choice(NamedTuple):
    """A task for set partitioning."""

    others: list[Route]  # the routes outside the region
    start: list[Route]  # those within it. They may be more than the fleet allows
    columns: list[Route]


class Columns:
    def __init__(self, pool: RoutePool, rng: Random) -> None:
        self.pool, self.network, self.rng = pool, pool.network, rng
        self._draft: list[Route] = []  # routes for all drops, with no heed to the fleet's size
        self._draft_tries = 0
        self._odds: dict[int, Odds] = {}
        self._prices = Prices(pool)
        self._misses: dict[Route, Miss] = {}
        self._failed_orders: Counter[frozenset[int]] = Counter()

    def suits(self, best: Sequence[Route]) -> bool:
        """Whether the day is of this kind. The forecast does better where every route packs, or the floor decides."""
        network, drops = self.network, [drop for route in best for drop in route.drops]
        if not self.pool.tried > self.pool.fitted or any(vehicle.trips > 1 for vehicle in network.vehicles):
            return False
        if (
            not max(LEAST_SERVED * len(network.wanted), 2) <= len(drops) <= MOST_DROPS
            or max(drops) not in network.wanted
        ):
            return False
        if self._draft_tries >= DRAFT_TRIES and self._short_of_draft(best):
            return False
        goods = [part for drop in drops for part in network.drops[drop].goods.items()]
        pieces = sum(count for _, count in goods)
        stackable = sum(count for unit, count in goods if not unit.on_pallet and unit.max_top != 0)
        return pieces <= min(MOST_PIECES * len(best), 2 * stackable) and len(drops) <= MOST_STOPS * len(best)

    def generate(self, best: list[Route], interrupted: Callable[[], bool]) -> Choice | None:
        """A few rounds in one region. None if it has no route left to try."""
        if not self._draft:
            self._draft = merged_routes(self.pool, interrupted) or best
            return Choice([], self._draft, best)
        start = self._region(best)
        drops = {drop for route in start for drop in route.drops}
        others = [route for route in best if drops.isdisjoint(route.drops)]
        mean_cost = sum(self.network.km_cost(*route) for route in start) / len(start) or 1
        tried, fixed, rest, dived = 0, list[Route](), start, list[Route]()
        dives = self.rng.random() < DIVE_SHARE
        for turn in range(len(start) if dives else ROUNDS):
            temperature = mean_cost * exp(self.rng.uniform(*map(log, TEMPERATURES)))
            if dives and 0 < turn < len(start) - 1:
                fixed.append(self._prices.update(others + fixed, rest, temperature)[0])
                if not (rest := [short for r in rest if (short := _without(r, fixed[-1].drops)).drops]):
                    break
            left = {drop for route in rest for drop in route.drops}
            packed = self._prices.update(others + fixed, rest, temperature)[: 3 * PARENTS]
            again = sorted(self._retries(left, temperature), key=lambda each: -each.merit)
            parents = [*rest, *self.rng.sample(packed, min(PARENTS, len(packed)))]
            parents += [each.route for each in again[: PARENTS // 4]]
            tries = self._best_of([*again, *self._new_routes(parents, left, temperature)], TIME_A_DROP * len(left))
            for route, trial in self.pool.try_out(tries, self.rng.getrandbits(31), interrupted).items():
                self._note(route, trial)
            tried += len(tries)
        if fixed and rest:
            dived = self._prices.update(others + fixed, rest, temperature)[:PARENTS]
        for vehicle, odds in self._odds.items():
            self.pool.forecast.adopt(vehicle, odds.weights())
        columns = self._prices.update(others, start, temperature)[: COLUMNS_A_DROP * len(drops)]
        return Choice(others, start, columns + fixed + dived) if tried else None

    def untangled(self, cover: list[Route], interrupted: Callable[[], bool]) -> list[Route] | None:
        """Each drop that is visited twice stays on one route. None if a route does not pack without it."""
        visits, shorter = Counter(drop for route in cover for drop in route.drops), list(cover)

        def saving(at: int, drop: int) -> float:
            return self.network.km_cost(*shorter[at]) - self.network.km_cost(*_without(shorter[at], [drop]))

        for drop in (visits - Counter(visits.keys())).elements():
            at = max((saving(at, drop), at) for at, route in enumerate(shorter) if drop in route.drops)[1]
            shorter[at] = _without(shorter[at], [drop])
        pairs = [(new, old) for new, old in zip(shorter, cover, strict=True) if new.drops]
        tries = {new: (EFFORTS[-1], self._sketch_of(old)) for new, old in pairs if new not in self.pool.packed}
        self.pool.try_out(tries, self.rng.getrandbits(31), interrupted)
        return routes if self.pool.holds(routes := [new for new, _ in pairs]) else None

    def _short_of_draft(self, best: Sequence[Route]) -> bool:
        return sum(len(route.drops) for route in best) < sum(len(route.drops) for route in self._draft)

    def _region(self, best: list[Route]) -> list[Route]:
        """The routes nearest to one drop. While some drops have no truck, the whole draft."""
        network, route_of = self.network, {drop: route for route in best for drop in route.drops}
        if self._short_of_draft(best):
            self._draft_tries += 1
            return self._draft
        size = exp(self.rng.uniform(log(SMALLEST_REGION), log(LARGEST_REGION)))
        distances, region = network.leg_cost[self.rng.choice(list(route_of))].tolist(), dict[Route, None]()
        for drop in sorted(route_of, key=distances.__getitem__):
            if len(region) < 3 or sum(len(route.drops) for route in region) < size:
                region[route_of[drop]] = None
        return list(region)

    def _best_of(self, candidates: list[Candidate], time: float) -> dict[Route, tuple[int, Sketch]]:
        tries = {}
        for each in sorted(candidates, key=lambda each: -each.merit):
            if time > 0 and self.network.cost(each.route) < inf:
                tries[each.route], time = (each.effort, each.sketch), time - each.time
        return tries

    def _retries(self, drops: set[int], temperature: float) -> Iterator[Candidate]:
        for route, (tries, need, sketch) in self._misses.items():
            if tries < len(EFFORTS) and need < 2 and drops.issuperset(route.drops) and self._prices.would_gain(route):
                gain = float(_gain(self._prices.reduced_cost(route), temperature))
                chance = RETRY_CHANCE * exp((1 - need) * tries**0.5 / RETRY_NEED)
                yield Candidate(route, gain * chance / TIMES[tries], TIMES[tries], EFFORTS[tries], sketch)

    def _new_routes(self, parents: Sequence[Route], drops: set[int], temperature: float) -> Iterator[Candidate]:
        for vehicle in sorted({route.vehicle for route in parents}):
            stems = stems_of([route for route in parents if route.vehicle == vehicle])
            neighbours = Neighbours(self.pool, vehicle, list(stems), sorted(drops))
            gains = _gain(neighbours.reduced_costs(self._prices.duals), temperature)
            log_odds = neighbours.sums(self._odds_of(vehicle).weights())
            chances = chance_of(log_odds)
            ranked = neighbours.ranked(gains * (chances / _time(chances))[:, None, :], 8 * SHORTLIST)
            untried = (each for each in ranked if each[0] not in self._misses and each[0] not in self.pool.packed)
            for route, (stem, at, new) in islice(untried, SHORTLIST):
                if self._prices.would_gain(route):
                    known = ORDER_FAILED * self._failed_orders[frozenset(route.drops)]
                    known += ORDER_PACKED * self._prices.knows_drops_of(route)
                    chance = 1 / (1 + exp(min(-log_odds[stem, new] - known, 30)))
                    sketch = self._sketch_of(stems[neighbours.stems[stem]])
                    yield Candidate(route, gains[stem, at, new] * chance / _time(chance), _time(chance), 0, sketch)

    def _odds_of(self, vehicle: int) -> Odds:
        if vehicle not in self._odds:
            self._odds[vehicle] = Odds(self.network, vehicle)
        return self._odds[vehicle]

    def _sketch_of(self, route: Route | None) -> Sketch:
        found = route and (self.pool.packed.get(route) or self._misses.get(route))
        return found.sketch if found else ()

    def _note(self, route: Route, trial: Trial) -> None:
        tries, need, _ = self._misses.pop(route, (0, inf, ()))
        if not tries:
            self._odds[route.vehicle].note(route, packed=trial.fits)
            self._failed_orders[frozenset(route.drops)] += not trial.fits
        if not trial.fits:
            self._misses[route] = Miss(tries + 1, min(trial.need, need), trial.sketch)


def _without(route: Route, drops: Sequence[int]) -> Route:
    return route._replace(drops=tuple(drop for drop in route.drops if drop not in drops))


def _gain(reduced_cost: Array | float, temperature: float) -> Array:
    """What a column is worth, in temperatures. One that is a little too dear may still complete a better plan."""
    return np.asarray(np.logaddexp(0, -reduced_cost / temperature))


def _time(chance: Chance) -> Chance:
    return TIMES[0] + chance * (TIME_IF_PACKED - TIMES[0])
