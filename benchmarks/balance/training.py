"""Trains one of the two policies in `engine/balance/refill`, on invented loads.

    python -m benchmarks.balance.training doors|wall

Each part is packed several times with the policy's choices drawn at random. The choices of the better packings are
made likelier (REINFORCE, Williams 1992), and those of the very best most of all, since the search keeps only those.
"""

import json
import sys
from collections.abc import Iterator
from dataclasses import replace
from math import prod
from random import Random

import numpy as np

from benchmarks.balance.sets import tables
from benchmarks.boxes.sets import Source
from desk.setup import set_up
from engine.balance.chain import Chain
from engine.balance.legwise import Leg
from engine.balance.problem import Problem
from engine.balance.refill.features import FIT, SLACK
from engine.balance.refill.filling import judge, start
from engine.balance.refill.job import CIRCUMSTANCES, FEATURES, FLOOR_TRAITS, HIDDEN, POLICY, ROUGH
from engine.balance.refill.parts import draw_part
from engine.balance.refill.policy import next_offer, take_offer, try_lane
from engine.balance.refill.room import take_out
from engine.balance.refill.search import POLICIES, Refill
from engine.balance.upload import Upload
from engine.solving.compiling import bare
from engine.solving.lanes import LANES, load, store
from engine.solving.records import Array, record_type

STACKINGS, WEIGHINGS, TRIES = 60, 4, 5  # loads, sets of weights for each, and stackings to take the fullest of
BODY, TYPES = [587, 233, 220], (3, 5, 8, 10, 12, 15, 20, 30, 40, 50, 60, 80, 100)
STEPS, PARTS, PACKINGS, MOST_CHOICES = 1600, 14, 16, 20_000  # in all; in a step; of a part; in a step
# In moves: of a typical move of excess on the road and at the depot, and of a unit out. From the doors, the search
# mends a fit but hardly the order of stops. From the wall, stops out of turn soon shut out the others' goods.
PRICES = {True: (3.0, 12.0, 7.0), False: (1.0, 12.0, 12.0)}
RATE, RATES = 0.01, {"floors": 0.5, "shortlist": 2, "passing": 3}
DARING, ENTROPY, FLOOR_WHIM = 0.7, 0.05, 0.12
CHOICE = record_type(whole="lanes lane packing")

Weights = dict[str, Array]


def _types(draw: Random) -> list[list[int]]:
    """Sides in cm, each with whether it may be upright, and as many boxes as would fill the body."""
    sizes = [(draw.randint(30, 120), draw.randint(25, 100), draw.randint(20, 80)) for _ in range(draw.choice(TYPES))]
    counts, volume = [1] * len(sizes), sum(map(prod, sizes))
    while volume < prod(BODY):
        row = draw.randrange(len(sizes))
        counts[row], volume = counts[row] + 1, volume + prod(sizes[row])
    return [
        [row + 1, *(figure for side in size for figure in (side, int(side < 2 * min(size)))), counts[row]]
        for row, size in enumerate(sizes)
    ]


def _reweighed(problem: Problem, draw: Random, rear_heavy: bool) -> Problem:
    """As heavy in all, but with other densities. For a heavy rear, the goods found there tend to be dense."""
    day = problem.day
    places: dict[str, list[int]] = {}
    for unit in day.placements:
        places.setdefault(day.lines[unit.contents[0].line].product.name, []).append(unit.place.x)
    length = max(map(max, places.values()))
    densities = {
        name: draw.uniform(300, 960) + rear_heavy * 350 * float(np.mean(xs)) / length for name, xs in places.items()
    }
    weights = {name: line.product.volume * densities[line.product.name] for name, line in day.lines.items()}
    scale = sum(map(day.weight_of, day.placements)) / sum(
        weights[name] * line.quantity for name, line in day.lines.items()
    )
    lines = {
        name: replace(line, product=replace(line.product, weight=int(weights[name] * scale)))
        for name, line in day.lines.items()
    }
    return replace(problem, day=replace(day, lines=lines))


def _legs(from_doors: bool, draw: Random) -> Iterator[Refill]:
    """The depot's legs that need work at this end, and some of the second ones."""
    for number in range(STACKINGS):
        setup = set_up("balance", tables(Source(f"invented-{number}", 1, BODY, _types(draw)), TRIES), {})
        problem = setup.planner.problem(setup.day, setup.settings)
        for weighing in range(WEIGHINGS):
            upload = Upload(_reweighed(problem, draw, not from_doors), next(iter(problem.day.fleet.values())))
            depot = Leg(upload, Chain(upload.day, upload.load, problem.handling, 1).body)
            for leg in (depot, None if weighing else depot.after(upload.load)):
                restow = leg.search(0, draw) if leg and not len(leg.upload.too_heavy) else None
                if restow and restow.need > 1 and restow.front_heavy == from_doors:
                    yield Refill(restow, draw.getrandbits(32))


@bare
def _pack(jobs: Array, size: float, tastes: Array, results: Array, seen: tuple[Array, Array, Array], count: int) -> int:
    """Packs a new part once for each taste in floors. Adds each choice, with what was seen, and returns their count."""
    t, (choices, circumstances, features) = jobs[0], seen
    draw_part(t, t.new.part, size)
    take_out(t, t.new.part)
    for packing in range(len(tastes)):
        for trait in range(FLOOR_TRAITS):
            t.floor_taste[trait] = tastes[packing, trait]
        start(t)
        nearest, lanes = next_offer(t)
        while lanes:
            for row in range(FEATURES):
                store(features, (row * len(choices) + count) * LANES, load(t.features, row * LANES))
            for row in range(CIRCUMSTANCES):
                circumstances[count, row] = t.circumstances[row]
            for lane in range(
                LANES
            ):  # a forbidden block was never a choice, and to count it as one derails the weights
                if lanes >> lane & 1 and not try_lane(t, t.filling.floors[nearest], lane):
                    lanes ^= 1 << lane
            choice, count = choices[count], min(count + (lanes > 0), len(choices) - 1)
            choice.lanes, choice.lane, choice.packing = lanes, take_offer(t, nearest, lanes), packing
            nearest, lanes = next_offer(t)
        results[packing, 0], results[packing, 1], results[packing, 2] = judge(t)
    return count


def _softmax(scores: Array, offered: Array) -> tuple[Array, Array]:
    """The chances, and their logarithms."""
    scores = np.where(offered, scores, np.float32(-1e4))
    scores -= scores.max(axis=1, keepdims=True)
    sums = np.exp(scores).sum(axis=1, keepdims=True)
    return np.exp(scores) / sums, scores - np.log(sums)


def gradient(weights: Weights, choices: Array, circumstances: Array, features: Array, merits: Array) -> Weights:
    """Towards the choices of merit, and some variety. The shortlist learns to foretell the network."""
    count, offered = len(choices), (choices["lanes"][:, None] >> np.arange(LANES) & 1) > 0
    flat = np.ascontiguousarray(features).reshape(FEATURES, -1)
    hidden = (flat.T @ weights["features"]).reshape(count, LANES, HIDDEN) + (circumstances @ weights["circumstances"])[
        :, None
    ]
    hidden = np.maximum(hidden, 0).reshape(-1, HIDDEN)
    scores = (hidden @ weights["hidden"] + weights["direct"] @ flat).reshape(count, LANES)
    chances, logs = _softmax(
        np.column_stack((scores, circumstances @ weights["passing"])),
        np.pad(offered, ((0, 0), (0, 1)), constant_values=True),
    )
    pulls = (np.eye(LANES + 1, dtype=np.float32)[choices["lane"]] - chances) * merits[:, None]
    pulls -= ENTROPY * chances * (logs - (chances * logs).sum(axis=1, keepdims=True))
    on_blocks = pulls[:, :LANES].reshape(-1)
    on_hidden, rough = (hidden > 0) * on_blocks[:, None], flat[:ROUGH].reshape(ROUGH, count, LANES)
    foretold, _ = _softmax(np.einsum("cf,fcl->cl", circumstances @ weights["shortlist"], rough), offered)
    return {
        "shortlist": circumstances.T @ np.einsum("cl,fcl->cf", _softmax(scores, offered)[0] - foretold, rough),
        "features": flat @ on_hidden * weights["hidden"],
        "circumstances": circumstances.T @ on_hidden.reshape(count, LANES, HIDDEN).sum(axis=1) * weights["hidden"],
        "hidden": on_blocks @ hidden,
        "direct": flat @ on_blocks,
        "passing": pulls[:, LANES] @ circumstances,
    }


def first_weights(draw: np.random.Generator, from_doors: bool) -> Weights:
    """Large blocks that waste little, and from the doors, later stops wherever the earlier ones can spare the room."""
    weights = {name: np.zeros(POLICY[name].shape, np.float32) for name in POLICY.names or ()}
    for name, spread in (("features", 0.15), ("circumstances", 0.15), ("hidden", 0.03)):
        weights[name][:] = draw.normal(0, spread, weights[name].shape)
    turn = 5 if from_doors else -4
    weights["shortlist"][0] = weights["direct"][:ROUGH] = (3, 0, 0.5, 1, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 5, turn)
    weights["direct"][[ROUGH - 2, FIT, SLACK]] = 0, -4, 5
    weights["floors"][:], weights["passing"][0] = (1, 0, 0.4, 0.4, 0.1, -0.1, -0.1), -3
    return weights


def train(legs: list[Refill], steps: int, draw: np.random.Generator) -> Weights:
    """By Adam (Kingma and Ba 2015). Each leg's parts grow or shrink until about half of the packings are balanced."""
    from_doors = bool(legs[0].job["from_doors"])
    road_price, excess_price, out_price = PRICES[from_doors]
    weights, sizes = first_weights(draw, from_doors), [leg.temper.first_size for leg in legs]
    means, squares = ({name: np.zeros(values.shape) for name, values in weights.items()} for _ in range(2))
    choices, circumstances = np.zeros(MOST_CHOICES, CHOICE), np.zeros((MOST_CHOICES, CIRCUMSTANCES), np.float32)
    features, results = np.zeros((FEATURES, MOST_CHOICES, LANES), np.float32), np.zeros((PACKINGS, 3))
    for step in range(1, steps + 1):
        count, merits, on_floors = 0, np.zeros(MOST_CHOICES, np.float32), np.zeros(FLOOR_TRAITS)
        for number in draw.integers(len(legs), size=PARTS):
            t, whims = (
                legs[number].job,
                draw.normal(0, FLOOR_WHIM, (PACKINGS, FLOOR_TRAITS)) * (np.arange(FLOOR_TRAITS) > 0),
            )
            t["policy"], t["heat"], t["road_price"] = (
                tuple(weights.values()),
                1,
                road_price if legs[number].tight else 1,
            )
            size, first = sizes[number] * draw.lognormal(0.1, 0.25), count
            count = _pack(
                legs[number].jobs, size, weights["floors"] + whims, results, (choices, circumstances, features), count
            )
            sizes[number] = np.clip(
                sizes[number] * (1.02 if np.median(results[:, 2]) > 1 else 0.98), 3, 0.8 * t["units"]
            )
            costs = results @ (1, out_price, excess_price)
            merit = np.exp(DARING * (costs.mean() - costs) / (costs.std() + 2))
            merit = (merit - merit.mean()) / (merit.std() + 0.05)
            merits[first:count], on_floors = merit[choices["packing"][first:count]], on_floors + merit @ whims
        slopes = gradient(weights, choices[:count], circumstances[:count], features[:, :count], merits[:count])
        rate = RATE * min(step / 10, 1, 2 * (1 - step / steps) + 0.03)
        for name, slope in (slopes | {"floors": on_floors}).items():
            means[name] += 0.1 * (slope - means[name])
            squares[name] += 0.01 * (slope**2 - squares[name])
            pace = means[name] / (1 - 0.9**step) / (np.sqrt(squares[name] / (1 - 0.99**step)) + 1e-6)
            weights[name] += rate * RATES.get(name, 1) * pace
    return weights


def main(end: str) -> None:
    from_doors = {"wall": False, "doors": True}[end]
    legs = list(_legs(from_doors, Random(end)))
    weights = train(legs, STEPS, np.random.default_rng(0))
    stored = json.loads(POLICIES.read_text())
    stored[from_doors] = {name: values.astype(float).round(3).tolist() for name, values in weights.items()}
    POLICIES.write_text(json.dumps(stored, separators=(",", ":")) + "\n")
    print(f"Trained on {len(legs)} legs.")


if __name__ == "__main__":
    main(sys.argv[1])
