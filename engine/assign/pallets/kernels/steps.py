"""Drawing moves, and keeping or undoing them."""

from math import inf, log

from engine.assign.pallets.kernels.layout import lay_out, remove_stack
from engine.assign.pallets.kernels.moves import (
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
from engine.assign.pallets.kernels.stacks import free_stack, weigh_stack
from engine.assign.pallets.kernels.violations import ROUNDING, assess, stack_violation
from engine.assign.pallets.records import SCRATCH, State
from engine.solving.compiling import bare, inner
from engine.solving.records import Record
from engine.solving.rng import pick


@inner
def pick_spot(state: State, t: int) -> int:
    control, pallets = state.control[0], state.trucks[t].pallets
    i = pick(control, pallets)
    if pick(control, 3):
        for step in range(pallets):
            if state.spots[t, (i + step) % pallets].violating:
                return (i + step) % pallets
    return i


@inner
def pick_partner(state: State, t: int) -> int:
    """Often the truck itself or one next to it, since those carry goods for the same days and sites."""
    control, trucks = state.control[0], len(state.trucks) - SCRATCH
    choice = pick(control, 8)
    if choice < 3:
        return t
    return min(max(t + pick(control, 5) - 2, 0), trucks - 1) if choice < 5 else pick(control, trucks)


@inner
def pick_match(state: State, u: int, a: int) -> int:
    """A stack of truck u that may trade layers with stack a, or -1."""
    pallets = state.trucks[u].pallets
    first = pick(state.control[0], pallets)
    for step in range(pallets):
        b = state.spots[u, (first + step) % pallets].stack
        if b != a and state.stacks[b].group == state.stacks[a].group:
            return b
    return -1


@inner
def pick_same_product(state: State, t: int, a: int, kind: int) -> tuple[int, int]:
    """The truck and stack where this product was last seen, if they may trade with stack a. Else the stack is -1."""
    seen = state.layers[state.layers[kind].product]
    u, b = seen.seen_truck, seen.seen_stack
    seen.seen_truck, seen.seen_stack = t, a
    if u < len(state.trucks) - SCRATCH and b != a and not state.trucks[u].with_moves:
        for j in range(state.trucks[u].pallets):
            if state.spots[u, j].stack == b and state.stacks[b].group == state.stacks[a].group:
                return u, b
    return t, -1


@inner
def change_layers(state: State, t: int, i: int, u: int, b: int, kind: int, number: int) -> tuple[bool, bool]:
    """Returns whether the move was made, and whether the floor plans need laying out again."""
    a = state.spots[t, i].stack
    if not state.stacks[b].runs:
        keep_floors(state, t, u)
        return split_stack(state, a, u, b, kind, number), True
    made = trade_layers(state, t, a, u, b, kind, number) if pick(state.control[0], 24) else merge_stacks(state, a, u, b)
    if not state.stacks[a].runs:
        keep_floors(state, t, u)
        remove_stack(state, t, i)
    return made, state.stacks[a].runs == 0


@inner
def change_places(state: State, t: int, i: int, u: int) -> tuple[bool, bool]:
    choice, j = pick(state.control[0], 8), pick(state.control[0], state.trucks[u].pallets)
    keep_floors(state, t, u)
    if choice < 3 and u == t:
        return restyle(state, t, i), True
    if choice < 4 or not state.trucks[u].pallets:
        return move_stack(state, t, i, u, pick(state.control[0], state.trucks[u].pallets + 1)), True
    alike = state.stacks[state.spots[t, i].stack].group == state.stacks[state.spots[u, j].stack].group
    return swap_stacks(state, t, i, u, j), not alike


@inner
def cost_now(state: State, t: int, new_layout: bool, tidying: bool) -> float:
    if new_layout:
        lay_out(state, t)
    assess(state, t)
    return inf if tidying and state.trucks[t].violation else state.trucks[t].penalised + state.trucks[t].secondary_cost


@inner
def keep(state: State, t: int, a: int, u: int, b: int) -> None:
    """Saves what `undo` needs. Few moves change a floor plan, so those save it themselves."""
    kept_truck, kept_stack = len(state.trucks) - SCRATCH, len(state.stacks) - SCRATCH
    state.trucks[kept_truck] = state.trucks[t]
    state.trucks[kept_truck + 1] = state.trucks[u]
    if b >= 0:
        copy_stack(state, a, kept_stack)
        copy_stack(state, b, kept_stack + 1)


@inner
def undo(state: State, t: int, a: int, u: int, b: int, floors: bool) -> None:
    kept_truck, kept_stack = len(state.trucks) - SCRATCH, len(state.stacks) - SCRATCH
    state.trucks[t] = state.trucks[kept_truck]
    state.trucks[u] = state.trucks[kept_truck + 1]
    if floors:
        copy_floor(state, kept_truck, t)
        copy_floor(state, kept_truck + 1, u)
    if b >= 0:
        copy_stack(state, kept_stack, a)
        copy_stack(state, kept_stack + 1, b)


@inner
def try_move(state: State, t: int, i: int, u: int, temperature: float, tidying: bool) -> None:
    """Makes one random move, and keeps or undoes it by the Metropolis rule."""
    control, trucks, stacks = state.control[0], state.trucks, state.stacks
    a, b, choice = state.spots[t, i].stack, -1, pick(control, 20)
    kind, number = pick_layers(state, a)
    if tidying and choice < 15 and stacks[a].runs > 1 and choice & 3:
        u, b = pick_same_product(state, t, a, kind)
    elif choice < (15 if tidying else 11):
        b = pick_match(state, u, a)
    elif choice == 11:
        b = free_stack(state, stacks[a].group)
    if b < 0 and tidying and choice < 15:
        return
    both = 1 if u != t else 0
    pallets, secondary_cost = (
        trucks[t].pallets + both * trucks[u].pallets,
        trucks[t].secondary_cost + both * trucks[u].secondary_cost,
    )
    allowed = (
        trucks[t].penalised + both * trucks[u].penalised - temperature * log((1 + pick(control, 4096)) / 4096) + 1e-12
    )
    keep(state, t, a, u, b)
    if b >= 0:
        most = stacks[a].secondary_cost + stacks[b].secondary_cost + allowed
        made, new_layout = change_layers(state, t, i, u, b, kind, number)
        made = made and stacks[a].secondary_cost + stacks[b].secondary_cost <= most
    else:
        made, new_layout = change_places(state, t, i, u)
    cost = cost_now(state, t, new_layout, tidying) if made else inf
    if both and cost <= allowed + secondary_cost:
        cost += cost_now(state, u, new_layout, tidying)
    if cost <= allowed + secondary_cost:
        control.pallets += trucks[t].pallets + both * trucks[u].pallets - pallets
    else:
        undo(state, t, a, u, b, new_layout or b < 0)


@inner
def visit(state: State, t: int, temperature: float, tidying: bool, alone: bool) -> int:
    """Moves in and around one truck, until it is legal or its turn is over. Returns their number."""
    control, truck = state.control[0], state.trucks[t]
    for made in range(control.moves_a_visit):
        if not truck.pallets or not (truck.violation or (tidying and not truck.with_moves)):
            return made
        u = t if alone else pick_partner(state, t)
        if tidying and state.trucks[u].with_moves:
            continue
        giver, i, taker = t, pick_spot(state, t), u
        if state.trucks[u].pallets and pick(control, 4) == 0:
            giver, i, taker = u, pick(control, state.trucks[u].pallets), t
        try_move(state, giver, i, taker, temperature, tidying)
    return control.moves_a_visit


@inner
def adapted(control: Record, penalty: float, violated: bool) -> float:
    if violated:
        return min(penalty * control.penalty_growth, control.most_penalty)
    return max(penalty * control.penalty_decay, 1.0)


@inner
def adapt_penalties(state: State, t: int) -> None:
    """Raises the penalties of the violations that are still there, and lowers the others."""
    truck, own_violations = state.trucks[t], 0.0
    for i in range(truck.pallets):
        stack = state.stacks[state.spots[t, i].stack]
        own = stack_violation(state, t, stack)
        own_violations += own
        stack.penalty = adapted(state.control[0], stack.penalty, own > 0)
    shared = truck.violation > own_violations + ROUNDING
    truck.penalty = adapted(state.control[0], truck.penalty, shared)
    if truck.violation:
        assess(state, t)


@bare
def refresh(state: State, only: int) -> None:
    """Works out all that follows from the stacks and their order. `only` is a truck, or -1 for all."""
    state.control[0].pallets = 0
    for t in range(len(state.trucks) - SCRATCH):
        state.control[0].pallets += state.trucks[t].pallets
        if only < 0 or t == only:
            for i in range(state.trucks[t].pallets):
                weigh_stack(state, state.spots[t, i].stack)
            lay_out(state, t)
            assess(state, t)


@bare
def anneal(state: State, moves: int, temperature: float, tidying: bool, only: int) -> bool:
    """Repairs the illegal trucks, or tidies legal ones, and says if all are legal. `only` is a truck, or -1 for all."""
    first, end = (0, len(state.trucks) - SCRATCH) if only < 0 else (only, only + 1)
    while moves > 0:
        made = 0
        for t in range(first, end):
            made += visit(state, t, temperature, tidying, only >= 0)
            if not tidying and (state.trucks[t].violation or pick(state.control[0], 16) == 0):
                adapt_penalties(state, t)
        moves = moves - made if made else 0
    violations = 0.0
    for t in range(first, end):
        violations += state.trucks[t].violation
    return violations == 0
