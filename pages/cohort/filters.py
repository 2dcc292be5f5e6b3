"""Filters: who stays in the study, and how many each step removed."""

import streamlit as st

from core.charts.flow import flow_chart
from core.cohort.filters import Filtered, filter_finding, require_patients
from pages.cohort import filter_controls
from pages.shared import navigation, state
from pages.shared.charts import download_table, show_chart
from pages.shared.require import require_everyone
from pages.shared.text import input_errors, plain


def show_flow(filtered: Filtered) -> None:
    show_chart(
        flow_chart(filtered),
        filtered.flow,
        "flow-of-patients",
        title="The flow of patients",
        simulated=filtered.everyone.simulated,
    )
    for note in filtered.notes:
        st.caption(plain(note))
    if len(removed := filtered.removed):
        with st.expander("Who was removed"):
            st.dataframe(removed, hide_index=True, height=240)
            download_table(removed, "removed-patients")
            st.page_link(navigation.PATIENTS, label="See their scores", icon=":material/groups:")


everyone = require_everyone()
finding = st.container()
grid = st.grid(2, min_column_width=380, gap="medium")
controls, flow = grid.cell(), grid.cell()

filters = state.settings().filters
for section in (
    filter_controls.low_baseline_controls,
    filter_controls.above_baseline_controls,
    filter_controls.covariate_controls,
):
    with controls.container(border=True):
        filters = section(everyone, filters)
state.update_settings(filters=filters)

with finding, input_errors():
    if filtered := state.outcome().filter():
        with flow:
            show_flow(filtered)
        require_patients(filtered)
        st.markdown(f"**{plain(filter_finding(filtered))}**")
        with controls.container(horizontal=True):
            st.page_link(navigation.PATIENTS, label="Next: explore", icon=":material/groups:")
            st.page_link(navigation.FIT, label="Or fit the model", icon=":material/arrow_forward:")
