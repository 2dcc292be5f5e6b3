"""Start: what this is, and the three ways in."""

import streamlit as st

from core.charts.export import to_spec
from core.charts.method import illustration_chart
from core.cohort.reading.source import Source
from core.model.model_file import parse_models
from core.model.paper.illustration import Illustration
from core.workspace.demo import N_MEN
from pages.clinic.files import ask_which
from pages.shared import navigation, state
from pages.shared.columns import stacking_columns
from pages.shared.text import input_errors, plain
from pages.start.settings_upload import settings_upload


def introduce() -> None:
    words, picture = stacking_columns([2, 3], "about", gap="medium", vertical_alignment="center")
    with words:
        st.subheader("How much will he get back, and when?", anchor=False)
        st.markdown(
            "After a prostatectomy, function drops and then partly returns. "
            "Recovery Curves learns that course from your own patients' questionnaires, and shows "
            "what each kind of patient can expect, and how sure that is."
        )
        st.page_link(navigation.METHOD, label="How it works", icon=":material/school:")
    picture.vega_lite_chart(
        spec=to_spec(illustration_chart(Illustration(), letters=False, height=290)),
        alt="An illustration: the score drops at treatment, then climbs to below its baseline.",
    )


def offer_demo() -> None:
    st.markdown("##### :material/play_circle: Try it first")
    st.markdown(
        f"A simulated clinic of {N_MEN} men, followed for four years. None of them is real."
    )
    if state.source_name() and not ((open_now := state.everyone()) and open_now.simulated):
        st.caption("The demo takes the place of the data that is open now.")
    st.space("stretch")
    if st.button("Open the demo", type="primary", width="stretch", icon=":material/play_arrow:"):
        with input_errors():
            state.open_demo()
            state.start_fit()
            st.switch_page(navigation.CURVES)


def offer_upload() -> None:
    st.markdown("##### :material/table: Use your own scores")
    st.markdown("CSV, Excel, REDCap, SPSS, Stata or SAS.")
    upload = st.file_uploader(
        "A table of scores", key=state.widget_key("start-table"), label_visibility="collapsed"
    )
    st.page_link(navigation.DATA, label="Or paste a table", icon=":material/content_paste:")
    if upload is not None:
        with input_errors():
            state.open_source(Source(upload.name, upload.getvalue()))
            st.switch_page(navigation.DATA)


def offer_model() -> None:
    st.markdown("##### :material/folder_open: Open a saved model")
    st.markdown("Curves and forecasts, with no patient data.")
    upload = st.file_uploader(
        "A model file", key=state.widget_key("start-model"), label_visibility="collapsed"
    )
    if upload is not None:
        with input_errors():
            if model := ask_which(parse_models(upload.getvalue())):
                state.open_model(model, upload.name)
                st.switch_page(navigation.FORECAST)


def show_open_work() -> None:
    if state.opened_model():
        with st.container(border=True, horizontal=True, vertical_alignment="center"):
            st.markdown("A saved model is open.")
            st.page_link(navigation.CURVES, label="Curves")
            st.page_link(navigation.FORECAST, label="Patient forecast")
            st.button("Close the model", on_click=state.close_model, icon=":material/close:")
    if (name := state.source_name()) and not state.demo_mode():
        with st.expander(f"Repeat an earlier study on {plain(name)}", icon=":material/replay:"):
            settings_upload()


introduce()
demo, own, saved = stacking_columns(3, "ways-in", border=True)
with demo:
    offer_demo()
if state.demo_mode():
    own.markdown("##### :material/table: Use your own scores")
    own.markdown("This public demo takes no files. Install Recovery Curves to use your own.")
    saved.markdown("##### :material/folder_open: Open a saved model")
    saved.markdown("Your own copy also opens a model that a registry has sent you.")
else:
    with own:
        offer_upload()
    with saved:
        offer_model()
show_open_work()
