"""Drawing moves, and keeping or undoing them."""

from math import inf, log

from engine.pallets.kernels.faults import ROUNDING, assess, stack_fault
from engine.pallets.kernels.layout import lay_out, remove_stack
from engine.pallets.kernels.moves import (
    copy_floor,
    copy_stack,
    keep_floors,
    merge_stacks,
    move_stack,
    pick_layers,
    restyle,
    split_stack,
    swap_stacks,
    trade_layers,
)
from engine.pallets.kernels.stacks import free_stack, weigh_stack
from engine.pallets.records import SCRATCH, Yard
from engine.solving.compiling import bare, helper
from engine.solving.dice import pick

MOVES_A_VISIT = 48
MOST_PRESSURE = 30.0


@helper
def pick_spot(yard: Yard, t: int) -> int:
    dials, pallets = yard.dials[0], yard.trucks[t].pallets
    i = pick(dials, pallets)
    if pick(dials, 3):
        for step in range(pallets):
            if yard.spots[t, (i + step) % pallets].blamed:
                return (i + step) % pallets
    return i


@helper
def pick_partner(yard: Yard, t: int) -> int:
    """Often the truck itself or one next to it, since those carry goods for the same days and sites."""
    dials, trucks = yard.dials[0], len(yard.trucks) - SCRATCH
    choice = pick(dials, 8)
    if choice < 3:
        return t
    return min(max(t + pick(dials, 5) - 2, 0), trucks - 1) if choice < 5 else pick(dials, trucks)


@helper
def pick_match(yard: Yard, u: int, a: int) -> int:
    """A stack of truck u that may trade layers with stack a, or -1."""
    pallets = yard.trucks[u].pallets
    first = pick(yard.dials[0], pallets)
    for step in range(pallets):
        b = yard.spots[u, (first + step) % pallets].stack
        if b != a and yard.stacks[b].group == yard.stacks[a].group:
            return b
    return -1


@helper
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


@helper
def change_layers(yard: Yard, t: int, i: int, u: int, b: int, kind: int, number: int) -> tuple[bool, bool]:
    """Returns whether the move was made, and whether the floor plans need laying out again."""
    a = yard.spots[t, i].stack
    if not yard.stacks[b].runs:
        keep_floors(yard, t, u)
        return split_stack(yard, a, u, b, kind, number), True
    made = trade_layers(yard, t, a, u, b, kind, number) if pick(yard.dials[0], 24) else merge_stacks(yard, a, u, b)
    if not yard.stacks[a].runs:
        keep_floors(yard, t, u)
        remove_stack(yard, t, i)
    return made, yard.stacks[a].runs == 0


@helper
def change_places(yard: Yard, t: int, i: int, u: int) -> tuple[bool, bool]:
    choice, j = pick(yard.dials[0], 8), pick(yard.dials[0], yard.trucks[u].pallets)
    keep_floors(yard, t, u)
    if choice < 3 and u == t:
        return restyle(yard, t, i), True
    if choice < 4 or not yard.trucks[u].pallets:
        return move_stack(yard, t, i, u, pick(yard.dials[0], yard.trucks[u].pallets + 1)), True
    alike = yard.stacks[yard.spots[t, i].stack].group == yard.stacks[yard.spots[u, j].stack].group
    return swap_stacks(yard, t, i, u, j), not alike


@helper
def cost_now(yard: Yard, t: int, relay: bool, tidying: bool) -> float:
    if relay:
        lay_out(yard, t)
    assess(yard, t)
    return inf if tidying and yard.trucks[t].fault else yard.trucks[t].strain + yard.trucks[t].mess


@helper
def keep(yard: Yard, t: int, a: int, u: int, b: int) -> None:
    """Floor plans are kept by the moves that change them, which are the fewer."""
    kept_truck, kept_stack = len(yard.trucks) - SCRATCH, len(yard.stacks) - SCRATCH
    yard.trucks[kept_truck] = yard.trucks[t]
    yard.trucks[kept_truck + 1] = yard.trucks[u]
    if b >= 0:
        copy_stack(yard, a, kept_stack)
        copy_stack(yard, b, kept_stack + 1)


@helper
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


@helper
def try_move(yard: Yard, t: int, i: int, u: int, heat: float, tidying: bool) -> None:
    """Makes one random move, and undoes it if it costs more than the heat allows."""
    dials, trucks, stacks = yard.dials[0], yard.trucks, yard.stacks
    a, b, choice = yard.spots[t, i].stack, -1, pick(dials, 20)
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
    allowed = trucks[t].strain + both * trucks[u].strain - heat * log((1 + pick(dials, 4096)) / 4096) + 1e-12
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


@helper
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
        if yard.trucks[u].pallets and pick(dials, 4) == 0:
            giver, i, taker = u, pick(dials, yard.trucks[u].pallets), t
        try_move(yard, giver, i, taker, heat, tidying)
    return MOVES_A_VISIT


@helper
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


@bare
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


@bare
def anneal(yard: Yard, moves: int, heat: float, tidying: bool, only: int) -> bool:
    """Repairs the faulty trucks, or tidies legal ones, and says if all are legal. `only` is a truck, or -1 for all."""
    first, end = (0, len(yard.trucks) - SCRATCH) if only < 0 else (only, only + 1)
    while moves > 0:
        made = 0
        for t in range(first, end):
            made += visit(yard, t, heat, tidying, only >= 0)
            if not tidying and (yard.trucks[t].fault or pick(yard.dials[0], 16) == 0):
                press(yard, t)
        moves = moves - made if made else 0
    faults = 0.0
    for t in range(first, end):
        faults += yard.trucks[t].fault
    return faults == 0
