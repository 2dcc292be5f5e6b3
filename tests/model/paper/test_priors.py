from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from scipy.optimize import least_squares
from scipy.special import logit

from core.curve.shape import shape
from core.errors import InputError
from core.model.paper.options import Priors
from core.model.paper.priors import average_shape, draw_prior, log_prior, resolve_priors
from tests.cohorts import simulated_237, small_cohort

PRIORS = Priors(mu_a=0.3, mu_b=0.6, mu_c=8, s_a=0.5, s_c=2, lambda_a=0.5, lambda_m=40)
CENTRES = np.array([logit(0.3), logit(0.6), np.log(8)])


def cut_exponential(rate):
    return stats.truncexpon(rate, scale=1 / np.asarray(rate))


def test_mu_is_scipys_least_squares_fit_of_the_mean_scaled_score():
    cohort = simulated_237()
    ratios = np.minimum(cohort.scaled_score, 2)
    means = np.array([ratios[cohort.visit == visit].mean() for visit in cohort.visits])
    expected = least_squares(lambda p: shape(cohort.visits, *p) - means, [0.4, 0.6, 5]).x
    assert average_shape(cohort) == pytest.approx(expected, rel=1e-3)


def test_a_full_score_over_a_tiny_baseline_does_not_drag_mu():
    cohort = small_cohort()
    baseline = np.where(np.arange(cohort.n_patients) == 0, 0.01, cohort.baseline)
    score = np.where((cohort.patient == 0) & (cohort.time == 48), 1.0, cohort.score)
    dragged = average_shape(replace(cohort, baseline=baseline, score=score))
    assert dragged == pytest.approx(average_shape(cohort), rel=0.3)


def test_mu_keeps_to_its_limits_when_the_scores_are_no_recovery_curve():
    cohort = small_cohort()
    mu_a, mu_b, mu_c = average_shape(replace(cohort, score=np.ones_like(cohort.score)))
    assert (mu_a, mu_b) == pytest.approx((0.02, 0.02))
    assert 0.5 - 1e-9 <= mu_c <= 48


def test_the_users_mu_is_kept_and_the_rest_filled_in():
    cohort = small_cohort()
    mu_a, _, mu_c = average_shape(cohort)
    assert resolve_priors(Priors(mu_b=0.25), cohort).mu == (mu_a, 0.25, mu_c)


@pytest.mark.parametrize(
    "wrong", [{"mu_a": 1}, {"mu_c": 0}, {"s_b": -1}, {"lambda_m": float("nan")}, {"s": 1}]
)
def test_an_invalid_hyperparameter_is_named(wrong):
    with pytest.raises(InputError, match=rf"\b{next(iter(wrong))}\b"):
        Priors().replace(**wrong)


def test_prior_draws_and_densities_are_scipys():
    drawn = draw_prior(PRIORS, 2, 4000, np.random.default_rng(1))
    for part in range(3):
        z, slope = stats.norm(CENTRES[part], PRIORS.s[part]), stats.norm(0, PRIORS.s[part])
        assert stats.kstest(drawn.z[:, part], z.cdf).pvalue > 0.001
        assert stats.kstest(drawn.b[:, part, 1], slope.cdf).pvalue > 0.001
    for phi, rate in zip(drawn.phi.T, PRIORS.lambdas, strict=True):
        assert stats.kstest(phi, cut_exponential(rate).cdf).pvalue > 0.001
    expected = (
        stats.norm.logpdf(drawn.z, CENTRES, PRIORS.s).sum(axis=1)
        + stats.norm.logpdf(drawn.b, 0, np.array(PRIORS.s)[:, None]).sum(axis=(1, 2))
        + cut_exponential(PRIORS.lambdas).logpdf(drawn.phi).sum(axis=1)
    )
    np.testing.assert_allclose(log_prior(drawn, PRIORS), expected)
