"""Share goods among trucks, one truck after another.

The goods are put into batches: the most urgent first, then those that the fewest vehicles may take. A truck takes each
batch that may ride with what it has, as far as there is room. Of the vehicle types, the one that leaves the cheapest
outlook gets the load. Goods that are all alike in these ways are one batch, and the packer chooses among them freely.
"""

from collections import Counter
from collections.abc import Generator, Iterable, Mapping
from dataclasses import dataclass
from math import inf
from random import Random
from typing import NamedTuple, TypeVar

from engine.assign.fixed_stops.bounds import least_cost
from engine.assign.fixed_stops.consignments import Consignments
from engine.assign.fixed_stops.reserve import Reserve, is_needed
from engine.assign.fixed_stops.sharing import Calendar, due_day, due_days, grouped, riding_of
from engine.model.handling_unit import Goods, HandlingUnit
from engine.model.plan import Load
from engine.model.policy.pallets import DayRule
from engine.model.riding import Riding
from engine.place.filling import Filling
from engine.place.goods import Values, by_stop, may_fit, most, offer, volume, weight
from engine.place.packing.cargo import Container

LIKELY_FILL = 0.85  # of the trucks still to be loaded
MOST_TYPES = 5  # tried for each truck
MOST_REFUSALS = 3  # batches that a truck has no room for before it is closed

Result = TypeVar("Result")
Work = Generator[None, None, Result]  # pauses after each piece of work


@dataclass(frozen=True)
class Tactic:
    values: Values
    short: bool  # the fleet may not take everything, so the goods' worth counts
    width: int = 0  # of the beams; 0 for greedy passes only
    whole_sites: bool = False
    moves: bool = False
    noise: float = 0  # in the choice of vehicle, and in the order of batches
    seed: int = 0
    by_urgency: bool = False  # where the fleet is short, no later goods take the place of earlier ones
    days: DayRule = "ignore"


class Batch(NamedTuple):
    goods: Goods
    riding: Riding
    days: set[int]
    whole: bool  # it goes on one truck, or waits for the next


class Round:
    """One attempt at loading these goods on these vehicles, beside the trucks whose goods are `kept`."""

    def __init__(
        self,
        containers: Mapping[str, Container],
        spare: Mapping[str, float],
        goods: Goods,
        tactic: Tactic,
        consignments: Consignments,
        kept: Iterable[Goods] = (),
    ) -> None:
        self.containers, self.spare, self.goods, self.tactic = containers, dict(spare), +goods, tactic
        self.day, self.consignments, self.threads = (
            next(iter(containers.values())).day,
            consignments,
            consignments.threads,
        )
        self.loads: list[Load] = []
        self.calendar = Calendar(tactic.days)
        for aboard in kept:
            self.calendar.add(aboard)
        self._draw = Random(tactic.seed)
        self._refused: set[str] = set()  # vehicles that take none of what is left
        self._reserve = self._set_aside()

    def _set_aside(self) -> Reserve:
        """Leaves in `goods` only what the next trucks choose from. The rest waits in the order that `offer` takes."""
        containers, tactic = self.containers.values(), self.tactic

        def sort(unit: HandlingUnit) -> object:
            return self._level(unit), unit.riding, *(most(container, unit) > 0 for container in containers)

        units: list[HandlingUnit] = []
        if is_needed(containers, self.goods):
            if tactic.short:
                units = sorted(self.goods, key=lambda unit: -tactic.values[unit] / unit.volume)
            else:
                units = [unit for stop in reversed(by_stop(self.day, self.goods)) for unit in stop]
        waiting = Counter({unit: self.goods.pop(unit) for unit in units})
        singly = tactic.short and not tactic.whole_sites
        reserve = Reserve(containers, waiting, sort, (lambda unit: unit) if singly else self.consignments.key)
        self.goods.update(reserve.in_place_of(Counter()))
        return reserve

    def run(self) -> Work[None]:
        if self.tactic.whole_sites:
            yield from self._fill(whole_sites=True)
        yield from self._fill(whole_sites=False)
        if rest := self._reserve.rest():  # a vehicle that took none of the goods on offer may take some of these
            self.goods.update(rest)
            yield from self._fill(whole_sites=False)
        for index in range(len(self.loads)):
            yield from self._downsize(index)

    def _fill(self, *, whole_sites: bool) -> Work[None]:
        self._refused.clear()
        while containers := self._able():
            batches = self._batches(whole_sites=whole_sites and sum(self.spare.values()) > 1)
            if len(batches) == 1 and not batches[0].whole and self._may_join(batches[0], Counter(), batches):
                yield from self._fill_freely(containers)
            else:
                yield from self._fill_in_batches(containers, batches)
            yield

    def _fill_freely(self, containers: list[Container]) -> Work[None]:
        filling = self._likeliest(
            [self._filling(container, self._offer(container, self.goods)) for container in containers]
        )
        yield from filling.widen(self.tactic.width)
        if (load := filling.load() or self._single_piece(filling.container, filling.goods)) is None:
            self._refused.add(filling.container.vehicle.name)
        # The load is used again, without a search, for as long as the next truck would be offered the same goods.
        while load and self.spare[load.vehicle] and self.goods:
            self._take(load)
            if self.tactic.noise or self._offer(filling.container, self.goods) != filling.goods:
                break

    def _fill_in_batches(self, containers: list[Container], batches: list[Batch]) -> Work[None]:
        fillings = []
        for container in containers:
            if filling := (
                yield from self._in_turn(container, batches, self.tactic.width if len(containers) == 1 else 0)
            ):
                fillings.append(filling)
            else:
                self._refused.add(container.vehicle.name)
        if not fillings:
            return
        filling = self._likeliest(fillings)
        if self.tactic.width and len(containers) > 1:
            filling = (yield from self._in_turn(filling.container, batches, self.tactic.width)) or filling
        if load := filling.load():
            self._take(load)
        else:
            self._refused.add(filling.container.vehicle.name)

    def _take(self, load: Load) -> None:
        self.loads.append(load)
        self.spare[load.vehicle] -= 1
        loaded = self.day.goods_of(load)
        self.goods -= loaded
        self.goods.update(self._reserve.in_place_of(loaded))
        self.calendar.add(loaded)

    def _level(self, unit: HandlingUnit) -> tuple[bool, float]:
        if self.tactic.short and self.tactic.by_urgency:
            return unit.urgency
        due = due_day(unit)
        return True, inf if due is None or self.tactic.days == "ignore" else due

    def _batches(self, *, whole_sites: bool) -> list[Batch]:
        """In the order in which a truck is offered them."""
        tactic, consignments, level = self.tactic, self.consignments, self._level

        def batch_of(unit: HandlingUnit) -> object:
            if whole_sites and consignments.fits_one_truck(key := consignments.key(unit)):
                return key
            return level(unit), unit.riding

        def turn(batch: Batch) -> tuple[object, ...]:
            takers = sum(batch.riding.admitted_by(container.vehicle) for container in self.containers.values())
            size = sum(tactic.values[unit] * count for unit, count in batch.goods.items())
            luck = self._draw.uniform(max(1 - 2 * tactic.noise, 0), 1) if tactic.noise else 1
            # Where the fleet is short, the scarce vehicle may be worth more to goods that any other could take.
            scarcity = (takers, not batch.riding.shuns) if scarce_first else ()
            return min(map(level, batch.goods)), scarcity, not batch.whole, -size * luck

        scarce_first = not (tactic.short and tactic.noise) or tactic.seed % 2 == 0
        batches = []
        for goods in grouped(self.goods, batch_of).values():
            whole = whole_sites and consignments.fits_one_truck(consignments.key(next(iter(goods))))
            batches.append(Batch(goods, riding_of(goods), due_days(goods), whole))
        return sorted(batches, key=turn) if len(batches) > 1 else batches

    def _may_join(self, batch: Batch, aboard: Goods, batches: list[Batch]) -> bool:
        if batch.riding.shuns and not batch.riding.goes_with(riding_of(aboard)):
            return False
        if not batch.days or self.tactic.days == "ignore":
            return True
        others = batches if sum(self.spare.values()) > 1 else ()  # after the last truck, nothing needs a turn
        waiting = (day for other in others if other is not batch and not other.goods <= aboard for day in other.days)
        return self.calendar.allows(batch.days | due_days(aboard), waiting)

    def _in_turn(self, container: Container, batches: list[Batch], width: int) -> Work[Filling | None]:
        """A truck with as much as it takes of each batch in turn."""
        admitted = [batch for batch in batches if batch.riding.admitted_by(container.vehicle)]
        best = yield from self._longest_prefix(container, self._first_fit(container, admitted, batches), width)
        aboard, refusals = best.loaded() if best else Counter[HandlingUnit](), 0
        for batch in admitted:
            if batch.goods <= aboard or not self._may_join(batch, aboard, batches):
                continue
            if batch.whole and not may_fit(container, aboard + batch.goods):
                continue
            fuller = yield from self._all_of(container, aboard + batch.goods, width)
            refusals += fuller is None and best is not None
            if fuller is None and not batch.whole:
                fuller = yield from self._part_of(container, aboard, batch.goods, width)
            if fuller:
                best, aboard = fuller, fuller.loaded()
            if refusals >= MOST_REFUSALS:
                break
        return best

    def _first_fit(self, container: Container, admitted: list[Batch], batches: list[Batch]) -> list[Goods]:
        """The batches that would go in by volume and weight alone, up to the first that would have to be divided."""
        chosen: list[Goods] = []
        aboard: Goods = Counter()
        space = payload = 0
        for batch in admitted:
            more = space + volume(batch.goods), payload + weight(batch.goods)
            fits = more[0] <= container.volume and more[1] <= container.capacity and may_fit(container, batch.goods)
            if (fits or not batch.whole) and self._may_join(batch, aboard, batches):
                if not fits:
                    break
                chosen.append(batch.goods)
                aboard.update(batch.goods)
                space, payload = more
        return chosen

    def _longest_prefix(self, container: Container, parts: list[Goods], width: int) -> Work[Filling | None]:
        """As many of these parts, from the first, as go in together. It tries all of them, and then bisects."""
        best, fits, fails, count = None, 0, len(parts) + 1, len(parts)
        while fails - fits > 1:
            goods: Goods = Counter()
            for part in parts[:count]:
                goods.update(part)
            filling = yield from self._all_of(container, goods, width)
            best, fits, fails = (filling, count, fails) if filling else (best, fits, count)
            count = (fits + fails) // 2
        return best

    def _part_of(self, container: Container, aboard: Goods, goods: Goods, width: int) -> Work[Filling | None]:
        """What is aboard, with as much of these goods as goes in beside it."""
        space, payload = container.volume - volume(aboard), container.capacity - weight(aboard)
        small = Counter({unit: n for unit, n in goods.items() if unit.volume <= space and unit.weight <= payload})
        if not (offered := self._offer(container, small)):
            return None
        values = {unit: self.tactic.values[unit] for unit in offered}
        if aboard:  # each unit aboard outweighs all that is offered
            per_volume = 2 * sum(values[unit] * n for unit, n in offered.items()) / min(u.volume for u in aboard)
            values |= {unit: per_volume * unit.volume for unit in aboard}
        filling = self._filling(container, aboard + offered, values)
        yield from filling.widen(width)
        yield
        if filling.loaded() > aboard:
            return filling
        richest = sorted(offered, key=lambda unit: -values[unit] / unit.volume)
        singly = [Counter([unit]) for unit in richest for _ in range(min(offered[unit], space // unit.volume))]
        if not (yield from self._all_of(container, aboard + singly[0], 0)):
            return None
        return (yield from self._longest_prefix(container, [aboard + singly[0], *singly[1:]], 0))

    def _offer(self, container: Container, goods: Goods) -> Goods:
        return offer(container, goods, self.tactic.values if self.tactic.short else None)

    def _filling(self, container: Container, goods: Goods, values: Values | None = None) -> Filling:
        tactic = self.tactic
        # With trucks to spare, a unit takes another truck rather than block an earlier stop's.
        blocking = tactic.short or container.handling.unloading == "ignore"
        values = values or tactic.values
        return Filling(container, goods, values, self.threads, tactic.seed, blocking=blocking, moves=tactic.moves)

    def _single_piece(self, container: Container, goods: Goods) -> Load | None:
        """Where every block breaks an axle limit, one piece in the right place may not."""
        return next(filter(None, (self._filling(container, Counter([unit])).load() for unit in goods)), None)

    def _able(self) -> list[Container]:
        able = [
            container
            for name, container in self.containers.items()
            if self.spare[name] and name not in self._refused and any(most(container, unit) for unit in self.goods)
        ]
        space, payload = self._with_reserve(self.goods)

        def cost(container: Container) -> float:
            trucks = max(space / max(container.volume, 1), payload / max(container.capacity, 1), 1)
            return container.vehicle.cost * trucks

        return sorted(able, key=cost)[:MOST_TYPES]

    def _with_reserve(self, goods: Goods) -> tuple[int, int]:
        return volume(goods) + self._reserve.volume, weight(goods) + self._reserve.weight

    def _likeliest(self, fillings: list[Filling]) -> Filling:
        """The truck that comes cheapest with a guess at the rest's cost, or else the one that takes most."""

        def outlook(filling: Filling) -> tuple[float, float]:
            vehicle, loaded = filling.container.vehicle, filling.loaded()
            spare = self.spare | {vehicle.name: self.spare[vehicle.name] - 1}
            cost = vehicle.cost + self._cost_of(self.goods - loaded, spare)
            worth = sum(self.tactic.values[unit] * count for unit, count in loaded.items())
            luck = 1 + self.tactic.noise * self._draw.random()
            return (cost * luck if loaded else inf), -worth * luck**4

        return fillings[0] if len(fillings) == 1 else min(fillings, key=outlook)

    def _cost_of(self, goods: Goods, spare: Mapping[str, float]) -> float:
        containers = [container for name, container in self.containers.items() if spare[name]]
        cheapest = (
            min((container.vehicle.cost for container in containers if most(container, unit)), default=inf)
            for unit in goods
        )
        space, payload = self._with_reserve(goods)
        by_size = least_cost(containers, spare, space / LIKELY_FILL, payload)
        return max(by_size, max(cheapest, default=0))

    def _all_of(self, container: Container, goods: Goods, width: int) -> Work[Filling | None]:
        if not may_fit(container, goods):
            return None
        filling = self._filling(container, goods)
        yield from filling.widen(width)
        yield
        return filling if filling.complete else None

    def _downsize(self, index: int) -> Work[None]:
        old = self.loads[index]
        for container in sorted(self.containers.values(), key=lambda container: container.vehicle.cost):
            if (
                self.spare[container.vehicle.name]
                and container.vehicle.cost < self.containers[old.vehicle].vehicle.cost
            ):
                filling = yield from self._all_of(container, self.day.goods_of(old), self.tactic.width)
                if filling and (load := filling.load()):
                    self.loads[index] = load
                    self.spare[old.vehicle] += 1
                    self.spare[load.vehicle] -= 1
                    return
