"""How pallets stand on the floor, and on which day they ship."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True, slots=True)
class PalletRules:
    floor: Literal["free", "grid"] = "free"
    compact: bool = True
    heights: Literal["step", "free", "uniform", "minimum", "one_short"] = "step"
    middle: bool = True
    days: Literal["ordered", "rolling", "exact", "ignore"] = "ordered"
