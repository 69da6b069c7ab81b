"""Foresee whether a route will pack, and learn from each one that the packer tries."""

from collections import Counter
from math import inf

import numpy as np

from engine.orders import Product
from engine.routes import walk
from engine.routes.loader import Loader, Trial
from engine.routes.network import Network, Route
from engine.vehicle import Vehicle

FIRST_MARGIN = 1.03  # for the walls that two stops share
OWN_RATE, FLEET_RATE = 0.15, 0.02  # how much of a surprise goes to the route's drops, and to all drops
GREATEST_SURPRISE = 0.1
RISK_A_FAILURE, GRUDGE_A_FAILURE = 1.0, 0.15  # for the route itself, and for its drops in any other order
MEMORY_SLOTS = 1 << 19


class Forecast:
    """`need[vehicle, drop]` is the share of the body that a drop takes up, the gaps around it included."""

    def __init__(self, network: Network, loader: Loader) -> None:
        self.network = network
        self._least = np.array([[drop.volume / v.volume for drop in network.drops] for v in network.vehicles])
        self.need = FIRST_MARGIN * np.array([self._first_guess(loader, v) for v in range(len(network.vehicles))])
        self.memory = walk.Memory(np.full(MEMORY_SLOTS, -1, np.int64), np.zeros((MEMORY_SLOTS, 2)))
        self.links = _links(network)
        self._failures: Counter[int] = Counter()

    def _first_guess(self, loader: Loader, vehicle: int) -> list[float]:
        shares = {
            name: _share_of_a_piece(line.product, loader.vehicles[vehicle]) if vehicle in loader.takers(name) else inf
            for name, line in loader.day.lines.items()
        }
        needs = [sum(shares[name] * pieces for name, pieces in drop.goods.items()) for drop in self.network.drops]
        return [2 * walk.HOPELESS if need == inf else min(need, 1) for need in needs]

    def need_of(self, route: Route) -> float:
        return float(self.need[route.vehicle, list(route.drops)].sum())

    def learn(self, route: Route, trial: Trial) -> None:
        """A load that fits may have room to spare that its length does not show, so it never raises a need."""
        expected = self.need_of(route)
        surprise = min(max(trial.need - expected, -GREATEST_SURPRISE), 0 if trial.fits else GREATEST_SURPRISE)
        need = self.need[route.vehicle]
        if len(route.drops) > 1:
            need *= 1 + FLEET_RATE * surprise
        need[list(route.drops)] *= 1 + OWN_RATE * surprise
        np.maximum(need, self._least[route.vehicle], out=need)

    def remember_packed(self, route: Route, extra: float) -> None:
        self._remember(route, 0, extra, 0)

    def remember_failed(self, route: Route, trial: Trial, tries: int) -> None:
        self._remember(route, walk.risk_of(trial.need) + RISK_A_FAILURE * tries**2, 0, 1)

    def _remember(self, route: Route, risk: float, extra: float, failures: int) -> None:
        row = np.array([route.vehicle, len(route.drops), *route.drops], dtype=np.int64)
        ordered, unordered = walk.keys_of(self.links, row)
        self._failures[unordered] += failures
        for key, figures in ((unordered, (GRUDGE_A_FAILURE * self._failures[unordered], 0)), (ordered, (risk, extra))):
            self.memory.keys[key % MEMORY_SLOTS], self.memory.figures[key % MEMORY_SLOTS] = key, figures


def _share_of_a_piece(product: Product, vehicle: Vehicle) -> float:
    """Between its volume and its share of plain walls of its own kind, stacked as high as it bears."""
    bears = inf if product.max_top is None or not product.weight else 1 + product.max_top // product.weight
    shares = []
    for length, width, height in product.turns():
        if vehicle.admits(length, width, height):
            floor_share = length / vehicle.length / min(vehicle.height // height, bears)
            shares.append(floor_share * (width / vehicle.width + 1 / (vehicle.width // width)) / 2)
    return 0.7 * min(shares) + 0.3 * product.volume / vehicle.volume


def _links(network: Network) -> walk.Ints:
    sites = {drop.site: number for number, drop in enumerate(network.drops)}
    there_and_back = (network.leg_cost + network.leg_cost.T)[:, network.wanted]
    columns = (
        [sites[drop.site] for drop in network.drops],
        network.whole,
        [network.lean.get(drop, 0) for drop in range(len(network.drops))],
        np.random.default_rng(0).integers(walk.MASK, size=len(network.drops)),
        1 + np.argsort(there_and_back, axis=1, kind="stable"),
    )
    return np.ascontiguousarray(np.column_stack(columns), dtype=np.int64)
