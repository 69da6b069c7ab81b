"""Changing a unit so that the change can be undone, and what a stowage costs."""

from engine.balance.restow.queries import corners, place_of, set_corners
from engine.balance.restow.state import FAR, FOUND, MOVED, NOW, OUT, REMOVED, State
from engine.geometry.moments import past_edge
from engine.geometry.predicates import Cuboid
from engine.solving.compiling import inner
from engine.solving.kernels import PER_X, PER_Y
from engine.solving.records import Record


@inner
def put(at: Record, unit: int, place: Cuboid, status: int) -> None:
    at.x[unit], at.y[unit], at.z[unit], at.x2[unit], at.y2[unit], at.z2[unit] = place
    at.status[unit] = status


@inner
def book(s: State, unit: int, sign: int) -> None:
    """Adds a unit to the sums, or takes it off. One that is out counts where it was found, so that it gains nothing."""
    status, goods = s.places[NOW].status[unit], s.goods[unit]
    at, stop = s.places[FOUND if status == OUT else NOW], s.stops[goods.stop]
    weight = sign * goods.weight * (status != REMOVED)
    stop.weight += weight
    stop.moment_x += weight * (at.x[unit] + at.x2[unit]) / 2
    stop.moment_y += weight * (at.y[unit] + at.y2[unit]) / 2
    s.handled += sign * ((status == MOVED) | (status == OUT))
    s.removed += sign * (status == REMOVED)


@inner
def change(s: State, unit: int, place: Cuboid, status: int) -> None:
    """The first change of a unit in a step is noted in `undo`."""
    now = s.places[NOW]
    if s.goods[unit].changed_in != s.steps:
        s.goods[unit].changed_in, before = s.steps, s.undo[s.saved]
        set_corners(before, place_of(now, unit))
        before.status, before.unit = now.status[unit], unit
        s.saved += 1
    book(s, unit, -1)
    put(now, unit, place, status)
    book(s, unit, 1)


@inner
def undo_in(s: State, at: Record) -> None:
    for index in range(s.saved):
        before = s.undo[index]
        put(at, before.unit, corners(before), before.status)


@inner
def _past_limits(s: State, weight: float, moment_x: float, moment_y: float) -> tuple[float, float, float, float, float]:
    """By how much a leg's weight is too far forward, too far back and too far aside; which side; and any overweight.

    The first three are negative within the limits.
    """
    front = rear = side = -float(FAR)
    lean = overweight = 0.0
    for edge in range(s.edges):
        per_x, per_y = s.ldd[edge, PER_X], s.ldd[edge, PER_Y]
        past = past_edge(s.ldd, edge, weight, moment_x, moment_y)
        if per_x < 0:
            front = max(front, past)
        elif per_x:
            rear = max(rear, past)
        elif not per_y:
            overweight = max(overweight, past)
        elif past > side:
            side, lean = past, per_y
    return front, rear, side, lean, overweight


@inner
def judge(s: State) -> float:
    """The cost of the places as they are now. Also sets the `excess`, the `extra`, and each stop's pull."""
    weight = moment_x = moment_y = 0.0
    s.extra = s.removal_price * s.removed
    s.excess, worst = 0, -float(FAR)
    for leg in range(s.legs - 1, -1, -1):
        stop = s.stops[leg]
        weight, moment_x, moment_y = weight + stop.weight, moment_x + stop.moment_x, moment_y + stop.moment_y
        front, rear, side, lean, overweight = _past_limits(s, weight, moment_x, moment_y)
        along, lean_x, lean_y = max(front, rear), 1.0 * (rear > front) - 1.0 * (front > rear), lean * (side > 0)
        excess = max(along, 0.0) + max(side, 0.0) + overweight
        if leg < s.held_legs:
            price, s.excess = s.excess_price, s.excess + excess
            if along >= worst:
                worst, s.leans = along, lean_x
        else:
            price = s.road_prices[leg]
            s.extra += price * excess
        stop.pull_x, stop.pull_y = (
            price * lean_x * (1.0 if along > 0 else s.tuning.legal_pull * (leg == 0)),
            price * lean_y,
        )
    for leg in range(1, s.legs):
        s.stops[leg].pull_x += s.stops[leg - 1].pull_x
        s.stops[leg].pull_y += s.stops[leg - 1].pull_y
    return float(s.excess_price * s.excess + s.extra + s.over_price * max(s.handled - s.most_handled, 0))
