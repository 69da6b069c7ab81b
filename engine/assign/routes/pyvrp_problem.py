"""Some drops and vehicles as PyVRP's problem: whole numbers, and the forecast share of each body as a load.

It has the windows, shifts, trips, release times, collections and each vehicle's own sites and cost a km. It lacks
breaks, for which driving is slowed, and groups that stay apart.
"""

from collections.abc import Sequence
from math import floor, gcd, inf, log10
from typing import NamedTuple

import numpy as np
import pyvrp
from numpy.typing import NDArray

from engine.assign.routes.network import Route
from engine.assign.routes.pool import RoutePool

SCALE = 100_000  # a body, the heaviest drop and the longest leg are each about this many
NO_LIMIT = 10**14
DEAREST_TRUCK = 100 * SCALE  # dearer than any detour, and small enough for the penalties to outweigh
FORBIDDEN = 1000 * SCALE  # the distance to a drop that the vehicle may not serve


class Request(NamedTuple):
    drops: Sequence[int]
    free: Sequence[int]  # of each vehicle
    need: NDArray[np.float64]  # by vehicle and drop
    prizes: Sequence[float]
    examples: Sequence[Route] = ()  # routes that can be driven: they show whether days need breaks and rests
    lateness: float = 0  # PyVRP has no soft windows: it gets hard ones that close this many minutes later


class Translation:
    def __init__(self, pool: RoutePool, request: Request) -> None:
        self.network, self.forecast, self.request = pool.network, pool.forecast, request
        network, self.nodes = self.network, [0, *request.drops]
        self.vehicles = [vehicle for vehicle, free in enumerate(request.free) if free > 0]
        self._reloads = sorted({v.reload_min for v in network.vehicles if v.trips > 1})
        pace, self._longest_day = self._allowance_for_hours()
        leg_cost, minutes = (table[np.ix_(self.nodes, self.nodes)] for table in (network.leg_cost, network.minutes))
        money = SCALE / (leg_cost.max() or 1)
        # A power of ten keeps times with a few decimals exact, so that a window which is just met stays so.
        self._clock = 10 ** floor(log10(3 * SCALE / max(minutes.max(), *network.service, 1)))
        scale = min(money, DEAREST_TRUCK / (max(network.vehicles[v].cost for v in self.vehicles) or 1))
        self.hires = [round(network.vehicles[vehicle].cost * scale) for vehicle in self.vehicles]
        self._out, self._back, self._capacities = self._loads(pool.loader.capacities)
        kinds = [(network.rates[v], self.forecast.admits[v, self.nodes].tobytes()) for v in self.vehicles]
        profiles = dict(zip(kinds, self.vehicles, strict=True))
        distances = [self._distances(leg_cost * money, vehicle) for vehicle in profiles.values()]
        durations = np.ceil(minutes * pace * self._clock * network.timed - 1e-6).astype(np.int64)
        np.fill_diagonal(durations, 0)
        clients, groups = self._clients()
        self.data = pyvrp.ProblemData(
            [pyvrp.Location(0, 0) for _ in self.nodes],
            clients,
            [pyvrp.Depot(0), *(pyvrp.Depot(0, service_duration=self._up(reload)) for reload in self._reloads)],
            [self._vehicle_type(at, list(profiles).index(kind)) for at, kind in enumerate(kinds)],
            distances,  # type: ignore[arg-type]
            [durations] * len(profiles),
            groups,
        )

    def _allowance_for_hours(self) -> tuple[float, float]:
        """The factor on driving times that makes room for breaks, and the longest day."""
        network, hours = self.network, self.network.clock.hours
        days = [float(network.minutes[(0, *r.drops), (*r.drops, 0)].sum()) for r in self.request.examples]
        if max(days, default=0) > hours.driving_to_rest:
            return 1 + (hours.rest_min + hours.break_min) / hours.driving_to_rest, inf
        breaks = sum(driving > hours.driving_to_break for driving in days)
        return 1 + breaks * hours.break_min / (sum(days) or 1), hours.duty_to_rest

    def _up(self, minutes: float) -> int:
        return int(np.ceil(minutes * self._clock * self.network.timed - 1e-6))

    def _down(self, minutes: float) -> int:
        return int(min(minutes * self._clock + 1e-6, NO_LIMIT))

    def _distances(self, costs: NDArray[np.float64], vehicle: int) -> NDArray[np.int64]:
        distances = np.rint(costs * self.network.rates[vehicle]).astype(np.int64)
        distances[:, ~self.forecast.admits[vehicle, self.nodes]] = FORBIDDEN
        np.fill_diagonal(distances, 0)
        return distances

    def _loads(self, payloads: Sequence[float]) -> tuple[list[list[int]], list[list[int]], list[list[int]]]:
        """What each node delivers and collects and each vehicle holds: the weight, then each body that may fill."""
        drops = [self.network.drops[drop] for drop in self.nodes]
        grams = np.array([(drop.weight, drop.collected_weight) for drop in drops], dtype=np.int64)
        unit = gcd(*grams.ravel().tolist()) or 1
        heaviest = max(int(grams.max()) // unit, 1)
        factor = (SCALE // heaviest or SCALE / heaviest) / unit  # whole where it can be: a full truck stays legal
        loads = [np.ceil(grams * factor - 1e-6)]
        capacities = [[int(min(payloads[v] * factor + 1e-6, NO_LIMIT))] for v in self.vehicles]
        for vehicle in self.vehicles:
            need = self.request.need[vehicle, self.nodes].clip(max=1) * self.forecast.admits[vehicle, self.nodes]
            need = need[:, None] * self.forecast.shares[self.nodes]
            by_weight = payloads[vehicle] < inf and (need * payloads[vehicle] <= grams).all()
            if need.sum() > 1 and not by_weight:
                loads.append(need * SCALE)
                for other, capacity in zip(self.vehicles, capacities, strict=True):
                    capacity.append(SCALE if other == vehicle else NO_LIMIT)
        out, back = np.array(loads).astype(np.int64).transpose(2, 1, 0).tolist()
        return out, back, capacities

    def _clients(self) -> tuple[list[pyvrp.Client], list[pyvrp.ClientGroup]]:
        """A drop with two windows is a group of two clients, of which one is served."""
        network, prizes = self.network, self.request.prizes
        # A drop is optional only if it may have to stay: PyVRP weighs prizes against broken limits, not before them.
        roomy = [vehicle for vehicle in self.vehicles if network.vehicles[vehicle].count is None]
        mean_prize = sum(prizes[drop] for drop in self.request.drops) / len(self.request.drops)
        clients: list[pyvrp.Client] = []
        groups: list[pyvrp.ClientGroup] = []
        self.drop_of: list[int] = []
        for node, drop in enumerate(self.request.drops, 1):
            windows, ready = network.clock.windows[drop], self._up(network.drops[drop].ready)
            able = (v for v in roomy if self.forecast.admits[v, drop] and network.cost(Route(v, (drop,))) < inf)
            required, grouped = next(able, None) is not None, len(windows) > 1
            if grouped:
                groups.append(pyvrp.ClientGroup(list(range(len(clients), len(clients) + len(windows))), required))
            for opens, closes in windows:
                self.drop_of.append(drop)
                client = pyvrp.Client(
                    node,
                    self._out[node],
                    self._back[node],
                    self._up(network.service[drop]),
                    self._up(opens),
                    max(self._down(closes + self.request.lateness), self._up(opens), ready),
                    ready,
                    round((max(self.hires) + 2 * SCALE) * (1 + prizes[drop] / mean_prize)),
                    required and not grouped,
                    len(groups) - 1 if grouped else None,
                )
                clients.append(client)
        return clients, groups

    def _vehicle_type(self, at: int, profile: int) -> pyvrp.VehicleType:
        vehicle, at_depot = self.network.vehicles[self.vehicles[at]], self.network.clock.windows[0]
        shift = min(self._longest_day, inf if vehicle.max_shift_min is None else vehicle.max_shift_min)
        opens = self._up(at_depot[0].opens)
        return pyvrp.VehicleType(
            min(self.request.free[self.vehicles[at]], len(self.request.drops)),
            self._capacities[at],
            fixed_cost=self.hires[at],
            tw_early=opens,
            tw_late=max(self._down(at_depot[-1].closes + self.request.lateness), opens),
            shift_duration=self._down(shift),
            profile=profile,
            reload_depots=[1 + self._reloads.index(vehicle.reload_min)] if vehicle.trips > 1 else [],
            max_reloads=vehicle.trips - 1,
        )

    def routes(self, solution: pyvrp.Solution) -> list[Route]:
        routes = []
        for route in solution.routes():
            drops = tuple(self.drop_of[call.idx] if call.is_client() else 0 for call in route)
            routes.append(Route.of(Route(self.vehicles[route.vehicle_type()], drops).trips))
        return routes
