"""Finding a stay the free, supported place nearest to where the balance wants its weight."""

from math import inf, sqrt
from typing import NamedTuple

from engine.balance.anneal.access import FAR, barred, fits_there, lasts_under, rests_on, rides_as, shared_area
from engine.balance.anneal.crush import spare_under
from engine.balance.stays import BUCKETS, Trip
from engine.solving.compiling import assign, helper
from engine.solving.dice import chance
from engine.solving.records import Record

HUG = 0.03  # what a unit of distance from the side wall costs, against one from the aim
AS_STACKED, LARGE_FIRST, DENSE_FIRST = range(3)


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
            shared = shared_area(probe, ledge)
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
        bar.x, bar.x2 = barred(t, t.probe[0], other, strict)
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
        if low_x > high_x or low_y > high_y or z + height > t.z2 or (aim.own_turn and not rides_as(t, want, turn)):
            continue
        if z and t.open_tops[_bucket(z)] < t.contact * length * width:
            continue
        unused = min(t.open_tops[_bucket(z)] - length * width, t.unit_side**2) if z else t.unit_side**2
        base = style.climb * z + style.snug * sqrt(max(unused, 0)) + style.noise * chance(t)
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
            tops += roomy and lasts_under(other, want) and (other.stop >= want.stop or not strict)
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
                _add_ledge(t, t.stays[row], spare_under(t, row, want) if t.fragile else inf)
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
        if rests_on(want, old) and new.placed and new.x2 - new.x == old.x2 - old.x:
            return _try_shifted(t, want, new.x - old.x, new.y - old.y, new.z2 - old.z2, strict)
    return False


@helper
def _try_shifted(t: Trip, want: Record, dx: int, dy: int, dz: int, strict: bool) -> bool:
    assign(t.stays[t.rows], want)
    s = t.stays[t.rows]
    s.x, s.y, s.z, s.x2, s.y2, s.z2 = s.x + dx, s.y + dy, s.z + dz, s.x2 + dx, s.y2 + dy, s.z2 + dz
    s.placed, s.buries = 1, not strict
    return fits_there(t, s, strict)


@helper
def place_waiting(t: Trip, at: int, style: Style, sticky: bool) -> bool:
    """Finds a waiting stay a place, in the first free row."""
    want, stacked = t.waiting[at], style.order == AS_STACKED
    x, low_y, high_y = _aim(t, want, style)
    for attempt in range(1 if t.hard else 2):
        strict = attempt == 0
        dx = style.mirror - want.x - want.x2 if style.mirror else 0
        if (sticky and _try_shifted(t, want, dx, 0, 0, strict)) or (stacked and _follow(t, at, strict)):
            return True
        for own_turn in range(1 if stacked and chance(t) < 0.7 else 0, -1, -1):
            if _find_place(t, want, Aim(x, low_y, high_y, own_turn == 1, strict), style):
                return True
    return False
