from dataclasses import replace

import numpy as np
import pytest

from core.cohort.features import Covariate
from core.errors import InputError
from core.model.fitting import provisional_fit
from core.model.paper.options import Priors
from core.model.settings import PAPER_SAMPLER, ModelSettings, SamplerSettings, Settings
from core.workspace.shown_fits import ShownModel
from pages.shared import navigation
from tests.cohorts import PAPER_COVARIATES, SMALL_SETTINGS, small_cohort
from tests.known_models import clinic_cohort
from tests.pages.reading import button, finish_jobs, page_text, workspace_of
from tests.pages.widgets import labelled

QUICK = SamplerSettings(chains=2, warmup=20, draws=20)


def can_fit(app):
    return any(each.label == "Fit" for each in app.button)


def test_a_fit_runs_in_a_worker_and_says_when_it_has_not_converged(open_page):
    settings = SMALL_SETTINGS.replace(sampler=QUICK)
    app = open_page(navigation.FIT, cohort=small_cohort(12), settings=settings)
    assert "Ready to fit score in 12 patients, by x1." in page_text(app)
    button(app, "Fit").click().run()
    assert "Cancel" in [each.label for each in app.button]
    assert "did not converge" in page_text(finish_jobs(app))
    assert "did not converge" in page_text(app.switch_page(navigation.CURVES).run())


def test_the_page_draws_provisional_curves_and_then_the_fitted_ones(
    open_page, small_fit, monkeypatch
):
    app = open_page(navigation.FIT, cohort=small_cohort(), fit=small_fit)
    fitted = app.get("vega_lite_chart")[0].proto
    assert "provisional" not in str(fitted) + page_text(app).lower()

    sketch = ShownModel(provisional_fit(small_cohort(), SMALL_SETTINGS), small_cohort(), None, True)
    monkeypatch.setattr("core.workspace.shown_fits.shown_model", lambda *_, **__: sketch)
    app = open_page(navigation.FIT, cohort=small_cohort(), settings=SMALL_SETTINGS)
    assert "Provisional curves" in page_text(app)
    assert "(provisional)" in str(app.get("vega_lite_chart")[0].proto)


def test_a_changed_prior_redraws_its_curves_and_marks_the_fit_out_of_date(open_page, small_fit):
    app = open_page(navigation.FIT, cohort=small_cohort(), fit=small_fit)
    assert small_fit.model.verdict.headline in page_text(app)
    before = app.get("vega_lite_chart")[1].proto.spec
    labelled(app.number_input, "Typical (μ_A)").set_value(0.8).run()
    assert app.get("vega_lite_chart")[1].proto.spec != before
    assert "Out of date" in page_text(app)
    labelled(app.number_input, "Typical (μ_A)").set_value(None).run()
    assert "Out of date" not in page_text(app)


def test_the_traces_and_the_parameter_table_open(open_page, small_fit):
    app = open_page(navigation.FIT, cohort=small_cohort(), fit=small_fit)
    app.session_state["details"] = True
    assert tuple(app.run().dataframe[0].value.parameter) == small_fit.model.parameter_names
    assert len(app.get("vega_lite_chart")) == 3


def test_every_setting_is_shown_and_none_is_changed_by_a_visit(open_page):
    priors = Priors(**{name: 0.1 + i / 70 for i, name in enumerate(Priors.model_fields)})
    covariates = (Covariate(name="age", edges=(55 + 1 / 3, *range(56, 75))),)
    settings = Settings(
        model=ModelSettings(covariates=covariates, options={**dict(priors), "boundary": "curve"}),
        sampler=QUICK,
        seed=9,
    )
    app = open_page(navigation.FIT, cohort=clinic_cohort(), settings=settings)
    assert set(dict(priors).values()) <= {each.value for each in app.number_input}
    assert workspace_of(app.run()).outcome.settings == settings


def test_the_presets_and_the_controls_build_the_settings(open_page):
    app = open_page(navigation.FIT, cohort=clinic_cohort())
    workspace = workspace_of(app)
    button(app, "Use the paper's covariates").click().run()
    assert workspace.outcome.settings.model.covariates == PAPER_COVARIATES
    button(app, "Use the paper's sampler").click().run()
    assert workspace.outcome.settings.sampler == PAPER_SAMPLER

    labelled(app.multiselect, "What may affect recovery?").set_value(["age", "nerves"])
    labelled(app.text_input, "Bin edges of age").set_value("70, 60")
    app.radio[1].set_value("curve").run()
    assert workspace.outcome.settings.model == ModelSettings(
        covariates=(Covariate(name="age", edges=(60, 70)), Covariate(name="nerves")),
        options={"boundary": "curve"},
    )


@pytest.mark.parametrize(
    ("kind", "label", "value", "message"),
    [
        ("text_input", "Bin edges of x1", "old", '"old" is not a number'),
        ("number_input", "Typical (μ_B)", 1.5, "should be less than 1"),
        ("number_input", "Closeness (λ_M)", -1.0, "lambda_m cannot be -1"),
        ("number_input", "Chains", 1, "cannot be 1"),
    ],
)
def test_a_bad_value_is_explained_and_holds_back_the_fit(open_page, kind, label, value, message):
    app = open_page(navigation.FIT, cohort=small_cohort(), settings=SMALL_SETTINGS)
    labelled(getattr(app, kind), label).set_value(value).run()
    assert message in page_text(app)
    assert not can_fit(app)
    assert workspace_of(app).outcome.settings == SMALL_SETTINGS


def test_a_missing_engine_is_explained_before_the_fit(open_page, monkeypatch):
    def absent():
        raise InputError("CmdStan is not installed: install it.")

    monkeypatch.setattr("core.model.engines.cmdstan_build.find_cmdstan", absent)
    app = open_page(navigation.FIT, cohort=small_cohort())
    labelled(app.selectbox, "Engine").set_value("cmdstan").run()
    assert workspace_of(app).outcome.settings.sampler.engine == "cmdstan"
    assert "CmdStan is not installed" in page_text(app)
    assert not can_fit(app)


def test_patients_without_a_covariate_can_be_left_out_in_one_click(open_page):
    cohort = small_cohort()
    cohort = replace(cohort, covariates=cohort.covariates.mask(np.c_[np.arange(40) < 3]))
    app = open_page(navigation.FIT, cohort=cohort, settings=SMALL_SETTINGS)
    assert not can_fit(app)
    button(app, "Leave out the 3 patients with no x1").click().run()
    assert "Ready to fit score in 37 patients" in page_text(app)
