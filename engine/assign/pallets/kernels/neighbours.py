"""Pallets that are where they may not be: beside goods that they shun, in an obstacle, or with no way out."""

from engine.assign.pallets.records import State
from engine.solving.compiling import inner
from engine.solving.records import Record


@inner
def shunned(state: State, t: int) -> int:
    """Roughly how many pallets would have to go: the root of the number of pairs that may not share a truck."""
    spots, shuns = state.spots[t], 0
    for i in range(state.trucks[t].pallets):
        shuns |= state.groups[state.stacks[spots[i].stack].group].shuns
    if not shuns:
        return 0
    pairs = 0
    for i in range(state.trucks[t].pallets):
        group = state.groups[state.stacks[spots[i].stack].group]
        if group.member_of & shuns:
            spots[i].violating = True
            for j in range(i):
                pairs += (state.groups[state.stacks[spots[j].stack].group].shuns & group.member_of) != 0
    return int(pairs**0.5 + 0.999)


@inner
def meets(state: State, spot: Record, obstacle: Record, setback: int) -> bool:
    x, clearance = spot.x + setback, state.control[0].clearance
    along = x < obstacle.x + obstacle.length and obstacle.x < x + spot.length - clearance
    across = spot.y < obstacle.y + obstacle.width and obstacle.y < spot.y + spot.width - clearance
    return along and across and obstacle.z < state.stacks[spot.stack].height


@inner
def clear_of_the_front(state: State, t: int) -> int:
    """The setback that takes the load out of the obstacles at the headboard, such as a cooling unit."""
    truck, least = state.trucks[t], 0
    for o in range(state.vehicles[truck.vehicle].obstacles):
        obstacle = state.obstacles[truck.vehicle, o]
        for i in range(truck.pallets if 2 * obstacle.x < obstacle.length else 0):
            if meets(state, state.spots[t, i], obstacle, 0):
                least = max(least, obstacle.x + obstacle.length - state.spots[t, i].x)
    return least


@inner
def in_obstacles(state: State, t: int) -> int:
    truck, found = state.trucks[t], 0
    for o in range(state.vehicles[truck.vehicle].obstacles):
        for i in range(truck.pallets):
            if meets(state, state.spots[t, i], state.obstacles[truck.vehicle, o], truck.setback):
                state.spots[t, i].violating = True
                found += 1
    return found


@inner
def shut_in(state: State, t: int, deepest: int) -> int:
    """With side access: pallets that have later stops' pallets to the left, to the right and towards the doors."""
    truck, spots, found = state.trucks[t], state.spots[t], 0
    if not (state.control[0].way_out and state.vehicles[truck.vehicle].side):
        return 0
    first = 0
    for i in range(truck.pallets):
        own = spots[i]
        while spots[first].x + deepest <= own.x:
            first += 1
        left = right = behind = False
        for j in range(first, truck.pallets):
            other = spots[j]
            if other.x >= own.x + own.length:
                if behind or not (left and right):
                    break
                behind = other.stop > own.stop and other.y < own.y + own.width and own.y < other.y + other.width
            elif other.stop > own.stop and own.x < other.x + other.length:
                left, right = left or other.y < own.y, right or other.y > own.y
        if left and right and behind:
            own.violating = True
            found += 1
    return found
