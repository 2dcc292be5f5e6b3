"""The cohort's average, single patients, and those who were removed or stopped answering."""

import streamlit as st

from core.explore.findings import average_finding
from core.explore.shape import shape_faults
from pages.explore import patient_views
from pages.explore.widgets import show_headline, show_open_tab
from pages.shared.require import require_cohort
from pages.shared.text import plain

VIEWS = {
    "Average": patient_views.show_average,
    "Twelve patients": patient_views.show_dozen,
    "Look up a patient": patient_views.show_one,
    "Removed by filters": patient_views.show_removed,
    "Who stops answering": patient_views.show_dropout,
}

cohort = require_cohort()
show_headline(average_finding(cohort))
if faults := shape_faults(cohort):
    st.warning(
        f"**This is not a recovery shape.** {plain(' '.join(each.sentence for each in faults))} "
        "The model cannot follow that. Check the score's direction on the Data page.",
        icon=":material/warning:",
    )

show_open_tab(VIEWS, "patients-view", cohort)
