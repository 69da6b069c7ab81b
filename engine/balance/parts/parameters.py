"""The tuning constants of the part search. Prices and temperatures count in moves. A `p_` is a probability."""

from dataclasses import dataclass, field

from engine.place.packing.style import Style

STYLE = Style(stops="woven", blocks=3000, fill=None, few_pieces=-0.3, tall=0.5, scarcity=0.4, bulky=0.6, near=0.05)


@dataclass(frozen=True, slots=True)
class AnnealingParameters:
    """Of the kernel that anneals one part's blocks."""

    temperature: float = 0.7
    out_price: float = 3.0  # of a mean unit that is out
    penalty_rate: float = 0.011  # a kind gets this much dearer for each step that it is out, so another takes its turn
    hoped_gain: float = 7.0  # from closing up, which is skipped where this much would not do

    # A run gives up once it lags its goal by more than `margin` units out, divided by the root of its steps.
    first_steps: int = 3
    margin: float = 3.0

    # Ruin.
    reach: float = 2.0  # about how far around a block others are lifted too, in mean sides
    p_two_gaps: float = 0.65
    p_to_floor: float = 0.3  # that the blocks below it are lifted too
    p_slide: float = 0.6
    p_across: float = 0.25  # that a slide goes across the body, and not along it

    # Recreate. Each step draws these figures of the packer's `Style`, up to so much.
    pull: float = 0.9  # across and upwards, where that along the body is 1
    cover_power: int = 3
    loss_power: int = 5
    order_bias: float = 10.0
    p_other_end: float = 0.1  # that it packs from the end that does not want weight
    p_other_order: float = 0.3  # that it prefers the stop whose goods belong at the far end


@dataclass(frozen=True, slots=True)
class PartParameters:
    """Work counts in blocks that are put back, which take about half a microsecond each."""

    # Work.
    task: int = 40_000  # about as long as a task of the other searches
    tasks: int = 8  # of a run on a part of `full_size` units or more; a smaller one gets fewer
    full_size: int = 40
    new_work: int = 80  # for each unit of a new part
    exchange_work: int = 100  # and of a part after an exchange, at most
    set_up_work: int = 1500  # of each move
    step_work: float = 0.02  # of a step of the restow search, for each of 400 more than the units

    # Turns. A candidate ranks by its price, plus `ageing` times the logarithm of its effort.
    most_candidates: int = 60
    like_effort: float = 1.5  # up to this times a candidate's own, an effort counts as no more
    p_new: float = 0.3
    top_effort: float = 0.15  # the highest limit on a candidate's effort, as a share of all the work so far
    adopted_effort: float = 0.05  # that another search's stowage starts with, as such a share
    turn: float = 0.3  # a turn's work, as a share of the candidate's effort
    longest_turn: int = 20_000
    ageing: float = 2.5

    # Prices. The infeasibility sums the first two, and a candidate's strictness multiplies it.
    excess_price: float = 7.5  # of a typical move of excess, at least
    out_price: float = 5.0  # of a mean unit that is out
    least_strictness: float = 0.5
    most_strictness: float = 10.0
    stricter: float = 1.1  # the factor on it after a turn that ends illegal
    milder: float = 0.6  # and after one that ends legal
    rank_power: float = 0.4  # of the strictness, in a candidate's rank
    first_urgency: float = 4.0  # a further factor there, while nothing is legal

    # Moves.
    temperature: float = 0.4  # for taking a worse result
    p_repair: float = 0.45
    p_exchange: float = 0.3
    growing: float = 0.01  # the mean change of an illegal candidate's part in an exchange, as a share of its size
    shrinking: float = 0.05  # and of a legal one's
    stride: float = 0.04  # its spread
    repair_temperature: float = 1.0
    repair_excess_price: float = 8.0
    repair_out_price: float = 8.0
    kept_penalties: float = 0.8  # the share of the annealing's penalties that lasts from one move to the next
    annealing: AnnealingParameters = field(default_factory=AnnealingParameters)
    style: Style = STYLE

    # The size of a new part.
    first_share: float = 0.3  # of the units, times the root of the excess, in a full body
    first_growth: float = 1.4  # the factor on that after each run that finds nothing legal
    first_sizes: tuple[float, float] = (0.7, 1.6)  # against that, while nothing is legal
    p_sizes: tuple[float, float, float] = (0.45, 0.4, 0.15)  # then: well below the incumbent's, near it, or above

    # Choosing a part. Those that are neither only dug nor only cut are cut first, and then dug deeper.
    drawn: int = 4  # parts, of which the one that leaves the smoothest room is taken
    p_only_dug: float = 0.2
    p_only_cut: float = 0.4
    cut_share: tuple[float, float] = (0.5, 0.9)  # of a part that is both
    p_facing: tuple[float, float, float] = (0.45, 0.45, 0.1)  # that a plane cuts off the rear, a lane or the top
    lean: float = 0.4  # of that plane, at most
    noise: float = 0.3  # the spread of the logarithm of a unit's worth to a dig
    bulk_worths: tuple[float, float] = (0.3, 2.0)  # of a unit's volume beside its leverage: as a rule, and now and then
    overshoot: float = 1.15  # of the size that a dig is after
    looks: int = 4  # at units, to find one whose loss changes a part by little
    exchanged_share: float = 0.25  # of a part's units, at most
