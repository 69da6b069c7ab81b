"""The compiled local search. It trades layers, pallets and places until no truck breaks a rule.

A truck is a sequence of stacks, which `lay_out` turns into a floor plan. `assess` measures how far the truck is from
legal (its fault, in typical layers) and how untidy it is (its mess). Faults that persist come under growing pressure,
which is what gets the search out of dead ends.
"""

from engine.pallets.kernels.steps import anneal, refresh
from engine.pallets.kernels.stowing import lighten, stow

__all__ = ["anneal", "lighten", "refresh", "stow"]
