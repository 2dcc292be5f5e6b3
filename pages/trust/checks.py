"""Checks: does data that the model makes up look like the cohort's own?"""

from contextlib import suppress

import streamlit as st

from core.checks.display import record_result
from core.checks.predictive.finding import calls_for_remedy, predictive_finding
from core.checks.predictive.predictive import PredictiveCheck, check_predictions
from core.files import StorageError
from core.workspace.shown_fits import ShownFit
from pages.shared import state
from pages.shared.require import require_fit
from pages.trust import check_parts
from pages.trust.findings import show_finding
from pages.trust.remedy import show_remedy

_REMEDY = "The remedy"


def check_of(shown: ShownFit) -> PredictiveCheck:
    def compute() -> PredictiveCheck:
        with st.spinner("Making up copies of the cohort"):
            check = check_predictions(shown.fit, shown.cohort, shown.model.settings.seed)
        with suppress(StorageError):
            record_result(state.workspace().store, check, shown.cohort, shown.model.settings)
        return check

    inputs = (shown.model.posterior, shown.cohort.digest)
    return state.outcome().memo.get("predictive check", inputs, compute)


def open_remedy() -> None:
    st.session_state["checks-tab"] = _REMEDY


shown = require_fit()
check = check_of(shown)
show_finding(predictive_finding(check), simulated=shown.cohort.simulated)
if calls_for_remedy(check, shown.model.settings):
    with st.container(horizontal=True, vertical_alignment="center"):
        st.write("There is a remedy: let the chance of the worst or best answer follow the curve.")
        st.button("See the remedy", on_click=open_remedy, icon=":material/healing:")

parts = {
    "Ends of the scale": check_parts.show_boundary,
    "Drop and recovery": check_parts.show_statistics,
    "Worst-fitting patients": check_parts.show_worst,
}
if "learning" in shown.model.family.checks:
    parts["Prior and posterior"] = check_parts.show_learning
if "remedy" in shown.model.family.checks and shown.model.family is state.settings().family:
    parts[_REMEDY] = show_remedy
tabs = st.tabs(list(parts), key="checks-tab", on_change="rerun")
for tab, part in zip(tabs, parts.values(), strict=True):
    if tab.open:
        with tab:
            part(check, shown)
