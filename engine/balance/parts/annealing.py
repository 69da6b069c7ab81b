"""The kernel of the part search: simulated annealing over the blocks that one part is packed in.

A step lifts the blocks around one or two places, and may slide the others apart (`ruin.py`). It fills the gap by the
block packer's greedy rule, and then closes the packing up towards the end that wants weight.
"""

from math import inf, log
from typing import NamedTuple

import numpy as np

from engine.balance.parts.parameters import AnnealingParameters
from engine.balance.parts.ruin import STILL, lift_around, place_tried, put_back
from engine.balance.tuning import record_type_of
from engine.geometry.moments import past_edge
from engine.place.packing.layout import Catalogue, Scratch, State, X, Y, Z
from engine.place.packing.rollout.building import choose, copy_rows
from engine.place.packing.rollout.judging import loadable
from engine.place.packing.rollout.spaces import wake
from engine.solving.compiling import bare, inner, wide
from engine.solving.records import Array, Record, record_type
from engine.solving.rng import chance, pick

STEP_WORK, CHOICE_WORK = 10, 3  # where putting a block back is 1
# A mean unit has this `side`. `imbalance` is the price of the excess of `now`, and `best_cost` adds to that of `best`
# its units that are out, at their `final_out_price`. `from_doors` says which end wants weight.
PROGRESS = record_type(
    long="random count best_count work from_doors", real="side imbalance best_cost goal out_price final_out_price"
)
RUN = np.dtype([*PROGRESS.descr, ("tuning", record_type_of(AnnealingParameters))], align=True)


class Packings(NamedTuple):
    """The first three are lists of placed blocks."""

    now: Array
    best: Array
    loose: Array
    misses: Array  # by kind: what a unit that is out counts for
    penalties: Array  # by kind: the adaptive share on top of that
    outs: Array  # by kind: how many units of `now` are out
    prices: Array  # by stage: of a moment too much, on the leg that ends where this stage comes off


@inner
def _fill(run: Record, catalogue: Catalogue, rules: Record, scratch: Scratch) -> None:
    """Completes the trial greedily, in a style drawn at random."""
    t, trial = run.tuning, scratch.trial
    rules.pull_x, rules.pull_y, rules.pull_z = 1.0, t.pull * chance(run) ** 2, t.pull * chance(run) ** 2
    rules.cover_power, rules.loss_power = 1 + pick(run, t.cover_power), 1 + pick(run, t.loss_power)
    rules.from_doors = run.from_doors != (chance(run) < t.p_other_end)
    rules.first_stop_first = rules.from_doors != (chance(run) < t.p_other_order)
    rules.order_bias = t.order_bias * chance(run) / (float(rules.body[X]) * rules.body[Y] * rules.body[Z])
    for space in trial.spaces[: trial.totals[0].spaces]:
        wake(space, rules)
    while choose(wide(1), trial, catalogue, rules, scratch):
        place_tried(scratch.choices[0], catalogue, rules, scratch)
        run.work += CHOICE_WORK


@inner
def _out(outs: Array, packings: Packings) -> tuple[float, float]:
    """What the units that are out count for, without and with their penalties."""
    missing = owed = 0.0
    for kind in range(len(outs)):
        missing += outs[kind] * packings.misses[kind]
        owed += outs[kind] * packings.misses[kind] * (1 + packings.penalties[kind])
    return missing, owed


@inner
def _imbalance(state: State, prices: Array, ldd: Array, rules: Record) -> float:
    """The price of the moment by which each leg is illegal. Units that are out count in the middle of the body."""
    price = weight = moment_x = moment_y = 0.0
    for index in range(rules.stages):
        stage, along, across = state.stages[index], 0.0, 0.0
        weight += stage.weight + stage.weight_left
        moment_x += stage.moment_x + stage.weight_left * rules.body[X] / 2
        moment_y += stage.moment_y + stage.weight_left * rules.body[Y] / 2
        for edge in range(len(ldd)):
            past = past_edge(ldd, edge, weight, moment_x, moment_y)
            if ldd[edge, 1]:
                along = max(along, past / abs(ldd[edge, 1]))
            else:
                across = max(across, past / abs(ldd[edge, 2]))
        price += (along + across) * prices[index]
    return price


@inner
def _accept(
    run: Record, bar: float, packings: Packings, catalogue: Catalogue, rules: Record, scratch: Scratch
) -> float:
    """Takes the trial if its price is under the bar. Returns the lower of the two."""
    trial, (missing, owed) = scratch.trial, _out(scratch.trial.left, packings)
    imbalance = _imbalance(trial, packings.prices, catalogue.ldd, rules)
    price = imbalance + run.out_price * owed
    new, count = trial.placed[rules.standing :], wide(trial.totals[0].placed - rules.standing)
    if price >= bar or not loadable(new, count, rules.rear, scratch.indices):
        return bar
    run.count, run.imbalance = count, imbalance
    copy_rows(new, packings.now, count)
    for kind in range(len(trial.left)):
        packings.outs[kind] = trial.left[kind]
    cost = imbalance + run.final_out_price * missing
    if cost < run.best_cost:
        run.best_count, run.best_cost = run.count, cost
        copy_rows(new, packings.best, count)
    return float(price)


@bare
def anneal(
    runs: Array, work: int, packings: Packings, empty: State, catalogue: Catalogue, rules: Record, scratch: Scratch
) -> None:
    """Goes on from the blocks in `now`, which may be another part's, for about this much work."""
    run, trial, loose, t = runs[0], scratch.trial, packings.loose, runs[0].tuning
    for kind in range(len(empty.left)):  # the catalogue has blocks of all the leg's units, and the part has fewer
        affordable = catalogue.affordable[catalogue.rows[catalogue.row_start[kind] + empty.left[kind]]]
        for word in range(len(empty.alive)):
            empty.alive[word] &= affordable[word]
    run.imbalance = run.best_cost = inf
    run.work = steps = 0
    while run.work < work and run.best_cost:
        if steps >= t.first_steps and run.best_cost > run.goal + t.margin * run.out_price / steps**0.5:
            return
        count, axis, line, steps = wide(run.count), STILL, 0.0, steps + 1
        copy_rows(packings.now, loose, count)
        for _ in range((1 + (chance(run) < t.p_two_gaps)) * (count > 0 and steps > 1)):
            count = lift_around(run, packings.now[pick(run, run.count)], loose, count)
        if steps > 1 and chance(run) < t.p_slide:
            axis = wide(chance(run) < t.p_across)
            line = rules.body[axis] * chance(run)
        put_back(loose[:count], axis, line, empty, catalogue, rules, scratch)
        _fill(run, catalogue, rules, scratch)
        run.work += count + STEP_WORK
        allowed = run.out_price * _out(packings.outs, packings)[1] - t.temperature * log(1 - chance(run))
        bar = _accept(run, run.imbalance + allowed, packings, catalogue, rules, scratch)
        spread = axis == X or rules.from_doors != run.from_doors
        if spread and run.out_price * _out(trial.left, packings)[1] < allowed + t.hoped_gain:
            count, line = wide(trial.totals[0].placed - rules.standing), 0.0 if run.from_doors else float(rules.body[X])
            copy_rows(trial.placed[rules.standing :], loose, count)
            put_back(loose[:count], wide(X), line, empty, catalogue, rules, scratch)
            _accept(run, bar, packings, catalogue, rules, scratch)
            run.work += count
        for kind in range(len(packings.outs)):
            packings.penalties[kind] += t.penalty_rate * (packings.outs[kind] > 0)
