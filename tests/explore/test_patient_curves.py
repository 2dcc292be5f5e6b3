from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import least_squares

from core.curve.least_squares import LONGEST_C
from core.curve.shape import shape
from core.explore.single_patients import fit_patient_curves
from tests.cohorts import dystonia, simulated_237, small_cohort, squared_errors
from tests.explore.made_up import cohort_of

MONTHS = np.array([1, 2, 4, 8, 12, 24, 48.0])


def exact(a, b, c, times=MONTHS, baseline=80):
    return baseline, times, baseline * shape(times, a, b, c)


def scipy_error(cohort, patient, allow_gain):
    rows = cohort.patient == patient
    time, score, baseline = cohort.time[rows], cohort.score[rows], cohort.baseline[patient]
    bounds = [-np.inf if allow_gain else 0, 0, 1e-6], [1, 1, LONGEST_C * time[-1]]
    return min(
        2 * least_squares(lambda p: baseline * shape(time, *p) - score, start, bounds=bounds).cost
        for start in ([0.5, 0.5, 0.7], [0.3, 0.8, 5], [0.1, 0.9, 40])
    )


@pytest.mark.parametrize("allow_gain", [False, True])
@pytest.mark.parametrize("load", [simulated_237, dystonia])
def test_error_is_no_worse_than_scipy_from_several_starts(load, allow_gain):
    cohort = load()
    errors = squared_errors(fit_patient_curves(cohort, allow_gain=allow_gain), cohort)
    for patient in range(15):
        assert errors[patient] <= scipy_error(cohort, patient, allow_gain) + 1e-9


def test_exact_curves_are_recovered():
    truths = [(0.3, 0.8, 5), (0, 1, 12), (0.6, 0.4, 1.5)]
    fits = fit_patient_curves(cohort_of(*(exact(*truth) for truth in truths)))
    found = np.column_stack([fits.estimates(letter) for letter in "ABC"])
    np.testing.assert_allclose(found, truths, atol=1e-4)
    assert all(fits.determined[letter].all() for letter in "ABC")


def test_only_a_free_curve_ends_above_baseline():
    cohort = cohort_of(exact(-0.5, 0.7, 6, baseline=50))
    assert fit_patient_curves(cohort).curves.a[0] == 0
    free = fit_patient_curves(cohort, allow_gain=True)
    assert free.curves.a[0] == pytest.approx(-0.5, abs=1e-4)
    assert free.share_at(48)[0] == pytest.approx(shape(48, -0.5, 0.7, 6), abs=1e-4)


@pytest.mark.parametrize("seed", range(3))
def test_noise_gives_curves_within_bounds_that_beat_a_level_line(seed):
    cohort = small_cohort(200, seed)
    cohort = replace(cohort, score=np.random.default_rng(seed).random(len(cohort.score)).round(1))
    fits = fit_patient_curves(cohort)
    for share in (fits.curves.a, fits.curves.b):
        assert ((share >= 0) & (share <= 1)).all()
    scores = cohort.score.reshape(200, -1)
    level = np.minimum(scores.mean(axis=1), cohort.baseline)
    assert (
        squared_errors(fits, cohort) <= ((scores - level[:, None]) ** 2).sum(axis=1) + 1e-12
    ).all()


def test_the_unit_of_time_changes_only_c():
    cohort = small_cohort()
    months, days = (fit_patient_curves(replace(cohort, time=cohort.time * k)) for k in (1, 30))
    timed = months.determined["C"]
    np.testing.assert_allclose(days.curves.c[timed], 30 * months.curves.c[timed], rtol=1e-4)
    in_days = squared_errors(days, replace(cohort, time=cohort.time * 30))
    np.testing.assert_allclose(in_days, squared_errors(months, cohort), atol=1e-10)


@pytest.mark.parametrize(
    ("series", "determined"),
    [
        pytest.param((80, [1, 48], [10, 60]), "", id="two scores"),
        pytest.param((80, [1, 1, 48, 48], [10, 12, 60, 62]), "", id="two times, scored twice"),
        pytest.param((0, MONTHS, MONTHS), "", id="baseline of zero"),
        pytest.param(exact(0.2, 0.6, 20, MONTHS[:3]), "", id="left while climbing"),
        pytest.param((80, MONTHS[:3], [0, 0, 0]), "", id="left before anyone recovers"),
        pytest.param((80, MONTHS, 0 * MONTHS), "A", id="never recovers"),
        pytest.param((80, [24, 36, 48], [60, 60, 60]), "A", id="first seen late"),
        pytest.param((80, MONTHS, 60 + 0 * MONTHS), "AB", id="no rise to time"),
    ],
)
def test_estimates_that_the_visits_do_not_determine(series, determined):
    fits = fit_patient_curves(cohort_of(series, *[exact(0.3, 0.8, 5)] * 3))
    assert "".join(letter for letter in "ABC" if fits.determined[letter][0]) == determined


def test_no_patients():
    assert len(fit_patient_curves(small_cohort().select(np.zeros(40, bool))).n_times) == 0
