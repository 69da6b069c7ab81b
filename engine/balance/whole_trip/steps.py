"""The annealing loop, and the three kernels that Python calls."""

from math import exp, inf, log

from engine.balance.whole_trip.access import (
    FAR,
    any_shut_in,
    blocking_cycle_from,
    clash,
    inside_body,
    may_ride,
    shut_in,
    supported,
)
from engine.balance.whole_trip.costs import STRANDED, account, price_legs, tally
from engine.balance.whole_trip.crush import crushes, forbidden, list_contacts, weigh_down
from engine.balance.whole_trip.lifting import (
    add_removed,
    drop_idle_moves,
    lift,
    lift_carried,
    remove,
    split,
    trim_waiting,
)
from engine.balance.whole_trip.rebuild import draw_insertion, put_back
from engine.balance.whole_trip.ruin import lift_bay, ruin
from engine.balance.whole_trip.state import State
from engine.solving.compiling import assign, bare, inner
from engine.solving.records import Array
from engine.solving.rng import chance


@inner
def _keep(s: State) -> None:
    """Accepts the state, which must just have been tallied. If it is legal and the cheapest so far, it is the best."""
    legal = True
    s.loss, s.moves, s.fixed = account(s)
    s.kept_rows = s.rows
    for row in range(s.rows):
        assign(s.kept[row], s.intervals[row])
    for leg in s.legs[: s.leg_count]:
        leg.kept_excess, leg.kept_shift = leg.excess, leg.low_x + leg.high_x - 2 * leg.moment_x
        legal &= leg.excess == 0
    if not legal or s.loss >= STRANDED or s.fixed + 1e-9 >= s.best_fixed:
        return
    for first in range(s.leg_count):
        if blocking_cycle_from(s, first):
            return
    if any_shut_in(s):
        return
    s.best_loss, s.best_moves, s.best_rows = s.loss, s.moves, s.rows
    s.best_fixed = s.fixed
    for row in range(s.rows):
        assign(s.best[row], s.intervals[row])


@inner
def _step(s: State, temperature: float) -> bool:
    """Whether the changed state is accepted. What it may cost is drawn first, so that a poor one is given up early."""
    room, worst, s.freed, mirror = 0.0, 1.0, 0, 0
    for leg in s.legs[: s.leg_count]:
        room += leg.penalty * leg.kept_excess
        worst = max(worst, leg.penalty)
    room -= temperature * worst**s.tuning.temperature_power * log(1 - chance(s))
    most, most_rows = s.fixed + room, s.rows + int(min(room / min(s.legs[0].price, 1), s.room)) + 3
    if s.legs[0].kept_excess > 0 and s.legs[0].price < inf and chance(s) < s.tuning.p_reverse_bay:
        mirror = lift_bay(s, most_rows)
        if not mirror:
            return False
    elif not ruin(s, most_rows):
        return False
    if s.freed:
        drop_idle_moves(s)
    s.dig = chance(s) < s.tuning.p_dig
    placed = put_back(s, draw_insertion(s, mirror), most)
    s.dig = 0
    if not placed:
        return False
    tally(s)
    if account(s)[2] + price_legs(s, True) > most:
        return False
    drop_idle_moves(s)
    return not (crushes(s) or any_shut_in(s))


@inner
def _adjust_penalties(s: State, factor: float) -> None:
    """An illegal leg's penalty rises while the state is cheaper than the best one, and all fall while it is not.

    That keeps the search among states that would be an improvement if they were legal.
    """
    ahead = s.fixed + 1e-9 < s.best_fixed
    for leg in s.legs[: s.leg_count]:
        if ahead and leg.kept_excess > 0:
            leg.penalty = min(leg.penalty * factor, s.tuning.most_penalty)
        elif not ahead:
            leg.penalty = max(leg.penalty / factor, s.tuning.least_penalty)


@inner
def _strand_all(s: State) -> None:
    """The state to fall back on, in which no unit has a place."""
    s.rows, s.waits = s.units, 0
    for unit in range(s.units):
        s.intervals[unit].last = -1
        add_removed(s, unit)


@inner
def _enter(s: State) -> None:
    """Makes the table as it stands the current state, after placing any units that wait."""
    start = s.rows
    if s.waits:
        put_back(s, draw_insertion(s, 0), inf)
    end = s.rows
    while crushes(s):
        if end == start:
            _strand_all(s)
            break
        end = start + (end - start) * 3 // 4
        for interval in s.intervals[end : s.rows]:  # the last to go in, so nothing rests on them
            interval.placed = 0
    tally(s)
    price_legs(s, True)
    _keep(s)


@bare
def anneal(states: Array, work: int, temperature: float, last_temperature: float, growth: float, enough: float) -> None:
    """Steps on for this much work, or until a legal state costs no more than `enough`.

    Over all that work, a penalty can grow by a factor of e to the `growth`.
    """
    s = states[0]
    _enter(s)
    s.work = 0
    while s.work < work and s.best_fixed > enough + 1e-9:
        before = s.work
        if _step(s, temperature + (last_temperature - temperature) * s.work / work):
            _keep(s)
        else:
            s.rows, s.waits = s.kept_rows, 0
            for row in range(s.rows):
                assign(s.intervals[row], s.kept[row])
        s.work += 50 + s.rows
        _adjust_penalties(s, exp(min(growth * (s.work - before) / work, 0.1)))


@bare
def begin(states: Array, ends: Array, removed: Array) -> None:
    """Takes out the units that are `removed`, and those that must leave their places after their leg in `ends`."""
    s, fits = states[0], True
    s.rows, s.waits = s.units, 0
    for found in s.intervals[: s.units]:
        found.last = found.stop
    for unit in range(s.units):
        last = -1 if removed[unit] else min(ends[unit], s.goods[unit].latest)
        fits = fits and (last >= s.intervals[unit].last or split(s, unit, last + 1, FAR))
    for row in range(s.rows - 1, s.units - 1, -1):
        interval = s.intervals[row]
        if interval.last > min(ends[interval.unit], s.goods[interval.unit].latest):
            lift(s, row)
    lift_carried(s, 0, FAR, True)
    for unit in range(s.units):
        fits = fits and (not removed[unit] or remove(s, unit, FAR))
    trim_waiting(s, True)
    if not fits:
        _strand_all(s)


@bare
def survey(states: Array, boxes: Array, by_y: Array, in_cycle: Array) -> None:
    """Sets the last leg on which each unit may be where it was found, whatever the weight limits."""
    s = states[0]
    s.rows = s.units
    for unit in range(s.units):
        assign(s.probe[0], s.intervals[unit])
        interval = s.probe[0]
        fine = not in_cycle[unit] and inside_body(s, interval) and may_ride(s, interval)
        fine = fine and not (s.way_out and shut_in(s, interval))
        neighbours = by_y[boxes[unit].start : boxes[unit].end]
        for row in neighbours:
            other = s.intervals[row]
            if other.unit < unit or (s.lifo and other.stop < interval.stop):
                fine = fine and not clash(s, interval, other, s.lifo == 1 and other.stop < interval.stop)
        while interval.last >= 0 and not (fine and supported(s, interval, neighbours)):
            interval.last -= 1
        s.goods[unit].latest = interval.last
    contacts = list_contacts(s) if s.fragile else 0
    for leg in range(s.leg_count if contacts else 0):
        weigh_down(s, contacts, leg)
        for contact in s.contacts[:contacts]:
            if contact.active and forbidden(s, contact, leg):
                s.goods[contact.upper].latest = min(s.goods[contact.upper].latest, leg - 1)
