"""The tabs of the Checks page."""

import streamlit as st

from core.charts import predictive as charts
from core.checks import display
from core.checks.predictive.predictive import PredictiveCheck, fitted_ranges, own_scores
from core.checks.sensitivity.prior_and_posterior import prior_and_posterior
from core.workspace.shown_fits import ShownFit
from pages.shared.charts import download_table, show_chart
from pages.trust.findings import show_table

_DRAWN, _LISTED, _OFFERED = 6, 12, 1000


def show_boundary(check: PredictiveCheck, shown: ShownFit) -> None:
    table, cohort = check.boundary_table, shown.cohort
    chart, title = charts.boundary_chart(table, cohort), "Answers at the ends of the scale"
    show_chart(chart, table, "boundary-answers", title=title, simulated=cohort.simulated)
    st.caption(
        "By chance alone, about one point in twenty lies outside the band. The verdict allows "
        "for that."
    )
    show_table(display.boundary_display(table, cohort.unit))


def show_statistics(check: PredictiveCheck, shown: ShownFit) -> None:
    table, simulated = check.statistics_table, shown.cohort.simulated
    chart, title = charts.statistics_chart(table), "Average drop and recovery"
    show_chart(chart, table, "predictive-statistics", title=title, simulated=simulated)
    st.caption(
        "The initial drop runs from the baseline to a patient's first score, the total drop to "
        "the last, and the recovery from the first to the last."
    )
    show_table(display.statistics_display(check))
    st.subheader("Patient by patient", anchor=False)
    histogram, title = check.p_value_histogram(), "Each patient against the model"
    show_chart(
        charts.p_value_chart(histogram), histogram, "p-values", title=title, simulated=simulated
    )
    st.caption(
        "A good fit is level, or humped in the middle. A tall bar at the left counts patients "
        "whose change is larger than the model allows, and at the right, smaller. Dividing by a "
        "patient's baseline does not alter this, so three charts cover all six statistics."
    )


def show_worst(check: PredictiveCheck, shown: ShownFit) -> None:
    cohort, table = shown.cohort, check.patient_table
    worst = [int(position) for position in table.index[:_DRAWN]]
    ranges = fitted_ranges(shown.fit, cohort, worst)
    names = {position: cohort.ids[position] for position in worst}
    chart = charts.patients_chart(ranges, own_scores(cohort, worst), names, cohort)
    drawn = ranges.assign(position=ranges.position.map(names)).rename(
        columns={"position": "patient"}
    )
    title = "The patients who fit worst"
    show_chart(chart, drawn, "worst-patients", title=title, simulated=cohort.simulated)
    st.caption(
        "Each patient's scores, with their own fitted curve and its 80% range. Fit is judged by "
        "the drop and the recovery, and somebody is always worst: look for slips in the data, or "
        "for a pattern that these patients share."
    )
    show_table(display.patients_display(table.head(_LISTED)))
    download_table(table, "every-patient")


def show_learning(check: PredictiveCheck, shown: ShownFit) -> None:
    cohort = shown.cohort
    worst = map(int, check.patient_table.index[:_LISTED])
    offered = sorted({*range(min(cohort.n_patients, _OFFERED)), *worst})
    patient = st.selectbox("Patient", offered, format_func=cohort.ids.__getitem__, width=300)
    curves = prior_and_posterior(shown.fit, cohort, patient, shown.model.settings.seed)
    chart = charts.stages_chart(curves, own_scores(cohort, [patient]), cohort)
    title = "One patient's curves under the prior and the posterior"
    show_chart(chart, curves, "prior-and-posterior", title=title, simulated=cohort.simulated)
    st.caption(
        "Thin lines are curves that the model finds equally likely, and the thick one is their "
        "median. The cohort narrows what the prior allows, and their own scores do so again."
    )
