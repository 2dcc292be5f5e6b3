"""What a page needs from earlier steps. If one is missing, these say so and stop the page."""

from typing import NoReturn

import streamlit as st

from core.cohort.cohort import Cohort
from core.errors import InputError
from core.workspace.shown_fits import ShownFit, ShownModel, shown_fit
from pages.model.family_controls import offer_family
from pages.shared import navigation, state
from pages.shared.jobs import fit_panel
from pages.shared.text import input_errors, plain


def require_everyone() -> Cohort:
    """The cohort before the filters."""
    if (everyone := state.everyone()) is None:
        try:
            state.intake()
        except InputError as error:
            st.warning(f"The file cannot be used yet. {plain(error)}", icon=":material/table:")
            _send_to(navigation.DATA, "Go to Data")
        _offer_data("This page needs patients' scores, and none are open yet.")
    return everyone


def require_cohort() -> Cohort:
    """The cohort after the filters."""
    require_everyone()
    if (cohort := state.cohort()) is None:
        with input_errors():
            state.outcome().filter()
            st.warning("The filters leave no patients: loosen them.", icon=":material/filter_alt:")
        _send_to(navigation.FILTERS, "Go to Filters")
    return cohort


def require_model(provisional: bool = False) -> ShownModel:
    """A fitted model or one from a file, and with `provisional` a running fit's first curves."""
    shown = state.shown_fit(provisional=provisional)
    if shown is None:
        if state.source() is None and state.everyone() is None:
            _offer_data("This page needs a model. Open data and fit it, or open a saved model.")
        _offer_fit()
    _introduce(shown)
    return shown


def require_fit() -> ShownFit:
    """A fit made here, which unlike a model from a file knows its patients."""
    shown = shown_fit(state.workspace())
    if shown is None:
        _offer_fit()
    _introduce(shown)
    return shown


def model_banners(shown: ShownModel) -> None:
    """Whatever must be said wherever this model's results appear."""
    verdict = shown.model.verdict
    if not shown.current:
        out_of_date_banner()
    if verdict.status == "provisional":
        st.info(
            "**Provisional curves.** This is a quick approximation, and it will be replaced when "
            "sampling ends.",
            icon=":material/hourglass_top:",
        )
    elif not verdict.converged:
        st.error(
            f"**Do not rely on these results.** {plain(verdict.headline)}", icon=":material/error:"
        )
    if verdict.cautions:
        cautions = "\n\n".join(map(plain, verdict.cautions))
        st.warning(f"**Use with care.** {cautions}", icon=":material/warning:")
        if shown.cohort and shown.current:
            offer_family(verdict.advised_family)


def out_of_date_banner() -> None:
    st.warning(
        "**Out of date.** The data or settings have changed since this was computed.",
        icon=":material/history:",
    )


def _introduce(shown: ShownModel) -> None:
    model_banners(shown)
    if not shown.current or shown.model.verdict.status == "provisional":
        fit_panel("Fit again")


def _offer_fit() -> NoReturn:
    require_cohort()
    job = state.fit_job()
    if job and job.status().active:
        st.info("The model is being fitted. This page fills in by itself.", icon=":material/tune:")
    else:
        st.info("This page needs a fitted model.", icon=":material/tune:")
    fit_panel("Fit the model")
    st.stop()


def _offer_data(message: str) -> NoReturn:
    st.info(message, icon=":material/table:")
    with st.container(horizontal=True):
        st.button("Open the demo", type="primary", on_click=state.open_demo)
        if not state.demo_mode() and st.button("Open a file"):
            st.switch_page(navigation.START)
    st.stop()


def _send_to(page: str, label: str) -> NoReturn:
    if st.button(label, type="primary"):
        st.switch_page(page)
    st.stop()
