from xml.etree import ElementTree

import altair as alt
import numpy as np
import pandas as pd
import pytest

from core.charts.averages import average_chart
from core.charts.axes import time_x
from core.charts.export import to_png, to_spec, to_svg
from core.charts.patients import patient_panels
from core.charts.scatter import ranking_chart, scatter_chart
from core.charts.strata import strata_chart
from core.charts.theme import PALETTE
from core.cohort.features import Covariate
from core.explore.associations import rank_associations
from core.explore.findings import ranking_table
from core.explore.scatter import make_scatter
from core.explore.single_patients import fit_patient_curves, series_with_curves
from core.explore.strata import stratify
from tests.cohorts import small_cohort
from tests.explore.made_up import FORMULA, MARKUP, untidy


def words(chart, **options):
    picture = ElementTree.fromstring(to_svg(chart, **options))
    return [text for text in picture.itertext() if text.strip()]


def test_users_text_is_drawn_as_it_was_written():
    cohort = untidy()
    fits = fit_patient_curves(cohort)
    groups, panels = (stratify(cohort, Covariate(name=name)) for name in (MARKUP, "image"))
    assert {MARKUP, f"{FORMULA} (n = 10)"} <= set(words(strata_chart(cohort, groups, panels)))
    assert {MARKUP, FORMULA} <= set(
        words(scatter_chart(cohort, make_scatter(cohort, fits, MARKUP, "C")))
    )
    series = series_with_curves(cohort, fits, np.arange(2))
    assert {MARKUP, FORMULA} <= set(words(patient_panels(cohort, series)))
    ranking = ranking_table(rank_associations(cohort, fits))
    assert f"{MARKUP} and lasting loss" in words(ranking_chart(ranking))


@pytest.mark.parametrize("title", ["ends in \\", 'a "b"\nc', "\\u12"])
def test_no_title_breaks_a_tooltip_or_an_axis(title):
    chart = alt.Chart(pd.DataFrame({"x": [1]})).mark_point()
    chart = chart.encode(alt.X("x:Q", title=title), tooltip=[alt.Tooltip("x:Q", title=title)])
    assert title.replace("\n", " ") in words(chart)


@pytest.mark.parametrize("character", ["\x0b", "\x00", "\uffff"])
def test_control_characters_in_a_value_leave_the_picture_readable(character):
    chart = alt.Chart(pd.DataFrame({"x": [f"a{character}b"]})).mark_point().encode(x="x:N")
    assert "a b" in words(chart)


def test_a_long_label_of_emoji_can_be_cut_short():
    labels = pd.DataFrame({"x": ["\N{GRINNING FACE}" * 60, "a" + "\N{GRINNING FACE}" * 60]})
    drawn = words(alt.Chart(labels).mark_point().encode(y="x:N"))
    assert sum(text.endswith("…") for text in drawn) == 2


def test_a_column_called_image_is_not_taken_for_a_picture_to_fetch():
    chart = alt.Chart(pd.DataFrame({"x": ["a"]})).mark_point()
    spec = to_spec(chart.encode(tooltip=[alt.Tooltip("x:N", title="image")]))
    assert spec["encoding"]["tooltip"][0]["title"] == "image "


def test_the_axes_have_the_instruments_range_and_the_files_unit():
    drawn = words(average_chart(untidy()), title="Heading\nSimulated data")
    assert {"5", "25", f"{MARKUP} (higher is worse)", "Days since treatment", "40"} <= set(drawn)
    assert {"Heading", "Simulated data"} <= set(drawn)


def test_a_long_table_exports_with_plain_numbers_and_keeps_its_own_title():
    table = pd.DataFrame({"time": np.arange(6000) / 20})
    chart = alt.Chart(table, title="Own").mark_line().encode(x=time_x("time", "days", 300))
    assert {"100", "Own", "Note"} <= set(words(chart, title="Other\nNote"))
    assert to_png(chart, width=100).startswith(b"\x89PNG")


def test_a_group_keeps_its_colour_when_an_earlier_one_is_empty():
    cohort = small_cohort()
    chart = strata_chart(cohort, stratify(cohort, Covariate(name="x1", edges=(-99,))))
    scale = chart.to_dict()["encoding"]["color"]["scale"]
    assert dict(zip(scale["domain"], scale["range"], strict=True)) == {
        "under -99 (n = 0)": PALETTE[0],
        "-99 and over (n = 40)": PALETTE[1],
    }
