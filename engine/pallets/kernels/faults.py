"""How far a truck is from legal, and how untidy it is."""

from math import ceil, floor, inf, sqrt

from engine.pallets.goods import NO_LIMIT
from engine.pallets.kernels.stacks import ODD_MESS, STOP_MESS
from engine.pallets.records import Yard
from engine.solving.compiling import helper
from engine.solving.records import Record
from engine.units import MM

ANY_FAULT = 0.4  # added to a fault however small, so that the last gram is worth removing
OVERHANG_A_LAYER = 200 * MM
ROUNDING = 1e-6


@helper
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


@helper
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


@helper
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


@helper
def step_limit(vehicle: Record, tall: Record, low: Record, clearance: int) -> int:
    """How much taller the one may be than the other, given how they stand."""
    along = min(tall.x + tall.length, low.x + low.length) - max(tall.x, low.x) - clearance
    across = min(tall.y + tall.width, low.y + low.width) - max(tall.y, low.y) - clearance
    if max(along, across) <= 0 or -2 * min(along, across) >= min(tall.length, tall.width) - clearance:
        return NO_LIMIT
    if along > 0:
        return vehicle.turning
    return vehicle.braking if low.x < tall.x else vehicle.accelerating


@helper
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


@helper
def short_fault(yard: Yard, t: int) -> int:
    total = worst = 0
    for i in range(yard.trucks[t].pallets):
        stack = yard.stacks[yard.spots[t, i].stack]
        lacking = yard.vehicles[yard.trucks[t].vehicle].half_height + yard.groups[stack.group].height - stack.height
        if lacking > 0 and not stack.excused:
            total, worst = total + lacking, max(worst, lacking)
            yard.spots[t, i].blamed = True
    return total - worst * yard.dials[0].short_allowed


@helper
def tallest_allowed(yard: Yard, t: int, group: Record) -> int:
    return min(group.height + yard.fits[yard.trucks[t].vehicle, group.base].headroom, yard.dials[0].ceiling)


@helper
def stack_fault(yard: Yard, t: int, stack: Record) -> float:
    over = max(stack.height - tallest_allowed(yard, t, yard.groups[stack.group]), 0)
    return stack.fault + 2 * over / yard.dials[0].layer_height + ANY_FAULT if over or stack.fault else 0.0


@helper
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
