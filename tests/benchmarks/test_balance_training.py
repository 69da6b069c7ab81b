import numpy as np
import pytest

from benchmarks.balance import training
from benchmarks.balance.practice import CHOICE, practise
from engine.balance.refill.job import CIRCUMSTANCES, FEATURES
from tests.engine.balance.loads import refill_for, towers


@pytest.mark.parametrize("name", ["features", "circumstances", "hidden", "direct", "passing"])
def test_the_gradient_is_the_slope_of_the_chosen_blocks_chances(name, monkeypatch):
    monkeypatch.setattr(training, "ENTROPY", 0)
    monkeypatch.setattr(training, "NEGLIGIBLE", 0)
    draw = np.random.default_rng(1)
    weights = {key: values.astype(float) for key, values in training.first_weights(draw, from_doors=True).items()}
    choices, merits = np.zeros(3, CHOICE), np.array([1, -2, 0.5])
    choices["lanes"], choices["lane"] = (0b101, 0b11111111, 0b1100), (2, 8, 3)
    choices["circumstances"], choices["features"] = draw.random((3, CIRCUMSTANCES)), draw.random((3, FEATURES, 8)) / 9

    def scores_of(weights, choice):
        seen, features = choice["circumstances"], choice["features"]
        hidden = np.maximum(features.T @ weights["features"] + seen @ weights["circumstances"], 0)
        return [*(hidden @ weights["hidden"] + weights["direct"] @ features), seen @ weights["passing"]]

    def merit_of(weights):
        total = 0
        for choice, merit in zip(choices, merits, strict=True):
            scores = scores_of(weights, choice)
            offered = [score for lane, score in enumerate(scores) if (choice["lanes"] | 256) >> lane & 1]
            total += merit * (scores[choice["lane"]] - np.logaddexp.reduce(offered))
        return total

    choices["scores"] = [scores_of(weights, choice) for choice in choices]
    step = draw.normal(0, 1e-7, weights[name].shape)
    slope = training.gradient(weights, choices, merits)[name]
    assert (slope * step).sum() == pytest.approx(
        merit_of(weights | {name: weights[name] + step}) - merit_of(weights), rel=1e-3
    )


@pytest.mark.parametrize("seed", range(4))
def test_every_filling_of_a_gap_starts_from_the_same_blocks(seed):
    leg, gaps, fillings = refill_for(towers(seed), seed=seed), 12, 4
    leg.advance(4000)
    tastes, choices = np.tile(leg.job["policy"]["floors"].astype(float), (gaps, fillings, 1)), np.zeros(5000, CHOICE)
    results = np.zeros((gaps, fillings, 4))
    count = practise(leg.jobs, training.DRILL, tastes, results, choices)

    lifted = results[:, :, 3]
    assert ((lifted > 0) & (lifted < 1)).any()
    assert (lifted == lifted[:, :1]).all()
    packings, firsts = np.unique(choices["packing"][:count], return_index=True)
    for gap in set(packings // fillings):
        seen = choices["circumstances"][firsts[packings // fillings == gap]]
        assert (seen == seen[0]).all()
