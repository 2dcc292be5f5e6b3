import html
import re

import pandas as pd
import pytest

from core.charts.class_curves import WIDTH, Part, class_chart, trend_chart
from core.charts.export import to_spec, to_svg
from core.cohort.features import Covariate
from core.forecast.groups.curves import class_curves
from tests.known_models import clinic_cohort, known_model

ODD_NAME, ODD_LEVEL = "a.b[0]'", '<b>"x"</b>'


@pytest.fixture(scope="module")
def curves():
    covariates = clinic_cohort().covariates.rename(columns={"nerves": ODD_NAME})
    covariates[ODD_NAME] = pd.Categorical([ODD_LEVEL, "plain"] * 40)
    cohort = clinic_cohort(covariates=covariates)
    chosen = (Covariate(name=ODD_NAME), Covariate(name="age", edges=(55, 62, 68)))
    return class_curves(known_model(cohort, chosen), cohort)


def words(svg):
    return {html.unescape(each) for each in re.findall(r">([^<]+)</(?:text|tspan)>", svg)}


def drawn_width(svg):
    return float(re.search(r'width="([\d.]+)"', svg)[1])


def test_each_panel_has_its_class_and_its_n_and_all_fit_the_page(curves):
    svg = to_svg(class_chart(curves, list(Part)))
    assert {f"{ODD_NAME}: {ODD_LEVEL}", "age: 68 and over", *Part} <= words(svg)
    assert {curve.size.label for curve in curves.classes} <= words(svg)
    assert drawn_width(svg) <= WIDTH + 30


def test_trends_name_each_line_and_its_n_and_fit_the_page(curves):
    svg = to_svg(trend_chart(curves, ODD_NAME))
    assert {ODD_NAME, ODD_LEVEL, "age: under 55"} <= words(svg)
    assert {curve.size.label for curve in curves.classes} <= words(svg)
    assert drawn_width(svg) <= WIDTH + 30


def test_the_median_runs_from_the_baseline_to_the_first_visit_and_on(curves):
    (rows,) = to_spec(class_chart(curves, [])).get("datasets").values()
    first = rows[rows.panel == rows.panel[0]]
    assert set(rows.part) == {Part.MEDIAN}
    assert list(first.time[1:3]) == [0, 1]
    assert list(first.value[1:]) == list(curves.classes[0].band.median)
