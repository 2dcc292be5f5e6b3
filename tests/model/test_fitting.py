"""Whole fits, against the literal program and known truths."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from core.cohort.features import Covariate
from core.errors import InputError
from core.model.fitting import fit_model, provisional_fit
from core.model.paper.options import Priors
from core.model.settings import ModelSettings, SamplerSettings, Settings
from core.running.keys import ResultKey
from tests.cohorts import SMALL_SETTINGS, SMALL_TRUTH, dystonia, small_cohort
from tests.literal import literal_model, literal_population
from tests.posteriors import assert_same_posterior

BRIEF = SMALL_SETTINGS.replace(sampler=SamplerSettings(warmup=20, draws=20))
LOOSE = SamplerSettings(max_rhat=1.05, min_ess=100)


@pytest.mark.slow
def test_the_posterior_is_the_literal_programs():
    cohort = small_cohort(6, visits=(1, 4, 12, 48))
    # Wide spreads, under which the literal program mixes well enough to be an oracle.
    priors = Priors(lambda_a=1, lambda_b=1, lambda_c=3)
    settings = with_priors(priors).replace(sampler=SamplerSettings(min_ess=1000))
    model = fit_model(cohort, settings).model
    literal = literal_model(
        cohort, model.features.matrix(cohort.characteristics), model.posterior.priors
    )
    fit = literal.sample(warmup=400, samples=1200, delta=0.97, refresh=0)
    assert_same_posterior(model.posterior, literal_population(fit))


def fit_key(cohort, settings):
    return ResultKey("fit", cohort, settings).name


def with_priors(priors):
    return SMALL_SETTINGS.with_options(**dict(priors))


def test_known_parameters_are_recovered():
    model = fit_model(small_cohort(200), SMALL_SETTINGS.replace(sampler=LOOSE)).model
    draws, truth = model.posterior.values, SMALL_TRUTH.values[0]
    assert (abs(draws.mean(axis=0) - truth) < 3.5 * draws.std(axis=0)).all()
    # The priors' standard deviation is 1, so the scores did the work.
    assert (draws.std(axis=0) < 0.2).all()


def test_the_default_fit_meets_its_rule(small_fit):
    verdict = small_fit.model.verdict
    assert verdict.converged
    assert verdict.divergences == 0
    assert verdict.advice == ()
    assert [each.name for each in verdict.parameters] == list(small_fit.model.parameter_names)
    assert all(p.rhat <= 1.01 and min(p.ess_bulk, p.ess_tail) >= 400 for p in verdict.parameters)


def test_the_dystonia_trial_converges():
    covariates = (Covariate(name="age"), Covariate(name="baseline"))
    fit = fit_model(dystonia(), Settings(model=ModelSettings(covariates=covariates)))
    assert fit.model.verdict.converged


def test_every_drawn_curve_rises_and_stays_between_zero_and_the_baseline(small_fit):
    cohort, rng = small_cohort(), np.random.default_rng(1)
    features = small_fit.model.features.matrix(cohort.characteristics)
    new_patients = small_fit.model.posterior.draw_curves(3 * features, rng)
    baseline = cohort.baseline[:, None]
    for curves in (small_fit.patient_curves, new_patients):
        level = curves[:, :, None].level(baseline, np.geomspace(0.01, 500, 12))
        assert (np.diff(level) >= 0).all()
        assert ((level >= 0) & (level <= baseline)).all()


def test_patients_draws_go_with_their_own_population_draws(small_fit):
    log_c = np.log(small_fit.patient_curves.c).mean(axis=1)
    assert stats.spearmanr(log_c, small_fit.patient_population.z[:, 2])[0] > 0.5


def with_small_level(cohort):
    site = pd.Categorical(np.where(np.arange(cohort.n_patients) < 2, "rare", "usual"))
    return replace(cohort, covariates=cohort.covariates.assign(site=site))


def test_a_seed_gives_the_same_numbers_on_any_number_of_cores():
    cohort = with_small_level(small_cohort(12))
    settings = BRIEF.replace(model=ModelSettings(covariates=(Covariate(name="site"),)))
    one, two, other = (
        fit_model(cohort, settings.replace(seed=seed), threads=threads).model
        for seed, threads in ((5, 1), (5, 2), (6, 2))
    )
    assert np.array_equal(one.posterior.values, two.posterior.values)
    assert not np.array_equal(one.posterior.values, other.posterior.values)
    assert len(one.posterior) == 4 * 20
    assert 'Very few patients have "site" rare,' in one.verdict.advice[0]


@pytest.mark.slow
def test_a_warm_start_skips_warm_up_and_gives_the_same_posterior():
    cohort = small_cohort(20)
    warm = [fit_model(cohort, SMALL_SETTINGS)]

    def run(priors, warm_start):
        reports = []
        fit = fit_model(cohort, with_priors(priors), reports.append, earlier=warm_start)
        return fit.model, sum(report.stage == "Warming up" for report in reports)

    for priors, suits in ((Priors(s_a=0.6, lambda_b=15), True), (Priors(mu_c=40, s_c=0.05), False)):
        (warmed, warm_steps), (cold, cold_steps) = run(priors, warm), run(priors, [])
        assert (warm_steps < cold_steps / 4) == suits
        assert_same_posterior(warmed.posterior, cold.posterior)


def test_a_warm_start_from_other_patients_is_ignored():
    settings = SMALL_SETTINGS.replace(sampler=SamplerSettings(draws=20))
    warm = [fit_model(small_cohort(10, seed=2), BRIEF)]
    cold, warmed = (fit_model(small_cohort(10), settings, earlier=w) for w in ([], warm))
    assert np.array_equal(cold.model.posterior.values, warmed.model.posterior.values)


def test_a_fit_never_stops_short_of_the_rule_that_judges_it():
    # Runs this short end close to the rule, where two measures of the draws would disagree.
    sampler = SamplerSettings(chains=2, warmup=20, max_rhat=1.2, min_ess=60)
    for seed in range(8):
        model = fit_model(small_cohort(5), Settings(sampler=sampler, seed=seed)).model
        assert model.verdict.converged


def test_past_the_budget_it_stops_and_says_why():
    sampler, reports = SamplerSettings(min_ess=50_000, max_draws=100), []
    model = fit_model(
        small_cohort(10), SMALL_SETTINGS.replace(sampler=sampler), reports.append
    ).model
    assert len(model.posterior) <= 4 * (100 + 32)
    assert model.verdict.status == "not converged"
    assert any(each.meaning in model.verdict.headline for each in model.verdict.parameters)
    assert "more than 100 draws" in model.verdict.advice[-1]
    fractions = [report.fraction for report in reports]
    assert fractions == sorted(fractions)
    assert fractions[-2] < fractions[-1] == 1


@pytest.mark.parametrize("boundary", ["constant", "curve"])
@pytest.mark.slow
def test_scores_that_are_all_on_the_boundary_can_be_fitted(boundary):
    cohort = small_cohort(10)
    cohort = replace(cohort, score=(np.arange(len(cohort.score)) % 4 == 0).astype(float))
    model = fit_model(
        cohort, Settings(model=ModelSettings(options={"boundary": boundary}), sampler=LOOSE)
    ).model
    floor, ceiling = model.posterior.boundary_chances(np.full(len(model.posterior), 0.05))
    assert model.verdict.converged
    assert floor.mean() > 0.5
    assert (floor + ceiling).mean() > 0.7
    if boundary == "constant":
        assert np.mean(model.posterior.boundary_values[:, 1]) == pytest.approx(16 / 62, abs=0.02)
        assert np.std(model.posterior.z, axis=0) == pytest.approx(np.ones(3), abs=0.25)


def test_provisional_curves_are_labelled_and_close(small_fit):
    sketch, final = (
        provisional_fit(small_cohort(), SMALL_SETTINGS),
        small_fit.model.posterior,
    )
    assert sketch.verdict.status == "provisional"
    gap = np.median(sketch.posterior.values, axis=0) - np.median(final.values, axis=0)
    assert (abs(gap) < 1.5 * final.values.std(axis=0)).all()


def test_the_key_follows_what_changes_the_numbers_and_nothing_else():
    cohort = small_cohort(5)
    keys = [
        fit_key(cohort, SMALL_SETTINGS),
        fit_key(small_cohort(5, seed=2), SMALL_SETTINGS),
        fit_key(cohort, SMALL_SETTINGS.replace(seed=2)),
        fit_key(cohort, with_priors(Priors(lambda_m=9))),
        fit_key(cohort, BRIEF),
    ]
    assert len(set(keys)) == len(keys)
    renamed = SMALL_SETTINGS.replace(reading=SMALL_SETTINGS.reading.replace(id="other"))
    assert fit_key(cohort, renamed) == keys[0]


def test_no_patients_is_bad_input():
    with pytest.raises(InputError, match="No patients are left"):
        fit_model(small_cohort(3).select(np.zeros(3, dtype=bool)), Settings())
