from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from core.checks.accuracy.accuracy import measure_accuracy
from core.checks.accuracy.held_out import BATCHES
from core.checks.accuracy.simple_methods import class_median
from core.cohort.features import Covariate
from core.cohort.scale import Scale
from core.model.paper.simulate import PAPER_VISITS
from core.running.batch import FitTally
from tests.checks.helpers import COVARIATES, held_out_under, truth_with, with_scores
from tests.cohorts import SMALL_SETTINGS, SMALL_TRUTH, small_cohort

VISITS = (1, 6, 24)


def accuracy_of(cohort, population=SMALL_TRUTH, train=None):
    return measure_accuracy(
        held_out_under(population, cohort, train), COVARIATES, FitTally(), SMALL_SETTINGS.family
    )


@pytest.fixture(scope="module")
def held():
    return held_out_under(SMALL_TRUTH, small_cohort(100, visits=VISITS))


def test_errors_and_paired_differences_match_scipy(held):
    accuracy = measure_accuracy(held, COVARIATES, FitTally(), SMALL_SETTINGS.family)
    at_6 = held.cohort.visit == 6
    model, average = (
        100 * np.abs(each - held.score)[at_6] for each in (held.forecasts.median, held.average)
    )
    row = accuracy.table.set_index(["method", "visit"]).loc["model", "6"]
    assert (row.n, row.mae, row.se) == pytest.approx((100, model.mean(), stats.sem(model)))
    gap = accuracy.differences.set_index(["method", "visit"]).loc["average", "6"]
    interval = stats.ttest_rel(model, average).confidence_interval()
    assert (gap.lower, gap.upper) == pytest.approx(tuple(interval))
    assert list(accuracy.table) == ["method", "visit", "n", "mae", "se", "coverage"]
    assert list(accuracy.overall.index) == ["model", "average", "regression", "class-median"]
    assert accuracy.table.coverage.notna().eq(accuracy.table.method == "model").all()


def test_errors_are_in_the_instruments_points_whichever_way_it_runs(held):
    flipped = replace(held.cohort, scale=Scale(low=0, high=35, higher_is_worse=True))
    percent, ipss = (
        measure_accuracy(each, COVARIATES, FitTally(), SMALL_SETTINGS.family)
        for each in (held, replace(held, cohort=flipped))
    )
    np.testing.assert_allclose(ipss.table.mae, 0.35 * percent.table.mae)
    np.testing.assert_allclose(ipss.coverage.width, 0.35 * percent.coverage.width)


def test_the_class_median_is_that_of_the_scaled_scores():
    cohort = small_cohort(30, visits=VISITS)
    forecast = class_median(cohort, [Covariate(name="x1", edges=(0,))])
    rows = (cohort.covariates.x1.to_numpy()[cohort.patient] >= 0) & (cohort.visit == 6)
    baseline = cohort.baseline[cohort.patient[rows]]
    np.testing.assert_allclose(forecast[rows], baseline * np.median(cohort.score[rows] / baseline))


@pytest.mark.parametrize("seed", range(4))
def test_data_drawn_from_the_model_passes(seed):
    finding = accuracy_of(small_cohort(100, seed, visits=VISITS)).finding
    assert (finding.status, finding.warnings) == ("pass", ())


def test_a_model_that_adds_nothing_to_the_average_shape_says_so(held):
    ahead, level = (
        measure_accuracy(each, COVARIATES, FitTally(), SMALL_SETTINGS.family).finding.headline
        for each in (held, replace(held, average=held.forecasts.median))
    )
    assert ahead.startswith("The forecasts hold up: ")
    assert level.startswith("The forecasts hold up, though not clearly ahead of the average")


def test_many_boundary_answers_raise_coverage_without_being_a_miss():
    truth = truth_with(boundary_values=[0.6, 0.4])
    cohort = small_cohort(200, truth=truth, visits=VISITS)
    accuracy = accuracy_of(cohort, truth, cohort)
    assert accuracy.overall.coverage["model"] == 1
    assert not accuracy.coverage.miss.any()
    assert "expected to hold 100%" in accuracy.finding.details[-1]
    np.testing.assert_allclose(accuracy.calibration.coverage, accuracy.calibration.level, atol=0.04)


@pytest.mark.parametrize(
    ("noise", "words", "status"), [(0.001, "too narrow", "fail"), (0.3, "wider than", "caution")]
)
def test_ranges_of_the_wrong_width_are_named(noise, words, status):
    spreads = [0.01, 0.01, 0.01] if noise < 0.02 else [0.08, 0.08, 0.15]
    finding = accuracy_of(
        small_cohort(100, visits=VISITS), truth_with(phi=[*spreads, noise])
    ).finding
    assert finding.status == status
    assert any("miss their coverage" in line and words in line for line in finding.warnings)


def test_a_miss_at_one_visit_is_found_although_the_whole_is_near_enough():
    cohort = small_cohort(60, visits=PAPER_VISITS)
    odd = (cohort.visit == 8) & (cohort.patient % 3 == 0)
    broken = with_scores(cohort, lambda score, *_: np.where(odd, 0.99, score))
    accuracy = accuracy_of(broken)
    assert set(accuracy.coverage[accuracy.coverage.miss != 0].group) == {"8"}
    assert any(
        line.startswith("Some ranges miss their coverage: at month 8,")
        for line in accuracy.finding.warnings
    )


def test_a_model_with_the_effects_backwards_does_worse_than_the_average_shape():
    finding = accuracy_of(small_cohort(100, visits=VISITS), truth_with(b=-SMALL_TRUTH.b[0])).finding
    assert finding.status == "fail"
    assert "the model does worse than the average shape" in finding.headline


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (
            lambda score, visit, baseline: np.where(visit == 24, 1.3 * baseline, score),
            "ends above baseline",
        ),
        (lambda score, visit, baseline: baseline + 0.01 * np.sin(1e3 * score), "no drop"),
        (
            lambda score, visit, baseline: np.where(visit == 24, 0.3 * score, score),
            "declines later",
        ),
    ],
)
def test_an_outcome_that_is_no_recovery_curve_fails_with_its_cause(change, cause):
    finding = accuracy_of(with_scores(small_cohort(40, visits=VISITS), change)).finding
    assert finding.status == "fail"
    assert any("no recovery curve" in line and cause in line for line in finding.warnings)


def test_few_patients_are_no_clean_pass():
    finding = accuracy_of(small_cohort(8, seed=2, visits=VISITS)).finding
    assert finding.status == "caution"
    assert "8 patients are too few" in finding.headline


def test_batches_that_disagree_break_the_rule(held):
    assert measure_accuracy(held, COVARIATES, FitTally(), SMALL_SETTINGS.family).sampled_enough
    drifting = held.forecasts.batch_medians + np.linspace(-0.2, 0.2, BATCHES)
    noisy = replace(held, forecasts=replace(held.forecasts, batch_medians=drifting))
    accuracy = measure_accuracy(noisy, COVARIATES, FitTally(), SMALL_SETTINGS.family)
    assert not accuracy.sampled_enough
    assert "Monte Carlo error" in accuracy.finding.warnings[0]
