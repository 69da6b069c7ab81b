"""Drafts of one leg's layout: breeding brings them, the annealing mends them, and mended ones are bred from again.

The annealing alone stays near the load as found. A bred draft starts it somewhere else: with the goods in blocks, and
the stops side by side. A draft may be illegal, or have units out.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from math import inf
from random import Random

from engine.balance.refill.search import Refill
from engine.balance.restow.search import NO_LAYOUT, Layout, Measures, Restow

TASK = 50_000  # the work of about a tenth of a second
FULL_TASK, LEAST_WORK = 30, 2000  # a roomy load gets less if its parts have fewer units than this, but at least that
TIGHT_TASKS, ROOMY_TASKS = 6, 2  # of a run
STEP_WORK = 0.015  # of an annealing step, for each of 400 more than the units
MENDING, FIRST_BREEDING = 0.3, 5  # its share of the tasks, and the tasks before it starts
MENDS, MOST_DRAFTS, LEADERS = 2, 150, 5  # the first is in one task
# In moves: what a draft is short of legal, for each typical move of excess and mean unit that is out, and for any out.
EXCESS_FLAW, OUT_FLAW, ANY_OUT_FLAW = 16.0, 14.0, 5.0
LENIENT, STRICT, STRICTEST = 0.6, 3.0, 8.0  # each choice weighs flaws anew; the last is for when nothing is legal yet
WEAR, FORGIVEN = 6.0, 0.5  # in moves, and the share of a gain that is taken off the wear


@dataclass(eq=False)
class Contender:
    measures: Measures
    flaws: float
    wear: float = 0  # grows with each try that brings nothing, so that other drafts get their turn

    @property
    def cost(self) -> float:
        return self.measures.layout.cost

    def rank(self, strictness: float) -> float:
        return self.cost + strictness * self.flaws + max(strictness, 1) * self.wear


class Pool:
    """One thread's."""

    def __init__(self, restow: Restow, seed: int) -> None:
        self.restow, self.draw, self.refill = restow, Random(seed), Refill(restow, seed)
        self.drafts: list[Contender] = []
        self.for_breeding: list[Measures] = []
        self.goal = self.found = NO_LAYOUT  # the best of all the searches, and of this run
        self.work = TASK * (1 if self.refill.tight else min(self.refill.temper.ample / FULL_TASK, 1) ** 2) + LEAST_WORK
        self.runs = self.tasks = self.mends = 0

    def run(self, best: Layout) -> Iterator[Callable[[], None]]:
        if best.places is not None and best.cost < self.goal.cost:
            self.drafts.append(Contender(Measures(best, 0, 0), 0))
            self.for_breeding.append(Measures(best, 0, 0))
            self.goal = best
        self.found = NO_LAYOUT
        yield from [self._task] * (TIGHT_TASKS if self.refill.tight else ROOMY_TASKS)
        self.runs += 1

    def _task(self) -> None:
        self.tasks += 1
        if self.drafts and self.mends < MENDING * (self.tasks - FIRST_BREEDING * self.refill.tight - 1):
            self.mends += 1
            self._mend()
        else:
            self.refill.breed(self.work, self.for_breeding)
            self.for_breeding.clear()
            self.drafts += filter(None, (self._draft(self.restow.measure(places)) for places in self.refill.news()))

    def _mend(self) -> None:
        steps = int(self.work / (STEP_WORK * (len(self.restow.upload.units) + 400)) / MENDS)
        for _ in range(MENDS):
            draft, strictness = self._leader()
            mended = self._draft(self.restow.mend(draft.measures.layout.places, steps, strictness))
            gain = draft.cost - mended.cost + strictness * (draft.flaws - mended.flaws) if mended else 0
            draft.wear += WEAR
            if mended and gain > 0:
                mended.wear = max(draft.wear - FORGIVEN * gain, 0)
                if draft.flaws or not mended.flaws:
                    self.drafts.remove(draft)
                self.drafts.append(mended)
                self.for_breeding.append(mended.measures)

    def _leader(self) -> tuple[Contender, float]:
        """One of the most promising drafts, and how much flaws weighed in that choice."""
        strictest = STRICTEST if self.goal.places is None else STRICT
        strictness = LENIENT * (strictest / LENIENT) ** self.draw.random()
        self.drafts.sort(key=lambda draft: (draft.cost > 1.08 * self.goal.cost + 4, draft.rank(strictness)))
        del self.drafts[MOST_DRAFTS:]
        return self.drafts[int(self.draw.random() ** 2 * min(len(self.drafts), LEADERS))], strictness

    def _draft(self, measures: Measures) -> Contender | None:
        """None if it crushes a unit, or can't be loaded in any order."""
        layout, excess, missing = measures
        if layout.cost == inf:
            return None
        # The first of the excess is the easiest to take off, so a small part flatters itself.
        flaws = layout.handled * (max(1 - excess / self.restow.need, 0.1) ** -0.5 - 1) + EXCESS_FLAW * excess
        flaws += OUT_FLAW * missing + ANY_OUT_FLAW * (missing > 0)
        if not excess and not missing:
            self.found, self.goal = (min(known, layout, key=lambda one: one.cost) for known in (self.found, self.goal))
        return Contender(measures, flaws)
