from dataclasses import replace

import numpy as np
import pytest

from core.cohort.reading.intake import read_cohort
from core.cohort.reading.settings import ReadingSettings
from core.model.suggested_family import suggest_family
from tests.cohorts import DATA, simulated_237, small_cohort


@pytest.mark.parametrize(
    ("file", "reading", "reason"),
    [
        ("simulated-epic.csv", {"score": "urinary", "range": (0, 100)}, "best possible score"),
        ("simulated-ipss.csv", {}, "ends better than the baseline"),
        ("odd/yes-no.csv", {"range": (0, 1)}, "only 2 different values"),
    ],
)
def test_scores_that_break_the_papers_assumptions_get_the_flexible_curve(file, reading, reason):
    suggestion = suggest_family(read_cohort(DATA / file, ReadingSettings(**reading)).cohort)
    assert suggestion.family == "flexible"
    assert reason in suggestion.reason


def test_a_late_decline_gets_it_too():
    cohort = small_cohort(80)
    declining = replace(cohort, score=cohort.score * np.where(cohort.visit == 48, 0.6, 1))
    assert "declines later" in suggest_family(declining).reason


def test_the_papers_own_cohorts_keep_the_papers_model():
    cohorts = [simulated_237(), *(small_cohort(80, seed) for seed in range(10))]
    assert {suggest_family(cohort).family for cohort in cohorts} == {"paper"}
