"""Attempts at better routes for one region of the day.

Method: each step runs the large neighbourhood search. Routes that would beat the incumbent are packed, and the next
step knows the results and prices risk higher. An attempt ends when all its routes pack, or when it finds no more gain.
State: the routes that it would replace, its own routes, and its price of risk.
Objective: that of `lns.py`.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from math import exp, inf, log
from random import Random

import numpy as np

from engine.assign.routes import lns
from engine.assign.routes.network import Route, trips_of
from engine.assign.routes.pool import RoutePool
from engine.assign.routes.proposals import propose
from engine.assign.routes.pyvrp_problem import Request
from engine.assign.routes.route_price import FIRST, NEAREST, SIZE, VEHICLE, Controls, Tables
from engine.model.travel import ROUNDING

ROOMY_ROUTES = 4  # at least, in a region where no failure to pack can spoil all of it


@dataclass(eq=False)
class Attempt:
    replaced: list[Route]
    others: list[Route]
    wanted: list[int]
    risk_price: float
    least_fleet_cost: float
    rng: Random
    prizes: list[float]
    ceiling: float  # on the need of an untried route. Overfull routes are a way through to a smaller fleet
    routes: list[Route] = field(default_factory=list)
    risk_share: float = 0  # the price of risk is raised until the routes' risk costs this share of their gain
    margin: float = 1  # a factor on every need
    afresh: bool = False  # its first step starts from PyVRP's routes
    roomy: bool = False  # packing plays no part in it, so it gets one step
    temperature: float | None = None  # to hold throughout a run, which otherwise cools
    steps: int = 0
    misses: int = 0


class Attempts:
    def __init__(self, pool: RoutePool) -> None:
        self.pool, self.network, self.forecast = pool, pool.network, pool.forecast
        network, self.params = self.network, pool.params
        self.legs = np.stack([network.leg_cost, network.minutes])
        figures = [(drop.ready, drop.weight, drop.collected_weight) for drop in network.drops]
        self.columns = np.column_stack([network.service, figures, self.forecast.shares]).astype(np.float64)
        most = max(map(len, network.clock.windows))
        windows = [(*windows, *windows[-1:] * most)[:most] for windows in network.clock.windows]
        self.windows = np.array(windows, dtype=np.float64).reshape(len(windows), -1)
        self.driving = [
            (rate, vehicle.trips, vehicle.reload_min, inf if vehicle.max_shift_min is None else vehicle.max_shift_min)
            for rate, vehicle in zip(network.rates, network.vehicles, strict=True)
        ]
        # The scale for the temperature and for the price of risk: a typical short leg.
        self.short_leg = float(np.sort(network.leg_cost, axis=1)[:, 1:4].mean()) if network.wanted else 0
        self.short_leg = self.short_leg or 1e-3 * max((vehicle.cost for vehicle in network.vehicles), default=0) or 1

    @property
    def trusted(self) -> bool:
        """Whether nearly every trip packs, so that the day is a matter of routing alone."""
        return self.pool.fitted >= self.params.trusted_share * self.pool.tried

    def roomy(self, best: list[Route]) -> bool:
        return self.trusted and max(map(self.forecast.need_of, trips_of(best)), default=1) < self.params.roomy_need

    def first(self, rng: Random) -> Attempt:
        """From no routes, with risk priced so high that another truck is cheaper than a route that may not pack."""
        dearest = max(vehicle.cost for vehicle in self.network.vehicles) + 2 * float(self.network.leg_cost.max())
        risk_price = 20 * dearest + self.short_leg
        network = self.network
        prizes = network.prizes if network.last_level is None else network.prizes_for(network.last_level)
        return Attempt([], [], list(network.wanted), risk_price, 0, rng, prizes, self.params.hopeless_need, margin=1.1)

    def begin(self, best: list[Route], rng: Random, bold: bool, everywhere: bool = False) -> Attempt:
        """A bold attempt tries to serve more, or for a cheaper fleet if that is in reach. Others shorten routes."""
        network = self.network
        roomy = self.roomy(best)
        replaced, unserved = self._region(best, rng, everywhere, ROOMY_ROUTES if roomy else 2)
        unserved = unserved if bold or not replaced else []
        wanted = sorted({*network.served(replaced), *unserved})
        hires = [network.vehicles[route.vehicle].cost for route in replaced]
        in_reach = self.forecast.one_fewer_in_reach(replaced)
        saving = rng.choice(hires) if hires and bold and not unserved and (in_reach or len(network.vehicles) > 1) else 0
        prizes = network.prizes
        if network.priorities.dated and (short := sorted(set(wanted) - set(network.served(replaced).values()))):
            levels = [network.priorities.level[unit] for drop in short for unit in network.drops[drop].goods]
            prizes = network.prizes_for(min(rng.choices(levels, k=2)))
        stake = max([saving / 10, *(prizes[drop] / 10 for drop in unserved)])
        risk_price = max(self.short_leg, stake / 10) * exp(rng.uniform(-3.5, 1))
        others = [route for route in best if route not in replaced]
        risk_share = exp(rng.uniform(-4 if saving else -1.5, 0))
        ceiling = (
            self.params.hopeless_need
            if saving and in_reach
            else rng.uniform(1 + self.forecast.uncertainty, self.forecast.greatest_need_to_try)
        )
        # Where packing is no risk, any cheaper fleet counts, and not just one truck fewer.
        hire, rng = 0 if roomy else sum(hires) - saving, Random(rng.random())
        attempt = Attempt(replaced, others, wanted, risk_price, hire, rng, prizes, ceiling, replaced, risk_share)
        attempt.roomy = roomy
        return attempt

    def spent(self, attempt: Attempt) -> bool:
        patience = 1 if attempt.roomy else self.params.attempt_patience
        return attempt.misses >= patience or attempt.steps >= self.params.longest_attempt

    def _region(self, best: list[Route], rng: Random, everywhere: bool, least: int) -> tuple[list[Route], list[int]]:
        """The routes, and the drops without one, that are nearest to a drop drawn at random."""
        route_of = {self.network.whole[drop]: route for route in best for drop in route.calls}
        size = (
            inf if everywhere else exp(rng.uniform(log(self.params.smallest_region), log(self.params.largest_region)))
        )
        routes: dict[Route, None] = {}
        unserved = []
        for drop in self.forecast.links[rng.choice(self.network.wanted), NEAREST:].tolist():
            if drop not in route_of:
                unserved.append(drop)
                size -= 0.5
            elif route_of[drop] not in routes:
                routes[route_of[drop]] = None
                size -= len(route_of[drop].calls)
            if size <= 0 and len(routes) >= least:
                break
        return list(routes), unserved

    def start_afresh(self, attempt: Attempt, interrupted: Callable[[], bool]) -> None:
        """Swap the attempt's routes for PyVRP's, planned with bodies a little smaller or larger than thought."""
        rng, network = attempt.rng, self.network
        need = self.forecast.need / rng.uniform(0.97, 1.02)
        lateness = 0 if network.late_price == inf else rng.choice([0, 15, 60, 1440])
        request = Request(
            attempt.wanted, network.free(attempt.others), need, attempt.prizes, attempt.replaced, lateness
        )
        if max(request.free) <= 0:
            attempt.afresh = False
            return
        proposed = propose(self.pool, request, rng.getrandbits(31), interrupted)
        attempt.afresh, attempt.routes = False, [network.without_clashes(route) for route in proposed]
        hire = sum(network.vehicles[route.vehicle].cost for route in attempt.routes)
        attempt.least_fleet_cost = min(attempt.least_fleet_cost, hire)

    def step(self, attempt: Attempt, steps_a_drop: int | None = None) -> bool:
        """Search on with the forecast as it now stands. Returns whether the new routes are worth packing."""
        steps = (steps_a_drop or self.params.lns_steps_a_drop) * min(len(attempt.wanted), self.params.largest_region)
        to_beat = self.anneal(attempt, attempt.replaced, 0, 0)[1]
        for _ in range(self.params.lns_runs_a_step):
            attempt.routes, total = self.anneal(attempt, attempt.routes, steps, attempt.risk_price)
            cost = self.anneal(attempt, attempt.routes, 0, 0)[1]
            gain, risk = to_beat - cost, (total - cost) / attempt.risk_price
            if not attempt.replaced or risk < self.params.small_risk or total - cost >= attempt.risk_share * gain:
                break
            # So much is gained that some can be given up for routes that are likelier to pack.
            attempt.risk_price = min(1.5 * attempt.risk_share * gain / risk, 30 * attempt.risk_price)
        promising = gain > 1e-12 * to_beat and all(self.network.cost(route) < inf for route in attempt.routes)
        unproven = (trip for trip in trips_of(attempt.routes) if trip not in self.pool.packed and len(trip.drops) > 1)
        in_reach = all(self.forecast.need_of(route) <= self.forecast.greatest_need_to_try for route in unproven)
        attempt.steps += 1
        attempt.ceiling = attempt.ceiling if in_reach else min(attempt.ceiling, self.forecast.greatest_need_to_try)
        attempt.misses += not (promising and in_reach)
        attempt.risk_price *= (
            self.params.risk_price_down
            if not promising
            else self.params.risk_price_up
            if in_reach
            else self.params.risk_price_up**4
        )
        return promising and in_reach

    def anneal(self, attempt: Attempt, routes: list[Route], steps: int, risk_price: float) -> tuple[list[Route], float]:
        network, size = self.network, len(attempt.wanted)
        hires = [vehicle.cost for vehicle in network.vehicles]
        fleet = np.column_stack(
            [hires, network.free(attempt.others), self.pool.loader.capacities, self.driving]
        ).astype(np.float64)
        drops = np.ascontiguousarray(
            np.column_stack([self.columns, attempt.prizes, attempt.margin * self.forecast.need.T])
        )
        trucks = min(size, len(routes) + 3 + size - sum(len(route.calls) for route in routes))
        width = size * min(max(vehicle.trips for vehicle in network.vehicles), 2)
        stops = np.zeros((trucks, FIRST + width), np.int64)
        for row, route in zip(stops, routes, strict=False):
            row[: FIRST + len(route.drops)] = route.vehicle, len(route.drops), *route.drops
        total = lns.anneal(
            Tables(self.legs, drops, self.windows, self.forecast.links, fleet),
            self.forecast.cache,
            self._controls(attempt, risk_price),
            stops,
            np.array(attempt.wanted, dtype=np.int64),
            steps,
            attempt.rng.getrandbits(31),
        )
        return [
            Route(int(row[VEHICLE]), tuple(row[FIRST : FIRST + row[SIZE]].tolist())) for row in stops if row[SIZE]
        ], total

    def _controls(self, attempt: Attempt, risk_price: float) -> Controls:
        weights = [self.network.weight(trip) for trip in trips_of(attempt.others)] if self.network.spread_price else []
        offset_cost = sum(map(self.pool.offset_cost, attempt.replaced)) / len(attempt.wanted)
        hottest = self.params.temperature * self.short_leg + (0.1 * risk_price if attempt.replaced else 0)
        controls = Controls(
            risk_price,
            self.forecast.uncertainty,
            attempt.ceiling,
            attempt.least_fleet_cost,
            self.network.late_price,
            ROUNDING,
            self.network.spread_price,
            max(weights, default=0),
            min(weights, default=inf),
            0.8 * offset_cost,
            hottest if attempt.temperature is None else attempt.temperature,
            self.params.cooling if attempt.temperature is None else 1,
            self.network.timed,
            *self.network.clock.hours,
            *(self.params.roomy_ruin if attempt.roomy else self.params.ruin),
            self.params.collected_in_the_way,
            self.params.blink_rate,
            self.params.most_work,
            self.params.waiting_a_step,
        )
        return Controls(*map(float, controls))
