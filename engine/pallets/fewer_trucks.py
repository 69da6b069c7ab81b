"""Attempts at a cheaper fleet. Each takes the best yard and the misses so far, and returns a legal yard or None."""

from collections import Counter
from itertools import combinations_with_replacement, islice

import numpy as np

from engine.pallets.calendar import leave_on
from engine.pallets.dealing import Manner, fill_of
from engine.pallets.goods import NO_LIMIT, Counts
from engine.pallets.records import Yard
from engine.pallets.workshop import Workshop
from engine.pallets.yard import only_trucks

MOST_FLEETS = 600
OVERFILL = 1.04  # still worth an attempt, since the stacks behind an estimate are not always the fewest


def effort(yard: Yard, misses: int) -> int:
    """Moves for one attempt: most succeed quickly or not at all, so the long ones come late and seldom."""
    doublings = min(((misses + 1) & -(misses + 1)).bit_length() - 1, 5)
    least = min(20_000 + 1500 * len(yard.fleet), 1000 + 400 * int(yard.dials["pallets"][0]))
    return min(least << doublings, 800_000)


def cut_cost(shop: Workshop, best: Yard, misses: int) -> Yard | None:
    yard = shop.open(best)
    yard.dials["ceiling"] = NO_LIMIT
    if misses % 3 == 1:
        return _retire(shop, yard, misses if misses % 4 != 3 else misses - 1)  # never one of the long attempts
    trucks = _some_trucks(shop, yard, whole=misses % 3 == 0 and (len(shop.goods.vehicles) == 1 or misses % 2 == 0))
    rest = only_trucks(yard, [t for t in range(len(yard.fleet)) if t not in trucks])
    counts = rest.waiting - yard.waiting
    fleet = _cheaper_fleet(shop, rest, counts, yard.fleet["vehicle"][trucks].tolist())
    return None if fleet is None else refit(shop, yard, rest, fleet, misses)


def reload_all(shop: Workshop, best: Yard, fleet: list[int], misses: int) -> Yard | None:
    yard = shop.open(best)
    yard.dials["ceiling"] = NO_LIMIT
    return refit(shop, yard, only_trucks(yard, []), fleet, misses)


def refit(shop: Workshop, before: Yard, rest: Yard, fleet: list[int], misses: int) -> Yard | None:
    """Loads the goods that `before` had aboard and `rest` has not on these trucks instead."""
    draw = shop.random.random
    manner = Manner(to_the_brim=draw() < 0.3, by_day=draw() < 0.4, by_site=misses < 6 or draw() < 0.6)
    floor = before.fleet["extent"].sum() / before.vehicles["length"][before.fleet["vehicle"]].sum()
    if misses > 1 and floor < 0.6 and draw() < 0.6:
        manner = manner._replace(to_the_brim=False, height=shop.random.choice((0.9, 0.85, 0.8, 0.75, 0.65)))
    yard = shop.deal(rest, rest.waiting - before.waiting, fleet, manner)
    if shop.rules.days == "rolling" and len(yard.fleet) <= len(before.fleet):
        leave_on(yard, sorted(before.fleet["first_day"].tolist())[: len(yard.fleet)])
    return finish(shop, before, yard, misses)


def finish(shop: Workshop, before: Yard, yard: Yard, misses: int) -> Yard | None:
    """Stows what came off since `before`, and repairs. Moves at the stops come in once placement alone has failed."""
    waive = bool(before.stacks["excused"][before.stacks["runs"] > 0].any())
    if shop.stow(yard, yard.waiting - before.waiting) and shop.mend(
        yard, effort(yard, misses), waive=waive, at_stops=misses > 5 and shop.random.random() < 0.5
    ):
        return shop.close(yard)
    return None


def postpone(shop: Workshop, best: Yard, misses: int, day: int) -> Yard | None:
    """Under `rolling`: one of the trucks that leave by this day leaves later instead."""
    yard = shop.open(best)
    yard.dials["ceiling"] = NO_LIMIT
    days = yard.fleet["first_day"].tolist()
    later = min((layer.due for layer in shop.goods.layers if layer.due > day), default=day)
    last = max(t for t, leaves in enumerate(days) if leaves <= day)
    days[shop.random.choice([last, last, days.index(days[last])])] = later
    early = Counter(v for v, leaves in zip(yard.fleet["vehicle"].tolist(), days, strict=True) if leaves <= day)
    due = shop.goods.due_within(shop.empty.waiting - yard.waiting, 0, day)
    if fill_of({v: shop.dealer.need(yard, due, v) for v in early}, list(early.items())) > OVERFILL:
        return None
    before = yard.copy()
    if misses % 2 and len(set(shop.streams.tolist())) == 1:
        before.fleet["first_day"] = days
        return refit(shop, before, only_trucks(yard, []), yard.fleet["vehicle"].tolist(), misses)
    leave_on(yard, days)
    return finish(shop, before, yard, misses)


def _fills(yard: Yard) -> np.ndarray:
    vehicles = yard.vehicles[yard.fleet["vehicle"]]
    return np.maximum(yard.fleet["weight"] / vehicles["capacity"].clip(1), yard.fleet["extent"] / vehicles["length"])


def _retire(shop: Workshop, yard: Yard, misses: int) -> Yard | None:
    """Spreads one of the emptiest trucks over the others."""
    order = np.argsort(_fills(yard), kind="stable").tolist()
    gone = order[min(int(shop.random.expovariate(1)), len(order) - 1)]
    rest = shop.open(only_trucks(yard, [t for t in order if t != gone]))
    return finish(shop, yard, rest, misses)


def _some_trucks(shop: Workshop, yard: Yard, whole: bool) -> list[int]:
    """All the trucks of one stream, or a few that follow each other, most often around an emptier one."""
    streams = shop.streams[yard.runs["kind"][yard.spots["stack"][: len(yard.fleet), 0], 0]]
    centre = shop.random.choices(range(len(streams)), (1.05 - _fills(yard).clip(0, 1)).tolist())[0]
    alike = np.flatnonzero(streams == streams[centre]).tolist()
    if whole:
        return alike
    size = shop.random.choice((1, 2, 2, 3, 3, 4, 6) if len(shop.goods.vehicles) > 1 else (3, 5, 8, 14))
    if shop.rules.days != "ordered" and shop.random.random() < 0.5:
        return sorted({centre, *shop.random.sample(alike, min(size, len(alike)) - 1)})
    first = max(min(alike.index(centre) - shop.random.randrange(size), len(alike) - size), 0)
    return alike[first : first + size]


def _cheaper_fleet(shop: Workshop, rest: Yard, counts: Counts, now: list[int]) -> list[int] | None:
    """One that costs less than `now` and seems to have room: up to three trucks go, and up to three come."""
    spare, hopeful = shop.spare_vehicles(rest), shop.random.random() < 0.25
    needs = {v: shop.dealer.need(rest, counts, v, hopeful) for v in spare if (counts * shop.dealer.admits[v]).any()}
    most = NO_LIMIT if shop.problem.most_trucks is None else max(shop.problem.most_trucks - len(rest.fleet), len(now))
    shop.random.shuffle(now)
    added = [list(new) for size in range(4) for new in islice(combinations_with_replacement(needs, size), MOST_FLEETS)]
    found = []
    for fleet in (now[gone:] + new for gone in range(1, min(len(now), 3) + 1) for new in added):
        types = Counter(fleet)
        if (
            0 < len(fleet) <= most
            and shop.cost(fleet) < shop.cost(now) - 1e-9
            and all(number <= spare[vehicle] for vehicle, number in types.items())
            and not (counts * ~shop.dealer.admits[list(types)].any(axis=0)).any()
            and fill_of(needs, list(types.items())) <= OVERFILL
        ):
            found.append(fleet)
    found.sort(key=lambda fleet: (fill_of(needs, list(Counter(fleet).items())) > 1 + 1e-9, shop.cost(fleet)))
    if shop.random.random() < 0.5:  # the surest gain, not the largest
        found.sort(key=lambda fleet: fill_of(needs, list(Counter(fleet).items())))
    return found[min(int(shop.random.expovariate(1)), len(found) - 1)] if found else None
