"""The moves. Each works on spot i of truck t and spot j of truck u, and returns False if it can't be made."""

from engine.pallets.kernels.faults import tallest_allowed
from engine.pallets.kernels.layout import insert_stack, remove_stack
from engine.pallets.kernels.stacks import add_layers, takes_day
from engine.pallets.records import SCRATCH, Yard
from engine.solving.compiling import helper
from engine.solving.dice import pick


@helper
def copy_stack(yard: Yard, source: int, target: int) -> None:
    yard.stacks[target] = yard.stacks[source]
    for r in range(yard.stacks[source].runs):
        yard.runs[target, r] = yard.runs[source, r]


@helper
def copy_floor(yard: Yard, source: int, target: int) -> None:
    for i in range(yard.trucks[source].pallets):
        yard.spots[target, i] = yard.spots[source, i]


@helper
def keep_floors(yard: Yard, t: int, u: int) -> None:
    copy_floor(yard, t, len(yard.trucks) - SCRATCH)
    copy_floor(yard, u, len(yard.trucks) - SCRATCH + 1)


@helper
def hand_over(yard: Yard, a: int, b: int, u: int, kind: int, number: int) -> bool:
    due = yard.layers[kind].due
    if not takes_day(yard.trucks[u], due, due) or yard.groups[yard.stacks[a].group].ready_made:
        return False
    return add_layers(yard, a, kind, -number) and add_layers(yard, b, kind, number)


@helper
def pick_layers(yard: Yard, s: int) -> tuple[int, int]:
    dials = yard.dials[0]
    run = yard.runs[s, pick(dials, yard.stacks[s].runs)]
    share = pick(dials, 5)
    return int(run.kind), 1 if share < 2 else int(run.number) if share == 2 else 1 + pick(dials, run.number)


@helper
def trade_layers(yard: Yard, t: int, a: int, u: int, b: int, kind: int, number: int) -> bool:
    """Gives some layers, and most often takes about as much height back."""
    dials = yard.dials[0]
    if pick(dials, 5) < 2:
        return hand_over(yard, a, b, u, kind, number)
    run = yard.runs[b, pick(dials, yard.stacks[b].runs)]
    other, ratio = int(run.kind), (yard.layers[kind].height + 1) / (yard.layers[run.kind].height + 1)
    back = min(max(int(number * ratio + pick(dials, 16) / 10 - 0.3), 1), int(run.number))
    number = min(number, int(back / ratio + 1.3))
    return other != kind and hand_over(yard, a, b, u, kind, number) and hand_over(yard, b, a, t, other, back)


@helper
def merge_stacks(yard: Yard, a: int, u: int, b: int) -> bool:
    while yard.stacks[a].runs:
        if not hand_over(yard, a, b, u, int(yard.runs[a, 0].kind), int(yard.runs[a, 0].number)):
            return False
    return True


@helper
def has_spot(yard: Yard, u: int) -> bool:
    return yard.trucks[u].pallets < yard.spots.shape[1]


@helper
def has_headroom(yard: Yard, u: int, kind: int) -> bool:
    """Whether the truck's pallets could take a few more of this layer."""
    layer, layers = yard.layers[kind], 0
    tallest = tallest_allowed(yard, u, yard.groups[layer.group])
    for j in range(yard.trucks[u].pallets):
        stack = yard.stacks[yard.spots[u, j].stack]
        layers += (stack.group == layer.group) * ((tallest - stack.height) // max(layer.height, 1))
    return layers > 2


@helper
def split_stack(yard: Yard, a: int, u: int, b: int, kind: int, number: int) -> bool:
    """Starts stack b with some layers of stack a, or with half of them."""
    dials, half = yard.dials[0], yard.stacks[a].height // 2
    if dials.pallets >= dials.most_pallets or not has_spot(yard, u) or (dials.frugal and has_headroom(yard, u, kind)):
        return False
    moved = hand_over(yard, a, b, u, kind, number)
    halve = pick(dials, 2)
    while moved and halve and yard.stacks[a].runs and yard.stacks[b].height < half:
        moved = hand_over(yard, a, b, u, pick_layers(yard, a)[0], 1)
    insert_stack(yard, u, pick(dials, yard.trucks[u].pallets + 1), b)
    return moved and yard.stacks[a].runs > 0


@helper
def takes_stack(yard: Yard, u: int, s: int) -> bool:
    return takes_day(yard.trucks[u], yard.stacks[s].first_due, yard.stacks[s].last_due)


@helper
def move_stack(yard: Yard, t: int, i: int, u: int, j: int) -> bool:
    s = yard.spots[t, i].stack
    remove_stack(yard, t, i)
    if not (takes_stack(yard, u, s) and has_spot(yard, u)):
        return False
    insert_stack(yard, u, min(j, yard.trucks[u].pallets), s)
    return True


@helper
def swap_stacks(yard: Yard, t: int, i: int, u: int, j: int) -> bool:
    a, b = yard.spots[t, i].stack, yard.spots[u, j].stack
    yard.spots[t, i].stack, yard.spots[u, j].stack = b, a
    return takes_stack(yard, u, a) and takes_stack(yard, t, b)


@helper
def restyle(yard: Yard, t: int, i: int) -> bool:
    dials, truck, spot = yard.dials[0], yard.trucks[t], yard.spots[t, i]
    choice = pick(dials, 8)
    if choice < 2:
        truck.style, truck.turned = pick(dials, 8), pick(dials, 2) * pick(dials, truck.pallets + 1)
    elif choice == 2:
        truck.salt = pick(dials, 1000)
    elif choice == 3:
        spot.flip = not spot.flip
    elif choice == 4 and not dials.compact:
        spot.skip = pick(dials, 2) if spot.skip else 1 + pick(dials, 2)
    elif choice == 5:  # single file from here on, or abreast again
        alone = not spot.alone
        for later in range(i, min(i + 2 + pick(dials, truck.pallets), truck.pallets)):
            yard.spots[t, later].alone = alone
    else:
        spot.alone = not spot.alone
    return True
