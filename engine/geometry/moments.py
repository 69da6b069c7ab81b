"""The legal moment of a cargo, by the rows of `statics.ldd_rows`. They steer a search, and `is_legal` decides."""

from engine.solving.compiling import inner
from engine.solving.kernels import MOST, PER_WEIGHT, PER_X, PER_Y
from engine.solving.records import Array


@inner
def legal_moment(ldd: Array, edge: int, weight: float) -> float:
    """The most that this edge allows for the cargo's moments, each times the edge's lever."""
    return float(ldd[edge, MOST] - ldd[edge, PER_WEIGHT] * weight)


@inner
def past_edge(ldd: Array, edge: int, weight: float, moment_x: float, moment_y: float) -> float:
    """Above 0 if a cargo with these moments, about the front and the left wall, breaks this edge."""
    return float(ldd[edge, PER_X] * moment_x + ldd[edge, PER_Y] * moment_y - legal_moment(ldd, edge, weight))
