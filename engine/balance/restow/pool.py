"""Drafts of one leg's layout, which compete for the packer's and the annealing's time.

The annealing alone stays near the load as found. A draft from the packer starts it somewhere else: with the goods in
blocks, and the stops side by side. A draft may be illegal, or have units out.
"""

from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass
from math import inf
from random import Random

import numpy as np

from engine.balance.restow.parts import Part, Parts
from engine.balance.restow.repacking import Repacking
from engine.balance.restow.search import NO_LAYOUT, Layout, Measures, Restow
from engine.balance.restow.stowage import OUT, UNTOUCHED
from engine.packing.style import Style
from engine.solving.records import Record

TASK, TASKS = 80_000, 8  # the packer's work in about a tenth of a second, and the tasks of a run
STEP_WORK = 0.025  # of an annealing step, for each of 400 more than the units
CUTTING, VARYING, MENDING = 0.3, 0.33, 0.37  # shares of the work
FIRST_CUTS = 4 * TASK
MEND_STEPS = 4000
MOST_DRAFTS, LEADERS = 150, 5
# In moves: what a draft is short of legal, for each typical move of excess and mean unit that is out, and for any out.
EXCESS_FLAW, OUT_FLAW, ANY_OUT_FLAW = 16.0, 14.0, 5.0
LENIENT, STRICT, STRICTEST = 0.6, 3.0, 8.0  # each choice weighs flaws anew; the last is for when nothing is legal yet
MEND_WEAR, VARY_WEAR, FORGIVEN = 6.0, 1.3, 0.5  # in moves, and the share of a gain that is taken off the wear
CUT_WORK, VARY_WORKS = 30_000, (30_000, 30_000, 80_000, 200_000)  # of one packing
URGING = 1.7  # at most, the factor on the worth of a line that was left out

Job = Generator[float, None, None]  # yields its work


@dataclass(eq=False)
class Draft:
    places: Record
    cost: float
    flaws: float
    style: Style
    urgency: dict[str, float]
    wear: float = 0  # grows with each try that brings nothing, so that other drafts get their turn

    def rank(self, strictness: float) -> float:
        return self.cost + strictness * self.flaws + max(strictness, 1) * self.wear


class Pool:
    """One thread's."""

    def __init__(self, restow: Restow, seed: int) -> None:
        self.restow, self.draw, self.units = restow, Random(seed), len(restow.upload.units)
        self.parts, self.repacking = Parts(restow), Repacking(restow)
        self.drafts: list[Draft] = []
        self.goal = self.found = NO_LAYOUT  # the best of all the searches, and of this run
        self.runs, self._work = 0, self._working()

    def run(self, best: Layout) -> Iterator[Callable[[], None]]:
        if best.places is not None and best.cost < self.goal.cost:
            self.drafts.append(Draft(best.places, best.cost, 0, self.repacking.style(self.draw), {}))
            self.goal = best
        self.found = NO_LAYOUT
        yield from [self._task] * TASKS
        self.runs += 1

    def _task(self) -> None:
        done = 0.0
        while done < TASK:
            done += next(self._work)

    def _working(self) -> Job:
        shares = {self._cut: CUTTING, self._vary: VARYING, self._mend: MENDING}
        spent = dict.fromkeys(shares, 0.0)
        while True:
            starting = spent[self._cut] < FIRST_CUTS
            job = self._cut if starting or not self.drafts else min(shares, key=lambda job: spent[job] / shares[job])
            for work in job():
                spent[job] += work
                yield work

    def _cut(self) -> Job:
        """Mostly a part that is a little smaller than the best layout's. A larger one may spare moves on the road."""
        draw, goal = self.draw, self.goal
        if goal.places is None:
            size = draw.uniform(0.25, 1.1) * self.units
        else:
            ranges = (
                (0.4 * goal.handled, 0.75 * goal.handled),
                (0.75 * goal.handled, 1.1 * goal.handled),
                (goal.handled, goal.cost),
            )
            size = draw.uniform(*draw.choices(ranges, (2, 6, 2))[0])
        yield from self._pack(self.parts.drawn(draw, size), self.repacking.style(draw), {}, CUT_WORK)

    def _vary(self) -> Job:
        """Packs a draft's part again, and sees first to the goods that were left out."""
        draw, (draft, _) = self.draw, self._leader()
        states, style, urgency = draft.places["state"][: self.units], draft.style, dict(draft.urgency)
        part, outs = states != UNTOUCHED, np.flatnonzero(states == OUT).tolist()
        for line in dict.fromkeys(self.repacking.lines[row] for row in outs):
            urgency[line] = urgency.get(line, 1) * URGING ** draw.random()
        if not outs or draw.random() < 0.7:
            part = self.parts.nudged(draw, part) if draw.random() < 0.6 else part
            style = self.repacking.style(draw, style)
        draft.wear += VARY_WEAR
        yield from self._pack(part, style, urgency, draw.choice(VARY_WORKS))

    def _pack(self, part: Part, style: Style, urgency: dict[str, float], work: int) -> Job:
        places = yield from self.repacking.packed(part, style, urgency, work)
        draft = self._draft(self.restow.measure(places), style, urgency)
        if draft and not any((known.cost, known.flaws) == (draft.cost, draft.flaws) for known in self.drafts):
            self.drafts.append(draft)

    def _mend(self) -> Job:
        draft, strictness = self._leader()
        measures = self.restow.mend(draft.places, MEND_STEPS, strictness)
        mended = self._draft(measures, draft.style, draft.urgency)
        gain = draft.cost - mended.cost + strictness * (draft.flaws - mended.flaws) if mended else 0
        draft.wear += MEND_WEAR
        if mended and gain > 0:
            mended.wear = max(draft.wear - FORGIVEN * gain, 0)
            if draft.flaws or not mended.flaws:
                self.drafts.remove(draft)
            self.drafts.append(mended)
        yield MEND_STEPS * STEP_WORK * (self.units + 400)

    def _leader(self) -> tuple[Draft, float]:
        """One of the most promising drafts, and how much flaws weighed in that choice."""
        strictest = STRICTEST if self.goal.places is None else STRICT
        strictness = LENIENT * (strictest / LENIENT) ** self.draw.random()
        self.drafts.sort(key=lambda draft: (draft.cost > 1.08 * self.goal.cost + 4, draft.rank(strictness)))
        del self.drafts[MOST_DRAFTS:]
        return self.drafts[int(self.draw.random() ** 2 * min(len(self.drafts), LEADERS))], strictness

    def _draft(self, measures: Measures, style: Style, urgency: dict[str, float]) -> Draft | None:
        """None if it crushes a unit."""
        layout, excess, missing = measures
        if layout.cost == inf:
            return None
        # The first of the excess is the easiest to take off, so a small part flatters itself.
        flaws = layout.handled * (max(1 - excess / self.restow.need, 0.1) ** -0.5 - 1) + EXCESS_FLAW * excess
        flaws += OUT_FLAW * missing + ANY_OUT_FLAW * (missing > 0)
        if not excess and not missing:
            self.found, self.goal = (min(known, layout, key=lambda one: one.cost) for known in (self.found, self.goal))
        return Draft(layout.places, layout.cost, flaws, style, urgency)
