"""The tuning of the search for routes. No value here can make a plan break a rule."""

from dataclasses import dataclass
from typing import NamedTuple


class Ruin(NamedTuple):
    """What one step of the large neighbourhood search takes out."""

    most_strings: int  # each from another trip
    longest_string: int  # in stops
    whole_trip_rate: float  # the share of strings that are a whole trip
    anywhere_rate: float  # the share of steps whose strings are not neighbours


SMALL_RUIN, LARGE_RUIN = Ruin(3, 4, 0.03, 0.25), Ruin(4, 10, 0.01, 0.03)


@dataclass(frozen=True, slots=True)
class Parameters:
    """A need is a share of a truck's body. An effort is the loader's: 0 is the quickest."""

    # Cutting orders into drops
    split_effort: int = 4  # where a split is at stake
    few_truckloads: int = 15  # on a larger day, split orders are packed at effort 0, or the first plan would be late
    second_try_need: float = 1.2  # an order that needs less is tried at `split_effort` before it is split

    # The first routes
    first_rounds: int = 4
    more_margin: float = 0.3  # added to the factor on every need, after a round in which every route failed

    # Iterations
    parallel_attempts: int = 4  # under way at once, however many threads there are
    bold_share: float = 0.7  # of attempts, which seek more goods or a cheaper fleet and not only shorter routes
    pyvrp_share: float = 0.25  # of attempts, which start from PyVRP's routes
    beam_effort: int = 4  # the second effort. The third is twice this
    quick_patience: int = 6  # iterations without a noticeable gain before the second effort
    beam_patience: int = 150  # the same, before the third
    noticeable_gain: float = 0.002  # of the cost
    spare_moves_every: int = 10  # iterations between tries to repack loads that need moves
    idle_limit: int = 400  # iterations in a row with nothing worth packing, after which the search has finished

    # One attempt
    smallest_region: int = 28  # drops that it plans again
    largest_region: int = 90
    pyvrp_steps: int = 100
    pyvrp_neighbours: int = 25  # of each drop, in its local search
    pyvrp_perturbations: int = 15  # at most, in a step
    region_history: int = 30  # of its late acceptance
    lns_steps_a_drop: int = 40
    lns_runs_a_step: int = 3  # at most; each prices risk higher than the last
    small_risk: float = 1.0  # routes with less risk in all are packed without a further run
    risk_price_up: float = 1.2  # its factor after a step that finds a gain
    risk_price_down: float = 0.4  # and after one that finds none
    attempt_patience: int = 4  # steps without routes worth packing, after which it ends
    longest_attempt: int = 60  # steps in all

    # Annealing the whole day. Its temperatures count in mean legs
    trusted_share: float = 0.9  # of the trips tried, which must have packed for it to go on
    largest_part: tuple[int, int] = (90, 300)  # drops. A day of a size between the two is cut in half
    sweep_steps_a_drop: int = 20
    first_sweeps: int = 6
    more_sweeps: int = 30  # in each cycle than in the last
    first_temperature: float = 1.7  # at the start of the first two cycles
    later_temperature: float = 0.7
    last_temperature: float = 0.04

    # One run of the large neighbourhood search
    ruin: Ruin = SMALL_RUIN
    roomy_ruin: Ruin = LARGE_RUIN  # where packing plays no part
    temperature: float = 0.7  # at its start, in short legs
    cooling: float = 0.03  # the share of that which is left at its end
    roomy_need: float = 0.8  # a body is roomy for trips that need less
    blink_rate: float = 0.02  # the share of places that an insertion skips, for variety
    most_work: int = 5_000_000  # stops looked at: a run can't be interrupted, and long routes make its steps slow
    waiting_a_step: int = 6  # about how many of the drops that have no truck are tried in a step

    # Forecasting whether a route packs
    optimism: float = 0.96  # the factor on first guesses: a need that is guessed too high would never be tested
    own_rate: float = 0.15  # the share of a forecast's error that corrects the route's own drops
    fleet_rate: float = 0.02  # the least share of it that corrects all drops
    first_uncertainty: float = 0.025  # the scale of the logistic error in a route's need
    least_uncertainty: float = 0.015
    greatest_uncertainty: float = 0.06
    uncertainty_rate: float = 0.05  # how fast it follows the failures
    uncertainties_over: int = 5  # a route is packed only if its need is within so many of a full body
    hopeless_need: float = 1.25  # rules a route out
    collected_in_the_way: float = 2  # the factor on the need of collected goods, while a delivery is still aboard
    gain_of_a_retry: float = 0.012  # in need: a near miss usually packs with twice the effort
    risk_a_failure: float = 0.5  # added to the risk of a route that fails again
    penalty_a_failure: float = 0.15  # added to the risk of its drops in any other order
    quick_failure_counts: int = 5  # failures that one at effort 0 stands for, as a retry would only do the same

    # Set partitioning
    partition_every: int = 30  # iterations
    many_new_columns: int = 200  # newly packed routes that bring it forward
    most_columns: int = 1500
    partition_nodes: int = 50  # of branch and bound
    most_drops_to_list: int = 7  # up to which every route is listed, for a proof

    # Column generation, for few large pieces
    attempts_every: int = 4  # iterations; the others generate columns

    # Evening out the trucks' weights
    swaps_priced: int = 60
    swaps_packed: int = 4

    # Short fleets
    goods_first: int = 1000  # an average drop's prize, in dearest trips
    level_prizes: tuple[float, ...] = (1e8, 1e5, 1e2)  # in dearest trips: for earlier, favoured and later goods
    least_prize_share: float = 0.02  # of those, so that a small early drop outweighs a truck of later ones
    likely_fill: float = 0.7  # of the fleet's volume or payload, to guess the last due day that ships
    packings_a_round: int = 200  # that topping up may spend on trades in one iteration
    most_idle: int = 200  # trucks of one type that topping up may add
    spare_trips: int = 4  # that it may add to one vehicle
    fleet_refusals: int = 100  # shared among the trucks: refusals of units no larger, before a unit is not tried
    least_refusals: int = 2  # for each truck
