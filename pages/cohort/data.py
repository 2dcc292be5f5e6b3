"""Data: open a file, see how it was read, and settle whatever is in doubt."""

import streamlit as st

from core.cohort.reading.findings import ReadingProblem
from core.errors import InputError
from pages.cohort import data_views
from pages.cohort.data_upload import offer_file
from pages.shared import state
from pages.shared.text import show_error


def show_file() -> None:
    try:
        with st.spinner("Reading the file"):
            intake = state.intake()
    except ReadingProblem as problem:
        data_views.show_problem(problem)
    except InputError as error:
        show_error(error)
    else:
        if intake:
            data_views.show_intake(intake)


def offer_stored_outcomes() -> None:
    names, key = sorted(state.workspace().outcomes.stored), state.widget_key("data-stored")
    if len(names) > 1:
        st.selectbox(
            "Outcome to study",
            names,
            names.index(state.outcome().name() or ""),
            key=key,
            on_change=lambda: state.open_outcome(st.session_state[key]),
            width=320,
        )


if state.source():
    # A new key closes it once the other file is open.
    key = state.widget_key("data-another")
    with st.expander("Open another file", icon=":material/upload_file:", key=key):
        offer_file()
    show_file()
else:
    if stored := state.everyone():
        data_views.show_cohort(stored)
        offer_stored_outcomes()
        st.info(
            "The file itself is never stored. Upload it again to change how it is read.",
            icon=":material/lock:",
        )
    offer_file()
