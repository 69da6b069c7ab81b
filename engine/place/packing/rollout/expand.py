"""The kernel that the beam search calls."""

from math import isnan

import numpy as np

from engine.place.packing.layout import Catalogue, Children, Scratch, State
from engine.place.packing.rollout.building import (
    ASLEEP,
    choose,
    copy_rows,
    copy_state,
    nearest_space,
    next_stage,
    place_block,
)
from engine.place.packing.rollout.judging import imbalance_of, legal_worth, signature_of, worth_of
from engine.solving.compiling import assign, bare, inline, wide
from engine.solving.records import Array, Record

ONE = wide(1)  # a plain 1 would have Numba compile a second copy of the function that takes it


@inline
def _branch(children: Array, catalogue: Catalogue, rules: Record, scratch: Scratch) -> int:
    """The node's next placements: the best blocks for the nearest space, then the best one for each of the next few.

    The very last may leave the rest of this stop's goods behind.
    """
    node, trial, breadth = scratch.node, scratch.trial, len(children)
    found = choose(breadth, node, catalogue, rules, scratch)
    copy_rows(scratch.choices, children, found)
    skips = rules.may_skip and breadth > 2 and node.totals[0].stage < rules.stages - 1
    others = int(rules.elsewhere * breadth) + skips if found else 0
    found = min(found, breadth - others)
    copy_state(node, trial)
    for other in range(others):
        if skips and other == others - 1:
            if trial.totals[0].stage > node.totals[0].stage:
                break
            next_stage(trial, rules, scratch)
        else:
            trial.spaces[nearest_space(trial, rules)].distance = ASLEEP
        if not choose(ONE, trial, catalogue, rules, scratch):
            break
        assign(children[found], scratch.choices[0])
        found += 1
    return found


@inline
def _judge(
    load: State, catalogue: Catalogue, rules: Record, scratch: Scratch, record: float
) -> tuple[float, np.uint64, float]:
    """A finished load's score and signature, and its worth if that beats the record."""
    score = worth_of(load, rules) - rules.axle_price * imbalance_of(load, catalogue.ldd, rules)
    signature = signature_of(load, catalogue)
    return score, signature, legal_worth(load, catalogue, rules, scratch, record)


@bare
def expand(
    empty: State, paths: Array, children: Children, catalogue: Catalogue, rules: Record, scratch: Scratch, record: float
) -> tuple[float, int, int]:
    """Scores the children of each node, given as its placements, by completing them greedily.

    A child whose score is already filled in is skipped. Returns the worth and the number of placements of the best
    legal load above `record`, which is left in `scratch.record`, and the number of placements made.
    """
    trial, length, work = scratch.trial, 0, 0
    for node in range(len(paths)):
        copy_state(empty, scratch.node)
        for step in range(paths.shape[1]):
            place_block(paths[node, step], scratch.node, catalogue, rules, scratch)
        found = _branch(children.placed[node], catalogue, rules, scratch)
        for rank in range(found, children.scores.shape[1]):
            children.scores[node, rank] = np.nan
        for rank in range(max(found, 1)):
            if not isnan(children.scores[node, rank]):
                continue
            copy_state(scratch.node, trial)
            if found:
                place_block(children.placed[node, rank], trial, catalogue, rules, scratch)
            while choose(ONE, trial, catalogue, rules, scratch):
                place_block(scratch.choices[0], trial, catalogue, rules, scratch)
            work += trial.totals[0].placed - paths.shape[1]
            score, signature, worth = _judge(trial, catalogue, rules, scratch, record)
            if found:
                children.scores[node, rank], children.signatures[node, rank] = score, signature
            if worth > record:
                record, length = worth, wide(trial.totals[0].placed)
                copy_rows(trial.placed, scratch.record, length)
                if record >= rules.goal:
                    return record, length, work
    return record, length, work + paths.size
