from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from core.cohort.features import Covariate, learn_features
from core.cohort.scale import Scale
from core.errors import InputError
from tests.cohorts import PAPER_COVARIATES, simulated_237, small_cohort

AGES = [50.0, 54.9, 55, 64, 65, 71]
COHORT = replace(
    small_cohort(6),
    covariates=pd.DataFrame(
        {
            "age": AGES,
            "site": pd.Categorical(list("bacabb")),
            "same": 3.0,
            "gappy": [1, 2, np.nan, 4, 5, 6],
        }
    ),
)


def learnt(name, *edges):
    return learn_features(COHORT, [Covariate.checked(name=name, edges=edges)])


@pytest.mark.parametrize(
    ("covariate", "raw"),
    [
        (("age",), [AGES]),
        (("age", 55, 65), [[0, 0, 1, 1, 0, 0], [0, 0, 0, 0, 1, 1]]),
        (("site",), [[1, 0, 0, 0, 1, 1], [0, 0, 1, 0, 0, 0]]),
    ],
)
def test_numbers_bins_and_categories_become_standardised_columns(covariate, raw):
    matrix = learnt(*covariate).matrix(COHORT.characteristics)
    np.testing.assert_allclose(matrix, stats.zscore(np.transpose(raw)), atol=1e-12)


def test_a_new_patient_is_standardised_on_the_training_patients():
    matrix = learnt("age").matrix(pd.DataFrame({"age": [80]}))
    assert matrix[0, 0] == pytest.approx((80 - np.mean(AGES)) / np.std(AGES))


def test_no_covariates_a_constant_and_an_empty_bin_say_nothing():
    assert learn_features(COHORT, []).matrix(COHORT.characteristics).shape == (6, 0)
    assert not learnt("same").matrix(COHORT.characteristics).any()
    assert not learnt("age", 90).matrix(COHORT.characteristics).any()


def test_the_papers_features_make_twelve_classes():
    cohort = simulated_237()
    features = learn_features(cohort, PAPER_COVARIATES)
    assert len(features.column_names) == 5
    assert len(features.classes(cohort.characteristics).drop_duplicates()) == 12


def test_a_baseline_on_an_edge_is_in_the_upper_bin_also_on_a_flipped_scale():
    scale = Scale(low=0, high=35, higher_is_worse=True)
    scores = np.array([6, 7, 8, 19, 20, 35])
    cohort = replace(COHORT, scale=scale, baseline=scale.to_unit(scores))
    features = learn_features(cohort, [Covariate(name="baseline", edges=(7, 20))])
    assert list(features.classes(cohort.characteristics).baseline.cat.codes) == [0, 1, 1, 1, 2, 2]
    assert cohort.baseline[-1] == 0
    assert scale.to_score(cohort.baseline) == pytest.approx(scores)


@pytest.mark.parametrize(
    ("covariate", "cause"),
    [
        (("weight",), 'no covariate called "weight"'),
        (("site", 1), "holds categories"),
        (("gappy",), "missing for 1 of 6"),
        (("age", 65, 55), "out of order"),
    ],
)
def test_a_covariate_that_cannot_be_used_says_why(covariate, cause):
    with pytest.raises(InputError, match=cause):
        learnt(*covariate)


def test_an_unknown_category_is_refused_with_the_known_ones():
    with pytest.raises(InputError, match='no "site" of "z": choose from a, b, c'):
        learnt("site").matrix(pd.DataFrame({"site": ["z"]}))
