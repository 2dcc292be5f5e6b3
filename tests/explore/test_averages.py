from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from core.errors import InputError
from core.explore.averages import average_curve, mean_scaled_score, well_attended_visits
from core.explore.findings import average_finding, scaled_note
from core.explore.shape import shape_faults
from tests.cohorts import dystonia, public_file, simulated_237, small_cohort
from tests.explore.made_up import cohort_of, flipped, one_patient, one_visit, untidy

VISITS = [1, 6, 12, 24]


def noisy(means, n=60, seed=0, baseline=60):
    rng = np.random.default_rng(seed)
    return cohort_of(*[(baseline, VISITS, rng.normal(means, 5)) for _ in range(n)])


@pytest.mark.parametrize("scaled", [False, True])
def test_averages_match_pandas_and_scipy_on_dystonia(scaled):
    raw = pd.read_csv(public_file("cdystonia.csv")).query("treat != 'Placebo'")
    wide = raw.pivot(index="patient", columns="week", values="twstrs").dropna(thresh=2)
    wide = wide.div(wide[0], axis=0) if scaled else wide
    table = average_curve(dystonia(), scaled=scaled).set_index("visit")
    np.testing.assert_allclose(table["mean"], wide.mean())
    np.testing.assert_array_equal(table["n"], wide.count())
    for week in (2, 8, 16):
        interval = stats.ttest_1samp(wide[week].dropna(), 0).confidence_interval()
        np.testing.assert_allclose(table.loc[week, ["lower", "upper"]], interval)


def test_a_patient_scored_twice_at_a_visit_counts_once():
    table = average_curve(cohort_of((80, [1, 1], [10, 30]), (80, [1], [60])))
    assert table[["n", "mean"]].iloc[1].tolist() == pytest.approx([2, 40])


def test_a_baseline_of_zero_has_a_score_but_no_scaled_score():
    cohort = cohort_of((0, [1], [10]), (80, [1], [40]))
    assert average_curve(cohort)["n"].tolist() == [2, 2]
    assert average_curve(cohort, scaled=True)["mean"].tolist() == [1, 0.5]
    assert "leaves out 1 patient with a baseline of 0" in scaled_note(cohort)
    assert "from the worst possible score, 25" in scaled_note(untidy())
    with pytest.raises(InputError, match="no score can be scaled"):
        mean_scaled_score(cohort.select(np.array([True, False])), [1])


def test_higher_is_worse_mirrors_the_scores_and_their_intervals():
    plain, mirrored = average_curve(small_cohort()), average_curve(flipped(small_cohort()))
    np.testing.assert_allclose(mirrored[["mean", "lower"]], 100 - plain[["mean", "upper"]])


def test_the_average_shape_interpolates_visits_that_it_lacks():
    cohort = cohort_of((80, [2, 4], [20, 60]))
    assert mean_scaled_score(cohort, [1, 3, 9]) == pytest.approx([0.25, 0.5, 0.75])


def test_a_visit_that_few_reached_is_not_quoted():
    cohort = cohort_of(*[(80, [1, 12], [20, 60])] * 30, (80, [1, 60], [20, 0]))
    assert well_attended_visits(cohort).tolist() == [1, 12]


def test_the_finding_follows_the_scores():
    assert average_finding(one_patient()) == (
        "The one patient's score drops from 80 at baseline to 20 at month 1, "
        "and stands at 60 at month 12."
    )
    assert "worsens from 20 at baseline to 80 at week 1" in average_finding(
        replace(flipped(one_patient()), unit="weeks")
    )
    assert "of 40 patients goes from" in average_finding(one_visit())


@pytest.mark.parametrize(
    ("means", "kinds"),
    [
        ([20, 40, 50, 50], []),
        ([20, 40, 60, 60], []),
        ([60, 60, 60, 60], ["no drop"]),
        ([20, 50, 45, 30], ["later decline"]),
        ([20, 50, 70, 75], ["ends above baseline"]),
        ([70, 75, 80, 80], ["no drop", "ends above baseline"]),
    ],
)
def test_shape_faults(means, kinds):
    assert [fault.kind for fault in shape_faults(noisy(means))] == kinds


@pytest.mark.parametrize("load", [simulated_237, dystonia, one_patient, one_visit])
def test_recovering_cohorts_have_no_fault(load):
    assert shape_faults(load()) == ()


def test_the_best_patients_leaving_is_not_a_decline():
    cohort = cohort_of(*[(90, [1, 6], [50, 80])] * 30, *[(90, VISITS, [10, 20, 25, 25])] * 30)
    assert shape_faults(cohort) == ()


def test_faults_are_worded_in_the_instruments_direction():
    (fault,) = shape_faults(flipped(cohort_of((60, [1, 6], [20, 75]))))
    assert "ends better than baseline, by 15 points at month 6" in fault.sentence
