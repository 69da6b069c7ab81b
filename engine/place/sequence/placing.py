"""The best place for the next piece.

It is tried where it aims, against the walls, against each piece already there, and at the most overhang towards the
front that the support allows. It drops onto whatever is below. It may stick out of the doors, at a price, so that a
load that fails still shows by how much.
"""

from math import inf

from engine.geometry.predicates import same_lane, shared_area
from engine.place.sequence.layout import Work
from engine.place.sequence.rules import ride_together, stacks_hold, suits_lane, ways_are_free
from engine.solving.compiling import inner, wide
from engine.solving.records import Array, Record

STICKING_OUT = 10.0  # outweighs every other reason for a place
MOST_TOUCHING = 0.8  # of its surface; a place that would need more to be the best is passed over


@inner
def add_position(positions: Array, count: int, position: int, most: int) -> int:
    if position < 0 or position > most:
        return count
    for index in range(count):
        if positions[index] == position:
            return count
    positions[count] = position
    return count + 1


@inner
def _list_ys(search: Record, work: Work, load: Array, row: int, width: int) -> int:
    most = search.width - width
    work.ys[0] = min(max(load[row].aim_y - width // 2, 0), most)
    count = add_position(work.ys, add_position(work.ys, wide(1), wide(0), most), most, most)
    for index in range(row):
        other = load[index]
        if ride_together(other, load[row]):
            for y in (other.y2, other.y - width):
                count = add_position(work.ys, count, y, most)
    return count


@inner
def _list_xs(search: Record, work: Work, load: Array, row: int, length: int, in_lane: int) -> int:
    most, overhang = 2 * search.length, int(length * (1 - search.support))
    work.xs[0] = min(load[row].aim_x, search.length - length)
    count = add_position(work.xs, wide(1), wide(0), most)
    for index in range(in_lane):
        other = load[work.lane[index]]
        for x in (other.x2, other.x - overhang):
            count = add_position(work.xs, count, x, most)
    return count


@inner
def _drop(search: Record, work: Work, load: Array, row: int, height: int, in_lane: int) -> None:
    """Onto the pieces below, and then onto each obstacle that it meets. The obstacles are sorted from the floor up."""
    piece, z = load[row], 0
    for index in range(in_lane):
        other = load[work.lane[index]]
        if (work.lane[index] >= search.obstacles) & (other.x < piece.x2) & (piece.x < other.x2):
            z = max(z, other.z2)
    for index in range(search.obstacles):
        if load[index].z < z + height and shared_area(load[index], piece) > 0:
            z = max(z, load[index].z2)
    piece.z, piece.z2 = z, z + height


@inner
def _touching(search: Record, load: Array, row: int) -> float:
    """The share of its surface that lies against the body or other pieces."""
    piece = load[row]
    length, width, height = float(piece.x2 - piece.x), float(piece.y2 - piece.y), float(piece.z2 - piece.z)
    area = (piece.x == 0) * width * height + ((piece.y == 0) + (piece.y2 == search.width)) * length * height
    area += ((piece.z == 0) + (piece.z2 == search.height)) * length * width
    for index in range(row):
        other = load[index]
        along = min(piece.x2, other.x2) - max(piece.x, other.x)
        across = min(piece.y2, other.y2) - max(piece.y, other.y)
        upward = min(piece.z2, other.z2) - max(piece.z, other.z)
        if min(along, across, upward) == 0 and ride_together(other, piece):
            area += float(along) * across + float(along + across) * upward
    return float(area / (2 * (length * width + (length + width) * height)))


@inner
def _list_lane(work: Work, load: Array, row: int) -> int:
    count = 0
    for index in range(row):
        work.lane[count] = index
        count += same_lane(load[index], load[row]) & ride_together(load[index], load[row])
    return count


@inner
def _suits_load(search: Record, work: Work, load: Array, row: int) -> bool:
    """The slow rules, which look at the whole load."""
    if search.limits_stacks and load[row].z and not stacks_hold(search, work, load, row):
        return False
    return not search.way_out or ways_are_free(search, load, row)


@inner
def stays(search: Record, work: Work, load: Array, row: int) -> bool:
    """Whether the piece may keep its place in the body, as seen from above. It is dropped there anew."""
    piece = load[row]
    if piece.turn < 0 or piece.x2 > search.length:
        return False
    in_lane = _list_lane(work, load, row)
    _drop(search, work, load, row, piece.z2 - piece.z, in_lane)
    fits = piece.z2 <= piece.roof and suits_lane(search, work, load, row, in_lane)
    return bool(fits and _suits_load(search, work, load, row))


@inner
def place(search: Record, work: Work, load: Array, row: int) -> None:
    """Sets the place of this row, by its own aims. Its turn is -1 if it has none."""
    piece, best, found = load[row], inf, (-1, 0, 0, 0)
    for turn in range(piece.turns_from, piece.turns_to):
        size, piece.turn = work.turns[turn], turn
        for at_y in range(_list_ys(search, work, load, row, size.width)):
            piece.y, piece.y2 = work.ys[at_y], work.ys[at_y] + size.width
            for_lane = piece.pull_y * abs(piece.y + size.width // 2 - piece.aim_y) / search.width
            for_lane -= piece.liking * (turn == piece.liked_turn)
            if for_lane - MOST_TOUCHING >= best:
                continue
            in_lane = _list_lane(work, load, row)
            for at_x in range(_list_xs(search, work, load, row, size.length, in_lane)):
                piece.x, piece.x2 = work.xs[at_x], work.xs[at_x] + size.length
                score = for_lane + piece.pull_x * abs(piece.x - piece.aim_x) / search.length
                if piece.x2 > search.length:
                    score += STICKING_OUT * (1 + 10 * (piece.x2 - search.length) / size.length)
                if score - MOST_TOUCHING >= best:
                    continue
                _drop(search, work, load, row, size.height, in_lane)
                if piece.z2 > piece.roof or not suits_lane(search, work, load, row, in_lane):
                    continue
                score += piece.pull_z * piece.z / search.height - _touching(search, load, row)
                if score < best and _suits_load(search, work, load, row):
                    best, found = score, (turn, piece.x, piece.y, piece.z)
    piece.turn, piece.x, piece.y, piece.z = found
    size = work.turns[max(piece.turn, 0)]
    piece.x2, piece.y2, piece.z2 = piece.x + size.length, piece.y + size.width, piece.z + size.height
