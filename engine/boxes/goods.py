"""Pieces by line: their size, their stops, and which of them to offer a truck."""

from collections import Counter
from collections.abc import Iterable, Mapping
from math import inf

from engine.orders import Day
from engine.packing.cargo import LEAST_WORTH, Hold

Goods = Counter[str]
Values = Mapping[str, float]
MOST_LINES = 300  # offered to one truck, once they would fill it
PLENTY = 1.3  # truckloads: enough to choose from


def volume(day: Day, goods: Mapping[str, int]) -> int:
    return sum(day.lines[line].product.volume * pieces for line, pieces in goods.items())


def weight(day: Day, goods: Mapping[str, int]) -> int:
    return sum(day.lines[line].product.weight * pieces for line, pieces in goods.items())


def share(hold: Hold, goods: Mapping[str, int]) -> float:
    """Of the vehicle's space or its payload, whichever is more."""
    return max(volume(hold.day, goods) / max(hold.volume, 1), weight(hold.day, goods) / max(hold.capacity, 1))


def priorities(day: Day) -> dict[str, float]:
    """Each piece's worth, scaled so that one which must ship outweighs all that need not."""
    worth = {name: max(line.product.worth, LEAST_WORTH) for name, line in day.lines.items()}
    optional = sum(worth[name] * line.quantity for name, line in day.lines.items() if not line.must_ship)
    least = min((worth[name] for name, line in day.lines.items() if line.must_ship), default=inf)
    return {name: worth[name] * (1 + line.must_ship * optional / least) for name, line in day.lines.items()}


def by_stop(day: Day, goods: Mapping[str, int]) -> list[Goods]:
    """In visiting order. Goods without a site come off first."""
    sites: dict[str | None, Goods] = {}
    for line, pieces in goods.items():
        sites.setdefault(day.lines[line].site, Counter())[line] = pieces
    return [sites[site] for site in (None, *day.in_stop_order(set(sites))) if site in sites]


def richest(hold: Hold, goods: Goods, values: Values, fill: float) -> Goods:
    """The pieces worth most for the space or payload that they take, up to this share of the body."""
    day, room, payload = hold.day, fill * hold.volume, hold.capacity
    heavy = weight(day, goods) / max(hold.capacity, 1) > volume(day, goods) / hold.volume

    def density(line: str) -> float:
        product = day.lines[line].product
        return values[line] / (product.volume / hold.volume + heavy * 4 * product.weight / max(hold.capacity, 1))

    chosen: Goods = Counter()
    for line in sorted(goods, key=density, reverse=True):
        product = day.lines[line].product
        by_weight = payload // product.weight if product.weight and payload < inf else inf
        chosen[line] = int(min(goods[line], room // product.volume, by_weight))
        room, payload = room - chosen[line] * product.volume, payload - chosen[line] * product.weight
    return +chosen


def offer(hold: Hold, goods: Goods, values: Values | None) -> Goods:
    """What one truck of several chooses from: the richest goods, or without `values` those of the last stops."""
    day = hold.day
    goods = Counter({line: min(n, hold.most(line)) for line, n in goods.items() if hold.most(line)})
    if values is None:
        goods = _enough(hold, by_stop(day, goods)[::-1], 0)
    ranked = sorted(goods, key=lambda line: _size_or_wealth(day, line, values), reverse=True)
    return _enough(hold, (Counter({line: goods[line]}) for line in ranked), MOST_LINES)


def _size_or_wealth(day: Day, line: str, values: Values | None) -> float:
    size = day.lines[line].product.volume
    return size if values is None else values[line] / size


def _enough(hold: Hold, batches: Iterable[Goods], least_lines: int) -> Goods:
    taken: Goods = Counter()
    shares = 0.0
    for batch in batches:
        if shares >= PLENTY and len(taken) >= least_lines:
            break
        taken.update(batch)
        shares += share(hold, batch)
    return taken
