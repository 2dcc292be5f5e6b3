"""The cohort's average, single patients, and those who were removed or stopped answering."""

import streamlit as st

from core.explore.findings import average_finding
from core.explore.shape import shape_faults
from pages.explore import patient_views
from pages.explore.parts import show_finding
from pages.shared.require import require_cohort
from pages.shared.text import input_errors, plain

VIEWS = {
    "Average": patient_views.show_average,
    "Twelve patients": patient_views.show_dozen,
    "Look up a patient": patient_views.show_one,
    "Removed by filters": patient_views.show_removed,
    "Who stops answering": patient_views.show_dropout,
}

cohort = require_cohort()
show_finding(average_finding(cohort))
if faults := shape_faults(cohort):
    st.warning(
        f"**This is not a recovery shape.** {plain(' '.join(each.sentence for each in faults))} "
        "The model cannot follow that. Check the score's direction on the Data page.",
        icon=":material/warning:",
    )

tabs = st.tabs(list(VIEWS), key="patients-view", on_change="rerun")
for tab, show in zip(tabs, VIEWS.values(), strict=True):
    if tab.open:
        with tab, input_errors():
            show(cohort)
