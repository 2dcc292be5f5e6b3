from dataclasses import replace

import numpy as np
import pytest

from core.charts.class_curves import Part
from core.cohort.features import Covariate
from core.model.verdict import PROVISIONAL
from core.workspace.shown_fits import ShownModel
from pages.shared import navigation
from tests.cohorts import small_cohort
from tests.known_models import CONVERGED, clinic_cohort, known_model
from tests.pages.reading import button, page_text
from tests.pages.widgets import labelled


def chart(app):
    (only,) = app.get("vega_lite_chart")
    return only.proto


def on_tab(app, name):
    app.session_state["curves-tab"] = name
    return app.run()


def test_without_a_fit_the_page_offers_one(open_page):
    app = open_page(navigation.CURVES, cohort=small_cohort())
    assert button(app, "Fit the model")
    assert not app.get("vega_lite_chart")


def test_a_fit_shows_classes_trends_and_a_table(open_page, small_fit):
    app = open_page(navigation.CURVES, cohort=small_cohort(), fit=small_fit)
    assert "Simulated data" in page_text(app)
    assert "in the class that does best (x1: under" in page_text(app)
    assert Part.REGRESSION in chart(app).spec
    labelled(app.segmented_control, "Show as").set_value("Share of baseline").run()
    assert "% of baseline function" in page_text(app)
    assert 'patients with x1 "under' in page_text(on_tab(app, "Trends"))
    assert on_tab(app, "Table").dataframe[0].value.Patients.astype(int).sum() == 40


def test_a_model_alone_can_be_regrouped_and_narrowed(open_page):
    app = open_page(navigation.CURVES, model=known_model())
    assert Part.OBSERVED not in [each.label for each in app.checkbox]
    labelled(app.multiselect, "Classes by (one or two)").set_value([]).run()
    everyone = app.dataframe[0].value.iloc[0]
    labelled(app.selectbox, "Only patients whose nerves is").set_value("spared").run()
    assert "Only nerves: spared" in page_text(app)
    assert int(app.dataframe[0].value["Month 48"][0]) > int(everyone["Month 48"])


def test_no_covariates_give_one_curve(open_page):
    app = open_page(navigation.CURVES, model=known_model(covariates=()))
    assert "The typical patient scores" in page_text(app)
    assert not app.tabs
    assert not app.multiselect


def test_provisional_curves_are_labelled_and_cannot_be_saved(open_page, monkeypatch):
    shown = ShownModel(known_model(verdict=PROVISIONAL), clinic_cohort(), None, current=True)
    monkeypatch.setattr("pages.shared.state.shown_fit", lambda provisional=False: shown)
    app = open_page(navigation.CURVES)
    assert "Provisional curves" in page_text(app)
    assert "(provisional)" in str(chart(app))
    assert "Download the model file" not in [each.label for each in app.download_button]


@pytest.mark.parametrize("page", [navigation.CURVES, navigation.FIT])
def test_a_converged_fits_advice_is_shown(open_page, small_fit, page):
    model = replace(small_fit.model, verdict=CONVERGED.replace(advice=("There are two modes.",)))
    app = open_page(page, cohort=small_cohort(), fit=replace(small_fit, model=model))
    assert [each.value for each in app.info] == ["There are two modes."]


@pytest.mark.parametrize("page", [navigation.CURVES, navigation.FIT])
def test_a_covariates_name_stays_text(open_page, page):
    name = "**[x](y)**"
    cohort = clinic_cohort()
    cohort = replace(cohort, covariates=cohort.covariates.rename(columns={"nerves": name}))
    model = known_model(cohort, (Covariate(name=name),))
    app = open_page(page, cohort=cohort, settings=model.settings, model=model)
    assert name in page_text(app)
    assert not any(name in each.value for each in (*app.markdown, *app.caption))


def test_an_outcome_that_ends_above_baseline_is_warned_of(open_page, monkeypatch):
    for baseline, warned in [(0.9, False), (0.1, True)]:
        cohort = clinic_cohort(baseline=np.full(80, baseline))
        shown = ShownModel(known_model(cohort), cohort, None, current=True)
        monkeypatch.setattr("pages.shared.state.shown_fit", lambda shown=shown, **_: shown)
        assert ("may not suit" in page_text(open_page(navigation.CURVES))) == warned
