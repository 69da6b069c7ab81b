"""How a solver's run ended."""

from dataclasses import dataclass
from typing import Literal

End = Literal["optimal", "infeasible", "nodes", "time"]


@dataclass(frozen=True, slots=True)
class Solved:
    """When `found`, the model's variables hold the solution. A run that `ended` on "time" can't be repeated."""

    ended: End  # "optimal" is within the gap that was asked for; a cancelled run ends on "time"
    objective: float | None = None
    bound: float | None = None

    @property
    def found(self) -> bool:
        return self.objective is not None
