"""Attempts at the lesser objectives. Each takes the best yard and its misses, and returns a legal yard or None."""

import numpy as np

from engine.pallets import kernels
from engine.pallets.calendar import due_ranges
from engine.pallets.fewer_trucks import effort, finish, refit
from engine.pallets.goods import NO_LIMIT
from engine.pallets.records import Yard
from engine.pallets.workshop import Workshop
from engine.pallets.yard import NewTruck, only_trucks, unload, with_trucks

TIDY_HEATS = (0.0012, 0.0006, 0.0001)


def _aboard(yard: Yard) -> list[tuple[int, int]]:
    trucks, places = np.nonzero(np.arange(yard.spots.shape[1]) < yard.fleet["pallets"][:, None])
    return list(zip(trucks.tolist(), yard.spots["stack"][trucks, places].tolist(), strict=True))


def _under_its_ceiling(shop: Workshop, best: Yard) -> Yard:
    yard = shop.open(best)
    if shop.rules.heights == "uniform":
        yard.dials["ceiling"] = max(yard.stacks["height"][s] for _, s in _aboard(yard))
    return yard


def drop_waiver(shop: Workshop, best: Yard, misses: int) -> Yard | None:
    """Holds one excused pallet to the height rule again, if need be on one more truck."""
    yard = shop.open(best)
    excused = [(t, s) for t, s in _aboard(yard) if yard.stacks["excused"][s]]
    counts = np.bincount(yard.stacks["group"][[s for _, s in excused]])
    t, s = shop.random.choice([(t, s) for t, s in excused if counts[g := yard.stacks["group"][s]] > shop.short[g]])
    yard.stacks["excused"][s] = False
    runs, cap = yard.contents(s), shop.problem.most_trucks
    vehicles = [v for v in shop.spare_vehicles(yard) if all(shop.dealer.admits[v, kind] for kind, _ in runs)]
    if misses % 2 and vehicles and (cap is None or len(yard.fleet) < cap):
        unload(yard, t, [s])
        yard = shop.open(with_trucks(yard, [NewTruck(shop.random.choice(vehicles), [runs])]))
    kernels.refresh(yard, -1)
    legal = shop.stow(yard, yard.waiting - best.waiting) and shop.mend(yard, effort(yard, misses))
    return shop.close(yard) if legal else None


def lowest_ceiling(shop: Workshop, yard: Yard) -> int:
    """The tallest pallet if the goods aboard were spread evenly over every place on these trucks."""
    aboard, bases = shop.empty.waiting - yard.waiting, yard.groups["height"][yard.layers["group"]]
    places = int(yard.fits["places"][yard.fleet["vehicle"]].max(axis=1).sum())
    mean = -(-int(aboard @ yard.layers["height"]) // places) + int(bases[aboard > 0].min())
    return max(mean, int((yard.layers["height"] + bases)[aboard > 0].max()))


def lower_ceiling(shop: Workshop, best: Yard, misses: int) -> Yard | None:
    """Halves the distance to the lowest conceivable ceiling, and asks for less after each miss."""
    yard = _under_its_ceiling(shop, best)
    tallest = int(yard.dials["ceiling"][0])
    yard.dials["ceiling"] = tallest - max((tallest - lowest_ceiling(shop, yard)) >> (misses // 2 + 1), 1)
    if misses % 2 == 0 and len(set(shop.streams.tolist())) == 1:
        return refit(shop, yard, only_trucks(yard, []), yard.fleet["vehicle"].tolist(), 0)
    kernels.refresh(yard, -1)
    return finish(shop, yard, yard, 0)


def drop_pallet(shop: Workshop, best: Yard, misses: int, groups: set[int]) -> Yard | None:
    """Spreads one of the lowest pallets of these groups over the others."""
    yard = _under_its_ceiling(shop, best)
    aboard = _aboard(yard)
    stacks = yard.stacks[[s for _, s in aboard]]
    order = [i for i in np.argsort(stacks["height"], kind="stable").tolist() if stacks["group"][i] in groups]
    t, s = aboard[order[int(shop.random.expovariate(1 / (1 + 2 * misses))) % len(order)]]
    unload(yard, t, [s])
    yard.dials["most_pallets"] = len(aboard) - 1
    legal = shop.stow(yard, yard.waiting - best.waiting) and shop.mend(yard, 6000 * (1 + misses // 4))
    yard.dials["most_pallets"] = NO_LIMIT
    return shop.close(yard) if legal else None


def drop_moves(shop: Workshop, best: Yard, misses: int) -> Yard | None:
    """Makes one truck legal by placement alone."""
    yard = _under_its_ceiling(shop, best)
    yard.trucks["with_moves"][shop.random.choice(np.flatnonzero(yard.fleet["with_moves"]).tolist())] = False
    kernels.refresh(yard, -1)
    return shop.close(yard) if shop.mend(yard, effort(yard, misses)) else None


def bring_forward(shop: Workshop, best: Yard, misses: int) -> Yard | None:
    """Moves a pallet from a later truck to an earlier one that may take it."""
    yard = _under_its_ceiling(shop, best)
    ranges = due_ranges(yard)
    if shop.rules.days == "ordered":  # where a day ends, it is the earlier truck that may carry both
        yard.fleet["last_day"][:-1] = [max(first, 0) for first, _ in ranges[1:]]
        yard.fleet["first_day"][1:] = yard.fleet["last_day"][:-1]
    pairs = [
        (t, s, u)
        for u, (first, _) in enumerate(ranges)
        if u + 1 < len(ranges) and first < ranges[u + 1][0] and yard.trucks["pallets"][u] < yard.spots.shape[1]
        for t, s in _aboard(yard)
        if ranges[t][0] > max(first, 0) and yard.stacks["last_due"][s] <= yard.trucks["last_day"][u]
    ]
    if not pairs:
        return None
    t, s, u = shop.random.choice(pairs)
    yard.spots["stack"][t, : yard.trucks["pallets"][t]] = [*(other for other in yard.aboard(t) if other != s), 0]
    yard.spots["stack"][u, yard.trucks["pallets"][u]] = s
    yard.trucks["pallets"][[t, u]] += (-1, 1)
    kernels.refresh(yard, -1)
    return shop.close(yard) if shop.mend(yard, effort(yard, misses) // 8) else None


def tidy_moves(yard: Yard) -> int:
    return min(450 * int(yard.dials["pallets"][0]), 360_000)


def tidy(shop: Workshop, best: Yard, misses: int) -> Yard:
    """Fewer mixed pallets and stops, and plainer floor plans, by moves that keep every truck legal."""
    yard = _under_its_ceiling(shop, best)
    yard.dials["most_pallets"] = yard.dials["pallets"]
    for heat in TIDY_HEATS[misses > 0 :]:
        shop.look_at_the_clock()
        kernels.anneal(yard, tidy_moves(yard) // len(TIDY_HEATS), heat, True, -1)
    yard.dials["most_pallets"] = NO_LIMIT
    return shop.close(yard)
