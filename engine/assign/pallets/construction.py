"""Construction of the first plan, in rounds, until no more goods can be loaded.

A round takes the most urgent waiting goods, chooses the vehicles that carry them at least cost, assigns their pallets,
and repairs. What repair can't make legal comes off again, and waits for a later round.
"""

from collections.abc import Iterator
from math import ceil

import numpy as np
from numpy.typing import NDArray

from engine.assign.pallets.assignment import Strategy, fill_of
from engine.assign.pallets.goods import Counts
from engine.assign.pallets.operators import Operators
from engine.assign.pallets.ranking import may_hold
from engine.assign.pallets.records import State

Flags = NDArray[np.bool_]


def load_all(ops: Operators, state: State) -> State:
    """Where that leaves goods behind, a vehicle may have gone to goods that others could take, so it tries again."""
    best = _load(ops, state, ops.assigner.admits)
    for turns in _other_turns(ops, state):
        if best.waiting.any():
            trial = state
            for usable in turns:
                trial = _load(ops, trial, usable)
            best = min(best, trial, key=lambda found: ops.ranking.of_state(found, 0))
    return best


def _other_turns(ops: Operators, state: State) -> Iterator[list[Flags]]:
    """Ways to load in turns, each turn as [vehicle, kind of layer]. None if the spare vehicles all admit the same."""
    spare = np.isin(np.arange(len(ops.goods.vehicles)), list(ops.spare_vehicles(state)))
    admits = ops.assigner.admits & spare[:, None] & (state.waiting > 0)
    takers, taken = admits.sum(axis=0), admits.sum(axis=1)
    # First the goods that fewest vehicles admit. Or first the vehicles that admit fewest goods, which keeps to urgency.
    for choice in (takers[None, :], taken[:, None]):
        if len(levels := np.unique(choice[choice > 0])) > 1:
            yield [admits & (choice <= level) for level in levels]


def _load(ops: Operators, state: State, allowed: Flags) -> State:
    """Goods that only a waiver lets aboard are loaded last."""
    for waive in (False, True) if ops.rules.heights not in ("free", "uniform") else (False,):
        usable, oversize = allowed.copy(), 1.0
        while (round_ := _next_round(ops, state, usable, oversize)) is not None:
            counts, fleet = round_
            last = len(fleet) >= sum(_available(ops, state, counts).values())
            trial = _fill(ops, state, counts, fleet, Strategy(one_by_one=oversize == 1), waive or last)
            if _waiting_by_day(trial) >= _waiting_by_day(state):  # the repair upset the other trucks: leave them be
                trial = _fill_apart(ops, state, counts, fleet, waive or last)
            if _waiting_by_day(trial) < _waiting_by_day(state):
                # Where the rules let a truck take far less than it has room for, take on more at once.
                loaded = (state.waiting - trial.waiting).clip(0, counts).sum() / counts.sum()
                state, oversize = trial, min(oversize * 2, ops.parameters.most_oversize) if loaded < 0.4 else 1.0
            else:
                usable[fleet[0]] &= counts == 0
    return state


def _fill(ops: Operators, state: State, counts: Counts, fleet: list[int], strategy: Strategy, waive: bool) -> State:
    """A legal state with these trucks added, and as many of these layers aboard as a short search finds room for."""
    trial = ops.assign(state, counts, fleet, strategy)
    ops.stow(trial, trial.waiting - (state.waiting - counts))
    moves = min(
        ops.parameters.first_moves_a_truck * (len(fleet) + 2),
        1000 + 400 * int(trial.control["pallets"][0]),
        ops.parameters.most_first_moves,
    )
    if not ops.mend(trial, moves, waive=waive):
        ops.shed(trial, waive=waive)
    return ops.close(trial)


def _fill_apart(ops: Operators, state: State, counts: Counts, fleet: list[int], waive: bool) -> State:
    trial = ops.assign(state, counts, fleet, Strategy())
    ops.shed(trial, waive=waive)
    return ops.close(trial)


def _waiting_by_day(state: State) -> list[float]:
    """Loading one day's goods may push a later day's off, and that is still progress."""
    days = np.unique(state.layers["due"], return_inverse=True)[1]
    layers: list[float] = np.bincount(days, state.waiting).tolist()
    return layers


def _most_urgent(ops: Operators, state: State, counts: Counts, fleet: list[int]) -> Counts:
    """The layers that these trucks seem to have room for: by urgency, then those with most pieces for their room."""
    types = [(vehicle, fleet.count(vehicle)) for vehicle in sorted(set(fleet))]
    bases, layers = state.groups["base"][state.layers["group"]], ops.goods.layers
    room = sum(state.fits["places"][v, bases] * state.fits["headroom"][v, bases].clip(1) * float(n) for v, n in types)
    payload = sum(float(state.vehicles["capacity"][vehicle]) * number for vehicle, number in types)
    alone = state.groups["ready_made"][state.layers["group"]]
    by_floor = np.where(alone, state.fits["headroom"][fleet[0], bases], state.layers["height"]) / np.maximum(room, 1)
    by_weight = state.layers["weight"] / max(payload, 1)
    size = by_floor * float(counts @ by_floor) ** 2 + by_weight * float(counts @ by_weight) ** 2
    order = sorted(np.flatnonzero(counts).tolist(), key=lambda k: (layers[k].urgency, size[k] / layers[k].pieces))
    ends = np.cumsum(counts[order])

    def first(number: int) -> Counts:
        chosen = np.zeros_like(counts)
        chosen[order] = (number - ends + counts[order]).clip(0, counts[order])
        return chosen

    def fits(chosen: Counts) -> bool:
        if max(chosen @ by_floor, chosen @ by_weight) > 1 + 1e-9:  # spares stacking a huge order
            return False
        return fill_of({v: ops.assigner.need(state, chosen, v) for v, _ in types}, types) <= 1 + 1e-9

    low, high = 1, int(ends[-1])
    while low < high:
        middle = (low + high + 1) // 2
        low, high = (middle, high) if fits(first(middle)) else (low, middle - 1)
    return first(low)


def _available(ops: Operators, state: State, counts: Counts) -> dict[int, int]:
    return {v: number for v, number in ops.spare_vehicles(state).items() if (counts * ops.assigner.admits[v]).any()}


def _next_round(ops: Operators, state: State, usable: Flags, oversize: float) -> tuple[Counts, list[int]] | None:
    """Goods of the most urgent stream that some spare vehicle admits, and the trucks to take them."""
    spare, cap = ops.spare_vehicles(state), ops.problem.most_trucks
    counts = state.waiting * usable[list(spare)].any(axis=0)
    room = None if cap is None else cap - len(state.fleet)
    if room is not None and room <= 0:
        counts, room = counts * [not may_hold(ops.problem, layer.line) for layer in ops.goods.layers], None
    if not counts.any():
        return None
    first = min(ops.goods.present(counts), key=lambda run: run[1].urgency)[0]
    counts = counts * (ops.streams == ops.streams[first])
    widest = max((v for v in spare if usable[v, first]), key=lambda vehicle: counts @ usable[vehicle])
    counts = counts * usable[widest]
    spare = {v: min(n, room or n) for v, n in spare.items() if not (counts * ~usable[v]).any()}
    if sum(spare.values()) < counts.sum():  # a short fleet: don't stack what can't go anyway
        counts = _most_urgent(ops, state, counts, [v for v, number in spare.items() for _ in range(number)])
    needs = {vehicle: ops.assigner.need(state, counts, vehicle) for vehicle in spare}
    fleet = _cheap_fleet(ops, {v: max(*need, 1e-9) * oversize for v, need in needs.items()}, spare)
    if room is not None and len(fleet) > room:
        fleet = [v for v in sorted(spare, key=lambda v: max(needs[v])) for _ in range(spare[v])][:room]
        counts = _most_urgent(ops, state, counts, fleet)
    return counts, fleet


def _cheap_fleet(ops: Operators, sizes: dict[int, float], spare: dict[int, int]) -> list[int]:
    """The vehicles that carry most for their cost, finished off in the cheapest way by one other type.

    `sizes` says how many of each type the goods would fill.
    """
    fleet: list[int] = []
    choices, rest = [], 1.0
    for vehicle in sorted(spare, key=lambda v: (ops.cost([v]) * sizes[v], sizes[v])):
        for other in spare.keys() - set(fleet):
            if (number := max(ceil(rest * sizes[other] - 1e-9), 1)) <= spare[other]:
                choices.append(fleet + [other] * number)
        number = min(int(rest * sizes[vehicle]), spare[vehicle])
        fleet, rest = fleet + [vehicle] * number, rest - number / sizes[vehicle]
        if rest < 1e-9:
            return min([*choices, fleet], key=lambda found: (ops.cost(found), len(found)))
    return min(choices, key=lambda found: (ops.cost(found), len(found)), default=fleet)
