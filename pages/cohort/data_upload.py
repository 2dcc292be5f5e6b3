"""The ways to bring in a table."""

import streamlit as st

from core.cohort.reading.limits import LIMITS
from core.cohort.reading.source import Source
from core.cohort.reading.template import TEMPLATES
from pages.cohort.data_controls import LAYOUT_NAMES
from pages.shared import state


def offer_file() -> None:
    if state.demo_mode():
        st.markdown("This public demo takes no files. Install Recovery Curves to use your own.")
    else:
        _offer_upload_or_paste()
    with st.container(horizontal=True):
        st.button("Open the demo", on_click=state.open_demo, icon=":material/science:")
        for layout, label in LAYOUT_NAMES.items():
            st.download_button(
                f"Template with {label.lower()}",
                TEMPLATES[layout],
                file_name=f"template-{layout}.csv",
                mime="text/csv",
                on_click="ignore",
                type="tertiary",
                icon=":material/download:",
            )


def _offer_upload_or_paste() -> None:
    st.markdown(
        "Give each patient's score before treatment and at later visits, just as your database "
        "exports them. Names, record numbers and dates of birth are never stored."
    )
    uploading, pasting = st.columns(2, gap="large")
    upload = uploading.file_uploader("Upload a file", key=state.widget_key("data-file"))
    uploading.caption(f"CSV, text, Excel, ODS, REDCap, SPSS, Stata or SAS. Up to {LIMITS}.")
    with pasting.form(state.widget_key("data-paste"), border=False):
        pasted = st.text_area(
            "Or paste cells from a spreadsheet, with their header",
            height=80,
            key=state.widget_key("data-pasted"),
        )
        is_pasted = st.form_submit_button("Read the pasted table")
    if upload is not None:
        state.open_source(Source(upload.name, upload.getvalue()))
        st.rerun()
    if is_pasted and pasted.strip():
        state.open_source(Source.from_text(pasted))
        st.rerun()
