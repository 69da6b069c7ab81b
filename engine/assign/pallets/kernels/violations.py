"""How far a truck is from legal, and its secondary cost."""

from math import ceil, floor, inf, sqrt

from engine.assign.pallets.kernels.neighbours import clear_of_the_front, in_obstacles, shunned, shut_in
from engine.assign.pallets.records import NO_LIMIT, State
from engine.solving.compiling import inner
from engine.solving.records import Record

ROUNDING = 1e-6


@inner
def leg_mass(state: State, t: int, delivered: int) -> tuple[int, float, float, int, int]:
    """The weight and centre of what is for stops after `delivered`, the next of those stops, and its pallets."""
    weight, twice_x, twice_y, following, dropped = 0, 0, 0, 1 << 62, 0
    for i in range(state.trucks[t].pallets):
        spot = state.spots[t, i]
        if spot.stop > delivered:
            own = state.stacks[spot.stack].weight
            weight += own
            twice_x += own * (2 * spot.x + spot.length)
            twice_y += own * (2 * spot.y + spot.width)
            if spot.stop <= following:
                following, dropped = spot.stop, dropped + 1 if spot.stop == following else 1
    clearance, twice = state.control[0].clearance, 2 * max(weight, 1)
    return weight, twice_x / twice - clearance / 2, twice_y / twice - clearance / 2, following, dropped


@inner
def choose_setback(state: State, t: int, least: float, most: float) -> float:
    """Sets the load back no further than it must. Returns the distance by which it still misses."""
    truck = state.trucks[t]
    pitch = state.spots[t, 0].length if state.control[0].grid else 1
    room = max(state.vehicles[truck.vehicle].length - truck.extent, 0) // pitch
    steps = ceil(min(max(least / pitch, 0.0), float(room)))
    miss = max(least - steps * pitch, 0.0) + max(steps * pitch - most, 0.0)
    nearer = max(least - (steps - 1) * pitch, 0.0) + max((steps - 1) * pitch - most, 0.0)
    if steps and nearer < miss:
        steps, miss = steps - 1, nearer
    truck.setback, truck.most_setback = steps * pitch, floor(max(min(most, float(room * pitch)), 0.0))
    return miss


@inner
def weight_violation(state: State, t: int) -> tuple[float, float]:
    """How far the truck is outside its load distribution diagram on any leg, and how scattered its stops are."""
    truck, vehicle = state.trucks[t], state.vehicles[state.trucks[t].vehicle]
    least, most, aside, scatter, delivered, aboard = -inf, inf, 0.0, 0.0, -1, truck.pallets
    if vehicle.obstacles:
        least = float(clear_of_the_front(state, t))
    while aboard:
        first_leg = delivered < 0
        weight, x, y, delivered, dropped = leg_mass(state, t, delivered)
        aboard, scatter = aboard - dropped, scatter + (0 if dropped == truck.pallets else 1 + sqrt(dropped) / 2)
        if first_leg:
            truck.weight = weight
        if weight == 0 or (truck.with_moves and not first_leg):
            continue
        inverse = 1 / min(weight, max(vehicle.capacity, 1))
        for e in range(vehicle.edges):
            edge = state.edges[truck.vehicle, e]
            limit = edge.per_inverse_weight * inverse + edge.constant
            if edge.sideways:
                aside += weight * max((y - limit if edge.upper else limit - y) - ROUNDING, 0.0)
            elif edge.upper:
                most = min(most, limit - x + ROUNDING)
            else:
                least = max(least, limit - x - ROUNDING)
    along = state.control[0].leverage * truck.weight * choose_setback(state, t, least, most) / vehicle.length
    over = max(truck.weight - vehicle.capacity, 0)
    return (over + along + aside / vehicle.width) / state.control[0].layer_weight, scatter


@inner
def step_limit(vehicle: Record, tall: Record, low: Record, clearance: int) -> int:
    """How much taller the one may be than the other, given how they stand."""
    along = min(tall.x + tall.length, low.x + low.length) - max(tall.x, low.x) - clearance
    across = min(tall.y + tall.width, low.y + low.width) - max(tall.y, low.y) - clearance
    if max(along, across) <= 0 or -2 * min(along, across) >= min(tall.length, tall.width) - clearance:
        return NO_LIMIT
    if along > 0:
        return vehicle.turning
    return vehicle.braking if low.x < tall.x else vehicle.accelerating


@inner
def step_violation(state: State, t: int, deepest: int) -> int:
    vehicle, spots, excess = state.vehicles[state.trucks[t].vehicle], state.spots[t], 0
    safe = min(vehicle.braking, vehicle.accelerating, vehicle.turning)
    for i in range(1, state.trucks[t].pallets):
        for j in range(i - 1, -1, -1):
            if 2 * (spots[i].x - spots[j].x) >= 3 * deepest:
                break
            a, b = state.stacks[spots[i].stack], state.stacks[spots[j].stack]
            if abs(a.height - b.height) > safe and not (a.waived or b.waived):
                tall, low = (i, j) if a.height > b.height else (j, i)
                over = abs(a.height - b.height) - step_limit(
                    vehicle, spots[tall], spots[low], state.control[0].clearance
                )
                if over > 0:
                    excess += over
                    spots[low].violating = True
    return excess


@inner
def short_violation(state: State, t: int) -> int:
    total = worst = 0
    for i in range(state.trucks[t].pallets):
        stack = state.stacks[state.spots[t, i].stack]
        lacking = state.vehicles[state.trucks[t].vehicle].half_height + state.groups[stack.group].height - stack.height
        if lacking > 0 and not stack.waived:
            total, worst = total + lacking, max(worst, lacking)
            state.spots[t, i].violating = True
    return total - worst * state.control[0].short_allowed


@inner
def tallest_allowed(state: State, t: int, group: Record) -> int:
    return min(group.height + state.fits[state.trucks[t].vehicle, group.base].headroom, state.control[0].ceiling)


@inner
def stack_violation(state: State, t: int, stack: Record) -> float:
    over = max(stack.height - tallest_allowed(state, t, state.groups[stack.group]), 0)
    return (
        stack.violation + 2 * over / state.control[0].layer_height + state.control[0].any_violation
        if over or stack.violation
        else 0.0
    )


@inner
def assess(state: State, t: int) -> None:
    control, truck = state.control[0], state.trucks[t]
    violation = penalised = secondary_cost = 0.0
    deepest = uneven = truck.weight = 0
    for i in range(truck.pallets):
        spot, stack = state.spots[t, i], state.stacks[state.spots[t, i].stack]
        own = stack_violation(state, t, stack)
        violation, penalised, deepest = violation + own, penalised + own * stack.penalty, max(deepest, spot.length)
        secondary_cost += stack.secondary_cost + control.odd_cost * (spot.flip + spot.alone + spot.skip)
        spot.violating = own > 0
    if truck.pallets:
        if control.step:
            uneven = step_violation(state, t, deepest)
        elif control.short_allowed >= 0:
            uneven = short_violation(state, t)
        shared, scatter = weight_violation(state, t)
        shared += truck.overhang / control.overhang_a_layer + uneven / control.layer_height
        shared += shunned(state, t) + in_obstacles(state, t) + shut_in(state, t, deepest)
        shared += control.any_violation * (shared > 0)
        violation, penalised = violation + shared, penalised + shared * truck.penalty
        secondary_cost += control.stop_cost * scatter + control.odd_cost * (
            truck.setback / state.vehicles[truck.vehicle].length * 8
        )
    truck.violation, truck.penalised, truck.secondary_cost = violation, penalised, secondary_cost
