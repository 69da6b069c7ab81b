"""A truck's sequence of stacks as a floor plan."""

from engine.assign.pallets.records import LANES, LENGTHWISE, NO_LIMIT, ODD_COLUMN_FIRST, TURN_ALL, State
from engine.model.measures import MM
from engine.solving.compiling import inner
from engine.solving.records import Array, Record

FREE_SKIP = 300 * MM


@inner
def order_by_stop(state: State, t: int) -> None:
    """The last stop goes to the front, unless the sides open. `tie_break` orders the sites that share a stop number."""
    truck, spots = state.trucks[t], state.spots[t]
    for i in range(truck.pallets):
        s, at = spots[i].stack, i
        group = state.groups[state.stacks[s].group]
        stop = (group.stop << 40) + (((truck.tie_break * (group.site + 1) ** 2 * 40503) % 65521) << 20) + group.site
        while at and spots[at - 1].stop < stop and not state.vehicles[truck.vehicle].side:
            spots[at].stack, spots[at].stop = spots[at - 1].stack, spots[at - 1].stop
            at -= 1
        spots[at].stack, spots[at].stop = s, stop


@inner
def column_size(control: Record, truck: Record, spots: Array, first: int, rows: int) -> int:
    if control.compact and not control.middle:
        odd = truck.pallets % rows
        return odd if first == 0 and odd and truck.style & ODD_COLUMN_FIRST else min(rows, truck.pallets - first)
    size = 1
    while size < rows and first + size < truck.pallets and not spots[first + size - 1].alone:
        size += 1
    return size


@inner
def lay_out_grid(state: State, t: int) -> int:
    """Columns of one size of pallet. Returns the length taken by pallets of another size."""
    control, truck, spots = state.control[0], state.trucks[t], state.spots[t]
    body, group = state.vehicles[truck.vehicle].width, state.groups[state.stacks[spots[0].stack].group]
    depth, width = group.short_side, group.long_side
    if state.fits[truck.vehicle, group.base].lengthwise:
        depth, width = width, depth
    first = x = misfits = 0
    while first < truck.pallets:
        size = column_size(control, truck, spots, first, max(body // width, 1))
        x += 0 if control.compact else spots[first].skip * depth
        y = (body - size * width) // 2
        if y % width > body % width and not (control.middle and size == 1):
            y += body % width - y % width  # as near to the centre line as its row allows
            y = body - size * width - y if spots[first].flip else y
        for row in range(size):
            spot = spots[first + row]
            spot.x, spot.y, spot.length, spot.width = x, y + row * width, depth, width
            misfits += not suits_grid(state, t, state.groups[state.stacks[spot.stack].group])
        first, x = first + size, x + depth
    return misfits * depth


@inner
def slide_forward(spots: Array, since: int, i: int, y: int, width: int) -> int:
    """Where a pallet comes to rest in this lane. It never passes the one loaded before it."""
    x = spots[i - 1].x
    for j in range(since, i):
        if spots[j].y < y + width and y < spots[j].y + spots[j].width:
            x = max(x, spots[j].x + spots[j].length)
    return x


@inner
def clear_width(state: State, v: int, x: int, length: int) -> int:
    """The width about the centre line that no obstacle on the floor takes, along this stretch of the body."""
    body = clear = state.vehicles[v].width
    for o in range(state.vehicles[v].obstacles):
        obstacle = state.obstacles[v, o]
        if obstacle.z == 0 and obstacle.x < x + length and x < obstacle.x + obstacle.length:
            clear = min(clear, max(2 * obstacle.y - body, body - 2 * (obstacle.y + obstacle.width)))
    return clear


@inner
def place_freely(state: State, t: int, since: int, i: int, reached: int) -> None:
    """The foremost place, against the left wall or beside one of the spots from `since` on."""
    truck, spots, spot = state.trucks[t], state.spots[t], state.spots[t, i]
    vehicle, group = state.vehicles[truck.vehicle], state.groups[state.stacks[spot.stack].group]
    turn = state.fits[truck.vehicle, group.base].lengthwise ^ (truck.style & TURN_ALL > 0) ^ (i < truck.turned)
    spot.x = NO_LIMIT
    for j in range(since - 1, i):
        y = 0 if j < since else spots[j].y + spots[j].width
        lengthwise = turn ^ spot.flip ^ (y > 0 and truck.style & LANES > 0)
        lengthwise = (lengthwise and group.long_side <= vehicle.length) or group.long_side > vehicle.width
        if group.stance:
            lengthwise = group.stance == LENGTHWISE
        elif vehicle.obstacles and y == 0:
            lengthwise |= (
                group.short_side <= clear_width(state, truck.vehicle, reached, group.short_side) < group.long_side
            )
        length, width = (group.long_side, group.short_side) if lengthwise else (group.short_side, group.long_side)
        if y == 0 or y + width <= vehicle.width:
            x = reached if since == i else slide_forward(spots, since, i, y, width)
            if y and vehicle.obstacles and y + width > clear_width(state, truck.vehicle, x, length):
                continue
            if x < spot.x or (x == spot.x and y < spot.y):
                spot.x, spot.y, spot.length, spot.width = x, y, length, width


@inner
def centre_block(spots: Array, first: int, end: int, body: int) -> None:
    right = 0
    for i in range(first, end):
        right = max(right, spots[i].y + spots[i].width)
    for i in range(first, end):
        spots[i].y += (body - right) // 2


@inner
def lay_out_freely(state: State, t: int) -> None:
    """Each pallet slides forward in turn. Each block of pallets that stand abreast is then centred."""
    truck, spots = state.trucks[t], state.spots[t]
    body = state.vehicles[truck.vehicle].width
    block = since = reached = 0
    for i in range(truck.pallets):
        skip = 0 if state.control[0].compact else spots[i].skip * FREE_SKIP
        if i and (skip or spots[i - 1].alone):
            since = i
        while since < i and spots[since].x + spots[since].length <= spots[i - 1].x:
            since += 1
        place_freely(state, t, since, i, reached + skip)
        if spots[i].x >= reached:
            centre_block(spots, block, i, body)
            block = since = i
            spots[i].y = 0
        reached = max(reached, spots[i].x + spots[i].length)
    centre_block(spots, block, truck.pallets, body)


@inner
def lay_out(state: State, t: int) -> None:
    truck = state.trucks[t]
    truck.extent = truck.overhang = 0
    order_by_stop(state, t)
    if not state.control[0].grid:
        lay_out_freely(state, t)
    elif truck.pallets:
        truck.overhang = lay_out_grid(state, t)
    for i in range(truck.pallets):
        end = state.spots[t, i].x + state.spots[t, i].length
        truck.extent = max(truck.extent, end)
        truck.overhang += max(end - state.vehicles[truck.vehicle].length, 0)


@inner
def insert_stack(state: State, t: int, i: int, s: int) -> None:
    truck, spots = state.trucks[t], state.spots[t]
    last = spots[truck.pallets]
    last.skip, last.flip, last.alone = 0, False, False
    for later in range(truck.pallets, i, -1):
        spots[later].stack = spots[later - 1].stack
    spots[i].stack = s
    truck.pallets += 1


@inner
def remove_stack(state: State, t: int, i: int) -> None:
    state.trucks[t].pallets -= 1
    for later in range(i, state.trucks[t].pallets):
        state.spots[t, later].stack = state.spots[t, later + 1].stack


@inner
def suits_grid(state: State, t: int, group: Record) -> bool:
    if not (state.control[0].grid and state.trucks[t].pallets):
        return True
    first = state.groups[state.stacks[state.spots[t, 0].stack].group]
    return first.long_side == group.long_side and first.short_side == group.short_side and first.stance == group.stance
