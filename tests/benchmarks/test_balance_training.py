import numpy as np
import pytest

from benchmarks.balance import training
from engine.balance.refill.job import CIRCUMSTANCES, FEATURES


@pytest.mark.parametrize("name", ["features", "circumstances", "hidden", "direct", "passing"])
def test_the_gradient_is_the_slope_of_the_chosen_blocks_chances(name, monkeypatch):
    monkeypatch.setattr(training, "ENTROPY", 0)
    draw = np.random.default_rng(1)
    weights = {key: values.astype(float) for key, values in training.first_weights(draw, from_doors=True).items()}
    choices = np.array([(0b101, 2, 0), (0b11111111, 8, 0), (0b1100, 3, 1)], training.CHOICE)
    seen, features, merits = draw.random((3, CIRCUMSTANCES)), draw.random((FEATURES, 3, 8)) / 9, np.array([1, -2, 0.5])

    def merit_of(weights):
        merit = 0
        for row, (lanes, lane, _) in enumerate(choices.tolist()):
            hidden = np.maximum(features[:, row].T @ weights["features"] + seen[row] @ weights["circumstances"], 0)
            scores = [
                *(hidden @ weights["hidden"] + weights["direct"] @ features[:, row]),
                seen[row] @ weights["passing"],
            ]
            offered = [score for index, score in enumerate(scores) if (lanes | 256) >> index & 1]
            merit += merits[row] * (scores[lane] - np.logaddexp.reduce(offered))
        return merit

    step = draw.normal(0, 1e-7, weights[name].shape)
    slope = training.gradient(weights, choices, seen, features, merits)[name]
    assert (slope * step).sum() == pytest.approx(
        merit_of(weights | {name: weights[name] + step}) - merit_of(weights), rel=1e-3
    )
