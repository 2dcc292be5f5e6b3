"""The mixed model against direct maximum likelihood, and on cohorts with little to go on."""

import numpy as np
import pytest
from scipy import optimize, stats

from core.checks.comparison.mixed_model import MOST_VISITS, MixedModel

VISITS = np.array([1.0, 6, 12])
COEFFICIENTS = np.array([[0.4, 0.6, 0.8], [0.1, 0.05, -0.03]])
COVARIANCE = np.array([[4, 2, 0.5], [2, 3, 1.5], [0.5, 1.5, 2]]) / 200


def dropping_out(n_patients, seed=1):
    """Those who start badly miss the last visit, which would bias a visit's plain mean."""
    rng = np.random.default_rng(seed)
    x = stats.zscore(rng.normal(size=(n_patients, 1)))
    table = np.column_stack([np.ones(n_patients), x]) @ COEFFICIENTS
    table += rng.multivariate_normal(np.zeros(3), COVARIANCE, n_patients)
    table[rng.random(n_patients) < 0.2, 1] = np.nan
    table[table[:, 0] < 0.33, 2] = np.nan
    return x, table


def fitted(x, table, visits=VISITS, **options):
    patient, column = np.nonzero(~np.isnan(table))
    return MixedModel.fit(x, patient, visits[column], table[patient, column], **options)


def test_em_finds_the_maximum_of_the_likelihood():
    x, table = dropping_out(80)
    design, observed = np.column_stack([np.ones(80), x]), ~np.isnan(table)

    def unpacked(numbers):
        root = np.zeros((3, 3))
        root[np.tril_indices(3)] = numbers[6:]
        return numbers[:6].reshape(2, 3), root @ root.T

    def deviance(numbers):
        coefficients, covariance = unpacked(numbers)
        residuals, total = table - design @ coefficients, 0
        for seen in np.unique(observed, axis=0):
            rows = residuals[(observed == seen).all(axis=1)][:, seen]
            total -= np.sum(stats.multivariate_normal.logpdf(rows, cov=covariance[seen][:, seen]))
        return total

    start = np.append(COEFFICIENTS, np.linalg.cholesky(COVARIANCE)[np.tril_indices(3)])
    coefficients, covariance = unpacked(optimize.minimize(deviance, start).x)
    exact, usual = fitted(x, table, pull=0), fitted(x, table)
    assert exact.coefficients == pytest.approx(coefficients, abs=1e-4)
    assert exact.covariance == pytest.approx(covariance, abs=1e-5)
    assert usual.coefficients == pytest.approx(coefficients, abs=2e-3)
    assert usual.covariance == pytest.approx(covariance, rel=0.03)


def test_a_forecast_is_the_conditional_normal_clipped_to_the_scale():
    model = fitted(*dropping_out(80))
    joint = stats.multivariate_normal(model.coefficients.T @ [1, 0.5], model.covariance)
    last = np.linspace(-1, 3, 4001)
    density = joint.pdf(np.column_stack([np.full(4001, 0.6), np.full(4001, 0.9), last]))
    expected = np.interp([0.8, 0.95, 1], last + 0.0005, density.cumsum() / density.sum())

    forecast = model.scores(np.array([0.5]), VISITS[2:], VISITS[:2], np.array([0.6, 0.9]))
    assert forecast.below([[0.8], [0.95], [1]]).ravel() == pytest.approx(expected, abs=1e-3)
    assert expected[-1] < 0.9
    assert forecast.at_most([1]) == 1
    before = model.scores(np.array([0.5]), VISITS).at_most(np.full(3, 0.6))
    assert before == pytest.approx(
        stats.norm.cdf(0.6, joint.mean, np.diag(joint.cov) ** 0.5), abs=1e-3
    )


@pytest.mark.parametrize(
    ("n_patients", "n_covariates", "n_visits", "missing"),
    [(2, 1, 3, 0), (8, 10, 12, 0.3), (30, 2, 60, 0.5), (40, 0, 1, 0), (40, 2, 6, 0.85)],
)
def test_a_sparse_cohort_gives_a_proper_forecast(n_patients, n_covariates, n_visits, missing):
    rng, visits = np.random.default_rng(2), np.arange(1.0, n_visits + 1)
    x = np.column_stack([np.ones(n_patients), rng.normal(size=(n_patients, n_covariates))])
    table = rng.normal(rng.normal(0.5, 0.1, (n_patients, 1)), 0.1, (n_patients, n_visits))
    table[:, 1:][rng.random((n_patients, n_visits - 1)) < missing] = np.nan
    model = fitted(x, table, visits)
    assert len(model.visits) <= MOST_VISITS
    forecast = model.scores(x[0], visits + 0.4, visits[:1], table[0, :1])
    lower, upper = forecast.quantiles([0.1, 0.9])
    assert ((lower > 0) & (lower + 0.01 < upper) & (upper < 1)).all()


def test_a_visit_at_which_everyone_has_the_best_score_is_forecast_so():
    x, table = dropping_out(40)
    table[:, 2] = 1
    assert fitted(x, table).scores(x[0], VISITS[2:]).quantiles([0.1]) > 0.97
