"""The second half of a step: the waiting intervals go back."""

from math import inf, log

from engine.balance.whole_trip.access import FAR
from engine.balance.whole_trip.costs import account, loss_of, move_price, price_legs, tally, weigh
from engine.balance.whole_trip.crush import bear, crushes
from engine.balance.whole_trip.lifting import dig_out
from engine.balance.whole_trip.places import AS_STACKED, DENSE_FIRST, LARGE_FIRST, Insertion, place_waiting
from engine.balance.whole_trip.state import State
from engine.solving.compiling import assign, inner
from engine.solving.rng import chance, pick

# About half a second. Units that still wait then get no place, so that a huge step can't overrun the time limit.
MOST_WORK = 100_000_000


@inner
def draw_insertion(s: State, mirror: int) -> Insertion:
    tuning = s.tuning
    if mirror or chance(s) < tuning.p_as_stacked:
        order = AS_STACKED
        sticky = 2.0 if mirror else chance(s) * 1.3 if chance(s) < tuning.p_sticky else 0.0
    else:
        order, sticky = LARGE_FIRST if chance(s) < tuning.p_large_first else DENSE_FIRST, 0.0
    balanced = chance(s) < (tuning.p_balanced_over if s.loss > s.allowance else tuning.p_balanced)
    end = 0 if balanced else 1 if chance(s) < tuning.p_to_the_doors else -1
    climb = tuning.height_cost if order == AS_STACKED else tuning.height_cost - 2 * tuning.height_cost * chance(s)
    snug, noise = tuning.snug_cost * chance(s), s.unit_side * chance(s) ** 2
    return Insertion(order, sticky, end, 1 - 2 * pick(s, 2), climb, snug, noise, mirror)


@inner
def _sort_waiting(s: State, insertion: Insertion) -> None:
    """Earlier moves go first, and so do later stops, since others may be built on both.

    While an interval waits, its `buries` says instead that it will first try its old place.
    """
    for at in range(s.waits):
        assign(s.probe[0], s.waiting[at])
        interval = s.probe[0]
        goods = s.goods[interval.unit]
        interval.buries = interval.placed and (at > 0 or insertion.sticky > 1.2) and chance(s) < insertion.sticky
        if insertion.order == AS_STACKED:
            rearwards = interval.x / s.length * (-1 if insertion.end < 0 else 1)
            key = 4 * (1 - interval.buries) + interval.z / s.z2 - rearwards * 1e-3
        else:
            size = goods.bulk if insertion.order == LARGE_FIRST else goods.weight / goods.bulk
            key = -(interval.last + interval.stop) * 100 - log(size + 1e-9) + chance(s)
        key += 1e5 * interval.first
        while at and s.keys[at - 1] > key:
            s.keys[at] = s.keys[at - 1]
            assign(s.waiting[at], s.waiting[at - 1])
            at -= 1
        s.keys[at] = key
        assign(s.waiting[at], interval)


@inner
def put_back(s: State, insertion: Insertion, most: float) -> bool:
    """Places every waiting interval. Gives up as soon as the state is sure to cost more than `most`."""
    tally(s)
    loss, cost, _ = account(s)
    cost += min(loss, s.allowance) * s.loss_price
    for interval in s.waiting[: s.waits]:
        interval.buries = 0
        cost += move_price(s, interval)
    if cost + price_legs(s, False) > most:
        return False
    _sort_waiting(s, insertion)
    crushes(s)
    start, most_work = s.rows, s.work + MOST_WORK
    for at in range(s.waits):
        want = s.waiting[at]
        weigh(s, want, -1, True)
        if s.work < most_work and move_price(s, want) < inf and place_waiting(s, at, insertion, want.buries == 1):
            weigh(s, s.intervals[s.rows], 1, False)
            if s.fragile:
                bear(s, s.rows)
        else:
            assign(s.intervals[s.rows], want)
            s.intervals[s.rows].placed = 0
            loss += loss_of(s, s.intervals[s.rows])
            if most < inf and loss > max(s.loss, s.allowance):
                return False
        s.rows += 1
        if loss <= s.allowance and cost + price_legs(s, False) > most:
            return False
    s.waits = 0
    return not s.dig or dig_out(s, start, FAR)
