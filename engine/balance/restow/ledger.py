"""Changing a unit so that the change can be undone, and what a layout costs."""

from engine.balance.floors import Cuboid
from engine.balance.restow.looking import corners, place_of, set_corners
from engine.balance.restow.stowage import FAR, FOUND, MOVED, NOW, OUT, REMOVED, Stowage
from engine.solving.compiling import helper
from engine.solving.kernels import MOST, PER_WEIGHT, PER_X, PER_Y
from engine.solving.records import Record

LEGAL_PULL = 0.4  # the share of the pull that remains once the depot is legal, so that a margin is kept


@helper
def put(at: Record, unit: int, place: Cuboid, state: int) -> None:
    at.x[unit], at.y[unit], at.z[unit], at.x2[unit], at.y2[unit], at.z2[unit] = place
    at.state[unit] = state


@helper
def book(t: Stowage, unit: int, sign: int) -> None:
    """Adds a unit to the sums, or takes it off. One that is out counts where it was found, so that it gains nothing."""
    state, goods = t.layouts[NOW].state[unit], t.goods[unit]
    at, stop = t.layouts[FOUND if state == OUT else NOW], t.stops[goods.stop]
    weight = sign * goods.weight * (state != REMOVED)
    stop.weight += weight
    stop.moment_x += weight * (at.x[unit] + at.x2[unit]) / 2
    stop.moment_y += weight * (at.y[unit] + at.y2[unit]) / 2
    t.handled += sign * ((state == MOVED) | (state == OUT))
    t.removed += sign * (state == REMOVED)


@helper
def change(t: Stowage, unit: int, place: Cuboid, state: int) -> None:
    now = t.layouts[NOW]
    if t.goods[unit].changed_in != t.steps:
        t.goods[unit].changed_in, before = t.steps, t.undo[t.saved]
        set_corners(before, place_of(now, unit))
        before.state, before.unit = now.state[unit], unit
        t.saved += 1
    book(t, unit, -1)
    put(now, unit, place, state)
    book(t, unit, 1)


@helper
def undo_in(t: Stowage, at: Record) -> None:
    for index in range(t.saved):
        before = t.undo[index]
        put(at, before.unit, corners(before), before.state)


@helper
def past_limits(
    t: Stowage, weight: float, moment_x: float, moment_y: float
) -> tuple[float, float, float, float, float]:
    """How far a leg's weight is too far forward, too far back and too far aside, which side that is, and any too much.

    The first three are negative within the limits.
    """
    front = rear = side = -float(FAR)
    lean = overweight = 0.0
    for edge in range(t.edges):
        per_x, per_y = t.ldd[edge, PER_X], t.ldd[edge, PER_Y]
        past = t.ldd[edge, PER_WEIGHT] * weight + per_x * moment_x + per_y * moment_y - t.ldd[edge, MOST]
        if per_x < 0:
            front = max(front, past)
        elif per_x:
            rear = max(rear, past)
        elif not per_y:
            overweight = max(overweight, past)
        elif past > side:
            side, lean = past, per_y
    return front, rear, side, lean, overweight


@helper
def excess_of(front: float, rear: float, side: float, overweight: float) -> float:
    return max(front, rear, 0.0) + max(side, 0.0) + overweight


@helper
def judge(t: Stowage) -> float:
    """The layout's cost. `extra` is that of its removals, and of the moves that the later legs seem to need."""
    weight = moment_x = moment_y = 0.0
    t.extra = t.removal_price * t.removed
    for leg in range(t.legs - 1, -1, -1):
        stop = t.stops[leg]
        weight, moment_x, moment_y = weight + stop.weight, moment_x + stop.moment_x, moment_y + stop.moment_y
        front, rear, side, lean, overweight = past_limits(t, weight, moment_x, moment_y)
        along, lean_x, lean_y = max(front, rear), 1.0 * (rear > front) - 1.0 * (front > rear), lean * (side > 0)
        t.excess = excess_of(front, rear, side, overweight)
        price = t.road_prices[leg] if leg else t.excess_price
        stop.pull_x, stop.pull_y = price * lean_x * (1.0 if along > 0 else LEGAL_PULL * (leg == 0)), price * lean_y
        t.extra += price * t.excess * (leg > 0)
        t.leans = lean_x
    for leg in range(1, t.legs):
        t.stops[leg].pull_x += t.stops[leg - 1].pull_x
        t.stops[leg].pull_y += t.stops[leg - 1].pull_y
    return float(t.excess_price * t.excess + t.extra + t.over_price * max(t.handled - t.most_handled, 0))
