"""The distribution of a reported score, against SciPy."""

import numpy as np
import pytest
from scipy import stats

from core.model.prediction import ScoreDistribution

SHARES = [0.03, 0.1, 0.5, 0.9, 0.97]


def test_a_count_has_its_own_chances_at_each_time():
    truth, counts = stats.binom(3, [[0.3], [0.85]]), np.arange(4)
    steps = np.stack([truth.cdf(counts - 1), truth.cdf(counts)], axis=-1).reshape(2, -1)
    reported = ScoreDistribution(np.repeat(counts / 3, 2), steps)
    # Flipping a scale leaves its values a rounding error from the knots.
    scores = (1 - (3 - counts) / 3)[:, None]
    assert reported.at_most(scores) == pytest.approx(truth.cdf(counts).T)
    assert reported.chance_of_at_least(scores) == pytest.approx(truth.sf(counts - 1).T)
    assert reported.log_density(scores) == pytest.approx(truth.logpmf(counts).T)
    assert reported.quantiles(SHARES) == pytest.approx(truth.ppf(SHARES).T / 3)
    assert reported.below(0.5) == pytest.approx(reported.at_most(0.5))


def test_a_continuous_score_with_piles_at_its_ends():
    inside, grid = stats.beta(3, 2), np.linspace(0, 1, 201)
    cumulative = np.array([[0, *(0.05 + 0.75 * inside.cdf(grid)), 1]])
    reported = ScoreDistribution(np.pad(grid, 1, "edge"), cumulative)
    scores = np.array([[0], [0.333], [0.5], [1]])
    middle = 0.05 + 0.75 * inside.cdf(scores[1:3, 0])
    assert reported.ranks(scores)[:, 0] == pytest.approx([0.025, *middle, 0.9], abs=1e-4)
    densities = [0.05, *(0.75 * inside.pdf(scores[1:3, 0])), 0.2]
    assert np.exp(reported.log_density(scores))[:, 0] == pytest.approx(densities, rel=0.01)
    quantiles = [0, *inside.ppf([0.05 / 0.75, 0.45 / 0.75]), 1, 1]
    assert reported.quantiles(SHARES)[:, 0] == pytest.approx(quantiles, abs=1e-4)


def test_crps_is_the_expected_miss_less_half_the_expected_spread():
    rng = np.random.default_rng(2)
    for _ in range(10):
        knots = np.sort(rng.choice(np.linspace(0.1, 0.9, 9), 12))
        cumulative = np.sort(rng.random((1, 12)))
        cumulative[0, [0, -1]] = 0, 1
        reported, score = ScoreDistribution(knots, cumulative), rng.choice([0, 0.3, 0.55, 1], 1)
        draws = reported.quantiles((np.arange(1000) + 0.5) / 1000)[:, 0]
        expected = np.abs(draws - score).mean() - np.abs(draws[:, None] - draws).mean() / 2
        assert reported.crps(score) == pytest.approx(expected, abs=1e-3)


def test_eight_in_ten_centiles_are_central_however_many_scores_are_tied():
    chances = np.array([0.02, 0.13, 0.85])
    reported = ScoreDistribution(
        np.repeat([0, 0.5, 1], 2), np.array([[0, 0.02, 0.02, 0.15, 0.15, 1]])
    )
    central = reported.central_share(np.array([[0], [0.5], [1]]), 0.8)[:, 0]
    assert chances @ central == pytest.approx(0.8)
