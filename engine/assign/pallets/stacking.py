"""Stack the layers of one group on the fewest pallets, and among those on the fewest mixed ones."""

from collections import Counter, defaultdict, deque
from typing import NamedTuple

from engine.assign.pallets.cutting import Demand, cut
from engine.assign.pallets.goods import Goods, Layer
from engine.assign.pallets.records import MOST_RUNS, NO_LIMIT

Stack = tuple[tuple[int, int], ...]  # (kind of layer, number), from the bottom up
Order = dict[int, int]  # layers by kind


class Limits(NamedTuple):
    """For the goods on one pallet."""

    height: int
    weight: int


def stack_up(goods: Goods, order: Order, limits: Limits) -> list[Stack]:
    """Each layer of `order` is within the limits on its own."""
    layers = goods.layers
    if goods.groups[layers[next(iter(order))].group].ready_made:
        return [((kind, 1),) for kind, number in order.items() for _ in range(number)]
    pure, rest = _pure_stacks(layers, order, limits, NO_LIMIT)
    choices = [pure + _first_fit(layers, rest, limits), _first_fit(layers, order, limits)]
    if len(order) > 1 and len(choices[0]) > 1:
        choices += [pure + _by_patterns(layers, rest, limits), _by_patterns(layers, order, limits)]
        if len(choices[-1]) < len(choices[-2]):  # mixing saves pallets, but the last one's spare height buys pure ones
            spare = len(choices[-1]) * limits.height - sum(layers[kind].height * n for kind, n in order.items())
            pure, rest = _pure_stacks(layers, order, limits, spare * 3 // 4)
            choices.append(pure + _by_patterns(layers, rest, limits))
    return min(choices, key=lambda stacks: (len(stacks), sum(len(stack) > 1 for stack in stacks)))


def _pure_stacks(layers: list[Layer], order: Order, limits: Limits, spare: int) -> tuple[list[Stack], Order]:
    """Full pallets of one kind that leave no more than `spare` height unused, and the layers that remain."""
    most = {kind: min(_room_under(layers[kind], 0, 0, limits), number + 1) for kind, number in order.items()}
    unused = {kind: limits.height - most[kind] * layers[kind].height for kind in order}
    stacks: list[Stack] = []
    rest = dict(order)
    for kind in sorted(order, key=unused.__getitem__):
        times = min(order[kind] // most[kind], spare // unused[kind] if unused[kind] else NO_LIMIT)
        stacks += [((kind, most[kind]),)] * times
        spare, rest[kind] = spare - times * unused[kind], order[kind] - times * most[kind]
    return stacks, rest


def demand_of(layers: list[Layer], order: Order) -> Demand:
    heights: Counter[int] = Counter()
    for kind, number in order.items():
        heights[layers[kind].height] += number
    return tuple(sorted((+heights).items(), reverse=True))


def _room_under(layer: Layer, height: int, weight: int, limits: Limits) -> int:
    """How many of this layer can go under goods of this height and weight."""
    if weight > layer.max_top:
        return 0
    by_height = (limits.height - height) // layer.height if layer.height else 10**6
    by_weight = min(limits.weight, layer.max_top + layer.weight) - weight
    by_count = 1 if layer.floor_only else layer.max_stack // layer.depth
    return min(by_height, by_count, by_weight // layer.weight if layer.weight else NO_LIMIT)


def _first_fit(layers: list[Layer], order: Order, limits: Limits) -> list[Stack]:
    """From the top down: the weakest layers start the pallets, and stronger ones slide in underneath."""
    stacks: list[Stack] = []
    unfinished: dict[int, tuple[int, int]] = {}
    thinnest = min((layers[kind].height for kind in order), default=0)
    places, previous = deque[int](), None
    for kind in sorted(order, reverse=True):
        layer, left = layers[kind], order[kind]
        # A pallet that took no more of one layer would refuse its like, and a large day has thousands of both.
        if layer.physical != previous:
            places, previous = deque(unfinished), layer.physical
        while left:
            if not places:
                places.append(len(stacks))
                stacks.append(())
            at = places.popleft()
            height, weight = unfinished.pop(at, (0, 0))
            number = min(left, _room_under(layer, height, weight, limits))
            if stacks[at] and (not layer.plain or layers[stacks[at][0][0]].floor_only):
                while number and harms([(layer, number), *((layers[k], n) for k, n in stacks[at])]):
                    number -= 1
            if number:
                stacks[at], left = ((kind, number), *stacks[at]), left - number
                height, weight = height + number * layer.height, weight + number * layer.weight
            if height + thinnest <= limits.height and len(stacks[at]) < MOST_RUNS:
                unfinished[at] = height, weight
                if not left:
                    places.append(at)
    return stacks


def _by_patterns(layers: list[Layer], order: Order, limits: Limits) -> list[Stack]:
    """Cuts by height alone. What that would crush or overload is stacked again by first fit."""
    queues: defaultdict[int, deque[int]] = defaultdict(deque)
    for kind in sorted(order, key=lambda kind: (layers[kind].due, kind)):
        queues[layers[kind].height].append(kind)
    demand = tuple(item for item in demand_of(layers, order) if item[0])
    left, stacks = dict(order), []
    for pattern, times in cut(demand, limits.height):
        wanted = [(queues[height], number) for (height, _), number in zip(demand, pattern, strict=True) if number]
        for _ in range(times):
            stacks.append(tuple(sorted(run for queue, number in wanted for run in _take(queue, left, number))))
    sound = []
    for stack in filter(None, stacks):
        if _is_sound(layers, stack, limits):
            sound.append(stack)
        else:
            left |= {kind: left[kind] + number for kind, number in stack}
    return sound + _first_fit(layers, left, limits)


def _take(queue: deque[int], left: Order, wanted: int) -> list[tuple[int, int]]:
    runs = []
    while wanted and queue:
        if number := min(wanted, left[queue[0]]):
            runs.append((queue[0], number))
            left[queue[0]] -= number
            wanted -= number
        else:
            queue.popleft()
    return runs


def harms(runs: list[tuple[Layer, int]]) -> bool:
    """Whether, stacked from the bottom up in this order, some layer has more on it, or other goods, than it may."""
    weight = depth = 0
    upper = None
    for layer, number in reversed(runs):
        weight, depth = weight + number * layer.weight, depth + number * layer.depth
        if weight - layer.weight > layer.max_top or depth > layer.max_stack or (layer.floor_only and number > 1):
            return True
        if upper and (upper.floor_only or (layer.fragile and not upper.fragile)):
            return True
        upper = layer
    return False


def _is_sound(layers: list[Layer], stack: Stack, limits: Limits) -> bool:
    runs = [(layers[kind], number) for kind, number in stack]
    weight = sum(number * layer.weight for layer, number in runs)
    return weight <= limits.weight and len(stack) <= MOST_RUNS and not harms(runs)
