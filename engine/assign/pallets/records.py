"""The search's state, as arrays of records that compiled code can read by name."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.solving.records import Array, record_type

NO_LIMIT = 2**50
UNDATED = -1

# Floor sizes include the clearance, both a pallet's and a body's. Heights and weights include the base.
# A layer counts as `depth` towards a `max_stack`: more than 1 if it is a top of cases.
LAYER = record_type(
    long="height weight max_top max_stack depth group product due seen_truck seen_stack",
    real="worth",
    flag="fragile floor_only",
)
# `member_of` and `shuns` have a bit for each group of goods that stays apart from another.
GROUP = record_type(
    long="site stop base height weight max_weight long_side short_side stance member_of shuns", flag="ready_made"
)
OBSTACLE = record_type(long="x y z length width")
FIT = record_type(long="headroom places", flag="lengthwise")  # of a base in a vehicle
VEHICLE = record_type(
    long="length width half_height capacity braking accelerating turning edges obstacles style turned", flag="side"
)
# The cargo's centre keeps to one side of `per_inverse_weight / weight + constant`.
EDGE = record_type(real="per_inverse_weight constant", flag="sideways upper")
RUN = np.dtype([("kind", np.int32), ("number", np.int32)])  # identical layers in a stack
STACK = record_type(
    long="group runs height weight first_due last_due", real="violation secondary_cost penalty", flag="waived"
)
# A place on a floor, counted from the front. `skip`, `flip` and `alone` stay with it when stacks trade places.
SPOT = record_type(long="stack stop x y length width skip", flag="flip alone violating")
# A violation is the distance from legal, in typical layers. `penalised` is the sum of a truck's violations, each times
# its penalty. `secondary_cost` is what tidying lowers.
TRUCK = record_type(
    long="vehicle pallets first_day last_day style turned tie_break extent overhang weight setback most_setback",
    real="violation penalised secondary_cost penalty",
    flag="with_moves",  # only the first leg counts here: moves at the stops are to make the others legal
)
# What holds for the whole search: the random generator, counters, the floor rules and the tuning constants.
CONTROL = record_type(
    long="random cursor clearance ceiling pallets most_pallets short_allowed moves_a_visit trucks_a_layer",
    # Violations are measured in typical layers. `leverage` weighs a centre of gravity that is off against an overload.
    real="layer_height layer_weight leverage "
    # The fields of `KernelParameters`.
    "pallet_cost stop_cost mixed_cost run_cost odd_cost any_violation overhang_a_layer penalty_growth penalty_decay "
    "most_penalty",
    flag="grid compact middle step frugal way_out",  # frugal: no new pallet on a truck whose pallets have room
)

# Bits of a truck's `style`.
TURN_ALL, LANES, ODD_COLUMN_FIRST = 1, 2, 4
EITHER_WAY, LENGTHWISE, CROSSWISE = 0, 1, 2  # a group's `stance`: how its long side may lie in the truck
SCRATCH = 2  # the last rows of trucks, spots, stacks and runs keep what a move may have to undo
MOST_RUNS = 48


class State(NamedTuple):
    """Trucks being loaded, and the layers still waiting. A stack without runs is a free row."""

    layers: Array
    groups: Array
    vehicles: Array
    fits: Array  # [vehicle, base]
    edges: Array  # [vehicle, edge]
    obstacles: Array  # [vehicle, obstacle]
    control: Array  # one record
    waiting: NDArray[np.int64]  # [kind of layer]
    trucks: Array
    spots: Array  # [truck, place]
    stacks: Array
    runs: Array  # [stack, run], from the bottom up

    @property
    def fleet(self) -> Array:
        return self.trucks[:-SCRATCH]

    def copy(self) -> "State":
        changing = ("control", "waiting", "trucks", "spots", "stacks", "runs")
        # Copying bytes is many times faster than copying records field by field.
        arrays = {name: getattr(self, name) for name in changing}
        return self._replace(**{name: a.view(np.uint8).copy().view(a.dtype) for name, a in arrays.items()})

    def aboard(self, truck: int) -> list[int]:
        stacks: list[int] = self.spots[truck, : self.trucks["pallets"][truck]]["stack"].tolist()
        return stacks

    def contents(self, stack: int) -> list[tuple[int, int]]:
        runs: list[tuple[int, int]] = self.runs[stack, : self.stacks["runs"][stack]].tolist()
        return runs
