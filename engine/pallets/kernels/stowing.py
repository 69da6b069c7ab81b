"""Putting layers onto the trucks as they stand, and taking some off a truck that stays illegal."""

from math import inf

from engine.pallets.kernels.faults import ROUNDING, assess, tallest_allowed
from engine.pallets.kernels.layout import insert_stack, lay_out, remove_stack, suits_grid
from engine.pallets.kernels.moves import copy_floor, copy_stack, has_spot
from engine.pallets.kernels.stacks import MIXED_MESS, PALLET_MESS, add_layers, free_stack, takes_day
from engine.pallets.records import SCRATCH, Yard
from engine.solving.compiling import bare, helper
from engine.solving.dice import pick
from engine.solving.records import Record


@helper
def stowing_cost(yard: Yard, t: int, i: int, layer: Record) -> float:
    """A quick guess at the fault of one more layer on spot i, or on a new pallet if that spot is free."""
    dials, truck, group = yard.dials[0], yard.trucks[t], yard.groups[layer.group]
    height, weight, cost = group.height, group.weight, pick(dials, 100) / 2000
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


@bare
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


@helper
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


@bare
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
