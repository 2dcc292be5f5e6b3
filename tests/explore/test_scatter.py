from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from core.cohort.filters import apply_filters
from core.explore.associations import rank_associations, ranked_covariates
from core.explore.findings import direction_text, scatter_finding
from core.explore.scatter import MAX_POINTS, local_linear, make_scatter
from core.explore.single_patients import fit_patient_curves
from core.workspace.demo import demo_settings
from tests.cohorts import demo_cohort, dystonia, small_cohort
from tests.explore.made_up import MARKUP, one_patient, untidy


def ranking_of(cohort):
    return rank_associations(cohort, fit_patient_curves(cohort))


def test_the_demos_real_covariates_rank_above_its_idle_one():
    cohort = apply_filters(demo_cohort(), demo_settings().filters).cohort
    ranking = ranking_of(cohort)
    assert set(ranked_covariates(cohort, ranking)[:3]) == {"age", "nerve sparing", "baseline"}
    assert not any(each.clear for each in ranking if each.covariate == "travel distance")


def test_associations_match_scipy_on_the_determined_estimates_alone():
    cohort = dystonia()
    fits = fit_patient_curves(cohort)
    found = {each.covariate: each for each in ranking_of(cohort) if each.parameter == "C"}
    patients = cohort.covariates.assign(c=fits.curves.c.round(9))[fits.determined["C"]]
    assert found["age"].n == len(patients) < cohort.n_patients
    assert (found["age"].rho, found["age"].p) == pytest.approx(
        tuple(stats.spearmanr(patients.age, patients.c))
    )
    by_sex = [each for _, each in patients.groupby("sex").c]
    assert found["sex"].p == pytest.approx(stats.kruskal(*by_sex).pvalue)


def test_two_levels_are_as_strong_as_a_number_or_as_a_category():
    cohort = small_cohort(150)
    high = cohort.covariates["x1"] > 0
    both = pd.DataFrame({"number": 1.0 * high, "category": pd.Categorical(high.astype(str))})
    found = {(e.covariate, e.parameter): e for e in ranking_of(replace(cohort, covariates=both))}
    assert found["number", "A"].strength == pytest.approx(found["category", "A"].strength)
    assert direction_text(found["category", "A"]) == "highest for “True” and lowest for “False”"


def test_many_idle_covariates_give_no_finding_and_a_real_one_leads():
    cohort, rng = small_cohort(150), np.random.default_rng(0)
    idle = pd.DataFrame(rng.normal(size=(150, 20))).add_prefix("idle ")
    idle["site"] = pd.Categorical(rng.integers(40, size=150).astype(str))
    assert scatter_finding(ranking_of(replace(cohort, covariates=idle))).startswith("No covariate")
    ranking = ranking_of(replace(cohort, covariates=idle.join(cohort.covariates)))
    assert "between x1 and lasting loss, which rises as x1 rises" in scatter_finding(ranking)


def test_one_patient_cannot_be_ranked():
    assert scatter_finding(ranking_of(one_patient())).startswith("Nothing can be ranked")


def test_the_smoother_keeps_a_line_and_follows_a_bend():
    x, at = np.linspace(0, 10, 200), np.array([1.0, 5, 9])
    np.testing.assert_allclose(local_linear(x, 3 * x - 2, at), 3 * at - 2, atol=1e-6)
    left, middle, right = local_linear(x, (x - 5) ** 2, at)
    assert middle < 3 < 12 < left == pytest.approx(right)


def test_quartiles_and_boxes_of_categories():
    cohort = untidy()
    fits = fit_patient_curves(cohort)
    points = make_scatter(cohort, fits, MARKUP, "A")
    member = (cohort.covariates[MARKUP] == "image").to_numpy()
    quartiles = points.summary.set_index("value").loc["image", ["lower", "median", "upper"]]
    expected = np.quantile(fits.curves.a[member & fits.determined["A"]], [0.25, 0.5, 0.75])
    np.testing.assert_allclose(quartiles, expected)
    inside = np.flatnonzero(member & (fits.curves.a <= 0.4))
    np.testing.assert_array_equal(points.within(["image"], [0.4, 0]), inside)


def test_a_large_cohort_is_sampled_for_drawing_but_not_for_selecting():
    cohort = small_cohort(2000)
    points = make_scatter(cohort, fit_patient_curves(cohort), "x1", "A")
    assert len(points.drawn) == MAX_POINTS
    assert len(points.within([-9, 9], [0, 1])) == len(points.table) == 2000
