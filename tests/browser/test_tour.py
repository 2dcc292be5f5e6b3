"""A clinic's whole visit in a real browser, from its workbook to a second clinic's forecast."""

import os

import pandas as pd
import psutil
import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from tests.browser.driver import TABLET, Visitor, serve
from tests.cohorts import small_cohort
from tests.workspaces import stored_bytes

SURNAME, RECORD = "Madeupname", "90417"


def write_wide_workbook(path):
    cohort = small_cohort(30, visits=(1, 3, 6, 12, 24))
    later = pd.Series(cohort.score, [cohort.patient, cohort.time]).unstack()
    scores = {"pre-op": cohort.baseline} | {f"{month:g} mo": later[month] for month in later}
    columns = {
        "MRN": [f"{RECORD}{n:03}" for n in later.index],
        "Surname": [f"{SURNAME}{n}" for n in later.index],
        "Age": (60 + 7 * cohort.covariates.x1).round(),
        **{f"EPIC sexual {visit}": (100 * each).round(1) for visit, each in scores.items()},
    }
    pd.DataFrame(columns).to_excel(path, index=False)
    return path


@pytest.fixture
def server(tmp_path):
    # Nothing may need the user's own home folder, which here can be neither made nor written.
    with serve(tmp_path / "home", env={"HOME": f"{os.devnull}/home"}) as running:
        yield running


def expect_chart(visitor):
    visitor.main.locator(".vega-embed :is(svg, canvas).marks").first.wait_for()


def upload_and_filter(clinic, folder):
    clinic.open()
    clinic.upload(write_wide_workbook(folder / "clinic.xlsx"))
    clinic.wait_for("30 patients")
    clinic.go("Filters")
    clinic.toggle("Ends above baseline")
    expect(clinic.status).not_to_contain_text("of 30 patients")
    clinic.enter("Remove baselines under", "50")
    expect(clinic.status).to_contain_text("of 30 patients")


def fit_and_check(clinic):
    clinic.go("Fit")
    clinic.choose_short_run()
    clinic.click("Fit")
    clinic.go("Curves")
    clinic.wait_for("Fit is current")
    expect(clinic.status).not_to_contain_text("Not converged")
    expect_chart(clinic)
    clinic.go("Accuracy")
    clinic.run_study()
    expect(clinic.main).to_contain_text("80% range")
    for page in ("Checks", "Sensitivity"):
        clinic.go(page)
        expect_chart(clinic)


def forecast_at_baseline_70(visitor):
    """The three statements, as they stand on the page."""
    visitor.go("Patient forecast")
    visitor.enter("Baseline (0 to 100)", "70")
    visitor.wait_for("from 70")
    expect_chart(visitor)
    return visitor.main.get_by_test_id("stMetricValue").all_inner_texts()


def handout_text(visitor, path):
    visitor.click("Make the handout")
    (page,) = PdfReader(visitor.download("Download the handout", path)).pages
    visitor.page.get_by_role("dialog").get_by_role("button", name="Close").click()
    visitor.settle()
    return " ".join(page.extract_text().split())


def follow_up(visitor, month, score):
    visitor.main.get_by_text("At follow-up", exact=True).click()
    visitor.enter("Month", month)
    visitor.enter("Score", score)
    expect(visitor.main).to_contain_text(f"you scored {score}")


def test_the_tour(browser, server, tmp_path):
    clinic = Visitor(browser, server.url)
    upload_and_filter(clinic, tmp_path)
    for page in ("Patients", "Scatter", "Strata", "Method"):
        clinic.go(page)
        expect_chart(clinic)
    fit_and_check(clinic)
    statements = forecast_at_baseline_70(clinic)
    assert len(statements) == 3
    handout = handout_text(clinic, tmp_path / "handout.pdf")
    assert all(statement in handout for statement in statements)
    clinic.go("Simulation")
    clinic.go("Report")
    model = clinic.download("Download the model file", tmp_path / "model.json")
    clinic.page.close()

    newcomer = Visitor(browser, server.url, dark=True, viewport=TABLET)
    newcomer.open("curves")
    expect(newcomer.status).to_have_text("No data is open")
    newcomer.go("Start")
    newcomer.upload(model, index=1)
    newcomer.wait_for("Model from a file")
    assert forecast_at_baseline_70(newcomer) == statements
    follow_up(newcomer, "4", "63")
    expect(newcomer.main).to_contain_text("men like you")
    assert handout_text(newcomer, tmp_path / "follow-up.pdf") != handout

    for visitor in (clinic, newcomer):
        assert visitor.problems == []
        assert visitor.requests
        assert visitor.other_hosts() == set()
    sockets = psutil.Process(server.process.pid).net_connections()
    assert {each.laddr.ip for each in sockets if each.status == "LISTEN"} == {"127.0.0.1"}
    assert "Traceback" not in server.log.read_text()
    # The home folder, the log, the model file and the handout.
    (tmp_path / "clinic.xlsx").unlink()
    assert SURNAME.encode() not in stored_bytes(tmp_path)
    assert f"{RECORD}001".encode() not in stored_bytes(tmp_path)
