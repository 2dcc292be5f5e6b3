"""Choosing a family in the app, and comparing them."""

from dataclasses import replace
from pkgutil import resolve_name

import pytest

from core.cohort.reading.source import Source
from core.model.settings import SamplerSettings
from core.progress import ignore_progress
from core.workspace.job import run_in_folder
from pages.shared import navigation
from tests.checks.helpers import use_provisional_fits
from tests.cohorts import DATA, small_cohort
from tests.pages.reading import button, page_text, workspace_of
from tests.pages.widgets import labelled

IPSS = Source.from_path(DATA / "simulated-ipss.csv")


def run_jobs_here(monkeypatch):
    def submit(queue, task, folder, label):
        run_in_folder(
            resolve_name(task) if isinstance(task, str) else task, folder, ignore_progress
        )

    monkeypatch.setattr("core.workspace.job_queue.JobQueue.submit", submit)


def test_the_app_picks_a_family_gives_its_reason_and_lets_the_user_change_it(open_page):
    app = open_page(navigation.FIT, source=IPSS)
    assert labelled(app.radio, "Model").value == "flexible"
    assert "because their average ends better than the baseline" in page_text(app)
    labelled(app.number_input, "Freedom of the effects").set_value(0.2).run()
    assert workspace_of(app).outcome.settings.model.options.s_effect == 0.2
    labelled(app.radio, "Model").set_value("paper").run()
    assert workspace_of(app.run()).outcome.settings.model.family == "paper"


def test_a_miss_of_the_papers_model_offers_the_flexible_curve(open_page, small_fit, monkeypatch):
    started = []
    monkeypatch.setattr("core.workspace.job.Job.start", lambda job: started.append(job.request()))
    verdict = small_fit.model.verdict.replace(cautions=("A miss.",), advised_family="flexible")
    fit = replace(small_fit, model=replace(small_fit.model, verdict=verdict))
    app = open_page(navigation.FIT, cohort=small_cohort(), fit=fit)
    button(app, "Fit the flexible curve instead").click().run()
    assert [each.settings.model.family for each in started] == ["flexible"]


@pytest.mark.slow
def test_compare_names_the_better_family_and_every_page_works_with_it(open_page, monkeypatch):
    use_provisional_fits(monkeypatch)
    run_jobs_here(monkeypatch)
    app = open_page(navigation.FIT, source=IPSS)
    workspace_of(app).update_settings(sampler=SamplerSettings(chains=2, max_rhat=1.1, min_ess=50))
    labelled(app.run().radio, "Model").set_value("paper").run()
    button(app.switch_page(navigation.COMPARE).run(), "Compare the models (10 fits)").click().run()
    assert "Use the flexible curve" in page_text(app)
    assert app.get("vega_lite_chart")
    button(app, "Fit the flexible curve instead").click().run()
    assert "Out of date" not in page_text(app)

    app.session_state["curves-tab"] = "Effects"
    assert app.switch_page(navigation.CURVES).run().dataframe
    for page in (navigation.CHECKS, navigation.SENSITIVITY, navigation.FORECAST, navigation.FIT):
        assert app.switch_page(page).run().get("vega_lite_chart") and not app.error
    assert "of 5." in page_text(app.switch_page(navigation.REPORT).run())
