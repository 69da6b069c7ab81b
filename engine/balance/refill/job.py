"""One leg's load, as the record that the kernels work on. Lengths, weights and moments count as in `restow`."""

from typing import Any

import numpy as np

from engine.balance.restow.stowage import MOST_FLOORS, MOST_LEGS, SIDES, SPOT
from engine.solving.lanes import LANES
from engine.solving.records import record_type

Job = Any  # a record of type JOB
Filling = Any  # of type FILLING

MOST_UNITS, MOST_BLOCKS, MOST_TRIALS = 512, 8192, 64
GAPS, NOISES = 512, 4096  # the lengths of two tables
BEYOND = 1e9  # any length or score
ASLEEP = 1 << 30  # a floor's `state` is its place in the queue, or 0 while it has none
RAYS = LANES * LANES  # along the body, in rows from the floor up, by which the room left is estimated

# What the policy sees of a block: its `TRAITS` are the same on every floor, and with a few more it is shortlisted.
TRAITS, ROUGH, FEATURES, CIRCUMSTANCES, FLOOR_TRAITS, HIDDEN = 8, 16, 52, 16, 7, 24
POLICY = np.dtype(
    [
        ("floors", np.float32, FLOOR_TRAITS),
        ("shortlist", np.float32, (CIRCUMSTANCES, ROUGH)),
        ("features", np.float32, (FEATURES, HIDDEN)),
        ("circumstances", np.float32, (CIRCUMSTANCES, HIDDEN)),
        ("hidden", np.float32, HIDDEN),
        ("direct", np.float32, FEATURES),
        ("passing", np.float32, CIRCUMSTANCES),
    ]
)

# Interchangeable units. Of the part in hand: its `pieces`, where they were found on average, and their rows of blocks.
KIND = record_type(
    real="weight max_top bulk miss log_density log_base found_x found_y", whole="stop turns removable pieces first end"
)
STANCE = record_type(rough="long short height area bulk stop kind")  # a kind, one way up
BLOCK = record_type(triple="size repeat low", whole="kind pieces")  # a lattice of one kind; `low` once it has a place
STOP = record_type(real="weight moment_x moment_y weight_left bulk_left", whole="pieces_left")
# A stop's goods, from the floor in hand. `slack` is the room open to the stops before it in turn, less their share.
OUTLOOK = record_type(rough="width at_right turn waiting slack pull_x pull_y own dense")

# A part's room while it is filled. Boxes are the units that stay, and then the blocks; `bears` is a pressure.
FILLED = "floor_count least_side least_height z2 box_count placed stances pieces_left kinds_left"
FILLING = np.dtype(
    [
        *((name, np.int64) for name in FILLED.split()),
        *((name, SPOT, MOST_FLOORS) for name in ("floors", "fresh")),
        ("probe", SPOT, 2),
        ("stops", STOP, MOST_LEGS),
        ("boxes", np.dtype([(name, np.float32, MOST_UNITS + LANES) for name in f"{SIDES} stop bears".split()])),
        ("path", BLOCK, MOST_UNITS),
        ("left", np.int32, MOST_UNITS),  # by kind
        ("stock", np.float32, MOST_BLOCKS),  # the same, by block
        ("stances_left", np.int32, 3 * MOST_UNITS),
        *((name, np.float32, RAYS) for name in ("ray_start", "ray_end", "ray_turn")),
    ],
    align=True,
)

# A part and its packing. `cost` is in moves; `missing` and `excess` are its flaws.
TRIAL = np.dtype(
    [
        *((name, np.float64) for name in ("cost", "missing", "excess", "wear")),
        *((name, np.int64) for name in ("size", "placed")),
        ("part", np.float32, MOST_UNITS),
        ("path", BLOCK, MOST_UNITS),
    ],
    align=True,
)

# The blocks on offer for one floor, a lane each.
OFFERED = "row x y length width height room kind spare bulk weight unit_bulk stop"
OFFER = np.dtype([(name, np.float32, LANES) for name in OFFERED.split()])

# `must_go` of the `removals` are too much for the payload. A part of `enough` units has been, or should be, made legal.
COUNTS = (
    "random units kinds legs edges rear_doors from_doors fragile x y x2 y2 z2 gap_shift blocks"
    " removals must_go trial_count"
)
FIGURES = "side mean_volume part_bulk out_price excess_price road_price removal_price enough heat passing work"
JOB = np.dtype(
    [
        *((name, np.int64) for name in COUNTS.split()),
        *((name, np.float64) for name in FIGURES.split()),
        ("ldd", np.float64, (32, 4)),
        ("policy", POLICY),
        ("found", SPOT, MOST_UNITS),  # `unit` is its kind
        ("comes_out_for", np.float32, (MOST_UNITS, MOST_UNITS)),  # [unit]: the smallest part that holds it
        ("goods", KIND, MOST_UNITS),
        ("turns", np.int32, (MOST_UNITS, 6, 3)),
        ("counting", np.float32, LANES),  # 0, 1, 2 ...
        ("noise", np.float32, NOISES + LANES),  # Gumbel's, with which the highest score is a draw by their softmax
        # Of the part in hand
        ("block", BLOCK, MOST_BLOCKS),
        *((name, np.float32, MOST_BLOCKS) for name in ("length", "width", "height", "pieces")),
        ("traits", np.float32, (MOST_BLOCKS // LANES, TRAITS, LANES)),
        ("stop_start", np.int64, MOST_LEGS + 1),
        ("stance", STANCE, 3 * MOST_UNITS),
        ("usable", np.float32, (3, GAPS)),  # [axis, gap >> gap_shift]: how much of it units in a row can fill
        ("surveyed", SPOT, MOST_FLOORS),
        *((name, FILLING) for name in ("empty", "filling")),
        # Of the floor in hand
        ("floor_taste", np.float32, FLOOR_TRAITS),
        ("outlooks", OUTLOOK, MOST_LEGS),
        ("circumstances", np.float32, CIRCUMSTANCES),
        ("offer", OFFER),
        ("features", np.float32, (FEATURES, LANES)),
        ("weights", np.float32, max(ROUGH, HIDDEN)),
        ("scores", np.float32, LANES),
        ("chosen", BLOCK),
        ("trials", TRIAL, MOST_TRIALS),
        ("new", TRIAL),
        *((name, np.float32, MOST_UNITS) for name in ("worths", "outside", "lifted")),
    ],
    align=True,
)
