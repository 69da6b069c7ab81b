"""Starting a filling from an earlier packing, with some of its blocks lifted."""

from engine.balance.floors import Floor, holds
from engine.balance.refill.filling import bearing, place_of, put
from engine.balance.refill.job import Job
from engine.solving.compiling import helper
from engine.solving.dice import chance, pick
from engine.solving.records import Record


@helper
def _lift_around(t: Job, trial: Record, reach: float) -> None:
    """A block, and those near it, most of all on the side that was packed after it."""
    x, y, z, x2, y2, _ = place_of(trial.path[pick(t, trial.placed)])
    far, near = reach * (2 * chance(t) ** 2 - 0.3), reach * (chance(t) ** 2 - 0.3)
    front, rear = (x - far, x2 + near) if t.from_doors else (x - near, x2 + far)
    left, right = y - reach * (chance(t) ** 2 - 0.3), y2 + reach * (chance(t) ** 2 - 0.3)
    front, rear = min(front, (x + x2) / 2), max(rear, (x + x2) / 2)
    left, right = min(left, (y + y2) / 2), max(right, (y + y2) / 2)
    for index in range(trial.placed):
        a, b, _, a2, b2, top = place_of(trial.path[index])
        t.lifted[index] += (a2 > front) & (a < rear) & (b2 > left) & (b < right) & (top > z)


@helper
def lift(t: Job, trial: Record, kept: int, sites: int, reach: float) -> None:
    """All blocks but the first `kept`, and those within about `reach` mean sides of a few."""
    for index in range(trial.placed):
        t.lifted[index] = index >= kept
    for _ in range(sites if kept else 0):
        _lift_around(t, trial, reach * t.side)


@helper
def put_back(t: Job, trial: Record) -> None:
    """The blocks that are not lifted, as far as they still can stand."""
    for index in range(trial.placed):
        block = trial.path[index]
        if t.lifted[index] or t.filling.left[block.kind] < block.pieces:
            continue
        x, y, z, x2, y2, _ = place_of(block)
        bears = bearing(t, block) if holds(t.filling.floors, Floor(x, y, z, x2, y2)) else -1.0
        if bears >= 0:
            put(t, block, bears)
