"""The rules that a planner chooses. Solvers plan by them, and the checker checks by them."""

from dataclasses import dataclass, field

from engine.policy.handling import Handling
from engine.policy.pallets import PalletRules
from engine.policy.travel import Travel


@dataclass(frozen=True, slots=True)
class Policy:
    handling: Handling = field(default_factory=Handling)
    pallets: PalletRules = field(default_factory=PalletRules)
    travel: Travel = field(default_factory=Travel)
    urgency: float = 1.1  # dispatch: a piece is worth urgency ^ (travel days - due)
