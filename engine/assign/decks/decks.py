"""Share a route's pieces among its trucks and their decks, so that each dealer is visited by few trucks."""

from collections import Counter
from collections.abc import Callable, Sequence
from itertools import chain, compress
from math import inf
from random import Random
from typing import TypeVar

from engine.assign.decks.instance import Instance, Ints, TruckType
from engine.assign.decks.payloads import overweight, share_weight, space_of, weight_of
from engine.assign.decks.solution import Deck, Solution, Stowage
from engine.assign.subset_sum import fullest

Quota = Counter[tuple[int, int]]  # pieces by size and weight
Sort = TypeVar("Sort")

MANY_TRUCKS = 16  # on one route; with more, a try takes too long to repeat it only for fewer visits


def goods_on(instance: Instance, route: int, pieces: Sequence[int] | Ints) -> Deck:
    return {demand: int(pieces[demand]) for demand in instance.on_route[route] if pieces[demand]}


def restow(solution: Solution, route: int, truck_types: list[int], stowage: Stowage) -> None:
    """Sends these trucks. Whatever breaks a rule, a piece or a whole truck, stays at the depot."""
    for truck_type, decks in zip(truck_types, stowage, strict=True):
        truck = solution.send(route, truck_type)
        for deck, held in enumerate(decks):
            for index, pieces in sorted(held.items()):
                fit = min(pieces, solution.could_go(index), solution.fit(truck, deck, index))
                if fit > 0:
                    solution.put(truck, deck, index, fit)
        if solution.spare(truck) < 0:
            for index in solution.instance.on_route[route]:
                solution.fill(truck, index)
        if solution.spare(truck) < 0:
            solution.recall(route, truck)


def stow(instance: Instance, truck_types: list[int], goods: Deck, known: Stowage | None = None) -> tuple[Stowage, bool]:
    """The best way found, and whether it holds all the goods with every truck at its minimum fill and not too heavy."""
    trucks = [instance.truck_types[truck_type] for truck_type in truck_types]
    space = space_of(instance, goods)

    def faults(stowage: Stowage) -> tuple[int, int, int]:
        loads = [sum(space_of(instance, deck) for deck in decks) for decks in stowage]
        visits = sum(len({instance.demands[index].dealer for deck in decks for index in deck}) for decks in stowage)
        lost = space - sum(loads)
        if instance.weight_binds:
            lost += sum(overweight(instance, truck, decks) for truck, decks in zip(trucks, stowage, strict=True))
        return sum(load < truck.min_load for load, truck in zip(loads, trucks, strict=True)), lost, visits

    rng, dealers = Random(0), _by_dealer(instance, goods)
    order, ways = list(range(len(trucks))), [known] if known else []
    tries = instance.parameters.tries_for_each_deck
    for attempt in range(1 + tries * min(sum(len(truck.decks) for truck in trucks), 6)):
        ways.append(share_weight(instance, trucks, _by_whole_dealers(instance, trucks, order, dealers)))
        if all(any(faults(way)[:2]) for way in ways):
            by_sizes = _by_sizes(instance, trucks, order, goods, rng if attempt else None)
            ways.append(share_weight(instance, trucks, by_sizes))
        ways = [min(ways, key=faults)]
        visits = len(dealers) + attempt // 4 * max(len(trucks) // 3, 1) if len(trucks) <= MANY_TRUCKS else inf
        if faults(ways[0]) <= (0, 0, visits):
            break
        rng.shuffle(order)
        rng.shuffle(dealers)
    if instance.riding_binds and not _may_ride(instance, truck_types, ways[0]):
        draws = (None, *[rng] * tries)
        ways = [min((_by_riding(instance, truck_types, goods, draw) for draw in draws), key=faults)]
    return ways[0], not any(faults(ways[0])[:2])


def _may_ride(instance: Instance, truck_types: list[int], stowage: Stowage) -> bool:
    return all(
        instance.may_ride(index, truck_type, chain(*decks))
        for truck_type, decks in zip(truck_types, stowage, strict=True)
        for index in chain(*decks)
    )


def _by_riding(instance: Instance, truck_types: list[int], goods: Deck, rng: Random | None) -> Stowage:
    """The goods with the least choice of truck go first. Free goods then bring each truck up to its minimum fill."""
    types = [instance.truck_types[truck_type] for truck_type in truck_types]
    stowage: Stowage = [[{} for _ in truck.decks] for truck in types]
    free, payload = [list(truck.decks) for truck in types], [truck.capacity for truck in types]
    order = rng.sample(range(len(types)), len(types)) if rng else list(range(len(types)))

    def choice(index: int) -> tuple[int, bool, float]:
        demand = instance.demands[index]
        return len(instance.takers[demand.riding]), not demand.riding.shuns, rng.random() if rng else -demand.size

    for index in sorted(goods, key=choice):
        demand, waiting = instance.demands[index], goods[index]
        for to_the_minimum in (False,) if demand.riding.shuns else (True, False):
            for at in (at for at in order if instance.may_ride(index, truck_types[at], chain(*stowage[at]))):
                for deck, held in enumerate(stowage[at]):
                    lacking = types[at].min_load - types[at].room + sum(free[at])
                    wanted = min(waiting, -(-lacking // demand.size)) if to_the_minimum else waiting
                    pieces = min(wanted, free[at][deck] // demand.size)
                    bears = min(payload[at], types[at].deck_capacities[deck] - weight_of(instance, [held]))
                    if (pieces := min(pieces, bears // demand.weight) if demand.weight else pieces) > 0:
                        held[index] = held.get(index, 0) + pieces
                        free[at][deck] -= pieces * demand.size
                        payload[at] -= pieces * demand.weight
                        waiting -= pieces
    return stowage


def assign(instance: Instance, quotas: list[list[Quota]], goods: Deck) -> Stowage:
    """Gives each deck its number of pieces of each size and weight, dealer after dealer."""
    waiting = {index: pieces for dealer in _by_dealer(instance, goods) for index, pieces in dealer.items()}
    return [
        [_take(waiting, quota, lambda index: instance.demands[index].measures) for quota in decks] for decks in quotas
    ]


def _by_whole_dealers(instance: Instance, trucks: list[TruckType], order: list[int], dealers: list[Deck]) -> Stowage:
    """Each truck in turn takes whole dealers, and part of one more only where it must."""
    stowage: Stowage = [[] for _ in trucks]
    waiting, spaces = list(dealers), [space_of(instance, dealer) for dealer in dealers]
    for turn, at in enumerate(order):
        least, most = _window(trucks[at], [trucks[later] for later in order[turn + 1 :]], sum(spaces))
        whole = fullest(spaces, [1] * len(spaces), most)
        share = {index: n for dealer, taken in zip(waiting, whole, strict=True) if taken for index, n in dealer.items()}
        for dealer in sorted((d for d, taken in zip(waiting, whole, strict=True) if not taken), key=len, reverse=True):
            if (space := space_of(instance, share)) >= least:
                break
            share |= _pick(instance, dict(dealer), most - space)
        stowage[at] = _on_decks(instance, trucks[at], share, most)
        loaded = sum(map(Counter, stowage[at]), Counter[int]())
        for number, dealer in enumerate(waiting):
            if not loaded.keys().isdisjoint(dealer.keys()):
                waiting[number] = dict(Counter(dealer) - loaded)
                spaces[number] = space_of(instance, waiting[number])
        waiting, spaces = list(filter(None, waiting)), list(compress(spaces, waiting))
    return stowage


def _by_sizes(
    instance: Instance, trucks: list[TruckType], order: list[int], goods: Deck, rng: Random | None
) -> Stowage:
    """Each deck in turn is filled as well as it can be, whoever the pieces are for."""
    stowage: Stowage = [[] for _ in trucks]
    waiting = {index: pieces for dealer in _by_dealer(instance, goods) for index, pieces in dealer.items()}
    for turn, at in enumerate(order):
        _, most = _window(trucks[at], [trucks[later] for later in order[turn + 1 :]], space_of(instance, waiting))
        stowage[at] = _on_decks(instance, trucks[at], waiting, most, rng)
    return stowage


def _window(truck: TruckType, later: list[TruckType], space: int) -> tuple[int, int]:
    """The least and the most that this truck may take, if the later ones are to take the rest."""
    least = max(truck.min_load, space - sum(other.room for other in later))
    return least, min(truck.room, max(truck.min_load, space - sum(other.min_load for other in later)))


def _on_decks(instance: Instance, truck: TruckType, waiting: Deck, most: int, rng: Random | None = None) -> list[Deck]:
    """The narrowest deck chooses first, since wider ones can take what it can't. A small load rides on deck 1."""
    decks: list[Deck] = [{} for _ in truck.decks]
    small = space_of(instance, waiting) <= truck.decks[0]
    for deck in sorted(range(len(decks)), key=lambda deck: 0 if small else truck.decks[deck]):
        decks[deck] = _pick(instance, waiting, min(truck.decks[deck], most), rng)
        most -= space_of(instance, decks[deck])
    return decks


def _pick(instance: Instance, waiting: Deck, room: int, rng: Random | None = None) -> Deck:
    """Takes from `waiting` the pieces that fill the room best, large ones first unless the order is drawn."""
    by_size = Counter[int]()
    for index, pieces in waiting.items():
        by_size[instance.demands[index].size] += pieces
    sizes = sorted(by_size, reverse=True)
    if rng:
        rng.shuffle(sizes)
    counts = fullest(sizes, [by_size[size] for size in sizes], room)
    return _take(waiting, Counter(dict(zip(sizes, counts, strict=True))), lambda index: instance.demands[index].size)


def _take(waiting: Deck, quota: Counter[Sort], sort_of: Callable[[int], Sort]) -> Deck:
    taken = {}
    for index, pieces in list(waiting.items()):
        sort = sort_of(index)
        if count := min(pieces, quota[sort]):
            taken[index] = count
            quota[sort] -= count
            waiting[index] -= count
            if count == pieces:
                del waiting[index]
    return taken


def _by_dealer(instance: Instance, goods: Deck) -> list[Deck]:
    dealers: dict[str, Deck] = {}
    for index in sorted(goods):
        dealers.setdefault(instance.demands[index].dealer, {})[index] = goods[index]
    return [dealers[name] for name in instance.day.in_stop_order(set(dealers))]
