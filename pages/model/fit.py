"""Fit: the model's settings, the run, and its verdict."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from core.cohort.cohort import Cohort
from core.errors import InputError
from core.text.words import listed, patients_text
from core.workspace.shown_fits import ShownFit, ShownModel, shown_fit, shown_model
from pages.clinic.files import ask_source, model_download, settings_download
from pages.model import flexible_controls, paper_controls
from pages.model.advice import show_advice
from pages.model.covariate_controls import covariate_controls
from pages.model.family_controls import family_control
from pages.model.fit_details import show_details
from pages.model.fit_preview import show_preview
from pages.model.sampler_controls import sampler_controls
from pages.shared import navigation, state
from pages.shared.columns import stacking_columns
from pages.shared.jobs import fit_panel
from pages.shared.require import model_banners, require_cohort
from pages.shared.text import plain, show_error
from pages.start.settings_upload import settings_upload


def fault_in(title: str, icon: str, controls: Callable[[], None]) -> list[str]:
    """Draw `controls` in an expander. If one holds a value that cannot be used, say which."""
    with st.expander(title, icon=icon):
        try:
            controls()
        except InputError as error:
            show_error(error)
            return [f"Under “{title}”: {plain(error)}"]
    return []


def show_verdict(shown: ShownFit) -> None:
    verdict = shown.model.verdict
    model_banners(shown)
    if verdict.amber:
        st.caption(plain(verdict.headline))
    elif verdict.converged:
        st.success(plain(verdict.headline), icon=":material/check_circle:")
    show_advice(verdict)
    with st.container(horizontal=True):
        if st.button("See the curves", type="primary", icon=":material/show_chart:"):
            st.switch_page(navigation.CURVES)
        if st.button("Check its accuracy", icon=":material/target:"):
            st.switch_page(navigation.ACCURACY)


def offer_fit(cohort: Cohort, earlier: ShownFit | None, sketch: ShownModel | None) -> None:
    names = [covariate.name for covariate in state.settings().model.covariates]
    by = f"by {listed(names)}" if names else "with no covariates"
    what = f"{cohort.outcome} in {patients_text(cohort.n_patients)}, {by}"
    job = state.fit_job()
    running = job is not None and job.status().active
    st.markdown(f"**{'Fitting' if running else 'Ready to fit'} {plain(what)}.**")
    if earlier and not running:
        model_banners(earlier)
    fit_panel("Fit")
    if sketch:
        model_banners(sketch)
        st.page_link(navigation.CURVES, label="See every class", icon=":material/show_chart:")


def provisional_model() -> ShownModel | None:
    shown = shown_model(state.workspace(), provisional=True)
    return shown if shown and shown.model.verdict.status == "provisional" else None


cohort = require_cohort()
status = st.container()

faults = []
with st.container(border=True):
    if not covariate_controls(cohort):
        faults.append("A covariate below cannot be used as it stands.")
family = state.settings().model.family
with st.container(border=True):
    family_control(cohort)
    if family == "paper":
        paper_controls.boundary_control()
if controls := {"paper": paper_controls, "flexible": flexible_controls}.get(family):
    faults += fault_in("Priors", ":material/tune:", partial(controls.prior_controls, cohort))
faults += fault_in("Sampler and engine", ":material/settings:", sampler_controls)

shown, sketch = shown_fit(state.workspace()), provisional_model()
if drawn := sketch or shown:
    with status:
        status, preview = stacking_columns(2, "fit")
    with preview:
        show_preview(drawn)
with status:
    if faults:
        st.warning(f"**Not ready to fit.** {faults[0]}", icon=":material/edit:")
        if drawn:
            model_banners(drawn)
    elif shown and shown.current and not state.opened_model():
        show_verdict(shown)
    elif shown and shown.current:
        model_banners(shown)
        st.markdown("**This data is fitted, but the other pages show the saved model you opened.**")
        st.button("Close the saved model", type="primary", on_click=state.close_model)
    else:
        offer_fit(cohort, shown, sketch)

if shown:
    title = "Traces and parameters" + ("" if shown.current else " of the earlier fit")
    details = st.expander(title, icon=":material/monitoring:", key="details", on_change="rerun")
    if details.open:
        with details:
            show_details(shown.model)
with st.expander("Save the model, and save or load settings", icon=":material/save:"):
    if shown and shown.current:
        ask_source(shown.cohort)
        model_download(shown)
    settings_download()
    settings_upload()
