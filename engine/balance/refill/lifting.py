"""Starting a filling from an earlier packing, with some of its blocks lifted and the others slid apart."""

from engine.balance.floors import Floor, holds
from engine.balance.refill.filling import bearing, place_of, put
from engine.balance.refill.job import Job
from engine.balance.refill.sliding import ACROSS, ALONG, loosen, part_at, take_away
from engine.solving.compiling import assign, helper, wide
from engine.solving.dice import chance, pick
from engine.solving.records import Record

SLID_ALONG, SLID_ACROSS = 0.9, 0.3  # the chances that the blocks are slid apart in each direction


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
    """All blocks but the first `kept`, and those within about `reach` mean sides of a few.

    The others slide away from a line. That moves the gap, and adds to it the room that was lost between them.
    """
    for index in range(trial.placed):
        t.lifted[index] = 0
    loosen(t, trial.path, kept)
    for _ in range(sites if kept else 0):
        _lift_around(t, trial, reach * t.side)
    take_away(t, t.lifted)
    if chance(t) < SLID_ALONG:
        part_at(t, wide(ALONG), chance(t) * t.x2)
    if chance(t) < SLID_ACROSS:
        part_at(t, wide(ACROSS), chance(t) * t.y2)


@helper
def put_back(t: Job, trial: Record) -> None:
    """The blocks that are not lifted, as far as they still can stand."""
    block, low = t.chosen, t.loose.low
    for index in range(t.loose.count):
        assign(block, trial.path[index])
        if t.lifted[index] or t.filling.left[block.kind] < block.pieces:
            continue
        block.low[ALONG], block.low[ACROSS] = low[ALONG, index], low[ACROSS, index]
        x, y, z, x2, y2, _ = place_of(block)
        bears = bearing(t, block) if holds(t.filling.floors, Floor(x, y, z, x2, y2)) else -1.0
        if bears >= 0:
            put(t, block, bears)
