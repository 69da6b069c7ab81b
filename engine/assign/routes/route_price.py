"""What a route costs in the large neighbourhood search, and the tables that it is read from.

A row is one vehicle's day: its drops in order, with the depot, 0, between two trips. A trip that has been tried has its
risk of not packing in `RouteCache`. For any other it follows from the share of the body that it is forecast to need.
Breaks are taken by a greedy rule, so a day that passes here is still proved by the schedule.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.solving.compiling import bare, inline, inner

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

COST, MINUTES = range(2)  # layers of `legs`
# Columns of `drops`. OUT and BACK are the shares of its need that it delivers and collects. NEED has one a vehicle.
SERVICE, READY, WEIGHT, COLLECTED, OUT, BACK, PRIZE, NEED = range(8)
# Columns of `links`. GROUPS and SHUNS are bit sets. From NEAREST on come the whole drops, by distance.
SITE, WHOLE, URGENT_PART, SALT, GROUPS, SHUNS, NEAREST = range(7)
FIXED_COST, COUNT, CAPACITY, RATE, TRIPS, RELOAD, SHIFT = range(7)  # columns of `fleet`
VEHICLE, SIZE, FIRST = range(3)  # columns of a row
RISK, EXTRA = range(2)  # columns of `RouteCache.figures`

MASK = (1 << 62) - 1


class Tables(NamedTuple):
    legs: Floats
    drops: Floats
    windows: Floats  # opens, closes, opens, closes... for each drop; its last window repeats to fill the row
    links: Ints
    fleet: Floats


class RouteCache(NamedTuple):
    """A hash table in which a new entry may push out an old one. It only steers: the pool keeps the proofs."""

    keys: Ints
    figures: Floats


class Controls(NamedTuple):
    """The prices and the tuning of one run. All are floats, so that the kernel is compiled once."""

    risk_price: float
    uncertainty: float  # of a body: how far a trip's need may be from the estimate
    ceiling: float  # an untried trip may not need more than this
    least_fleet_cost: float  # a cheaper fleet earns nothing, so a run tries to save one truck at a time
    late_price: float
    lateness_allowed: float
    spread_price: float
    heaviest_other: float  # of the trucks outside this run
    lightest_other: float
    extra_a_stop: float  # expected of a trip that has not been packed yet
    temperature: float  # at the start
    cooling: float  # the share of it that is left at the end
    timed: float  # 0 if nothing closes and no shift has a limit
    driving_to_break: float  # this and the next four: see `Hours`
    break_min: float
    driving_to_rest: float
    duty_to_rest: float
    rest_min: float
    most_strings: float  # this and the rest: see `Ruin` and `Parameters`
    longest_string: float
    whole_trip_rate: float
    anywhere_rate: float
    collected_in_the_way: float
    blink_rate: float
    most_work: float
    waiting_a_step: float


@bare
def risk_of(need: float, uncertainty: float) -> float:
    """Minus the logarithm of the chance that a trip packs, if that chance is logistic in its need."""
    over = (need - 1) / uncertainty
    return over if over > 20 else 0.0 if over < -12 else np.log(1 + np.exp(over))


@bare
def keys_of(links: Ints, row: Ints, first: int, end: int) -> tuple[int, int]:
    """The key of the trip in these cells of a row, and the key of its drops in any order."""
    ordered = unordered = (row[VEHICLE] + 1) * 0x2545F4914F6CDD1D
    for at in range(first, end):
        ordered = (ordered ^ (ordered >> 29)) * 0x5851F42D4C957F2D + links[row[at], SALT]
        unordered += links[row[at], SALT]
    return ordered & MASK, unordered & MASK


@inline
def trip_end(row: Ints, at: int) -> int:
    while at < FIRST + row[SIZE] and row[at]:
        at += 1
    return at


@inner
def price(tables: Tables, cache: RouteCache, controls: Controls, row: Ints) -> float:
    """All that a route costs but for its vehicle."""
    total, first, trips = 0.0, FIRST, 0
    while first < FIRST + row[SIZE] and total < np.inf:
        end = trip_end(row, first)
        total += _trip_price(tables, cache, controls, row, first, end)
        first, trips = end + 1, trips + 1
    if trips > tables.fleet[row[VEHICLE], TRIPS]:
        return np.inf
    late = _lateness(tables, controls, row) if controls.timed and trips and total < np.inf else 0.0
    return total + controls.late_price * late if late else total


@inline
def _trip_price(tables: Tables, cache: RouteCache, controls: Controls, row: Ints, first: int, end: int) -> float:
    drops, vehicle = tables.drops, row[VEHICLE]
    here, driving, need, weight, collects = 0, 0.0, 0.0, 0.0, False
    for at in range(first, end):
        driving += tables.legs[COST, here, row[at]]
        here = row[at]
        need += drops[here, NEED + vehicle] * drops[here, OUT]
        weight += drops[here, WEIGHT]
        collects |= drops[here, BACK] > 0
    if collects:
        need, weight = _fullest_leg(drops, controls, row, first, end, need, weight)
    if weight > tables.fleet[vehicle, CAPACITY]:
        return np.inf
    cost = (driving + tables.legs[COST, here, 0]) * tables.fleet[vehicle, RATE]
    ordered, unordered = keys_of(tables.links, row, first, end)
    slot, last = unordered & (len(cache.keys) - 1), len(cache.keys) - 1
    penalty = 0.0
    if cache.keys[slot] == unordered:
        penalty, slot = cache.figures[slot, RISK], ordered & last
        if cache.keys[slot] == ordered:
            return cost + controls.risk_price * cache.figures[slot, RISK] + cache.figures[slot, EXTRA]
    if need > controls.ceiling:
        return np.inf
    risk = risk_of(need, controls.uncertainty) + penalty
    return cost + controls.risk_price * risk + controls.extra_a_stop * (end - first)


@inner
def _fullest_leg(
    drops: Floats, controls: Controls, row: Ints, first: int, end: int, need: float, weight: float
) -> tuple[float, float]:
    """The greatest need and the greatest weight on any leg, given those at the depot."""
    most_need, most_weight, collected = need, weight, 0.0
    for at in range(first, end):
        drop = row[at]
        need -= drops[drop, NEED + row[VEHICLE]] * drops[drop, OUT]
        collected += drops[drop, NEED + row[VEHICLE]] * drops[drop, BACK]
        weight += drops[drop, COLLECTED] - drops[drop, WEIGHT]
        most_need = max(most_need, need + collected * (controls.collected_in_the_way if need > 1e-9 else 1))
        most_weight = max(most_weight, weight)
    return most_need, most_weight


@inline
def _window(tables: Tables, controls: Controls, drop: int, clock: float) -> tuple[float, float]:
    """The first that has not closed, or else the last."""
    at = 0
    while at + 2 < tables.windows.shape[1] and clock > tables.windows[drop, at + 1] + controls.lateness_allowed:
        at += 2
    return tables.windows[drop, at], tables.windows[drop, at + 1]


@inline
def _ready(drops: Floats, row: Ints, first: int) -> float:
    ready = 0.0
    for at in range(first, trip_end(row, first)):
        ready = max(ready, drops[row[at], READY])
    return ready


@inline
def _driven(
    hours: Controls, minutes: float, clock: float, since_break: float, since_rest: float, rest_due: float
) -> tuple[float, float, float, float]:
    """`clock` and the three timers after `minutes` more of driving, with each break and rest as late as allowed."""
    while True:
        to_rest = min(hours.driving_to_rest - since_rest, rest_due - clock)
        stretch = max(min(to_rest, hours.driving_to_break - since_break), 0.0)
        if minutes <= stretch + hours.lateness_allowed:
            return clock + minutes, since_break + minutes, since_rest + minutes, rest_due
        clock, minutes, since_break, since_rest = clock + stretch, minutes - stretch, 0.0, since_rest + stretch
        if to_rest <= stretch + hours.lateness_allowed or rest_due - clock <= hours.break_min:
            clock, since_rest = clock + hours.rest_min, 0.0
            rest_due = clock + hours.duty_to_rest
        else:
            clock += hours.break_min


@inner
def _lateness(tables: Tables, controls: Controls, row: Ints) -> float:
    """In minutes, and infinite if the day can't be driven. A slack is how much later a beginning may still be put."""
    end, vehicle, ready = FIRST + row[SIZE], row[VEHICLE], _ready(tables.drops, row, FIRST)
    opens, closes = _window(tables, controls, 0, ready)
    clock = left = max(opens, ready)
    slack = duty_slack = max(closes - clock, 0.0)
    late, since_break, since_rest, rest_due = 0.0, 0.0, 0.0, clock + controls.duty_to_rest
    here, at, reloading = 0, FIRST, False
    while at <= end:
        there, due_before = row[at] if at < end and not reloading else 0, rest_due
        clock, since_break, since_rest, rest_due = _driven(
            controls, tables.legs[MINUTES, here, there], clock, since_break, since_rest, rest_due
        )
        duty_slack = duty_slack if rest_due == due_before else np.inf
        free = max(clock + tables.fleet[vehicle, RELOAD], _ready(tables.drops, row, at)) if reloading else clock
        opens, closes = _window(tables, controls, there, free)
        start, service = max(free, opens), tables.drops[there, SERVICE]
        unavoidable = clock + tables.fleet[vehicle, RELOAD] * reloading
        if start - clock >= controls.break_min and since_break and _break_ahead(tables, controls, row, at, since_break):
            unavoidable, since_break = max(unavoidable, clock + controls.break_min), 0.0
        if start + service > rest_due + min(start - unavoidable, duty_slack):
            unavoidable, since_break, since_rest, duty_slack = clock + controls.rest_min, 0.0, 0.0, np.inf
            opens, closes = _window(tables, controls, there, max(free, unavoidable))
            start, rest_due = max(free, unavoidable, opens), unavoidable + controls.duty_to_rest
        if start > closes + controls.lateness_allowed and not reloading:
            if controls.late_price == np.inf:
                return np.inf
            late += start - closes
        wait, spare = start - unavoidable, max(closes - start, 0.0)
        left, rest_due = left + min(wait, slack), rest_due + min(wait, duty_slack)
        slack, duty_slack = min(max(slack - wait, 0.0), spare), min(max(duty_slack - wait, 0.0), spare)
        here, clock, at, reloading = there, start + service, at + (not reloading), there == 0 and not reloading
    return late if clock - left <= tables.fleet[vehicle, SHIFT] + controls.lateness_allowed else np.inf


@inline
def _break_ahead(tables: Tables, controls: Controls, row: Ints, at: int, driven: float) -> bool:
    """Whether the driving from this cell on, on top of what has been driven, needs a break."""
    if not controls.break_min:
        return False
    here = row[at - 1] if at == FIRST + row[SIZE] or (at > FIRST and not row[at - 1]) else row[at]
    for ahead in range(at, FIRST + row[SIZE]):
        driven, here = driven + tables.legs[MINUTES, here, row[ahead]], row[ahead]
    return driven + tables.legs[MINUTES, here, 0] > controls.driving_to_break
