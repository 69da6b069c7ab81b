"""What every paper says of its own making."""

from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from typing import Literal

from engine.plan import Load
from views.measures import Units


@dataclass(frozen=True, slots=True)
class Stamp:
    plan_date: date
    revision: int = 1
    time: datetime = field(default_factory=datetime.now)
    paper: Literal["A4", "Letter"] = "A4"
    units: Units = "metric"
    released: bool = False

    def leaves(self, load: Load) -> date:
        return self.plan_date + timedelta(days=load.day)

    def __str__(self) -> str:
        state = "released" if self.released else "not released"
        return f"Revision {self.revision}, {state} · made {self.time:%d %b %Y %H:%M}"
