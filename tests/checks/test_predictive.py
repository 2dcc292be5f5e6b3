from dataclasses import replace

import numpy as np
import pytest

from core.checks.accuracy.boundary_forms import compare_forms
from core.checks.predictive.finding import boundary_finding, calls_for_remedy, predictive_finding
from core.checks.predictive.predictive import beyond_chance, check_predictions, split_tail
from core.checks.sensitivity.prior_and_posterior import STAGES, prior_and_posterior
from core.cohort.filters import apply_filters
from core.cohort.scale import Scale
from core.model.fitting import fit_model
from core.model.paper.fit import PaperFit
from core.model.paper.population import Population
from core.model.settings import SamplerSettings, Settings
from core.running.batch import FitTally
from core.workspace.demo import demo_settings
from tests.checks.helpers import FLOORED_TRUTH, held_out_under, with_scores
from tests.cohorts import SMALL_TRUTH, demo_cohort, small_cohort

VISITS = (1, 6, 24)


def drawn_with_known_curves(n_patients, seed):
    """A cohort, and the fit of an oracle who knows every patient's true curve."""
    cohort, rng = small_cohort(n_patients, seed, visits=VISITS), np.random.default_rng([seed, 1])
    curves = SMALL_TRUTH.draw_curves(cohort.covariates.to_numpy(), rng)
    level = curves[:, cohort.patient].level(cohort.baseline[cohort.patient], cohort.time)
    cohort = replace(cohort, score=SMALL_TRUTH.draw_scores(level, rng)[0])
    return cohort, PaperFit(None, curves, SMALL_TRUTH)


def test_ties_are_split():
    assert split_tail(np.array([0.0, 0, 0, 1, -1, 1, 1, 1, 1])) == (5 + 2 / 2) / 8


def test_many_comparisons_together_raise_false_alarms_at_the_stated_rate():
    rng = np.random.default_rng(1)
    alarms = sum(beyond_chance(rng.normal(size=(500, 20)), 0).any() for _ in range(1000))
    assert 3 <= alarms <= 25


def test_the_observed_statistics_are_the_papers(monkeypatch):
    monkeypatch.setattr("core.checks.predictive.predictive._SCORES_AT_ONCE", 20)
    cohort, fit = drawn_with_known_curves(30, 1)
    scores = cohort.score.reshape(30, 3)
    answered = np.arange(90) != 2
    cohort = replace(
        cohort,
        **{name: getattr(cohort, name)[answered] for name in ("patient", "time", "visit", "score")},
    )
    first, last = scores[:, 0], np.append(scores[0, 1], scores[1:, 2])
    changes = np.array([cohort.baseline - last, cohort.baseline - first, last - first])
    check = check_predictions(fit, cohort, seed=1)
    expected = 100 * np.append(changes.mean(axis=1), (changes / cohort.baseline).mean(axis=1))
    np.testing.assert_allclose(check.statistics_table.observed, expected)
    floor = check.boundary_table.query("boundary == 'floor'")
    assert list(floor.n) == [30, 30, 29]
    assert floor.observed.iloc[1] == (scores[:, 1] == 0).mean()
    np.testing.assert_allclose(floor.replicated, 0.06 * 0.7, atol=0.004)


def test_data_drawn_from_the_model_passes(small_fit):
    assert predictive_finding(check_predictions(small_fit, small_cohort(), 1)).status == "pass"
    checks = (check_predictions(*drawn_with_known_curves(80, seed)[::-1], 1) for seed in range(10))
    assert sum(predictive_finding(check).status == "fail" for check in checks) <= 1


def test_a_late_decline_fails_for_the_cohort_and_for_its_patients():
    cohort, fit = drawn_with_known_curves(80, 1)
    declined = with_scores(
        cohort, lambda score, visit, _: np.where(visit == 24, 0.6 * score, score)
    )
    check = check_predictions(fit, declined, 1)
    finding = predictive_finding(check)
    assert finding.status == "fail"
    assert list(check.statistics_table.misfit) == [True, False, True] * 2
    assert any("patients the total drop is far larger" in line for line in finding.warnings)
    assert not calls_for_remedy(check, Settings())


def test_a_patient_with_a_slip_heads_the_list():
    cohort, fit = drawn_with_known_curves(30, 2)
    slip = (cohort.patient == 17) & (cohort.visit == 1)
    tidy = with_scores(cohort, lambda score, *_: np.where(slip, 0.97, score.clip(0.01, 0.6)))
    no_boundary = Population.of(
        SMALL_TRUTH.z, SMALL_TRUTH.b, SMALL_TRUTH.phi, np.array([[0.0, 0.5]])
    )
    table = check_predictions(replace(fit, patient_population=no_boundary), tidy, 1).patient_table
    assert table.patient.iloc[0] == cohort.ids[17]


@pytest.mark.slow
def test_the_demos_early_zeros_fail_the_papers_form_and_pass_the_remedy():
    brief = SamplerSettings(chains=2, warmup=48, draws=50)
    settings = demo_settings().replace(sampler=brief)
    cohort = apply_filters(demo_cohort(), settings.filters).cohort
    paper, remedy = (
        check_predictions(
            fit_model(cohort, settings.with_options(boundary=form), threads=1), cohort, 1
        )
        for form in ("constant", "curve")
    )
    assert calls_for_remedy(paper, Settings())
    assert boundary_finding(paper).warnings[0].startswith("At month 1,")
    assert boundary_finding(remedy).status == "pass"


def test_where_higher_is_worse_the_floor_is_named_as_the_highest_score():
    cohort, fit = drawn_with_known_curves(60, 1)
    floored = with_scores(cohort, lambda score, visit, _: np.where(visit == 6, 0, score))
    flipped = replace(floored, scale=Scale(low=0, high=35, higher_is_worse=True))
    (warning,) = boundary_finding(check_predictions(fit, flipped, 1)).warnings
    assert warning.startswith("At month 6, 100% of answers are exactly 35, the worst possible")


@pytest.mark.parametrize(("truth_is_remedy", "status"), [(True, "pass"), (False, "fail")])
def test_cross_validation_favours_the_form_that_made_the_data(truth_is_remedy, status):
    constant = Population.of(
        FLOORED_TRUTH.z, FLOORED_TRUTH.b, FLOORED_TRUTH.phi, np.array([[0.2, 0.01]])
    )
    cohort = small_cohort(80, truth=FLOORED_TRUTH if truth_is_remedy else constant, visits=VISITS)
    paper, remedy = (held_out_under(each, cohort) for each in (constant, FLOORED_TRUTH))
    assert compare_forms(paper, remedy, FitTally()).finding.status == status


def test_each_stage_of_learning_narrows_a_patients_curves(small_fit):
    curves = prior_and_posterior(small_fit, small_cohort(), 3, seed=1)
    spread = curves[curves.curve > 0].groupby(["stage", "time"]).score.std().groupby("stage").mean()
    assert spread[STAGES[0]] > spread[STAGES[1]] > spread[STAGES[2]]
    assert curves.score.between(0, 100 * small_cohort().baseline[3]).all()
