from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import least_squares

from core.cohort.filter_settings import FILTER_PRESETS, CovariateFilter, FilterSettings
from core.cohort.filters import apply_filters, filter_finding
from core.cohort.scale import Scale
from core.errors import InputError
from tests.cohorts import PERCENT, cohort_from_long, small_cohort

VISITS = (1, 3, 6, 12, 24, 48)
PAPER, LOW_ONLY, NONE = (FILTER_PRESETS[name] for name in ("paper", "low-baseline", "none"))
ORDINARY = (80, 10, 25, 40, 50, 55, 55)


def cohort_of(scale=PERCENT, **series):
    """Each patient's baseline, and then his scores at as many of VISITS as he attended."""
    rows = [
        (name, time, score)
        for name, scores in series.items()
        for time, score in zip((0, *VISITS), scores, strict=False)
    ]
    return cohort_from_long(pd.DataFrame(rows, columns=["patient", "time", "score"]), scale=scale)


def removed(cohort, settings):
    return dict(apply_filters(cohort, settings).removed.to_numpy())


def with_covariates():
    covariates = pd.DataFrame(
        {
            "age": [49.0, 50, 60, 70, 71, np.nan],
            "site": pd.Categorical(["a", "b", "c", "a", None, "a"]),
        }
    )
    return replace(cohort_of(**dict.fromkeys("uvwxyz", ORDINARY)), covariates=covariates)


@pytest.mark.parametrize(
    ("scale", "on_edge", "beyond", "reason"),
    [
        (PERCENT, 10, 9.9, "Baseline under 10"),
        (Scale(low=5, high=25), 7, 6, "Baseline under 7"),
        (Scale(low=0, high=100, higher_is_worse=True), 90, 91, "Baseline over 90"),
    ],
)
def test_a_baseline_on_the_threshold_stays(scale, on_edge, beyond, reason):
    cohort = cohort_of(scale, edge=(on_edge, on_edge), out=(beyond, beyond))
    assert removed(cohort, LOW_ONLY) == {"out": reason}


def test_only_a_curve_that_ends_above_baseline_is_removed():
    cohort = cohort_of(
        ordinary=ORDINARY,
        aided=(40, 10, 30, 45, 60, 65, 66),
        one_high_score=(60, 10, 20, 70, 30, 35, 33),
        level_at_the_top=(100,) * 7,
        level=(37,) * 7,
    )
    assert removed(cohort, PAPER) == {"aided": "Ends above baseline"}


def test_the_margin_spares_a_small_gain():
    cohort = cohort_of(small=(40, 10, 35, 43, 44, 44, 44), large=(40, 10, 45, 58, 60, 60, 60))
    assert removed(cohort, PAPER.replace(above_baseline_margin=0.1)) == {
        "large": "Ends more than 10 points above baseline"
    }


def test_two_scores_cannot_remove_a_patient():
    result = apply_filters(cohort_of(ordinary=ORDINARY, brief=(30, 70, 80)), PAPER)
    assert result.kept.all()
    assert "kept 1 patient with fewer than three" in result.notes[0]


def test_early_visits_cannot_remove_a_patient_by_extrapolation():
    cohort = cohort_of(ordinary=ORDINARY, rising=(60, 5, 15, 30), risen=(20, 5, 15, 30))
    result = apply_filters(cohort, PAPER)
    assert list(result.removed.patient) == ["risen"]
    assert "kept 1 patient whose curve" in result.notes[0]


def test_a_baseline_of_zero_can_end_above_itself():
    cohort = cohort_of(rises=(0, 5, 10, 20, 20), stays=(0, 0, 0, 0, 0))
    assert list(removed(cohort, PAPER.replace(low_baseline=False))) == ["rises"]


def test_the_above_baseline_filter_agrees_with_scipy():
    cohort = small_cohort(30, seed=4)
    cohort = replace(cohort, baseline=0.62 * cohort.baseline)

    def end_level(patient):
        time, score = (each[cohort.patient == patient] for each in (cohort.time, cohort.score))

        def curve(p, t):
            return p[0] * (1 - p[1] * np.exp(-t / np.exp(p[2])))

        bounds = ([0, 0, -3], [np.inf, 1, 10])
        fits = (
            least_squares(lambda p: curve(p, time) - score, [0.5, 0.7, log_c], bounds=bounds)
            for log_c in (0, 2, 4)
        )
        return curve(min(fits, key=lambda fit: fit.cost).x, 48)

    expected = np.array([end_level(patient) for patient in range(30)]) <= cohort.baseline
    assert 5 < expected.sum() < 25
    assert list(apply_filters(cohort, PAPER).kept) == list(expected)


@pytest.mark.parametrize(("sexual", "expected"), [(True, ["aided"]), (False, [])])
def test_the_above_baseline_filter_follows_the_instrument(sexual, expected):
    scale = PERCENT.replace(sexual_function=sexual)
    cohort = cohort_of(scale, ordinary=ORDINARY, aided=(40, 10, 30, 45, 60, 65, 66))
    assert list(removed(cohort, FilterSettings())) == expected


@pytest.mark.parametrize(
    ("rule", "kept", "reason"),
    [
        ({"name": "age", "minimum": 50, "maximum": 70}, "vwx", "under 50 or over 70 or missing"),
        ({"name": "age", "maximum": 50, "keep_missing": True}, "uvz", "age is over 50"),
        ({"name": "age"}, "uvwxy", "age is missing"),
        ({"name": "site", "levels": ("a",)}, "uxz", "site is b or c or missing"),
        ({"name": "baseline", "minimum": 80}, "uvwxyz", "baseline is under 80"),
    ],
)
def test_covariate_filters(rule, kept, reason):
    result = apply_filters(with_covariates(), NONE.with_rule(CovariateFilter(**rule)))
    assert "".join(result.cohort.ids) == kept
    assert result.steps[0].reason.endswith(reason)


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ({"name": "weight"}, 'no covariate called "weight"'),
        ({"name": "site", "minimum": 1}, "holds categories"),
        ({"name": "age", "levels": ("50",)}, "holds numbers"),
        ({"name": "site", "levels": ("A",)}, "choose from a, b, c"),
        ({"name": "age", "minimum": 70, "maximum": 50}, "lower limit first"),
        ({"name": "age", "minimum": 99}, 'No patients are left after the filter "age is under 99'),
    ],
)
def test_a_filter_that_cannot_work_says_why(rule, message):
    with pytest.raises(InputError, match=message):
        apply_filters(with_covariates(), PAPER.with_rule(CovariateFilter.checked(**rule)))


@pytest.mark.parametrize("seed", range(5))
def test_the_flow_accounts_for_everyone_once(seed):
    rng = np.random.default_rng(seed)
    cohort = small_cohort(50, seed)
    cohort = replace(cohort, baseline=cohort.baseline * rng.uniform(0, 1, 50))
    rule = CovariateFilter(name="x1", minimum=rng.normal())
    result = apply_filters(cohort, PAPER.with_rule(rule), allow_empty=True)
    flow = result.flow
    assert list(flow.remaining) == list(50 - flow.removed.cumsum())
    assert flow.remaining.iloc[-1] == result.cohort.n_patients
    assert sorted([*result.cohort.ids, *result.removed.patient]) == sorted(cohort.ids)


def test_the_finding_names_the_largest_step():
    cohort = cohort_of(a=ORDINARY, b=(5, 1), c=(6, 1), d=(40, 10, 30, 45, 60, 65, 66))
    assert filter_finding(apply_filters(cohort, PAPER)) == (
        'The filters keep 1 of 4 patients. "Baseline under 10" accounts for 2 of the 3 removed.'
    )
    assert "keeps 4 patients" in filter_finding(apply_filters(cohort, NONE))
