"""The Trust pages. Their jobs run in this process, on the pilot's approximation of each fit."""

from contextlib import suppress

import numpy as np
import pytest

from core.charts.check_summary import summary_chart
from core.charts.export import to_svg
from core.checks.summary import finished_checks
from core.errors import InputError
from core.running.store import ResultStore
from core.workspace.job import Job
from pages.shared import navigation
from pages.trust.findings import parse_numbers
from tests.checks.helpers import use_provisional_fits, with_scores
from tests.cohorts import SMALL_SETTINGS, small_cohort
from tests.pages.reading import button, page_text, workspace_of
from tests.workspaces import run_here


@pytest.fixture(autouse=True)
def jobs_run_here(monkeypatch):
    def start(job):
        with suppress(KeyboardInterrupt):
            run_here(job, job.task)

    use_provisional_fits(monkeypatch)
    monkeypatch.setattr(Job, "start", start)


def show_tab(app, key, label):
    app.session_state[key] = label
    return app.run()


def charts(app):
    return len(app.get("vega_lite_chart"))


def assert_ready_for_the_report(app, *names):
    workspace = workspace_of(app)
    store = workspace.store
    found = finished_checks(store, workspace.outcome.cohort, workspace.outcome.settled_settings)
    assert tuple(found) == names
    for summary in found.values():
        assert "mark-" in to_svg(summary_chart(summary, workspace.outcome.cohort))
        assert summary.display_table.map(lambda cell: isinstance(cell, str)).all(axis=None)


@pytest.mark.slow
def test_accuracy_gives_a_verdict_that_goes_out_of_date(open_page):
    app = open_page(navigation.ACCURACY, cohort=small_cohort(), settings=SMALL_SETTINGS)
    button(app, "Run cross-validation (5 fits)").click().run()
    assert "The forecasts hold up" in app.success[0].value
    assert charts(show_tab(app, "accuracy-tab", "Against simpler methods")) == 1
    assert charts(show_tab(app, "accuracy-tab", "Ranges")) == 2
    assert "carrying the last score" in page_text(
        show_tab(app, "accuracy-tab", "With follow-up scores")
    )
    assert_ready_for_the_report(app, "accuracy")

    workspace_of(app).update_settings(seed=2)
    assert "Out of date" in page_text(app.run())


@pytest.mark.slow
def test_accuracy_shows_partial_results_and_resumes(open_page, monkeypatch):
    saved, save = [], ResultStore.save

    def stop_at_the_third(store, key, value):
        saved.append(key)
        if len(saved) == 3:
            raise KeyboardInterrupt
        save(store, key, value)

    monkeypatch.setattr(ResultStore, "save", stop_at_the_third)
    app = open_page(navigation.ACCURACY, cohort=small_cohort(15), settings=SMALL_SETTINGS)
    button(app, "Run cross-validation (5 fits)").click().run()
    assert "partial: 3 of 5 fits remain" in page_text(app)
    assert "partial" not in page_text(button(app, "Resume").click().run())
    assert len([key for key in saved if getattr(key, "kind", "") == "fold"]) == 6


@pytest.mark.slow
def test_an_unfavourable_accuracy_is_an_error_with_and_without_the_filter(open_page):
    cohort = with_scores(
        small_cohort(20), lambda score, visit, _: np.where(visit > 12, 0.2 * score, score)
    )
    app = open_page(navigation.ACCURACY, cohort=cohort, settings=SMALL_SETTINGS)
    app.checkbox[0].check().run()
    next(each for each in app.button if each.label.startswith("Run cross")).click().run()
    assert "Do not rely on these forecasts" in app.error[0].value
    show_tab(app, "accuracy-tab", "With and without the filter")
    assert list(app.dataframe[0].value["Above-baseline filter"]) == ["on", "off"]


def test_accuracy_of_a_saved_model(open_page, small_fit):
    app = open_page(navigation.ACCURACY, cohort=small_cohort(seed=7), model=small_fit.model)
    app.segmented_control[0].set_value("Test a saved model on this cohort").run()
    assert "fair test only if" in page_text(app)
    assert charts(app) == 1


def test_checks_pass_on_the_models_own_data_and_draw_every_tab(open_page, small_fit):
    app = open_page(navigation.CHECKS, cohort=small_cohort(), fit=small_fit)
    assert "looks like this cohort" in app.success[0].value
    assert "There is a remedy" not in page_text(app)
    for label, count in (
        ("Drop and recovery", 2),
        ("Worst-fitting patients", 1),
        ("Prior and posterior", 1),
    ):
        assert charts(show_tab(app, "checks-tab", label)) == count
    assert_ready_for_the_report(app, "predictive", "boundary")


@pytest.mark.slow
def test_checks_offer_the_remedy_compare_it_and_adopt_it(open_page, small_fit, monkeypatch):
    cohort = with_scores(small_cohort(), lambda score, *_: np.where(score < 0.2, 0, score))
    app = open_page(navigation.CHECKS, cohort=cohort, fit=small_fit)
    assert "exactly 0, the worst possible score" in page_text(app)
    button(app, "See the remedy").click().run()
    button(app, "Compare the two forms (10 fits)").click()
    assert "The remedy" in page_text(show_tab(app, "checks-tab", "The remedy"))
    assert list(app.dataframe[0].value["Boundary answers"]) == ["Paper's form", "Follows the curve"]

    started = []
    monkeypatch.setattr(Job, "start", lambda job: started.append(job.request().settings))
    button(app, "Use the remedy and refit").click().run()
    assert started[0].model.options.boundary == "curve"
    assert_ready_for_the_report(app, "remedy")


def test_sensitivity_answers_at_once_and_runs_an_edited_grid(open_page, small_fit):
    app = open_page(navigation.SENSITIVITY, cohort=small_cohort(), fit=small_fit)
    assert "data decides the curves" in page_text(app)
    show_tab(app, "sensitivity-tab", "Full study")
    for box, text in zip(app.text_input, ("10, 30", "", "none", ""), strict=True):
        box.set_value(text)
    show_tab(app, "sensitivity-tab", "Full study")
    button(app, "Run the study (10 fits)").click()
    assert "Accuracy does not clearly depend" in page_text(
        show_tab(app, "sensitivity-tab", "Full study")
    )
    assert charts(app) == 2
    assert_ready_for_the_report(app, "reweighting", "sensitivity")


def test_simulation_runs_an_edited_design_and_refuses_a_bad_one(open_page):
    app = open_page(navigation.SIMULATION, cohort=small_cohort(10))
    app.text_input[0].set_value("ten").run()
    assert "not a list of numbers" in page_text(app)
    app.text_input[0].set_value("10, 30")
    app.text_input[1].set_value("8")
    for box, count in zip(app.number_input, (2, 30, 1), strict=True):
        box.set_value(count)
    button(app.run(), "Run the simulation (5 fits)").click().run()
    assert "points from the truth with 10 patients" in page_text(app)
    assert charts(show_tab(app, "simulation-tab", "Careless answers")) == 2
    assert_ready_for_the_report(app, "recovery", "contamination")


def test_a_comma_between_digits_is_never_guessed_at():
    assert parse_numbers("0.5, 10; 1e3 7,") == (0.5, 10, 1000, 7)
    for text in ("0,5", "1,000, 2,500"):
        with pytest.raises(InputError):
            parse_numbers(text)
