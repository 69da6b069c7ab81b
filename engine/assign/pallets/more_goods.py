"""Attempts to ship more of the waiting goods, or more urgent ones, when the fleet is short."""

import numpy as np

from engine.assign.pallets.construction import load_all
from engine.assign.pallets.fewer_trucks import effort
from engine.assign.pallets.goods import Counts
from engine.assign.pallets.operators import Operators
from engine.assign.pallets.records import NO_LIMIT, State
from engine.assign.pallets.state import only_trucks, unload


def ship_more(ops: Operators, best: State, misses: int) -> State | None:
    state = ops.open(best)
    state.control["ceiling"] = NO_LIMIT
    if misses % 4 == 3 or not len(state.fleet):
        state = _reload(ops, state)
    elif misses % 4:
        _make_room(ops, state)
        if not ops.mend(state, effort(state, 0), waive=True):
            return None
    state = ops.close(top_up(ops, state, misses))
    # What came off to make room may suit a vehicle that stands idle.
    return load_all(ops, state) if (state.waiting > best.waiting).any() else state


def top_up(ops: Operators, state: State, misses: int) -> State:
    """Adds layers, the most urgent first, in batches that double while they go in and halve when they don't."""
    moves = max(effort(state, misses // 4) // 8, 600)
    for kind in _next_kinds(ops, state):
        batch, failed = 1, False
        while batch and state.waiting[kind]:
            trial, counts = state.copy(), np.zeros_like(state.waiting)
            trial.control["random"] = ops.rng.getrandbits(62)
            counts[kind] = min(batch, state.waiting[kind])
            if _loaded(ops, trial, counts, moves, at_stops=misses % 8 == 4):
                state, batch = ops.close(trial), batch if failed else 2 * batch
            else:
                batch, failed = batch // 2, True
    return state


def _loaded(ops: Operators, state: State, counts: Counts, moves: int, at_stops: bool) -> bool:
    if not ops.stow(state, counts) or state.fleet["weight"].sum() > _payload(state) + state.groups["weight"].max():
        return False
    return ops.mend(state, moves, waive=True, at_stops=at_stops) and (not at_stops or ops.rank(state) is not None)


def _payload(state: State) -> float:
    return float(state.vehicles["capacity"][state.fleet["vehicle"]].sum(dtype=float))


def _next_kinds(ops: Operators, state: State) -> list[int]:
    """By urgency, then roughly by pieces for their size. Long lists are thinned, so that every day gets its turn."""
    typical = state.control[0]
    lean = ops.rng.random()

    def priority(kind: int) -> tuple[tuple[bool, float], float]:
        layer = ops.goods.layers[kind]
        size = lean * layer.height / typical["layer_height"] + (1 - lean) * layer.weight / typical["layer_weight"]
        return layer.urgency, size / layer.pieces * ops.rng.uniform(1, 1.3)

    kinds = sorted(np.flatnonzero(state.waiting).tolist(), key=priority)
    head, tail = kinds[: ops.parameters.kinds_tried // 2], kinds[ops.parameters.kinds_tried // 2 :]
    sampled = set(ops.rng.sample(tail, min(len(tail), ops.parameters.kinds_tried // 2)))
    return head + [kind for kind in tail if kind in sampled]


def _make_room(ops: Operators, state: State) -> None:
    """Sends back a few pallets, most likely those with the least urgent goods and the fewest pieces."""
    aboard = [(t, s) for t in range(len(state.fleet)) for s in state.aboard(t)]
    worth = {s: sum(state.layers["worth"][kind] * number for kind, number in state.contents(s)) for _, s in aboard}
    aboard.sort(key=lambda place: worth[place[1]] * ops.rng.uniform(1, 3))
    for t, s in aboard[: ops.rng.choice((1, 1, 2, 3, 6))]:
        unload(state, t, [s])


def _reload(ops: Operators, state: State) -> State:
    """Empties one truck, or all of them, and loads them afresh with the most urgent goods."""
    kept = list(range(len(state.fleet))) if ops.rng.random() < 0.6 else []
    if kept:
        kept.remove(ops.rng.choice(kept))
    return ops.open(load_all(ops, only_trucks(state, kept)))
