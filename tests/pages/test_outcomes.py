"""Switching outcome in the app."""

from dataclasses import replace

import pytest

from core.workspace.outcomes import Outcomes
from pages.shared import navigation
from tests.pages.reading import page_text, workspace_of
from tests.pages.widgets import labelled
from tests.workspace.test_outcomes import SEXUAL, URINARY
from tests.workspaces import store_fit


def switch(app, outcome):
    app.switch_page(navigation.DATA).run()
    labelled(app.selectbox, "Outcome to study").set_value(outcome).run()


def baseline_edges(app):
    return labelled(app.switch_page(navigation.FIT).run().text_input, "Bin edges of baseline")


@pytest.mark.parametrize("restarted", [False, True])
def test_bins_and_curves_stay_with_their_outcome(open_page, small_fit, restarted):
    app = open_page(navigation.FIT, demo=True)
    baseline_edges(app).set_value("35, 70").run()
    workspace = workspace_of(app)
    store_fit(workspace, replace(small_fit, model=replace(small_fit.model, outcome=SEXUAL)))

    switch(app, URINARY)
    assert baseline_edges(app).value == "80"
    assert "needs a fitted model" in page_text(app.switch_page(navigation.FORECAST).run())
    if restarted:
        stored = {each.name(): each.everyone for each in workspace.outcomes.each}
        workspace.outcomes = Outcomes(workspace.outcomes.study, stored=stored)

    switch(app, SEXUAL)
    text = page_text(app.switch_page(navigation.FORECAST).run())
    assert "Fit is current" in text and "Sexual function" in text
    assert workspace.outcome.settings.model.covariates[1].edges == (35, 70)
