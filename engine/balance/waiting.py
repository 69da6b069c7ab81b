"""A leg's legal layouts that have not been taken through to the end of the trip yet.

Their later legs are only estimated. Layouts with the same estimate really differ by about a tenth of those legs' moves,
and for one load all the estimates can be half too high or too low. So the close ones are all worth a try.
"""

from collections.abc import Iterable
from math import inf

from engine.balance.restow.search import Layout

DOUBT, LEAST_DOUBT = 0.15, 1.0  # a share of the later legs' moves, and moves: by how much a layout may seem worse
TRUST = 15.0  # in moves: the weight of the belief that the estimates are right
MOST_WAITING = 40


class Waiting:
    def __init__(self) -> None:
        self.layouts: list[Layout] = []
        self.tried: list[Layout] = []  # without their places
        self.estimated = self.real = TRUST

    @property
    def road_factor(self) -> float:
        """What the later legs have really taken, for each move that was expected."""
        return self.real / self.estimated

    def add(self, layouts: Iterable[Layout]) -> None:
        self.layouts = sorted([*self.layouts, *layouts], key=self.promise)[:MOST_WAITING]

    def take(self) -> Layout | None:
        """The most promising, if it may beat all that have made a whole trip."""
        self.layouts.sort(key=self.promise)
        if not self.layouts or self.promise(self.layouts[0]) > min(map(self._worst, self.tried), default=inf):
            return None
        return self.layouts.pop(0)

    def learn(self, layout: Layout, beyond: float) -> None:
        """The layout has made a whole trip, which cost this much `beyond` the units that it handles."""
        self.tried.append(layout._replace(places=None))
        self.estimated += layout.cost - layout.handled
        self.real += beyond

    def promise(self, layout: Layout) -> float:
        return layout.handled + (layout.cost - layout.handled) * self.road_factor

    def _worst(self, layout: Layout) -> float:
        promise = self.promise(layout)
        return promise + DOUBT * (promise - layout.handled) + LEAST_DOUBT
