"""Each leg's moments, and what a state costs."""

from math import inf

from engine.balance.whole_trip.state import State
from engine.geometry.moments import legal_moment
from engine.solving.compiling import inner
from engine.solving.kernels import PER_X, PER_Y
from engine.solving.records import Record

ROUNDING = 0.01  # of a moment; `statics.is_legal` has the last word
STRANDED = 1e9  # the loss of a unit that is aboard and has no place
LOSS_PRICE = 1e4  # of each unit removed beyond the allowance, in moves


@inner
def weigh(s: State, interval: Record, sign: int, waiting: bool) -> None:
    """Adds an interval to the sums of its legs, or with a `sign` of -1 takes it off."""
    weight = sign * s.goods[interval.unit].weight
    x, y = (interval.x + interval.x2) / 2, (interval.y + interval.y2) / 2
    half = s.turns[interval.unit, 0, 0] / 2  # turns are sorted, so this is the least
    for number in range(max(interval.first, 0), interval.last + 1):
        leg = s.legs[number]
        leg.pieces += sign
        leg.weight += weight
        leg.moment_x += weight * x
        leg.moment_y += weight * y
        if waiting:
            leg.ahead += weight * (x - s.x - half)
            leg.behind += weight * (s.x2 - half - x)


@inner
def _set_limits(s: State, leg: Record) -> None:
    """The moments that the LDD allows at this leg's weight."""
    leg.low_x, leg.high_x = 0, leg.weight * s.length
    leg.low_y, leg.high_y, leg.overweight = 0, leg.weight * s.width, 0
    for edge in range(s.edges if leg.assessed and leg.weight > 0 else 0):
        room = legal_moment(s.ldd, edge, leg.weight)
        per_x, per_y = s.ldd[edge, PER_X], s.ldd[edge, PER_Y]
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


@inner
def _excess(s: State, leg: Record, sideways: bool) -> float:
    """How far a leg is from legal, in typical moves, if the waiting units were to find the best of places."""
    excess = max(leg.low_x - leg.moment_x - leg.behind, 0) + max(leg.moment_x - leg.ahead - leg.high_x, 0)
    if sideways:
        excess += max(leg.low_y - leg.moment_y, 0) + max(leg.moment_y - leg.high_y, 0)
    excess += leg.overweight * s.length
    return float(excess / s.unit_moment) if excess > ROUNDING else 0.0


@inner
def tally(s: State) -> None:
    """Works out every leg's sums and limits anew."""
    for leg in s.legs[: s.leg_count]:
        leg.pieces = 0
        leg.weight = leg.moment_x = leg.moment_y = leg.ahead = leg.behind = 0
    for interval in s.intervals[: s.rows]:
        if interval.placed:
            weigh(s, interval, 1, False)
    for interval in s.waiting[: s.waits]:
        weigh(s, interval, 1, True)
    for leg in s.legs[: s.leg_count]:
        _set_limits(s, leg)
    s.work += 2 * s.rows


@inner
def move_price(s: State, interval: Record) -> float:
    leg = s.legs[interval.first]
    goods = s.goods[interval.unit]
    if goods.collected or (goods.needs_equipment and not leg.equipment):
        return inf
    return float(leg.price + s.tuning.burial_price * interval.buries)


@inner
def loss_of(s: State, interval: Record) -> float:
    if not interval.placed:
        whole_trip = interval.first == 0 and interval.last == interval.stop
        return float(s.goods[interval.unit].loss) if whole_trip and s.may_remove else STRANDED
    # The truck does not call where all the goods were removed, so nothing can be moved there.
    idle = s.may_remove and interval.first and s.legs[interval.first - 1].pieces == s.legs[interval.first].pieces
    return STRANDED if idle else 0.0


@inner
def account(s: State) -> tuple[float, float, float]:
    """The loss, the moves, and the cost of both."""
    loss = moves = bulk = 0.0
    for interval in s.intervals[s.units : s.rows]:
        loss += loss_of(s, interval)
        if interval.placed:
            moves += move_price(s, interval)
        else:
            bulk += s.goods[interval.unit].bulk
    # While too much is left out, small units are the better ones to leave: they find a place sooner.
    beyond, cost = loss - s.allowance, moves + loss * s.loss_price
    return loss, moves, cost + (LOSS_PRICE * (beyond + bulk / 10) if beyond > 0 else 0)


@inner
def price_legs(s: State, sideways: bool) -> float:
    """The penalties of all legs."""
    cost = 0.0
    for leg in s.legs[: s.leg_count]:
        leg.excess = _excess(s, leg, sideways)
        cost += leg.penalty * leg.excess
    return cost
