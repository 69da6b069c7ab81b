"""Whether a piece may stand where it is, among the rows before it, and how far a whole load is from the LDD."""

from engine.geometry.moments import past_edge
from engine.geometry.predicates import blocks, contact_area, is_supported, same_lane
from engine.geometry.stacking import pass_load_down
from engine.place.sequence.layout import Work
from engine.solving.compiling import inner
from engine.solving.kernels import PER_X, PER_Y
from engine.solving.records import Array, Record


@inner
def ride_together(a: Record, b: Record) -> bool:
    return bool((a.turn >= 0) & (b.turn >= 0) & (a.first <= b.last) & (b.first <= a.last))


@inner
def _outlasts(a: Record, b: Record) -> bool:
    """Whether `a` is aboard while `b` goes in or comes out."""
    return bool((a.first < b.first) | (a.last > b.last))


@inner
def _out_of_reach(search: Record, late: Record, early: Record) -> bool:
    stretch, arm = late.x2 - early.x2, min(search.reach_height - early.z, search.reach_length)
    return bool((late.last > early.last) & (late.z2 <= early.z) & (stretch > 0) & (stretch >= arm))


@inner
def suits_lane(search: Record, work: Work, load: Array, row: int, in_lane: int) -> bool:
    """Support, what may touch, blocking and reach. Among pieces that ride the same legs, the sequence is the order."""
    piece, resting = load[row], 0.0
    for index in range(in_lane):
        other = load[work.lane[index]]
        area = contact_area(piece, other)
        if area > 0 and not work.may_touch[other.turn, piece.turn]:
            return False
        resting += area * (other.max_top >= 0)
        if work.lane[index] < search.obstacles:
            continue
        if blocks(other, piece, search.rear_doors) and (_outlasts(other, piece) or not _outlasts(piece, other)):
            return False
        if _outlasts(piece, other) and blocks(piece, other, search.rear_doors):
            return False
        if _out_of_reach(search, other, piece) or _out_of_reach(search, piece, other):
            return False
    return bool(is_supported(piece.z, resting, float(piece.x2 - piece.x) * (piece.y2 - piece.y), search.support))


@inner
def stacks_hold(search: Record, work: Work, load: Array, row: int) -> bool:
    """Crush and the height of stacks. A piece leaves no later than those under it, so one look covers every leg."""
    count = 0
    for upper in range(row, search.obstacles - 1, -1):
        for lower in range(upper if load[upper].z else 0):
            area = contact_area(load[upper], load[lower])
            if area > 0 and load[lower].max_top >= 0 and ride_together(load[upper], load[lower]):
                contact = work.contacts[count]
                contact.upper, contact.lower, contact.active, contact.area = upper, lower, 1, area
                count += 1
    pass_load_down(work.contacts[:count], load)
    holds = True
    for index in range(search.obstacles, row + 1):
        holds &= (load[index].carried <= load[index].max_top) & (load[index].levels >= 0)
    return holds


@inner
def ways_are_free(search: Record, load: Array, row: int) -> bool:
    """Whether each piece can be moved straight to the left, the right or the doors, at its stop."""
    for index in range(search.obstacles, row + 1):
        piece, left, right, behind = load[index], False, False, False
        for at in range(search.obstacles, row + 1):
            other = load[at]
            if _outlasts(other, piece) and ride_together(other, piece) and other.z < piece.z2 and piece.z < other.z2:
                abreast = (other.x < piece.x2) & (piece.x < other.x2)
                left |= abreast & (other.y < piece.y)
                right |= abreast & (other.y > piece.y)
                behind |= same_lane(other, piece) & (other.x > piece.x)
        if left and right and behind:
            return False
    return True


@inner
def off_balance(search: Record, ldd: Array, load: Array) -> float:
    """How far the legs' centres miss the LDD after the best shift towards the doors, as shares of the body."""
    least, most, sideways = 0.0, float(search.slide), 0.0
    for index in range(search.obstacles, len(load)):
        most = min(most, max(search.slide - load[index].x2, 0))
    for leg in range(search.legs):
        weight = moment_x = moment_y = 0.0
        for index in range(search.obstacles, len(load)):
            piece = load[index]
            if piece.first <= leg <= piece.last and piece.turn >= 0:
                weight += piece.weight
                moment_x += piece.weight * (piece.x + piece.x2) / 2
                moment_y += piece.weight * (piece.y + piece.y2) / 2
        for edge in range(len(ldd) if weight else 0):
            past = past_edge(ldd, edge, weight, moment_x, moment_y) / weight
            if ldd[edge, PER_Y]:
                sideways += max(past / abs(ldd[edge, PER_Y]), 0)
            elif ldd[edge, PER_X] > 0:
                most = min(most, -past / ldd[edge, PER_X])
            else:
                least = max(least, -past / ldd[edge, PER_X])
    return float(max(least - most, 0) / search.length + sideways / search.width)
