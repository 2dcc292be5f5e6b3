"""What surrounds every page: the status, missing steps, out-of-date results and errors."""

import logging
from dataclasses import replace

import pytest
import streamlit as st

from core.cohort.reading.source import Source
from core.crashes import DEBUG_VARIABLE, keep_errors_out_of_logs
from core.errors import InputError
from core.model.verdict import Verdict
from core.workspace.fit_job import FIT_FILE
from core.workspace.shown_fits import fit_job
from pages.shared import navigation, state
from pages.shared.visitor import SECRET_KEY
from tests.cohorts import small_cohort
from tests.pages.reading import button, page_text, workspace_of

PAGES = [path for section in navigation.SECTIONS.values() for path, _, _ in section]
WORK_WITHOUT_DATA = {navigation.START, navigation.DATA, navigation.METHOD, navigation.SIMULATION}


@pytest.mark.parametrize("page", PAGES)
def test_a_deep_link_with_nothing_open_shows_the_page_or_the_way_to_it(open_page, page):
    app = open_page(page)
    assert "No data is open" in page_text(app)
    assert not app.error
    if page not in WORK_WITHOUT_DATA:
        assert "needs" in app.info[0].value
        assert not button(app, "Open the demo").disabled


def test_the_offered_button_does_the_missing_step(open_page):
    app = open_page(navigation.CURVES)
    button(app, "Open the demo").click().run()
    assert "of 304 simulated patients" in page_text(app)
    assert "Not fitted yet" in page_text(app)
    assert not button(app, "Fit the model").disabled


def test_a_changed_setting_marks_the_fit_out_of_date(open_page, small_fit):
    app = open_page(navigation.CURVES, cohort=small_cohort(), fit=small_fit)
    assert "Fit is current" in page_text(app)
    assert "Out of date" not in page_text(app)
    workspace_of(app).update_settings(seed=2)
    assert "Fit is out of date" in page_text(app.run())
    assert "Out of date" in app.warning[0].value


@pytest.mark.parametrize("page", [navigation.FIT, navigation.CURVES, navigation.FORECAST])
def test_a_fit_that_did_not_converge_says_so_beside_its_results(open_page, small_fit, page):
    verdict = Verdict(status="not converged", headline="The chains disagree.")
    fit = replace(small_fit, model=replace(small_fit.model, verdict=verdict))
    app = open_page(page, cohort=small_cohort(), fit=fit)
    assert "The chains disagree" in app.error[0].value
    assert "Not converged" in page_text(app)


def test_a_damaged_fit_says_so_and_offers_to_fit_again(open_page, small_fit):
    app = open_page(navigation.CURVES, cohort=small_cohort(), fit=small_fit)
    (fit_job(workspace_of(app)).results / FIT_FILE).write_bytes(b"damage")
    assert "damaged" in app.run().error[0].value
    assert not button(app, "Try again").disabled


def test_a_second_tab_does_not_undo_the_first_tabs_edit(open_page):
    first = open_page(navigation.FIT, cohort=small_cohort())
    second = open_page(navigation.FIT)
    second.session_state[SECRET_KEY] = first.session_state[SECRET_KEY]
    second.run()
    first.radio[1].set_value("curve").run()
    assert second.run().radio[1].value == "curve"
    assert workspace_of(first).outcome.settings.model.options.boundary == "curve"


def test_behind_a_sign_in_work_follows_the_person_and_nobody_else_gets_in(open_page, monkeypatch):
    usual = st.get_option
    headers = {"server.trustedUserHeaders": {"X-User": "signed_in_as"}}
    monkeypatch.setattr(st, "get_option", lambda name: headers.get(name) or usual(name))

    def visit_as(name):
        monkeypatch.setattr(st, "user", {"signed_in_as": name})
        return open_page(navigation.FILTERS)

    button(visit_as("first"), "Open the demo").click().run()
    assert "304 simulated patients" in page_text(visit_as("first"))
    assert "No data is open" in page_text(visit_as("second"))
    stranger = visit_as(None)
    assert "sign in" in stranger.error[0].value
    assert not stranger.button


def test_one_button_deletes_everything(open_page, small_fit):
    app = open_page(navigation.CURVES, cohort=small_cohort(), fit=small_fit)
    button(app, "Delete my data and results").click().run()
    assert "No data is open" in page_text(app)
    assert not workspace_of(app).folder.exists()


@pytest.mark.parametrize(
    "page", [navigation.START, navigation.DATA, navigation.FIT, navigation.ACCURACY]
)
def test_demo_mode_offers_no_way_to_send_data(open_page, monkeypatch, page):
    monkeypatch.setenv("RECOVERY_CURVES_DEMO", "true")
    app = open_page(page, demo=True)
    assert not app.file_uploader
    assert not app.text_area
    with pytest.raises(InputError, match="takes no files"):
        state.open_source(Source("mine.csv", b"patient,month,score"))


@pytest.mark.parametrize(
    "broken", ["core.workspace.outcomes.read_cohort", "pages.shared.require.require_everyone"]
)
def test_a_fault_of_ours_shows_and_logs_no_patient_data(open_page, monkeypatch, caplog, broken):
    def fail(*_):
        raise KeyError("-".join(["MRN", "4471902"]))

    usual = logging.getLogRecordFactory()
    monkeypatch.delenv(DEBUG_VARIABLE)
    monkeypatch.setattr(broken, fail)
    keep_errors_out_of_logs()
    try:
        app = open_page(navigation.FILTERS, demo=True)
    finally:
        logging.setLogRecordFactory(usual)
    assert "KeyError at" in page_text(app)
    assert "4471902" not in page_text(app) + caplog.text
    assert not button(app, "Delete my data and results").disabled
