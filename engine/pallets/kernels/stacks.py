"""A stack of layers on a pallet."""

from engine.pallets.goods import NO_LIMIT, UNDATED
from engine.pallets.records import SCRATCH, Yard
from engine.solving.compiling import helper
from engine.solving.records import Record

PALLET_MESS, STOP_MESS, MIXED_MESS, RUN_MESS, ODD_MESS = 0.3, 0.04, 0.012, 0.004, 0.004


@helper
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


@helper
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


@helper
def free_stack(yard: Yard, group: int) -> int:
    dials = yard.dials[0]
    while yard.stacks[dials.cursor].runs:
        dials.cursor = (dials.cursor + 1) % (len(yard.stacks) - SCRATCH)
    stack = yard.stacks[dials.cursor]
    stack.group, stack.pressure, stack.excused = group, 1.0, False
    return dials.cursor


@helper
def takes_day(truck: Record, first_due: int, last_due: int) -> bool:
    return last_due == UNDATED or (truck.first_day <= first_due and last_due <= truck.last_day)
