from dataclasses import replace

import numpy as np
import pytest

from core.curve.shape import shape
from core.errors import InputError
from core.explore.baseline_table import patient_facts
from core.explore.single_patients import (
    find_patient,
    fit_patient_curves,
    next_dozen,
    series_with_curves,
)
from tests.cohorts import small_cohort
from tests.explore.made_up import cohort_of, flipped


def test_nobody_is_shown_twice_before_everyone_has_been():
    shown = np.concatenate([next_dozen(np.arange(30), turn, seed=1) for turn in range(3)])
    assert len(shown) == 36
    assert sorted(shown[:30]) == list(range(30))


def test_looking_up_a_patient():
    cohort = replace(small_cohort(4), ids=("ab", "AB", "007", "x7"))
    assert [find_patient(cohort, typed) for typed in ("AB", " 007 ", "X7")] == [1, 2, 3]
    with pytest.raises(InputError, match=r'"7": try one like 007, x7\.'):
        find_patient(cohort, "7")
    with pytest.raises(InputError, match="try one like ab, AB"):
        find_patient(cohort, "Ab")


def test_a_curve_runs_from_the_baseline_to_the_last_score_in_the_files_units():
    times = np.array([1, 3, 6, 12, 24])
    exact = (80, times, 80 * shape(times, 0.25, 0.5, 4))
    cohort = flipped(cohort_of(exact, (80, [1, 48], [10, 60]), age=[61, np.nan]))
    fits = fit_patient_curves(cohort)
    table = series_with_curves(cohort, fits, np.arange(2))
    curve = table.query("kind == 'curve'")
    assert set(curve.patient) == {"0"}
    assert curve.score.iloc[[0, 1, -1]].tolist() == pytest.approx(
        [20, 70, 100 - exact[2][-1]], 1e-3
    )
    assert table.query("patient == '1'").score.tolist() == pytest.approx([20, 90, 40])
    assert patient_facts(cohort, fits, 0).Value.tolist() == ["61", "20", "25%", "50%", "4.0 months"]
    assert set(patient_facts(cohort, fits, 1).Value) == {"not recorded", "20", "not determined"}
