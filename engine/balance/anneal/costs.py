"""Each leg's moments, and what a state costs."""

from math import inf

from engine.balance.stays import Trip
from engine.solving.compiling import helper
from engine.solving.kernels import MOST, PER_WEIGHT, PER_X, PER_Y
from engine.solving.records import Record

ROUNDING = 0.01  # of a moment; `statics.is_legal` has the last word
STRANDED = 1e9  # the loss of a unit that is aboard and has no place
LOSS_PRICE = 1e4  # of each unit removed beyond the allowance, in moves
BURIAL_PRICE = 2.0  # of a place that is in the way of an earlier stop, where the settings allow one


@helper
def weigh(t: Trip, stay: Record, sign: int, waiting: bool) -> None:
    weight = sign * t.goods[stay.unit].weight
    x, y = (stay.x + stay.x2) / 2, (stay.y + stay.y2) / 2
    half = t.turns[stay.unit, 0, 0] / 2  # turns are sorted, so this is the least
    for number in range(max(stay.first, 0), stay.last + 1):
        leg = t.legs[number]
        leg.pieces += sign
        leg.weight += weight
        leg.moment_x += weight * x
        leg.moment_y += weight * y
        if waiting:
            leg.ahead += weight * (x - t.x - half)
            leg.behind += weight * (t.x2 - half - x)


@helper
def _set_limits(t: Trip, leg: Record) -> None:
    leg.low_x, leg.high_x = 0, leg.weight * t.length
    leg.low_y, leg.high_y, leg.overweight = 0, leg.weight * t.width, 0
    for edge in range(t.edges if leg.assessed and leg.weight > 0 else 0):
        room = t.ldd[edge, MOST] - t.ldd[edge, PER_WEIGHT] * leg.weight
        per_x, per_y = t.ldd[edge, PER_X], t.ldd[edge, PER_Y]
        if per_x > 0:
            leg.high_x = min(leg.high_x, room / per_x)
        elif per_x < 0:
            leg.low_x = max(leg.low_x, room / per_x)
        elif per_y > 0:
            leg.high_y = min(leg.high_y, room / per_y)
        elif per_y < 0:
            leg.low_y = max(leg.low_y, room / per_y)
        else:
            leg.overweight = max(leg.overweight, -room)


@helper
def _excess(t: Trip, leg: Record, sideways: bool) -> float:
    """How far a leg is from legal, in typical moves, if the waiting units were to find the best of places."""
    excess = max(leg.low_x - leg.moment_x - leg.behind, 0) + max(leg.moment_x - leg.ahead - leg.high_x, 0)
    if sideways:
        excess += max(leg.low_y - leg.moment_y, 0) + max(leg.moment_y - leg.high_y, 0)
    excess += leg.overweight * t.length
    return float(excess / t.unit_moment) if excess > ROUNDING else 0.0


@helper
def tally(t: Trip) -> None:
    for leg in t.legs[: t.leg_count]:
        leg.pieces = 0
        leg.weight = leg.moment_x = leg.moment_y = leg.ahead = leg.behind = 0
    for stay in t.stays[: t.rows]:
        if stay.placed:
            weigh(t, stay, 1, False)
    for stay in t.waiting[: t.waits]:
        weigh(t, stay, 1, True)
    for leg in t.legs[: t.leg_count]:
        _set_limits(t, leg)
    t.work += 2 * t.rows


@helper
def move_price(t: Trip, stay: Record) -> float:
    leg = t.legs[stay.first]
    return inf if t.goods[stay.unit].heavy and not leg.equipment else float(leg.price + BURIAL_PRICE * stay.buries)


@helper
def loss_of(t: Trip, stay: Record) -> float:
    if not stay.placed:
        whole_trip = stay.first == 0 and stay.last == stay.stop
        return float(t.goods[stay.unit].loss) if whole_trip and t.may_remove else STRANDED
    # The truck does not call where all the goods were removed, so nothing can be moved there.
    return STRANDED if stay.first and t.legs[stay.first - 1].pieces == t.legs[stay.first].pieces else 0.0


@helper
def account(t: Trip) -> tuple[float, float, float]:
    """The loss, the moves, and the cost of both."""
    loss = moves = bulk = 0.0
    for stay in t.stays[t.units : t.rows]:
        loss += loss_of(t, stay)
        if stay.placed:
            moves += move_price(t, stay)
        else:
            bulk += t.goods[stay.unit].bulk
    # While too much is left out, small units are the better ones to leave: they find a place sooner.
    beyond, cost = loss - t.allowance, moves + loss * t.loss_price
    return loss, moves, cost + (LOSS_PRICE * (beyond + bulk / 10) if beyond > 0 else 0)


@helper
def price_legs(t: Trip, sideways: bool) -> float:
    cost = 0.0
    for leg in t.legs[: t.leg_count]:
        leg.excess = _excess(t, leg, sideways)
        cost += leg.penalty * leg.excess
    return cost
