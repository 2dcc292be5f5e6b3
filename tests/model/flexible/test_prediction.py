"""A patient's forecast, before and after his scores, against brute-force integration."""

import numpy as np
import pytest

from core.model.flexible.design import learn_design
from core.model.flexible.posterior import FlexiblePosterior
from core.model.flexible.priors import FlexiblePriors
from core.model.prediction import FULL_DRAWS, QUICK_DRAWS
from tests.model.flexible import literal
from tests.model.flexible.known import known_cohort

FEATURES, BASELINE = np.array([[0.7]]), np.array([0.8])
TIMES = np.array([0.5, 4.5, 12, 36])
TYPICAL = [0.5, 1.3, 5, 0.6, 0.5, 0.3, 0.3, 0.02, 0.005, 0.1, -0.1, 0.05]
EFFECTS = [0.3, 0.2, 0.1, -0.1, 0.1, 0.05]


def posterior_on(scale):
    values = np.array(TYPICAL + EFFECTS) * np.random.default_rng(1).lognormal(0, 0.15, (4, 18))
    design = learn_design(known_cohort(100, scale), ("x",))
    return FlexiblePosterior(values, design, FlexiblePriors())


def by_brute_force(posterior, seen, thresholds):
    """Thresholds by times: the chance of a score at or below, over a grid for every draw."""
    design, total, chances = posterior.design, 0, 0
    (x,) = design.matrix(FEATURES, BASELINE)
    a, d = np.meshgrid(*[np.linspace(-5, 5, 121)] * 2)
    cuts = design.cuts.intervals(thresholds)[1][:, None, None, None]
    for row in range(len(posterior)):
        p = literal.named(posterior, row)
        weight = literal.patient_prior(p, x).pdf(np.dstack([a, d]))
        for time, score in seen.items():
            weight *= literal.score_chance(p, design, time, score, a, d)
        levels = np.array([literal.latent_level(p, design.timeline, t, a, d) for t in TIMES])
        below = literal.chance_between(p, levels, -np.inf, cuts, True, False)
        total, chances = total + weight.sum(), chances + (weight * below).sum(axis=(2, 3))
    return chances / total


@pytest.mark.parametrize(
    ("scale", "seen"),
    [
        ("percent", {}),
        ("percent", {1: 0.35, 2.5: 0.52, 6: 0.6}),
        ("percent", {1: 1, 3: 1, 6: 1}),
        ("percent", {3: 0}),
        ("percent", {1: 0.6, 3: 0, 6: 0.85, 12: 0.9}),
        ("percent", dict.fromkeys([1, 2, 3, 6, 9, 12], 0)),
        ("pads", {1: 1 / 3, 3: 2 / 3}),
        ("yes or no", {1: 0, 3: 0, 6: 1}),
    ],
    ids=["none", "usual", "perfect", "one zero", "a wild zero", "six zeros", "pads", "yes or no"],
)
def test_the_chances_are_those_of_brute_force(scale, seen):
    posterior = posterior_on(scale)
    thresholds = np.array(
        {"percent": [0, 0.4, 0.7, 0.95], "pads": [0, 1 / 3, 2 / 3]}.get(scale, [0])
    )
    expected = by_brute_force(posterior, seen, thresholds)
    for draws, error in ((FULL_DRAWS, 0.006), (QUICK_DRAWS, 0.02)):
        (before,) = posterior.predict(FEATURES, BASELINE, draws)
        after = before.given(
            np.array([*seen], dtype=float), np.array([*seen.values()], dtype=float)
        )
        assert after.scores(TIMES).at_most(thresholds[:, None]) == pytest.approx(
            expected, abs=error
        )


def test_one_wild_answer_hardly_moves_the_forecast():
    (before,) = posterior_on("percent").predict(FEATURES, BASELINE)
    without = before.given(np.array([1.0, 3, 12]), np.array([0.6, 0.75, 0.9]))
    spoilt = before.given(np.array([1.0, 3, 6, 12]), np.array([0.6, 0.75, 0, 0.9]))
    assert spoilt.median([24]) == pytest.approx(without.median([24]), abs=0.01)


def test_the_line_is_the_median_score_and_is_defined_at_every_time():
    (prediction,) = posterior_on("total").predict(FEATURES, BASELINE)
    times = [0, 1, 2, 7, 24, 100, np.inf]
    line = prediction.median(times)
    assert line == pytest.approx(prediction.scores(times).quantiles([0.5])[0], abs=0.7 / 24)
    assert line[0] == line[1] < line[2] < line[3] < line[4] <= line[6]
    assert prediction.scores([]).quantiles([0.5]).shape == (1, 0)


def test_courses_are_spread_as_the_levels_are():
    posterior, shares = posterior_on("percent"), [0.1, 0.5, 0.9]
    courses = posterior.courses(FEATURES.repeat(2000, axis=0), BASELINE.repeat(2000), TIMES)
    (prediction,) = posterior.predict(FEATURES, BASELINE)
    expected = prediction.level_quantiles(TIMES, shares)
    assert np.quantile(courses, shares, axis=0) == pytest.approx(expected, abs=0.01)


def test_recentred_features_give_the_same_forecast():
    posterior, shift, stretch = posterior_on("percent"), np.array([-2.0]), np.array([3.0])
    (old,) = posterior.predict(shift + stretch * FEATURES, BASELINE)
    (new,) = posterior.recentred(shift, stretch).predict(FEATURES, BASELINE)
    assert new.levels(TIMES) == pytest.approx(old.levels(TIMES))
