"""The pallet search's tuning constants. They steer the search, and no rule or proof depends on them."""

from dataclasses import dataclass, field
from typing import NamedTuple

from engine.model.measures import MM


class KernelParameters(NamedTuple):
    """Those that compiled code reads, from the state's `control` record. Costs are in typical layers."""

    # The secondary cost, which chooses among legal loads.
    pallet_cost: float = 0.3
    stop_cost: float = 0.04
    mixed_cost: float = 0.012  # of a pallet with several products
    run_cost: float = 0.004  # of each run of identical layers
    odd_cost: float = 0.004  # of a pallet that breaks the floor's pattern

    # Violations, and their adaptive penalties.
    any_violation: float = 0.4  # added to a violation however small, so that the last gram is worth removing
    overhang_a_layer: float = 200 * MM  # the length beyond the doors that counts as one layer
    penalty_growth: float = 1.1  # after each visit that leaves the violation there
    penalty_decay: float = 0.99
    most_penalty: float = 30

    moves_a_visit: int = 48  # to one truck, before the next has its turn
    trucks_a_layer: int = 100  # that are searched for the best place to stow it, unless none of them has one


@dataclass(frozen=True, slots=True)
class Parameters:
    """To experiment, give a `Problem` other values. Effort is counted in moves, so that a run can be repeated."""

    kernel: KernelParameters = field(default_factory=KernelParameters)

    # Construction.
    first_moves_a_truck: int = 2500
    most_first_moves: int = 400_000
    most_oversize: float = 64  # how many times its estimate a round may take on, where trucks load far less than hoped

    # Repair. Each draws one value of each of the four tuples, since no one setting suits every order.
    temperatures: tuple[float, ...] = (0.005, 0.02, 0.02, 0.04)
    frugal_shares: tuple[float, ...] = (0.1, 0.5, 0.8)  # of the moves, the last, in which pallets are added freely
    perturb_chances: tuple[float, ...] = (0.03, 0.15, 0.5, 0.5)  # that a stuck truck is restacked
    leverages: tuple[float, ...] = (0.1, 0.1, 0.1, 0.6)  # the weight of an off-centre load against an overload
    shed_temperature: float = 0.02  # while goods come off a truck that repair left illegal
    moves_a_call: int = 40_000  # between looks at the clock

    # An iteration: one attempt, and one more for each `trucks_an_attempt`, until it has made its moves.
    trucks_an_attempt: int = 12
    moves_a_truck: int = 1500

    # Shipping more, when the fleet is short.
    kinds_tried: int = 12  # of waiting layers, in one attempt
    part_kinds_tried: int = 3  # for the last of one truck's payload
    part_moves: int = 1500
    part_trucks: int = 60  # the most that are offered a part layer

    # A cheaper fleet.
    most_fleets: int = 600  # of each size, that are considered
    overfill: float = 1.04  # still worth an attempt, since the stacks behind an estimate are not always the fewest

    # Tidying legal loads.
    tidy_temperatures: tuple[float, ...] = (0.0012, 0.0006, 0.0001)
    moves_between_tidying: int = 700_000

    # The Pyomo models, and the moves at the stops.
    misses_before_the_model: int = 24
    small_model: int = 400  # trucks x places x kinds of layer
    model_nodes: int = 1500
    fleet_model_nodes: int = 3000
    stop_move_effort: int = 1
