import numpy as np
import pytest
from scipy import stats

from core.checks.estimates import Estimate, clustered_difference, clustered_mean


def test_with_one_value_a_patient_it_is_students_interval():
    values = np.random.default_rng(1).normal(size=12)
    estimate = clustered_mean(values, np.arange(12))
    interval = stats.ttest_1samp(values, 0).confidence_interval()
    assert (estimate.lower, estimate.upper) == pytest.approx(tuple(interval))


def test_repeating_a_patients_score_adds_no_precision():
    values = np.random.default_rng(1).normal(size=12)
    repeated = clustered_mean(np.repeat(values, 9), np.repeat(np.arange(12), 9))
    assert repeated.se == pytest.approx(stats.sem(values))


def test_intervals_cover_when_scores_cluster_in_unequal_patients():
    rng, covered = np.random.default_rng(2), 0
    for _ in range(1000):
        patient = np.repeat(np.arange(60), rng.integers(1, 12, 60))
        values = rng.normal(size=60)[patient] + 0.5 * rng.normal(size=len(patient))
        covered += clustered_mean(values, patient).clear_sign() == 0
    assert 925 <= covered <= 970


def test_one_patient_proves_nothing_and_missing_values_are_skipped():
    estimate = clustered_mean([5, 7, np.nan], np.array([0, 0, 1]))
    assert (estimate.mean, estimate.n, estimate.clear_sign()) == (6, 2, 0)


def test_a_difference_within_the_same_patients_is_the_paired_one():
    first, second = np.random.default_rng(3).normal(size=(2, 12))
    gap = clustered_difference((first, np.arange(12)), (second, np.arange(12)))
    interval = stats.ttest_rel(first, second).confidence_interval()
    assert (gap.lower, gap.upper) == pytest.approx(tuple(interval))


def test_a_difference_from_a_subgroup_has_the_spread_of_repeated_cohorts():
    rng, gaps = np.random.default_rng(4), []
    for _ in range(1000):
        removed = rng.random(150) < 0.2
        values, patient = rng.normal(3 * removed), np.arange(150)
        gaps.append(clustered_difference((values, patient), (values[~removed], patient[~removed])))
    spread = np.std([gap.mean for gap in gaps])
    assert np.mean([gap.se for gap in gaps]) == pytest.approx(spread, rel=0.07)


def test_a_gap_on_a_scale_of_0_to_1_is_not_rounded_away():
    assert Estimate(-1.2, 0.1, 900, 900).in_words() == "1.20 points (95% interval 1.00 to 1.40)"
    assert Estimate(0.0012, 0.0001, 900, 900).in_words().startswith("0.0012 points (95% ")
