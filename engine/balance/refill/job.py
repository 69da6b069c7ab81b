"""One leg's load, as the record that the kernels work on. Lengths, weights and moments count as in `restow`."""

from typing import Any

import numpy as np

from engine.balance.floors import FLOORS
from engine.balance.restow.stowage import MOST_LEGS, SIDES, SPOT
from engine.solving.lanes import LANES
from engine.solving.records import record_type

Job = Any  # a record of type JOB
Filling = Any  # of type FILLING

MOST_UNITS, MOST_WALKS = 512, 64
MOST_BLOCKS = 6 * MOST_UNITS
ROWS = MOST_BLOCKS + LANES * (MOST_LEGS + 1)  # of a table of blocks: on the shelf, each stop's start in a first lane
SLOTS = MOST_UNITS + 2 * LANES  # of a table of kinds or boxes
GAPS, NOISES = 128, 4096  # the lengths of two tables
BEYOND = 1e9  # any length or score
RAYS = LANES * LANES  # along the body, in rows from the floor up, by which the room left is estimated

# What the policy sees of a block: its `TRAITS` are the same on every floor, and with a few more it is shortlisted.
TRAITS, ROUGH, FEATURES, CIRCUMSTANCES, FLOOR_TRAITS, HIDDEN = 8, 16, 59, 16, 7, 32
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

# The columns of a table of blocks. The traits come first, and `SOURCE` is the block's row in the catalogue.
LENGTH, WIDTH, HEIGHT, PIECES, SOURCE, COLUMNS = range(TRAITS, TRAITS + 6)
# A kind has up to three stances, one for each way up.
STANCES = 3
LONG, SHORT, TALL = range(3)

# Interchangeable units. Their blocks are the catalogue's rows from `first`, and the shelf's from `shelved`.
# Of the part in hand: its `pieces`, and where they were found on average.
KIND = record_type(
    real="weight max_top bulk miss log_density found_x found_y",
    whole="stop removable stances pieces first end shelved shelved_end slot",
)
BLOCK = record_type(triple="size repeat low", whole="kind pieces")  # a lattice of one kind; `low` once it has a place
STOP = record_type(real="weight moment_x moment_y weight_left bulk_left", whole="pieces_left")
# A stop's goods, from the floor in hand. `slack` is the room open to the stops before it in turn, less their share.
OUTLOOK = record_type(rough="width at_right turn waiting slack pull_x pull_y own dense")

# A part's room while it is filled. Boxes are the units that stay, and then the blocks; `bears` is a pressure.
FILLING = np.dtype(
    [
        *((name, np.int64) for name in ("box_count", "placed", "pieces_left")),
        ("floors", FLOORS),
        ("stops", STOP, MOST_LEGS),
        ("boxes", np.dtype([(name, np.float32, SLOTS) for name in f"{SIDES} stop bears".split()])),
        ("path", BLOCK, MOST_UNITS),
        ("left", np.int32, MOST_UNITS),  # by kind
        *((name, np.float32, RAYS) for name in ("ray_start", "ray_end", "ray_turn")),
    ],
    align=True,
)

# The goods left, laid out to be looked at eight at a time. `counted` is how many there were at the last stocktaking.
SHELF = np.dtype(
    [
        *((name, np.int64) for name in ("counted", "kinds", "rows", "least_side", "least_height")),
        ("stop_start", np.int64, MOST_LEGS + 1),
        ("blocks", np.float32, (COLUMNS, ROWS)),
        ("favour", np.float32, ROWS),
        ("kind", np.int32, SLOTS),
        ("stances", np.float32, (STANCES, 3, SLOTS)),
        ("urgency", np.float32, SLOTS),  # 1 for a kind that has no other floor than the one in hand
        ("usable", np.float32, (2, GAPS + LANES)),  # [upwards, gap >> gap_shift]: what units in a row can fill of it
    ],
    align=True,
)

# Blocks while they slide, with their corners by axis. `way` is how far each can go, and `told` the way that the others
# have been told of. `ties` is a square table: by how much more than the row's block the column's may slide.
LOOSE = np.dtype(
    [
        ("count", np.int64),
        *((name, np.float32, (3, SLOTS)) for name in ("low", "high")),
        *((name, np.float32, SLOTS) for name in ("stop", "way", "told")),
        ("ties", np.float32, MOST_UNITS**2),
    ],
    align=True,
)

# A part and its packing. `cost` is in moves; `missing` and `excess` are its flaws. `out` counts units by kind.
TRIAL = np.dtype(
    [
        *((name, np.float64) for name in ("cost", "missing", "excess")),
        *((name, np.int64) for name in ("size", "placed")),
        *((name, np.float32, MOST_UNITS) for name in ("part", "out")),
        ("path", BLOCK, MOST_UNITS),
    ],
    align=True,
)

# `best` is the walk's best legal trial, and `effort` all the work that it has had. The lower its `rank`, the better.
WALK = np.dtype(
    [
        *((name, np.float64) for name in ("strictness", "effort", "rank")),
        *((name, TRIAL) for name in ("now", "best")),
        ("grudges", np.float32, MOST_UNITS),  # by kind
    ],
    align=True,
)

# What differs between tight loads and roomy ones. `race.py` and `walking.py` say what each does.
TEMPER = record_type(real="undercut shrinking exchanging hardening", whole="first_packings most_tries")

# The blocks on offer for one floor, a lane each. A block's `corner` of the floor is the usual one, or another.
USUAL, OTHER_SIDE, OTHER_END = range(3)
OFFERED = "row corner x y length width height room kind spare bulk weight unit_bulk stop"
OFFER = np.dtype([(name, np.float32, LANES) for name in OFFERED.split()])

# `must_go` of the `removals` are too much for the payload. `need` is the excess as found. `first_size` is a guess at
# the best part's, and a part of `enough` units has been, or should be, made legal.
COUNTS = (
    "random units kinds legs edges rear_doors from_doors fragile x y x2 y2 z2 gap_shift removals must_go walk_count"
)
FIGURES = "side mean_volume part_bulk removal_price need first_size enough best_cost heat passing work"
JOB = np.dtype(
    [
        *((name, np.int64) for name in COUNTS.split()),
        *((name, np.float64) for name in FIGURES.split()),
        ("ldd", np.float64, (32, 4)),
        ("road_prices", np.float64, MOST_LEGS),
        ("policy", POLICY),
        ("found", SPOT, MOST_UNITS),  # `unit` is its kind
        ("comes_out_for", np.float32, (MOST_UNITS, SLOTS)),  # [unit]: the smallest part that holds it
        ("goods", KIND, MOST_UNITS),  # by stop
        ("stances", np.float32, (MOST_UNITS, STANCES, 3)),
        ("block", BLOCK, MOST_BLOCKS),  # by kind, and then by their pieces
        ("catalogue", np.float32, (COLUMNS, ROWS)),
        ("counting", np.float32, LANES),  # 0, 1, 2 ...
        ("noise", np.float32, NOISES + LANES),  # Gumbel's, with which the highest score is a draw by their softmax
        # Of the part in hand
        *((name, FILLING) for name in ("empty", "filling")),
        ("shelf", SHELF),
        ("loose", LOOSE),
        ("favour", np.float32, MOST_UNITS),  # by kind: added to the policy's scores
        # Of the floor in hand
        ("floor_taste", np.float32, FLOOR_TRAITS),
        ("outlooks", OUTLOOK, MOST_LEGS),
        ("circumstances", np.float32, CIRCUMSTANCES),
        ("offer", OFFER),
        ("features", np.float32, (FEATURES, LANES)),
        ("weights", np.float32, max(ROUGH, HIDDEN)),
        ("scores", np.float32, LANES),
        ("chosen", BLOCK),
        ("walks", WALK, MOST_WALKS),
        ("temper", TEMPER),
        ("new", TRIAL),
        *((name, np.float32, MOST_UNITS) for name in ("worths", "outside")),
        ("lifted", np.float32, SLOTS),
    ],
    align=True,
)
