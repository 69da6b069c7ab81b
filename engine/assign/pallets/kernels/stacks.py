"""A stack of layers on a pallet."""

from engine.assign.pallets.records import NO_LIMIT, SCRATCH, UNDATED, State
from engine.solving.compiling import inner
from engine.solving.records import Record


@inner
def weigh_stack(state: State, s: int) -> None:
    control, stack, group = state.control[0], state.stacks[s], state.groups[state.stacks[s].group]
    height = weight = crush = changes = layers = squares = depth = harms = 0
    sturdy_above = False
    stack.first_due, stack.last_due = NO_LIMIT, UNDATED
    for r in range(stack.runs - 1, -1, -1):
        run = state.runs[s, r]
        layer = state.layers[run.kind]
        height += run.number * layer.height
        weight += run.number * layer.weight
        crush += max(weight - layer.weight - layer.max_top, 0)
        depth += run.number * layer.depth
        harms += max(depth - layer.max_stack, 0) + (layer.fragile and sturdy_above)
        harms += layer.floor_only * (run.number - (r == 0))
        sturdy_above = not layer.fragile
        layers, squares = layers + run.number, squares + run.number * run.number
        changes += layer.product != state.layers[state.runs[s, 0].kind].product
        if layer.due != UNDATED:
            stack.first_due, stack.last_due = min(stack.first_due, layer.due), max(stack.last_due, layer.due)
    stack.height, stack.weight = group.height + height, group.weight + weight
    stack.violation = (crush + max(stack.weight - group.max_weight, 0)) / control.layer_weight + harms
    # The last term rewards each step towards a pallet of one product, long before it is one.
    mixed = (changes > 0) * control.mixed_cost * (2 - squares / max(layers * layers, 1))
    stack.secondary_cost = control.pallet_cost + control.run_cost * stack.runs + mixed if stack.runs else 0.0


@inner
def add_layers(state: State, s: int, kind: int, number: int) -> bool:
    """Takes layers off if `number` is negative. False if the stack has no row left for another run."""
    stack, runs, r = state.stacks[s], state.runs[s], 0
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
    weigh_stack(state, s)
    return True


@inner
def free_stack(state: State, group: int) -> int:
    control = state.control[0]
    while state.stacks[control.cursor].runs:
        control.cursor = (control.cursor + 1) % (len(state.stacks) - SCRATCH)
    stack = state.stacks[control.cursor]
    stack.group, stack.penalty, stack.waived = group, 1.0, False
    return control.cursor


@inner
def takes_day(truck: Record, first_due: int, last_due: int) -> bool:
    return last_due == UNDATED or (truck.first_day <= first_due and last_due <= truck.last_day)
