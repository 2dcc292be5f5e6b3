"""What release a9cb163 stored opens whole. make_files.py says what is in its home folder."""

import pytest

from core import interface as rc
from tests.release.using import (
    CLINICIAN,
    MODEL,
    RESEARCHER,
    SEXUAL,
    SOURCE,
    STUDY,
    command,
    labelled,
    page_text,
    visit,
)

ROUTES = (
    *("", "data", "filters", "patients", "scatter", "strata", "fit", "curves", "accuracy"),
    *("checks", "sensitivity", "simulation", "forecast", "report", "method"),
)
ACCURACY = "13.9 points"
pytestmark = pytest.mark.usefixtures("stored_home")


def assert_current(app, *words):
    text = page_text(app)
    assert "out of date" not in text.lower()
    assert [each.label for each in app.button if each.label.startswith(("Run", "Resume"))] == []
    assert [each for each in words if each not in text] == []
    assert app.get("vega_lite_chart")


@pytest.mark.parametrize("route", ROUTES)
def test_a_page_keeps_its_address(route):
    app = visit(route, "0" * 64)
    assert app.title and not app.error


def test_the_cohort_its_choices_and_its_fit_are_there():
    app = visit("fit", RESEARCHER)
    text = page_text(app)
    for words in (SEXUAL, "33 of 36", "Fit is current", "134 effective draws", "under 60 (n = 14)"):
        assert words in text
    assert "out of date" not in text.lower()
    assert {0.5, 20} <= {box.value for box in app.number_input}
    assert_current(visit("curves", RESEARCHER))


def test_the_report_has_the_source_the_filters_and_every_check():
    app = visit("report", RESEARCHER)
    text = page_text(app)
    for words in ("Checks run: 8 of", SOURCE, "a baseline under 15", "age over 72", ACCURACY):
        assert words in text
    assert SOURCE in [box.value for box in app.text_input]


@pytest.mark.parametrize(
    ("route", "tab", "words"),
    [
        ("accuracy", {}, (ACCURACY, "76%")),
        ("checks", {"checks-tab": "The remedy"}, ("1.08 times",)),
        ("sensitivity", {"sensitivity-tab": "Full study"}, ("0.098 points",)),
        ("simulation", {}, ("2.91 points", "7.10 points")),
    ],
    ids=["accuracy", "remedy", "sensitivity", "simulation"],
)
def test_a_finished_study_is_shown_as_current(route, tab, words):
    assert_current(visit(route, RESEARCHER, **tab), *words)


def test_the_refits_under_other_priors_are_kept():
    app = visit("sensitivity", RESEARCHER)
    assert_current(app, "3.0 points")
    assert "refit is needed" not in page_text(app)


def test_an_interrupted_study_keeps_its_finished_folds():
    app = visit("accuracy", RESEARCHER)
    labelled(app.checkbox, "Also measure").check().run()
    assert "3 of 10 fits remain" in page_text(app)
    assert labelled(app.button, "Resume")


def test_an_opened_model_still_forecasts():
    assert_current(visit("forecast", CLINICIAN), SEXUAL, SOURCE, "33 people", ACCURACY)


def test_the_command_lines_fit_and_accuracy_come_from_its_cache(tmp_path):
    outcome = command("fit", *STUDY, "--out", tmp_path / "model.json")
    assert outcome.status == 0
    assert "Taken from the cache" in outcome.err
    assert ACCURACY in (tmp_path / "model.json").read_text(encoding="utf-8")


def test_the_command_lines_folds_are_not_fitted_again(stored_home, record):
    outcome = command("validate", *STUDY)
    assert "fits done" not in outcome.err
    assert outcome.out.splitlines() == record["tables"]["validate errors"]


def test_the_model_file_keeps_its_source_and_accuracy_when_saved_again(tmp_path):
    model = rc.load(MODEL)
    assert (model.outcome, model.unit, model.chains) == (SEXUAL, "months", 2)
    assert model.verdict.converged
    rc.save(model, tmp_path / "again.json")
    saved = (tmp_path / "again.json").read_text(encoding="utf-8")
    assert SOURCE in saved and ACCURACY in saved
