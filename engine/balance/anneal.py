"""The compiled search: simulated annealing over the whole trip, which takes a few stays out and puts them back.

Every state obeys the rules of geometry, support, crush and access. Only the weight limits may be broken, at a price
for each leg that rises while the leg is illegal. The kernels call each other, so Numba's cache needs them in one file.
"""

from math import inf, log
from typing import NamedTuple, cast

from numba.extending import register_jitable

from engine.balance.stays import Record, Records, Trip
from engine.solving.kernels import MOST, PER_WEIGHT, PER_X, PER_Y, Function, kernel

FAR = 1 << 40
ROUNDING = 0.01  # of a moment; `statics.is_legal` has the last word
STRANDED = 1e9  # the loss of a unit that is aboard and has no place
LOSS_PRICE = 1e4  # of each unit removed beyond the allowance, in moves
BURIAL_PRICE = 2.0  # of a place that is in the way of an earlier stop, where the settings allow one
LEAST_CONTACT = 0.5  # a new place has this share of its base on something, even if the settings ask for less
PENALTY_STEP, LEAST_PENALTY, MOST_PENALTY = 1.002, 0.3, 200.0
AS_STACKED, LARGE_FIRST, DENSE_FIRST = range(3)


def helper(function: Function) -> Function:
    """Compiled into the kernels that call it. It allocates nothing, and so can skip counting references to arrays."""
    return cast(Function, register_jitable(_nrt=False, error_model="numpy")(function))


class Style(NamedTuple):
    """How one step puts its units back."""

    order: int
    sticky: float  # the chance that a unit first tries the place that it had
    end: int  # -1 packs to the front wall, 1 to the doors, and 0 to where the balance wants the weight
    wall: int  # 1 starts from the left wall, -1 from the right
    climb: float  # what a unit of height costs, against a unit of distance from the aim
    noise: float


class Aim(NamedTuple):
    """Where a unit's centre should be."""

    x: float
    low_y: float
    high_y: float
    own_turn: bool
    strict: bool  # it may not be in the way of an earlier stop's goods


@helper
def _chance(chain: Record) -> float:
    chain.random = chain.random * 6364136223846793005 + 1442695040888963407
    return float((chain.random >> 33) & 0x3FFFFFFF) / 0x40000000


@helper
def _pick(chain: Record, count: int) -> int:
    return int(_chance(chain) * count)


# How two stays stand to each other.


@helper
def _meet(a: Record, b: Record) -> bool:
    """Whether both are aboard at some time, in the same lane. Only then can they matter to each other."""
    return bool((a.y < b.y2) & (b.y < a.y2) & (a.first <= b.last) & (b.first <= a.last) & (a.placed & b.placed))


@helper
def _blocks(rules: Record, a: Record, b: Record) -> bool:
    if a.z >= b.z2:
        return bool(a.x < b.x2 and b.x < a.x2)
    return bool(rules.rear_doors and a.x >= b.x2 and a.z2 > b.z)


@helper
def _shared_area(a: Record, b: Record) -> float:
    return float(max(min(a.x2, b.x2) - max(a.x, b.x), 0)) * max(min(a.y2, b.y2) - max(a.y, b.y), 0)


@helper
def _rests_on(a: Record, b: Record) -> bool:
    return bool(a.z == b.z2 and _shared_area(a, b) > 0)


@helper
def _may_block(a: Record, b: Record, strict: bool) -> bool:
    if strict:
        return bool(a.first >= b.first and a.last <= b.last and a.stop <= b.stop)
    return bool(a.first >= b.first and (a.last <= b.last or b.last == b.stop))


@helper
def _stretch(rules: Record, upper: Record) -> int:
    """A later stop's unit below this one may not stick out by so much towards the doors."""
    return int(max(min(rules.reach_height - upper.z, rules.reach_length), 1))


@helper
def _barred(rules: Record, new: Record, other: Record, strict: bool) -> tuple[int, int]:
    """The stretch of their lane that `other` keeps `new` out of. It is empty if the two ends are in the wrong order."""
    low, high, reach = FAR, -FAR, strict and rules.reach_length >= 0
    if new.z >= other.z2:
        if not _may_block(new, other, strict):
            low, high = other.x, other.x2
        if reach and other.stop > new.stop:
            low, high = -FAR, max(high, other.x2 - _stretch(rules, new) - (new.x2 - new.x) + 1)
    elif other.z >= new.z2:
        if not _may_block(other, new, strict):
            low, high = other.x, other.x2
        if reach and new.stop > other.stop:
            low, high = min(low, other.x2 + _stretch(rules, other) - 1), FAR
    else:
        low = -FAR if rules.rear_doors and not _may_block(other, new, strict) else other.x
        high = FAR if rules.rear_doors and not _may_block(new, other, strict) else other.x2
    return low, high


@helper
def _clash(rules: Record, new: Record, other: Record, strict: bool) -> bool:
    if not _meet(new, other):
        return False
    low, high = _barred(rules, new, other, strict)
    return bool(new.x2 > low and new.x < high)


@helper
def _inside(rules: Record, s: Record) -> bool:
    return bool(
        s.x >= rules.x and s.y >= rules.y and s.z >= 0 and s.x2 <= rules.x2 and s.y2 <= rules.y2 and s.z2 <= rules.z2
    )


@helper
def _lasts_under(lower: Record, upper: Record) -> bool:
    return bool(lower.placed and lower.first <= upper.first and lower.last >= upper.last)


@helper
def _supported(t: Trip, stay: Record) -> bool:
    area = 0.0
    for row in range(t.chain[0].rows):
        if t.stays[row].z2 == stay.z and _lasts_under(t.stays[row], stay):
            area += _shared_area(stay, t.stays[row])
    return bool(stay.z == 0 or area >= t.rules[0].support * _shared_area(stay, stay) * (1 - 1e-13))


@helper
def _fits(t: Trip, stay: Record, strict: bool) -> bool:
    t.chain[0].work += t.chain[0].rows
    for row in range(t.chain[0].rows):
        if _clash(t.rules[0], stay, t.stays[row], strict):
            return False
    return _inside(t.rules[0], stay) and _may_ride(t, stay) and _supported(t, stay)


@helper
def _may_ride(t: Trip, stay: Record) -> bool:
    for turn in range(t.goods[stay.unit].turns):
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
    rules, count, done, free = t.rules[0], 0, 0, 0
    for row in range(t.chain[0].rows):
        t.marks[row] = 0
        if t.stays[row].first == first:
            t.aboard[count] = row
            count += 1
    for a in t.aboard[:count]:
        for b in t.aboard[:count]:
            t.marks[a] += _meet(t.stays[a], t.stays[b]) and _blocks(rules, t.stays[a], t.stays[b])
        t.near[free] = a
        free += t.marks[a] == 0
    while done < free:
        loaded = t.stays[t.near[done]]
        done += 1
        for a in t.aboard[:count]:
            if _meet(t.stays[a], loaded) and _blocks(rules, t.stays[a], loaded):
                t.marks[a] -= 1
                t.near[free] = a
                free += t.marks[a] == 0
    return done < count


# Weight on top.


@helper
def _list_contacts(t: Trip) -> int:
    """Who rests on whom, from the top down."""
    rows, count = t.chain[0].rows, 0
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
    t.chain[0].work += rows * rows // 4
    return count


@helper
def _touch_on(t: Trip, contact: Record, leg: int) -> bool:
    a, b = t.stays[contact.upper], t.stays[contact.lower]
    return bool(max(a.first, b.first) <= leg <= min(a.last, b.last))


@helper
def _pass_weight_down(t: Trip, contacts: int, leg: int) -> None:
    """Leaves in `spare` each stay's own limit, less what it carries."""
    for row in range(t.chain[0].rows):
        t.resting[row] = t.keys[row] = 0
    for contact in t.contacts[:contacts]:
        t.resting[contact.upper] += contact.area * _touch_on(t, contact, leg)
    for contact in t.contacts[:contacts]:
        if _touch_on(t, contact, leg):
            weight = t.goods[t.stays[contact.upper].unit].weight + t.keys[contact.upper]
            t.keys[contact.lower] += weight * contact.area / t.resting[contact.upper]
    for row in range(t.chain[0].rows):
        t.spare[leg, row] = t.goods[t.stays[row].unit].max_top - t.keys[row] + 1e-4


@helper
def _crushes(t: Trip) -> bool:
    """Also leaves in `spare` what each stay can still take, as far as those under it allow."""
    if not t.rules[0].fragile:
        return False
    contacts, crushed = _list_contacts(t), False
    for leg in range(len(t.legs)):
        _pass_weight_down(t, contacts, leg)
        for at in range(contacts - 1, -1, -1):
            c = t.contacts[at]
            if _touch_on(t, c, leg):
                crushed |= t.spare[leg, c.lower] < 0
                through = t.spare[leg, c.lower] * t.resting[c.upper] / c.area
                t.spare[leg, c.upper] = min(t.spare[leg, c.upper], through)
    return crushed or contacts == len(t.contacts)


@helper
def _spare_under(t: Trip, row: int, stay: Record) -> float:
    spare = inf
    for leg in range(stay.first, stay.last + 1):
        spare = min(spare, t.spare[leg, row])
    return spare


@helper
def _bear(t: Trip, new: int) -> None:
    """Keeps `spare` roughly right as a stay is added. `_crushes` judges the finished step."""
    stay = t.stays[new]
    goods = t.goods[stay.unit]
    for leg in range(stay.first, stay.last + 1):
        t.spare[leg, new] = goods.max_top
    for row in range(new):
        if _rests_on(stay, t.stays[row]) and _lasts_under(t.stays[row], stay):
            share = _shared_area(stay, t.stays[row]) / _shared_area(stay, stay)
            for leg in range(stay.first, stay.last + 1):
                t.spare[leg, row] -= goods.weight * share
                t.spare[leg, new] = min(t.spare[leg, new], t.spare[leg, row] / share)


# Moments, and what a state costs.


@helper
def _weigh(t: Trip, stay: Record, sign: int, waiting: bool) -> None:
    weight, rules = sign * t.goods[stay.unit].weight, t.rules[0]
    x, y = (stay.x + stay.x2) / 2, (stay.y + stay.y2) / 2
    half = t.turns[stay.unit, 0, 0] / 2  # turns are sorted, so this is the least
    for number in range(max(stay.first, 0), stay.last + 1):
        leg = t.legs[number]
        leg.pieces += sign
        leg.weight += weight
        leg.moment_x += weight * x
        leg.moment_y += weight * y
        if waiting:
            leg.ahead += weight * (x - rules.x - half)
            leg.behind += weight * (rules.x2 - half - x)


@helper
def _set_limits(t: Trip, leg: Record) -> None:
    leg.low_x, leg.high_x = 0, leg.weight * t.rules[0].length
    leg.low_y, leg.high_y, leg.overweight = 0, leg.weight * t.rules[0].width, 0
    for edge in range(len(t.ldd) if leg.assessed and leg.weight > 0 else 0):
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
    excess += leg.overweight * t.rules[0].length
    return float(excess / t.rules[0].unit_moment) if excess > ROUNDING else 0.0


@helper
def _tally(t: Trip) -> None:
    for leg in t.legs:
        leg.pieces = 0
        leg.weight = leg.moment_x = leg.moment_y = leg.ahead = leg.behind = 0
    for stay in t.stays[: t.chain[0].rows]:
        if stay.placed:
            _weigh(t, stay, 1, False)
    for stay in t.waiting[: t.chain[0].waiting]:
        _weigh(t, stay, 1, True)
    for leg in t.legs:
        _set_limits(t, leg)
    t.chain[0].work += 2 * t.chain[0].rows


@helper
def _price(t: Trip, stay: Record) -> float:
    leg = t.legs[stay.first]
    return inf if t.goods[stay.unit].heavy and not leg.equipment else float(leg.price + BURIAL_PRICE * stay.buries)


@helper
def _loss(t: Trip, stay: Record) -> float:
    if not stay.placed:
        whole_trip = stay.first == 0 and stay.last == stay.stop
        return float(t.goods[stay.unit].loss) if whole_trip and t.rules[0].may_remove else STRANDED
    # The truck does not call where all the goods were removed, so nothing can be moved there.
    return STRANDED if stay.first and t.legs[stay.first - 1].pieces == t.legs[stay.first].pieces else 0.0


@helper
def _account(t: Trip) -> tuple[float, float, float]:
    """The loss, the moves, and the cost of both."""
    loss = moves = bulk = 0.0
    for stay in t.stays[len(t.goods) : t.chain[0].rows]:
        loss += _loss(t, stay)
        if stay.placed:
            moves += _price(t, stay)
        else:
            bulk += t.goods[stay.unit].bulk
    # While too much is left out, small units are the better ones to leave: they find a place sooner.
    beyond = loss - t.chain[0].allowance
    return loss, moves, moves + (LOSS_PRICE * (beyond + bulk / 10) if beyond > 0 else 0)


@helper
def _penalties(t: Trip, sideways: bool) -> float:
    cost = 0.0
    for leg in t.legs:
        leg.excess = _excess(t, leg, sideways)
        cost += leg.penalty * leg.excess
    return cost


# Finding a place.


@helper
def _aim(t: Trip, stay: Record, style: Style) -> tuple[float, float, float]:
    """The middle of the lengthwise window, and the sideways window. The stay's moments are out of the sums."""
    weight, rules = max(t.goods[stay.unit].weight, 1), t.rules[0]
    low_x, high_x, low_y, high_y = -inf, inf, -inf, inf
    for leg in t.legs[stay.first : stay.last + 1]:
        low_x, high_x = max(low_x, leg.low_x - leg.moment_x), min(high_x, leg.high_x - leg.moment_x)
        low_y, high_y = max(low_y, leg.low_y - leg.moment_y), min(high_y, leg.high_y - leg.moment_y)
    x = style.end * inf if style.end else (low_x + high_x) / 2 / weight
    if low_y > high_y:
        low_y = high_y = (low_y + high_y) / 2
    low_y, high_y = min(max(low_y / weight, 0), rules.width), min(max(high_y / weight, 0), rules.width)
    return min(max(x, 0), rules.length), low_y, high_y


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
    probe, chain = t.probe[0], t.chain[0]
    length, width, next_y = probe.x2 - probe.x, probe.y2 - probe.y, wall * FAR
    weight = t.goods[probe.unit].weight
    while step * (limit - x) >= 0:
        start = x
        chain.work += chain.bars + chain.ledges + 4
        for bar in t.bars[: chain.bars]:
            if (bar.y < probe.y2) & (probe.y < bar.y2) & (bar.x < x + length) & (x < bar.x2):
                x = bar.x2 if step > 0 else bar.x - length
                next_y = _sooner(next_y, bar.y2 if wall > 0 else bar.y - width, wall)
        if x != start:
            continue
        probe.x, probe.x2, area, next_x = x, x + length, 0.0, step * FAR
        for ledge in t.ledges[: chain.ledges]:
            shared = _shared_area(probe, ledge)
            area += shared if weight * shared <= ledge.spare * length * width or not shared else -inf
        if area >= max(t.rules[0].support, LEAST_CONTACT) * length * width:
            return x, next_y
        for ledge in t.ledges[: chain.ledges]:
            next_y = _sooner(next_y, _next_edge(probe.y, ledge.y, ledge.y2 - width, wall), wall)
            if ledge.y < probe.y2 and probe.y < ledge.y2:
                next_x = _sooner(next_x, _next_edge(x, ledge.x, ledge.x2 - length, step), step)
        x = next_x
    return FAR, next_y


@helper
def _sweep(t: Trip, span: tuple[int, int, int, int], aim: Aim, style: Style, base: float) -> None:
    """Tries the probe lane by lane. `span` bounds its corner. A better place goes into the first free row."""
    probe, chain, wall = t.probe[0], t.chain[0], style.wall
    length, width = probe.x2 - probe.x, probe.y2 - probe.y
    low_x, low_y, high_x, high_y = span
    ideal = int(aim.x - length / 2) // 1000 * 1000  # whole centimetres are easier to follow
    start, y = min(max(ideal, low_x), high_x), low_y if wall > 0 else high_y
    in_window = int(aim.low_y - width / 2) + 1 if wall > 0 else int(aim.high_y - width / 2)
    in_window = min(max(in_window, low_y), high_y)
    while low_y <= y <= high_y:
        probe.y, probe.y2, centre = y, y + width, y + width / 2
        cost = base + max(aim.low_y - centre, centre - aim.high_y, 0) + 0.03 * wall * centre
        next_y = in_window if wall * (in_window - y) > 0 else wall * FAR
        for step in (-1, 1):
            within = int(min(chain.score - cost, FAR))
            limit = min(high_x, ideal + within) if step > 0 else max(low_x, ideal - within)
            x, turning = _slide(t, start + (step > 0), limit, step, wall)
            next_y = _sooner(next_y, turning, wall)
            if x != FAR and cost + abs(x - ideal) < chain.score:
                chain.score = cost + abs(x - ideal)
                t.stays[chain.rows] = probe
        y = next_y


@helper
def _list_bars(t: Trip, low_x: int, high_x: int, strict: bool) -> None:
    chain = t.chain[0]
    chain.bars = 0
    chain.work += 2 * chain.near
    for row in t.near[: chain.near]:
        other, bar = t.stays[row], t.bars[chain.bars]
        bar.x, bar.x2 = _barred(t.rules[0], t.probe[0], other, strict)
        bar.y, bar.y2 = other.y, other.y2
        chain.bars += bar.x < high_x and bar.x2 > low_x


@helper
def _try_level(t: Trip, want: Record, z: int, aim: Aim, style: Style) -> None:
    """Tries each turn on the ledges, which are all at this height."""
    rules, chain, probe = t.rules[0], t.chain[0], t.probe[0]
    x, y, x2, y2 = FAR, FAR, -FAR, -FAR
    for ledge in t.ledges[: chain.ledges]:
        x, y, x2, y2 = min(x, ledge.x), min(y, ledge.y), max(x2, ledge.x2), max(y2, ledge.y2)
    overhang, listed = 1 - max(rules.support, LEAST_CONTACT), False
    for turn in range(t.goods[want.unit].turns):
        length, width, height = t.turns[want.unit, turn, 0], t.turns[want.unit, turn, 1], t.turns[want.unit, turn, 2]
        over_x, over_y = int(overhang * length), int(overhang * width)
        low_x, high_x = max(x - over_x, rules.x), min(x2 + over_x, rules.x2) - length
        low_y, high_y = max(y - over_y, rules.y), min(y2 + over_y, rules.y2) - width
        if low_x > high_x or low_y > high_y or z + height > rules.z2 or (aim.own_turn and not _rides_as(t, want, turn)):
            continue
        base = style.climb * z + style.noise * _chance(chain)
        if base + max(aim.x - high_x - length / 2, low_x + length / 2 - aim.x, 0) - 0.03 * rules.width > chain.score:
            continue
        if not listed:
            _list_near(t, y if not overhang else 0, y2 if not overhang else FAR)
            listed = True
        probe.x, probe.y, probe.z, probe.x2, probe.y2, probe.z2 = 0, 0, z, length, width, z + height
        _list_bars(t, low_x, high_x + length, aim.strict)
        _sweep(t, (low_x, low_y, high_x, high_y), aim, style, base)


@helper
def _list_near(t: Trip, y: int, y2: int) -> None:
    chain, count = t.chain[0], 0
    chain.work += chain.aboard
    for row in t.aboard[: chain.aboard]:
        t.near[count] = row
        count += (t.stays[row].y < y2) & (y < t.stays[row].y2)
    chain.near = count


@helper
def _add_ledge(t: Trip, top: Record, spare: float) -> None:
    ledge = t.ledges[t.chain[0].ledges]
    ledge.x, ledge.y, ledge.x2, ledge.y2, ledge.spare = top.x, top.y, top.x2, top.y2, spare
    t.chain[0].ledges += 1


@helper
def _list_aboard(t: Trip, want: Record, strict: bool) -> int:
    """Lists the stays that share a leg with this one. Those that it could rest on go into `marks`, and are counted."""
    rules, chain, tops, lowest = t.rules[0], t.chain[0], 0, FAR
    for turn in range(t.goods[want.unit].turns):
        lowest = min(lowest, t.turns[want.unit, turn, 2])
    chain.aboard = 0
    chain.work += 2 * chain.rows
    for row in range(chain.rows):
        other = t.stays[row]
        if other.placed and other.first <= want.last and want.first <= other.last:
            t.aboard[chain.aboard], t.marks[tops] = row, row
            chain.aboard += 1
            tops += other.z2 + lowest <= rules.z2 and _lasts_under(other, want) and _may_block(want, other, strict)
    return 0 if rules.floor_only else tops


@helper
def _find_place(t: Trip, want: Record, aim: Aim, style: Style) -> bool:
    chain = t.chain[0]
    t.probe[0] = want
    t.probe[0].placed, t.probe[0].buries = 1, not aim.strict
    tops = _list_aboard(t, want, aim.strict)
    chain.score, chain.ledges = inf, 0
    _add_ledge(t, t.rules[0], inf)
    _try_level(t, want, 0, aim, style)
    while tops:
        z, others, chain.ledges = t.stays[t.marks[0]].z2, 0, 0
        chain.work += tops
        for row in t.marks[:tops]:
            if t.stays[row].z2 == z:
                _add_ledge(t, t.stays[row], _spare_under(t, row, want) if t.rules[0].fragile else inf)
            else:
                t.marks[others] = row
                others += 1
        tops = others
        _try_level(t, want, z, aim, style)
    return bool(chain.score < inf)


@helper
def _follow(t: Trip, at: int, strict: bool) -> bool:
    """Puts a waiting stay back on the one that it stood on, wherever that has gone, so that stacks stay whole."""
    want, rows = t.waiting[at], t.chain[0].rows
    for before in range(at):
        old, new = t.waiting[before], t.stays[rows - at + before]
        if _rests_on(want, old) and new.placed and new.x2 - new.x == old.x2 - old.x:
            return _try_shifted(t, want, new.x - old.x, new.y - old.y, new.z2 - old.z2, strict)
    return False


@helper
def _try_shifted(t: Trip, want: Record, dx: int, dy: int, dz: int, strict: bool) -> bool:
    t.stays[t.chain[0].rows] = want
    s = t.stays[t.chain[0].rows]
    s.x, s.y, s.z, s.x2, s.y2, s.z2 = s.x + dx, s.y + dy, s.z + dz, s.x2 + dx, s.y2 + dy, s.z2 + dz
    s.placed, s.buries = 1, not strict
    return _fits(t, s, strict)


@helper
def _place(t: Trip, at: int, style: Style, sticky: bool) -> bool:
    """Finds a waiting stay a place, in the first free row."""
    want, stacked = t.waiting[at], style.order == AS_STACKED
    x, low_y, high_y = _aim(t, want, style)
    for attempt in range(1 if t.rules[0].hard else 2):
        strict = attempt == 0
        if (stacked and _follow(t, at, strict)) or (sticky and _try_shifted(t, want, 0, 0, 0, strict)):
            return True
        for own_turn in range(1 if stacked else 0, -1, -1):
            if _find_place(t, want, Aim(x, low_y, high_y, own_turn == 1, strict), style):
                return True
    return False


# Taking stays out. The waiting list is also the list of those whose blockers are still to be seen to.


@helper
def _lift(t: Trip, row: int) -> None:
    chain = t.chain[0]
    t.waiting[chain.waiting] = t.stays[row]
    chain.waiting += 1
    chain.rows -= 1
    t.stays[row] = t.stays[chain.rows]


@helper
def _cut(t: Trip, row: int, leg: int) -> None:
    """Ends a stay before this leg. The rest of it waits for a new place."""
    chain = t.chain[0]
    if chain.rows + chain.waiting + 2 >= len(t.stays):
        chain.score = -inf
        return
    t.waiting[chain.waiting] = t.stays[row]
    t.waiting[chain.waiting].first, t.stays[row].last = leg, leg - 1
    chain.waiting += 1


@helper
def _clear_the_way(t: Trip, start: int, most: int, join: bool) -> bool:
    """Takes out what the waiting stays from `start` on carried or were blocked by. False if that is over `most`."""
    chain, at = t.chain[0], start
    chain.score = 0
    while at < chain.waiting <= most:
        gone = t.waiting[at]
        at += 1
        chain.work += chain.rows
        for row in range(chain.rows - 1, -1, -1):
            other = t.stays[row]
            if _meet(other, gone) and _blocks(t.rules[0], other, gone):
                if other.first < gone.first:
                    _cut(t, row, gone.first)
                elif other.z == gone.z2:
                    _lift(t, row)
            elif other.unit == gone.unit and other.first >= 0 and (join or not other.placed):
                _lift(t, row)
    return bool(chain.waiting <= most and chain.score == 0)


@helper
def _tidy(t: Trip, join: bool) -> None:
    """Trims waiting stays to the legs on which their units need a place, and joins those that follow each other."""
    chain, count = t.chain[0], 0
    for stay in t.waiting[: chain.waiting]:
        stay.first = max(stay.first, t.stays[stay.unit].last + 1)
    for stay in t.waiting[: chain.waiting if join else 0]:
        at = 0
        while at < chain.waiting and stay.first <= stay.last:
            after = t.waiting[at]
            at += 1
            if after.unit == stay.unit and after.last >= after.first == stay.last + 1:
                stay.last, after.last, at = after.last, -1, 0
    for at in range(chain.waiting):
        if t.waiting[at].first <= t.waiting[at].last:
            t.waiting[count] = t.waiting[at]
            count += 1
    chain.waiting = count


@helper
def _pick_leg(t: Trip) -> int:
    """An illegal leg if the draw meets one, or now and then a leg before it."""
    chain, leg = t.chain[0], 0
    for _ in range(min(len(t.legs), 4)):
        leg = _pick(chain, len(t.legs))
        if t.legs[leg].kept_excess > 0:
            break
    while leg and _chance(chain) < 0.25:
        leg -= 1
    return min(max(leg, int(t.legs[0].price == inf)), len(t.legs) - 1)


@helper
def _pick_standing(t: Trip, leg: int, climb: float) -> int:
    """A stay that lasts into this leg, most often one that little or nothing blocks. -1 if there is none."""
    chain, found = t.chain[0], -1
    while found < 0 or _chance(chain) < climb:
        row, blocker = _pick(chain, chain.rows), -1
        for _ in range(chain.rows):
            row = row + 1 if row + 1 < chain.rows else 0
            other = t.stays[row]
            if other.placed and other.first < leg <= other.last and (found >= 0 or _chance(chain) < 0.3):
                if found < 0 or (_meet(other, t.stays[found]) and _blocks(t.rules[0], other, t.stays[found])):
                    blocker = row
                    break
        chain.work += chain.rows // 2
        if blocker < 0:
            break
        found = blocker
    return found


@helper
def _leave_alone(t: Trip, unit: int) -> bool:
    """Keeps a unit longer where it was found, or else one that it would then block. What is in that place comes out."""
    rules, chain, probe, units = t.rules[0], t.chain[0], t.probe[0], len(t.goods)
    last = len(t.legs) if _chance(chain) < 0.6 else t.stays[unit].last + 1
    for _ in range(8):
        t.probe[0] = t.stays[unit]
        probe.last = min(last, t.goods[unit].latest)
        chain.work += units
        for row in range(units):
            if row != probe.unit and _clash(rules, probe, t.stays[row], False):
                unit = row
        if unit == probe.unit:
            break
    if unit != probe.unit or probe.last <= t.stays[unit].last:
        return False
    start = chain.waiting
    for row in range(chain.rows - 1, units - 1, -1):
        other = t.stays[row]
        if other.first <= probe.last if other.unit == unit else _clash(rules, other, probe, not other.buries):
            _lift(t, row)
    _clear_the_way(t, start, FAR, False)
    t.stays[unit].last = probe.last
    return True


@helper
def _lift_some(t: Trip, count: int) -> None:
    """Lifts moved stays, by preference those near the first one waiting."""
    chain, units = t.chain[0], len(t.goods)
    for _ in range(min(count, chain.rows - units)):
        chosen, nearest = 0, FAR
        for _ in range(3 if chain.waiting else 1):
            row = units + _pick(chain, chain.rows - units)
            a, b = t.stays[row], t.waiting[0]
            apart = abs(a.x - b.x) // 2 + abs(a.y - b.y) + (a.first > b.last or b.first > a.last) * t.rules[0].length
            if apart < nearest:
                chosen, nearest = row, apart
        _lift(t, chosen)


@helper
def _lift_unplaced(t: Trip) -> int:
    """Lifts one of the stays that have no place, and gives its unit, or -1."""
    chain, chosen, seen = t.chain[0], -1, 0
    for row in range(len(t.goods), chain.rows):
        seen += not t.stays[row].placed
        if not t.stays[row].placed and _pick(chain, seen) == 0:
            chosen = row
    if chosen < 0:
        return -1
    _lift(t, chosen)
    return int(t.waiting[chain.waiting - 1].unit)


@helper
def _remove(t: Trip, unit: int, most: int) -> bool:
    """Takes a unit off the truck at the depot."""
    chain, start = t.chain[0], t.chain[0].waiting
    if t.stays[unit].last >= 0:
        _cut(t, unit, 0)
    for row in range(chain.rows - 1, len(t.goods) - 1, -1):
        if t.stays[row].unit == unit:
            _lift(t, row)
    if not _clear_the_way(t, start, most, False) or t.stays[unit].last >= 0:
        return False
    t.stays[chain.rows] = t.stays[unit]
    off = t.stays[chain.rows]
    off.first, off.last, off.placed = 0, off.stop, 0
    chain.rows += 1
    for stay in t.waiting[: chain.waiting]:
        if stay.unit == unit:
            stay.last = -1
    return True


@helper
def _change_removals(t: Trip, most: int) -> bool:
    """Brings a removed unit back, removes one, or both."""
    chain = t.chain[0]
    if chain.loss + 1 > chain.allowance or _chance(chain) < 0.3:
        unit = _lift_unplaced(t)
        if unit >= 0 and _chance(chain) < 0.7:
            _leave_alone(t, unit)
    if not t.rules[0].may_remove or (chain.loss > chain.allowance and _chance(chain) < 0.7):
        return True
    unit = _pick(chain, len(t.goods))
    if _chance(chain) < 0.7:
        unit = t.stays[max(_pick_standing(t, 0, 0.8), 0)].unit
    return _remove(t, unit, most)


@helper
def _ruin(t: Trip) -> bool:
    chain, units = t.chain[0], len(t.goods)
    most = units if _chance(chain) < 0.01 else 4 + _pick(chain, 14)
    draw, join, moved = _chance(chain), _chance(chain) < 0.75, chain.rows - units
    if (chain.loss > 0 or chain.allowance > 0) and _chance(chain) < (0.6 if chain.loss > chain.allowance else 0.15):
        if not _change_removals(t, most):
            return False
        draw = 0.3 + 0.7 * draw
    elif draw < 0.35 and moved and not _leave_alone(t, t.stays[units + _pick(chain, moved)].unit):
        return False
    _tidy(t, False)
    start = chain.waiting
    if 0.15 < draw < 0.65 or not moved:
        leg = _pick_leg(t)
        for _ in range(1 + (_chance(chain) < 0.2)):
            row = _pick_standing(t, leg, 0.5 if most > 12 else 0.8)
            if row >= 0:
                _cut(t, row, leg)
    _lift_some(t, 1 + _pick(chain, 4) if draw >= 0.65 else max(_pick(chain, 5) - 2, 0))
    cleared = _clear_the_way(t, start, most, join)
    _tidy(t, join)
    return cleared


# Putting them back.


@helper
def _draw_style(t: Trip) -> Style:
    chain = t.chain[0]
    order = AS_STACKED if _chance(chain) < 0.3 else LARGE_FIRST if _chance(chain) < 0.6 else DENSE_FIRST
    sticky = _chance(chain) * 1.3 if order == AS_STACKED and _chance(chain) < 0.5 else 0.0
    end = 0 if _chance(chain) < (0.5 if chain.loss > chain.allowance else 0.9) else 1 if _chance(chain) < 0.3 else -1
    climb = 0.1 if order == AS_STACKED else 0.1 - 0.3 * _chance(chain)
    return Style(order, sticky, end, 1 - 2 * _pick(chain, 2), climb, t.rules[0].unit_side * _chance(chain) ** 2)


@helper
def _sort_waiting(t: Trip, style: Style) -> None:
    """Earlier moves go first, and so do later stops, since both may be built on. `buries` marks the sticky ones."""
    chain, rules = t.chain[0], t.rules[0]
    for at in range(chain.waiting):
        t.probe[0] = t.waiting[at]
        stay = t.probe[0]
        goods = t.goods[stay.unit]
        stay.buries = stay.placed and (at > 0 or style.sticky > 1.2) and _chance(chain) < style.sticky
        if style.order == AS_STACKED:
            rearwards = stay.x / rules.length * (-1 if style.end < 0 else 1)
            key = 4 * (1 - stay.buries) + stay.z / rules.z2 - rearwards * 1e-3
        else:
            size = goods.bulk if style.order == LARGE_FIRST else goods.weight / goods.bulk
            key = -(stay.last + stay.stop) * 100 - log(size + 1e-9) + _chance(chain)
        key += 1e5 * stay.first
        while at and t.keys[at - 1] > key:
            t.keys[at] = t.keys[at - 1]
            t.waiting[at] = t.waiting[at - 1]
            at -= 1
        t.keys[at] = key
        t.waiting[at] = stay


@helper
def _put_back(t: Trip, style: Style, most: float) -> bool:
    """Places every waiting stay. Gives up as soon as the state is sure to cost more than `most`."""
    chain = t.chain[0]
    _tally(t)
    loss, cost, _ = _account(t)
    for stay in t.waiting[: chain.waiting]:
        stay.buries = 0
        cost += _price(t, stay)
    if cost + _penalties(t, False) > most:
        return False
    _sort_waiting(t, style)
    _crushes(t)
    for at in range(chain.waiting):
        want = t.waiting[at]
        _weigh(t, want, -1, True)
        if _price(t, want) < inf and _place(t, at, style, want.buries == 1):
            _weigh(t, t.stays[chain.rows], 1, False)
            if t.rules[0].fragile:
                _bear(t, chain.rows)
        else:
            t.stays[chain.rows] = want
            t.stays[chain.rows].placed = 0
            loss += _loss(t, t.stays[chain.rows])
            if most < inf and loss > max(chain.loss, chain.allowance):
                return False
        chain.rows += 1
        if loss <= chain.allowance and cost + _penalties(t, False) > most:
            return False
    chain.waiting = 0
    return True


# The chain of steps.


@helper
def _copy(source: Records, target: Records, rows: int) -> None:
    for row in range(rows):
        target[row] = source[row]


@helper
def _keep(t: Trip) -> None:
    """Makes the state, just tallied, the current one, and the best if it is."""
    chain, legal = t.chain[0], True
    chain.loss, chain.moves, chain.fixed = _account(t)
    chain.kept_rows = chain.rows
    _copy(t.stays, t.kept, chain.rows)
    for leg in t.legs:
        leg.kept_excess = leg.excess
        legal &= leg.excess == 0
    if not legal or chain.loss >= STRANDED or (chain.loss, chain.moves + 1e-9) >= (chain.best_loss, chain.best_moves):
        return
    for first in range(len(t.legs)):
        if _tangled(t, first):
            return
    chain.best_loss, chain.best_moves, chain.best_rows = chain.loss, chain.moves, chain.rows
    _copy(t.stays, t.best, chain.rows)


@helper
def _step(t: Trip, heat: float) -> None:
    chain = t.chain[0]
    most = chain.fixed - heat * log(1 - _chance(chain))
    for leg in t.legs:
        most += leg.penalty * leg.kept_excess
    if _ruin(t) and _put_back(t, _draw_style(t), most):
        _tally(t)
        if _account(t)[2] + _penalties(t, True) <= most and not _crushes(t):
            _keep(t)
            return
    chain.rows, chain.waiting = chain.kept_rows, 0
    _copy(t.kept, t.stays, chain.rows)
    chain.work += chain.rows


@helper
def _adjust_penalties(t: Trip) -> None:
    """Holds the chain just below the best count of moves, where becoming legal would be a gain."""
    chain = t.chain[0]
    ahead = (chain.loss, chain.moves + 1e-9) < (chain.best_loss, chain.best_moves)
    for leg in t.legs:
        if ahead and leg.kept_excess > 0:
            leg.penalty = min(leg.penalty * PENALTY_STEP, MOST_PENALTY)
        elif not ahead:
            leg.penalty = max(leg.penalty / PENALTY_STEP, LEAST_PENALTY)


@kernel
def anneal(t: Trip, work: int, heat: float, last_heat: float, enough: float) -> None:
    """Steps on for this much work, a count of stays looked at, or until nothing is lost and `enough` moves do."""
    chain = t.chain[0]
    chain.work = 0
    while chain.work < work and (chain.best_loss > chain.allowance or chain.best_moves > enough + 1e-9):
        _step(t, heat + (last_heat - heat) * chain.work / work)
        _adjust_penalties(t)
        chain.work += 50


@kernel
def begin(t: Trip, ends: Records, removed: Records) -> None:
    """Starts a chain in which each unit is where it was found until leg `ends` at the latest, or is `removed`."""
    chain, units = t.chain[0], len(t.goods)
    chain.rows, chain.waiting = units, 0
    for unit in range(units):
        t.stays[unit].last = t.stays[unit].stop
    for unit in range(units):
        last = -1 if removed[unit] else min(ends[unit], t.goods[unit].latest)
        if last < t.stays[unit].last:
            start = chain.waiting
            _cut(t, unit, last + 1)
            _clear_the_way(t, start, FAR, False)
    for unit in range(units):
        if removed[unit]:
            _remove(t, unit, FAR)
    _tidy(t, True)
    _put_back(t, _draw_style(t), inf)
    while _crushes(t) and chain.rows > units:
        _strand_last(t)
    _tally(t)
    _penalties(t, True)
    _keep(t)


@helper
def _strand_last(t: Trip) -> None:
    """Takes the place from the stay that was put back last. Nothing rests on that one."""
    for row in range(t.chain[0].rows - 1, len(t.goods) - 1, -1):
        if t.stays[row].placed:
            t.stays[row].placed = 0
            return
    t.chain[0].rows = len(t.goods)


@kernel
def resume(t: Trip) -> None:
    """Starts a chain from the stays as they are."""
    t.chain[0].waiting = 0
    _tally(t)
    _penalties(t, True)
    _keep(t)


@kernel
def survey(t: Trip) -> None:
    """Sets how long each unit may stay where it was found, whatever the weight limits."""
    rules, units = t.rules[0], len(t.goods)
    t.chain[0].rows = units
    _tangled(t, -1)
    for unit in range(units):
        t.probe[0] = t.stays[unit]
        stay = t.probe[0]
        fine = t.marks[unit] == 0 and _inside(rules, stay) and _may_ride(t, stay)
        for other in t.stays[:units]:
            if other.unit < unit or (rules.hard and other.stop < stay.stop):
                fine = fine and not _clash(rules, stay, other, rules.hard == 1 and other.stop < stay.stop)
        while stay.last >= 0 and not (fine and _supported(t, stay)):
            stay.last -= 1
        t.goods[unit].latest = stay.last
    contacts = _list_contacts(t) if rules.fragile else 0
    for leg in range(len(t.legs) if contacts else 0):
        _pass_weight_down(t, contacts, leg)
        for contact in t.contacts[:contacts]:
            if _touch_on(t, contact, leg) and t.spare[leg, contact.lower] < 0:
                t.goods[contact.upper].latest = min(t.goods[contact.upper].latest, leg - 1)
