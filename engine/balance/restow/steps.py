"""The annealing loop, and the kernel that Python calls."""

from math import inf, log

from engine.balance.restow import floors
from engine.balance.restow.ledger import book, judge, put, undo_in
from engine.balance.restow.queries import note_level, place_of, set_corners, update_floors
from engine.balance.restow.rebuild import draw_weights, line_up, put_back
from engine.balance.restow.ruin import ruin
from engine.balance.restow.state import BEST, CHECKPOINT, MOVED, NOW, NOWHERE, OUT, State
from engine.balance.restow.vetoes import any_blocking_cycle, crushes, new_blocking_cycle
from engine.solving.compiling import assign, bare, inner, wide
from engine.solving.records import Array, Record
from engine.solving.rng import chance


@inner
def _copy(s: State, source: Record, target: Record) -> None:
    for unit in range(s.units):
        put(target, unit, place_of(source, unit), source.status[unit])


@inner
def _keep(s: State) -> None:
    floors.copy(s.floors, s.kept_floors)
    for leg in range(s.legs):
        assign(s.kept_stops[leg], s.stops[leg])


@inner
def _owed(s: State) -> float:
    """What the units that are out count for, with their penalties."""
    owed = 0.0
    for unit in s.out[: s.outs]:
        owed += s.goods[unit].miss * (1 + s.goods[unit].penalty)
    return owed


@inner
def _enter(s: State) -> None:
    """Returns to the checkpoint, which may have units out."""
    now = s.places[NOW]
    _copy(s, s.places[CHECKPOINT], now)
    for stop in s.stops[: s.legs]:
        stop.weight = stop.moment_x = stop.moment_y = 0
    floors.clear(s.kept_floors)
    s.levels = s.outs = s.handled = s.removed = s.stuck = s.missing = 0
    note_level(s, wide(0))
    for unit in range(s.units):
        book(s, unit, 1)
        if now.status[unit] <= MOVED:
            note_level(s, wide(now.z2[unit]))
        elif now.status[unit] == OUT:
            s.out[s.outs], s.outs, s.missing = unit, s.outs + 1, s.missing + s.goods[unit].miss
    s.checkpoint_missing, s.owed = s.missing, _owed(s)
    update_floors(s)
    s.cost = judge(s)
    _keep(s)


@inner
def _step(s: State) -> bool:
    """Whether the change is accepted. What it may cost is drawn first, so that a poor one is given up early."""
    as_stacks = chance(s) < s.tuning.p_as_stacks
    s.most_waits = s.tuning.most_stacked if as_stacks else s.tuning.most_loose
    if not ruin(s):
        return False
    for unit in s.out[: s.outs]:
        set_corners(s.was[unit], NOWHERE)
        s.waiting[s.waits] = unit
        s.waits += 1
    line_up(s, as_stacks)
    update_floors(s)
    weights, room, missing, outs = draw_weights(s), s.out_price * s.owed - s.temperature * log(1 - chance(s)), 0.0, 0
    owed = 0.0
    for index in range(s.waits):
        unit = s.waiting[index]
        if not put_back(s, unit, weights, as_stacks):
            s.queue[outs], outs, missing = unit, outs + 1, missing + s.goods[unit].miss
            owed += s.goods[unit].miss * (1 + s.goods[unit].penalty)
            if s.out_price * owed > room + s.tuning.hoped_gain:
                return False
    cost = judge(s)
    if cost + s.out_price * owed > s.cost + room or new_blocking_cycle(s) or (s.fragile and crushes(s)):
        return False
    if outs and not s.outs:
        _copy(s, s.places[NOW], s.places[CHECKPOINT])
        undo_in(s, s.places[CHECKPOINT])
        s.checkpoint_missing = 0
    elif outs and missing <= s.checkpoint_missing:
        _copy(s, s.places[NOW], s.places[CHECKPOINT])
        s.checkpoint_missing, s.stuck = missing, 0
    s.cost, s.missing, s.outs = cost, missing, outs
    for index in range(outs):
        s.out[index] = s.queue[index]
    return True


@inner
def _note_whole(s: State) -> None:
    """For a status with no unit out: keeps it if it is legal and the best, and tightens the limit on handling."""
    s.least_excess = min(s.least_excess, s.excess)
    if not s.excess and s.handled + s.extra < s.best_cost:
        s.best_cost, s.best_handled = s.handled + s.extra, s.handled
        s.goal = min(s.goal, s.best_cost)
        _copy(s, s.places[NOW], s.places[BEST])
    if s.goal < inf:
        s.most_handled = max(int(s.goal - s.extra - s.tuning.least_gain), 1)
        s.cost = judge(s)


@bare
def anneal(states: Array, steps: int, temperature: float, last_temperature: float) -> None:
    """Steps on from the checkpoint, and leaves a new one. With no steps, it only measures the checkpoint."""
    s = states[0]
    for goods in s.goods[: s.units]:
        goods.penalty = 0
    _enter(s)
    s.steps += 1
    s.sound = not (any_blocking_cycle(s) or (s.fragile and crushes(s)))
    if s.sound and not s.outs:
        _note_whole(s)
    s.temperature, cooling = temperature, (last_temperature / temperature) ** (1 / max(steps, 1))
    for _ in range(steps):
        s.steps, s.temperature, counts = s.steps + 1, s.temperature * cooling, (s.handled, s.removed)
        s.saved = s.waits = s.levels = 0
        if _step(s):
            _keep(s)
            if not s.outs:
                _note_whole(s)
        else:
            undo_in(s, s.places[NOW])
            s.handled, s.removed = counts
            for leg in range(s.legs):
                assign(s.stops[leg], s.kept_stops[leg])
        s.out_price = max(
            s.out_price * (1 + s.tuning.out_rate * ((s.outs > 0) - s.tuning.out_share)), s.tuning.least_out_price
        )
        for unit in s.out[: s.outs]:
            s.goods[unit].penalty += s.tuning.penalty_rate
        s.owed = _owed(s)
        s.stuck = s.stuck + 1 if s.outs else 0
        if s.stuck > s.tuning.patience:
            _enter(s)
    if not s.outs:
        _copy(s, s.places[NOW], s.places[CHECKPOINT])
