import numpy as np
import pandas as pd
import pytest
from scipy import stats

from core.cohort.filters import apply_filters
from core.model.paper.simulate import PAPER_VISITS
from core.workspace.demo import SEXUAL_TRUTH, demo_settings, demo_source, demo_table
from tests.cohorts import demo_cohort


@pytest.fixture(scope="module")
def filtered():
    return apply_filters(demo_cohort(), demo_settings().filters)


def test_the_demo_is_the_same_every_time():
    assert demo_table().to_csv(index=False, lineterminator="\n").encode() == demo_source().content


def test_it_is_a_simulated_clinic_of_the_papers_size(filtered):
    everyone = filtered.everyone
    assert everyone.simulated
    assert everyone.n_patients == 304
    assert tuple(everyone.visits) == PAPER_VISITS
    assert list(everyone.covariates) == ["age", "nerve sparing", "travel distance"]
    assert 0.65 < len(everyone.score) / (304 * len(PAPER_VISITS)) < 0.85


def test_the_filters_remove_about_as_many_men_as_the_papers_did(filtered):
    low, above = filtered.steps
    assert low.removed == 17
    assert 40 <= above.removed <= 60


def test_zeros_crowd_the_first_visits(filtered):
    cohort = filtered.cohort
    zeros = pd.Series(cohort.score == 0).groupby(cohort.visit)
    assert 35 <= zeros.sum()[1] <= 60
    assert zeros.mean()[1] > 3 * zeros.mean().loc[24:].mean()
    assert SEXUAL_TRUTH.boundary == "curve"


def test_three_covariates_matter_and_one_does_not(filtered):
    cohort = filtered.cohort
    late = cohort.visit >= 18
    kept = pd.Series(cohort.scaled_score[late]).groupby(cohort.patient[late]).mean()
    men = cohort.characteristics.loc[kept.index]
    men["nerve sparing"] = men["nerve sparing"] == "yes"
    found = {name: stats.spearmanr(values, kept) for name, values in men.items()}
    assert found["travel distance"].pvalue > 0.05
    for name, sign in {"age": -1, "nerve sparing": 1, "baseline": 1}.items():
        assert np.sign(found[name].statistic) == sign
        assert found[name].pvalue < 0.01


def test_urinary_function_recovers_further_and_keeps_everyone(filtered):
    urinary = apply_filters(
        demo_cohort("urinary function (UCLA-PCI)"), demo_settings().filters
    ).cohort
    sexual = filtered.cohort
    assert urinary.n_patients == 304
    late = [each.scaled_score[each.visit >= 24].mean() for each in (urinary, sexual)]
    assert late[0] > late[1] + 0.2
