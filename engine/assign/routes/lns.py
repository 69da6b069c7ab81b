"""Large neighbourhood search over routes, with simulated annealing.

Source: Christiaens and Vanden Berghe, "Slack induction by string removals for vehicle routing problems" (2020).
State: a vehicle and a sequence of drops for each truck, with the depot between its trips.
Moves: remove strings of stops from a few routes, perhaps change their vehicles, and insert the drops without a truck
greedily, on a trip of their own if need be, skipping a few places at random.
Objective: vehicles, weight spread, the prize of each drop left behind, and each route's price in `route_price.py`.
"""

from typing import NamedTuple

import numpy as np

from engine.assign.routes.route_price import (
    BACK,
    CAPACITY,
    COLLECTED,
    COST,
    COUNT,
    FIRST,
    FIXED_COST,
    GROUPS,
    MASK,
    MINUTES,
    NEAREST,
    NEED,
    OUT,
    PRIZE,
    RATE,
    READY,
    RELOAD,
    SALT,
    SERVICE,
    SHUNS,
    SITE,
    SIZE,
    TRIPS,
    URGENT_PART,
    VEHICLE,
    WEIGHT,
    WHOLE,
    Controls,
    Floats,
    Ints,
    RouteCache,
    Tables,
    keys_of,
    price,
    risk_of,
    trip_end,
)
from engine.solving.compiling import inline, inner
from engine.solving.kernels import kernel

# Columns of `Routes.figures`. LOAD is the mean weight of its trips, and STAMP differs after every change.
PRICE, DRIVING, LOAD, TRIPS_MADE, STAMP = range(5)
LEAVES, LATEST = range(2)  # layers of `Routes.times`
TRIAL, CHOSEN = range(2)  # rows of the scratch routes
# The last cell of the trial route counts the stops looked at. That of the chosen route is how far the shortest detour
# has proved to be the whole price of an insertion.
WORK = TRUST = -1


class Routes(NamedTuple):
    stops: Ints  # a row for each truck that might leave
    figures: Floats
    # For each place in a row: the earliest that a truck leaves the stop before, and the latest that it may reach the
    # stop after. They take no notice of breaks, and only rule places out.
    times: Floats


@inline
def _refresh(tables: Tables, routes: Routes, truck: int, new_price: float) -> None:
    """Note a changed route's figures. One that has become impossible loses its stops."""
    row, figures, times = routes.stops[truck], routes.figures[truck], routes.times[truck]
    figures[PRICE], figures[STAMP] = new_price, np.random.random()
    if figures[PRICE] == np.inf:
        figures[PRICE], row[SIZE] = 0.0, 0
    size, reload = row[SIZE], tables.fleet[row[VEHICLE], RELOAD]
    here, clock, driving, weight, trips = 0, tables.windows[0, 0], 0.0, 0.0, 1
    for place in range(size):
        times[place, LEAVES], there = clock, row[FIRST + place]
        clock = max(clock + tables.legs[MINUTES, here, there], tables.windows[there, 0])
        clock += tables.drops[there, SERVICE] if there else reload
        driving, weight = driving + tables.legs[COST, here, there], weight + tables.drops[there, WEIGHT]
        here, trips = there, trips + (there == 0)
    times[size, LEAVES], times[size, LATEST] = clock, tables.windows[0, -1]
    figures[DRIVING] = (driving + tables.legs[COST, here, 0]) * tables.fleet[row[VEHICLE], RATE]
    figures[LOAD], figures[TRIPS_MADE], there = weight / trips, trips, 0
    for place in range(size - 1, -1, -1):
        here = row[FIRST + place]
        stay = tables.legs[MINUTES, here, there] + (tables.drops[here, SERVICE] if here else reload)
        times[place, LATEST], there = min(tables.windows[here, -1], times[place + 1, LATEST] - stay), here


@inner
def _copy(source: Routes, target: Routes) -> None:
    for truck in range(len(source.stops)):
        if source.figures[truck, STAMP] == target.figures[truck, STAMP]:
            continue
        for column in range(source.figures.shape[1]):
            target.figures[truck, column] = source.figures[truck, column]
        for at in range(FIRST + source.stops[truck, SIZE]):
            target.stops[truck, at] = source.stops[truck, at]
        for place in range(source.stops[truck, SIZE] + 1):
            target.times[truck, place, LEAVES] = source.times[truck, place, LEAVES]
            target.times[truck, place, LATEST] = source.times[truck, place, LATEST]


@inner
def _locate(tables: Tables, routes: Routes, truck_of: Ints, used: Ints) -> float:
    """Note each whole drop's truck (-1 for none) and the vehicles in use. Returns what those cost."""
    truck_of[:], used[:], fleet_cost = -1, 0, 0.0
    for truck in range(len(routes.stops)):
        if routes.stops[truck, SIZE]:
            used[routes.stops[truck, VEHICLE]] += 1
            fleet_cost += tables.fleet[routes.stops[truck, VEHICLE], FIXED_COST]
            for at in range(FIRST, FIRST + routes.stops[truck, SIZE]):
                truck_of[tables.links[routes.stops[truck, at], WHOLE]] = truck
    return fleet_cost


@inner
def _total(tables: Tables, controls: Controls, routes: Routes, wanted: Ints, truck_of: Ints, used: Ints) -> float:
    total = max(_locate(tables, routes, truck_of, used), controls.least_fleet_cost)
    heaviest, lightest = controls.heaviest_other, controls.lightest_other
    for truck in range(len(routes.stops)):
        if routes.stops[truck, SIZE]:
            total += routes.figures[truck, PRICE]
            heaviest, lightest = max(heaviest, routes.figures[truck, LOAD]), min(lightest, routes.figures[truck, LOAD])
            for at in range(FIRST, FIRST + routes.stops[truck, SIZE]):
                drop = routes.stops[truck, at]
                total += tables.drops[tables.links[drop, WHOLE], PRIZE] - tables.drops[drop, PRIZE]
    for drop in wanted:
        if truck_of[drop] < 0:
            total += tables.drops[drop, PRIZE]
    return total + controls.spread_price * max(heaviest - lightest, 0.0)


@inner
def _cut_string(links: Ints, controls: Controls, row: Ints, drop: int, truck_of: Ints) -> None:
    """Take out a run of stops that holds this drop; now and then, its whole trip. A trip without stops goes too.

    The trip's drops are struck from `truck_of`, so that it is not cut again.
    """
    first = place = FIRST
    while links[row[place], WHOLE] != drop:
        first, place = first if row[place] else place + 1, place + 1
    size, end = trip_end(row, place) - first, FIRST + row[SIZE]
    for at in range(first, first + size):
        truck_of[links[row[at], WHOLE]] = -1
    longest = min(size, int(controls.longest_string))
    length = size if np.random.random() < controls.whole_trip_rate else np.random.randint(1, longest + 1)
    start = np.random.randint(max(place - length + 1, first), min(place, first + size - length) + 1)
    if length == size < row[SIZE]:
        start, length = start - (first > FIRST), length + 1
    for at in range(start, end - length):
        row[at] = row[at + length]
    row[SIZE] -= length


@inner
def _ruin(tables: Tables, cache: RouteCache, controls: Controls, routes: Routes, wanted: Ints, truck_of: Ints) -> None:
    """Cut strings from a few trips near one drop or, for goods that suit each other, from trips anywhere."""
    centre, anywhere = wanted[np.random.randint(0, len(wanted))], np.random.random() < controls.anywhere_rate
    cuts = np.random.randint(1, int(controls.most_strings) + 1)
    for column in range(NEAREST, tables.links.shape[1]):
        drop = wanted[np.random.randint(0, len(wanted))] if anywhere else tables.links[centre, column]
        truck = truck_of[drop]
        if truck < 0 or routes.stops[truck, SIZE] == 0:
            continue
        _cut_string(tables.links, controls, routes.stops[truck], drop, truck_of)
        if len(tables.fleet) > 1 and np.random.random() < 0.2:
            _change_vehicle(tables, routes, truck)
        _refresh(tables, routes, truck, price(tables, cache, controls, routes.stops[truck]))
        cuts -= 1
        if cuts == 0:
            return


@inner
def _change_vehicle(tables: Tables, routes: Routes, truck: int) -> None:
    vehicle, users = np.random.randint(0, len(tables.fleet)), 0
    for other in range(len(routes.stops)):
        users += routes.stops[other, SIZE] > 0 and routes.stops[other, VEHICLE] == vehicle
    if users < tables.fleet[vehicle, COUNT]:
        routes.stops[truck, VEHICLE] = vehicle


@inline
def _least_risk(
    tables: Tables, cache: RouteCache, controls: Controls, row: Ints, first: int, end: int, drop: int
) -> float:
    """What a trip's risk costs at least with the drop anywhere in it. Infinite if the two can't go together."""
    drops, links, vehicle = tables.drops, tables.links, row[VEHICLE]
    out, back = drops[drop, NEED + vehicle] * drops[drop, OUT], drops[drop, NEED + vehicle] * drops[drop, BACK]
    weight, collected = drops[drop, WEIGHT], drops[drop, COLLECTED]
    for at in range(first, end):
        other = row[at]
        if links[other, SITE] == links[drop, SITE] or links[other, GROUPS] & links[drop, SHUNS]:
            return np.inf
        out += drops[other, NEED + vehicle] * drops[other, OUT]
        back += drops[other, NEED + vehicle] * drops[other, BACK]
        weight, collected = weight + drops[other, WEIGHT], collected + drops[other, COLLECTED]
    if max(weight, collected) > tables.fleet[vehicle, CAPACITY]:
        return np.inf
    unordered = (keys_of(links, row, first, end)[1] + links[drop, SALT]) & MASK
    if cache.keys[unordered & (len(cache.keys) - 1)] == unordered:
        return 0.0
    need = max(out, back)
    return np.inf if need > controls.ceiling else controls.risk_price * risk_of(need, controls.uncertainty)


@inner
def _try(
    tables: Tables,
    cache: RouteCache,
    controls: Controls,
    row: Ints,
    place: int,
    new: tuple[int, int],
    to_beat: float,
    scratch: Ints,
) -> float:
    """Price a route with one or two cells added (-1 for no second), and choose it if it is under `to_beat`."""
    trial, added = scratch[TRIAL], 1 + (new[1] >= 0)
    trial[VEHICLE], trial[SIZE] = row[VEHICLE], row[SIZE] + added
    trial[FIRST + place], trial[FIRST + place + 1] = new
    for at in range(row[SIZE]):
        trial[FIRST + at + added * (at >= place)] = row[FIRST + at]
    trial[WORK] += row[SIZE]
    found = price(tables, cache, controls, trial)
    if found >= to_beat:
        return to_beat
    for at in range(FIRST + trial[SIZE]):
        scratch[CHOSEN, at] = trial[at]
    return found


@inline
def _best_place(
    tables: Tables,
    cache: RouteCache,
    controls: Controls,
    routes: Routes,
    truck: int,
    drop: int,
    to_beat: float,
    scratch: Ints,
) -> float:
    """The lowest price of a route with the drop in it, or `to_beat`. The route is left in the scratch row CHOSEN."""
    row, times, legs, driving = routes.stops[truck], routes.times[truck], tables.legs, routes.figures[truck, DRIVING]
    size, rate = row[SIZE], tables.fleet[row[VEHICLE], RATE]
    leeway = controls.lateness_allowed if controls.late_price == np.inf else np.inf
    opens, closes, service = tables.windows[drop, 0], tables.windows[drop, -1], tables.drops[drop, SERVICE]
    spare_trip = routes.figures[truck, TRIPS_MADE] < tables.fleet[row[VEHICLE], TRIPS]
    alone = driving + rate * (legs[COST, 0, drop] + legs[COST, drop, 0]) if spare_trip else np.inf
    before, first, risk = 0, FIRST, -1.0
    scratch[TRIAL, WORK] += size
    for place in range(size + 1):
        after = row[FIRST + place] if place < size else 0
        start = max(max(times[place, LEAVES], tables.drops[drop, READY]) + legs[MINUTES, before, drop], opens)
        least = driving + rate * (legs[COST, before, drop] + legs[COST, drop, after] - legs[COST, before, after])
        in_time = max(start - closes, start + service + legs[MINUTES, drop, after] - times[place, LATEST]) <= leeway
        if in_time and least + max(risk, 0.0) < to_beat:
            if risk < 0:
                risk = _least_risk(tables, cache, controls, row, first, trip_end(row, first), drop)
                scratch[TRIAL, WORK] += 2 * size
            if least + risk < to_beat and np.random.random() > controls.blink_rate:
                to_beat = _try(tables, cache, controls, row, place, (drop, -1), to_beat, scratch)
        if alone < to_beat and (before == 0 or place == size) and times[place, LEAVES] <= closes + leeway:
            to_beat = _try(tables, cache, controls, row, place, (0, drop) if before else (drop, 0), to_beat, scratch)
        before = after
        if after == 0:
            first, risk = FIRST + place + 1, -1.0
    return to_beat


@inline
def _insert_at_shortest_detour(
    tables: Tables, cache: RouteCache, controls: Controls, routes: Routes, drop: int, scratch: Ints
) -> bool:
    """Only if the detour proves to be all that it costs, and less than a trip of its own: then no place is better."""
    legs, stops, times, chosen, at = tables.legs, routes.stops, routes.times, -1, 0
    leeway = controls.lateness_allowed if controls.late_price == np.inf else np.inf
    opens, closes, service = tables.windows[drop, 0], tables.windows[drop, -1], tables.drops[drop, SERVICE]
    least = np.inf
    for vehicle in range(len(tables.fleet)):
        least = min(least, tables.fleet[vehicle, RATE] * (legs[COST, 0, drop] + legs[COST, drop, 0]))
    for truck in range(len(stops)):
        size, vehicle = stops[truck, SIZE], stops[truck, VEHICLE]
        if not size or routes.figures[truck, LOAD] + tables.drops[drop, WEIGHT] > tables.fleet[vehicle, CAPACITY]:
            continue
        for place in range(size + 1):
            if times[truck, place, LEAVES] > closes + leeway:
                break
            if opens + service > times[truck, place, LATEST] + leeway:
                continue
            before = stops[truck, FIRST + place - 1] if place else 0
            after = stops[truck, FIRST + place] if place < size else 0
            detour = legs[COST, before, drop] + legs[COST, drop, after] - legs[COST, before, after]
            if detour * tables.fleet[vehicle, RATE] < least:
                start = max(times[truck, place, LEAVES] + legs[MINUTES, before, drop], opens)
                late = max(start - closes, start + service + legs[MINUTES, drop, after] - times[truck, place, LATEST])
                if late <= leeway and np.random.random() > controls.blink_rate:
                    least, chosen, at = detour * tables.fleet[vehicle, RATE], truck, place
    if chosen < 0:
        return False
    bound = (routes.figures[chosen, PRICE] + least) * (1 + 1e-9)
    found = _try(tables, cache, controls, stops[chosen], at, (drop, -1), bound, scratch)
    scratch[CHOSEN, TRUST] += 1 if found < bound else -2
    if found < bound:
        _take(tables, routes, chosen, found, scratch)
    return found < bound


@inline
def _take(tables: Tables, routes: Routes, truck: int, new_price: float, scratch: Ints) -> None:
    for at in range(FIRST + scratch[CHOSEN, SIZE]):
        routes.stops[truck, at] = scratch[CHOSEN, at]
    _refresh(tables, routes, truck, new_price)


@inner
def _insert(
    tables: Tables, cache: RouteCache, controls: Controls, routes: Routes, drop: int, used: Ints, scratch: Ints
) -> bool:
    """Put a drop where it adds least, in a new truck if need be. False if leaving it behind is cheaper."""
    if scratch[CHOSEN, TRUST] > -20 and _insert_at_shortest_detour(tables, cache, controls, routes, drop, scratch):
        return True
    least, chosen, empty = tables.drops[drop, PRIZE], -1, -1
    for truck in range(len(routes.stops)):
        vehicle, now = routes.stops[truck, VEHICLE], routes.figures[truck, PRICE]
        too_heavy = routes.figures[truck, LOAD] + tables.drops[drop, WEIGHT] > tables.fleet[vehicle, CAPACITY]
        if routes.stops[truck, SIZE] == 0:
            empty = truck
        elif not too_heavy or tables.fleet[vehicle, TRIPS] > 1:
            found = _best_place(tables, cache, controls, routes, truck, drop, now + least, scratch)
            if found < now + least:
                least, chosen = found - now, truck
    paid, trial = 0.0, scratch[TRIAL]
    for vehicle in range(len(used)):
        paid += used[vehicle] * tables.fleet[vehicle, FIXED_COST]
    for vehicle in range(len(used)):
        hire = max(tables.fleet[vehicle, FIXED_COST] - max(controls.least_fleet_cost - paid, 0.0), 0.0)
        if empty >= 0 and used[vehicle] < tables.fleet[vehicle, COUNT] and hire < least:
            trial[VEHICLE], trial[SIZE], trial[FIRST] = vehicle, 1, drop
            found = hire + price(tables, cache, controls, trial)
            if found < least or (found == least and np.random.random() < 0.5):
                least, chosen = found, empty
                scratch[CHOSEN, VEHICLE], scratch[CHOSEN, SIZE], scratch[CHOSEN, FIRST] = vehicle, 1, drop
    if chosen < 0:
        return False
    used[scratch[CHOSEN, VEHICLE]] += chosen == empty
    _take(tables, routes, chosen, price(tables, cache, controls, scratch[CHOSEN]), scratch)
    return True


@inner
def _queue(tables: Tables, wanted: Ints, truck_of: Ints, chances: Floats, queue: Ints, turns: Floats) -> int:
    """Line up and count drops without a truck: at random, or the farthest, bulkiest, heaviest or dearest first."""
    column, order, length = (NEED, WEIGHT, WEIGHT, PRIZE)[np.random.randint(0, 4)], np.random.random(), 0
    for drop in wanted:
        if truck_of[drop] < 0 and np.random.random() < chances[drop]:
            turn = tables.legs[COST, 0, drop] if order < 0.2 else tables.drops[drop, column] * (order < 0.7)
            turn, at = turn + 1e-9 * np.random.random(), length
            while at and turns[at - 1] < turn:
                queue[at], turns[at] = queue[at - 1], turns[at - 1]
                at -= 1
            queue[at], turns[at], length = drop, turn, length + 1
    return length


@inner
def _note_chances(controls: Controls, wanted: Ints, truck_of: Ints, chances: Floats) -> None:
    """Each drop's chance of a turn after the coming ruin. Those that it cuts out all get one."""
    waiting = 0
    for drop in wanted:
        waiting += truck_of[drop] < 0
    for drop in wanted:
        chances[drop] = 1.0 if truck_of[drop] >= 0 else controls.waiting_a_step / waiting


@kernel
def anneal(
    tables: Tables, cache: RouteCache, controls: Controls, stops: Ints, wanted: Ints, steps: int, seed: int
) -> float:
    """Anneal from the routes in `stops`, and leave the best routes there. Returns their total.

    A run that does not cool leaves its last routes, so that the next can go on from them.
    """
    np.random.seed(seed)
    best = Routes(stops, np.zeros((len(stops), 5)), np.empty((len(stops), stops.shape[1], 2)))
    for truck in range(len(stops)):
        _refresh(tables, best, truck, price(tables, cache, controls, stops[truck]))
    now = Routes(stops.copy(), best.figures.copy(), best.times.copy())
    kept = Routes(stops.copy(), best.figures.copy(), best.times.copy())
    truck_of, used = np.empty(len(tables.drops), np.int64), np.empty(len(tables.fleet), np.int64)
    queue, turns, scratch = wanted.copy(), np.empty(len(wanted)), np.zeros((2, stops.shape[1] + 3), np.int64)
    chances = np.ones(len(tables.drops))
    least = kept_total = _total(tables, controls, now, wanted, truck_of, used)
    for step in range(steps):
        progress = max(step / steps, scratch[TRIAL, WORK] / controls.most_work)
        if progress >= 1:
            break
        _ruin(tables, cache, controls, now, wanted, truck_of)
        _locate(tables, now, truck_of, used)
        for turn in range(_queue(tables, wanted, truck_of, chances, queue, turns)):
            urgent_part = tables.links[queue[turn], URGENT_PART]
            whole_first = not urgent_part or np.random.random() < 0.6
            if not (whole_first and _insert(tables, cache, controls, now, queue[turn], used, scratch)) and urgent_part:
                _insert(tables, cache, controls, now, urgent_part, used, scratch)
        total = _total(tables, controls, now, wanted, truck_of, used)
        if total < kept_total - controls.temperature * controls.cooling**progress * np.log(np.random.random()):
            kept_total = total
            _copy(now, kept)
            if total < least - 1e-9:
                least = total
                _copy(now, best)
        else:
            _copy(kept, now)
            _locate(tables, now, truck_of, used)
        _note_chances(controls, wanted, truck_of, chances)
    if controls.cooling == 1:
        _copy(kept, best)
        return kept_total
    return least
