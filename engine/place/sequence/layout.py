"""What the kernels work on. Lengths and weights are in engine units."""

from typing import NamedTuple

from engine.solving.records import Array, record_type

# The rows of a load are the obstacles, then the pieces in the order that they are placed.
PIECE = record_type(
    long="x y z x2 y2 z2"
    " first last"  # the legs that it rides
    " kind turn"  # its unit, and its row among the turns; -1 while it has no place
    " turns_from turns_to roof"
    " aim_x aim_y liked_turn",
    real="volume weight max_top max_stack on_obstacles resting carried levels"
    " pull_x pull_y pull_z liking"  # how much each aim counts in choosing its place, against the area that it touches
    # The share of the body by which it and the pieces before it fail to fit. While separating: whether it has to move.
    " excess",
)
TURN = record_type(long="length width height")
SEARCH = record_type(
    long="length width height slide obstacles legs random",
    real="support reach_height reach_length least side",
    flag="rear_doors way_out limits_stacks",
)


class Work(NamedTuple):
    turns: Array  # the first is that of the obstacles
    may_touch: Array  # by the lower turn and the upper one
    ldd: Array
    contacts: Array
    lane: Array  # room for the rows that share a lane with the piece being placed
    xs: Array  # room for the positions to try
    ys: Array
    weights: Array  # this and the rest are for separating: by pair, and on the diagonal for a piece's support
    vectors: Array
    across: Array  # by y and piece: how deep the two are in each other's lane, and the width that they share
    lists: Array  # of the rows under, over and near a level
