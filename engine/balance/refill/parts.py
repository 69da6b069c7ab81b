"""Parts of a load that can be taken out: with each unit, a part holds all that is in that unit's way."""

from math import exp

from engine.balance.refill.job import BEYOND, SLOTS, Job
from engine.solving.compiling import helper, wide
from engine.solving.dice import chance, normal, pick
from engine.solving.lanes import LANES, load, most, spread, store, total
from engine.solving.records import Array

CUT, TWO_CUTS, ONLY_CUT = 0.88, 0.4, 0.6  # the chances that a new part is cut, by two planes, and then dug no deeper
FACING = (0.5, 0.36)  # that the plane cuts off the rear, and a lane; otherwise it cuts off the top
LEAN = 0.25  # of that plane, at most
NEW_WHIM, NUDGE_WHIM = 0.3, 0.5  # the spread of the logarithm of what a unit seems worth to a dig
NEW_FOCUS, NUDGE_FOCUS = 3.0, 0.5  # how much a dig may prefer one lane
OVERSHOOT = 1.15  # of the size that a dig is after
LOOKS = 3  # at units, to find one that changes a part by little
NUDGED_SHARE = 0.3  # of a part that is exchanged, at most
DIGGING = 4e-5  # the work of one step, for each pair of units


@helper
def _grow(t: Job, part: Array, unit: int) -> int:
    size = spread(0)
    for row in range(0, t.units, LANES):
        store(part, row, most(load(part, row), load(t.comes_out_for, unit * SLOTS + row)))
        size += load(part, row)
    return int(total(size))


@helper
def _cut(t: Job, part: Array, size: int, wanted: float) -> int:
    """Grows a part by all beyond a plane that leans at random. It leaves a tidy room to pack."""
    facing = chance(t)
    along, across, up = LEAN * chance(t) ** 2, LEAN * chance(t) ** 2, LEAN * chance(t) ** 2
    if facing < FACING[0]:
        along = 1.0
    elif facing < FACING[0] + FACING[1]:
        across = 1.0
    else:
        up = 1.0
    across *= 2 * pick(t, 2) - 1
    while size < min(wanted, t.units):
        furthest, distance = 0, -BEYOND
        for unit in range(t.units):
            box = t.found[unit]
            beyond = along * box.x / t.x2 + across * (box.y + box.y2) / (2 * t.y2) + up * box.z / t.z2
            if beyond > distance and not part[unit]:
                furthest, distance = unit, beyond
        size = _grow(t, part, furthest)
    return size


@helper
def _draw_worths(t: Job, whim: float, focus: float) -> None:
    """By leverage and bulk. Where the rear is too heavy, it may be the light goods there that have to make way."""
    for_bulk, for_later, makes_way = 1.5 * chance(t) ** 2, 1.5 * chance(t) / max(t.legs - 1, 1), chance(t) < 0.5
    lane = chance(t) if chance(t) < 0.5 else float(pick(t, 2))
    narrow, high = focus * chance(t), focus * normal(t) / 6
    for unit in range(t.units):
        box, goods = t.found[unit], t.goods[t.found[unit].unit]
        x, y = (box.x + box.x2) / 2, (box.y + box.y2) / (2 * t.y2)
        if t.from_doors:
            leverage = goods.weight * (t.x2 - x) * (1 + for_later * goods.stop)
        else:
            leverage = 3 * goods.bulk * x / t.x2 * (2 - exp(goods.log_density)) if makes_way else goods.weight * x
        t.worths[unit] = (leverage + for_bulk * goods.bulk) * exp(
            whim * normal(t) - narrow * abs(y - lane) + high * box.z / t.z2
        )


@helper
def _dig(t: Job, part: Array, size: int, wanted: float) -> int:
    """Grows a part each time by the unit that, with all in its way, is worth the most for each unit handled."""
    while size < min(wanted, t.units):
        for row in range(0, t.units, LANES):
            store(t.outside, row, 1 - load(part, row))
        best, yields = -1, -BEYOND
        for unit in range(t.units):
            counts, gains = spread(0), spread(0)
            for row in range(0, 0 if part[unit] else t.units, LANES):
                new = load(t.comes_out_for, unit * SLOTS + row) * load(t.outside, row)
                counts, gains = counts + new, gains + new * load(t.worths, row)
            count, gain = total(counts), total(gains)
            # Some unit always qualifies: one that nothing blocks counts one.
            if 0 < count <= OVERSHOOT * wanted + 2 - size and gain > yields * count:
                best, yields = unit, gain / count
        size = _grow(t, part, best)
        t.work += DIGGING * t.units**2
    return size


@helper
def draw_part(t: Job, part: Array, wanted: float) -> int:
    """Returns its size."""
    for row in range(0, t.units, LANES):
        store(part, row, 0)
    size = wide(0)
    if chance(t) < CUT:
        if chance(t) < TWO_CUTS:
            size = _cut(t, part, size, wanted * (0.2 + 0.6 * chance(t)))
        size = _cut(t, part, size, wanted * (1 if chance(t) < ONLY_CUT else 0.5 + chance(t) / 2))
    _draw_worths(t, NEW_WHIM, NEW_FOCUS)
    return _dig(t, part, size, wanted)


@helper
def _spare_one(t: Job, part: Array, size: int) -> int:
    """Leaves a unit alone, and with it all that it blocks. Returns how many those are."""
    spared, fewest = 0, size + 1
    for _ in range(LOOKS):
        unit, count = pick(t, t.units), 0
        while not part[unit]:
            unit = pick(t, t.units)
        for other in range(t.units):
            count += int(part[other] * t.comes_out_for[other, unit])
        if count < fewest:
            spared, fewest = unit, count
    for other in range(t.units):
        part[other] *= 1 - t.comes_out_for[other, spared]
    return fewest


@helper
def nudge(t: Job, part: Array, size: int, wanted: float) -> int:
    """Some units are left alone, and others dug out. Returns the new size."""
    core = size * (1 - NUDGED_SHARE * chance(t) ** 2) - 1.2 * chance(t) if chance(t) < 0.8 else size
    while size > max(core, 0):
        size -= _spare_one(t, part, size)
    _draw_worths(t, NUDGE_WHIM, NUDGE_FOCUS)
    return _dig(t, part, size, max(wanted, 1.0))
