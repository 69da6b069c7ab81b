"""The fewest pallets for lines that may share them.

Each line first fills pallets of its own. What is less than a layer becomes tops of single cases, and the tops and the
other layers are stacked. While that takes more pallets than height and weight demand, other ways are tried: the cases
in columns, in another order or in lower tops, weak layers as cases, and the emptiest full pallets broken up to fill
the others.
"""

from collections import Counter
from collections.abc import Collection, Iterator
from itertools import islice
from random import Random

from engine.model.orders import Day, Line
from engine.unitise.cases import ORDERS, Wanted, full_top, tops
from engine.unitise.layers import Layer, Stack, fewest, is_sound, layer_of, layer_of_top, most_on_a_pallet, stack_up
from engine.unitise.limits import Limits

DENSEST = 0.75  # cases of several lines seldom fill more of a top, so fewer pallets than that gives are not sought
MOST_BROKEN_UP = 32  # full pallets of one group
RANDOM_TRIES = 1  # of stacking the same layers
PACKINGS = 16_000  # divided by the day's lines, the most ways to pack a group's cases, and to stack each
MOST_REPACKED = 600  # more cases than this are packed only once


def standard_pallet(day: Day, line: Line, limits: Limits) -> Stack | None:
    """A pallet of just the product's `layers_per_pallet`, if that is within the limits."""
    product = line.product
    if not product.layers_per_pallet or product.ready_made:
        return None
    if product.in_cases:
        top = full_top(line, limits, product.layers_per_pallet)
        return Counter([layer_of_top(top)]) if top else None
    stack = Counter({layer_of(day, line, product.per_layer): product.layers_per_pallet})
    return stack if is_sound(stack, limits) else None


def pieces_on(stack: Stack) -> int:
    return sum(part.quantity * number for layer, number in stack.items() for part in layer.parts)


def split(day: Day, line: Line, quantity: int, limits: Limits) -> tuple[Stack, int]:
    """So many pieces as layers (or whole pallets of a worked-out pattern), and the cases that are left."""
    product, base = line.product, limits.base
    if product.in_cases:
        may_fill = 4 * quantity * product.volume > base.length * base.width * limits.height or quantity > 50
        if not may_fill or (top := full_top(line, limits)) is None or quantity < len(top.cases):
            return Counter(), quantity
        full, rest = divmod(quantity, len(top.cases))
        return Counter({layer_of_top(top): full}), rest
    size = 1 if product.ready_made else product.per_layer
    if product.weight_in_layers(size) > limits.weight:
        size = limits.weight * product.per_layer // product.layer_weight
    full, rest = divmod(quantity, size)
    layers = Counter({layer_of(day, line, size): full})
    if rest and not limits.ways(product):
        layers[layer_of(day, line, rest)], rest = 1, 0
    return +layers, rest


def build(day: Day, wanted: Wanted, limits: Limits) -> list[Stack]:
    full: list[Stack] = []
    layers: Stack = Counter()
    cases = []
    for line, quantity in wanted:
        own, rest = split(day, line, quantity, limits)
        cases.append((line, rest))
        for layer, number in own.items():
            most = most_on_a_pallet(layer, limits)
            alone = line.product.ready_made or layer.cases
            times = number if alone else number // most if layer.max_top >= 0 else 0
            full += [Counter({layer: most})] * times
            layers[layer] = number - times * most
    full.sort(key=lambda stack: _fullness(stack, limits))
    breakable = [stack for stack in full if min(layer.max_top for layer in stack) >= 0][:MOST_BROKEN_UP]
    for stack in breakable:
        full.remove(stack)
    return full + _mix(day, breakable, +layers, [item for item in cases if item[1]], limits)


def levelled(day: Day, stacks: list[Stack], limits: Limits) -> list[Stack]:
    """The same number of pallets, with a very low one and a tall one of cases built again to about one height."""
    lowest = min(stacks, key=_size)
    of_cases = [stack for stack in stacks if stack is not lowest and all(layer.cases for layer in stack)]
    if not of_cases or 2 * _size(lowest)[0] > limits.height:
        return stacks
    pair, pieces = [lowest, max(of_cases, key=_size)], Counter[str]()
    for stack in pair:
        for layer, number in stack.items():
            pieces.update({line: quantity * number for line, quantity in layer.parts})
    for percent in (55, 65, 75, 85):
        lower = limits._replace(height=limits.height * percent // 100)
        if len(again := build(day, [(day.lines[name], number) for name, number in pieces.items()], lower)) <= 2:
            rest = list(stacks)
            for stack in pair:
                rest.remove(stack)
            return rest + again
    return stacks


def _fullness(stack: Stack, limits: Limits) -> float:
    height, weight = _size(stack)
    return height / max(limits.height, 1) + weight / max(limits.weight, 1)


def _size(stack: Stack) -> tuple[int, int]:
    return sum(la.height * n for la, n in stack.items()), sum(la.weight * n for la, n in stack.items())


def _mix(day: Day, full: list[Stack], layers: Stack, cases: Wanted, limits: Limits) -> list[Stack]:
    height, weight = _size(sum(full, layers))
    volume = sum(line.product.volume * number for line, number in cases)
    weight += sum(line.product.weight_as_cases(number) for line, number in cases)
    area = limits.base.length * limits.base.width or 1
    bound = fewest(height + volume / area / (DENSEST if cases[1:] else 1), weight, limits)
    best: list[Stack] | None = None
    tries = max(PACKINGS // len(day.lines), 1)
    for rest in islice(_with_tops(day, layers, cases, limits), tries):
        least = max(bound, fewest(*_size(sum(full, rest)), limits), sum(bool(layer.cases) for layer in rest))
        if best is not None and len(best) <= least:
            continue
        for stacks in islice(_stackings(full, rest, limits), tries):
            if best is None or len(stacks) < len(best):
                best = stacks
            if len(best) <= least:
                break
        if best is not None and len(best) <= bound:
            break
    return best or []


def _with_tops(day: Day, layers: Stack, cases: Wanted, limits: Limits) -> Iterator[Stack]:
    """The layers, with the cases as tops, in each way that is worth trying."""

    def packed(layers: Stack, cases: Wanted, limits: Limits, order: int, columns: Collection[str] = ()) -> Stack:
        return layers + Counter(map(layer_of_top, tops(cases, limits, order, columns)))

    yield (first := packed(layers, cases, limits, 0))
    if not 0 < sum(number for _, number in cases) <= MOST_REPACKED:
        return
    if spilled := {part.line for top in [layer for layer in first if layer.cases][1:] for part in top.parts}:
        yield packed(layers, cases, limits, 0, spilled)
    weak = [layer for layer in layers if _is_weak(day, layer, first, limits)]
    singles = Counter({line.id: number for line, number in cases})
    for layer in weak:
        singles[layer.parts[0].line] += layer.parts[0].quantity * layers[layer]
    if weak and singles.total() <= MOST_REPACKED:
        sturdy = Counter({layer: number for layer, number in layers.items() if layer not in weak})
        all_cases = [(day.lines[name], number) for name, number in singles.items()]
        for order in range(2):
            yield packed(sturdy, all_cases, limits, order)
            yield packed(sturdy, all_cases, limits, order, {layer.parts[0].line for layer in weak})
    for order in range(1, len(ORDERS)):
        yield packed(layers, cases, limits, order)
    if layers:
        yield packed(layers, cases, limits._replace(height=limits.height // 3), 0)


def _is_weak(day: Day, layer: Layer, among: Stack, limits: Limits) -> bool:
    """Whether it can't go under some top for another reason than size, and could go into one as cases."""
    roomy = limits._replace(height=2 * limits.one_layer, weight=2 * limits.weight)
    return bool(limits.ways(day.lines[layer.parts[0].line].product)) and any(
        not is_sound(Counter([layer, top]), roomy) for top in among if top.cases
    )


def _stackings(full: list[Stack], rest: Stack, limits: Limits) -> Iterator[list[Stack]]:
    """Those that leave the most full pallets as they are come first."""
    rng = Random(0)
    for broken in sorted({0, min(2, len(full)), len(full) // 2, len(full)}):
        layers = sum(full[:broken], rest)
        for attempt in range(1 + RANDOM_TRIES * (layers.total() > 3)):
            yield full[broken:] + stack_up(layers, limits, rng if attempt else None)
