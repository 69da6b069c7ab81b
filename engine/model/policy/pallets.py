"""How pallets stand on the floor, and on which day they ship."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

DayRule = Literal["ordered", "rolling", "exact", "ignore"]


class Steps(NamedTuple):
    """How much taller a pallet may be than the neighbour that it would tip onto."""

    braking: int  # onto the one ahead
    accelerating: int  # onto the one behind
    turning: int  # onto the one beside it


@dataclass(frozen=True, slots=True)
class PalletRules:
    floor: Literal["free", "grid"] = "free"
    compact: bool = True
    heights: Literal["step", "free", "uniform", "minimum", "one_short"] = "step"
    middle: bool = True
    days: DayRule = "ordered"
    step_braking: int | None = None  # None: half the body's height
    step_accelerating: int | None = None
    step_turning: int | None = None
    clearance: int = 0  # kept free between pallets, and under the roof
    lift_limit: int | None = None  # a heavier pallet needs equipment to be moved
    hold_late: bool = False  # consent to hold back goods that would then be late
    fill_up: bool = False  # bring later orders forward wherever an earlier truck has room
    moves: bool = True  # drivers may move pallets at a stop, where that saves a truck or ships more
    from_headboard: bool = False  # spread a load along the floor before setting it back

    def steps(self, body_height: int) -> Steps:
        limits = (self.step_braking, self.step_accelerating, self.step_turning)
        return Steps(*(body_height // 2 if limit is None else limit for limit in limits))
