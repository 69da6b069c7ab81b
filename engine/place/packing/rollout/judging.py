"""What a finished load is worth, and whether it is legal."""

import numpy as np

from engine.geometry.moments import legal_moment
from engine.geometry.predicates import has_blocking_cycle, in_the_way
from engine.place.packing.layout import Catalogue, Scratch, State, X
from engine.place.packing.rollout.blocking import cuboid_of
from engine.place.packing.rollout.building import book
from engine.solving.compiling import inline, inner, wide
from engine.solving.records import Array, Record


@inline
def _extent(state: State, axis: int) -> tuple[int, int]:
    low, high = 1 << 40, 0
    for index in range(state.totals[0].placed):
        low, high = min(low, state.placed[index].low[axis]), max(high, state.placed[index].high[axis])
    return min(low, high), high


@inner
def imbalance_of(state: State, ldd: Array, rules: Record) -> float:
    """0 if some shift of the whole load is legal on every leg. Otherwise how far it misses, as a share of the body."""
    missed = 0.0
    for axis in range(2 if len(ldd) else 0):
        low, high = _extent(state, axis)
        least, most = -float(low), (rules.room_y if axis else rules.room_x) - high
        if rules.obstacles:
            least = most = 0.0
        weight = moment = 0.0
        for index in range(rules.stages):
            stage = state.stages[index]
            weight, moment = weight + stage.weight, moment + (stage.moment_y if axis else stage.moment_x)
            if not weight or (rules.depot_only and index < rules.stages - 1):
                continue
            for edge in range(len(ldd)):
                lever = ldd[edge, 1 + axis]
                if lever:
                    shift = (legal_moment(ldd, edge, weight) - lever * moment) / (lever * weight)
                    least, most = (least, min(most, shift)) if lever > 0 else (max(least, shift), most)
        missed += max(least - most - 1e-9, 0.0) / rules.body[axis]
    return missed


@inner
def _list_blockers(load: tuple[Array, bool], row: int, found: Array) -> int:
    (placed, rear), count = load, 0
    for other in range(len(placed)):
        found[count] = other
        count += other != row and in_the_way(cuboid_of(placed[other]), cuboid_of(placed[row]), rear)
    return count


@inner
def loadable(placed: Array, count: int, rear: bool, scratch: Array) -> bool:
    """False if the blocks form a blocking cycle, so that no order could load them."""
    queue, blocked, found = scratch[:count], scratch[count : 2 * count], scratch[2 * count :]
    for row in range(count):
        queue[row] = row
    return not has_blocking_cycle((placed[:count], rear), _list_blockers, queue, count, blocked, found)


@inline
def worth_of(state: State, rules: Record) -> float:
    low, high = _extent(state, X)
    return state.totals[0].value - state.totals[0].penalty - rules.length_price * (high - low)


@inline
def legal_worth(state: State, catalogue: Catalogue, rules: Record, scratch: Scratch, beat: float) -> float:
    """Takes the last blocks off until the load is legal. Gives up, with `beat`, once it can't be worth more."""
    totals = state.totals[0]
    while totals.placed:
        worth = worth_of(state, rules)
        if worth <= beat:
            break
        balanced = not imbalance_of(state, catalogue.ldd, rules)
        if balanced and loadable(state.placed, wide(totals.placed), rules.rear, scratch.indices):
            return worth
        totals.placed -= 1
        last = state.placed[totals.placed]
        book(last, catalogue.blocks[last.block], -1, state.stages[last.stage])
        totals.value -= catalogue.blocks[last.block].value
        totals.penalty = state.placed[max(totals.placed - 1, 0)].penalty
    return beat


@inline
def signature_of(state: State, catalogue: Catalogue) -> np.uint64:
    code = np.uint64(0)
    for index in range(state.totals[0].placed):
        code += catalogue.blocks[state.placed[index].block].contents
    return code
