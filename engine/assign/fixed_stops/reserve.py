"""On a very large day, a truck chooses from the goods that are next in turn. The rest wait here.

Choosing each truck's load from all the goods would take time in proportion to goods times trucks.
"""

from collections import Counter, deque
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator
from dataclasses import dataclass, field

from engine.assign.fixed_stops.sharing import grouped
from engine.model.handling_unit import Goods, HandlingUnit
from engine.place.goods import share, volume, weight
from engine.place.packing.cargo import Container

MOST_CHOICES = 300_000  # kinds of unit times truckloads: up to this many, nothing is kept in reserve
TRUCKLOADS = 3  # on offer from each queue

Key = Callable[[HandlingUnit], Hashable]


@dataclass
class _Queue:
    units: deque[HandlingUnit] = field(default_factory=deque)
    volume: int = 0  # these two are of its goods on offer
    weight: int = 0


def is_needed(containers: Collection[Container], goods: Goods) -> bool:
    return len(goods) * min(share(container, goods) for container in containers) > MOST_CHOICES


class Reserve:
    """The goods wait in their given order, in a queue for each `sort`. Each has several truckloads on offer, or all.

    So every sort that waits is also on offer. Goods of one `consignment` that may fit a truck are offered together.
    """

    def __init__(self, containers: Collection[Container], goods: Goods, sort: Key, consignment: Key) -> None:
        self._goods, self._sort, self._consignment = goods.copy(), sort, consignment
        self.volume, self.weight = volume(goods), weight(goods)
        self._enough_volume = TRUCKLOADS * max(container.volume for container in containers)
        self._enough_weight = TRUCKLOADS * max(max(container.capacity, 1) for container in containers)
        self._queues = {name: _Queue(deque(units)) for name, units in grouped(goods, sort).items()}
        self._together = {
            name: lot
            for name, lot in grouped(goods, consignment).items()
            if any(share(container, lot) <= 1 for container in containers)
        }

    def in_place_of(self, loaded: Goods) -> Goods:
        """The goods that come on offer now that these have gone."""
        if not self._goods:
            return Counter()
        self._count(loaded.items(), -1)
        offered: Goods = Counter()
        for queue in self._queues.values():
            while queue.units and queue.volume < self._enough_volume and queue.weight < self._enough_weight:
                lot = dict(self._lot_of(queue.units.popleft()))
                self._count(lot.items(), 1)
                self.volume, self.weight = self.volume - volume(lot), self.weight - weight(lot)
                offered.update(lot)
        return offered

    def rest(self) -> Goods:
        rest, self._goods, self.volume, self.weight = self._goods, Counter(), 0, 0
        return rest

    def _lot_of(self, first: HandlingUnit) -> Iterator[tuple[HandlingUnit, int]]:
        for unit in self._together.pop(self._consignment(first), (first,)):
            if unit in self._goods:
                yield unit, self._goods.pop(unit)

    def _count(self, goods: Iterable[tuple[HandlingUnit, int]], sign: int) -> None:
        for unit, count in goods:
            queue = self._queues[self._sort(unit)]
            queue.volume += sign * count * unit.volume
            queue.weight += sign * count * unit.weight
