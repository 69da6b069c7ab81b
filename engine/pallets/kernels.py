"""The compiled local search. It trades layers, pallets and places until no truck breaks a rule.

A truck is a sequence of stacks, which `lay_out` turns into a floor plan. `assess` measures how far the truck is from
legal (its fault, in typical layers) and how untidy it is (its mess). Faults that persist come under growing pressure,
which is what gets the search out of dead ends. These kernels call each other, so they share one file.
"""

from collections.abc import Callable
from math import ceil, floor, inf, log, sqrt
from typing import Any, TypeVar, cast

import numpy as np
from numba import njit
from numba.extending import register_jitable

from engine.pallets.goods import NO_LIMIT, UNDATED
from engine.pallets.records import LANES, ODD_COLUMN_FIRST, SCRATCH, TURN_ALL, Yard
from engine.units import MM

Function = TypeVar("Function", bound=Callable[..., Any])
Record = Any

ANY_FAULT = 0.4  # added to a fault however small, so that the last gram is worth removing
PALLET_MESS, STOP_MESS, MIXED_MESS, RUN_MESS, ODD_MESS = 0.3, 0.04, 0.012, 0.004, 0.004
OVERHANG_A_LAYER = 200 * MM
FREE_SKIP = 300 * MM
MOVES_A_VISIT = 48
MOST_PRESSURE = 30.0
ROUNDING = 1e-6


def _inner(function: Function) -> Function:
    """Nothing here allocates, and counting references to a yard's arrays would take most of the time."""
    return cast(Function, register_jitable(error_model="numpy", _nrt=False, no_cfunc_wrapper=True)(function))


def _entry(function: Function) -> Function:
    options: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
    return cast(Function, njit(cache=True, nogil=True, **options)(function))


@_inner
def below(dials: Record, limit: int) -> int:
    """A random number from 0 up to `limit`, by Knuth's 64-bit congruential generator."""
    # Unsigned, because the compiler assumes that signed numbers never overflow.
    state = np.uint64(dials.random) * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    dials.random = np.int64(state)
    return (int(np.int64(state >> np.uint64(33))) * limit) >> 31


# Stacks


@_inner
def weigh_stack(yard: Yard, s: int) -> None:
    stack, group = yard.stacks[s], yard.groups[yard.stacks[s].group]
    height = weight = crush = changes = layers = squares = 0
    stack.first_due, stack.last_due = NO_LIMIT, UNDATED
    for r in range(stack.runs - 1, -1, -1):
        run = yard.runs[s, r]
        layer = yard.layers[run.kind]
        height += run.number * layer.height
        weight += run.number * layer.weight
        crush += max(weight - layer.weight - layer.max_top, 0)
        layers, squares = layers + run.number, squares + run.number * run.number
        changes += layer.product != yard.layers[yard.runs[s, 0].kind].product
        if layer.due != UNDATED:
            stack.first_due, stack.last_due = min(stack.first_due, layer.due), max(stack.last_due, layer.due)
    stack.height, stack.weight = group.height + height, group.weight + weight
    stack.fault = (crush + max(stack.weight - group.max_weight, 0)) / yard.dials[0].layer_weight
    # The last term rewards each step towards a pallet of one product, long before it is one.
    mixed = (changes > 0) * MIXED_MESS * (2 - squares / max(layers * layers, 1))
    stack.mess = PALLET_MESS + RUN_MESS * stack.runs + mixed if stack.runs else 0.0


@_inner
def add_layers(yard: Yard, s: int, kind: int, number: int) -> bool:
    """Takes layers off if `number` is negative. False if the stack has no row left for another run."""
    stack, runs, r = yard.stacks[s], yard.runs[s], 0
    while r < stack.runs and runs[r].kind < kind:
        r += 1
    if r == stack.runs or runs[r].kind != kind:
        if stack.runs == len(runs):
            return False
        for higher in range(stack.runs, r, -1):
            runs[higher] = runs[higher - 1]
        runs[r].kind, runs[r].number = kind, 0
        stack.runs += 1
    runs[r].number += number
    if runs[r].number == 0:
        stack.runs -= 1
        for higher in range(r, stack.runs):
            runs[higher] = runs[higher + 1]
    weigh_stack(yard, s)
    return True


@_inner
def free_stack(yard: Yard, group: int) -> int:
    dials = yard.dials[0]
    while yard.stacks[dials.cursor].runs:
        dials.cursor = (dials.cursor + 1) % (len(yard.stacks) - SCRATCH)
    stack = yard.stacks[dials.cursor]
    stack.group, stack.pressure, stack.excused = group, 1.0, False
    return dials.cursor


@_inner
def takes_day(truck: Record, first_due: int, last_due: int) -> bool:
    return last_due == UNDATED or (truck.first_day <= first_due and last_due <= truck.last_day)


# Floor plans


@_inner
def order_by_stop(yard: Yard, t: int) -> None:
    """The last stop goes to the front, unless the sides open. `salt` orders the sites that share a stop number."""
    truck, spots = yard.trucks[t], yard.spots[t]
    for i in range(truck.pallets):
        s, at = spots[i].stack, i
        group = yard.groups[yard.stacks[s].group]
        stop = (group.stop << 40) + (((truck.salt * (group.site + 1) ** 2 * 40503) % 65521) << 20) + group.site
        while at and spots[at - 1].stop < stop and not yard.vehicles[truck.vehicle].side:
            spots[at].stack, spots[at].stop = spots[at - 1].stack, spots[at - 1].stop
            at -= 1
        spots[at].stack, spots[at].stop = s, stop


@_inner
def column_size(dials: Record, truck: Record, spots: Any, first: int, rows: int) -> int:
    if dials.compact and not dials.middle:
        odd = truck.pallets % rows
        return odd if first == 0 and odd and truck.style & ODD_COLUMN_FIRST else min(rows, truck.pallets - first)
    size = 1
    while size < rows and first + size < truck.pallets and not spots[first + size - 1].alone:
        size += 1
    return size


@_inner
def lay_out_grid(yard: Yard, t: int) -> int:
    """Columns of one size of pallet. Returns the length taken by pallets of another size."""
    dials, truck, spots = yard.dials[0], yard.trucks[t], yard.spots[t]
    body, group = yard.vehicles[truck.vehicle].width, yard.groups[yard.stacks[spots[0].stack].group]
    depth, width = group.short_side, group.long_side
    if yard.fits[truck.vehicle, group.base].lengthwise:
        depth, width = width, depth
    first = x = misfits = 0
    while first < truck.pallets:
        size = column_size(dials, truck, spots, first, max(body // width, 1))
        x += 0 if dials.compact else spots[first].skip * depth
        y = (body - size * width) // 2
        if y % width > body % width and not (dials.middle and size == 1):
            y += body % width - y % width  # as near to the centre line as its row allows
            y = body - size * width - y if spots[first].flip else y
        for row in range(size):
            spot = spots[first + row]
            spot.x, spot.y, spot.length, spot.width = x, y + row * width, depth, width
            misfits += not suits_grid(yard, t, yard.groups[yard.stacks[spot.stack].group])
        first, x = first + size, x + depth
    return misfits * depth


@_inner
def slide_forward(spots: Any, since: int, i: int, y: int, width: int) -> int:
    """Where a pallet comes to rest in this lane. It never passes the one loaded before it."""
    x = spots[i - 1].x
    for j in range(since, i):
        if spots[j].y < y + width and y < spots[j].y + spots[j].width:
            x = max(x, spots[j].x + spots[j].length)
    return x


@_inner
def place_freely(yard: Yard, t: int, since: int, i: int, reached: int) -> None:
    """The foremost place, against the left wall or beside one of the spots from `since` on."""
    truck, spots, spot = yard.trucks[t], yard.spots[t], yard.spots[t, i]
    vehicle, group = yard.vehicles[truck.vehicle], yard.groups[yard.stacks[spot.stack].group]
    turn = yard.fits[truck.vehicle, group.base].lengthwise ^ (truck.style & TURN_ALL > 0) ^ (i < truck.turned)
    spot.x = NO_LIMIT
    for j in range(since - 1, i):
        y = 0 if j < since else spots[j].y + spots[j].width
        lengthwise = turn ^ spot.flip ^ (y > 0 and truck.style & LANES > 0)
        lengthwise = (lengthwise and group.long_side <= vehicle.length) or group.long_side > vehicle.width
        length, width = (group.long_side, group.short_side) if lengthwise else (group.short_side, group.long_side)
        if y == 0 or y + width <= vehicle.width:
            x = reached if since == i else slide_forward(spots, since, i, y, width)
            if x < spot.x or (x == spot.x and y < spot.y):
                spot.x, spot.y, spot.length, spot.width = x, y, length, width


@_inner
def centre_block(spots: Any, first: int, end: int, body: int) -> None:
    right = 0
    for i in range(first, end):
        right = max(right, spots[i].y + spots[i].width)
    for i in range(first, end):
        spots[i].y += (body - right) // 2


@_inner
def lay_out_freely(yard: Yard, t: int) -> None:
    """Each pallet slides forward in turn. Each block of pallets that stand abreast is then centred."""
    truck, spots = yard.trucks[t], yard.spots[t]
    body = yard.vehicles[truck.vehicle].width
    block = since = reached = 0
    for i in range(truck.pallets):
        skip = 0 if yard.dials[0].compact else spots[i].skip * FREE_SKIP
        if i and (skip or spots[i - 1].alone):
            since = i
        while since < i and spots[since].x + spots[since].length <= spots[i - 1].x:
            since += 1
        place_freely(yard, t, since, i, reached + skip)
        if spots[i].x >= reached:
            centre_block(spots, block, i, body)
            block = since = i
            spots[i].y = 0
        reached = max(reached, spots[i].x + spots[i].length)
    centre_block(spots, block, truck.pallets, body)


@_inner
def lay_out(yard: Yard, t: int) -> None:
    truck = yard.trucks[t]
    truck.extent = truck.overhang = 0
    order_by_stop(yard, t)
    if not yard.dials[0].grid:
        lay_out_freely(yard, t)
    elif truck.pallets:
        truck.overhang = lay_out_grid(yard, t)
    for i in range(truck.pallets):
        end = yard.spots[t, i].x + yard.spots[t, i].length
        truck.extent = max(truck.extent, end)
        truck.overhang += max(end - yard.vehicles[truck.vehicle].length, 0)


@_inner
def insert_stack(yard: Yard, t: int, i: int, s: int) -> None:
    truck, spots = yard.trucks[t], yard.spots[t]
    last = spots[truck.pallets]
    last.skip, last.flip, last.alone = 0, False, False
    for later in range(truck.pallets, i, -1):
        spots[later].stack = spots[later - 1].stack
    spots[i].stack = s
    truck.pallets += 1


@_inner
def remove_stack(yard: Yard, t: int, i: int) -> None:
    yard.trucks[t].pallets -= 1
    for later in range(i, yard.trucks[t].pallets):
        yard.spots[t, later].stack = yard.spots[t, later + 1].stack


# Faults


@_inner
def leg_mass(yard: Yard, t: int, delivered: int) -> tuple[int, float, float, int, int]:
    """The weight and centre of what is for stops after `delivered`, the next of those stops, and its pallets."""
    weight, twice_x, twice_y, following, dropped = 0, 0, 0, 1 << 62, 0
    for i in range(yard.trucks[t].pallets):
        spot = yard.spots[t, i]
        if spot.stop > delivered:
            own = yard.stacks[spot.stack].weight
            weight += own
            twice_x += own * (2 * spot.x + spot.length)
            twice_y += own * (2 * spot.y + spot.width)
            if spot.stop <= following:
                following, dropped = spot.stop, dropped + 1 if spot.stop == following else 1
    clearance, twice = yard.dials[0].clearance, 2 * max(weight, 1)
    return weight, twice_x / twice - clearance / 2, twice_y / twice - clearance / 2, following, dropped


@_inner
def choose_setback(yard: Yard, t: int, least: float, most: float) -> float:
    """Sets the load back no further than it must. Returns the distance by which it still misses."""
    truck = yard.trucks[t]
    pitch = yard.spots[t, 0].length if yard.dials[0].grid else 1
    room = max(yard.vehicles[truck.vehicle].length - truck.extent, 0) // pitch
    steps = ceil(min(max(least / pitch, 0.0), float(room)))
    miss = max(least - steps * pitch, 0.0) + max(steps * pitch - most, 0.0)
    nearer = max(least - (steps - 1) * pitch, 0.0) + max((steps - 1) * pitch - most, 0.0)
    if steps and nearer < miss:
        steps, miss = steps - 1, nearer
    truck.setback, truck.most_setback = steps * pitch, floor(max(min(most, float(room * pitch)), 0.0))
    return miss


@_inner
def weight_fault(yard: Yard, t: int) -> tuple[float, float]:
    """How far the truck is outside its load distribution diagram on any leg, and how scattered its stops are."""
    truck, vehicle = yard.trucks[t], yard.vehicles[yard.trucks[t].vehicle]
    least, most, aside, scatter, delivered, aboard = -inf, inf, 0.0, 0.0, -1, truck.pallets
    while aboard:
        first_leg = delivered < 0
        weight, x, y, delivered, dropped = leg_mass(yard, t, delivered)
        aboard, scatter = aboard - dropped, scatter + (0 if dropped == truck.pallets else 1 + sqrt(dropped) / 2)
        if first_leg:
            truck.weight = weight
        if weight == 0 or (truck.with_moves and not first_leg):
            continue
        inverse = 1 / min(weight, max(vehicle.capacity, 1))
        for e in range(vehicle.edges):
            edge = yard.edges[truck.vehicle, e]
            limit = edge.per_inverse_weight * inverse + edge.constant
            if edge.sideways:
                aside += weight * max((y - limit if edge.upper else limit - y) - ROUNDING, 0.0)
            elif edge.upper:
                most = min(most, limit - x + ROUNDING)
            else:
                least = max(least, limit - x - ROUNDING)
    along = yard.dials[0].leverage * truck.weight * choose_setback(yard, t, least, most) / vehicle.length
    over = max(truck.weight - vehicle.capacity, 0)
    return (over + along + aside / vehicle.width) / yard.dials[0].layer_weight, scatter


@_inner
def step_limit(vehicle: Record, tall: Record, low: Record, clearance: int) -> int:
    """How much taller the one may be than the other, given how they stand."""
    along = min(tall.x + tall.length, low.x + low.length) - max(tall.x, low.x) - clearance
    across = min(tall.y + tall.width, low.y + low.width) - max(tall.y, low.y) - clearance
    if max(along, across) <= 0 or -2 * min(along, across) >= min(tall.length, tall.width) - clearance:
        return NO_LIMIT
    if along > 0:
        return vehicle.turning
    return vehicle.braking if low.x < tall.x else vehicle.accelerating


@_inner
def step_fault(yard: Yard, t: int, deepest: int) -> int:
    vehicle, spots, excess = yard.vehicles[yard.trucks[t].vehicle], yard.spots[t], 0
    safe = min(vehicle.braking, vehicle.accelerating, vehicle.turning)
    for i in range(1, yard.trucks[t].pallets):
        for j in range(i - 1, -1, -1):
            if 2 * (spots[i].x - spots[j].x) >= 3 * deepest:
                break
            a, b = yard.stacks[spots[i].stack], yard.stacks[spots[j].stack]
            if abs(a.height - b.height) > safe and not (a.excused or b.excused):
                tall, low = (i, j) if a.height > b.height else (j, i)
                over = abs(a.height - b.height) - step_limit(vehicle, spots[tall], spots[low], yard.dials[0].clearance)
                if over > 0:
                    excess += over
                    spots[low].blamed = True
    return excess


@_inner
def short_fault(yard: Yard, t: int) -> int:
    total = worst = 0
    for i in range(yard.trucks[t].pallets):
        stack = yard.stacks[yard.spots[t, i].stack]
        lacking = yard.vehicles[yard.trucks[t].vehicle].half_height + yard.groups[stack.group].height - stack.height
        if lacking > 0 and not stack.excused:
            total, worst = total + lacking, max(worst, lacking)
            yard.spots[t, i].blamed = True
    return total - worst * yard.dials[0].short_allowed


@_inner
def tallest_allowed(yard: Yard, t: int, group: Record) -> int:
    return min(group.height + yard.fits[yard.trucks[t].vehicle, group.base].headroom, yard.dials[0].ceiling)


@_inner
def stack_fault(yard: Yard, t: int, stack: Record) -> float:
    over = max(stack.height - tallest_allowed(yard, t, yard.groups[stack.group]), 0)
    return stack.fault + 2 * over / yard.dials[0].layer_height + ANY_FAULT if over or stack.fault else 0.0


@_inner
def assess(yard: Yard, t: int) -> None:
    dials, truck = yard.dials[0], yard.trucks[t]
    fault = strain = mess = 0.0
    deepest = uneven = truck.weight = 0
    for i in range(truck.pallets):
        spot, stack = yard.spots[t, i], yard.stacks[yard.spots[t, i].stack]
        own = stack_fault(yard, t, stack)
        fault, strain, deepest = fault + own, strain + own * stack.pressure, max(deepest, spot.length)
        mess += stack.mess + ODD_MESS * (spot.flip + spot.alone + spot.skip)
        spot.blamed = own > 0
    if truck.pallets:
        if dials.step:
            uneven = step_fault(yard, t, deepest)
        elif dials.short_allowed >= 0:
            uneven = short_fault(yard, t)
        shared, scatter = weight_fault(yard, t)
        shared += truck.overhang / OVERHANG_A_LAYER + uneven / dials.layer_height
        shared += ANY_FAULT * (shared > 0)
        fault, strain = fault + shared, strain + shared * truck.pressure
        mess += STOP_MESS * scatter + ODD_MESS * (truck.setback / yard.vehicles[truck.vehicle].length * 8)
    truck.fault, truck.strain, truck.mess = fault, strain, mess


# Moves. Each works on spot i of truck t and spot j of truck u, and returns False if it can't be made.


@_inner
def copy_stack(yard: Yard, source: int, target: int) -> None:
    yard.stacks[target] = yard.stacks[source]
    for r in range(yard.stacks[source].runs):
        yard.runs[target, r] = yard.runs[source, r]


@_inner
def copy_floor(yard: Yard, source: int, target: int) -> None:
    for i in range(yard.trucks[source].pallets):
        yard.spots[target, i] = yard.spots[source, i]


@_inner
def keep_floors(yard: Yard, t: int, u: int) -> None:
    copy_floor(yard, t, len(yard.trucks) - SCRATCH)
    copy_floor(yard, u, len(yard.trucks) - SCRATCH + 1)


@_inner
def hand_over(yard: Yard, a: int, b: int, u: int, kind: int, number: int) -> bool:
    due = yard.layers[kind].due
    if not takes_day(yard.trucks[u], due, due) or yard.groups[yard.stacks[a].group].ready_made:
        return False
    return add_layers(yard, a, kind, -number) and add_layers(yard, b, kind, number)


@_inner
def pick_layers(yard: Yard, s: int) -> tuple[int, int]:
    dials = yard.dials[0]
    run = yard.runs[s, below(dials, yard.stacks[s].runs)]
    share = below(dials, 5)
    return int(run.kind), 1 if share < 2 else int(run.number) if share == 2 else 1 + below(dials, run.number)


@_inner
def trade_layers(yard: Yard, t: int, a: int, u: int, b: int, kind: int, number: int) -> bool:
    """Gives some layers, and most often takes about as much height back."""
    dials = yard.dials[0]
    if below(dials, 5) < 2:
        return hand_over(yard, a, b, u, kind, number)
    run = yard.runs[b, below(dials, yard.stacks[b].runs)]
    other, ratio = int(run.kind), (yard.layers[kind].height + 1) / (yard.layers[run.kind].height + 1)
    back = min(max(int(number * ratio + below(dials, 16) / 10 - 0.3), 1), int(run.number))
    number = min(number, int(back / ratio + 1.3))
    return other != kind and hand_over(yard, a, b, u, kind, number) and hand_over(yard, b, a, t, other, back)


@_inner
def merge_stacks(yard: Yard, a: int, u: int, b: int) -> bool:
    while yard.stacks[a].runs:
        if not hand_over(yard, a, b, u, int(yard.runs[a, 0].kind), int(yard.runs[a, 0].number)):
            return False
    return True


@_inner
def has_spot(yard: Yard, u: int) -> bool:
    return yard.trucks[u].pallets < yard.spots.shape[1]


@_inner
def has_headroom(yard: Yard, u: int, kind: int) -> bool:
    """Whether the truck's pallets could take a few more of this layer."""
    layer, layers = yard.layers[kind], 0
    tallest = tallest_allowed(yard, u, yard.groups[layer.group])
    for j in range(yard.trucks[u].pallets):
        stack = yard.stacks[yard.spots[u, j].stack]
        layers += (stack.group == layer.group) * ((tallest - stack.height) // max(layer.height, 1))
    return layers > 2


@_inner
def split_stack(yard: Yard, a: int, u: int, b: int, kind: int, number: int) -> bool:
    """Starts stack b with some layers of stack a, or with half of them."""
    dials, half = yard.dials[0], yard.stacks[a].height // 2
    if dials.pallets >= dials.most_pallets or not has_spot(yard, u) or (dials.frugal and has_headroom(yard, u, kind)):
        return False
    moved = hand_over(yard, a, b, u, kind, number)
    halve = below(dials, 2)
    while moved and halve and yard.stacks[a].runs and yard.stacks[b].height < half:
        moved = hand_over(yard, a, b, u, pick_layers(yard, a)[0], 1)
    insert_stack(yard, u, below(dials, yard.trucks[u].pallets + 1), b)
    return moved and yard.stacks[a].runs > 0


@_inner
def takes_stack(yard: Yard, u: int, s: int) -> bool:
    return takes_day(yard.trucks[u], yard.stacks[s].first_due, yard.stacks[s].last_due)


@_inner
def move_stack(yard: Yard, t: int, i: int, u: int, j: int) -> bool:
    s = yard.spots[t, i].stack
    remove_stack(yard, t, i)
    if not (takes_stack(yard, u, s) and has_spot(yard, u)):
        return False
    insert_stack(yard, u, min(j, yard.trucks[u].pallets), s)
    return True


@_inner
def swap_stacks(yard: Yard, t: int, i: int, u: int, j: int) -> bool:
    a, b = yard.spots[t, i].stack, yard.spots[u, j].stack
    yard.spots[t, i].stack, yard.spots[u, j].stack = b, a
    return takes_stack(yard, u, a) and takes_stack(yard, t, b)


@_inner
def restyle(yard: Yard, t: int, i: int) -> bool:
    dials, truck, spot = yard.dials[0], yard.trucks[t], yard.spots[t, i]
    choice = below(dials, 8)
    if choice < 2:
        truck.style, truck.turned = below(dials, 8), below(dials, 2) * below(dials, truck.pallets + 1)
    elif choice == 2:
        truck.salt = below(dials, 1000)
    elif choice == 3:
        spot.flip = not spot.flip
    elif choice == 4 and not dials.compact:
        spot.skip = below(dials, 2) if spot.skip else 1 + below(dials, 2)
    elif choice == 5:  # single file from here on, or abreast again
        alone = not spot.alone
        for later in range(i, min(i + 2 + below(dials, truck.pallets), truck.pallets)):
            yard.spots[t, later].alone = alone
    else:
        spot.alone = not spot.alone
    return True


@_inner
def pick_spot(yard: Yard, t: int) -> int:
    dials, pallets = yard.dials[0], yard.trucks[t].pallets
    i = below(dials, pallets)
    if below(dials, 3):
        for step in range(pallets):
            if yard.spots[t, (i + step) % pallets].blamed:
                return (i + step) % pallets
    return i


@_inner
def pick_partner(yard: Yard, t: int) -> int:
    """Often the truck itself or one next to it, since those carry goods for the same days and sites."""
    dials, trucks = yard.dials[0], len(yard.trucks) - SCRATCH
    choice = below(dials, 8)
    if choice < 3:
        return t
    return min(max(t + below(dials, 5) - 2, 0), trucks - 1) if choice < 5 else below(dials, trucks)


@_inner
def pick_match(yard: Yard, u: int, a: int) -> int:
    """A stack of truck u that may trade layers with stack a, or -1."""
    pallets = yard.trucks[u].pallets
    first = below(yard.dials[0], pallets)
    for step in range(pallets):
        b = yard.spots[u, (first + step) % pallets].stack
        if b != a and yard.stacks[b].group == yard.stacks[a].group:
            return b
    return -1


@_inner
def pick_kin(yard: Yard, t: int, a: int, kind: int) -> tuple[int, int]:
    """The truck and stack where this product was last seen, if they may trade with stack a. Else the stack is -1."""
    seen = yard.layers[yard.layers[kind].product]
    u, b = seen.seen_truck, seen.seen_stack
    seen.seen_truck, seen.seen_stack = t, a
    if u < len(yard.trucks) - SCRATCH and b != a and not yard.trucks[u].with_moves:
        for j in range(yard.trucks[u].pallets):
            if yard.spots[u, j].stack == b and yard.stacks[b].group == yard.stacks[a].group:
                return u, b
    return t, -1


@_inner
def change_layers(yard: Yard, t: int, i: int, u: int, b: int, kind: int, number: int) -> tuple[bool, bool]:
    """Returns whether the move was made, and whether the floor plans need laying out again."""
    a = yard.spots[t, i].stack
    if not yard.stacks[b].runs:
        keep_floors(yard, t, u)
        return split_stack(yard, a, u, b, kind, number), True
    made = trade_layers(yard, t, a, u, b, kind, number) if below(yard.dials[0], 24) else merge_stacks(yard, a, u, b)
    if not yard.stacks[a].runs:
        keep_floors(yard, t, u)
        remove_stack(yard, t, i)
    return made, yard.stacks[a].runs == 0


@_inner
def change_places(yard: Yard, t: int, i: int, u: int) -> tuple[bool, bool]:
    choice, j = below(yard.dials[0], 8), below(yard.dials[0], yard.trucks[u].pallets)
    keep_floors(yard, t, u)
    if choice < 3 and u == t:
        return restyle(yard, t, i), True
    if choice < 4 or not yard.trucks[u].pallets:
        return move_stack(yard, t, i, u, below(yard.dials[0], yard.trucks[u].pallets + 1)), True
    alike = yard.stacks[yard.spots[t, i].stack].group == yard.stacks[yard.spots[u, j].stack].group
    return swap_stacks(yard, t, i, u, j), not alike


@_inner
def cost_now(yard: Yard, t: int, relay: bool, tidying: bool) -> float:
    if relay:
        lay_out(yard, t)
    assess(yard, t)
    return inf if tidying and yard.trucks[t].fault else yard.trucks[t].strain + yard.trucks[t].mess


@_inner
def keep(yard: Yard, t: int, a: int, u: int, b: int) -> None:
    """Floor plans are kept by the moves that change them, which are the fewer."""
    kept_truck, kept_stack = len(yard.trucks) - SCRATCH, len(yard.stacks) - SCRATCH
    yard.trucks[kept_truck] = yard.trucks[t]
    yard.trucks[kept_truck + 1] = yard.trucks[u]
    if b >= 0:
        copy_stack(yard, a, kept_stack)
        copy_stack(yard, b, kept_stack + 1)


@_inner
def undo(yard: Yard, t: int, a: int, u: int, b: int, floors: bool) -> None:
    kept_truck, kept_stack = len(yard.trucks) - SCRATCH, len(yard.stacks) - SCRATCH
    yard.trucks[t] = yard.trucks[kept_truck]
    yard.trucks[u] = yard.trucks[kept_truck + 1]
    if floors:
        copy_floor(yard, kept_truck, t)
        copy_floor(yard, kept_truck + 1, u)
    if b >= 0:
        copy_stack(yard, kept_stack, a)
        copy_stack(yard, kept_stack + 1, b)


@_inner
def try_move(yard: Yard, t: int, i: int, u: int, heat: float, tidying: bool) -> None:
    """Makes one random move, and undoes it if it costs more than the heat allows."""
    dials, trucks, stacks = yard.dials[0], yard.trucks, yard.stacks
    a, b, choice = yard.spots[t, i].stack, -1, below(dials, 20)
    kind, number = pick_layers(yard, a)
    if tidying and choice < 15 and stacks[a].runs > 1 and choice & 3:
        u, b = pick_kin(yard, t, a, kind)
    elif choice < (15 if tidying else 11):
        b = pick_match(yard, u, a)
    elif choice == 11:
        b = free_stack(yard, stacks[a].group)
    if b < 0 and tidying and choice < 15:
        return
    both = 1 if u != t else 0
    pallets, mess = trucks[t].pallets + both * trucks[u].pallets, trucks[t].mess + both * trucks[u].mess
    allowed = trucks[t].strain + both * trucks[u].strain - heat * log((1 + below(dials, 4096)) / 4096) + 1e-12
    keep(yard, t, a, u, b)
    if b >= 0:
        most = stacks[a].mess + stacks[b].mess + allowed
        made, relay = change_layers(yard, t, i, u, b, kind, number)
        made = made and stacks[a].mess + stacks[b].mess <= most
    else:
        made, relay = change_places(yard, t, i, u)
    cost = cost_now(yard, t, relay, tidying) if made else inf
    if both and cost <= allowed + mess:
        cost += cost_now(yard, u, relay, tidying)
    if cost <= allowed + mess:
        dials.pallets += trucks[t].pallets + both * trucks[u].pallets - pallets
    else:
        undo(yard, t, a, u, b, relay or b < 0)


@_inner
def visit(yard: Yard, t: int, heat: float, tidying: bool, alone: bool) -> int:
    """Moves in and around one truck, until it is legal or its turn is over. Returns their number."""
    dials, truck = yard.dials[0], yard.trucks[t]
    for made in range(MOVES_A_VISIT):
        if not truck.pallets or not (truck.fault or (tidying and not truck.with_moves)):
            return made
        u = t if alone else pick_partner(yard, t)
        if tidying and yard.trucks[u].with_moves:
            continue
        giver, i, taker = t, pick_spot(yard, t), u
        if yard.trucks[u].pallets and below(dials, 4) == 0:
            giver, i, taker = u, below(dials, yard.trucks[u].pallets), t
        try_move(yard, giver, i, taker, heat, tidying)
    return MOVES_A_VISIT


@_inner
def press(yard: Yard, t: int) -> None:
    """Raises the price of the faults that are still there, and lets the others fade."""
    truck, own_faults = yard.trucks[t], 0.0
    for i in range(truck.pallets):
        stack = yard.stacks[yard.spots[t, i].stack]
        own = stack_fault(yard, t, stack)
        own_faults += own
        stack.pressure = min(stack.pressure * 1.1, MOST_PRESSURE) if own else max(stack.pressure * 0.99, 1.0)
    shared = truck.fault > own_faults + ROUNDING
    truck.pressure = min(truck.pressure * 1.1, MOST_PRESSURE) if shared else max(truck.pressure * 0.99, 1.0)
    if truck.fault:
        assess(yard, t)


# What the planner calls


@_entry
def refresh(yard: Yard, only: int) -> None:
    """Works out all that follows from the stacks and their order. `only` is a truck, or -1 for all."""
    yard.dials[0].pallets = 0
    for t in range(len(yard.trucks) - SCRATCH):
        yard.dials[0].pallets += yard.trucks[t].pallets
        if only < 0 or t == only:
            for i in range(yard.trucks[t].pallets):
                weigh_stack(yard, yard.spots[t, i].stack)
            lay_out(yard, t)
            assess(yard, t)


@_entry
def anneal(yard: Yard, moves: int, heat: float, tidying: bool, only: int) -> bool:
    """Repairs the faulty trucks, or tidies legal ones, and says if all are legal. `only` is a truck, or -1 for all."""
    first, end = (0, len(yard.trucks) - SCRATCH) if only < 0 else (only, only + 1)
    while moves > 0:
        made = 0
        for t in range(first, end):
            made += visit(yard, t, heat, tidying, only >= 0)
            if not tidying and (yard.trucks[t].fault or below(yard.dials[0], 16) == 0):
                press(yard, t)
        moves = moves - made if made else 0
    faults = 0.0
    for t in range(first, end):
        faults += yard.trucks[t].fault
    return faults == 0


@_inner
def suits_grid(yard: Yard, t: int, group: Record) -> bool:
    if not (yard.dials[0].grid and yard.trucks[t].pallets):
        return True
    first = yard.groups[yard.stacks[yard.spots[t, 0].stack].group]
    return first.long_side == group.long_side and first.short_side == group.short_side


@_inner
def stowing_cost(yard: Yard, t: int, i: int, layer: Record) -> float:
    """A quick guess at the fault of one more layer on spot i, or on a new pallet if that spot is free."""
    dials, truck, group = yard.dials[0], yard.trucks[t], yard.groups[layer.group]
    height, weight, cost = group.height, group.weight, below(dials, 100) / 2000
    if i < truck.pallets:
        stack = yard.stacks[yard.spots[t, i].stack]
        if stack.group != layer.group or group.ready_made or stack.runs == yard.runs.shape[1]:
            return inf
        height, weight = stack.height, 0
        lowest, goods = yard.layers[yard.runs[yard.spots[t, i].stack, 0].kind], stack.weight - group.weight
        crush = min(goods - layer.max_top, goods + layer.weight - lowest.weight - lowest.max_top)
        cost += max(crush, stack.weight + layer.weight - group.max_weight, 0) / dials.layer_weight
        cost += MIXED_MESS * 3 * (lowest.product != layer.product)
    elif dials.pallets < dials.most_pallets and has_spot(yard, t) and suits_grid(yard, t, group):
        cost += PALLET_MESS + 20 * (truck.pallets >= yard.fits[truck.vehicle, group.base].places)
    else:
        return inf
    tallest = tallest_allowed(yard, t, group)
    if group.height + layer.height > tallest:
        return inf
    cost += max(height + layer.height - tallest, 0) / dials.layer_height
    over = truck.weight + weight + layer.weight - yard.vehicles[truck.vehicle].capacity
    return cost + max(over, 0) / dials.layer_weight


@_entry
def stow(yard: Yard, kind: int, number: int) -> bool:
    """Forces waiting layers aboard where they do the least harm. False if some have nowhere to go."""
    layer = yard.layers[kind]
    for _ in range(number):
        least, best, spot = inf, -1, -1
        for t in range(len(yard.trucks) - SCRATCH):
            if takes_day(yard.trucks[t], layer.due, layer.due):
                for i in range(yard.trucks[t].pallets + 1):
                    cost = stowing_cost(yard, t, i, layer)
                    if cost < least:
                        least, best, spot = cost, t, i
        if best < 0:
            return False
        s = yard.spots[best, spot].stack if spot < yard.trucks[best].pallets else free_stack(yard, layer.group)
        add_layers(yard, s, kind, 1)
        if spot == yard.trucks[best].pallets:
            insert_stack(yard, best, spot, s)
            yard.dials[0].pallets += 1
        yard.waiting[kind] -= 1
        lay_out(yard, best)
        assess(yard, best)
    return True


@_inner
def take_off(yard: Yard, t: int, i: int, r: int, back: int) -> float:
    """Takes off a layer of run r, or the whole pallet if there is no such run. Returns the worth that is lost."""
    s, lost = yard.spots[t, i].stack, 0.0
    whole = r == yard.stacks[s].runs
    for at in range(yard.stacks[s].runs - 1, -1, -1):
        if whole or at == r:
            kind, number = int(yard.runs[s, at].kind), int(yard.runs[s, at].number) if whole else 1
            lost += number * yard.layers[kind].worth
            yard.waiting[kind] += number * back
            add_layers(yard, s, kind, -number)
    if not yard.stacks[s].runs:
        remove_stack(yard, t, i)
        yard.dials[0].pallets -= back
        lay_out(yard, t)
    assess(yard, t)
    return lost


@_entry
def lighten(yard: Yard, t: int) -> None:
    """Sends back the layer or pallet whose loss removes the most fault for its worth, else the least worthy."""
    kept_truck, kept_stack = len(yard.trucks) - SCRATCH, len(yard.stacks) - SCRATCH
    most, spot, run, fault = -inf, 0, 0, yard.trucks[t].fault
    yard.trucks[kept_truck] = yard.trucks[t]
    copy_floor(yard, t, kept_truck)
    for i in range(yard.trucks[t].pallets):
        s = yard.spots[t, i].stack
        copy_stack(yard, s, kept_stack)
        for r in range(yard.stacks[s].runs + 1):
            lost = take_off(yard, t, i, r, 0)
            gain = fault - yard.trucks[t].fault
            merit = gain / lost if gain > ROUNDING else -lost
            if merit > most:
                most, spot, run = merit, i, r
            yard.trucks[t] = yard.trucks[kept_truck]
            copy_floor(yard, kept_truck, t)
            copy_stack(yard, kept_stack, s)
    take_off(yard, t, spot, run, 1)
