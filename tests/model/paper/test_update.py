import numpy as np
import pytest
from scipy import stats

from core.model.paper.population import Population
from core.model.paper.posterior import PaperPosterior
from core.model.prediction import QUICK_DRAWS
from tests.cohorts import SMALL_TRUTH
from tests.known_models import BOUNDARY_VALUES

FEATURES, BASELINE = np.array([0.4]), 0.8
TIMES, QUANTILES = np.array([1.0, 6, 48]), [0.1, 0.5, 0.9]
VISITS = [1, 2, 4, 8, 12, 18, 24, 30, 36, 42, 48]
HISTORIES = {
    "one score": ([2], [0.35]),
    "many scores": (VISITS, [0.1, 0.2, 0.2, 0.4, 0.5, 0.5, 0.6, 0.55, 0.6, 0.6, 0.65]),
    "a zero": ([1, 4], [0, 0.12]),
    "a wild score": ([1, 2, 4, 8], [0.1, 0.95, 0.2, 0.3]),
}


def expected_course(population, features, baseline, **size):
    posterior = PaperPosterior(population.values, population.boundary)
    return next(posterior.predict(features[None], np.array([baseline]), **size))


def updated_course(population, features, baseline, times, scores, **size):
    return expected_course(population, features, baseline, **size).given(times, scores)


def truth(boundary):
    known = SMALL_TRUTH
    return Population.of(
        known.z, known.b, known.phi, np.array([BOUNDARY_VALUES[boundary]]), boundary
    )


def by_quadrature(population, times, scores):
    """Quantiles of the level from a grid over A, B and C, with SciPy's own densities."""
    shares, log_c = (np.arange(70) + 0.5) / 70, np.linspace(-1.5, 4, 45)
    a, b, c = (axis.ravel() for axis in np.meshgrid(shares, shares, np.exp(log_c)))
    mode, k = population.modes(FEATURES[None])[0, 0], 1 / population.phi[0] - 1
    weight = stats.beta.pdf(a, 1 + k[0] * mode.a, 1 + k[0] * (1 - mode.a))
    weight *= stats.beta.pdf(b, 1 + k[1] * mode.b, 1 + k[1] * (1 - mode.b))
    weight *= stats.gamma.pdf(c, k[2] + 1, scale=mode.c / k[2]) * c

    def level(time):
        return BASELINE * (1 - a) * (1 - b * np.exp(-time / c))

    for time, score in zip(times, scores, strict=True):
        f = level(time)
        floor, ceiling = (chance[0] for chance in population.boundary_chances(f[None]))
        density = stats.beta.pdf(score, 1 + k[3] * f, 1 + k[3] * (1 - f))
        weight *= (1 - floor - ceiling) * density if score else floor
    return np.transpose(
        [np.quantile(level(t), QUANTILES, weights=weight, method="inverted_cdf") for t in TIMES]
    )


@pytest.mark.parametrize("boundary", ["constant", "curve"])
@pytest.mark.parametrize("history", HISTORIES)
def test_the_update_matches_quadrature(history, boundary):
    course = updated_course(truth(boundary), FEATURES, BASELINE, *HISTORIES[history])
    expected = by_quadrature(truth(boundary), *HISTORIES[history])
    assert course.level_quantiles(TIMES, QUANTILES) == pytest.approx(expected, abs=0.006)
    assert course.effective_draws > 3000


@pytest.mark.parametrize("history", HISTORIES)
def test_the_quick_form_is_within_a_point(history):
    full, quick = (
        updated_course(SMALL_TRUTH, FEATURES, BASELINE, *HISTORIES[history], **size)
        for size in ({}, {"draws": QUICK_DRAWS})
    )
    assert quick.median(TIMES) == pytest.approx(full.median(TIMES), abs=0.01)


def test_a_zero_moves_the_forecast_only_where_zeros_follow_the_curve():
    def change(boundary):
        before = expected_course(truth(boundary), FEATURES, BASELINE).median([6])
        return (updated_course(truth(boundary), FEATURES, BASELINE, [6], [0]).median([6]) - before)[
            0
        ]

    assert change("constant") == pytest.approx(0, abs=1e-6)
    assert change("curve") < -0.05


def test_updated_ranges_are_calibrated_on_patients_from_the_model():
    rng, ranks = np.random.default_rng(3), []
    population = SMALL_TRUTH.resized(150)
    level = population.draw_curves(FEATURES[None], rng).level(BASELINE, np.array([1, 3, 6, 24.0]))
    for scores, last in zip(population.draw_scores(level, rng), level[:, -1], strict=True):
        course = updated_course(SMALL_TRUTH, FEATURES, BASELINE, [1, 3, 6], scores[:3], draws=256)
        ranks.append(course.weights @ (course.levels([24])[:, 0] < last))
    assert stats.kstest(ranks, "uniform").pvalue > 0.01
