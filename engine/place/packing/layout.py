"""The packer's data, laid out for its kernels.

Lengths are in grid steps, the largest length that divides every box's sides, and weights are in grams.
A kind is a set of interchangeable pieces. Stages number the stops in loading order: stage 0 comes off last.
A face is a kind with one of its sides down: a row and a column in the table of who may touch whom.
"""

from typing import NamedTuple

from engine.solving.records import Array, record_type

X, Y, Z = 0, 1, 2
FEATHER = 1e-3  # grams: even a weightless box may not stand on one that is not stackable
ANY_NUMBER = 1 << 24  # of units in a stack


# `merit` ranks blocks, `value` scores loads, and `effort` is the price of one blocking before its lever.
# `roof` is the highest that a piece's top may be.
KIND = record_type(real="weight max_top value merit effort", whole="max_stack roof pieces stage")
# `takes` is the share of the goods that may rest on this face, and `rests` the share that it may rest on.
TURN = record_type(triple="size", whole="kind face", rough="takes rests")

# A part is a lattice of equal boxes, `start` away from its block's corner.
PART = record_type(triple="size repeat start", whole="kind face", rough="takes rests")

# A block's flat top reaches `top_length` by `top_width` from its corner. It presses on what is below with at most
# `presses` and takes `bears` on top, both as weight per area. `least` holds its boxes' shortest sides.
# Its tallest stack has `tiers` units, it `allows` that many more on top, and its base may be as high as `lift`.
BLOCK = record_type(
    triple="size least",
    real="volume merit value weight moment_x moment_y presses bears",
    whole="top_length top_width stage pieces first_part parts tiers allows lift",
    rough="takes rests",
    code="contents",
)

SHAPE = record_type(triple="size", rough="rank")  # all that most blocks are asked for, kept small for the cache

# Spaces are filled in order of `distance`.
SPACE = record_type(triple="low high", real="distance")
# `penalty` is that of the load so far. Where boxes go in singly, `bears` is a weight.
# `closed` has a bit for each way out in which a later stop's goods stand.
PLACED = record_type(triple="low high", real="bears penalty", whole="block stage allows closed", flag="flip_x flip_y")

# What lies `gap` beyond one face of a space, as a rectangle measured from the corner where blocks go.
CONTACT = record_type(whole="gap u_low u_high v_low v_high")
RANKING = record_type(real="beat", whole="wanted found", flag="gathered")
TOTALS = record_type(real="value penalty weight", whole="spaces placed stage")
STAGE = record_type(real="weight moment_x moment_y volume_left weight_left", whole="pieces_left")

# The limits of one vehicle and the figures of one `Style`, as `Cargo.rules` fills them in. `in_order` keeps a later
# stop's boxes off an earlier one's, and `goal` is the worth at which everything is aboard. The first `standing` placed
# rows are goods that were there before. A load among `obstacles` can't be shifted as a whole. `touch` is set where
# some unit may not rest on some other, or stacks are limited. Only balancing packs `from_doors` or `first_stop_first`.
RULES = record_type(
    triple="body smallest",
    real="room_x room_y capacity support reach_height reach_length gamma "
    "pull_x pull_y pull_z near elsewhere density lightest order_bias lean pivot "
    "axle_price length_price goal counterweight full_weight off_side",
    whole="stages standing ceiling fit_shift gap_shift cover_power loss_power price_power bearing_power",
    flag="stacked crush singly staged may_skip priced forbids in_order rear depot_only both_ends from_roof "
    "from_doors first_stop_first obstacles touch way_out even",
)


class Catalogue(NamedTuple):
    """The blocks, by stage and then best first, with bit sets over them that answer the search's two questions."""

    kinds: Array
    blocks: Array
    shapes: Array
    least_volume: Array  # [word]: of the 64 blocks in that word of a bit set
    best_rank: Array  # [word]
    parts: Array
    stage_start: Array  # the first block of each stage, and the end
    fitting: Array  # [axis, length >> fit_shift]: the blocks that may be no longer than that
    affordable: Array  # [row]: the blocks that need no more of a kind than is left
    row_start: Array  # a kind with n pieces left has the row `rows[row_start[kind] + n]`
    rows: Array
    usable: Array  # [stage, axis, gap >> gap_shift]: how much of a gap boxes in a row can fill
    ldd: Array  # [edge]: per weight, per x moment, per y moment, most
    touch: Array  # [lower face, upper face]: whether they may touch. The last face is an obstacle's
    obstacles: Array  # as placed rows


class State(NamedTuple):
    """A load under construction."""

    totals: Array  # one element
    spaces: Array
    placed: Array
    left: Array  # pieces, by kind
    alive: Array  # the bit set of blocks that those pieces can still form
    stages: Array


class Scratch(NamedTuple):
    """One thread's working memory. The search kernels allocate nothing."""

    node: State
    trial: State
    fresh: Array  # new spaces, before those inside others are dropped
    indices: Array
    contacts: Array  # [face]: near x, y, z, then far x, y, z
    contact_count: Array
    extra: Array  # weight, by placed block
    ranking: Array  # one element
    choices: Array  # the best placements in a space
    choice_scores: Array
    record: Array  # the placements of the best load found


class Children(NamedTuple):
    """[node, rank]: the next placement, the score of the load that it leads to, and a hash of that load's goods."""

    placed: Array
    scores: Array
    signatures: Array
