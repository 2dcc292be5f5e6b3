"""The results on the Accuracy page."""

import streamlit as st

from core.charts import accuracy as charts
from core.checks import display
from core.checks.accuracy.accuracy import Accuracy
from core.checks.accuracy.coverage import FEWEST_PATIENTS, MOST_CLASSES
from core.checks.accuracy.finding import updating_sentence
from core.cohort.cohort import Cohort
from pages.shared.charts import download_table, show_chart
from pages.shared.columns import stacking_columns
from pages.shared.text import plain
from pages.trust.check_runs import show_tally
from pages.trust.findings import show_finding, show_table


def show_accuracy(accuracy: Accuracy, cohort: Cohort) -> None:
    show_finding(accuracy.finding, simulated=cohort.simulated)
    parts = {"Error": _errors, "Against simpler methods": _differences, "Ranges": _ranges}
    if accuracy.updating is not None:
        parts["With follow-up scores"] = _updating
    if accuracy.filters is not None:
        parts["With and without the filter"] = _filters
    tabs = st.tabs(list(parts), key="accuracy-tab", on_change="rerun")
    for tab, part in zip(tabs, parts.values(), strict=True):
        if tab.open:
            with tab:
                part(accuracy, cohort)
    if accuracy.tally.total:
        noise = f"Here it is {accuracy.monte_carlo_error:.2g} points."
        show_tally(accuracy.tally, noise)


def _errors(accuracy: Accuracy, cohort: Cohort) -> None:
    chart, title = charts.errors_chart(accuracy.table, cohort), "Forecast error by visit"
    show_chart(chart, accuracy.table, "errors", title=title, simulated=cohort.simulated)
    st.caption(
        "Lower is better, and bars are one standard error. The average shape gives everyone the "
        "same share of their baseline. The scaled regression treats each visit on its own. The "
        "class median has seen the scores that it forecasts, so it looks better than it is."
    )
    show_table(display.accuracy_display(accuracy))


def _differences(accuracy: Accuracy, cohort: Cohort) -> None:
    table, title = accuracy.differences, "The model's error less that of simpler methods"
    chart = charts.differences_chart(table, cohort)
    show_chart(chart, table, "differences", title=title, simulated=cohort.simulated)
    st.caption(
        "The line at zero is the model, and it is better than whatever lies below. Each difference "
        "is taken on the same scores, and a 95% interval that crosses zero leaves the two level."
    )


def _ranges(accuracy: Accuracy, cohort: Cohort) -> None:
    left, right = stacking_columns([3, 2], "ranges")
    with left:
        chart, title = charts.coverage_chart(accuracy.coverage, cohort), "Coverage by visit"
        show_chart(chart, accuracy.coverage, "coverage", title=title, simulated=cohort.simulated)
        st.caption("Dashes are what the model expects. A range includes the scores at its ends.")
    with right:
        table, title = accuracy.calibration, "Calibration of the ranges"
        chart = charts.calibration_chart(table)
        show_chart(chart, table, "calibration", title=title, simulated=cohort.simulated)
        st.caption("Honest ranges lie on the diagonal, and ones that are too narrow lie below it.")
    for by, heading in (("visit", cohort.unit.capitalize()), ("class", "Class")):
        with st.expander(f"Coverage and width by {by}", expanded=by == "visit"):
            show_table(display.coverage_display(accuracy.coverage, by, heading))
    st.caption(
        f"Widths are in points. Up to {MOST_CLASSES} classes are listed, and a group of under "
        f"{FEWEST_PATIENTS} patients is not judged."
    )


def _updating(accuracy: Accuracy, cohort: Cohort) -> None:
    assert accuracy.updating is not None
    table, title = accuracy.updating, "What a patient's own scores add"
    st.write(plain(updating_sentence(table, cohort)))
    chart = charts.updating_chart(table, cohort)
    show_chart(chart, table, "updating", title=title, simulated=cohort.simulated)
    st.caption(
        "Each held-out patient's forecast is updated with their early scores, as on the Patient "
        "forecast page, and compared with their later ones. Lines are one standard error."
    )
    show_table(display.updating_display(table, cohort.unit))


def _filters(accuracy: Accuracy, cohort: Cohort) -> None:
    assert accuracy.filters is not None
    st.write(
        "The filter removes patients whose curve ends above their baseline. Nobody knows that of a "
        'new patient, so the row "off" is the fairer guide for a clinic.'
    )
    show_table(display.filters_display(accuracy.filters))
    download_table(accuracy.filters, "accuracy-by-filter")
