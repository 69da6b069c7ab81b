"""The inner loop: complete a load greedily, block by block, in maximal free spaces.

Blocks are ranked by the VCS function of Araya, Guerrero and Nunez (2017): merit, covered surface and lost space.
Where boxes need support (`stacked`), a space is a maximal level rectangle of floor or tops, and reaches the roof.
Where no stop may block another (`staged`), stops go in one after another, and each one's shadow is cut away.
Otherwise (`priced`) any stop may use any space, and each blocking is priced, or ruled out (`forbids`).
"""

from math import ceil, exp, inf, isnan
from typing import Any

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from engine.packing.compiling import assign, bare, holds, inline, inner, wide
from engine.packing.layout import FEATHER, Array, Catalogue, Children, Record, Scratch, State, X, Y, Z

_lowest_bit: Any = trailing_zeros
Triple = tuple[int, int, int]
ASLEEP = inf  # the distance of a space that takes none of the blocks now on offer
ONE = wide(1)  # a plain 1 would have Numba compile a second copy of the function that takes it
FAR = 3  # added to an axis, gives the face of a space that is away from its anchor

# Free spaces


@inline
def _anchor(space: Record, rules: Record) -> tuple[bool, bool, bool]:
    """Whether, along each axis, blocks go against the space's high end: the one nearer a wall."""
    return (
        rules.both_ends and rules.body[X] - space.high[X] < space.low[X],
        rules.body[Y] - space.high[Y] < space.low[Y],
        rules.from_roof and rules.body[Z] - space.high[Z] < space.low[Z],
    )


@inline
def _wake(space: Record, rules: Record) -> None:
    flip_x, flip_y, flip_z = _anchor(space, rules)
    x = rules.body[X] - space.high[X] if flip_x else space.low[X]
    y = rules.body[Y] - space.high[Y] if flip_y else space.low[Y]
    z = rules.body[Z] - space.high[Z] if flip_z else space.low[Z]
    share = 1.0
    for axis in range(3):
        share *= (space.high[axis] - space.low[axis]) / rules.body[axis]
    space.distance = rules.pull_x * x + rules.pull_y * y + rules.pull_z * z - 0.01 * share  # the larger on a tie


@inline
def _keep_maximal(spaces: Array, kept: int, fresh: Array, rivals: int, first: int, end: int, rules: Record) -> int:
    """Appends those of `fresh[first:end]` that lie within none of `fresh[rivals:end]`."""
    for index in range(first, end):
        space, inside = fresh[index], False
        for other in range(np.uint64(rivals), np.uint64(first)):
            inside |= holds(fresh[other], space)
        for other in range(np.uint64(index + 1), np.uint64(end)):
            inside |= holds(fresh[other], space)
        if not inside and kept < len(spaces):
            _wake(space, rules)
            assign(spaces[kept], space)
            assign(fresh[first], space)
            kept, first = kept + 1, first + 1
    return kept


@inner
def _cut(spaces: Array, count: int, low: Triple, high: Triple, rules: Record, fresh: Array, touching: Array) -> int:
    """Takes a cuboid out of the free spaces, and returns their new number."""
    kept = hit = touches = 0
    for index in range(np.uint64(count)):
        space = spaces[index]
        depth = min(space.high[X] - low[X], high[X] - space.low[X], space.high[Y] - low[Y], high[Y] - space.low[Y])
        depth = min(depth, space.high[Z] - low[Z], high[Z] - space.low[Z])
        assign(fresh[hit], space)
        assign(spaces[kept], space)
        touching[touches] = kept
        hit, kept, touches = hit + (depth > 0), kept + (depth <= 0), touches + (depth == 0)
    # What remains beside one face of the cuboid can only lie within another space that ends at that face.
    for face in range(4 if rules.stacked else 6):
        axis, before, first = face >> 1, face & 1, hit
        wall = low[axis] if before else high[axis]
        for index in range(touches):
            assign(fresh[first], spaces[touching[index]])
            first += (fresh[first].high[axis] if before else fresh[first].low[axis]) == wall
        end = first
        for index in range(hit):
            rest = fresh[end]
            assign(rest, fresh[index])
            if before:
                rest.high[axis] = wall
            else:
                rest.low[axis] = wall
            end += rest.high[axis] - rest.low[axis] >= rules.smallest[axis]
        kept = _keep_maximal(spaces, kept, fresh, hit, first, end, rules)
    return kept


@inline
def _bridge(a: Record, b: Record, axis: int, rules: Record, into: Record) -> bool:
    """Writes the rectangle that runs along an axis through two level ones. False if it adds nothing."""
    other = 1 - axis
    if a.low[axis] > b.high[axis] or b.low[axis] > a.high[axis]:
        return False
    into.low[axis], into.high[axis] = min(a.low[axis], b.low[axis]), max(a.high[axis], b.high[axis])
    into.low[other], into.high[other] = max(a.low[other], b.low[other]), min(a.high[other], b.high[other])
    into.low[Z], into.high[Z] = a.low[Z], a.high[Z]
    return into.high[other] - into.low[other] >= rules.smallest[other] and not (holds(a, into) or holds(b, into))


@inner
def _add_top(spaces: Array, count: int, rules: Record, fresh: Array) -> int:
    """Adds the space in `fresh[0]`, and every maximal rectangle that it forms with tops at its level.

    Single boxes keep their tops apart: blocks go in corners, and each top's strength should be within reach.
    """
    waiting, top = 1, fresh[len(fresh) - 1]
    while waiting and count < len(spaces):
        waiting -= 1
        assign(top, fresh[waiting])
        known = False
        for index in range(count):
            known |= spaces[index].low[Z] == top.low[Z] and holds(spaces[index], top)
        if known:
            continue
        for index in range(count - 1, -1, -1):
            if spaces[index].low[Z] != top.low[Z]:
                continue
            if holds(top, spaces[index]):
                count -= 1
                assign(spaces[index], spaces[count])
            elif waiting < len(fresh) - 3 and not rules.singly:
                waiting += _bridge(top, spaces[index], X, rules, fresh[waiting])
                waiting += _bridge(top, spaces[index], Y, rules, fresh[waiting])
        _wake(top, rules)
        assign(spaces[count], top)
        count += 1
    return count


# The price of blocking


@inline
def _blocks(a: Record, b: Record, rear: bool) -> bool:
    if a.low[Y] >= b.high[Y] or a.high[Y] <= b.low[Y] or a.high[X] <= b.low[X] or a.high[Z] <= b.low[Z]:
        return False
    return a.low[X] < b.high[X] or (rear and a.low[Z] < b.high[Z])


@inline
def _part_start(part: Record, placed: Record, axis: int) -> int:
    if (axis == X and placed.flip_x) or (axis == Y and placed.flip_y):
        return placed.high[axis] - part.start[axis] - part.size[axis] * part.repeat[axis]
    return placed.low[axis] + part.start[axis]


@inline
def _pairs(early: Record, early_at: int, late: Record, late_at: int, axis: int, gamma: float) -> tuple[float, float]:
    """Along one axis, the pairs of rows that overlap, and those where the late one is beyond, each with its lever."""
    overlapping = beyond = 0.0
    for row in range(late.repeat[axis]):
        start = late_at + row * late.size[axis]
        for other in range(early.repeat[axis]):
            end = early_at + (other + 1) * early.size[axis]
            if start >= end:
                beyond += 1 + gamma * start
            elif start + late.size[axis] > end - early.size[axis]:
                overlapping += 1 + gamma * start
    return overlapping, beyond


@inner
def _part_levers(early: Record, early_in: Record, late: Record, late_in: Record, rules: Record) -> float:
    """The sum of `1 + gamma x lever` over the blockings between two lattices. Their axes can be counted apart."""
    abreast, _ = _pairs(early, _part_start(early, early_in, Y), late, _part_start(late, late_in, Y), Y, 0.0)
    if not abreast:
        return 0.0
    early_x, late_x = _part_start(early, early_in, X), _part_start(late, late_in, X)
    early_z, late_z = _part_start(early, early_in, Z), _part_start(late, late_in, Z)
    over, behind = _pairs(early, early_x, late, late_x, X, 0.0)
    level, above = _pairs(early, early_z, late, late_z, Z, rules.gamma)
    levers = over * above + rules.rear * behind * level
    for tier in range(early.repeat[Z] * (rules.reach_length < inf)):
        z = early_z + tier * early.size[Z]
        if z < late_z + late.size[Z]:
            continue
        below, reach = (
            min((z - late_z) // late.size[Z], late.repeat[Z]),
            min(rules.reach_height - z, rules.reach_length),
        )
        for row in range(1, late.repeat[X] + 1):
            for other in range(1, early.repeat[X] + 1):
                stretch = late_x + row * late.size[X] - early_x - other * early.size[X]
                if stretch > 0 and stretch >= reach:
                    levers += below * (1 + rules.gamma * stretch)
    return abreast * levers


@inline
def _penalty(new: Record, state: State, catalogue: Catalogue, rules: Record) -> float:
    """The price of the blockings between a new block and those placed."""
    price = 0.0
    for index in range(state.totals[0].placed):
        old = state.placed[index]
        if old.stage == new.stage or old.low[Y] >= new.high[Y] or old.high[Y] <= new.low[Y]:
            continue
        early, late = (new, old) if new.stage > old.stage else (old, new)
        if rules.forbids and _blocks(late, early, rules.rear):
            return inf
        if late.high[X] <= early.low[X] or (rules.forbids and rules.reach_length == inf):
            continue
        first, second = catalogue.blocks[early.block], catalogue.blocks[late.block]
        for b in range(second.first_part, second.first_part + second.parts):
            effort = catalogue.kinds[catalogue.parts[b].kind].effort + rules.forbids
            for a in range(first.first_part, first.first_part + first.parts):
                price += effort * _part_levers(catalogue.parts[a], early, catalogue.parts[b], late, rules)
    return inf if price and rules.forbids else price


# Ranking the blocks for a space


@inline
def _from_anchor(thing: Record, space: Record, axis: int, flipped: bool) -> tuple[int, int]:
    if flipped:
        return space.high[axis] - thing.high[axis], space.high[axis] - thing.low[axis]
    return thing.low[axis] - space.low[axis], thing.high[axis] - space.low[axis]


@inline
def _note_contact(scratch: Scratch, face: int, gap: int, u: tuple[int, int], v: tuple[int, int]) -> None:
    count = scratch.contact_count[face]
    if count < scratch.contacts.shape[1]:
        contact = scratch.contacts[face, count]
        contact.gap, contact.u_low, contact.u_high = gap, max(u[0], 0), u[1]
        contact.v_low, contact.v_high = max(v[0], 0), v[1]
        scratch.contact_count[face] = count + 1


@inline
def _gather_contacts(space: Record, room: Triple, state: State, rules: Record, scratch: Scratch) -> None:
    """Lists the walls and blocks near each face of a space, so that ranking a block looks at those alone."""
    flips = _anchor(space, rules)
    for axis in range(3):
        scratch.contact_count[axis] = scratch.contact_count[FAR + axis] = 0
        before, after = wide(space.low[axis]), rules.body[axis] - space.high[axis]
        u, v = (0, room[(axis + 1) % 3]), (0, room[(axis + 2) % 3])
        for face, gap in ((axis, after if flips[axis] else before), (FAR + axis, before if flips[axis] else after)):
            if gap <= rules.near * room[axis]:
                _note_contact(scratch, face, gap, u, v)
    for index in range(state.totals[0].placed):
        placed = state.placed[index]
        x, y = _from_anchor(placed, space, X, flips[X]), _from_anchor(placed, space, Y, flips[Y])
        z = _from_anchor(placed, space, Z, flips[Z])
        gap_x, gap_y, gap_z = max(-x[1], x[0] - room[X]), max(-y[1], y[0] - room[Y]), max(-z[1], z[0] - room[Z])
        if (gap_y < 0) & (gap_z < 0) & (gap_x <= rules.near * room[X]):
            _note_contact(scratch, X + FAR * (x[1] > 0), gap_x, y, z)
        elif (gap_x < 0) & (gap_z < 0) & (gap_y <= rules.near * room[Y]):
            _note_contact(scratch, Y + FAR * (y[1] > 0), gap_y, z, x)
        elif (gap_x < 0) & (gap_y < 0) & (gap_z <= rules.near * room[Z]):
            _note_contact(scratch, Z + FAR * (z[1] > 0), gap_z, x, y)


@inline
def _covered(scratch: Scratch, face: int, within: float, u: int, v: int) -> float:
    area = 0
    for index in range(scratch.contact_count[face] * (within >= 0)):
        contact = scratch.contacts[face, index]
        along, across = min(contact.u_high, u) - contact.u_low, min(contact.v_high, v) - contact.v_low
        area += (contact.gap <= within) * max(along, 0) * max(across, 0)
    return float(min(area, u * v))


@inline
def _power(base: float, exponent: int) -> float:
    result = base
    for _ in range(exponent - 1):
        result *= base
    return result


@inline
def _fit_score(block: Record, room: Triple, usable: Array, rules: Record, scratch: Scratch, beat: float) -> float:
    """The block's VCS score as a share of its rank, or 0 as soon as it is clear that this can't exceed `beat`."""
    length, width, height = wide(block.size[X]), wide(block.size[Y]), wide(block.size[Z])
    gap_x, gap_y, gap_z = max(room[X] - length, 0), max(room[Y] - width, 0), max(room[Z] - height, 0)
    near_x, near_y, near_z = rules.near * length, rules.near * width, rules.near * height
    end, side, base = float(width * height), float(length * height), float(length * width)
    per_area = 0.5 / (end + side + base)
    at_most = 0.5 + per_area * ((gap_x <= near_x) * end + (gap_y <= near_y) * side + (gap_z <= near_z) * base)
    kept = float(room[X] - gap_x + usable[X, gap_x >> rules.gap_shift])
    kept *= float(room[Y] - gap_y + usable[Y, gap_y >> rules.gap_shift])
    kept *= float(room[Z] - gap_z + usable[Z, gap_z >> rules.gap_shift])
    kept = _power(kept / (float(room[X]) * room[Y] * room[Z]), rules.loss_power)
    if kept * _power(at_most, rules.cover_power) <= beat:
        return 0.0
    area = _covered(scratch, X, near_x, width, height) + _covered(scratch, FAR + X, near_x - gap_x, width, height)
    area += _covered(scratch, Y, near_y, height, length) + _covered(scratch, FAR + Y, near_y - gap_y, height, length)
    area += _covered(scratch, Z, near_z, length, width) + _covered(scratch, FAR + Z, near_z - gap_z, length, width)
    return kept * _power(max(area * per_area, 0.01), rules.cover_power)


@inline
def _set_back(new: Record, block: Record, state: State, rules: Record) -> int:
    """How far towards the doors a block must go to be within reach over the later stops' boxes below it."""
    reach = min(rules.reach_height - (new.high[Z] - block.least[Z]), rules.reach_length)
    ledge = 0
    for index in range(state.totals[0].placed):
        old = state.placed[index]
        abreast = (old.low[Y] < new.high[Y]) & (old.high[Y] > new.low[Y])
        ledge = max(ledge, old.high[X] * (abreast & (old.stage < new.stage) & (old.high[Z] <= new.low[Z])))
    return max(ledge - max(ceil(reach) - 1, 0) - new.low[X] - block.least[X], 0)


@inline
def _rests(new: Record, block: Record, held: float, state: State, rules: Record) -> bool:
    """Whether what is below takes the block, if `held` of its boxes' bases is supported. Notes what it then bears."""
    bears = inf
    for index in range(state.totals[0].placed):
        old = state.placed[index]
        if old.high[Z] < new.low[Z] or old.low[Y] >= new.high[Y] or old.high[Y] <= new.low[Y]:
            continue
        if old.high[X] <= new.low[X]:
            continue
        if old.low[X] >= new.high[X]:
            if rules.staged and rules.rear and old.stage < new.stage and old.high[Z] > new.low[Z]:
                return False
        elif old.high[Z] > new.low[Z] or (rules.in_order and old.stage > new.stage):
            return False
        else:
            bears = min(bears, old.bears * held)
    if rules.singly:
        return True
    new.bears = min(max(bears - block.presses, 0.0), block.bears)
    return block.presses <= bears * (1 + 1e-12)


@inline
def _held(new: Record, block: Record, space: Record, rules: Record) -> float:
    """The least share of a box's base that is on the space's floor. 0 if the block leaves the body."""
    held = 1.0
    for axis in range(2):
        over = max(new.high[axis] - space.high[axis], space.low[axis] - new.low[axis], 0)
        inside = new.low[axis] >= 0 and new.high[axis] <= rules.body[axis]
        held *= inside * max(1 - over / block.least[axis], 0.0)
    return held


@inline
def _steering(new: Record, block: Record, rules: Record) -> float:
    """At most 1: less for dense goods that stay aboard ahead of the pivot, where they load the front axle."""
    if not rules.lean or new.stage == rules.stages - 1:
        return 1.0
    ahead = max(rules.pivot - (new.low[X] + new.high[X]) / 2, 0.0)
    return exp(-rules.lean * ahead * block.weight / block.volume)


@inline
def _headroom(new: Record, rules: Record) -> float:
    """At most 1: less for a block that can't bear the usual goods all the way up to the roof."""
    height, above = new.high[Z] - new.low[Z], rules.body[Z] - new.high[Z]
    borne = min(max(new.bears, 0.0) / rules.density, above) if above >= rules.smallest[Z] else above
    return _power((height + borne) / (height + above), 2)


@inline
def _contact(lower: Record, upper: Record) -> float:
    along = min(lower.high[X], upper.high[X]) - max(lower.low[X], upper.low[X])
    across = min(lower.high[Y], upper.high[Y]) - max(lower.low[Y], upper.low[Y])
    return float(max(along, 0) * max(across, 0) * (lower.high[Z] == upper.low[Z]))


@inner
def _press(new: Record, weight: float, placed: Array, count: int, extra: Array) -> bool:
    """For blocks of one box: notes the `extra` weight that each carries once `new` is on. False if one is crushed."""
    for index in range(count):
        extra[index] = 0
    for upper in range(count, -1, -1):
        box, load = (new, max(weight, FEATHER)) if upper == count else (placed[upper], extra[upper])
        if upper < count and load > box.bears + FEATHER / 1000:
            return False
        if not load or not box.low[Z]:
            continue
        contact = 0.0
        for lower in range(upper):
            contact += _contact(placed[lower], box)
        for lower in range(upper):
            extra[lower] += load * _contact(placed[lower], box) / contact
    return True


@inline
def _try_block(new: Record, space: Record, state: State, catalogue: Catalogue, rules: Record, extra: Array) -> float:
    """Positions `new` in a space. Returns what the rules leave of its score: 1 at most, and 0 if they forbid it."""
    block, flips = catalogue.blocks[new.block], _anchor(space, rules)
    if state.totals[0].weight + block.weight > rules.capacity:
        return 0.0
    new.stage, new.bears, new.flip_x, new.flip_y = block.stage, block.bears, flips[X], flips[Y]
    for axis in range(3):
        new.low[axis] = space.high[axis] - block.size[axis] if flips[axis] else space.low[axis]
        new.high[axis] = new.low[axis] + block.size[axis]
    factor = _steering(new, block, rules)
    if rules.staged and rules.reach_length < inf and new.stage and new.low[Z]:
        shift = _set_back(new, block, state, rules)
        new.low[X] += shift
        new.high[X] += shift
        factor *= _power(block.size[X] / (block.size[X] + shift), 4)
    held = _held(new, block, space, rules)
    if held < rules.support:
        return 0.0
    if (held < 1 or rules.crush or (rules.in_order and not rules.forbids)) and not _rests(
        new, block, held, state, rules
    ):
        return 0.0
    if rules.crush:
        factor *= _headroom(new, rules)
    if rules.singly and not _press(new, block.weight, state.placed, wide(state.totals[0].placed), extra):
        return 0.0
    if rules.priced:
        factor *= _power(max(1 - _penalty(new, state, catalogue, rules) / block.value, 0.0), rules.price_power)
    return factor


@inline
def _keep_choice(scratch: Scratch, score: float) -> None:
    """Sorts the last of `choices`, the one on trial, in among the best."""
    ranking = scratch.ranking[0]
    slot = min(ranking.found, ranking.wanted - 1)
    while slot and scratch.choice_scores[slot - 1] < score:
        assign(scratch.choices[slot], scratch.choices[slot - 1])
        scratch.choice_scores[slot] = scratch.choice_scores[slot - 1]
        slot -= 1
    assign(scratch.choices[slot], scratch.choices[len(scratch.choices) - 1])
    scratch.choice_scores[slot] = score
    ranking.found = min(ranking.found + 1, ranking.wanted)
    if ranking.found == ranking.wanted:
        ranking.beat = scratch.choice_scores[ranking.found - 1]


@inline
def _largest(space: Record, stage: int, rules: Record) -> Triple:
    """The size of the largest block that could go in a space, overhang included."""
    length = min(int((space.high[X] - space.low[X]) / rules.support), rules.body[X])
    width = min(int((space.high[Y] - space.low[Y]) / rules.support), rules.body[Y])
    roof = min(space.high[Z], rules.ceiling) if stage < max(rules.stages - 1, 1) else space.high[Z]
    return length, width, max(roof - space.low[Z], 0)


@inline
def _loose(room: int, rules: Record) -> int:
    """The row of `fitting` whose blocks are all too short to come near a space's far face."""
    return max((int(room / (1 + rules.near)) >> rules.fit_shift) - 1, 0)


@inline
def _shut_out(speck: Record, space: Record, stage: int, state: State, rules: Record) -> bool:
    """Whether even the smallest box for this stop, in the space's corner, would block or be blocked."""
    flips = _anchor(space, rules)
    for axis in range(3):
        speck.low[axis] = space.high[axis] - rules.smallest[axis] if flips[axis] else space.low[axis]
        speck.high[axis] = speck.low[axis] + rules.smallest[axis]
    for index in range(state.totals[0].placed):
        old = state.placed[index]
        if old.stage > stage and _blocks(speck, old, rules.rear):
            return True
        if old.stage < stage and _blocks(old, speck, rules.rear):
            return True
    return False


@inline
def _rank_stage(
    space: Record, stage: int, bias: float, state: State, catalogue: Catalogue, rules: Record, scratch: Scratch
) -> None:
    """Tries one stop's blocks, best first, until none can beat those chosen."""
    room = (space.high[X] - space.low[X], space.high[Y] - space.low[Y], space.high[Z] - space.low[Z])
    length, width, height = _largest(space, stage, rules)
    fitting, shift, ranking = catalogue.fitting, rules.fit_shift, scratch.ranking[0]
    short, narrow, low = fitting[X, length >> shift], fitting[Y, width >> shift], fitting[Z, height >> shift]
    loose_x, loose_y = fitting[X, _loose(room[X], rules)], fitting[Y, _loose(room[Y], rules)]
    loose_z, half_covered = fitting[Z, _loose(room[Z], rules)], _power(0.5, rules.cover_power)
    new, usable = scratch.choices[len(scratch.choices) - 1], catalogue.usable[stage * rules.staged]
    if rules.forbids and _shut_out(new, space, stage, state, rules):
        return
    start, end, volume = catalogue.stage_start[stage], catalogue.stage_start[stage + 1], float(length) * width * height
    for word in range(np.uint64(start >> 6), np.uint64((end + 63) >> 6)):
        if catalogue.least_volume[word] > volume:
            continue
        bits = state.alive[word] & short[word] & narrow[word] & low[word]
        if bits and bias * catalogue.best_rank[word] * half_covered <= ranking.beat:
            bits &= ~(loose_x[word] & loose_y[word] & loose_z[word])
        while bits:
            index = wide(word) * 64 + wide(_lowest_bit(bits))
            bits &= bits - np.uint64(1)
            shape = catalogue.shapes[index]
            if index < start or shape.size[X] > length or shape.size[Y] > width or shape.size[Z] > height:
                continue
            score = bias * shape.rank
            if index >= end or score <= ranking.beat:
                return
            if not ranking.gathered:
                _gather_contacts(space, room, state, rules, scratch)
                ranking.gathered = True
            score *= _fit_score(shape, room, usable, rules, scratch, ranking.beat / score)
            if score > ranking.beat:
                new.block = index
                score *= _try_block(new, space, state, catalogue, rules, scratch.extra)
            if score > ranking.beat:
                _keep_choice(scratch, score)


@inline
def _rank(space: Record, wanted: int, state: State, catalogue: Catalogue, rules: Record, scratch: Scratch) -> int:
    """Puts the best placements for a space in `choices`, and returns how many there are."""
    ranking, now, waiting = scratch.ranking[0], state.totals[0].stage, 0.0
    ranking.wanted, ranking.found, ranking.beat, ranking.gathered = wanted, 0, 0.0, False
    for stage in range(now, now + 1 if rules.staged else rules.stages):
        if state.stages[stage].pieces_left:
            bias = exp(-rules.order_bias * waiting) if waiting else 1.0
            _rank_stage(space, stage, bias, state, catalogue, rules, scratch)
            waiting += state.stages[stage].volume_left
    return ranking.found


# Building a load


@inner
def _next_stage(state: State, rules: Record, scratch: Scratch) -> None:
    """Closes a stop: no earlier stop's box may go below its boxes, or between them and the front wall."""
    totals = state.totals[0]
    for index in range(totals.placed):
        old = state.placed[index]
        if old.stage != totals.stage:
            continue
        x, y, z = wide(old.low[X]), wide(old.low[Y]), wide(old.low[Z])
        high = (wide(old.high[X]), wide(old.high[Y]), wide(old.high[Z]))
        if rules.rear:
            low = (0, y, 0 if rules.stacked else z)
            totals.spaces = _cut(state.spaces, wide(totals.spaces), low, high, rules, scratch.fresh, scratch.indices)
        if not rules.stacked:
            low = (x, y, wide(0))
            totals.spaces = _cut(state.spaces, wide(totals.spaces), low, high, rules, scratch.fresh, scratch.indices)
    for index in range(totals.spaces):
        _wake(state.spaces[index], rules)
    totals.stage += 1


@inline
def _nearest(state: State, rules: Record) -> int:
    """The next space to fill, or -1."""
    totals, nearest, distance = state.totals[0], -1, ASLEEP
    if state.stages[totals.stage].pieces_left or not rules.staged:
        for index in range(totals.spaces):
            if state.spaces[index].distance < distance:
                nearest, distance = index, state.spaces[index].distance
    return nearest


@inner
def _choose(wanted: int, state: State, catalogue: Catalogue, rules: Record, scratch: Scratch) -> int:
    """Ranks the blocks for the nearest space that takes any. 0 when the load is finished."""
    totals, found = state.totals[0], 0
    while not found:
        nearest = _nearest(state, rules)
        more_stages = rules.staged and totals.stage < rules.stages - 1
        if nearest < 0:
            if not more_stages:
                break
            _next_stage(state, rules, scratch)
            continue
        found = _rank(state.spaces[nearest], wanted, state, catalogue, rules, scratch)
        if not found and (more_stages or rules.stacked):
            state.spaces[nearest].distance = ASLEEP
        elif not found:
            totals.spaces -= 1
            assign(state.spaces[nearest], state.spaces[totals.spaces])
    return found


@inline
def _book(new: Record, block: Record, sign: int, stage: Record) -> None:
    """Adds a block to its stop's totals, or with a sign of -1 takes it off."""
    x = block.weight * new.high[X] - block.moment_x if new.flip_x else block.weight * new.low[X] + block.moment_x
    y = block.weight * new.high[Y] - block.moment_y if new.flip_y else block.weight * new.low[Y] + block.moment_y
    stage.weight += sign * block.weight
    stage.moment_x += sign * x
    stage.moment_y += sign * y
    stage.volume_left -= sign * block.volume
    stage.pieces_left -= sign * block.pieces


@inline
def _take_pieces(block: Record, state: State, catalogue: Catalogue) -> None:
    last_word = (catalogue.stage_start[block.stage + 1] + 63) >> 6
    for index in range(block.first_part, block.first_part + block.parts):
        part = catalogue.parts[index]
        state.left[part.kind] -= part.repeat[X] * part.repeat[Y] * part.repeat[Z]
        affordable = catalogue.affordable[catalogue.rows[catalogue.row_start[part.kind] + state.left[part.kind]]]
        for word in range(np.uint64(catalogue.stage_start[block.stage] >> 6), np.uint64(last_word)):
            state.alive[word] &= affordable[word]


@inner
def _place(new: Record, state: State, catalogue: Catalogue, rules: Record, scratch: Scratch) -> None:
    totals, block = state.totals[0], catalogue.blocks[new.block]
    while rules.staged and totals.stage < new.stage:
        _next_stage(state, rules, scratch)
    if rules.priced:
        totals.penalty += _penalty(new, state, catalogue, rules)
    assign(state.placed[totals.placed], new)
    state.placed[totals.placed].penalty = totals.penalty
    if rules.singly:
        _press(new, block.weight, state.placed, wide(totals.placed), scratch.extra)
        for index in range(totals.placed):
            state.placed[index].bears -= scratch.extra[index]
        state.placed[totals.placed].bears = catalogue.kinds[catalogue.parts[block.first_part].kind].max_top
    totals.placed += 1
    totals.value += block.value
    totals.weight += block.weight
    _book(new, block, 1, state.stages[new.stage])
    _take_pieces(block, state, catalogue)
    low = (wide(new.low[X]), wide(new.low[Y]), 0 if rules.stacked else wide(new.low[Z]))
    high = (wide(new.high[X]), wide(new.high[Y]), wide(new.high[Z]))
    totals.spaces = _cut(state.spaces, wide(totals.spaces), low, high, rules, scratch.fresh, scratch.indices)
    bears_some = not rules.crush or state.placed[totals.placed - 1].bears >= rules.lightest
    if rules.stacked and bears_some and rules.body[Z] - new.high[Z] >= rules.smallest[Z]:
        top = scratch.fresh[0]
        top.low[X] = new.high[X] - block.top_length if new.flip_x else new.low[X]
        top.low[Y] = new.high[Y] - block.top_width if new.flip_y else new.low[Y]
        top.high[X], top.high[Y] = top.low[X] + block.top_length, top.low[Y] + block.top_width
        top.low[Z], top.high[Z] = new.high[Z], rules.body[Z]
        totals.spaces = _add_top(state.spaces, wide(totals.spaces), rules, scratch.fresh)


@inline
def _copy_rows(source: Array, target: Array, count: int) -> None:
    for index in range(count):
        assign(target[index], source[index])


@inner
def _copy(source: State, target: State) -> None:
    _copy_rows(source.totals, target.totals, len(source.totals))
    _copy_rows(source.spaces, target.spaces, source.totals[0].spaces)
    _copy_rows(source.placed, target.placed, source.totals[0].placed)
    for kind in range(len(source.left)):
        target.left[kind] = source.left[kind]
    for word in range(len(source.alive)):
        target.alive[word] = source.alive[word]
    _copy_rows(source.stages, target.stages, len(source.stages))


# Judging a load


@inline
def _extent(state: State, axis: int) -> tuple[int, int]:
    low, high = 1 << 40, 0
    for index in range(state.totals[0].placed):
        low, high = min(low, state.placed[index].low[axis]), max(high, state.placed[index].high[axis])
    return min(low, high), high


@inner
def _imbalance(state: State, ldd: Array, rules: Record) -> float:
    """0 if some shift of the whole load is legal on every leg. Otherwise how far it misses, as a share of the body."""
    missed = 0.0
    for axis in range(2 if len(ldd) else 0):
        low, high = _extent(state, axis)
        least, most = -float(low), (rules.room_y if axis else rules.room_x) - high
        weight = moment = 0.0
        for index in range(rules.stages):
            stage = state.stages[index]
            weight, moment = weight + stage.weight, moment + (stage.moment_y if axis else stage.moment_x)
            if not weight or (rules.depot_only and index < rules.stages - 1):
                continue
            for edge in range(len(ldd)):
                lever = ldd[edge, 1 + axis]
                if lever:
                    shift = (ldd[edge, 3] - ldd[edge, 0] * weight - lever * moment) / (lever * weight)
                    least, most = (least, min(most, shift)) if lever > 0 else (max(least, shift), most)
        missed += max(least - most - 1e-9, 0.0) / rules.body[axis]
    return missed


@inner
def _loadable(placed: Array, count: int, rear: bool, waits: Array) -> bool:
    """False if blocks are in each other's way in a ring, so that no order could load them."""
    for a in range(count):
        waits[a] = 0
        for b in range(count):
            waits[a] += a != b and _blocks(placed[a], placed[b], rear)
    loaded, before = 0, -1
    while loaded > before:
        before = loaded
        for b in range(count):
            if waits[b] == 0:
                loaded, waits[b] = loaded + 1, -1
                for a in range(count):
                    waits[a] -= waits[a] > 0 and _blocks(placed[a], placed[b], rear)
    return loaded == count


@inline
def _worth(state: State, rules: Record) -> float:
    low, high = _extent(state, X)
    return state.totals[0].value - state.totals[0].penalty - rules.length_price * (high - low)


@inline
def _legal_worth(state: State, catalogue: Catalogue, rules: Record, scratch: Scratch, beat: float) -> float:
    """Takes the last blocks off until the load is legal. Gives up, with `beat`, once it can't be worth more."""
    totals = state.totals[0]
    while totals.placed:
        worth = _worth(state, rules)
        if worth <= beat:
            break
        balanced = not _imbalance(state, catalogue.ldd, rules)
        if balanced and _loadable(state.placed, wide(totals.placed), rules.rear, scratch.indices):
            return worth
        totals.placed -= 1
        last = state.placed[totals.placed]
        _book(last, catalogue.blocks[last.block], -1, state.stages[last.stage])
        totals.value -= catalogue.blocks[last.block].value
        totals.penalty = state.placed[max(totals.placed - 1, 0)].penalty
    return beat


@inline
def _signature(state: State, catalogue: Catalogue) -> np.uint64:
    code = np.uint64(0)
    for index in range(state.totals[0].placed):
        code += catalogue.blocks[state.placed[index].block].contents
    return code


@inline
def _branch(children: Array, catalogue: Catalogue, rules: Record, scratch: Scratch) -> int:
    """The node's next placements: the best blocks for the nearest space, then the best one for each of the next few.

    The very last may leave the rest of this stop's goods behind.
    """
    node, trial, breadth = scratch.node, scratch.trial, len(children)
    found = _choose(breadth, node, catalogue, rules, scratch)
    _copy_rows(scratch.choices, children, found)
    skips = rules.may_skip and breadth > 2 and node.totals[0].stage < rules.stages - 1
    others = int(rules.elsewhere * breadth) + skips if found else 0
    found = min(found, breadth - others)
    _copy(node, trial)
    for other in range(others):
        if skips and other == others - 1:
            if trial.totals[0].stage > node.totals[0].stage:
                break
            _next_stage(trial, rules, scratch)
        else:
            trial.spaces[_nearest(trial, rules)].distance = ASLEEP
        if not _choose(ONE, trial, catalogue, rules, scratch):
            break
        assign(children[found], scratch.choices[0])
        found += 1
    return found


@bare
def expand(
    empty: State, paths: Array, children: Children, catalogue: Catalogue, rules: Record, scratch: Scratch, record: float
) -> tuple[float, int, int]:
    """Scores the children of each node, given as its placements, by completing them greedily.

    A child whose score is already filled in is skipped. Returns the worth and the number of placements of the best
    legal load above `record`, which is left in `scratch.record`, and the number of placements made.
    """
    trial, length, work = scratch.trial, 0, 0
    for node in range(len(paths)):
        _copy(empty, scratch.node)
        for step in range(paths.shape[1]):
            _place(paths[node, step], scratch.node, catalogue, rules, scratch)
        found = _branch(children.placed[node], catalogue, rules, scratch)
        for rank in range(found, children.scores.shape[1]):
            children.scores[node, rank] = np.nan
        for rank in range(max(found, 1)):
            if not isnan(children.scores[node, rank]):
                continue
            _copy(scratch.node, trial)
            if found:
                _place(children.placed[node, rank], trial, catalogue, rules, scratch)
            while _choose(ONE, trial, catalogue, rules, scratch):
                _place(scratch.choices[0], trial, catalogue, rules, scratch)
            work += trial.totals[0].placed - paths.shape[1]
            if found:
                imbalance = _imbalance(trial, catalogue.ldd, rules)
                children.scores[node, rank] = _worth(trial, rules) - rules.axle_price * imbalance
                children.signatures[node, rank] = _signature(trial, catalogue)
            worth = _legal_worth(trial, catalogue, rules, scratch, record)
            if worth > record:
                record, length = worth, wide(trial.totals[0].placed)
                _copy_rows(trial.placed, scratch.record, length)
                if record >= rules.goal:
                    return record, length, work
    return record, length, work + paths.size
