"""Held-out forecasts from a known population, so that verdicts can be tested without sampling."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from types import SimpleNamespace

import numpy as np

from core.checks.accuracy.cross_validation import HeldOut
from core.checks.accuracy.held_out import forecast_scores
from core.checks.accuracy.simple_methods import average_shape, scaled_regression
from core.model.fitting import provisional_fit
from core.model.paper.population import Population
from core.model.paper.posterior import PaperPosterior
from core.model.settings import SamplerSettings
from tests.cohorts import SMALL_SETTINGS, SMALL_TRUTH, small_cohort

COVARIATES = SMALL_SETTINGS.model.covariates
# The loosest rule that the settings allow, for tests of everything but the sampling itself.
QUICK_SETTINGS = SMALL_SETTINGS.replace(
    sampler=SamplerSettings(chains=2, max_rhat=1.2, min_ess=20, max_draws=100)
)
FLOORED_TRUTH = Population.of(
    np.array([[-0.6, 1.8, 1.7]]),
    SMALL_TRUTH.b,
    SMALL_TRUTH.phi,
    np.array([[1.0, -2.0, 15.0, 10.0]]),
    "curve",
)


def truth_with(**changes):
    parts = {name: getattr(SMALL_TRUTH, name) for name in ("z", "b", "phi", "boundary_values")}
    return Population.of(**parts | {name: np.array([value]) for name, value in changes.items()})


def held_out_under(population, cohort, train=None):
    """The comparison methods learn from `train`, by default other patients of SMALL_TRUTH."""
    train = train or small_cohort(200, seed=99, visits=cohort.visits)
    features = cohort.covariates.to_numpy()
    return HeldOut(
        cohort,
        np.arange(len(cohort.score)),
        forecast_scores(PaperPosterior(population.values, population.boundary), features, cohort),
        average_shape(train, cohort),
        scaled_regression(train, cohort, COVARIATES),
    )


def with_scores(cohort, change):
    """`change` takes the scores, their visits and their patients' baselines."""
    score = change(cohort.score, cohort.visit, cohort.baseline[cohort.patient])
    return replace(cohort, score=np.clip(score, 0, 1))


def use_provisional_fits(monkeypatch):
    """Studies run in this process, on the pilot's approximation in place of the sampler."""

    def fit(cohort, settings, **_):
        model = provisional_fit(cohort, settings)
        return SimpleNamespace(
            model=replace(model, verdict=model.verdict.replace(status="converged"))
        )

    monkeypatch.setattr("core.checks.multi_fit.fit_model", fit)
    monkeypatch.setattr("core.running.batch.open_executor", lambda *_: ThreadPoolExecutor(1))
