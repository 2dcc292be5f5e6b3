"""Whole fits: a known truth, every kind of scale and schedule, the settings and the model file."""

import json
from dataclasses import replace

import numpy as np
import pytest
import typst
from scipy import stats

from core.cohort.features import Covariate
from core.errors import InputError
from core.model.family import find_family
from core.model.fitting import fit_model, provisional_fit
from core.model.model_file import dump_models, parse_models
from core.model.prediction import QUICK_DRAWS
from core.model.settings import SamplerSettings, Settings
from tests.model.flexible import known
from tests.model.flexible.known import BRIEF, FLEXIBLE, VISITS, known_cohort

COHORT = known_cohort(200)
FIXED = BRIEF.replace(sampler=SamplerSettings(chains=3, warmup=20, draws=25))


@pytest.fixture(scope="module")
def fit():
    return fit_model(COHORT, Settings(model=FLEXIBLE))


def predictions(model, cohort):
    features = model.features.matrix(cohort.characteristics)
    return model.posterior.predict(features, cohort.baseline, QUICK_DRAWS)


def randomised_centiles(model, cohort):
    """Of each patient's last score, given the others."""
    rng, centiles = np.random.default_rng(1), []
    for patient, before in enumerate(predictions(model, cohort)):
        times, scores = (each[cohort.patient == patient] for each in (cohort.time, cohort.score))
        forecast = before.given(times[:-1], scores[:-1]).scores(times[-1:])
        centiles.append(rng.uniform(forecast.below(scores[-1:]), forecast.at_most(scores[-1:])))
    return np.ravel(centiles)


def test_the_default_fit_converges_on_the_truth(fit):
    assert fit.model.verdict.converged
    draws = dict(zip(fit.model.parameter_names, fit.model.posterior.values.T, strict=True))
    # The latent scale is set by the cuts, so the truth is known in units of the noise.
    truths = {"dip": known.DIP, "sd_late": known.SD_LATE, "sd_dip": known.SD_DIP}
    truths |= {"b_late[x]": known.EFFECT, "b_dip[x]": 0, "departure[6]": 0}
    for name, truth in truths.items():
        estimate = draws[name] / draws["sigma"] * known.NOISE
        assert abs(estimate.mean() - truth) < 3 * estimate.std() < 0.3, name
    assert abs(draws["C"].mean() - known.TIME_CONSTANT) < 3 * draws["C"].std() < 3


def test_new_patients_scores_fall_evenly_in_their_forecasts(fit):
    centiles = randomised_centiles(fit.model, known_cohort(300, seed=5))
    assert stats.kstest(centiles, "uniform").pvalue > 0.01


def test_replicates_are_like_the_cohort_patient_by_patient(fit):
    copies = fit.replicate(COHORT, slice(None), 50, np.random.default_rng(1))
    assert (copies == 1).mean() == pytest.approx((COHORT.score == 1).mean(), abs=0.02)
    assert copies.std() == pytest.approx(COHORT.score.std(), rel=0.03)
    assert np.corrcoef(copies.mean(axis=0), COHORT.score)[0, 1] > 0.9


def test_the_sketch_is_close_to_the_fit(fit):
    values = fit.model.posterior.values
    sketch = provisional_fit(COHORT, BRIEF).posterior.values
    assert (
        np.abs(np.median(sketch, axis=0) - np.median(values, axis=0)) < values.std(axis=0)
    ).all()


@pytest.mark.parametrize(
    "kind",
    [
        *({"scale": scale} for scale in ("total", "pads", "yes or no", "laboratory")),
        {"scatter": 0.25},
        {"visits": (12,)},
    ],
    ids=str,
)
def test_each_kind_of_cohort_converges_and_is_forecast_fairly(kind):
    model = fit_model(known_cohort(60, **kind), BRIEF, threads=1).model
    assert model.verdict.converged
    centiles = randomised_centiles(model, known_cohort(150, seed=5, **kind))
    assert np.mean(np.abs(centiles - 0.5) < 0.4) == pytest.approx(0.8, abs=0.1)
    assert centiles.mean() == pytest.approx(0.5, abs=0.1)


def test_a_tiny_cohort_is_fitted_and_leaves_none_of_its_scores_behind():
    model = fit_model(known_cohort(3, scatter=0.2), BRIEF, threads=1).model
    design = model.posterior.design
    assert model.verdict.converged
    assert design.scores.piles + design.scores.pools + design.baselines.pools == ()


def baseline_effects(cohort, covariates):
    settings = BRIEF.replace(model=FLEXIBLE.replace(covariates=covariates))
    names = provisional_fit(cohort, settings).parameter_names
    return [name for name in names if name.startswith("b_late")]


def test_the_baseline_counts_once_and_only_if_it_varies():
    cohort, named = known_cohort(20), (Covariate(name="baseline"),)
    assert baseline_effects(cohort, ()) == ["b_late_baseline", "b_late_baseline_rank"]
    assert baseline_effects(cohort, named) == ["b_late[baseline]", "b_late_baseline_rank"]
    assert baseline_effects(replace(cohort, baseline=np.ones(20)), ()) == []


def test_a_constant_outcome_is_refused():
    with pytest.raises(InputError, match=r"Every follow-up score .* is the same"):
        fit_model(replace(COHORT, score=np.full(1000, 0.7)), BRIEF)


def test_a_fixed_run_has_its_length_and_the_same_numbers_on_any_threads():
    cohort, reports = known_cohort(15), []
    one = fit_model(cohort, FIXED, reports.append, threads=1).model
    assert one.draws_by_chain.shape[:2] == (3, 25)
    assert not one.verdict.converged
    assert np.array_equal(fit_model(cohort, FIXED).model.posterior.values, one.posterior.values)
    other_seed = fit_model(cohort, FIXED.replace(seed=2)).model
    assert not np.array_equal(other_seed.posterior.values, one.posterior.values)
    assert (np.diff([report.fraction for report in reports]) > 0).all()


def test_the_budget_ends_a_fit_that_cannot_meet_its_rule():
    rule = SamplerSettings(chains=2, warmup=20, max_draws=100, min_ess=10_000)
    model = fit_model(known_cohort(15), BRIEF.replace(sampler=rule)).model
    assert not model.verdict.converged
    assert model.draws_by_chain.shape[1] == 100


def test_a_prior_reaches_the_fit():
    model = fit_model(known_cohort(30), FIXED.with_options(s_effect=0.001)).model
    assert np.abs(model.posterior.population.effects).max() < 0.01


def test_the_methods_say_whose_model_it_is_and_can_be_typeset(fit):
    methods = fit.model.posterior.methods(fit.model)
    assert "not part of their paper" in methods.sentences[0]
    assert "month 3, month 6 and month 12" in methods.sentences[2]
    assert typst.compile(methods.equations.encode()).startswith(b"%PDF")


def test_the_model_file_gives_the_same_forecast(fit):
    (loaded,), one = parse_models(dump_models(fit.model)), COHORT.select(np.arange(200) == 7)
    (old,), (new,) = predictions(fit.model, one), predictions(loaded, one)
    assert new.scores(VISITS).cumulative == pytest.approx(old.scores(VISITS).cumulative, abs=1e-4)
    assert dump_models(loaded) == dump_models(fit.model)


@pytest.mark.parametrize(
    ("column", "value", "damage"),
    [
        (5, -0.1, None),
        (6, 1.2, None),
        (8, -0.5, None),
        (0, 0, lambda design: design["timeline"]["knots"].pop()),
        (0, 0, lambda design: design["timeline"]["knots"].reverse()),
        (0, 0, lambda design: design["scores"]["pools"].reverse()),
        (0, 0, lambda design: design.pop("scores")),
    ],
)
def test_what_no_fit_could_have_stored_is_refused(fit, column, value, damage):
    values, details = fit.model.posterior.values.copy(), fit.model.posterior.details()
    values[0, column], details = value, json.loads(json.dumps(details))
    if damage:
        damage(details["design"])
    with pytest.raises(ValueError, match=r"^it"):
        find_family("flexible").load(values, details)
