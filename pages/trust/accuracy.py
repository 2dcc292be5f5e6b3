"""Accuracy: how well the model forecasts patients whom it has not seen."""

import streamlit as st

from core.checks.accuracy.accuracy import Accuracy
from core.checks.accuracy.other_patients import validate_model
from core.cohort.cohort import Cohort
from core.model.model_file import parse_models
from core.workspace.check_jobs import Order
from pages.clinic.files import ask_which
from pages.shared import state
from pages.shared.require import require_cohort, require_everyone
from pages.shared.text import plain
from pages.trust.accuracy_results import show_accuracy
from pages.trust.check_runs import check_panel

_SOURCES = ("Cross-validate on this cohort", "Test a saved model on this cohort")
_INTRODUCTION = (
    "How well would the model have forecast your own patients? It is fitted five times, each time "
    "without a fifth of them, and its forecasts for those left out are compared with their scores."
)


def cross_validate(cohort: Cohort) -> None:
    filter_on = state.settings().filters.removes_above_baseline(cohort.scale)
    compare = filter_on or st.session_state.get(state.widget_key("compare-filter"), False)
    check_panel(
        Order(kind="accuracy", compare_filter=compare),
        require_everyone(),
        "Run cross-validation",
        Accuracy,
        show_accuracy,
        introduction=_INTRODUCTION,
    )
    if not filter_on:
        st.checkbox(
            "Also measure with the above-baseline filter, which is off",
            key=state.widget_key("compare-filter"),
            persist_state="session",
        )


def try_saved_model(cohort: Cohort) -> None:
    upload = st.file_uploader("A model file, such as one from another hospital", type="json")
    model = ask_which(parse_models(upload.getvalue())) if upload else state.opened_model()
    if model is None:
        st.write(
            "Its forecasts are compared with the scores of the patients who are open here. "
            "Nothing is refitted, and nothing leaves this computer."
        )
        return
    settings = state.settings()
    inputs = (upload.file_id if upload else model, cohort, settings)
    with st.spinner("Forecasting every patient"):
        accuracy = state.outcome().memo.get(
            "saved model's accuracy", inputs, lambda: validate_model(model, cohort, settings)
        )
    st.caption(plain(f'A model of "{model.outcome}", tested on this file\'s "{cohort.outcome}".'))
    show_accuracy(accuracy, cohort)


cohort = require_cohort()
source = _SOURCES[0]
if not state.demo_mode():
    source = st.segmented_control(
        "What to measure", _SOURCES, default=source, required=True, label_visibility="collapsed"
    )
if source == _SOURCES[0]:
    cross_validate(cohort)
else:
    try_saved_model(cohort)
