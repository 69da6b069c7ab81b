"""A day to dispatch, with what the planner has decided by hand."""

from dataclasses import dataclass, field

from engine.assign.decks.parameters import Parameters
from engine.model.orders import Day
from engine.model.policy import Policy
from engine.model.policy.choices import Choices


@dataclass(frozen=True, slots=True)
class Problem:
    day: Day
    urgency: float = 1.1  # at least 1
    choices: Choices = field(default_factory=Choices)
    parameters: Parameters = field(default_factory=Parameters)

    @classmethod
    def of(cls, day: Day, policy: Policy) -> "Problem":
        return cls(day, policy.urgency, policy.choices)
