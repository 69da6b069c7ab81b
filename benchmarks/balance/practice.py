"""Practice for a packing policy: the same gap is filled several times, and each choice is noted with what was seen."""

from typing import NamedTuple

import numpy as np

from engine.balance.floors import floor_at
from engine.balance.refill.filling import bearing, judge, put, start
from engine.balance.refill.job import CIRCUMSTANCES, FEATURES, FLOOR_TRAITS, Job
from engine.balance.refill.lifting import lift, put_back
from engine.balance.refill.policy import next_offer, take_offer, try_lane
from engine.balance.refill.room import take_out
from engine.balance.refill.shelf import take_stock
from engine.balance.refill.sliding import close_up
from engine.solving.compiling import assign, bare, helper
from engine.solving.dice import chance, pick
from engine.solving.lanes import LANES, load, store
from engine.solving.records import Array, Record

CHOICE = np.dtype(
    [
        *((name, np.int32) for name in ("lanes", "lane", "packing")),
        ("scores", np.float32, LANES + 1),  # the last is for passing
        ("circumstances", np.float32, CIRCUMSTANCES),
        ("features", np.float32, (FEATURES, LANES)),
    ]
)


class Drill(NamedTuple):
    from_nothing: float  # the share of the gaps that are the whole room
    cut_short: float  # and that follow a packing's beginning
    reach: float  # of any other, in mean sides


@helper
def _note(t: Job, choice: Record, nearest: int, lanes: int) -> int:
    """Returns the lanes that are allowed. Any other was never a choice, and to count it as one derails the weights."""
    for row in range(0, FEATURES * LANES, LANES):
        store(choice.features, row, load(t.features, row))
    for row in range(0, CIRCUMSTANCES, LANES):
        store(choice.circumstances, row, load(t.circumstances, row))
    store(choice.scores, 0, load(t.scores, 0))
    for lane in range(LANES):
        if lanes >> lane & 1 and try_lane(t, floor_at(t.filling.floors, nearest), lane) < 0:
            lanes ^= 1 << lane
    choice.scores[LANES], choice.lanes = t.passing, lanes
    return lanes


@helper
def _fill(t: Job, choices: Array, count: int, packing: int) -> int:
    take_stock(t)
    nearest, lanes = next_offer(t)
    while lanes:
        choice = choices[count]
        lanes = _note(t, choice, nearest, lanes)
        choice.lane, choice.packing = take_offer(t, nearest, lanes), packing
        count = min(count + (lanes > 0), len(choices) - 1)
        nearest, lanes = next_offer(t)
    return count


@helper
def _open_gap(t: Job, trial: Record, drill: Drill) -> None:
    """Leaves the blocks that stay in `new`. Their places in `loose` last only until a filling is closed up."""
    draw = chance(t)
    if draw < drill.from_nothing + drill.cut_short:
        lift(t, trial, pick(t, trial.placed) * (draw >= drill.from_nothing), pick(t, 2), drill.reach)
    else:
        lift(t, trial, trial.placed, 1 + pick(t, 2), drill.reach)
    start(t)
    put_back(t, trial)
    t.new.placed = t.filling.placed
    for index in range(t.new.placed):
        assign(t.new.path[index], t.filling.path[index])


@bare
def practise(jobs: Array, drill: Drill, tastes: Array, results: Array, choices: Array) -> int:
    """Opens gaps in a walk's packing, and fills each once for each taste in floors. Returns the choices' count.

    `tastes` and `results` are by gap and filling. A result is what `judge` says, and the share of the blocks lifted.
    """
    t, count = jobs[0], 0
    trial, t.heat = t.walks[pick(t, t.walk_count)].now, 1
    take_out(t, trial.part)
    for kind in range(t.kinds):
        t.favour[kind] = 0
    for gap in range(len(tastes)):
        _open_gap(t, trial, drill)
        for filling in range(tastes.shape[1]):
            for trait in range(FLOOR_TRAITS):
                t.floor_taste[trait] = tastes[gap, filling, trait]
            start(t)
            for block in t.new.path[: t.new.placed]:
                put(t, block, bearing(t, block))
            result = results[gap, filling]
            result[3] = 1 - t.filling.placed / max(trial.placed, 1)
            count = _fill(t, choices, count, gap * tastes.shape[1] + filling)
            close_up(t)
            result[0], result[1], result[2] = judge(t)
    return count
