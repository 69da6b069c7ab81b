"""Putting layers onto the trucks as they stand, and taking some off a truck that stays illegal."""

from math import inf

from engine.assign.pallets.kernels.layout import insert_stack, lay_out, remove_stack, suits_grid
from engine.assign.pallets.kernels.moves import copy_floor, copy_stack, has_spot
from engine.assign.pallets.kernels.stacks import add_layers, free_stack, takes_day
from engine.assign.pallets.kernels.violations import ROUNDING, assess, tallest_allowed
from engine.assign.pallets.records import SCRATCH, State
from engine.solving.compiling import bare, inner
from engine.solving.records import Record
from engine.solving.rng import pick

STRIDE = 1_000_003  # a prime above any fleet's size, so its multiples visit each truck once


@inner
def stowing_cost(state: State, t: int, i: int, layer: Record) -> float:
    """A quick guess at the violation of one more layer on spot i, or on a new pallet if that spot is free."""
    control, truck, group = state.control[0], state.trucks[t], state.groups[layer.group]
    height, weight, cost = group.height, group.weight, pick(control, 100) / 2000
    for j in range(truck.pallets if group.shuns else 0):
        if state.groups[state.stacks[state.spots[t, j].stack].group].member_of & group.shuns:
            return inf
    if i < truck.pallets:
        stack = state.stacks[state.spots[t, i].stack]
        if stack.group != layer.group or group.ready_made or stack.runs == state.runs.shape[1]:
            return inf
        height, weight = stack.height, 0
        lowest, goods = state.layers[state.runs[state.spots[t, i].stack, 0].kind], stack.weight - group.weight
        crush = min(goods - layer.max_top, goods + layer.weight - lowest.weight - lowest.max_top)
        cost += max(crush, stack.weight + layer.weight - group.max_weight, 0) / control.layer_weight
        highest = state.layers[state.runs[state.spots[t, i].stack, stack.runs - 1].kind]
        cost += 2 * (layer.max_stack == layer.depth and highest.max_stack == highest.depth)  # both must be on top
        cost += control.mixed_cost * 3 * (lowest.product != layer.product)
    elif control.pallets < control.most_pallets and has_spot(state, t) and suits_grid(state, t, group):
        cost += control.pallet_cost + 20 * (truck.pallets >= state.fits[truck.vehicle, group.base].places)
    else:
        return inf
    tallest = tallest_allowed(state, t, group)
    if group.height + layer.height > tallest:
        return inf
    cost += max(height + layer.height - tallest, 0) / control.layer_height
    over = truck.weight + weight + layer.weight - state.vehicles[truck.vehicle].capacity
    return cost + max(over, 0) / control.layer_weight


@bare
def stow(state: State, kind: int, number: int) -> bool:
    """Forces waiting layers aboard where they do the least harm. False if some have nowhere to go."""
    layer, control, trucks = state.layers[kind], state.control[0], len(state.trucks) - SCRATCH
    sampled = trucks > control.trucks_a_layer
    for _ in range(number):
        least, best, spot, first, searched = inf, -1, -1, pick(control, trucks) if sampled else 0, 0
        for turn in range(trucks):
            if searched >= control.trucks_a_layer and best >= 0:
                break
            t = (first + turn * STRIDE) % trucks if sampled else turn
            if takes_day(state.trucks[t], layer.due, layer.due):
                searched += 1
                for i in range(state.trucks[t].pallets + 1):
                    cost = stowing_cost(state, t, i, layer)
                    if cost < least:
                        least, best, spot = cost, t, i
        if best < 0:
            return False
        s = state.spots[best, spot].stack if spot < state.trucks[best].pallets else free_stack(state, layer.group)
        add_layers(state, s, kind, 1)
        if spot == state.trucks[best].pallets:
            insert_stack(state, best, spot, s)
            state.control[0].pallets += 1
        state.waiting[kind] -= 1
        lay_out(state, best)
        assess(state, best)
    return True


@inner
def take_off(state: State, t: int, i: int, r: int, back: int) -> float:
    """Takes off a layer of run r, or the whole pallet if there is no such run. Returns the worth that is lost."""
    s, lost = state.spots[t, i].stack, 0.0
    whole = r == state.stacks[s].runs
    for at in range(state.stacks[s].runs - 1, -1, -1):
        if whole or at == r:
            kind, number = int(state.runs[s, at].kind), int(state.runs[s, at].number) if whole else 1
            lost += number * state.layers[kind].worth
            state.waiting[kind] += number * back
            add_layers(state, s, kind, -number)
    if not state.stacks[s].runs:
        remove_stack(state, t, i)
        state.control[0].pallets -= back
        lay_out(state, t)
    assess(state, t)
    return lost


@bare
def lighten(state: State, t: int) -> None:
    """Sends back the layer or pallet whose loss removes the most violation for its worth, else the least worthy."""
    kept_truck, kept_stack = len(state.trucks) - SCRATCH, len(state.stacks) - SCRATCH
    most, spot, run, violation = -inf, 0, 0, state.trucks[t].violation
    state.trucks[kept_truck] = state.trucks[t]
    copy_floor(state, t, kept_truck)
    for i in range(state.trucks[t].pallets):
        s = state.spots[t, i].stack
        copy_stack(state, s, kept_stack)
        for r in range(state.stacks[s].runs + 1):
            lost = take_off(state, t, i, r, 0)
            gain = violation - state.trucks[t].violation
            merit = gain / lost if gain > ROUNDING else -lost
            if merit > most:
                most, spot, run = merit, i, r
            state.trucks[t] = state.trucks[kept_truck]
            copy_floor(state, kept_truck, t)
            copy_stack(state, kept_stack, s)
    take_off(state, t, spot, run, 1)
