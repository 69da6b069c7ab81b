"""The dispatch search's tuning constants. They steer the search, and no rule or proof depends on them."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Parameters:
    """To experiment, give a `Problem` other values."""

    # The greedy. A truck that runs out of payload tries one order of loading for each of these shares: how much of a
    # piece's bulk is its weight, and not its space.
    weight_shares: tuple[float, ...] = (0.5, 1)

    # The neighbourhoods.
    lines: int = 120  # that a first step may change
    growth: float = 1.15  # of a step, after each that finds nothing
    large_day: int = 4000  # lines; beyond this even the choice of trucks sees only the marginal ones
    truck_range: int = 3  # the trucks of one type that a route may gain or lose in a step
    noise: float = 0.7  # the spread of the log-normal factor that varies the choice of lines

    # The solves.
    nodes: int = 50  # of a first step's branch and bound; later ones get more after misses
    fleet_nodes: int = 200  # of the first choice of trucks
    most_deck_counts: int = 400  # variables for one route whose decks are told apart

    # Sharing a route's pieces among its decks.
    tries_for_each_deck: int = 3
