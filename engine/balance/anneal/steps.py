"""The chain of steps, and the three kernels that Python calls."""

from math import exp, inf, log

from engine.balance.anneal.access import FAR, clash, inside_body, may_ride, supported, tangled
from engine.balance.anneal.costs import STRANDED, account, price_legs, tally
from engine.balance.anneal.crush import crushes, list_contacts, pass_weight_down, touch_on
from engine.balance.anneal.lifting import add_removed, lift, lift_carried, remove, settle, split_stay, tidy
from engine.balance.anneal.rebuild import draw_style, put_back
from engine.balance.anneal.ruin import ruin, take_up_bay
from engine.balance.stays import Trip
from engine.solving.compiling import assign, bare, helper
from engine.solving.dice import chance
from engine.solving.records import Array

LEAST_PENALTY, MOST_PENALTY = 0.3, 200.0  # in moves, for each typical move that a leg is from legal


@helper
def _keep(t: Trip) -> None:
    """Makes the state, just tallied, the current one, and the best if it is."""
    legal = True
    t.loss, t.moves, t.fixed = account(t)
    t.kept_rows = t.rows
    for row in range(t.rows):
        assign(t.kept[row], t.stays[row])
    for leg in t.legs[: t.leg_count]:
        leg.kept_excess, leg.kept_shift = leg.excess, leg.low_x + leg.high_x - 2 * leg.moment_x
        legal &= leg.excess == 0
    if not legal or t.loss >= STRANDED or t.fixed + 1e-9 >= t.best_fixed:
        return
    for first in range(t.leg_count):
        if tangled(t, first):
            return
    t.best_loss, t.best_moves, t.best_rows = t.loss, t.moves, t.rows
    t.best_fixed = t.fixed
    for row in range(t.rows):
        assign(t.best[row], t.stays[row])


@helper
def _step(t: Trip, heat: float) -> bool:
    """Whether the changed state is accepted. What it may cost is drawn first, so that a poor one is given up early."""
    room, worst, t.freed, mirror = 0.0, 1.0, 0, 0
    for leg in t.legs[: t.leg_count]:
        room += leg.penalty * leg.kept_excess
        worst = max(worst, leg.penalty)
    room -= heat * worst**0.2 * log(1 - chance(t))
    most, most_rows = t.fixed + room, t.rows + int(min(room / min(t.legs[0].price, 1), t.room)) + 3
    if t.legs[0].kept_excess > 0 and t.legs[0].price < inf and chance(t) < 0.02:
        mirror = take_up_bay(t, most_rows)
        if not mirror:
            return False
    elif not ruin(t, most_rows):
        return False
    if t.freed:
        settle(t)
    t.dig = chance(t) < 0.1
    placed = put_back(t, draw_style(t, mirror), most)
    t.dig = 0
    if not placed:
        return False
    tally(t)
    if account(t)[2] + price_legs(t, True) > most:
        return False
    settle(t)
    return not crushes(t)


@helper
def _adjust_penalties(t: Trip, factor: float) -> None:
    """Holds the chain just below the best count of moves, where becoming legal would be a gain."""
    ahead = t.fixed + 1e-9 < t.best_fixed
    for leg in t.legs[: t.leg_count]:
        if ahead and leg.kept_excess > 0:
            leg.penalty = min(leg.penalty * factor, MOST_PENALTY)
        elif not ahead:
            leg.penalty = max(leg.penalty / factor, LEAST_PENALTY)


@helper
def _strand_all(t: Trip) -> None:
    """The state to fall back on, in which no unit has a place."""
    t.rows, t.waits = t.units, 0
    for unit in range(t.units):
        t.stays[unit].last = -1
        add_removed(t, unit)


@helper
def _enter(t: Trip) -> None:
    """Takes up the stays as they are, and places any that wait."""
    start = t.rows
    if t.waits:
        put_back(t, draw_style(t, 0), inf)
    end = t.rows
    while crushes(t):
        if end == start:
            _strand_all(t)
            break
        end = start + (end - start) * 3 // 4
        for stay in t.stays[end : t.rows]:  # the last to go in, so nothing rests on them
            stay.placed = 0
    tally(t)
    price_legs(t, True)
    _keep(t)


@bare
def anneal(trips: Array, work: int, heat: float, last_heat: float, pace: float, enough: float) -> None:
    """Steps on for this much work, a count of stays looked at, or until a legal state costs no more than `enough`.

    Over all that work, a penalty can grow by a factor of e to the `pace`.
    """
    t = trips[0]
    _enter(t)
    t.work = 0
    while t.work < work and t.best_fixed > enough + 1e-9:
        before = t.work
        if _step(t, heat + (last_heat - heat) * t.work / work):
            _keep(t)
        else:
            t.rows, t.waits = t.kept_rows, 0
            for row in range(t.rows):
                assign(t.stays[row], t.kept[row])
        t.work += 50 + t.rows
        _adjust_penalties(t, exp(min(pace * (t.work - before) / work, 0.1)))


@bare
def begin(trips: Array, ends: Array, removed: Array) -> None:
    """Takes out the units that are `removed`, and those that may not stay where they were found past leg `ends`."""
    t, fits = trips[0], True
    t.rows, t.waits = t.units, 0
    for found in t.stays[: t.units]:
        found.last = found.stop
    for unit in range(t.units):
        last = -1 if removed[unit] else min(ends[unit], t.goods[unit].latest)
        fits = fits and (last >= t.stays[unit].last or split_stay(t, unit, last + 1, FAR))
    for row in range(t.rows - 1, t.units - 1, -1):
        stay = t.stays[row]
        if stay.last > min(ends[stay.unit], t.goods[stay.unit].latest):
            lift(t, row)
    lift_carried(t, 0, FAR, True)
    for unit in range(t.units):
        fits = fits and (not removed[unit] or remove(t, unit, FAR))
    tidy(t, True)
    if not fits:
        _strand_all(t)


@bare
def survey(trips: Array) -> None:
    """Sets how long each unit may stay where it was found, whatever the weight limits."""
    t = trips[0]
    t.rows = t.units
    tangled(t, -1)
    for unit in range(t.units):
        assign(t.probe[0], t.stays[unit])
        stay = t.probe[0]
        fine = t.marks[unit] == 0 and inside_body(t, stay) and may_ride(t, stay)
        for other in t.stays[: t.units]:
            if other.unit < unit or (t.hard and other.stop < stay.stop):
                fine = fine and not clash(t, stay, other, t.hard == 1 and other.stop < stay.stop)
        while stay.last >= 0 and not (fine and supported(t, stay)):
            stay.last -= 1
        t.goods[unit].latest = stay.last
    contacts = list_contacts(t) if t.fragile else 0
    for leg in range(t.leg_count if contacts else 0):
        pass_weight_down(t, contacts, leg)
        for contact in t.contacts[:contacts]:
            if touch_on(t, contact, leg) and t.spare[contact.lower * t.leg_count + leg] < 0:
                t.goods[contact.upper].latest = min(t.goods[contact.upper].latest, leg - 1)
