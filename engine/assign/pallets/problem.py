"""What the pallets planner is asked."""

from dataclasses import dataclass, field

from engine.assign.pallets.parameters import Parameters
from engine.model.orders import Day
from engine.model.policy.pallets import PalletRules


@dataclass(frozen=True, slots=True)
class Problem:
    day: Day
    rules: PalletRules = field(default_factory=PalletRules)
    most_trucks: int | None = None  # the least urgent goods beyond this many trucks are held back
    loose: frozenset[str] = frozenset()  # lines whose pieces go on no base
    way_out: bool = False  # with side access, each pallet has a free straight way to a side or the doors at its stop
    parameters: Parameters = field(default_factory=Parameters)
