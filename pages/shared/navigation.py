"""The pages and their sections. The constants are for `st.switch_page` and `st.page_link`."""

import streamlit as st

START = "pages/start/start.py"
DATA = "pages/cohort/data.py"
FILTERS = "pages/cohort/filters.py"
PATIENTS = "pages/explore/patients.py"
SCATTER = "pages/explore/scatter.py"
STRATA = "pages/explore/strata.py"
FIT = "pages/model/fit.py"
CURVES = "pages/model/curves.py"
ACCURACY = "pages/trust/accuracy.py"
COMPARE = "pages/trust/compare.py"
CHECKS = "pages/trust/checks.py"
SENSITIVITY = "pages/trust/sensitivity.py"
SIMULATION = "pages/trust/simulation.py"
FORECAST = "pages/clinic/forecast.py"
REPORT = "pages/clinic/report.py"
METHOD = "pages/start/method.py"

SECTIONS = {
    "": [(START, "Start", "home")],
    "Cohort": [(DATA, "Data", "table"), (FILTERS, "Filters", "filter_alt")],
    "Explore": [
        (PATIENTS, "Patients", "groups"),
        (SCATTER, "Scatter", "scatter_plot"),
        (STRATA, "Strata", "stacked_line_chart"),
    ],
    "Model": [(FIT, "Fit", "tune"), (CURVES, "Curves", "show_chart")],
    "Trust": [
        (ACCURACY, "Accuracy", "target"),
        (COMPARE, "Compare", "compare_arrows"),
        (CHECKS, "Checks", "fact_check"),
        (SENSITIVITY, "Sensitivity", "balance"),
        (SIMULATION, "Simulation", "science"),
    ],
    "Clinic": [(FORECAST, "Patient forecast", "person"), (REPORT, "Report", "description")],
    "Help": [(METHOD, "Method", "school")],
}


def pages() -> dict[str, list[st.Page]]:
    return {
        section: [
            st.Page(path, title=title, icon=f":material/{icon}:", default=path == START)
            for path, title, icon in entries
        ]
        for section, entries in SECTIONS.items()
    }
