"""The moves. Each works on spot i of truck t and spot j of truck u, and returns False if it can't be made."""

from engine.assign.pallets.kernels.layout import insert_stack, remove_stack
from engine.assign.pallets.kernels.stacks import add_layers, takes_day
from engine.assign.pallets.kernels.violations import tallest_allowed
from engine.assign.pallets.records import SCRATCH, State
from engine.solving.compiling import inner
from engine.solving.rng import pick


@inner
def copy_stack(state: State, source: int, target: int) -> None:
    state.stacks[target] = state.stacks[source]
    for r in range(state.stacks[source].runs):
        state.runs[target, r] = state.runs[source, r]


@inner
def copy_floor(state: State, source: int, target: int) -> None:
    for i in range(state.trucks[source].pallets):
        state.spots[target, i] = state.spots[source, i]


@inner
def keep_floors(state: State, t: int, u: int) -> None:
    copy_floor(state, t, len(state.trucks) - SCRATCH)
    copy_floor(state, u, len(state.trucks) - SCRATCH + 1)


@inner
def hand_over(state: State, a: int, b: int, u: int, kind: int, number: int) -> bool:
    due = state.layers[kind].due
    if not takes_day(state.trucks[u], due, due) or state.groups[state.stacks[a].group].ready_made:
        return False
    return add_layers(state, a, kind, -number) and add_layers(state, b, kind, number)


@inner
def pick_layers(state: State, s: int) -> tuple[int, int]:
    control = state.control[0]
    run = state.runs[s, pick(control, state.stacks[s].runs)]
    share = pick(control, 5)
    return int(run.kind), 1 if share < 2 else int(run.number) if share == 2 else 1 + pick(control, run.number)


@inner
def trade_layers(state: State, t: int, a: int, u: int, b: int, kind: int, number: int) -> bool:
    """Gives some layers, and most often takes about as much height back."""
    control = state.control[0]
    if pick(control, 5) < 2:
        return hand_over(state, a, b, u, kind, number)
    run = state.runs[b, pick(control, state.stacks[b].runs)]
    other, ratio = int(run.kind), (state.layers[kind].height + 1) / (state.layers[run.kind].height + 1)
    back = min(max(int(number * ratio + pick(control, 16) / 10 - 0.3), 1), int(run.number))
    number = min(number, int(back / ratio + 1.3))
    return other != kind and hand_over(state, a, b, u, kind, number) and hand_over(state, b, a, t, other, back)


@inner
def merge_stacks(state: State, a: int, u: int, b: int) -> bool:
    while state.stacks[a].runs:
        if not hand_over(state, a, b, u, int(state.runs[a, 0].kind), int(state.runs[a, 0].number)):
            return False
    return True


@inner
def has_spot(state: State, u: int) -> bool:
    return state.trucks[u].pallets < state.spots.shape[1]


@inner
def has_headroom(state: State, u: int, kind: int) -> bool:
    """Whether the truck's pallets could take a few more of this layer."""
    layer, layers = state.layers[kind], 0
    tallest = tallest_allowed(state, u, state.groups[layer.group])
    for j in range(state.trucks[u].pallets):
        stack = state.stacks[state.spots[u, j].stack]
        layers += (stack.group == layer.group) * ((tallest - stack.height) // max(layer.height, 1))
    return layers > 2


@inner
def split_stack(state: State, a: int, u: int, b: int, kind: int, number: int) -> bool:
    """Starts stack b with some layers of stack a, or with half of them."""
    control, half = state.control[0], state.stacks[a].height // 2
    if (
        control.pallets >= control.most_pallets
        or not has_spot(state, u)
        or (control.frugal and has_headroom(state, u, kind))
    ):
        return False
    moved = hand_over(state, a, b, u, kind, number)
    halve = pick(control, 2)
    while moved and halve and state.stacks[a].runs and state.stacks[b].height < half:
        moved = hand_over(state, a, b, u, pick_layers(state, a)[0], 1)
    insert_stack(state, u, pick(control, state.trucks[u].pallets + 1), b)
    return moved and state.stacks[a].runs > 0


@inner
def takes_stack(state: State, u: int, s: int) -> bool:
    return takes_day(state.trucks[u], state.stacks[s].first_due, state.stacks[s].last_due)


@inner
def move_stack(state: State, t: int, i: int, u: int, j: int) -> bool:
    s = state.spots[t, i].stack
    remove_stack(state, t, i)
    if not (takes_stack(state, u, s) and has_spot(state, u)):
        return False
    insert_stack(state, u, min(j, state.trucks[u].pallets), s)
    return True


@inner
def swap_stacks(state: State, t: int, i: int, u: int, j: int) -> bool:
    a, b = state.spots[t, i].stack, state.spots[u, j].stack
    state.spots[t, i].stack, state.spots[u, j].stack = b, a
    return takes_stack(state, u, a) and takes_stack(state, t, b)


@inner
def restyle(state: State, t: int, i: int) -> bool:
    control, truck, spot = state.control[0], state.trucks[t], state.spots[t, i]
    choice = pick(control, 8)
    if choice < 2:
        truck.style, truck.turned = pick(control, 8), pick(control, 2) * pick(control, truck.pallets + 1)
    elif choice == 2:
        truck.tie_break = pick(control, 1000)
    elif choice == 3:
        spot.flip = not spot.flip
    elif choice == 4 and not control.compact:
        spot.skip = pick(control, 2) if spot.skip else 1 + pick(control, 2)
    elif choice == 5:  # single file from here on, or abreast again
        alone = not spot.alone
        for later in range(i, min(i + 2 + pick(control, truck.pallets), truck.pallets)):
            state.spots[t, later].alone = alone
    else:
        spot.alone = not spot.alone
    return True
