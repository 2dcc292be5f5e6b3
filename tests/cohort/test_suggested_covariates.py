from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from core.cohort.features import Covariate
from core.cohort.scale import Scale
from core.cohort.suggested_covariates import (
    paper_baseline_edges,
    paper_covariates,
    suggest_covariates,
)
from tests.cohorts import PAPER_COVARIATES, simulated_237, small_cohort


def with_columns(n_patients=40, **columns):
    return replace(small_cohort(n_patients), covariates=pd.DataFrame(columns))


def test_a_cohort_like_the_papers_gets_the_papers_bins():
    assert suggest_covariates(simulated_237()) == PAPER_COVARIATES


@pytest.mark.parametrize(
    ("scale", "edges"),
    [
        (Scale(low=5, high=25), (14, 17, 21)),
        (Scale(low=0, high=35, higher_is_worse=True), (8, 15, 21)),
    ],
)
def test_whole_edges_sort_whole_scores_as_the_papers_shares_do(scale, edges):
    scores = np.arange(scale.low, scale.high + 1)
    cohort = replace(small_cohort(len(scores)), scale=scale, baseline=scale.to_unit(scores))
    assert paper_baseline_edges(cohort) == edges
    by_share = np.digitize(cohort.baseline.round(9), (0.41, 0.6, 0.8))
    assert list(np.digitize(scores, edges)) == list(
        3 - by_share if scale.higher_is_worse else by_share
    )


@pytest.mark.parametrize(
    ("name", "is_age"),
    [("Age at surgery", True), ("age_years", True), ("stage", False), ("dosage", False)],
)
def test_age_is_found_by_its_name(name, is_age):
    names = [each.name for each in paper_covariates(with_columns(**{name: np.arange(40.0)}))]
    assert names == ([name, "baseline"] if is_age else ["baseline"])


@pytest.mark.parametrize(
    ("ages", "edges"), [(np.linspace(54, 80, 40), (65,)), (np.linspace(20, 40, 40), ())]
)
def test_an_edge_that_leaves_a_bin_nearly_empty_is_dropped(ages, edges):
    assert suggest_covariates(with_columns(age=ages))[0] == Covariate(name="age", edges=edges)


def test_nothing_is_suggested_that_cannot_be_fitted():
    incomplete = with_columns(age=[np.nan, *np.linspace(45, 75, 39)])
    assert [each.name for each in suggest_covariates(incomplete)] == ["baseline"]
    assert suggest_covariates(with_columns(12, age=np.linspace(45, 75, 12))) == ()
