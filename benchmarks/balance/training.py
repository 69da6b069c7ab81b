"""Trains one of the two policies in `engine/balance/refill`, on invented loads.

    python -m benchmarks.balance.training doors|wall

The search runs with the policy as it stands, so that the gaps to practise on are those that it will meet. Each is
filled several times with the policy's choices drawn at random. The choices of the better fillings are made likelier
(REINFORCE, Williams 1992), and those of the very best most of all, since the search keeps only those.
"""

import json
import sys
from random import Random
from typing import NamedTuple

import numpy as np

from benchmarks.balance import invented
from benchmarks.balance.practice import CHOICE, Drill, practise
from engine.balance.refill.features import CORNER, FIT, OPEN_TO_EARLIER, SLACK
from engine.balance.refill.job import FLOOR_TRAITS, POLICY, ROUGH
from engine.balance.refill.search import POLICIES, Refill
from engine.solving.lanes import LANES
from engine.solving.records import Array

STEPS, VISITS, GAPS, FILLINGS, MOST_CHOICES = 16_000, 8, 5, 8, 20_000  # in all; a step; a visit; a gap; a step
RACING, RACING_CHANCE, RESTART_CHANCE = 4000, 0.15, 0.004  # at a visit; the first is work
DRILL = Drill(from_nothing=0.08, cut_short=0.12, reach=1.5)
OUT_PRICE, EXCESS_PRICE = 9.0, 10.0  # in moves
# From the doors, the search mends a fit but hardly the order of stops, so in a large gap the road weighs more.
ROAD_FIRST = 1.7
RATE, RATES = 0.005, {"floors": 0.5, "shortlist": 2, "passing": 3}
DARING, ENTROPY, FLOOR_WHIM = 0.45, 0.02, 0.12
NEGLIGIBLE, SHORTLIST_SAMPLE = 0.02, 4  # a pull on a block's score; the shortlist learns from one choice in so many

Weights = dict[str, Array]


class Lesson(NamedTuple):
    choices: Array
    merits: Array  # of each
    on_floors: Array  # the slope for the taste in floors


def _softmax(scores: Array, offered: Array) -> tuple[Array, Array]:
    """The chances, and their logarithms."""
    scores = np.where(offered, scores, np.float32(-1e4))
    scores -= scores.max(axis=0)
    sums = np.exp(scores).sum(axis=0)
    return np.exp(scores) / sums, scores - np.log(sums)


def _offered(choices: Array) -> Array:
    """By lane and choice. To pass is always on offer."""
    return np.asarray(((choices["lanes"] | 1 << LANES) >> np.arange(LANES + 1, dtype=np.int32)[:, None] & 1) > 0)


def gradient(weights: Weights, choices: Array, merits: Array) -> Weights:
    """Towards the choices of merit, and some variety."""
    chances, logs = _softmax(choices["scores"].T.copy(), _offered(choices))
    pulls = ((np.arange(LANES + 1)[:, None] == choices["lane"]) - chances) * merits
    pulls -= ENTROPY * chances * (logs - (chances * logs).sum(axis=0))
    rows, lanes = np.nonzero(np.abs(pulls[:LANES].T) > NEGLIGIBLE)
    features, circumstances = choices["features"][rows, :, lanes], choices["circumstances"][rows]
    hidden, on_blocks = features @ weights["features"] + circumstances @ weights["circumstances"], pulls[lanes, rows]
    on_hidden = (hidden > 0) * on_blocks[:, None]
    return {
        "features": features.T @ on_hidden * weights["hidden"],
        "circumstances": circumstances.T @ on_hidden * weights["hidden"],
        "hidden": on_blocks @ np.maximum(hidden, 0),
        "direct": on_blocks @ features,
        "passing": pulls[LANES] @ choices["circumstances"],
    }


def _shortlist_gradient(weights: Weights, choices: Array) -> Array:
    """The shortlist learns to foretell the network, for blocks in their usual corner."""
    rough, circumstances = choices["features"][:, :ROUGH], choices["circumstances"]
    offered = _offered(choices)[:LANES] & ~choices["features"][:, CORNER:].any(axis=1).T
    foretold, _ = _softmax(((circumstances @ weights["shortlist"])[:, None] @ rough)[:, 0].T, offered)
    errors = _softmax(choices["scores"].T[:LANES], offered)[0] - foretold
    return np.asarray(circumstances.T @ (rough @ errors.T[:, :, None])[:, :, 0])


def first_weights(draw: np.random.Generator, from_doors: bool) -> Weights:
    """Large blocks that waste little, and from the doors, later stops wherever the earlier ones can spare the room."""
    weights = {name: np.zeros(POLICY[name].shape, np.float32) for name in POLICY.names or ()}
    for name, spread in (("features", 0.15), ("circumstances", 0.15), ("hidden", 0.03)):
        weights[name][:] = draw.normal(0, spread, weights[name].shape)
    turn = 5 if from_doors else -4
    weights["shortlist"][0] = weights["direct"][:ROUGH] = (3, 0, 0.5, 1, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 5, turn)
    weights["direct"][[OPEN_TO_EARLIER, FIT, SLACK, CORNER, CORNER + 1]] = 0, -4, 5, -2, -2
    weights["floors"][:], weights["passing"][0] = (1, 0, 0.4, 0.4, 0.1, -0.1, -0.1), -3
    return weights


def _merits(leg: Refill, results: Array) -> Array:
    """Of each filling, against the others of its gap."""
    road, missing, excess, lifted = results.transpose(2, 0, 1)
    costs = road * (1 + ROAD_FIRST * lifted * (leg.tight and leg.job["from_doors"]))
    costs += OUT_PRICE * missing + EXCESS_PRICE * excess
    costs -= costs.mean(axis=1, keepdims=True)
    merits = np.exp(-DARING * costs / (costs.std(axis=1, keepdims=True) + 2))
    merits -= merits.mean(axis=1, keepdims=True)
    return np.asarray(merits / (merits.std(axis=1, keepdims=True) + 0.05))


def _lesson(legs: list[Refill], weights: Weights, choices: Array, draw: np.random.Generator) -> Lesson:
    count, merits, on_floors = 0, np.zeros(len(choices), np.float32), np.zeros(FLOOR_TRAITS)
    policy, results = np.array(tuple(weights.values()), POLICY), np.zeros((GAPS, FILLINGS, 4))
    for leg in (legs[number] for number in draw.integers(len(legs), size=VISITS)):
        leg.job["policy"] = policy
        if draw.random() < RESTART_CHANCE:
            leg.restart()
        if draw.random() < RACING_CHANCE or not leg.job["walk_count"]:
            leg.advance(RACING)
        whims = draw.normal(0, FLOOR_WHIM, (GAPS, FILLINGS, FLOOR_TRAITS)) * (np.arange(FLOOR_TRAITS) > 0)
        first, count = count, count + practise(leg.jobs, DRILL, weights["floors"] + whims, results, choices[count:])
        merit = _merits(leg, results).ravel()
        merits[first:count] = merit[choices["packing"][first:count]]
        on_floors += merit @ whims.reshape(-1, FLOOR_TRAITS)
    return Lesson(choices[:count], merits[:count], on_floors)


def train(legs: list[Refill], weights: Weights, steps: int, draw: np.random.Generator) -> None:
    """By Adam (Kingma and Ba 2015)."""
    means, squares = ({name: np.zeros(values.shape) for name, values in weights.items()} for _ in range(2))
    choices = np.zeros(MOST_CHOICES, CHOICE)
    for step in range(1, steps + 1):
        lesson = _lesson(legs, weights, choices, draw)
        slopes = gradient(weights, lesson.choices, lesson.merits)
        slopes["shortlist"] = _shortlist_gradient(weights, lesson.choices[::SHORTLIST_SAMPLE])
        slopes["floors"] = lesson.on_floors
        rate = RATE * min(step / 10, 1, 1.5 * (1 - step / steps) + 0.02)
        for name, slope in slopes.items():
            means[name] += 0.1 * (slope - means[name])
            squares[name] += 0.01 * (slope**2 - squares[name])
            pace = means[name] / (1 - 0.9**step) / (np.sqrt(squares[name] / (1 - 0.99**step)) + 1e-6)
            weights[name] += rate * RATES.get(name, 1) * pace


def main(end: str) -> None:
    from_doors, draw = {"wall": False, "doors": True}[end], np.random.default_rng(0)
    legs, weights = list(invented.legs(from_doors, Random(end))), first_weights(draw, from_doors)
    train(legs, weights, STEPS, draw)
    stored = json.loads(POLICIES.read_text())
    stored[from_doors] = {name: values.astype(float).round(3).tolist() for name, values in weights.items()}
    POLICIES.write_text(json.dumps(stored, separators=(",", ":")) + "\n")
    print(f"Trained on {len(legs)} legs.")


if __name__ == "__main__":
    main(sys.argv[1])
