from dataclasses import replace

import numpy as np
import pytest

from core.explore.comparison_text import dropout_sentence, leavers_table
from core.explore.dropout import find_dropout
from tests.cohorts import small_cohort
from tests.explore.made_up import cohort_of, flipped, one_patient


def sentence(cohort):
    return dropout_sentence(cohort, find_dropout(cohort))


def leaving_after(cohort, last_visit):
    keep = cohort.visit <= last_visit[cohort.patient]
    names = ("patient", "time", "visit", "score")
    return replace(cohort, **{name: getattr(cohort, name)[keep] for name in names})


def test_attendance_tells_a_missed_visit_from_a_departure():
    series = [(80, [1, 6, 12], [20, 40, 60])] * 2 + [(80, [1, 12], [20, 60]), (80, [1], [5])]
    cohort = cohort_of(*series)
    dropout = find_dropout(cohort)
    assert dropout.attendance.query("visit == 6")["patients"].tolist() == [2, 1, 1]
    assert leavers_table(cohort, dropout).iloc[0].tolist() == ["3", 1, 5, 20]
    assert sentence(cohort).startswith("1 of 4 patients (25%) stopped answering before month 12.")
    assert "too few" in sentence(cohort)
    assert sentence(one_patient()).startswith("Nobody stopped")


def test_leaving_because_of_a_poor_score_is_found_in_either_direction():
    cohort = small_cohort(200)
    poor = cohort.score[cohort.visit == 6] < 0.2
    cohort = leaving_after(cohort, np.where(poor, 6, 48))
    for each in (cohort, flipped(cohort)):
        assert "last scores were worse" in sentence(each)
    at_six = 100 * cohort.score[cohort.visit == 6]
    gap = find_dropout(cohort).gap
    assert gap.estimate == pytest.approx(at_six[poor].mean() - at_six[~poor].mean())
    variances = [side.var(ddof=1) / len(side) for side in (at_six[poor], at_six[~poor])]
    assert gap.se == pytest.approx(np.sqrt(sum(variances)), rel=0.01)


def test_leaving_early_at_random_is_not_mistaken_for_doing_worse():
    cohort, rng = small_cohort(200), np.random.default_rng(0)
    z = [
        find_dropout(leaving_after(cohort, rng.choice([1, 3, 6, 48, 48], 200))).gap.z
        for _ in range(30)
    ]
    assert abs(np.mean(z)) < 0.6
    assert 0.6 < np.std(z) < 1.4
