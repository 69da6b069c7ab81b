"""Simulated annealing by ruin and rebuilding. A unit may stay out for a while, at a price that adapts."""

from math import inf, log

from engine.balance import floors
from engine.balance.restow.ledger import book, judge, put, undo_in
from engine.balance.restow.levels import note_level, survey
from engine.balance.restow.looking import place_of, set_corners
from engine.balance.restow.rebuild import draw_taste, line_up, put_back
from engine.balance.restow.ruin import ruin
from engine.balance.restow.stowage import ANCHOR, BEST, MOVED, NOW, NOWHERE, OUT, Stowage
from engine.balance.restow.vetoes import crushes, step_tangles, tangled
from engine.solving.compiling import assign, bare, helper, wide
from engine.solving.dice import chance
from engine.solving.records import Array, Record

AS_STACKS = 0.5  # the chance that a step keeps stacks whole
MOST_LOOSE, MOST_STACKED = 18, 28  # units lifted in one step
HOPED_GAIN = 2.8  # a step that leaves more out is given up unless this much could make up for it
OUT_SHARE = 0.3  # of the steps, in which some unit should be out
OUT_PACE = 7e-5  # at which its price follows
LEAST_OUT_PRICE = 2.0
PATIENCE = 950  # steps with a unit out, after which the search goes back to its anchor
GRUDGE = 0.0012  # by which a unit gets dearer for each step that it is out, so that an easier one takes its turn
LEAST_GAIN = 0.3  # in moves, that a run goes after


@helper
def _copy(t: Stowage, source: Record, target: Record) -> None:
    for unit in range(t.units):
        put(target, unit, place_of(source, unit), source.state[unit])


@helper
def _keep(t: Stowage) -> None:
    floors.copy(t.floors, t.kept_floors)
    for leg in range(t.legs):
        assign(t.kept_stops[leg], t.stops[leg])


@helper
def _owed(t: Stowage) -> float:
    """What is missing, with the grudges."""
    owed = 0.0
    for unit in t.out[: t.outs]:
        owed += t.goods[unit].miss * (1 + t.goods[unit].grudge)
    return owed


@helper
def _enter(t: Stowage) -> None:
    """Takes up the anchor, which may have units out."""
    now = t.layouts[NOW]
    _copy(t, t.layouts[ANCHOR], now)
    for stop in t.stops[: t.legs]:
        stop.weight = stop.moment_x = stop.moment_y = 0
    floors.clear(t.kept_floors)
    t.levels = t.outs = t.handled = t.removed = t.stuck = t.missing = 0
    note_level(t, wide(0))
    for unit in range(t.units):
        book(t, unit, 1)
        if now.state[unit] <= MOVED:
            note_level(t, wide(now.z2[unit]))
        elif now.state[unit] == OUT:
            t.out[t.outs], t.outs, t.missing = unit, t.outs + 1, t.missing + t.goods[unit].miss
    t.anchor_missing, t.owed = t.missing, _owed(t)
    survey(t)
    t.cost = judge(t)
    _keep(t)


@helper
def _step(t: Stowage) -> bool:
    """Whether the changed layout is accepted. What it may cost is drawn first, so that a poor one is given up early."""
    as_stacks = chance(t) < AS_STACKS
    t.most_waits = MOST_STACKED if as_stacks else MOST_LOOSE
    if not ruin(t):
        return False
    for unit in t.out[: t.outs]:
        set_corners(t.was[unit], NOWHERE)
        t.waiting[t.waits] = unit
        t.waits += 1
    line_up(t, as_stacks)
    survey(t)
    taste, room, missing, outs = draw_taste(t), t.out_price * t.owed - t.heat * log(1 - chance(t)), 0.0, 0
    owed = 0.0
    for index in range(t.waits):
        unit = t.waiting[index]
        if not put_back(t, unit, taste, as_stacks):
            t.queue[outs], outs, missing = unit, outs + 1, missing + t.goods[unit].miss
            owed += t.goods[unit].miss * (1 + t.goods[unit].grudge)
            if t.out_price * owed > room + HOPED_GAIN:
                return False
    cost = judge(t)
    if cost + t.out_price * owed > t.cost + room or step_tangles(t) or (t.fragile and crushes(t)):
        return False
    if outs and not t.outs:
        _copy(t, t.layouts[NOW], t.layouts[ANCHOR])
        undo_in(t, t.layouts[ANCHOR])
        t.anchor_missing = 0
    elif outs and missing <= t.anchor_missing:
        _copy(t, t.layouts[NOW], t.layouts[ANCHOR])
        t.anchor_missing, t.stuck = missing, 0
    t.cost, t.missing, t.outs = cost, missing, outs
    for index in range(outs):
        t.out[index] = t.queue[index]
    return True


@helper
def _note_whole(t: Stowage) -> None:
    """A legal layout is kept if it is the best. A run then handles only as many as would beat it."""
    t.least_excess = min(t.least_excess, t.excess)
    if not t.excess and t.handled + t.extra < t.best_cost:
        t.best_cost, t.best_handled = t.handled + t.extra, t.handled
        t.goal = min(t.goal, t.best_cost)
        _copy(t, t.layouts[NOW], t.layouts[BEST])
    if t.goal < inf:
        t.most_handled = max(int(t.goal - t.extra - LEAST_GAIN), 1)
        t.cost = judge(t)


@bare
def anneal(stowages: Array, steps: int, heat: float, last_heat: float) -> None:
    """Steps on from the anchor, and leaves a new one."""
    t = stowages[0]
    for goods in t.goods[: t.units]:
        goods.grudge = 0
    _enter(t)
    t.steps += 1
    t.sound = not (tangled(t) or (t.fragile and crushes(t)))
    if t.sound and not t.outs:
        _note_whole(t)
    t.heat, cooling = heat, (last_heat / heat) ** (1 / max(steps, 1))
    for _ in range(steps):
        t.steps, t.heat, counts = t.steps + 1, t.heat * cooling, (t.handled, t.removed)
        t.saved = t.waits = t.levels = 0
        if _step(t):
            _keep(t)
            if not t.outs:
                _note_whole(t)
        else:
            undo_in(t, t.layouts[NOW])
            t.handled, t.removed = counts
            for leg in range(t.legs):
                assign(t.stops[leg], t.kept_stops[leg])
        t.out_price = max(t.out_price * (1 + OUT_PACE * ((t.outs > 0) - OUT_SHARE)), LEAST_OUT_PRICE)
        for unit in t.out[: t.outs]:
            t.goods[unit].grudge += GRUDGE
        t.owed = _owed(t)
        t.stuck = t.stuck + 1 if t.outs else 0
        if t.stuck > PATIENCE:
            _enter(t)
    if not t.outs:
        _copy(t, t.layouts[NOW], t.layouts[ANCHOR])
