"""The second half of a step: the waiting stays go back."""

from math import inf, log

from engine.balance.anneal.access import FAR
from engine.balance.anneal.costs import account, loss_of, move_price, price_legs, tally, weigh
from engine.balance.anneal.crush import bear, crushes
from engine.balance.anneal.lifting import dig_out
from engine.balance.anneal.places import AS_STACKED, DENSE_FIRST, LARGE_FIRST, Style, place_waiting
from engine.balance.stays import Trip
from engine.solving.compiling import assign, helper
from engine.solving.dice import chance, pick


@helper
def draw_style(t: Trip, mirror: int) -> Style:
    order = AS_STACKED if mirror or chance(t) < 0.2 else LARGE_FIRST if chance(t) < 0.6 else DENSE_FIRST
    sticky = 2.0 if mirror else chance(t) * 1.3 if order == AS_STACKED and chance(t) < 0.3 else 0.0
    end = 0 if chance(t) < (0.5 if t.loss > t.allowance else 0.9) else 1 if chance(t) < 0.3 else -1
    climb = 0.1 if order == AS_STACKED else 0.1 - 0.2 * chance(t)
    snug, noise = 0.7 * chance(t), t.unit_side * chance(t) ** 2
    return Style(order, sticky, end, 1 - 2 * pick(t, 2), climb, snug, noise, mirror)


@helper
def _sort_waiting(t: Trip, style: Style) -> None:
    """Earlier moves go first, and so do later stops, since both may be built on. `buries` marks the sticky ones."""
    for at in range(t.waits):
        assign(t.probe[0], t.waiting[at])
        stay = t.probe[0]
        goods = t.goods[stay.unit]
        stay.buries = stay.placed and (at > 0 or style.sticky > 1.2) and chance(t) < style.sticky
        if style.order == AS_STACKED:
            rearwards = stay.x / t.length * (-1 if style.end < 0 else 1)
            key = 4 * (1 - stay.buries) + stay.z / t.z2 - rearwards * 1e-3
        else:
            size = goods.bulk if style.order == LARGE_FIRST else goods.weight / goods.bulk
            key = -(stay.last + stay.stop) * 100 - log(size + 1e-9) + chance(t)
        key += 1e5 * stay.first
        while at and t.keys[at - 1] > key:
            t.keys[at] = t.keys[at - 1]
            assign(t.waiting[at], t.waiting[at - 1])
            at -= 1
        t.keys[at] = key
        assign(t.waiting[at], stay)


@helper
def put_back(t: Trip, style: Style, most: float) -> bool:
    """Places every waiting stay. Gives up as soon as the state is sure to cost more than `most`."""
    tally(t)
    loss, cost, _ = account(t)
    cost += min(loss, t.allowance) * t.loss_price
    for stay in t.waiting[: t.waits]:
        stay.buries = 0
        cost += move_price(t, stay)
    if cost + price_legs(t, False) > most:
        return False
    _sort_waiting(t, style)
    crushes(t)
    start = t.rows
    for at in range(t.waits):
        want = t.waiting[at]
        weigh(t, want, -1, True)
        if move_price(t, want) < inf and place_waiting(t, at, style, want.buries == 1):
            weigh(t, t.stays[t.rows], 1, False)
            if t.fragile:
                bear(t, t.rows)
        else:
            assign(t.stays[t.rows], want)
            t.stays[t.rows].placed = 0
            loss += loss_of(t, t.stays[t.rows])
            if most < inf and loss > max(t.loss, t.allowance):
                return False
        t.rows += 1
        if loss <= t.allowance and cost + price_legs(t, False) > most:
            return False
    t.waits = 0
    return not t.dig or dig_out(t, start, FAR)
