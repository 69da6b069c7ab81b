"""Cutting stock: cut layers of a few heights into the fewest pallets, by Gilmore and Gomory's column generation."""

from functools import lru_cache
from math import ceil, gcd
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.assign.subset_sum import largest_sum
from engine.solving.kernels import kernel

Demand = tuple[tuple[int, int], ...]  # (height, number of layers), the tallest first
Pattern = tuple[tuple[int, ...], int]  # the layers of each height on one pallet, and how many such pallets

FINEST_STEPS = 30_000  # of the knapsack's table
MOST_HEIGHTS = 60
WORTH_AN_LP = 6  # pallets; the local search settles smaller orders faster


class Relaxed(NamedTuple):
    pallets: float  # a lower bound
    patterns: list[Pattern]  # the fractional plan, rounded down


@kernel
def best_pattern(heights: NDArray[np.int64], prices: NDArray[np.float64], table: NDArray[np.float64]) -> None:
    """Fills `table` with the most that a pallet of each height can be worth."""
    for room in range(len(table)):
        table[room] = 0
    for i in range(len(heights)):
        if prices[i] > 0:
            for room in range(heights[i], len(table)):
                table[room] = max(table[room], table[room - heights[i]] + prices[i])


@lru_cache(maxsize=4096)
def fewest_pallets(demand: Demand, room: int) -> int:
    """A proven lower bound."""
    total = sum(height * number for height, number in demand)
    if not total:
        return 1
    plain = ceil(total / largest_sum(room, demand))
    if plain < WORTH_AN_LP or not 1 < len(demand) <= MOST_HEIGHTS or not demand[-1][0]:
        return max(plain, sum(number for height, number in demand if 2 * height > room))
    if sum(number for _, number in _fill_greedily(demand, room)) == plain:
        return plain
    return max(plain, ceil(_relax(demand, room, _unit(demand, room), round_up=False).pallets - 1e-6))


@lru_cache(maxsize=4096)
def cut(demand: Demand, room: int) -> list[Pattern]:
    """Patterns that hold at least the demand. Every height is above 0 and at most `room`."""
    greedy = _fill_greedily(demand, room)
    pallets = sum(number for _, number in greedy)
    if pallets < WORTH_AN_LP or len(demand) > MOST_HEIGHTS or pallets <= fewest_pallets(demand, room):
        return greedy
    unit = _unit(demand, room)
    patterns = _relax(demand, room, unit, round_up=any(height % unit for height, _ in demand)).patterns
    rest = tuple(
        (height, max(number - sum(layers[i] * times for layers, times in patterns), 0))
        for i, (height, number) in enumerate(demand)
    )
    return min(greedy, patterns + _fill_greedily(rest, room), key=lambda found: sum(times for _, times in found))


def _unit(demand: Demand, room: int) -> int:
    exact = gcd(*(height for height, _ in demand))
    return exact if room // exact <= FINEST_STEPS else min(ceil(room / FINEST_STEPS), demand[-1][0])


@lru_cache(maxsize=4096)
def _relax(demand: Demand, room: int, unit: int, round_up: bool) -> Relaxed:
    """A revised simplex. With one row for each height, it is over before a solver could be imported."""
    steps = room // unit
    heights = np.array([min(-(-height // unit), steps) if round_up else height // unit for height, _ in demand])
    wanted = np.array([number for _, number in demand], dtype=float)
    basis, table, bound = np.diag(steps // heights).astype(float), np.zeros(steps + 1), 0.0
    inverse = np.linalg.inv(basis)
    for _ in range(12 * len(demand)):
        prices = inverse.sum(axis=0)
        best_pattern(heights, prices, table)
        bound = max(bound, float(prices.clip(0) @ wanted) / max(table[-1], 1))  # Farley's bound
        if table[-1] <= 1 + 1e-7:
            break
        column = _read_pattern(heights, prices, table)
        direction = inverse @ column
        ratios = np.where(direction > 1e-9, (inverse @ wanted) / direction.clip(1e-9), np.inf)
        basis[:, np.argmin(ratios)] = column
        inverse = np.linalg.inv(basis)
    times = np.floor(inverse @ wanted + 1e-6).astype(int).tolist()
    patterns = zip(map(tuple, basis.T.astype(int).tolist()), times, strict=True)
    return Relaxed(bound, [(layers, number) for layers, number in patterns if number > 0])


def _read_pattern(heights: NDArray[np.int64], prices: NDArray[np.float64], table: NDArray[np.float64]) -> NDArray:
    column, room = np.zeros(len(heights)), len(table) - 1
    while table[room] > 0:
        worth = np.where((heights <= room) & (prices > 0), table[(room - heights).clip(0)] + prices, -1)
        i = int(np.argmax(worth))
        column[i] += 1
        room -= heights[i]
    return column


@lru_cache(maxsize=4096)
def _fill_greedily(demand: Demand, room: int) -> list[Pattern]:
    """Again and again, the fullest pallet that holds one of the tallest layers left."""
    unit = gcd(*(height for height, _ in demand))
    heights, left, patterns = [height // unit for height, _ in demand], [number for _, number in demand], []
    while any(left):
        layers = _fullest_pattern(heights, left, room // unit)
        times = min(have // need for have, need in zip(left, layers, strict=True) if need)
        left = [have - times * need for have, need in zip(left, layers, strict=True)]
        patterns.append((tuple(layers), times))
    return patterns


def _fullest_pattern(heights: list[int], left: list[int], room: int) -> list[int]:
    layers, tallest = [0] * len(heights), next(i for i, number in enumerate(left) if number)
    layers[tallest], room = 1, room - heights[tallest]
    mask, sums, added = (2 << room) - 1, 1, []
    for i in range(tallest, len(heights)):
        for _ in range(min(left[i] - layers[i], room // heights[i])):
            added.append((i, sums))
            sums = (sums | sums << heights[i]) & mask
        if sums >> room:
            break
    height = sums.bit_length() - 1
    for i, before in reversed(added):
        if not before >> height & 1:
            layers[i] += 1
            height -= heights[i]
    return layers
