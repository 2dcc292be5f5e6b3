from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import curve_fit
from scipy.special import expit

from core.cohort.features import Covariate, FeatureSet, learn_features
from core.explore.comparison_text import scaling_sentence
from core.explore.regression import fit_regression
from core.explore.scaling import compare_scaling
from core.explore.strata import stratify
from tests.cohorts import dystonia, simulated_237, small_cohort
from tests.explore.made_up import cohort_of

X1 = [Covariate(name="x1")]


def fitted_on(cohort, covariates):
    return fit_regression(cohort, learn_features(cohort, covariates))


@pytest.mark.parametrize("scaled", [True, False])
def test_matches_curve_fit_on_dystonia(scaled):
    cohort = dystonia()
    features = learn_features(cohort, [Covariate(name="age")])
    predicted = fit_regression(cohort, features, scaled=scaled).predict(cohort)
    rows = cohort.visit == 4
    age = cohort.covariates["age"].to_numpy()[cohort.patient[rows]]
    divisor = cohort.baseline[cohort.patient[rows]] if scaled else 1
    (a, b), _ = curve_fit(
        lambda x, a, b: expit(a + b * x), age, cohort.score[rows] / divisor, [0, 0]
    )
    np.testing.assert_allclose(predicted[rows], divisor * expit(a + b * age), atol=1e-5)


def test_a_known_rule_carries_over_to_other_patients():
    def following_the_rule(cohort):
        x = cohort.covariates["x1"].to_numpy()[cohort.patient]
        return replace(cohort, score=cohort.baseline[cohort.patient] * expit(cohort.visit / 48 - x))

    train, test = (following_the_rule(small_cohort(seed=seed)) for seed in (1, 2))
    predicted = fitted_on(train, X1).predict(replace(test, score=0 * test.score))
    np.testing.assert_allclose(predicted, test.score, atol=1e-4)


def test_visits_without_training_scores_are_interpolated():
    regression = fit_regression(cohort_of(*[(100, [2, 4], [20, 60])] * 3), FeatureSet())
    predicted = regression.predict(cohort_of((50, [1, 3, 9], [0, 0, 0])))
    assert predicted == pytest.approx([0.1, 0.2, 0.3], abs=1e-4)


def test_a_visit_with_one_score_borrows_from_its_neighbour():
    cohort = cohort_of(*[(100, [1, 12], [10, 50])] * 9, (100, [24], [100]))
    assert fit_regression(cohort, FeatureSet()).predict(cohort)[-1] == pytest.approx(0.55, abs=1e-3)


def test_a_group_of_zeros_a_zero_baseline_and_an_unseen_level_are_all_predicted():
    series = [(80, [1], [0])] * 4 + [(80, [1], [40])] * 4 + [(0, [1], [30])]
    train = cohort_of(*series, arm=list("aaaabbbbb"))
    regression = fitted_on(train, [Covariate(name="arm")])
    assert regression.predict(train) == pytest.approx([0] * 4 + [0.4] * 4 + [0], abs=0.005)
    assert 0 < regression.predict(cohort_of((80, [1], [0]), arm=["c"]))[0] < 0.4


def test_the_two_averages_errors_match_a_direct_computation():
    cohort = simulated_237()
    comparison = compare_scaling(cohort, [stratify(cohort, Covariate(name="age", edges=(55, 65)))])
    rows = cohort.visit == 12
    score, baseline = 100 * cohort.score[rows], 100 * cohort.baseline[cohort.patient[rows]]
    errors = comparison.by_visit.query("visit == 12").set_index("model")["error"]
    assert errors["Average score"] == pytest.approx(abs(score - score.mean()).mean())
    scaled = baseline * (score / baseline).mean()
    assert errors["Average scaled score"] == pytest.approx(abs(score - scaled).mean())
    assert scaling_sentence(comparison).startswith("Modelling the scaled score wins")
    assert "regression on age and baseline" in scaling_sentence(comparison)


def test_the_absolute_score_wins_where_baseline_does_not_matter():
    cohort = small_cohort(200)
    scores = np.random.default_rng(0).normal(0.3, 0.02, len(cohort.score))
    sentence = scaling_sentence(compare_scaling(replace(cohort, score=scores), []))
    assert sentence.startswith("Modelling the absolute score wins")
