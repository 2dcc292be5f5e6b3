from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd
import pytest

from core.cohort.features import Covariate, FeatureSet, learn_features
from core.model.summary import Count, summarise
from tests.cohorts import PAPER_COVARIATES, simulated_237, small_cohort


def summary_of_classes(*sizes):
    names = np.repeat([f"class {k}" for k in range(len(sizes))], sizes)
    covariates = pd.DataFrame({"group": pd.Categorical(names)})
    cohort = replace(small_cohort(sum(sizes)), covariates=covariates)
    return summarise(cohort, learn_features(cohort, [Covariate(name="group")]))


@pytest.mark.parametrize(
    ("n", "text"), [(0, "fewer than 5"), (4, "fewer than 5"), (5, "5"), (1234, "1,234")]
)
def test_counts_under_five_are_neither_shown_nor_kept(n, text):
    assert str(Count.of(n)) == text
    assert Count.of(n).n == (n if n >= 5 else 0)


def test_counts_are_exact_when_no_class_is_small():
    summary = summary_of_classes(12, 7)
    assert (str(summary.patients), summary.scores) == ("19", 19 * 6)
    assert [str(summary.class_count([f"class {k}"])) for k in (0, 1)] == ["12", "7"]


@pytest.mark.parametrize("large", [[range(10, 25)], [range(5, 15), range(5, 15)]])
def test_subtraction_never_uncovers_a_small_class(large):
    """Whatever is published, cohorts with different small classes publish the same."""
    possible = {}
    for *sizes, small in product(*large, range(1, 5)):
        summary = summary_of_classes(*sizes, small)
        published = (summary.patients, summary.scores, summary.classes)
        possible.setdefault(published, set()).add(small)
    assert min(map(len, possible.values())) >= 3


def test_the_total_stays_exact_where_that_is_safe():
    cohort = simulated_237()
    summary = summarise(cohort, learn_features(cohort, PAPER_COVARIATES))
    assert str(summary.patients) == "237"
    assert str(summary.class_count(["under 55", "under 41"])) == "fewer than 5"
    assert str(summary.class_count(["55 to under 65", "80 and over"])) == "at least 35"


@pytest.mark.parametrize("seed", range(8))
def test_ranges_leave_out_fewer_than_five_and_quote_nobody(seed):
    rng = np.random.default_rng(seed)
    values = rng.lognormal(rng.uniform(-4, 8), 0.6, rng.integers(10, 60))
    cohort = replace(small_cohort(len(values)), covariates=pd.DataFrame({"psa": values}))
    usual = summarise(cohort, learn_features(cohort, [Covariate(name="psa")])).usual_range("psa")
    assert (values < usual.low).sum() < 5
    assert (values > usual.high).sum() < 5
    assert not {usual.low, usual.typical, usual.high} & set(values)


def test_one_extreme_patient_changes_nothing():
    def summary_with(oldest):
        ages = pd.DataFrame({"age": [*np.linspace(50, 70, 39), oldest]})
        cohort = replace(small_cohort(40), covariates=ages)
        return summarise(cohort, learn_features(cohort, [Covariate(name="age", edges=(60,))]))

    assert summary_with(71) == summary_with(104)


def test_a_visit_that_few_attended_is_forgotten():
    cohort = small_cohort()
    late = np.append(cohort.visit[:-1], 97.0)
    summary = summarise(replace(cohort, time=late, visit=late), FeatureSet())
    assert (summary.visits, summary.last_visit) == ((1, 3, 6, 12, 24, 48), 48)


def test_a_tiny_cohort_has_no_ranges_and_no_count():
    summary = summarise(small_cohort(3), FeatureSet())
    assert (str(summary.patients), summary.ranges, summary.visits) == ("fewer than 5", (), ())
    assert 40 <= summary.last_visit <= 48


def test_a_category_that_names_patients_is_noticed():
    assert summary_of_classes(*[1] * 12).identifying == ("group",)
    assert summary_of_classes(30, 20, 3, 1).identifying == ()
