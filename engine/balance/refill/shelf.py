"""The goods that are left to place. Most fillings start nearly full, so only their few blocks are looked through."""

from engine.balance.floors import Floor, floor_at, overlapping
from engine.balance.refill.job import (
    BEYOND,
    COLUMNS,
    GAPS,
    LONG,
    PIECES,
    ROWS,
    SHORT,
    SLOTS,
    STANCES,
    TALL,
    Job,
)
from engine.solving.compiling import helper, wide
from engine.solving.lanes import LANES, Lanes, bits, load, lowest_bit, most, store, where

STOCKTAKING = 0.06  # the work, for each kind


@helper
def _note_side(t: Job, upwards: int, side: float) -> None:
    usable, cells = t.shelf.usable[upwards], max(int(side) >> t.gap_shift, 1)
    if cells < GAPS and usable[cells] < cells << t.gap_shift:
        for gap in range(cells, GAPS, LANES):
            store(usable, gap, most(load(usable, gap), load(usable, gap - cells) + side))


@helper
def _shelve_kind(t: Job, kind: int) -> None:
    shelf, goods = t.shelf, t.goods[kind]
    goods.slot, shelf.kind[shelf.kinds] = shelf.kinds, kind
    for stance in range(STANCES):
        for side in range(3):
            shelf.stances[stance, side, goods.slot] = t.stances[kind, stance, side]
    for stance in range(goods.stances):
        long, short, tall = t.stances[kind, stance, LONG], t.stances[kind, stance, SHORT], t.stances[kind, stance, TALL]
        shelf.least_side, shelf.least_height = min(shelf.least_side, short), min(shelf.least_height, tall)
        _note_side(t, wide(0), short)
        _note_side(t, wide(0), long)
        _note_side(t, wide(1), tall)
    shelf.kinds += 1


@helper
def _shelve_blocks(t: Job, kind: int) -> None:
    shelf, goods, end = t.shelf, t.goods[kind], t.goods[kind].first
    while end < goods.end and t.catalogue[PIECES, end] <= t.filling.left[kind]:
        end += 1
    for row in range(0, end - goods.first, LANES):
        for column in range(0, COLUMNS * ROWS, ROWS):
            store(shelf.blocks, column + shelf.rows + row, load(t.catalogue, column + goods.first + row))
        store(shelf.favour, shelf.rows + row, t.favour[kind])
    goods.shelved = shelf.rows
    goods.shelved_end = shelf.rows = shelf.rows + end - goods.first


@helper
def take_stock(t: Job) -> None:
    shelf, kind = t.shelf, wide(0)
    shelf.counted, shelf.kinds, shelf.rows = t.filling.pieces_left, 0, 0
    shelf.least_side = shelf.least_height = BEYOND
    for gap in range(0, shelf.usable.size, LANES):
        store(shelf.usable, gap, 0)
    for stop in range(t.legs):
        shelf.stop_start[stop] = shelf.rows
        while kind < t.kinds and t.goods[kind].stop == stop:
            if t.filling.left[kind]:
                _shelve_kind(t, kind)
                _shelve_blocks(t, kind)
            kind += 1
        store(shelf.blocks, PIECES * ROWS + shelf.rows, BEYOND)
        shelf.rows += -shelf.rows % LANES
    shelf.stop_start[t.legs] = shelf.rows
    t.work += STOCKTAKING * shelf.kinds


@helper
def note_taken(t: Job, kind: int) -> None:
    """The blocks for which too few of a kind are left are struck off, by giving them endless pieces."""
    shelf, goods, left = t.shelf, t.goods[kind], t.filling.left[kind]
    if 2 * t.filling.pieces_left < shelf.counted:
        take_stock(t)
        return
    while goods.shelved_end > goods.shelved and shelf.blocks[PIECES, goods.shelved_end - 1] > left:
        goods.shelved_end -= 1
        shelf.blocks[PIECES, goods.shelved_end] = BEYOND
    if not left:
        shelf.kinds -= 1
        last = shelf.kind[goods.slot] = shelf.kind[shelf.kinds]
        t.goods[last].slot = goods.slot
        for stance in range(STANCES):
            for side in range(3):
                shelf.stances[stance, side, goods.slot] = shelf.stances[stance, side, shelf.kinds]


@helper
def lost_of(t: Job, upwards: int, gap: int) -> float:
    """What no row of the units left can fill of a gap."""
    cell = gap >> t.gap_shift
    return float(gap - t.shelf.usable[upwards, min(cell, GAPS)]) * (cell < GAPS)


@helper
def _stands(t: Job, stance: int, slot: int, floor: Floor) -> Lanes:
    first, stances = 3 * SLOTS * stance + slot, t.shelf.stances
    length, width = floor.x2 - floor.x, floor.y2 - floor.y
    flat = load(stances, first + LONG * SLOTS) <= max(length, width)
    flat = flat & (load(stances, first + SHORT * SLOTS) <= min(length, width))
    return flat & (load(stances, first + TALL * SLOTS) <= t.z2 - floor.z)


@helper
def _count_homes(t: Job, floor: Floor) -> bool:
    """Adds 1 to the `urgency` of each kind that could stand on a floor, and says whether there is any."""
    shelf, found = t.shelf, 0
    for slot in range(0, shelf.kinds, LANES):
        stands = _stands(t, 0, slot, floor) | _stands(t, 1, slot, floor) | _stands(t, 2, slot, floor)
        found |= bits(stands & (load(t.counting, 0) < shelf.kinds - slot))
        store(shelf.urgency, slot, load(shelf.urgency, slot) + where(stands, 1, 0))
    return found > 0


@helper
def weigh_urgency(t: Job, in_hand: Floor) -> None:
    """The fewer other floors a kind could stand on, the more urgent it is. Floors that take nothing are passed over."""
    shelf, floors = t.shelf, t.filling.floors
    for slot in range(0, shelf.kinds, LANES):
        store(shelf.urgency, slot, 0)
    for first in range(0, floors.count, LANES):
        hits = bits((load(floors.z, first) >= 0) & (load(floors.passed, first) == 0))
        hits &= ~overlapping(floors, first, in_hand)
        while hits:
            row, hits = first + wide(lowest_bit(hits)), hits & (hits - 1)
            floors.passed[row] = not _count_homes(t, floor_at(floors, row))
    for slot in range(0, shelf.kinds, LANES):
        store(shelf.urgency, slot, 1 / (1 + load(shelf.urgency, slot)))
