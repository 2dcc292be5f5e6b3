import numpy as np
import pytest
from scipy import stats

from core.checks.estimates import clustered_mean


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
