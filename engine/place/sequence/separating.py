"""Guided local search that separates pieces which are all put into the body at once.

Method: overlap minimisation with a weight on each pair, here with support and the order of unloading.
State: a place in the body for each piece, and a weight for each pair and for each piece's support.
Moves: each piece in a conflict goes to the best of some supported places. Then the weight of each conflict that is left
rises, and the others fall back.
Objective: how deep pieces are in each other's way, and the support that they lack. At 0 the annealing checks the rest.
"""

from math import inf

import numpy as np

from engine.geometry.predicates import blocks, contact_area
from engine.place.sequence.layout import Work
from engine.place.sequence.placing import add_position
from engine.place.sequence.vectors import WIDTH, any_below, greater, lesser, read, write
from engine.solving.compiling import assign, bare, inline, inner, wide
from engine.solving.records import Array, Record
from engine.solving.rng import chance, pick

ANY_DEPTH, NO_SUPPORT = 0.14, 0.7  # what any conflict, and a piece in the air, count as, in mean sides of a piece
RISE, FALL, HEAVIEST = 0.8, 0.94, 1e9  # of a weight: its greatest relative rise, its factor as it falls, its limit
MOVES_A_STEP, AS_EXCESS = 6, 2.0  # so that its steps and its objective compare with those of the annealing
YS = 6  # tried in a move, with each of WIDTH xs
ALIGNED = 0.15  # the share of pieces that give positions on them, and not against them
STEEP = 1e9  # turns any depth into more than any cost
NOISE = 20.0  # in lengths. Ties between places are broken at random, since a pull to the front finds fewer loads
XS, NOISES, COSTS, TABLES = range(4)  # rows of `Work.vectors`. Then come two for each piece
TOLERANCE = 1e-6  # of a base, for the rounding of 32-bit floats


@inline
def _lacking(search: Record, piece: Record) -> float:
    """The area that it should rest on and does not."""
    base = float(piece.x2 - piece.x) * (piece.y2 - piece.y)
    return float((search.support - 2 * TOLERANCE) * base - piece.resting) if piece.z else 0.0


@inline
def _depth(work: Work, a: Record, b: Record) -> int:
    """How far one must move for the two to be out of each other's way. `a` leaves no later than `b`."""
    ahead, below = a.x2 - b.x, a.z2 - b.z + (not work.may_touch[a.turn, b.turn])
    passing = min(ahead, below) if a.last == b.last else max(ahead, 0) + max(below, 0)
    above = b.z2 - a.z + (not work.may_touch[b.turn, a.turn])
    return int(max(min(a.y2 - b.y, b.y2 - a.y, b.x2 - a.x, above, passing), 0))


@inline
def _list_positions(search: Record, work: Work, load: Array, row: int, size: Record) -> int:
    """At the walls, where it is, and against or on other pieces. Returns the number of ys."""
    most_x, most_y = search.length - size.length, search.width - size.width
    work.xs[0], work.xs[1], work.ys[0], work.ys[1] = 0, most_x, 0, most_y
    xs, ys = add_position(work.xs, wide(2), load[row].x, most_x), add_position(work.ys, wide(2), load[row].y, most_y)
    at = pick(search, len(load))
    for turn in range(2 * len(load)):
        at = at + 1 if at + 1 < len(load) else 0
        other = load[at]
        on = search.support * (turn >= len(load) or chance(search) < ALIGNED)
        if at != row and xs < WIDTH:
            xs = add_position(work.xs, xs, other.x2 - int(np.ceil(on * size.length)), most_x)
            xs = add_position(work.xs, xs, other.x - size.length + int(np.ceil(on * size.length)), most_x)
        if at != row and ys + 1 < YS:
            ys = add_position(work.ys, ys, other.y2 - int(np.ceil(on * size.width)), most_y)
            ys = add_position(work.ys, ys, other.y - size.width + int(np.ceil(on * size.width)), most_y)
    for at in range(WIDTH):
        work.vectors[XS, at], work.vectors[NOISES, at] = work.xs[at] * (at < xs), NOISE * chance(search)
    return int(ys)


@inline
def _try_level(search: Record, work: Work, load: Array, row: int, turn: int, z: int, ys: int, best: float) -> float:
    """Gives the piece each place at this height that costs less than the best so far. Returns the least cost."""
    piece, size, vectors, lists = load[row], work.turns[turn], work.vectors, work.lists
    x, under, over, near = read(vectors, XS), 0, 0, 0
    for at in range(len(load)):
        other = load[at]
        if other.turn < 0 or at == row:
            continue
        up = other.z2 - z + (not work.may_touch[other.turn, turn])
        down = z + size.height - other.z + (not work.may_touch[turn, other.turn])
        back, ahead = other.x2 - x, x + (size.length - other.x)
        if piece.last < other.last:
            depth = lesser(back, greater(ahead, 0) + max(down, 0))
        elif piece.last > other.last:
            depth = lesser(ahead, greater(back, 0) + max(up, 0))
        else:
            depth = lesser(back, ahead)
        rise = up if piece.last < other.last else down if piece.last > other.last else min(up, down)
        write(vectors, TABLES + 2 * at, greater(lesser(depth, rise), 0))
        write(
            vectors, TABLES + 2 * at + 1, greater(lesser(lesser(back, ahead), min(size.length, other.x2 - other.x)), 0)
        )
        lists[0, under], lists[1, over], lists[2, near] = at, at, at
        under, near = under + (up == 0), near + (rise > 0)
        over += down == 0 and _lacking(search, other) > 0
    needed, any_depth = (search.support - TOLERANCE) * size.length * size.width, np.float32(ANY_DEPTH * search.side)
    for at_y in range(ys):
        across, short = work.across[at_y], x * 0 + needed
        for index in range(under):
            short = short - read(vectors, TABLES + 2 * lists[0, index] + 1) * across[lists[0, index], 1]
        if z and not any_below(short, 0):
            continue
        cost = greater(short, 0) * (STEEP * STEEP if z else 0) + read(vectors, NOISES) + NOISE * chance(search)
        for index in range(over):
            at = lists[1, index]
            other, borne = load[at], read(vectors, TABLES + 2 * at + 1) * across[at, 1]
            worth = work.weights[at, at] * NO_SUPPORT * search.side / ((other.x2 - other.x) * (other.y2 - other.y))
            cost = cost - lesser(borne, _lacking(search, other)) * worth
        for index in range(near):
            at = lists[2, index]
            depth = lesser(read(vectors, TABLES + 2 * at), across[at, 0])
            cost = cost + (depth + lesser(depth * STEEP, any_depth)) * work.weights[row, at]
        if any_below(cost, best):
            write(vectors, COSTS, cost)
            least = 0
            for at in range(WIDTH):
                least = at if vectors[COSTS, at] < vectors[COSTS, least] else least
            best, piece.turn = vectors[COSTS, least], turn
            piece.x, piece.y, piece.z = int(vectors[XS, least]), work.ys[at_y], z
            piece.x2, piece.y2, piece.z2 = piece.x + size.length, piece.y + size.width, z + size.height
    return best


@inline
def _note_support(load: Array, row: int, sign: int) -> None:
    """Adds or takes away what the piece gives to others. Its own is found anew."""
    piece, resting = load[row], 0.0
    for other in load:
        if other.turn >= 0:
            other.resting += sign * contact_area(other, piece)
            resting += contact_area(piece, other)
    piece.resting = resting


@inner
def _move(search: Record, work: Work, load: Array, row: int) -> None:
    piece, best = load[row], inf
    if piece.turn >= 0:
        _note_support(load, row, wide(-1))
    for turn in range(piece.turns_from, piece.turns_to):
        size = work.turns[turn]
        ys, zs = _list_positions(search, work, load, row, size), add_position(work.lane, wide(0), wide(0), wide(0))
        for at in range(len(load)):
            other = load[at]
            if at != row and other.turn >= 0:
                zs = add_position(work.lane, zs, other.z2, piece.roof - size.height)
            for at_y in range(ys):
                depth = max(min(work.ys[at_y] + size.width - other.y, other.y2 - work.ys[at_y]), 0)
                work.across[at_y, at, 0], work.across[at_y, at, 1] = depth, min(depth, size.width, other.y2 - other.y)
        for at_z in range(zs):
            best = _try_level(search, work, load, row, turn, work.lane[at_z], ys, best)
    _note_support(load, row, wide(1))


@inner
def _weigh(search: Record, work: Work, load: Array) -> float:
    """Changes the weights, and sets each piece's excess. Returns the volume in conflict, as a share of the body."""
    total = 0.0
    for row in range(len(load)):
        a = load[row]
        for at in range(row + 1):
            b = load[at]
            if at == row:
                share = max(_lacking(search, a), 0) / ((a.x2 - a.x) * (a.y2 - a.y))
            else:
                share = (_depth(work, a, b) if a.last <= b.last else _depth(work, b, a)) / search.side
            weight = max(work.weights[row, at] * FALL, 1)
            if share:
                weight = min(work.weights[row, at] * (1 + RISE * chance(search)), HEAVIEST)
                a.excess = b.excess = 1
                total += share * min(a.volume, b.volume)
            work.weights[row, at] = work.weights[at, row] = weight
    return total


@inner
def _order(load: Array, spare: Array) -> None:
    """Within each stop, a piece comes before those that block it."""
    for row in range(len(load)):
        for at in range(row, len(load)):
            free = load[at].last == load[row].last
            for other in load[row:]:
                free = free and not blocks(load[at], other, True)
            if free:
                assign(spare[0], load[at])
                assign(load[at], load[row])
                assign(load[row], spare[0])
                break


@bare
def separate(searches: Array, work: Work, load: Array, spare: Array, steps: int) -> float:
    """Goes on from `load`, of deliveries in a body without obstacles. Returns the least objective that it met."""
    search, moves = searches[0], MOVES_A_STEP * steps
    for piece in load:
        piece.turn, piece.excess = (-1 if piece.x2 > search.length else piece.turn), 0
    for row in range(len(load)):
        _note_support(load, row, wide(0))
        load[row].excess = load[row].turn < 0
    while moves > 0 and search.least:
        first, back = pick(search, len(load)), 2 * pick(search, 2) - 1
        for step in range(len(load)):
            row = (first + back * step) % len(load)
            if load[row].excess:
                _move(search, work, load, row)
                load[row].excess, moves = 0, moves - 1
        search.least = min(search.least, AS_EXCESS * _weigh(search, work, load))
    if not search.least:
        _order(load, spare)
    return float(search.least)
