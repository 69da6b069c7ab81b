"""The first half of a step: some blocks are lifted, and the others put back.

They may slide apart on the way, which gathers the room that was lost between them into one gap.
"""

import numpy as np

from engine.place.packing.layout import Catalogue, Scratch, State, X, Y, Z
from engine.place.packing.rollout.building import copy_state, place_block
from engine.place.packing.rollout.trying import try_block
from engine.solving.compiling import assign, inner, wide
from engine.solving.records import Array, Record
from engine.solving.rng import chance

STILL = wide(-1)  # in place of an axis to slide along


@inner
def place_tried(new: Record, catalogue: Catalogue, rules: Record, scratch: Scratch) -> None:
    """The block has been tried, so its blockings need no pricing."""
    priced, rules.priced = rules.priced, False
    place_block(new, scratch.trial, catalogue, rules, scratch)
    rules.priced = priced


@inner
def lift_around(run: Record, at: Record, blocks: Array, count: int) -> int:
    """Drops the blocks that are near this one or above it. What stood on them will find no place to go back to."""
    reach, kept = run.tuning.reach * run.side, 0
    # A margin may be below 0, so that not every neighbour is lifted.
    front = min(at.low[X] - reach * (1.5 * chance(run) ** 2 - 0.3), at.high[X] - 1)
    rear = max(at.high[X] + reach * (1.5 * chance(run) ** 2 - 0.3), front + 1)
    left = min(at.low[Y] - reach * (chance(run) ** 2 - 0.3), at.high[Y] - 1)
    right = max(at.high[Y] + reach * (chance(run) ** 2 - 0.3), left + 1)
    floor = at.low[Z] * (chance(run) > run.tuning.p_to_floor)
    for block in blocks[:count]:
        near = block.high[X] > front and block.low[X] < rear and block.high[Y] > left and block.low[Y] < right
        if not near or block.high[Z] <= floor:
            assign(blocks[kept], block)
            kept += 1
    return kept


@inner
def _line_up(blocks: Array, count: int, axis: int, line: float, spare: Record) -> None:
    """The lowest first, and of those the furthest from the line."""
    for index in range(1, count):
        assign(spare, blocks[index])
        slot, away = index, abs(spare.low[axis] + spare.high[axis] - 2 * line)
        while slot:
            other = blocks[slot - 1]
            if (other.low[Z], -abs(other.low[axis] + other.high[axis] - 2 * line)) <= (spare.low[Z], -away):
                break
            assign(blocks[slot], other)
            slot -= 1
        assign(blocks[slot], spare)


@inner
def _free_range(block: Record, axis: int, state: State) -> tuple[int, int]:
    """The first and last start along an axis, on the nearest floor that takes the block at its height and lane."""
    across, size = 1 - axis, block.high[axis] - block.low[axis]
    first, last, nearest = 1 << 30, -1, size
    for space in state.spaces[: state.totals[0].spaces]:
        low, high = wide(space.low[axis]), wide(space.high[axis] - size)
        in_lane = (space.low[across] <= block.low[across]) & (block.high[across] <= space.high[across])
        if in_lane & (space.low[Z] == block.low[Z]) & (low <= high):
            distance = max(low - block.low[axis], block.low[axis] - high, 0)
            if distance < nearest:
                first, last, nearest = low, high, distance
            elif distance == 0:
                first, last = min(first, low), max(last, high)
    return first, last


@inner
def put_back(
    blocks: Array, axis: int, line: float, empty: State, catalogue: Catalogue, rules: Record, scratch: Scratch
) -> None:
    """Starts the trial with those of the blocks that still can stand, each slid as far from the line as it goes."""
    trial, new, spot, along = scratch.trial, scratch.choices[0], scratch.node.spaces[0], max(axis, 0)
    copy_state(empty, trial)
    _line_up(blocks, len(blocks), along, line, new)
    for old in blocks:
        first, last = _free_range(old, along, trial)
        if first > last or not trial.alive[old.block >> 6] >> np.uint64(old.block & 63) & np.uint64(1):
            continue
        start = min(max(wide(old.low[along]), first), last)
        wanted = start if axis == STILL else first if old.low[axis] + old.high[axis] < 2 * line else last
        for attempt in range(1 + (wanted != start)):
            for side in range(3):
                shift = ((start if attempt else wanted) - old.low[along]) * (side == along)
                spot.low[side], spot.high[side] = old.low[side] + shift, old.high[side] + shift
            new.block = old.block
            if try_block(new, spot, trial, catalogue, rules, scratch.extra):
                place_tried(new, catalogue, rules, scratch)
                break
