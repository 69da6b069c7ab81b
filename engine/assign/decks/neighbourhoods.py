"""Choose the few lines and routes that one small solve may change.

A relaxation prices space, weight and credit. At those prices most lines clearly go or clearly stay.
The rest, whose reduced cost is near zero, are the marginal lines.
"""

from dataclasses import replace

import numpy as np

from engine.assign.decks.instance import Flags, Floats, Instance, Ints
from engine.assign.decks.model import Prices, Scope


class Neighbourhoods:
    """Around one solution, which may be a relaxation's."""

    def __init__(self, instance: Instance, whole: Scope, pieces: Ints, fleet: Ints, worth: Floats, prices: Prices):
        self.instance, self.whole, self.pieces, self.fleet = instance, whole, pieces, fleet
        columns = instance.columns
        self.movable = whole.low < whole.high
        self.served = fleet.sum(axis=1) > 0
        space, weight = (
            np.where(self.served, price, np.median(price[self.served]) if fleet.any() else 0)
            for price in (prices.space, prices.weight)
        )
        margin = worth - prices.credit[columns.customer] * columns.price - space[columns.route] * columns.size
        margin -= weight[columns.route] * columns.weight
        self.loaded, self.waiting = self.movable & (pieces > 0), self.movable & (pieces < whole.high)
        sold_out = np.bincount(columns.product, pieces) >= np.array(instance.stock, dtype=float)
        # With its product sold out, a line gains a piece only from the `giver`, and passes one on to the `taker`.
        self.giver = _least_by(columns.product, margin, self.loaded & sold_out[columns.product])
        self.taker = _least_by(columns.product, -margin, self.waiting & self.served[columns.route] & (margin > 0))
        itself = np.arange(len(pieces))
        self.taker[(self.taker == itself) | ~sold_out[columns.product]] = -1
        self.to_add = np.where(self.giver >= 0, np.maximum(margin[self.giver], 0), 0) - margin
        self.to_add[~self.waiting | (self.giver == itself) | (sold_out[columns.product] & (self.giver < 0))] = np.inf
        self.to_drop = np.where(self.loaded, margin - np.where(self.taker >= 0, margin[self.taker], 0), np.inf)

    def same_trucks(self, lines: int) -> Scope:
        return self._scope(self._marginal_lines(lines), np.zeros_like(self.served))

    def new_trucks(self, routes: Flags, lines: int, rng: np.random.Generator) -> Scope:
        """These routes may trade trucks. Each frees its weakest load and its best waiting lines."""
        columns, chosen, waiting = self.instance.columns, np.zeros_like(self.movable), self.whole.high - self.pieces
        rooms = np.array([truck_type.room for truck_type in self.instance.truck_types])
        available = [truck_type.room for truck_type in self.instance.truck_types if truck_type.fleet]
        for route in np.flatnonzero(routes):
            demands = np.array(self.instance.on_route[route], dtype=np.int64)
            room = rooms[self.fleet[route] > 0].max(initial=available[rng.integers(len(available))])
            for loss, pieces, share in ((self.to_drop, self.pieces, 1.1), (self.to_add, waiting, 1.3)):
                order = demands[np.argsort(loss[demands] / columns.size[demands], kind="stable")]
                order = order[np.isfinite(loss[order])]
                space = pieces[order] * columns.size[order]
                chosen[order[np.cumsum(space) - space < share * room]] = True
        return self._scope(chosen | self._marginal_lines(lines, rng), routes)

    def _marginal_lines(self, lines: int, rng: np.random.Generator | None = None) -> Flags:
        columns = self.instance.columns
        loss = np.where(self.served[columns.route], np.maximum(np.minimum(self.to_add, self.to_drop), 0), np.inf)
        if rng is not None:
            loss = (loss + 1e-12) * rng.lognormal(0, self.instance.parameters.noise, len(loss))
        # Where space and credit are cheap every line looks marginal, so lines compete within their own groups.
        by_customer, by_route = _places(columns.customer, loss), _places(columns.route, loss)
        score = np.minimum(np.minimum(by_customer, by_route), _places(np.zeros_like(columns.route), loss))
        chosen = np.zeros_like(self.movable)
        chosen[np.argsort(np.where(np.isfinite(loss), score, np.inf), kind="stable")[:lines]] = True
        return chosen & np.isfinite(loss)

    def _scope(self, chosen: Flags, routes: Flags) -> Scope:
        partners = np.concatenate([self.giver[chosen & self.waiting], self.taker[chosen & self.loaded]])
        chosen[partners[partners >= 0]] = True
        whole, routes, reach = self.whole, routes[:, None], self.instance.parameters.truck_range
        return replace(
            whole,
            low=np.where(chosen, whole.low, self.pieces),
            high=np.where(chosen, whole.high, self.pieces),
            fewest=np.where(routes, np.maximum(self.fleet - reach, 0), self.fleet),
            most=np.where(routes, np.minimum(whole.most, self.fleet + reach), self.fleet),
        )


def _least_by(groups: Ints, values: Floats, among: Flags) -> Ints:
    """For each demand, the demand in its group that has the least value, or -1."""
    candidates = np.flatnonzero(among)
    order = candidates[np.argsort(values[candidates], kind="stable")]
    found, first = np.unique(groups[order], return_index=True)
    least = np.full(groups.max() + 1, -1)
    least[found] = order[first]
    return least[groups]


def _places(groups: Ints, loss: Floats) -> Floats:
    """Each demand's place in its group, from 1, times the number of groups. The n least come evenly from all groups."""
    order = np.lexsort((loss, groups))
    places = np.empty(len(groups))
    places[order] = np.arange(1, len(groups) + 1) - np.searchsorted(groups[order], groups[order])
    return places * len(np.unique(groups[np.isfinite(loss)]))
