import numpy as np
import pandas as pd
import pytest
from scipy import stats

from core.cohort.features import Covariate
from core.errors import InputError
from core.explore.baseline_table import baseline_table
from core.explore.comparison_text import group_test_sentence, group_test_table
from core.explore.edges import edge_presets, parse_edges, usual_edges, with_covariate
from core.explore.findings import reaching_finding, strata_finding
from core.explore.group_test import compare_with_rest
from core.explore.strata import shares_reaching, strata_means, stratify
from tests.cohorts import dystonia, public_file, simulated_237
from tests.explore.made_up import cohort_of, flipped, one_patient

AGE = Covariate(name="age", edges=(55, 65))
SEX = Covariate(name="sex")


@pytest.fixture
def week_4():
    raw = pd.read_csv(public_file("cdystonia.csv")).query("treat != 'Placebo'")
    wide = raw.pivot(index=["patient", "age", "sex"], columns="week", values="twstrs")
    table = pd.DataFrame({"baseline": wide[0], "score": wide[4], "scaled": wide[4] / wide[0]})
    return table.dropna().reset_index()


def six_patients():
    series = [(80, [12], [score]) for score in (60, 70, 20, 30, 40, 0)]
    return cohort_of(*series, age=[50, 54, 55, 60, 64, np.nan], arm=list("aabbbb"))


def test_means_by_two_covariates_match_pandas(week_4):
    cohort = dystonia()
    table = strata_means(cohort, stratify(cohort, AGE), stratify(cohort, SEX), scaled=True)
    bins = pd.cut(week_4.age, [0, 55, 65, 200], right=False)
    expected = week_4.groupby(["sex", bins], observed=True).scaled.agg(["size", "mean"])
    np.testing.assert_allclose(table.query("visit == 4")[["n", "mean"]], expected)
    assert table.query("visit == 4")["small"].tolist() == (expected["size"] < 10).tolist()


def test_the_z_test_matches_scipy(week_4):
    cohort = dystonia()
    test = compare_with_rest(cohort, stratify(cohort, AGE), "under 55", 4)
    young, rest = week_4.query("age < 55"), week_4.query("age >= 55")
    z = stats.ttest_ind(young.scaled, rest.scaled, equal_var=False).statistic
    assert test.one_sided_p() == pytest.approx(stats.norm.sf(z))
    assert test.difference().two_sided_p == pytest.approx(2 * stats.norm.sf(abs(z)))
    points = (young.scaled.mean() - rest.scaled.mean()) * week_4.baseline.mean()
    interval = (test.difference() * test.baseline * 87).interval
    assert interval == pytest.approx(stats.norm.interval(0.95, points, points / z))
    scores = group_test_table(cohort.scale, test).iloc[1].tolist()
    means = young.score.mean(), rest.score.mean()
    assert scores[1:4] == pytest.approx([*means, means[0] - means[1]])
    opposite = compare_with_rest(cohort, stratify(cohort, AGE), "under 55", 4, expect_better=False)
    assert opposite.one_sided_p() == pytest.approx(stats.norm.cdf(z))


def test_a_shares_interval_ends_where_the_score_test_just_rejects(week_4):
    cohort = dystonia()
    table = shares_reaching(cohort, 40, stratify(cohort, SEX))
    row = table.query("visit == 4 and group == 'F'").iloc[0]
    women = week_4.query("sex == 'F'")
    assert (row["mean"], row["n"]) == (pytest.approx((women.score >= 40).mean()), len(women))
    ends = np.array([row.lower, row.upper])
    z = (row["mean"] - ends) / np.sqrt(ends * (1 - ends) / len(women))
    assert z == pytest.approx(stats.norm.ppf([0.975, 0.025]))


def test_where_higher_is_worse_the_goal_is_at_most_and_better_is_fewer_points():
    cohort = flipped(six_patients())
    strata = stratify(cohort, Covariate(name="arm"))
    assert reaching_finding(cohort, strata, 30) == (
        "At month 12, 50% of “a” (1 of 2) and 0% of “b” (0 of 4) scored 30 or less."
    )
    test = compare_with_rest(cohort, strata, "a", 12)
    assert test.one_sided_p() < 0.05
    assert group_test_table(cohort.scale, test).iloc[1, 1:4].tolist() == pytest.approx(
        [35, 77.5, -42.5]
    )
    sentence = group_test_sentence(cohort, test, "arm", "a")
    assert "did better than the rest" in sentence
    assert "baseline of 20, that is a difference of −42.5 points" in sentence


def test_empty_small_and_unrecorded_groups_are_all_shown():
    assert stratify(six_patients(), AGE).labels == (
        "under 55 (n = 2, small)",
        "55 to under 65 (n = 3, small)",
        "65 and over (n = 0)",
        "not recorded (n = 1, small)",
    )


def test_the_rest_leaves_out_the_unrecorded_and_an_empty_group_is_refused():
    cohort = six_patients()
    assert len(compare_with_rest(cohort, stratify(cohort, AGE), "under 55", 12).rest) == 3
    with pytest.raises(InputError, match="this group has 0"):
        compare_with_rest(cohort, stratify(cohort, AGE), "65 and over", 12)


def test_scores_without_spread_cannot_be_tested():
    cohort = cohort_of(*[(80, [1], [0])] * 4, arm=list("aabb"))
    with pytest.raises(InputError, match="do not vary"):
        compare_with_rest(cohort, stratify(cohort, Covariate(name="arm")), "a", 1)


def test_rare_levels_are_pooled_apart_from_the_unrecorded():
    sites = [*"zzyyxxwwvvuutt", "a", "b", "c", None]
    strata = stratify(cohort_of(*[(80, [1], [9])] * 18, site=sites), Covariate(name="site"))
    assert strata.levels == (*"tuvwxyz", "the other 3", "not recorded")
    assert strata.counts.tolist() == [2] * 7 + [3, 1]


def test_baseline_table():
    cohort = six_patients()
    table = baseline_table(cohort, stratify(cohort, AGE)).set_index("Characteristic")
    assert table.columns[0] == "All patients (n = 6)"
    assert table.loc["age, median (quartiles)"].tolist() == [
        *("55 (54 to 60)", "52 (51 to 53)", "60 (57.5 to 62)", "–", "–")
    ]
    assert table.loc["arm: a, n (%)"].tolist() == ["2 (33%)", "2 (100%)", "0 (0%)", "–", "0 (0%)"]
    assert table.loc["age: not recorded, n (%)"].iloc[0] == "1 (17%)"


def test_findings():
    def finding(cohort):
        return strata_finding(cohort, stratify(cohort, AGE))

    assert finding(six_patients()) == (
        "At month 12, patients with age “under 55” held 81% of their baseline on average, against "
        "38% for “55 to under 65”. The groups are too small to say whether that is chance."
    )
    assert finding(one_patient()).startswith("Fewer than two groups")
    ages = [50] * 12 + [70] * 12
    apart = cohort_of(*[(80, [1], [70 - 2 * k]) for k in range(24)], age=ages)
    alike = cohort_of(*[(80, [1], [70 - k % 12]) for k in range(24)], age=ages)
    assert "more than chance would explain (p < 0.001)" in finding(apart)
    assert "may differ by chance" in finding(alike)
    unequal = cohort_of(*[(80, [1, 12], [40, 60])] * 12, *[(80, [1], [20])] * 12, age=ages)
    assert finding(unequal).startswith("At month 1, patients with age “under 55” held 50%")


@pytest.mark.parametrize(
    ("text", "edges"),
    [("65, 55", (55, 65)), ("55,65", (55, 65)), ("-1.5; 2 2", (-1.5, 2)), ("", ())],
)
def test_typed_edges(text, edges):
    assert parse_edges(text) == edges


@pytest.mark.parametrize("text", ["old", "nan", "2,5; 10", "2,5, 10", "1 2 3 4 5 6 7 8"])
def test_unusable_edges(text):
    with pytest.raises(InputError):
        parse_edges(text)


def test_presets_and_the_models_own_edges():
    cohort, chosen = simulated_237(), (Covariate(name="age", edges=(60,)),)
    assert edge_presets(cohort, "baseline")["Paper"] == (41, 60, 80)
    assert len(edge_presets(cohort, "age")["Quarters"]) == 3
    assert usual_edges(cohort, "age", ()) == (55, 65)
    assert usual_edges(cohort, "age", chosen) == (60,)
    assert with_covariate((*chosen, SEX), AGE) == (AGE, SEX)
