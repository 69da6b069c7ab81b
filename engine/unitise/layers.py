"""Layers and tops onto the fewest pallets: bin packing by height and weight, with what each layer bears.

A pallet is filled with one layer after another, each time the one whose height and weight best match the room that
is left (the dot-product rule of Panigrahy et al., 2011), and exchanges then make it fuller. Its layers stand with the
strongest lowest, which crushes none if any order does.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations_with_replacement, islice
from math import ceil, inf
from operator import itemgetter
from random import Random

import numpy as np
from numpy.typing import NDArray

from engine.model.handling_unit import HandlingUnit
from engine.model.orders import Day, Line
from engine.model.plan import Case, Part
from engine.unitise.cases import Top, pressure
from engine.unitise.limits import NO_LIMIT, Limits

MOST_EXCHANGED = 12  # kinds of layer that are offered in exchange
MOST_KINDS = 1000  # of layer that are stacked together; the time grows with their square


@dataclass(frozen=True, slots=True, eq=False)
class Layer:
    """What takes the whole of a pallet's area: a layer, a part layer or a top of cases."""

    parts: tuple[Part, ...]
    height: int
    weight: int
    max_top: int  # negative if nothing may stand on it
    rank: tuple[int | str, ...] = ()  # sorts the highest on a pallet first
    fragile: bool = False
    max_stack: int = NO_LIMIT
    depth: int = 1
    pressure: float = 0
    max_pressure: float = inf
    cases: tuple[Case, ...] = ()


Stack = Counter[Layer]


def layer_of(day: Day, line: Line, pieces: int) -> Layer:
    product, ratio = line.product, day.stacking.heavy_ratio
    max_top = NO_LIMIT if product.max_top is None else product.max_top
    if product.ready_made or (pieces < product.per_layer and product.volume and not day.stacking.part_layers_bear):
        max_top = -1
    own = pressure(product) if product.volume else 0
    strength = max_top + product.layer_weight if max_top >= 0 else 0
    rank = (max_top >= 0, not product.fragile, product.max_stack or NO_LIMIT, strength, line.id, pieces)
    return Layer(
        (Part(line.id, pieces),),
        product.layer_height,
        product.weight_in_layers(pieces),
        max_top,
        rank,
        product.fragile,
        product.max_stack or NO_LIMIT,
        pressure=own,
        max_pressure=ratio * own if ratio and own and product.max_top is None else inf,
    )


def layer_of_top(top: Top) -> Layer:
    parts = tuple(Part(*item) for item in Counter(case.line for case in top.cases).items())
    return Layer(
        parts, top.height, top.weight, -1, (), top.fragile, depth=top.depth, pressure=top.pressure, cases=top.cases
    )


def is_sound(stack: Stack, limits: Limits) -> bool:
    height = weight = depth = 0
    upper = None
    for layer in sorted(stack, key=lambda layer: layer.rank):
        number = stack[layer]
        if upper and ((layer.fragile and not upper.fragile) or upper.pressure > layer.max_pressure):
            return False
        height, weight = height + number * layer.height, weight + number * layer.weight
        depth += number * layer.depth
        if depth > layer.max_stack or ((upper or number > 1) and weight - layer.weight > layer.max_top):
            return False
        upper = layer
    return weight <= limits.weight and height <= (limits.height if depth > 1 else limits.one_layer)


def most_on_a_pallet(layer: Layer, limits: Limits) -> int:
    weight = max(layer.weight, 1)
    by_size = min(limits.height // max(layer.height, 1), limits.weight // weight)
    return max(min(by_size, layer.max_stack, 1 + layer.max_top // weight), 1)


def fewest(height: float, weight: float, limits: Limits) -> int:
    return max(ceil(height / max(limits.height, 1) - 1e-9), ceil(weight / max(limits.weight, 1) - 1e-9), 1)


def stack_up(layers: Stack, limits: Limits, rng: Random | None = None) -> list[Stack]:
    """Each layer is within the limits on its own. With `rng`, the choices vary a little."""
    kinds = list(+layers)
    parts = (kinds[first : first + MOST_KINDS] for first in range(0, len(kinds), MOST_KINDS))
    return [stack for part in parts for stack in _stacks({layer: layers[layer] for layer in part}, limits, rng)]


def _stacks(left: dict[Layer, int], limits: Limits, rng: Random | None) -> Iterator[Stack]:
    kinds, numbers = list(left), np.array(list(left.values()))
    index = {layer: at for at, layer in enumerate(kinds)}
    tall = np.array([layer.height / max(limits.height, 1) for layer in kinds])
    heavy = np.array([layer.weight / max(limits.weight, 1) for layer in kinds])
    is_top, favour = np.array([layer.max_top < 0 for layer in kinds]), np.ones(len(kinds))
    while left:
        if rng:
            favour[numbers > 0] = [rng.uniform(0.6, 1.4) for _ in left]
        totals = [float((size * numbers).cumsum()[-1]) for size in (tall, heavy)]  # the same rounding on any machine
        scarcity = [(total / (max(totals) or 1)) ** 2 for total in totals]
        stack: Stack = Counter()
        height = weight = 1 + 1e-9  # the room that is left; `is_sound` has the exact say
        is_open = numbers > 0
        while is_open.any():
            match = favour * (tall * (height * scarcity[0]) + heavy * (weight * scarcity[1]))
            tops = is_open & is_top
            at = np.where(tops if tops.any() else is_open, match, -inf).argmax()
            stack[layer := kinds[at]] += 1
            if stack.total() > 1 and not is_sound(stack, limits):
                stack -= Counter([layer])
                is_open[at] = False
                continue
            height, weight = height - tall[at], weight - heavy[at]
            is_open[at] = stack[layer] < left[layer]
            is_open &= (tall <= height) & (heavy <= weight)
        worths = tall * scarcity[0] + heavy * scarcity[1]
        while fuller := _exchanged(stack, left, index, worths, limits):
            stack = fuller
        times = min(left[layer] // number for layer, number in stack.items())
        yield from [stack] * times
        for layer, number in stack.items():
            numbers[index[layer]] = left[layer] = left[layer] - number * times
            if not left[layer]:
                del left[layer]


def _exchanged(
    stack: Stack, left: dict[Layer, int], index: dict[Layer, int], worths: NDArray[np.float64], limits: Limits
) -> Stack | None:
    """The fullest stack that comes of giving one layer for one or two others, if any is fuller."""
    height = limits.height - sum(layer.height * number for layer, number in stack.items())
    spare = list(islice((layer for layer in left if stack[layer] < left[layer]), MOST_EXCHANGED))
    worth = {layer: worths.item(index[layer]) for layer in (*spare, *stack)}
    tallest = height + max(layer.height for layer in stack)
    offers = [((a,), a.height, worth[a]) for a in spare] + [
        ((a, b), a.height + b.height, worth[a] + worth[b])
        for a, b in combinations_with_replacement(spare, 2)
        if a.height + b.height <= tallest
    ]
    exchanges = [
        (gained - worth[out], out, new)
        for out in stack
        if out.max_top >= 0
        for new, tall, gained in offers
        if tall <= height + out.height and gained > worth[out] + 1e-9
    ]
    for _, out, new in sorted(exchanges, key=itemgetter(0), reverse=True):
        trial = stack - Counter([out]) + Counter(new)
        if all(trial[layer] <= left[layer] for layer in new) and is_sound(trial, limits):
            return trial
    return None


def built(day: Day, stack: Stack, limits: Limits) -> HandlingUnit:
    pieces: Counter[str] = Counter()
    cases: list[Case] = []
    z = limits.base.height
    for layer in sorted(stack, key=lambda layer: layer.rank, reverse=True):
        for line, quantity in layer.parts:
            pieces[line] += quantity * stack[layer]
        cases += [Case(line, place._replace(z=place.z + z)) for line, place in layer.cases]
        z += layer.height * stack[layer]
    return day.built_pallet(tuple(Part(*item) for item in pieces.items()), tuple(cases), z)
