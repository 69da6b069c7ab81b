"""The compiled search: simulated annealing over the whole trip, which takes a few stays out and puts them back.

Every state obeys the rules of geometry, support, crush and access. Only the weight limits may be broken, at a price
for each leg that rises while the leg is illegal. The kernels call each other, so Numba's cache needs them in one file.
"""

from math import exp, inf, log, sqrt
from typing import NamedTuple, cast

from numba.extending import register_jitable

from engine.balance.stays import BUCKETS, Record, Records, Trip
from engine.packing.compiling import assign, bare
from engine.solving.kernels import MOST, PER_WEIGHT, PER_X, PER_Y, Function

FAR = 1 << 40
ROUNDING = 0.01  # of a moment; `statics.is_legal` has the last word
STRANDED = 1e9  # the loss of a unit that is aboard and has no place
LOSS_PRICE = 1e4  # of each unit removed beyond the allowance, in moves
BURIAL_PRICE = 2.0  # of a place that is in the way of an earlier stop, where the settings allow one
LEAST_PENALTY, MOST_PENALTY = 0.3, 200.0  # in moves, for each typical move that a leg is from legal
HUG = 0.03  # what a unit of distance from the side wall costs, against one from the aim
AS_STACKED, LARGE_FIRST, DENSE_FIRST = range(3)


def helper(function: Function) -> Function:
    """Compiled into the kernels that call it. It allocates nothing, and so can skip counting references to arrays."""
    return cast(Function, register_jitable(_nrt=False, no_cfunc_wrapper=True, error_model="numpy")(function))


class Style(NamedTuple):
    """How one step puts its units back."""

    order: int
    sticky: float  # the chance that a unit first tries the place that it had
    end: int  # -1 packs to the front wall, 1 to the doors, and 0 to where the balance wants the weight
    wall: int  # 1 starts from the left wall, -1 from the right
    climb: float  # what a unit of height costs, against a unit of distance from the aim
    snug: float  # what it costs to stand on a top that is larger than needed
    noise: float
    mirror: int  # if above 0, a unit first tries its mirror image in the plane at half this x


class Aim(NamedTuple):
    """Where a unit's centre should be."""

    x: float
    low_y: float
    high_y: float
    own_turn: bool
    strict: bool  # it may not be in the way of an earlier stop's goods


@helper
def _chance(t: Trip) -> float:
    t.random = t.random * 6364136223846793005 + 1442695040888963407
    return float((t.random >> 33) & 0x3FFFFFFF) / 0x40000000


@helper
def _pick(t: Trip, count: int) -> int:
    return int(_chance(t) * count)


# How two stays stand to each other.


@helper
def _same_lane(a: Record, b: Record) -> bool:
    return bool((a.y < b.y2) & (b.y < a.y2))


@helper
def _meet(a: Record, b: Record) -> bool:
    """Whether both are aboard at some time, in the same lane. Only then can they matter to each other."""
    return bool(_same_lane(a, b) & (a.first <= b.last) & (b.first <= a.last) & (a.placed & b.placed))


@helper
def _blocks(t: Trip, a: Record, b: Record) -> bool:
    if a.z >= b.z2:
        return bool(a.x < b.x2 and b.x < a.x2)
    return bool(t.rear_doors and a.x >= b.x2 and a.z2 > b.z)


@helper
def _shared_area(a: Record, b: Record) -> float:
    return float(max(min(a.x2, b.x2) - max(a.x, b.x), 0)) * max(min(a.y2, b.y2) - max(a.y, b.y), 0)


@helper
def _rests_on(a: Record, b: Record) -> bool:
    return bool(a.z == b.z2 and _shared_area(a, b) > 0)


@helper
def _may_block(a: Record, b: Record, strict: bool, dig: bool) -> bool:
    """With `dig`, `a` may have been there first: it will be taken out and put back."""
    if a.first < b.first and not dig:
        return False
    return bool(a.last <= b.last and a.stop <= b.stop if strict else a.last <= b.last or b.last == b.stop)


@helper
def _stretch(t: Trip, upper: Record) -> int:
    """A later stop's unit below this one may not stick out by so much towards the doors."""
    return int(max(min(t.reach_height - upper.z, t.reach_length), 1))


@helper
def _barred(t: Trip, new: Record, other: Record, strict: bool) -> tuple[int, int]:
    """The stretch of their lane that `other` keeps `new` out of. It is empty if the two ends are in the wrong order."""
    low, high, reach = FAR, -FAR, strict and t.reach_length >= 0
    if new.z >= other.z2:
        if not _may_block(new, other, strict, False):
            low, high = other.x, other.x2
        if reach and other.stop > new.stop:
            low, high = -FAR, max(high, other.x2 - _stretch(t, new) - (new.x2 - new.x) + 1)
    elif other.z >= new.z2:
        if not _may_block(other, new, strict, t.dig == 1):
            low, high = other.x, other.x2
        if reach and new.stop > other.stop:
            low, high = min(low, other.x2 + _stretch(t, other) - 1), FAR
    else:
        low = -FAR if t.rear_doors and not _may_block(other, new, strict, t.dig == 1) else other.x
        high = FAR if t.rear_doors and not _may_block(new, other, strict, False) else other.x2
    return low, high


@helper
def _clash(t: Trip, new: Record, other: Record, strict: bool) -> bool:
    if not _meet(new, other):
        return False
    low, high = _barred(t, new, other, strict)
    return bool(new.x2 > low and new.x < high)


@helper
def _inside(t: Trip, s: Record) -> bool:
    return bool(s.x >= t.x and s.y >= t.y and s.z >= 0 and s.x2 <= t.x2 and s.y2 <= t.y2 and s.z2 <= t.z2)


@helper
def _lasts_under(lower: Record, upper: Record) -> bool:
    return bool(lower.placed and lower.first <= upper.first and lower.last >= upper.last)


@helper
def _supported(t: Trip, stay: Record) -> bool:
    area = 0.0
    for row in range(t.rows):
        if t.stays[row].z2 == stay.z and _lasts_under(t.stays[row], stay):
            area += _shared_area(stay, t.stays[row])
    return bool(stay.z == 0 or area >= t.support * _shared_area(stay, stay) * (1 - 1e-13))


@helper
def _fits(t: Trip, stay: Record, strict: bool) -> bool:
    t.work += t.rows
    for row in range(t.rows):
        if _clash(t, stay, t.stays[row], strict):
            return False
    return _inside(t, stay) and _may_ride(t, stay) and _supported(t, stay)


@helper
def _may_ride(t: Trip, stay: Record) -> bool:
    for turn in range(t.goods[stay.unit].turns):  # noqa: SIM110 (Numba has no `any` of a generator)
        if _rides_as(t, stay, turn):
            return True
    return False


@helper
def _rides_as(t: Trip, s: Record, turn: int) -> bool:
    size = s.x2 - s.x, s.y2 - s.y, s.z2 - s.z
    return bool(size == (t.turns[s.unit, turn, 0], t.turns[s.unit, turn, 1], t.turns[s.unit, turn, 2]))


@helper
def _tangled(t: Trip, first: int) -> bool:
    """Whether stays that begin together block each other in a ring. Those of a ring, or in its way, keep a mark."""
    count, done, free = 0, 0, 0
    for row in range(t.rows):
        t.marks[row] = 0
        if t.stays[row].first == first:
            t.aboard[count] = row
            count += 1
    for a in t.aboard[:count]:
        for b in t.aboard[:count]:
            t.marks[a] += _meet(t.stays[a], t.stays[b]) and _blocks(t, t.stays[a], t.stays[b])
        t.near[free] = a
        free += t.marks[a] == 0
    while done < free:
        loaded = t.stays[t.near[done]]
        done += 1
        for a in t.aboard[:count]:
            if _meet(t.stays[a], loaded) and _blocks(t, t.stays[a], loaded):
                t.marks[a] -= 1
                t.near[free] = a
                free += t.marks[a] == 0
    return done < count


# Weight on top.


@helper
def _list_contacts(t: Trip) -> int:
    """Who rests on whom, from the top down."""
    rows, count = t.rows, 0
    for row in range(rows):
        at = row
        while at and t.stays[t.marks[at - 1]].z < t.stays[row].z:
            t.marks[at] = t.marks[at - 1]
            at -= 1
        t.marks[at] = row
    for at in range(rows):
        upper = t.stays[t.marks[at]]
        for row in t.marks[at + 1 : rows if upper.z else 0]:
            if _rests_on(upper, t.stays[row]) and _meet(upper, t.stays[row]) and count < len(t.contacts):
                contact = t.contacts[count]
                contact.upper, contact.lower, contact.area = t.marks[at], row, _shared_area(upper, t.stays[row])
                count += 1
    t.work += rows * rows // 2
    return count


@helper
def _touch_on(t: Trip, contact: Record, leg: int) -> bool:
    a, b = t.stays[contact.upper], t.stays[contact.lower]
    return bool(max(a.first, b.first) <= leg <= min(a.last, b.last))


@helper
def _pass_weight_down(t: Trip, contacts: int, leg: int) -> None:
    """Leaves in `spare` each stay's own limit, less what it carries."""
    for row in range(t.rows):
        t.resting[row] = t.keys[row] = 0
    for contact in t.contacts[:contacts]:
        t.resting[contact.upper] += contact.area * _touch_on(t, contact, leg)
    for contact in t.contacts[:contacts]:
        if _touch_on(t, contact, leg):
            weight = t.goods[t.stays[contact.upper].unit].weight + t.keys[contact.upper]
            t.keys[contact.lower] += weight * contact.area / t.resting[contact.upper]
    for row in range(t.rows):
        t.spare[row * t.leg_count + leg] = t.goods[t.stays[row].unit].max_top - t.keys[row] + 1e-4


@helper
def _crushes(t: Trip) -> bool:
    """Also leaves in `spare` what each stay can still take, as far as those under it allow."""
    if not t.fragile:
        return False
    contacts, crushed = _list_contacts(t), False
    for leg in range(t.leg_count):
        _pass_weight_down(t, contacts, leg)
        for at in range(contacts - 1, -1, -1):
            c = t.contacts[at]
            if _touch_on(t, c, leg):
                crushed |= t.spare[c.lower * t.leg_count + leg] < 0
                through = t.spare[c.lower * t.leg_count + leg] * t.resting[c.upper] / c.area
                t.spare[c.upper * t.leg_count + leg] = min(t.spare[c.upper * t.leg_count + leg], through)
    return crushed or contacts == len(t.contacts)  # with too many to list, there is no telling


@helper
def _spare_under(t: Trip, row: int, stay: Record) -> float:
    spare = inf
    for leg in range(stay.first, stay.last + 1):
        spare = min(spare, t.spare[row * t.leg_count + leg])
    return spare


@helper
def _bear(t: Trip, new: int) -> None:
    """Keeps `spare` roughly right as a stay is added. `_crushes` judges the finished step."""
    stay = t.stays[new]
    goods = t.goods[stay.unit]
    for leg in range(stay.first, stay.last + 1):
        t.spare[new * t.leg_count + leg] = goods.max_top
    for row in range(new):
        if _rests_on(stay, t.stays[row]) and _lasts_under(t.stays[row], stay):
            share = _shared_area(stay, t.stays[row]) / _shared_area(stay, stay)
            for leg in range(stay.first, stay.last + 1):
                t.spare[row * t.leg_count + leg] -= goods.weight * share
                t.spare[new * t.leg_count + leg] = min(
                    t.spare[new * t.leg_count + leg], t.spare[row * t.leg_count + leg] / share
                )


# Moments, and what a state costs.


@helper
def _weigh(t: Trip, stay: Record, sign: int, waiting: bool) -> None:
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
def _tally(t: Trip) -> None:
    for leg in t.legs[: t.leg_count]:
        leg.pieces = 0
        leg.weight = leg.moment_x = leg.moment_y = leg.ahead = leg.behind = 0
    for stay in t.stays[: t.rows]:
        if stay.placed:
            _weigh(t, stay, 1, False)
    for stay in t.waiting[: t.waits]:
        _weigh(t, stay, 1, True)
    for leg in t.legs[: t.leg_count]:
        _set_limits(t, leg)
    t.work += 2 * t.rows


@helper
def _price(t: Trip, stay: Record) -> float:
    leg = t.legs[stay.first]
    return inf if t.goods[stay.unit].heavy and not leg.equipment else float(leg.price + BURIAL_PRICE * stay.buries)


@helper
def _loss(t: Trip, stay: Record) -> float:
    if not stay.placed:
        whole_trip = stay.first == 0 and stay.last == stay.stop
        return float(t.goods[stay.unit].loss) if whole_trip and t.may_remove else STRANDED
    # The truck does not call where all the goods were removed, so nothing can be moved there.
    return STRANDED if stay.first and t.legs[stay.first - 1].pieces == t.legs[stay.first].pieces else 0.0


@helper
def _account(t: Trip) -> tuple[float, float, float]:
    """The loss, the moves, and the cost of both."""
    loss = moves = bulk = 0.0
    for stay in t.stays[t.units : t.rows]:
        loss += _loss(t, stay)
        if stay.placed:
            moves += _price(t, stay)
        else:
            bulk += t.goods[stay.unit].bulk
    # While too much is left out, small units are the better ones to leave: they find a place sooner.
    beyond, cost = loss - t.allowance, moves + loss * t.loss_price
    return loss, moves, cost + (LOSS_PRICE * (beyond + bulk / 10) if beyond > 0 else 0)


@helper
def _penalties(t: Trip, sideways: bool) -> float:
    cost = 0.0
    for leg in t.legs[: t.leg_count]:
        leg.excess = _excess(t, leg, sideways)
        cost += leg.penalty * leg.excess
    return cost


# Finding a place.


@helper
def _aim(t: Trip, stay: Record, style: Style) -> tuple[float, float, float]:
    """The middle of the lengthwise window, and the sideways window. The stay's moments are out of the sums."""
    weight = max(t.goods[stay.unit].weight, 1)
    low_x, high_x, low_y, high_y = -inf, inf, -inf, inf
    for leg in t.legs[stay.first : stay.last + 1]:
        low_x, high_x = max(low_x, leg.low_x - leg.moment_x), min(high_x, leg.high_x - leg.moment_x)
        low_y, high_y = max(low_y, leg.low_y - leg.moment_y), min(high_y, leg.high_y - leg.moment_y)
    x = style.end * inf if style.end else (low_x + high_x) / 2 / weight
    if low_y > high_y:
        low_y = high_y = (low_y + high_y) / 2
    low_y, high_y = min(max(low_y / weight, 0), t.width), min(max(high_y / weight, 0), t.width)
    return min(max(x, 0), t.length), low_y, high_y


@helper
def _sooner(a: int, b: int, step: int) -> int:
    return min(a, b) if step > 0 else max(a, b)


@helper
def _next_edge(at: int, low: int, high: int, step: int) -> int:
    """The first of two positions that lies past `at`, going by `step`."""
    first, second = _sooner(low, high, step), _sooner(low, high, -step)
    return first if step * (first - at) > 0 else second if step * (second - at) > 0 else step * FAR


@helper
def _slide(t: Trip, x: int, limit: int, step: int, wall: int) -> tuple[int, int]:
    """The probe's first free and supported x on the way to `limit`, and the next y at which that could change."""
    probe = t.probe[0]
    length, width, next_y = probe.x2 - probe.x, probe.y2 - probe.y, wall * FAR
    weight = t.goods[probe.unit].weight
    while step * (limit - x) >= 0:
        start = x
        t.work += t.bar_count + t.ledge_count + 4
        for bar in t.bars[: t.bar_count]:
            if (bar.y < probe.y2) & (probe.y < bar.y2) & (bar.x < x + length) & (x < bar.x2):
                x = bar.x2 if step > 0 else bar.x - length
                next_y = _sooner(next_y, bar.y2 if wall > 0 else bar.y - width, wall)
        if x != start:
            continue
        probe.x, probe.x2, area, next_x = x, x + length, 0.0, step * FAR
        for ledge in t.ledges[: t.ledge_count]:
            shared = _shared_area(probe, ledge)
            area += shared if weight * shared <= ledge.spare * length * width or not shared else -inf
        if area >= t.contact * length * width:
            return x, next_y
        for ledge in t.ledges[: t.ledge_count]:
            next_y = _sooner(next_y, _next_edge(probe.y, ledge.y, ledge.y2 - width, wall), wall)
            if ledge.y < probe.y2 and probe.y < ledge.y2:
                next_x = _sooner(next_x, _next_edge(x, ledge.x, ledge.x2 - length, step), step)
        x = next_x
    return FAR, next_y


@helper
def _sweep(t: Trip, span: tuple[int, int, int, int], aim: Aim, style: Style, base: float) -> None:
    """Tries the probe lane by lane. `span` bounds its corner. A better place goes into the first free row."""
    probe, wall = t.probe[0], style.wall
    length, width = probe.x2 - probe.x, probe.y2 - probe.y
    low_x, low_y, high_x, high_y = span
    ideal = int(aim.x - length / 2) // 1000 * 1000  # whole centimetres are easier to follow
    start, y = min(max(ideal, low_x), high_x), low_y if wall > 0 else high_y
    in_window = int(aim.low_y - width / 2) + 1 if wall > 0 else int(aim.high_y - width / 2)
    in_window = min(max(in_window, low_y), high_y)
    while low_y <= y <= high_y:
        probe.y, probe.y2, centre = y, y + width, y + width / 2
        cost = base + max(aim.low_y - centre, centre - aim.high_y, 0) + HUG * wall * centre
        next_y = in_window if wall * (in_window - y) > 0 else wall * FAR
        for step in (-1, 1):
            within = int(min(t.score - cost, FAR))
            limit = min(high_x, ideal + within) if step > 0 else max(low_x, ideal - within)
            x, turning = _slide(t, start + (step > 0), limit, step, wall)
            next_y = _sooner(next_y, turning, wall)
            if x != FAR and cost + abs(x - ideal) < t.score:
                t.score = cost + abs(x - ideal)
                assign(t.stays[t.rows], probe)
        y = next_y


@helper
def _list_bars(t: Trip, low_x: int, high_x: int, strict: bool) -> None:
    t.bar_count = 0
    t.work += 2 * t.near_count
    for row in t.near[: t.near_count]:
        other, bar = t.stays[row], t.bars[t.bar_count]
        bar.x, bar.x2 = _barred(t, t.probe[0], other, strict)
        bar.y, bar.y2 = other.y, other.y2
        t.bar_count += bar.x < high_x and bar.x2 > low_x


@helper
def _try_level(t: Trip, want: Record, z: int, aim: Aim, style: Style) -> None:
    """Tries each turn on the ledges, which are all at this height."""
    probe = t.probe[0]
    x, y, x2, y2 = FAR, FAR, -FAR, -FAR
    for ledge in t.ledges[: t.ledge_count]:
        x, y, x2, y2 = min(x, ledge.x), min(y, ledge.y), max(x2, ledge.x2), max(y2, ledge.y2)
    overhang, listed = 1 - t.contact, False
    for turn in range(t.goods[want.unit].turns):
        length, width, height = t.turns[want.unit, turn, 0], t.turns[want.unit, turn, 1], t.turns[want.unit, turn, 2]
        over_x, over_y = int(overhang * length), int(overhang * width)
        low_x, high_x = max(x - over_x, t.x), min(x2 + over_x, t.x2) - length
        low_y, high_y = max(y - over_y, t.y), min(y2 + over_y, t.y2) - width
        if low_x > high_x or low_y > high_y or z + height > t.z2 or (aim.own_turn and not _rides_as(t, want, turn)):
            continue
        if z and t.open_tops[_bucket(z)] < t.contact * length * width:
            continue
        unused = min(t.open_tops[_bucket(z)] - length * width, t.unit_side**2) if z else t.unit_side**2
        base = style.climb * z + style.snug * sqrt(max(unused, 0)) + style.noise * _chance(t)
        if base + max(aim.x - high_x - length / 2, low_x + length / 2 - aim.x, 0) - HUG * t.width > t.score:
            continue
        if not listed:
            _list_near(t, y if not overhang else 0, y2 if not overhang else FAR)
            listed = True
        probe.x, probe.y, probe.z, probe.x2, probe.y2, probe.z2 = 0, 0, z, length, width, z + height
        _list_bars(t, low_x, high_x + length, aim.strict)
        _sweep(t, (low_x, low_y, high_x, high_y), aim, style, base)


@helper
def _list_near(t: Trip, y: int, y2: int) -> None:
    count = 0
    t.work += t.aboard_count
    for row in t.aboard[: t.aboard_count]:
        t.near[count] = row
        count += (t.stays[row].y < y2) & (y < t.stays[row].y2)
    t.near_count = count


@helper
def _add_ledge(t: Trip, top: Record, spare: float) -> None:
    ledge = t.ledges[t.ledge_count]
    ledge.x, ledge.y, ledge.x2, ledge.y2, ledge.spare = top.x, top.y, top.x2, top.y2, spare
    t.ledge_count += 1


@helper
def _bucket(z: int) -> int:
    return (z * 2654435761 >> 16) & (BUCKETS - 1)


@helper
def _sum_open_tops(t: Trip, leg: int) -> None:
    """At most how much uncovered top there is at each height. Most heights have none, and need no search."""
    for bucket in range(BUCKETS):
        t.open_tops[bucket] = 0
    for stay in t.stays[: t.rows]:
        if stay.placed and stay.first <= leg <= stay.last:
            area = float(stay.x2 - stay.x) * (stay.y2 - stay.y)
            t.open_tops[_bucket(stay.z2)] += area
            t.open_tops[_bucket(stay.z)] -= area * t.support * (stay.z > 0)


@helper
def _list_aboard(t: Trip, want: Record, strict: bool) -> int:
    """Lists the stays that share a leg with this one. Those that it could rest on go into `marks`, and are counted."""
    tops, lowest, smallest = 0, FAR, inf
    for turn in range(t.goods[want.unit].turns):
        lowest = min(lowest, t.turns[want.unit, turn, 2])
        smallest = min(smallest, t.contact * t.turns[want.unit, turn, 0] * t.turns[want.unit, turn, 1])
    t.aboard_count = 0
    t.work += 3 * t.rows
    _sum_open_tops(t, want.first)
    for row in range(t.rows):
        other = t.stays[row]
        if other.placed and other.first <= want.last and want.first <= other.last:
            t.aboard[t.aboard_count], t.marks[tops] = row, row
            t.aboard_count += 1
            roomy = other.z2 + lowest <= t.z2 and t.open_tops[_bucket(other.z2)] >= smallest
            tops += roomy and _lasts_under(other, want) and (other.stop >= want.stop or not strict)
    return 0 if t.floor_only else tops


@helper
def _find_place(t: Trip, want: Record, aim: Aim, style: Style) -> bool:
    assign(t.probe[0], want)
    t.probe[0].placed, t.probe[0].buries = 1, not aim.strict
    tops = _list_aboard(t, want, aim.strict)
    t.score, t.ledge_count = inf, 0
    _add_ledge(t, t.body[0], inf)
    _try_level(t, want, 0, aim, style)
    while tops:
        z, others, t.ledge_count = t.stays[t.marks[0]].z2, 0, 0
        t.work += tops
        for row in t.marks[:tops]:
            if t.stays[row].z2 == z:
                _add_ledge(t, t.stays[row], _spare_under(t, row, want) if t.fragile else inf)
            else:
                t.marks[others] = row
                others += 1
        tops = others
        _try_level(t, want, z, aim, style)
    return bool(t.score < inf)


@helper
def _follow(t: Trip, at: int, strict: bool) -> bool:
    """Puts a waiting stay back on the one that it stood on, wherever that has gone, so that stacks stay whole."""
    want, rows = t.waiting[at], t.rows
    for before in range(at):
        old, new = t.waiting[before], t.stays[rows - at + before]
        if _rests_on(want, old) and new.placed and new.x2 - new.x == old.x2 - old.x:
            return _try_shifted(t, want, new.x - old.x, new.y - old.y, new.z2 - old.z2, strict)
    return False


@helper
def _try_shifted(t: Trip, want: Record, dx: int, dy: int, dz: int, strict: bool) -> bool:
    assign(t.stays[t.rows], want)
    s = t.stays[t.rows]
    s.x, s.y, s.z, s.x2, s.y2, s.z2 = s.x + dx, s.y + dy, s.z + dz, s.x2 + dx, s.y2 + dy, s.z2 + dz
    s.placed, s.buries = 1, not strict
    return _fits(t, s, strict)


@helper
def _place(t: Trip, at: int, style: Style, sticky: bool) -> bool:
    """Finds a waiting stay a place, in the first free row."""
    want, stacked = t.waiting[at], style.order == AS_STACKED
    x, low_y, high_y = _aim(t, want, style)
    for attempt in range(1 if t.hard else 2):
        strict = attempt == 0
        dx = style.mirror - want.x - want.x2 if style.mirror else 0
        if (sticky and _try_shifted(t, want, dx, 0, 0, strict)) or (stacked and _follow(t, at, strict)):
            return True
        for own_turn in range(1 if stacked and _chance(t) < 0.7 else 0, -1, -1):
            if _find_place(t, want, Aim(x, low_y, high_y, own_turn == 1, strict), style):
                return True
    return False


# Taking stays out.


@helper
def _lift(t: Trip, row: int) -> None:
    assign(t.waiting[t.waits], t.stays[row])
    t.waits += 1
    t.rows -= 1
    assign(t.stays[row], t.stays[t.rows])


@helper
def _halve(t: Trip, row: int, leg: int) -> bool:
    if t.rows + t.waits + 2 >= t.room:
        return False
    assign(t.stays[t.rows], t.stays[row])
    t.stays[t.rows].first, t.stays[row].last = leg, leg - 1
    t.rows += 1
    return True


@helper
def _dig_out(t: Trip, start: int, most: int) -> bool:
    """Whatever is in the way of the rows from `start` on comes out and goes back. False at more than `most` rows."""
    at = start
    while at < t.rows <= most:
        wanted = t.stays[at]
        at += 1
        t.work += t.rows // 2
        for row in range(t.rows):
            other = t.stays[row]
            in_the_way = other.first < wanted.first and _meet(other, wanted) and _blocks(t, other, wanted)
            if in_the_way and not _halve(t, row, wanted.first):
                return False
    return bool(t.rows <= most)


@helper
def _split(t: Trip, row: int, leg: int, most: int) -> bool:
    """Makes a stay two in the same place, the second from this leg on and in the first free row."""
    return _halve(t, row, leg) and _dig_out(t, t.rows - 1, most)


@helper
def _same_place(a: Record, b: Record) -> bool:
    return bool(a.x == b.x and a.y == b.y and a.z == b.z and a.x2 == b.x2 and a.y2 == b.y2 and a.placed)


@helper
def _needs(t: Trip, stay: Record, idle: int) -> int:
    """Of the first `idle` rows in `near`, moves those in the way of this stay's old or new place behind the rest."""
    found = t.stays[stay.unit]
    t.work += idle
    for at in range(idle - 1, -1, -1):
        other = t.stays[t.near[at]]
        if other.first == stay.first and (
            (stay.placed and _same_lane(other, stay) and _blocks(t, other, stay))
            or (found.last + 1 == stay.first and _same_lane(other, found) and _blocks(t, other, found))
        ):
            idle -= 1
            t.near[at], t.near[idle] = t.near[idle], t.near[at]
    return idle


@helper
def _settle(t: Trip) -> None:
    """Drops the moves that put a unit back where it was found, and make way for nothing."""
    idle = 0
    for row in range(t.units, t.rows):
        stay = t.stays[row]
        found = t.stays[stay.unit]
        t.near[idle] = row
        could_stay = found.last + 1 == stay.first and stay.last <= t.goods[stay.unit].latest
        t.marks[row] = could_stay and _same_place(stay, found)
        idle += t.marks[row]
    seen = idle
    for stay in t.waiting[: t.waits]:
        idle = _needs(t, stay, idle)
    for row in range(t.units, t.rows):
        if not t.marks[row]:
            idle = _needs(t, t.stays[row], idle)
    while seen > idle:
        seen -= 1
        t.marks[t.near[seen]] = 0
        idle = _needs(t, t.stays[t.near[seen]], idle)
    for row in range(t.rows - 1, t.units - 1, -1):
        if t.marks[row]:
            t.stays[t.stays[row].unit].last = t.stays[row].last
            t.rows -= 1
            assign(t.stays[row], t.stays[t.rows])


@helper
def _lift_carried(t: Trip, start: int, most: int, join: bool) -> bool:
    """Lifts what rested on the waiting stays from `start` on. False if more than `most` would then wait."""
    at = start
    while at < t.waits <= most:
        gone = t.waiting[at]
        at += 1
        t.work += t.rows - t.units
        for row in range(t.rows - 1, t.units - 1, -1):
            other = t.stays[row]
            same_unit = other.unit == gone.unit and (not other.placed or (join and other.first > 0 < gone.first))
            if same_unit or (_rests_on(other, gone) and _meet(other, gone)):
                _lift(t, row)
    return bool(t.waits <= most)


@helper
def _tidy(t: Trip, join: bool) -> None:
    """Trims waiting stays to the legs on which their units need a place, and joins those that follow each other."""
    count = 0
    for stay in t.waiting[: t.waits]:
        stay.first = max(stay.first, t.stays[stay.unit].last + 1)
    for stay in t.waiting[: t.waits if join else 0]:
        at = 0
        while at < t.waits and stay.first <= stay.last:
            after = t.waiting[at]
            at += 1
            if after.unit == stay.unit and after.last >= after.first == stay.last + 1:
                stay.last, after.last, at = after.last, -1, 0
    for at in range(t.waits):
        if t.waiting[at].first <= t.waiting[at].last:
            assign(t.waiting[count], t.waiting[at])
            count += 1
    t.waits = count


@helper
def _pick_leg(t: Trip) -> int:
    """An illegal leg if the draw meets one, or now and then a leg before it."""
    leg = 0
    for _ in range(min(t.leg_count, 4)):
        leg = _pick(t, t.leg_count)
        if t.legs[leg].kept_excess > 0:
            break
    while leg and t.legs[leg - 1].price < inf and _chance(t) < 0.35:
        leg -= 1
    return leg


@helper
def _pick_heavy(t: Trip, leg: int, before: int) -> int:
    """Of a few stays on this leg that began `before`, the one that pulls it most out of balance, or -1."""
    state = t.legs[leg]
    rearwards = state.kept_shift > 0
    chosen, most = -1, -1.0
    for _ in range(2 + int(25 * _chance(t) ** 2)):
        row = _pick(t, t.rows)
        stay = t.stays[row]
        lever = t.length - stay.x2 if rearwards else stay.x
        pull = t.goods[stay.unit].weight * (lever + t.unit_side)
        if stay.placed and stay.first < before and leg <= stay.last and pull > most:
            chosen, most = row, pull
    return chosen


@helper
def _climb(t: Trip, found: int, leg: int, before: int, chance: float, upwards: bool) -> int:
    """Goes on to something that blocks this stay, or that rests on it, for as long as the chance holds."""
    while found >= 0 and _chance(t) < chance:
        row, stay, blocker = _pick(t, t.rows), t.stays[found], -1
        t.work += t.rows // 2
        for _ in range(t.rows):
            row = row + 1 if row + 1 < t.rows else 0
            other = t.stays[row]
            standing = _meet(other, stay) and other.first < before and leg <= other.last
            if standing and (_rests_on(other, stay) if upwards else _blocks(t, other, stay)):
                blocker = row
                break
        if blocker < 0:
            break
        found = blocker
    return found


@helper
def _pick_standing(t: Trip, leg: int, before: int, upwards: bool) -> int:
    return _climb(t, _pick_heavy(t, leg, before), leg, before, 0.9 if upwards else 0.65, upwards)


@helper
def _leave_alone(t: Trip, unit: int) -> bool:
    """Keeps a unit longer where it was found, or else one that it would then block. What is in that place comes out."""
    probe = t.probe[0]
    last = t.leg_count if _chance(t) < 0.6 else t.stays[unit].last + 1
    for _ in range(8):
        assign(t.probe[0], t.stays[unit])
        probe.last = min(last, t.goods[unit].latest)
        t.work += t.units
        for row in range(t.units):
            if row != probe.unit and _clash(t, probe, t.stays[row], False):
                unit = row
        if unit == probe.unit:
            break
    if unit != probe.unit or probe.last <= t.stays[unit].last:
        return False
    start = t.waits
    for row in range(t.rows - 1, t.units - 1, -1):
        other = t.stays[row]
        if other.first <= probe.last if other.unit == unit else _clash(t, other, probe, not other.buries):
            _lift(t, row)
    _lift_carried(t, start, FAR, False)
    t.stays[unit].last = probe.last
    _tidy(t, False)
    t.freed = 1
    return True


@helper
def _lift_some(t: Trip, count: int) -> None:
    """Lifts moved stays, by preference those near the first one waiting."""
    for _ in range(min(count, t.rows - t.units)):
        chosen, nearest = 0, FAR
        for _ in range(3 if t.waits else 1):
            row = t.units + _pick(t, t.rows - t.units)
            a, b = t.stays[row], t.waiting[0]
            apart = abs(a.x - b.x) // 2 + abs(a.y - b.y) + (a.first > b.last or b.first > a.last) * t.length
            if apart < nearest:
                chosen, nearest = row, apart
        _lift(t, chosen)


@helper
def _lift_unplaced(t: Trip) -> int:
    """Lifts one of the stays that have no place, and gives its unit, or -1."""
    chosen, seen = -1, 0
    for row in range(t.units, t.rows):
        seen += not t.stays[row].placed
        if not t.stays[row].placed and _pick(t, seen) == 0:
            chosen = row
    if chosen < 0:
        return -1
    _lift(t, chosen)
    return int(t.waiting[t.waits - 1].unit)


@helper
def _add_removed(t: Trip, unit: int) -> None:
    off = t.stays[t.rows]
    assign(off, t.stays[unit])
    off.first, off.last, off.placed = 0, off.stop, 0
    t.rows += 1


@helper
def _remove(t: Trip, unit: int, most: int) -> bool:
    """Takes a unit off the truck at the depot."""
    start = t.waits
    if t.stays[unit].last >= 0 and not _split(t, unit, 0, most):
        return False
    for row in range(t.rows - 1, t.units - 1, -1):
        if t.stays[row].unit == unit:
            _lift(t, row)
    _lift_carried(t, start, FAR, False)
    _add_removed(t, unit)
    for stay in t.waiting[: t.waits]:
        if stay.unit == unit:
            stay.last = -1
    return True


@helper
def _change_removals(t: Trip, most: int) -> bool:
    """Brings a removed unit back, removes one, or both."""
    unit = -1
    if t.loss + 1 > t.allowance or _chance(t) < 0.6:
        unit = _lift_unplaced(t)
        if unit >= 0 and _chance(t) < 0.6:
            _leave_alone(t, unit)
    if not t.may_remove or (unit >= 0 and _chance(t) < (0.7 if t.loss > t.allowance else 0.2)):
        return True
    row = _pick_standing(t, 0, 1, _chance(t) < 0.8)
    return row >= 0 and _remove(t, t.stays[row].unit, most)


@helper
def _take_up(t: Trip, most: int) -> bool:
    """Adds a move: lifts a stay from some leg on, and some of those that are in its way."""
    leg = _pick_leg(t)
    row, start = _pick_standing(t, leg, leg, _chance(t) < 0.4), t.rows
    if row < 0 or t.legs[leg].price == inf:
        return True
    if not _split(t, row, leg, most):
        return False
    share = 1.0 if _chance(t) < 0.6 and (leg or t.rows - start < 6) else 1.0 / (t.rows - start)
    for row in range(t.rows - 1, start - 1, -1):
        if row == start or _chance(t) < share:
            _lift(t, row)
    return True


@helper
def _in_bay(stay: Record, bay: Record) -> bool:
    return bool(_meet(stay, bay) and stay.z2 > bay.z and _shared_area(stay, bay) > 0)


@helper
def _pick_bay(t: Trip) -> Record:
    """A part of the load at the depot, up to the roof, that no unit reaches into."""
    bay, grown = t.probe[0], True
    assign(bay, t.stays[_pick(t, t.units)])
    bay.first, bay.last, bay.z = 0, 0, bay.z * _pick(t, 2)
    bay.x2 += int(_chance(t) * t.length / 3)
    while grown:
        grown = False
        t.work += t.rows
        for s in t.stays[: t.rows]:
            if _in_bay(s, bay):
                grown |= s.x < bay.x or s.y < bay.y or s.z < bay.z or s.x2 > bay.x2 or s.y2 > bay.y2
                bay.x, bay.y, bay.z = min(bay.x, s.x), min(bay.y, s.y), min(bay.z, s.z)
                bay.x2, bay.y2 = max(bay.x2, s.x2), max(bay.y2, s.y2)
    return bay


@helper
def _take_up_bay(t: Trip, most: int) -> int:
    """Lifts a bay that would be better turned end for end, which keeps its packing. Gives its two ends' sum, or 0."""
    bay, gain, start = _pick_bay(t), 0.0, t.rows
    for row in range(start):
        stay = t.stays[row]
        if _in_bay(stay, bay):
            gain += t.goods[stay.unit].weight * (bay.x + bay.x2 - stay.x - stay.x2)
            if stay.first < 0 and not _halve(t, row, 0):
                return 0
    if gain * t.legs[0].kept_shift <= 0 or not _dig_out(t, start, most):
        return 0
    for row in range(t.rows - 1, t.units - 1, -1):
        if _in_bay(t.stays[row], bay):
            _lift(t, row)
    _lift_carried(t, 0, FAR, False)
    return int(bay.x + bay.x2)


@helper
def _ruin(t: Trip, most: int) -> bool:
    """Changes what is removed, or drops a move, adds one, does both, or only lifts moved stays to place them anew."""
    draw, join, moved = _chance(t), _chance(t) < 0.75, t.rows - t.units
    drop, add, lifted = draw < 0.33 and moved > 0, 0.13 < draw < 0.62 or not moved, max(_pick(t, 5) - 2, 0)
    if (t.loss > 0 or t.allowance > 0) and _chance(t) < (0.6 if t.loss > t.allowance else 0.15):
        if not _change_removals(t, most + moved):
            return False
        _tidy(t, False)
        drop = add = False
    elif not (drop or add):
        lifted = 1 + _pick(t, 3)
    if drop and not _leave_alone(t, t.stays[t.units + _pick(t, moved)].unit):
        return False
    start = t.waits
    for _ in range(add * (1 + (_chance(t) < 0.2))):
        if not (_take_up(t, most) and _lift_carried(t, start, FAR, False)):
            return False
    _lift_some(t, lifted)
    if not _lift_carried(t, start, t.units if _chance(t) < 0.02 else 4 + _pick(t, 14), join):
        return False
    _tidy(t, join)
    return True


# Putting them back.


@helper
def _draw_style(t: Trip, mirror: int) -> Style:
    order = AS_STACKED if mirror or _chance(t) < 0.2 else LARGE_FIRST if _chance(t) < 0.6 else DENSE_FIRST
    sticky = 2.0 if mirror else _chance(t) * 1.3 if order == AS_STACKED and _chance(t) < 0.3 else 0.0
    end = 0 if _chance(t) < (0.5 if t.loss > t.allowance else 0.9) else 1 if _chance(t) < 0.3 else -1
    climb = 0.1 if order == AS_STACKED else 0.1 - 0.2 * _chance(t)
    snug, noise = 0.7 * _chance(t), t.unit_side * _chance(t) ** 2
    return Style(order, sticky, end, 1 - 2 * _pick(t, 2), climb, snug, noise, mirror)


@helper
def _sort_waiting(t: Trip, style: Style) -> None:
    """Earlier moves go first, and so do later stops, since both may be built on. `buries` marks the sticky ones."""
    for at in range(t.waits):
        assign(t.probe[0], t.waiting[at])
        stay = t.probe[0]
        goods = t.goods[stay.unit]
        stay.buries = stay.placed and (at > 0 or style.sticky > 1.2) and _chance(t) < style.sticky
        if style.order == AS_STACKED:
            rearwards = stay.x / t.length * (-1 if style.end < 0 else 1)
            key = 4 * (1 - stay.buries) + stay.z / t.z2 - rearwards * 1e-3
        else:
            size = goods.bulk if style.order == LARGE_FIRST else goods.weight / goods.bulk
            key = -(stay.last + stay.stop) * 100 - log(size + 1e-9) + _chance(t)
        key += 1e5 * stay.first
        while at and t.keys[at - 1] > key:
            t.keys[at] = t.keys[at - 1]
            assign(t.waiting[at], t.waiting[at - 1])
            at -= 1
        t.keys[at] = key
        assign(t.waiting[at], stay)


@helper
def _put_back(t: Trip, style: Style, most: float) -> bool:
    """Places every waiting stay. Gives up as soon as the state is sure to cost more than `most`."""
    _tally(t)
    loss, cost, _ = _account(t)
    cost += min(loss, t.allowance) * t.loss_price
    for stay in t.waiting[: t.waits]:
        stay.buries = 0
        cost += _price(t, stay)
    if cost + _penalties(t, False) > most:
        return False
    _sort_waiting(t, style)
    _crushes(t)
    start = t.rows
    for at in range(t.waits):
        want = t.waiting[at]
        _weigh(t, want, -1, True)
        if _price(t, want) < inf and _place(t, at, style, want.buries == 1):
            _weigh(t, t.stays[t.rows], 1, False)
            if t.fragile:
                _bear(t, t.rows)
        else:
            assign(t.stays[t.rows], want)
            t.stays[t.rows].placed = 0
            loss += _loss(t, t.stays[t.rows])
            if most < inf and loss > max(t.loss, t.allowance):
                return False
        t.rows += 1
        if loss <= t.allowance and cost + _penalties(t, False) > most:
            return False
    t.waits = 0
    return not t.dig or _dig_out(t, start, FAR)


# The chain of steps.


@helper
def _keep(t: Trip) -> None:
    """Makes the state, just tallied, the current one, and the best if it is."""
    legal = True
    t.loss, t.moves, t.fixed = _account(t)
    t.kept_rows = t.rows
    for row in range(t.rows):
        assign(t.kept[row], t.stays[row])
    for leg in t.legs[: t.leg_count]:
        leg.kept_excess, leg.kept_shift = leg.excess, leg.low_x + leg.high_x - 2 * leg.moment_x
        legal &= leg.excess == 0
    if not legal or t.loss >= STRANDED or t.fixed + 1e-9 >= t.best_fixed:
        return
    for first in range(t.leg_count):
        if _tangled(t, first):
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
    room -= heat * worst**0.2 * log(1 - _chance(t))
    most, most_rows = t.fixed + room, t.rows + int(min(room / min(t.legs[0].price, 1), t.room)) + 3
    if t.legs[0].kept_excess > 0 and t.legs[0].price < inf and _chance(t) < 0.02:
        mirror = _take_up_bay(t, most_rows)
        if not mirror:
            return False
    elif not _ruin(t, most_rows):
        return False
    if t.freed:
        _settle(t)
    t.dig = _chance(t) < 0.1
    placed = _put_back(t, _draw_style(t, mirror), most)
    t.dig = 0
    if not placed:
        return False
    _tally(t)
    if _account(t)[2] + _penalties(t, True) > most:
        return False
    _settle(t)
    return not _crushes(t)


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
        _add_removed(t, unit)


@helper
def _enter(t: Trip) -> None:
    """Takes up the stays as they are, and places any that wait."""
    start = t.rows
    if t.waits:
        _put_back(t, _draw_style(t, 0), inf)
    end = t.rows
    while _crushes(t):
        if end == start:
            _strand_all(t)
            break
        end = start + (end - start) * 3 // 4
        for stay in t.stays[end : t.rows]:  # the last to go in, so nothing rests on them
            stay.placed = 0
    _tally(t)
    _penalties(t, True)
    _keep(t)


@bare
def anneal(trips: Records, work: int, heat: float, last_heat: float, pace: float, enough: float) -> None:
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
def begin(trips: Records, ends: Records, removed: Records) -> None:
    """Takes out the units that are `removed`, and those that may not stay where they were found past leg `ends`."""
    t, fits = trips[0], True
    t.rows, t.waits = t.units, 0
    for found in t.stays[: t.units]:
        found.last = found.stop
    for unit in range(t.units):
        last = -1 if removed[unit] else min(ends[unit], t.goods[unit].latest)
        fits = fits and (last >= t.stays[unit].last or _split(t, unit, last + 1, FAR))
    for row in range(t.rows - 1, t.units - 1, -1):
        stay = t.stays[row]
        if stay.last > min(ends[stay.unit], t.goods[stay.unit].latest):
            _lift(t, row)
    _lift_carried(t, 0, FAR, True)
    for unit in range(t.units):
        fits = fits and (not removed[unit] or _remove(t, unit, FAR))
    _tidy(t, True)
    if not fits:
        _strand_all(t)


@bare
def survey(trips: Records) -> None:
    """Sets how long each unit may stay where it was found, whatever the weight limits."""
    t = trips[0]
    t.rows = t.units
    _tangled(t, -1)
    for unit in range(t.units):
        assign(t.probe[0], t.stays[unit])
        stay = t.probe[0]
        fine = t.marks[unit] == 0 and _inside(t, stay) and _may_ride(t, stay)
        for other in t.stays[: t.units]:
            if other.unit < unit or (t.hard and other.stop < stay.stop):
                fine = fine and not _clash(t, stay, other, t.hard == 1 and other.stop < stay.stop)
        while stay.last >= 0 and not (fine and _supported(t, stay)):
            stay.last -= 1
        t.goods[unit].latest = stay.last
    contacts = _list_contacts(t) if t.fragile else 0
    for leg in range(t.leg_count if contacts else 0):
        _pass_weight_down(t, contacts, leg)
        for contact in t.contacts[:contacts]:
            if _touch_on(t, contact, leg) and t.spare[contact.lower * t.leg_count + leg] < 0:
                t.goods[contact.upper].latest = min(t.goods[contact.upper].latest, leg - 1)
