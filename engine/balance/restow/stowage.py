"""A load at the depot, as the one record that the kernels work on.

Every unit is fully supported, so the room above any open top is free up to the roof. Moments count in typical moves.
"""

from typing import Any

import numpy as np

from engine.balance.floors import FLOORS
from engine.solving.compiling import wide
from engine.solving.records import record_type

Stowage = Any  # a record of type STOWAGE

# A unit is `UNTOUCHED` until it is handled. It is then `MOVED`, even to where it was, or `OUT` while it has no place.
UNTOUCHED, MOVED, OUT, REMOVED = map(wide, range(4))
NOW, FOUND, BEST, ANCHOR = range(4)  # the layouts; the anchor is the latest in which the least was out
FAR = wide(1 << 30)
NOWHERE = (wide(-1),) * 6

MOST_UNITS, MOST_LEGS = 31 * 64, 200  # units are looked at 64 at a time
SIDES = "x y z x2 y2 z2"
LAYOUT = np.dtype([(name, np.int32, MOST_UNITS) for name in f"{SIDES} state".split()])
SPOT = record_type(whole=f"{SIDES} state unit")

# Units of one `kind` are interchangeable. `bulk` is the volume against the mean, and `miss` the price of being out.
# The row numbered like a kind holds its `last_turn`, and the step that it was `turned_in`.
# While units are put back, `parent` is the one that this one stood on, and `root` the lowest of that stack.
GOODS = record_type(
    real="weight max_top bulk miss grudge carries rank",
    whole="stop kind turns removable parent root stack_height blocks last_turn",
    code="changed_in reached_in turned_in",
)
# The cargo for one stop. `pull` is what its weight costs for each step towards the doors, or towards the right wall.
STOP = record_type(real="weight moment_x moment_y pull_x pull_y")

COUNTS = (
    "random steps units words legs edges rear_doors fragile x y x2 y2 z2 least_side"
    " handled most_handled removed removals outs waits most_waits saved levels stuck"
    " best_handled sound"
)
FIGURES = (
    "mean_volume heat excess_price over_price removal_price out_price"
    " excess leans extra cost missing anchor_missing owed least_excess best_cost goal"
)
STOWAGE = np.dtype(
    [
        *((name, np.int64) for name in COUNTS.split()),
        *((name, np.float64) for name in FIGURES.split()),
        ("layouts", LAYOUT, 4),
        ("goods", GOODS, MOST_UNITS),
        ("turns", np.int32, (MOST_UNITS, 6, 3)),  # by unit and turn: length, width, height
        ("ldd", np.float64, (32, 4)),
        ("road_prices", np.float64, MOST_LEGS),  # by leg, of a typical move of excess
        *((name, STOP, MOST_LEGS) for name in ("stops", "kept_stops")),
        *((name, FLOORS) for name in ("floors", "kept_floors")),
        ("undo", SPOT, MOST_UNITS),  # how the units that this step changed were before it
        ("was", SPOT, MOST_UNITS),  # by unit: where a waiting one was lifted from
        ("changed_levels", np.int64, 2 * MOST_UNITS + 2),
        ("best_place", SPOT),  # for the unit in hand; `state` is its turn
        *((name, np.int64, MOST_UNITS + 1) for name in ("hits", "queue", "reached", "waiting", "out", "top_down")),
    ],
    align=True,
)
