"""The choices that shape one search. No one style suits every load, so planners try several."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True, slots=True)
class Style:
    # `staged`: one stop goes in after another. `woven`: in any order, but none blocks another.
    # `priced`: blockings cost their price. `free`: they cost nothing.
    stops: Literal["staged", "woven", "priced", "free"] = "staged"
    may_skip: bool = False  # a stop's last pieces may be left for the sake of the next stop's
    order_bias: float = 0  # unless staged: how firmly the later stops' goods go in first
    overhang: bool = True  # use the room that a support below 100% gives
    depot_only: bool = False  # leave the later legs' axle limits to moves

    # The catalogue
    blocks: int = 10_000
    fill: float | None = 0.98  # how solid a general block must be; None for simple blocks only
    few_pieces: float = 0.2  # VCS gamma
    # Exponents in a block's rank, of its base, its height and its length
    broad: float = 0
    tall: float = 0
    deep: float = 0
    scarcity: float = 0  # how far a gap counts as lost when few of the boxes would fit it
    singly: bool = False  # place boxes one by one, which lets crush limits be used to the gram
    thrift: float = 0  # how much a piece's weight counts against it, beside its volume
    bulky: float = 0  # the exponent of a piece's volume in its rank
    picky: float = 1  # added to the weight of a block that may rest on none of the goods, and so needs the floor

    # Which space is filled next: the one whose corner is nearest a corner of the body, by these weights
    pull: tuple[float, float, float] = (1, 1, 1)
    elsewhere: float = 0  # the share of a node's children that go to other spaces than the nearest
    both_ends: bool = False
    from_roof: bool = False

    # How blocks rank there
    near: float = 0.04  # VCS p: a gap of this share of a block's side still counts as contact
    cover_power: int = 4  # VCS alpha
    loss_power: int = 1  # VCS beta
    price_power: int = 4  # of the share of a block's value that its blockings leave
    bearing_power: int = 1  # of the share of the height above a block that the goods which may touch it can fill

    # Steering by the axles
    ceiling: float = 1  # the share of the height open to all but the first stop
    lean: float = 0  # how strongly dense goods for later stops are kept from the front
    axle_price: float = 1  # of the load's value, for each body length by which its centre misses the LDD
    # If given, blocks are placed to keep left and right even. The goods still to come are trusted to make up for a
    # lean as if they all lay this share of the width off the centre line.
    counterweight: float | None = None
    off_side: float = 0.3  # what is left of the score of a block that must leave both sides of its space for that
    set_back: int = 0  # from the front wall, in engine units: a load among obstacles can't be shifted afterwards
