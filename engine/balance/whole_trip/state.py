"""The solution state of the whole-trip search, as the one record that its kernels work on."""

from typing import Any

import numpy as np

from engine.balance.limits import MOST_OBSTACLES, MOST_STOPS, MOST_UNITS
from engine.balance.tuning import record_type_of
from engine.balance.whole_trip.parameters import WholeTripParameters
from engine.geometry.stacking import BEARER, CONTACT, TRAITS
from engine.solving.compiling import inner
from engine.solving.records import record_type

State = Any  # a record of type STATE

# One unit in one place, on the legs from `first` to `last`. Row u is unit u where it was found, from leg -1 on, and
# each later row is a move. One that is not `placed` has found no place; if it spans the unit's trip, that is a removal.
# `buries` says that the place may be in the way of an earlier stop's goods.
INTERVAL = record_type(whole="unit stop first last x y z x2 y2 z2 placed buries")
# `latest` is the last leg on which the unit may be where it was found. `bulk` is its volume against the largest.
# Its top stays under `ceiling`. A `collected` unit begins on a later leg than -1, and is never moved.
GOODS = record_type(long="turns latest ceiling needs_equipment collected", real="weight loss bulk")
# The moments are about the front and the left wall, and are legal between `low` and `high`. `ahead` and `behind` say
# how far the waiting units could shift them. `kept_shift` is above 0 if the current state's weight should go rearwards.
LEG = record_type(
    long="equipment assessed pieces",
    real="price penalty weight moment_x moment_y ahead behind"
    " low_x high_x low_y high_y overweight excess kept_excess kept_shift",
)
RECTANGLE = record_type(long="x y x2 y2 row", real="spare")
# `room` is the most rows. `support` is the share of a base that must rest on something, and `contact` that of a new
# place. `unit_moment` is what a typical move does for the balance, and `unit_side` a typical unit's side.
RULES = record_type(
    long="units leg_count edges room x y x2 y2 z2 length width"
    " rear_doors lifo way_out obstacle_count fragile reach_height reach_length may_remove",
    real="support contact unit_moment unit_side",
)
# `fixed` is what a state costs before its penalties. `freed` says that this step has dropped a move. `work` counts
# the intervals looked at, and stands in for the clock so that a run can be repeated.
PROGRESS = record_type(
    long="random work rows kept_rows best_rows waits dig aboard_count ledge_count near_count bar_count freed",
    real="allowance loss_price score loss moves fixed best_loss best_moves best_fixed",
)

# The record has a fixed size, so that the kernels pass one pointer. Memory that is not used is never touched.
MOST_ROWS, MOST_SPARES, BUCKETS = 50_021, 8_100_000, 512
STATE = np.dtype(
    [
        *RULES.descr,
        *PROGRESS.descr,
        ("tuning", record_type_of(WholeTripParameters)),
        ("body", INTERVAL, (1,)),
        ("probe", INTERVAL, (1,)),  # the place that is being tried
        ("open_tops", np.float64, BUCKETS),  # by a hash of the height: the area on which nothing stands
        ("first_top", np.int64, BUCKETS),  # by that hash: a row whose top is there; `near` leads on to the others
        ("ldd", np.float64, (32, 4)),
        ("legs", LEG, MOST_STOPS + 1),
        ("goods", GOODS, MOST_UNITS),
        ("traits", TRAITS, MOST_UNITS),
        ("obstacles", INTERVAL, MOST_OBSTACLES),
        ("turns", np.int32, (MOST_UNITS, 6, 3)),  # by unit and turn: length, width, height
        ("intervals", INTERVAL, MOST_ROWS),
        ("kept", INTERVAL, MOST_ROWS),  # the current state, while a step changes `intervals`
        ("best", INTERVAL, MOST_ROWS),
        ("waiting", INTERVAL, MOST_ROWS),  # out of the truck, each with the place that it had
        ("spare", np.float64, MOST_SPARES),  # by row and leg: the weight that the unit can still take
        ("contacts", CONTACT, MOST_ROWS * 8),
        # Scratch space. Ledges are tops to stand on, and bars are areas that the probe must keep out of.
        *((name, RECTANGLE, MOST_ROWS) for name in ("ledges", "bars")),
        ("bearers", BEARER, MOST_ROWS),
        ("keys", np.float64, MOST_ROWS),
        *((name, np.int64, MOST_ROWS) for name in ("aboard", "near", "marks", "hits")),
    ],
    align=True,
)


@inner
def bucket_of(z: int) -> int:
    return (z * 2654435761 >> 16) & (BUCKETS - 1)
