"""How trucks drive where the distance table is silent, and whether they may be late."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True, slots=True)
class Travel:
    windows: Literal["hard", "soft"] = "hard"
    speed_kmh: float = 50
    detour: float | None = None  # None: 1 on a flat map in km, 1.3 on latitude and longitude
    cost_per_km: float = 1
