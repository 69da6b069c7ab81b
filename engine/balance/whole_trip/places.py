"""Finding a unit the free, supported place nearest to where the balance wants its weight."""

from math import inf, sqrt
from typing import NamedTuple

from engine.balance.whole_trip.access import FAR, barred, fits_there, lasts_under, rides_as
from engine.balance.whole_trip.crush import NOTHING, spare_under
from engine.balance.whole_trip.state import BUCKETS, State, bucket_of
from engine.geometry.predicates import (
    rests_on,
    shared_area,
)
from engine.geometry.stacking import may_touch
from engine.solving.compiling import assign, inner, wide
from engine.solving.records import Record
from engine.solving.rng import chance

AS_STACKED, LARGE_FIRST, DENSE_FIRST = range(3)
FIXED = wide(-1)  # the row of a ledge that is the floor or an obstacle


class Insertion(NamedTuple):
    """How one step puts its units back."""

    order: int  # AS_STACKED, LARGE_FIRST or DENSE_FIRST
    sticky: float  # the chance that a unit first tries the place that it had
    end: int  # -1 packs to the front wall, 1 to the doors, and 0 to where the balance wants the weight
    wall: int  # 1 starts from the left wall, -1 from the right
    climb: float  # what a unit of height costs, against a unit of distance from the aim
    snug: float  # what it costs to stand on a top that is larger than needed
    noise: float  # the most that is added at random to the cost of a height and turn
    mirror: int  # if above 0, a unit first tries its mirror image in the plane at half this x


class Aim(NamedTuple):
    """Where a unit's centre should be."""

    x: float
    low_y: float
    high_y: float
    own_turn: bool
    strict: bool  # it may not be in the way of an earlier stop's goods


@inner
def _aim(s: State, interval: Record, insertion: Insertion) -> tuple[float, float, float]:
    """Where this unit's centre would make its legs legal: the best x, and the range of y. It must be off the sums."""
    weight = max(s.goods[interval.unit].weight, 1)
    low_x, high_x, low_y, high_y = -inf, inf, -inf, inf
    for leg in s.legs[interval.first : interval.last + 1]:
        low_x, high_x = max(low_x, leg.low_x - leg.moment_x), min(high_x, leg.high_x - leg.moment_x)
        low_y, high_y = max(low_y, leg.low_y - leg.moment_y), min(high_y, leg.high_y - leg.moment_y)
    x = insertion.end * inf if insertion.end else (low_x + high_x) / 2 / weight
    if low_y > high_y:
        low_y = high_y = (low_y + high_y) / 2
    low_y, high_y = min(max(low_y / weight, 0), s.width), min(max(high_y / weight, 0), s.width)
    return min(max(x, 0), s.length), low_y, high_y


@inner
def _sooner(a: int, b: int, step: int) -> int:
    return min(a, b) if step > 0 else max(a, b)


@inner
def _next_edge(at: int, low: int, high: int, step: int) -> int:
    """The first of two positions that lies past `at`, going by `step`."""
    first, second = _sooner(low, high, step), _sooner(low, high, -step)
    return first if step * (first - at) > 0 else second if step * (second - at) > 0 else step * FAR


@inner
def _slide(s: State, x: int, limit: int, step: int, wall: int) -> tuple[int, int]:
    """The probe's first free and supported x on the way to `limit`, and the next y at which that could change."""
    probe = s.probe[0]
    length, width, next_y = probe.x2 - probe.x, probe.y2 - probe.y, wall * FAR
    weight = s.goods[probe.unit].weight
    while step * (limit - x) >= 0:
        start = x
        s.work += s.bar_count + s.ledge_count + 4
        for bar in s.bars[: s.bar_count]:
            if (bar.y < probe.y2) & (probe.y < bar.y2) & (bar.x < x + length) & (x < bar.x2):
                x = bar.x2 if step > 0 else bar.x - length
                next_y = _sooner(next_y, bar.y2 if wall > 0 else bar.y - width, wall)
        if x != start:
            continue
        probe.x, probe.x2, area, next_x = x, x + length, 0.0, step * FAR
        for ledge in s.ledges[: s.ledge_count]:
            shared = shared_area(probe, ledge)
            area += shared if weight * shared <= ledge.spare * length * width or not shared else -inf
        if area >= s.contact * length * width:
            return x, next_y
        for ledge in s.ledges[: s.ledge_count]:
            next_y = _sooner(next_y, _next_edge(probe.y, ledge.y, ledge.y2 - width, wall), wall)
            if ledge.y < probe.y2 and probe.y < ledge.y2:
                next_x = _sooner(next_x, _next_edge(x, ledge.x, ledge.x2 - length, step), step)
        x = next_x
    return FAR, next_y


@inner
def _sweep(s: State, span: tuple[int, int, int, int], aim: Aim, insertion: Insertion, base: float) -> None:
    """Tries the probe lane by lane, its corner within `span`. A place that beats `score` goes into the next row."""
    probe, wall = s.probe[0], insertion.wall
    length, width = probe.x2 - probe.x, probe.y2 - probe.y
    low_x, low_y, high_x, high_y = span
    ideal = int(aim.x - length / 2) // 1000 * 1000  # whole centimetres are easier to follow
    start, y = min(max(ideal, low_x), high_x), low_y if wall > 0 else high_y
    in_window = int(aim.low_y - width / 2) + 1 if wall > 0 else int(aim.high_y - width / 2)
    in_window = min(max(in_window, low_y), high_y)
    while low_y <= y <= high_y:
        probe.y, probe.y2, centre = y, y + width, y + width / 2
        cost = base + max(aim.low_y - centre, centre - aim.high_y, 0) + s.tuning.wall_cost * wall * centre
        next_y = in_window if wall * (in_window - y) > 0 else wall * FAR
        for step in (-1, 1):
            within = int(min(s.score - cost, FAR))
            limit = min(high_x, ideal + within) if step > 0 else max(low_x, ideal - within)
            x, turning = _slide(s, start + (step > 0), limit, step, wall)
            next_y = _sooner(next_y, turning, wall)
            if x != FAR and cost + abs(x - ideal) < s.score:
                s.score = cost + abs(x - ideal)
                assign(s.intervals[s.rows], probe)
        y = next_y


@inner
def _list_bars(s: State, low_x: int, high_x: int, strict: bool) -> None:
    s.bar_count = 0
    s.work += 2 * s.near_count
    for row in s.near[: s.near_count]:
        other, bar = s.intervals[row], s.bars[s.bar_count]
        bar.x, bar.x2 = barred(s, s.probe[0], other, strict)
        bar.y, bar.y2 = other.y, other.y2
        s.bar_count += bar.x < high_x and bar.x2 > low_x
    for obstacle in s.obstacles[: s.obstacle_count]:
        bar = s.bars[s.bar_count]
        bar.x, bar.y, bar.x2, bar.y2 = obstacle.x, obstacle.y, obstacle.x2, obstacle.y2
        s.bar_count += obstacle.z < s.probe[0].z2 and s.probe[0].z < obstacle.z2


@inner
def _try_level(s: State, want: Record, z: int, aim: Aim, insertion: Insertion) -> None:
    """Tries each turn on the ledges, which are all at this height."""
    probe = s.probe[0]
    x, y, x2, y2 = FAR, FAR, -FAR, -FAR
    for ledge in s.ledges[: s.ledge_count]:
        x, y, x2, y2 = min(x, ledge.x), min(y, ledge.y), max(x2, ledge.x2), max(y2, ledge.y2)
    overhang, listed = 1 - s.contact, False
    for turn in range(s.goods[want.unit].turns):
        length, width, height = s.turns[want.unit, turn, 0], s.turns[want.unit, turn, 1], s.turns[want.unit, turn, 2]
        over_x, over_y = int(overhang * length), int(overhang * width)
        low_x, high_x = max(x - over_x, s.x), min(x2 + over_x, s.x2) - length
        low_y, high_y = max(y - over_y, s.y), min(y2 + over_y, s.y2) - width
        too_high = z + height > s.goods[want.unit].ceiling
        if low_x > high_x or low_y > high_y or too_high or (aim.own_turn and not rides_as(s, want, turn)):
            continue
        if z and s.open_tops[bucket_of(z)] < s.contact * length * width:
            continue
        unused = min(s.open_tops[bucket_of(z)] - length * width, s.unit_side**2) if z else s.unit_side**2
        base = insertion.climb * z + insertion.snug * sqrt(max(unused, 0)) + insertion.noise * chance(s)
        if (
            base + max(aim.x - high_x - length / 2, low_x + length / 2 - aim.x, 0) - s.tuning.wall_cost * s.width
            > s.score
        ):
            continue
        if not listed:
            _list_near(s, y if not overhang else 0, y2 if not overhang else FAR)
            listed = True
        probe.x, probe.y, probe.z, probe.x2, probe.y2, probe.z2 = 0, 0, z, length, width, z + height
        _set_spares(s, want, float(length) * width)
        _list_bars(s, low_x, high_x + length, aim.strict)
        _sweep(s, (low_x, low_y, high_x, high_y), aim, insertion, base)


@inner
def _list_near(s: State, y: int, y2: int) -> None:
    count = 0
    s.work += s.aboard_count
    for row in s.aboard[: s.aboard_count]:
        s.near[count] = row
        count += (s.intervals[row].y < y2) & (y < s.intervals[row].y2)
    s.near_count = count


@inner
def _add_ledge(s: State, top: Record, row: int) -> None:
    ledge = s.ledges[s.ledge_count]
    ledge.x, ledge.y, ledge.x2, ledge.y2, ledge.row = top.x, top.y, top.x2, top.y2, row
    ledge.spare = inf
    s.ledge_count += 1


@inner
def _set_spares(s: State, want: Record, base: float) -> None:
    """What each ledge can take of this unit, when it rides on a base of this area."""
    for ledge in s.ledges[: s.ledge_count if s.fragile else 0]:
        if ledge.row != FIXED:
            lower = s.intervals[ledge.row]
            allowed = may_touch(s.traits[lower.unit], s.traits[want.unit], shared_area(lower, lower), base)
            ledge.spare = spare_under(s, ledge.row, want) if allowed else NOTHING


@inner
def _add_obstacles(s: State, z: int) -> None:
    for obstacle in s.obstacles[: s.obstacle_count]:
        if obstacle.z2 == z:
            _add_ledge(s, obstacle, FIXED)


@inner
def _sum_open_tops(s: State, leg: int) -> None:
    """At most how much uncovered top there is at each height. Most heights have none, and need no search."""
    for bucket in range(BUCKETS):
        s.open_tops[bucket] = 0
    for obstacle in s.obstacles[: s.obstacle_count]:
        s.open_tops[bucket_of(obstacle.z2)] += shared_area(obstacle, obstacle)
    for interval in s.intervals[: s.rows]:
        if interval.placed and interval.first <= leg <= interval.last:
            area = float(interval.x2 - interval.x) * (interval.y2 - interval.y)
            s.open_tops[bucket_of(interval.z2)] += area
            s.open_tops[bucket_of(interval.z)] -= area * s.support * (interval.z > 0)


@inner
def _list_aboard(s: State, want: Record, strict: bool) -> int:
    """Lists the intervals that share a leg with this one, and in `marks` those that it could rest on. Counts these."""
    tops, lowest, smallest = 0, FAR, inf
    for turn in range(s.goods[want.unit].turns):
        lowest = min(lowest, s.turns[want.unit, turn, 2])
        smallest = min(smallest, s.contact * s.turns[want.unit, turn, 0] * s.turns[want.unit, turn, 1])
    s.aboard_count = 0
    s.work += 3 * s.rows
    _sum_open_tops(s, want.first)
    for row in range(s.rows):
        other = s.intervals[row]
        if other.placed and other.first <= want.last and want.first <= other.last:
            s.aboard[s.aboard_count], s.marks[tops] = row, row
            s.aboard_count += 1
            roomy = other.z2 + lowest <= s.z2 and s.open_tops[bucket_of(other.z2)] >= smallest
            tops += roomy and lasts_under(other, want) and (other.stop >= want.stop or not strict)
    return 0 if s.traits[want.unit].floor_only else tops


@inner
def _find_place(s: State, want: Record, aim: Aim, insertion: Insertion) -> bool:
    assign(s.probe[0], want)
    s.probe[0].placed, s.probe[0].buries = 1, not aim.strict
    tops = _list_aboard(s, want, aim.strict)
    s.score, s.ledge_count = inf, 0
    _add_ledge(s, s.body[0], FIXED)
    _try_level(s, want, 0, aim, insertion)
    while tops:
        z, others, s.ledge_count = s.intervals[s.marks[0]].z2, 0, 0
        s.work += tops
        for row in s.marks[:tops]:
            if s.intervals[row].z2 == z:
                _add_ledge(s, s.intervals[row], row)
            else:
                s.marks[others] = row
                others += 1
        tops = others
        _add_obstacles(s, wide(z))
        _try_level(s, want, z, aim, insertion)
    for obstacle in s.obstacles[: 0 if s.traits[want.unit].floor_only else s.obstacle_count]:
        s.ledge_count = 0
        _add_obstacles(s, wide(obstacle.z2))
        _try_level(s, want, wide(obstacle.z2), aim, insertion)
    return bool(s.score < inf)


@inner
def _follow(s: State, at: int, strict: bool) -> bool:
    """Puts a waiting unit back on the one that it stood on, wherever that has gone, which keeps stacks whole."""
    want, rows = s.waiting[at], s.rows
    for before in range(at):
        old, new = s.waiting[before], s.intervals[rows - at + before]
        if rests_on(want, old) and new.placed and new.x2 - new.x == old.x2 - old.x:
            return _try_shifted(s, want, new.x - old.x, new.y - old.y, new.z2 - old.z2, strict)
    return False


@inner
def _try_shifted(s: State, want: Record, dx: int, dy: int, dz: int, strict: bool) -> bool:
    assign(s.intervals[s.rows], want)
    new = s.intervals[s.rows]
    new.x, new.y, new.z = want.x + dx, want.y + dy, want.z + dz
    new.x2, new.y2, new.z2 = want.x2 + dx, want.y2 + dy, want.z2 + dz
    new.placed, new.buries = 1, not strict
    return fits_there(s, new, strict)


@inner
def place_waiting(s: State, at: int, insertion: Insertion, sticky: bool) -> bool:
    """Finds a waiting interval a place, in the first free row."""
    want, stacked = s.waiting[at], insertion.order == AS_STACKED
    x, low_y, high_y = _aim(s, want, insertion)
    for attempt in range(1 if s.lifo else 2):
        strict = attempt == 0
        dx = insertion.mirror - want.x - want.x2 if insertion.mirror else 0
        if (sticky and _try_shifted(s, want, dx, 0, 0, strict)) or (stacked and _follow(s, at, strict)):
            return True
        for own_turn in range(1 if stacked and chance(s) < s.tuning.p_own_turn else 0, -1, -1):
            if _find_place(s, want, Aim(x, low_y, high_y, own_turn == 1, strict), insertion):
                return True
    return False
