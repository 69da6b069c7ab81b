"""Which units go on which truck, and where, for stops in a fixed order."""

from dataclasses import dataclass, field

from engine.model.handling_unit import Goods
from engine.model.orders import Day
from engine.model.policy.handling import Handling
from engine.model.policy.pallets import DayRule


@dataclass(frozen=True, slots=True)
class Service:
    """Earlier due days go first, a site is split only if it must be, trucks get days, and the headline is a cost."""

    days: DayRule = "ignore"
    fill_up: bool = False  # later goods leave early wherever there is room, and not only to save a truck


@dataclass(frozen=True, slots=True)
class Problem:
    day: Day
    goods: Goods
    handling: Handling = field(default_factory=Handling)
    service: Service | None = None  # None: goods count by their value alone, once those that must ship are aboard
