"""Each patient's own lasting loss, early loss and recovery time against the covariates."""

import streamlit as st

from core.explore.findings import scatter_finding
from pages.explore import scatter_views
from pages.explore.widgets import own_curves, own_ranking, show_headline, show_open_tab
from pages.shared.require import require_cohort

VIEWS = {
    "One covariate": scatter_views.show_covariate,
    "All, strongest first": scatter_views.show_gallery,
    "Ranking": scatter_views.show_ranking,
}

cohort = require_cohort()
ranking = own_ranking(cohort, own_curves(cohort))
show_headline(scatter_finding(ranking))

show_open_tab(VIEWS, "scatter-view", cohort, ranking)

with st.expander("What these estimates are"):
    st.markdown(
        """
Each patient's own scores are fitted by least squares, with no help from other patients.

- **Lasting loss** (A) is the share of baseline that never returns.
- **Early loss** (B) is the share of the long-term level that is missing just after treatment.
- **Recovery time** (C): half of the recovery has happened after 0.69 times this long.

An estimate is **not determined**, and stays out of the trends and the ranking, when the patient
has fewer than three scores, stopped before levelling off (A), was first seen after most of the
recovery (B), or shows no rise that could be timed (C). Slow recoveries are left out more often.
"""
    )
