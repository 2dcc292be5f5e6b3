from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from core.cohort.features import Covariate
from core.cohort.scale import Scale
from core.errors import InputError
from core.explore.regression import fit_regression
from core.forecast.groups.curves import MAX_CLASSES, class_curves
from core.forecast.groups.findings import class_finding, class_notes, class_summary, trend_finding
from core.model.model_file import dump_models
from tests.known_models import clinic_cohort, known_model, parse_model

BINNED = (Covariate(name="age", edges=(62,)), Covariate(name="nerves"))


@pytest.fixture(scope="module")
def cohort():
    return clinic_cohort()


@pytest.fixture(scope="module")
def model(cohort):
    return known_model(cohort, BINNED)


def only_class(curves):
    (curve,) = curves.classes
    return curve


def test_a_class_matches_random_patients_like_its_members(cohort):
    model = known_model(cohort)
    members = cohort.select((cohort.covariates.nerves == "spared").to_numpy())
    matrix = model.features.matrix(members.characteristics)
    drawn = model.posterior.resized(2000).draw_curves(matrix, np.random.default_rng(0))
    band = class_curves(model, cohort, ["nerves"]).classes[1].band
    for visit in (1, 12, 48):
        expected = np.quantile(100 * drawn.level(members.baseline, visit), [0.1, 0.5, 0.9])
        found = [band.at(line, visit) for line in (band.lower, band.median, band.upper)]
        assert found == pytest.approx(expected, abs=1)


@pytest.mark.parametrize("with_data", [True, False])
def test_every_drawn_curve_rises_and_stays_between_zero_and_its_baseline(model, cohort, with_data):
    for curve in class_curves(model, cohort if with_data else None).classes:
        band = curve.band
        lines = np.vstack([band.examples, band.lower, band.median, band.upper])
        assert (np.diff(lines[:, 1:]) >= 0).all()
        assert (lines[:, 1:] >= 0).all()
        assert (lines[:, 1:] <= lines[:, :1]).all()


@pytest.mark.parametrize("scaled", [True, False])
def test_the_observed_points_and_the_regression_are_the_classs_own(model, cohort, scaled):
    curve = only_class(class_curves(model, cohort, [], only={"nerves": "spared"}, scaled=scaled))
    spared = (cohort.covariates.nerves == "spared").to_numpy()
    predicted = fit_regression(cohort, model.features).predict(cohort)
    divisor = cohort.baseline[cohort.patient] if scaled else 0.01
    table = pd.DataFrame({"median": cohort.score / divisor, "regression": predicted / divisor})
    expected = table[spared[cohort.patient]].groupby(cohort.visit[spared[cohort.patient]]).median()
    assert curve.size.text == str(spared.sum())
    assert curve.observed.by_visit[list(expected)].to_numpy() == pytest.approx(expected.to_numpy())


def test_a_model_file_alone_gives_the_same_scaled_curves(model, cohort):
    alone = class_curves(parse_model(dump_models(model)), scaled=True)
    with_data = class_curves(model, cohort, scaled=True)
    assert len(alone.classes) == 4
    for ours, theirs in zip(alone.classes, with_data.classes, strict=True):
        assert ours.band.median == pytest.approx(theirs.band.median, abs=1e-4)
        assert ours.observed is None
        assert ours.size == theirs.size
    assert "holds no patients" in class_notes(alone)[-1]


def test_a_model_file_draws_each_baseline_bin_from_inside_it(cohort):
    model = known_model(cohort, (Covariate(name="baseline", edges=(20, 60, 80)),))
    starts = [curve.band.median[0] for curve in class_curves(model).classes]
    assert list(np.digitize(starts, (20, 60, 80))) == [0, 1, 2, 3]


def test_an_empty_class_is_drawn_and_marked_but_never_quoted(cohort):
    model = known_model(cohort, (Covariate(name="age", edges=(20, 62)),))
    curves = class_curves(model, cohort)
    empty = curves.classes[0]
    assert (empty.size.label, empty.observed) == ("n = 0", None)
    assert "under 20" not in class_finding(curves)
    assert "One class has fewer than 5 patients" in class_notes(curves)[0]


def test_no_covariates_give_one_class(cohort):
    curves = class_curves(known_model(cohort, ()), cohort)
    band = only_class(curves).band
    start, first, last = (round(band.at(band.median, visit)) for visit in (0, 1, 48))
    assert start == round(100 * np.median(cohort.baseline))
    assert class_finding(curves) == (
        f"The typical patient scores {start} at baseline, {first} at month 1 and {last} at "
        "month 48."
    )
    assert list(class_summary(curves).Patients) == ["80"]


@pytest.mark.parametrize("with_data", [True, False])
def test_many_covariates_give_few_classes_and_no_false_count(with_data):
    numbers = pd.DataFrame(np.random.default_rng(1).normal(size=(80, 20))).add_prefix("x")
    cohort = clinic_cohort(covariates=numbers)
    model = known_model(cohort, tuple(Covariate(name=name) for name in numbers))
    curves = class_curves(model, cohort if with_data else None)
    assert curves.by == ("x0", "x1")
    assert "18 other covariates" in " ".join(class_notes(curves))
    if not with_data:
        assert {curve.size.text for curve in curves.classes} == {"not recorded"}


def test_too_many_classes_leave_the_largest():
    sites = [f"site {n:02}" for n in [*range(30), *[29] * 50]]
    cohort = clinic_cohort(covariates=pd.DataFrame({"site": pd.Categorical(sites)}))
    curves = class_curves(known_model(cohort, (Covariate(name="site"),)), cohort)
    assert (len(curves.classes), curves.classes[-1].size.text) == (MAX_CLASSES, "51")
    assert "Only the 24 largest of 30 classes are drawn." in class_notes(curves)


@pytest.mark.parametrize("higher_is_worse", [True, False])
@pytest.mark.parametrize("scaled", [True, False])
def test_the_findings_name_the_class_that_truly_does_best(cohort, higher_is_worse, scaled):
    scale = Scale(low=0, high=100, higher_is_worse=higher_is_worse)
    cohort = replace(cohort, scale=scale, baseline=np.full(80, 0.8))
    curves = class_curves(known_model(cohort, BINNED), cohort, scaled=scaled)
    assert "does best (age: under 62, nerves: spared)" in class_finding(curves)
    assert "does worst (age: 62 and over, nerves: removed)" in class_finding(curves)
    assert 'nerves "spared" do best in 2 of 2 levels of age' in trend_finding(curves, "nerves")
    first, second, *rest = curves.classes
    swapped = (replace(first, band=second.band), replace(second, band=first.band), *rest)
    assert "no group by nerves does best" in trend_finding(
        replace(curves, classes=swapped), "nerves"
    )


@pytest.mark.parametrize(
    ("by", "only", "message"),
    [
        (["weight"], {}, "choose from age, nerves"),
        (["age"], {"nerves": "both"}, "choose from removed, spared"),
        (["age", "age"], {}, "chosen twice"),
    ],
)
def test_unknown_classes_are_refused(model, by, only, message):
    with pytest.raises(InputError, match=message):
        class_curves(model, by=by, only=only)
