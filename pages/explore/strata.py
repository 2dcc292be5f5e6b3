"""Groups of patients compared visit by visit."""

import streamlit as st

from core.cohort.cohort import BASELINE
from core.explore.findings import strata_finding
from core.explore.strata import stratify
from pages.explore import strata_views
from pages.explore.widgets import choose_bins, show_headline, show_open_tab
from pages.shared import state
from pages.shared.require import require_cohort

VIEWS = {
    "Means": strata_views.show_means,
    "Test a group": strata_views.show_test,
    "Reaching a score": strata_views.show_reaching,
    "Baseline table": strata_views.show_baseline_table,
    "Scaled or absolute": strata_views.show_scaling,
}

cohort = require_cohort()
finding = st.container()
names = list(cohort.characteristics.columns)
modelled = [each.name for each in state.settings().model.covariates if each.name in names]

with st.container(horizontal=True):
    name = st.selectbox(
        "Group by",
        names,
        index=names.index(next((each for each in modelled if each != BASELINE), names[0])),
        key=state.widget_key("strata-covariate"),
        persist_state="session",
    )
    first = choose_bins(cohort, name, if_empty="halves")
    split = st.selectbox(
        "And split by",
        [each for each in names if each != name],
        index=None,
        placeholder="Nothing",
        key=state.widget_key("strata-split"),
        persist_state="session",
    )
    second = None if split is None else choose_bins(cohort, split, if_empty="halves")

strata = stratify(cohort, first)
panels = None if second is None else stratify(cohort, second)
with finding:
    show_headline(strata_finding(cohort, strata))

show_open_tab(VIEWS, "strata-view", cohort, strata, panels)
