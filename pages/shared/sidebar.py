"""The sidebar: what is open, how the fit stands, and the button that deletes it all."""

from collections.abc import Iterator
from pathlib import Path

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from core.workspace.shown_fits import running_fit
from core.workspace.workspace import Workspace
from pages.shared import state
from pages.shared.text import input_errors, plain
from pages.shared.visitor import SECRET_KEY, visitors

_POLL_SECONDS = 2


def show_status() -> DeltaGenerator:
    """Gives the place that `refresh_status` draws in."""
    workspace = state.workspace()
    with st.container(border=True, gap="xsmall", key="status"):
        place = st.empty()
        refresh_status(place)
        if active := workspace.queue.active_in(workspace.jobs_folder):
            _show_jobs(workspace, active)
    return place


def refresh_status(place: DeltaGenerator) -> None:
    place.markdown("  \n".join([*_data_lines(), *_model_lines(state.workspace())]))


def show_storage() -> None:
    days = visitors().housekeeping.keep_days
    kept = f"for {days:g} {'day' if days == 1 else 'days'} after your last visit"
    with st.popover("Your data", icon=":material/lock:", width="stretch"):
        st.markdown(
            "Your scores, settings and results are kept on the computer that runs this app, "
            f"{'until it stops' if visitors().is_temporary else kept}. Other visitors cannot see "
            "them. The file itself and the patients' identifiers are never stored."
        )
        st.button("Delete my data and results", on_click=_delete, icon=":material/delete:")


def show_storage_trouble() -> None:
    if trouble := state.workspace().trouble:
        st.warning(plain(trouble), icon=":material/hard_drive:")
    if visitors().is_temporary and state.everyone():
        st.warning(
            "The usual folder cannot be written to, so your work lasts only until the app stops. "
            "Download what you want to keep.",
            icon=":material/hard_drive:",
        )


def _data_lines() -> Iterator[str]:
    everyone, cohort = state.everyone(), state.cohort()
    if name := state.source_name():
        yield f"**{plain(name)}**"
    if everyone:
        kept, total = cohort.n_patients if cohort else 0, everyone.n_patients
        count = f"{total:,}" if kept == total else f"{kept:,} of {total:,}"
        yield plain(everyone.outcome)
        yield f"{count} {'simulated ' * everyone.simulated}patient{'s' * (total != 1)}"
    elif name:
        yield "Not read yet: see the Data page"
    elif not state.opened_model():
        yield "No data is open"


def _model_lines(workspace: Workspace) -> Iterator[str]:
    shown, job = state.shown_fit(), state.fit_job()
    if model := workspace.opened_model:
        yield f"**{plain(workspace.model_name or 'A saved model')}**"
        yield plain(model.outcome) + " (simulated)" * model.simulated
        yield ":blue-badge[Model from a file]"
    elif running_fit(workspace):
        return
    elif shown and shown.current:
        yield f":{'orange' if shown.model.verdict.amber else 'green'}-badge[Fit is current]"
    elif job and (ending := job.status().state) in ("failed", "interrupted"):
        yield f":red-badge[Fit {ending}]"
    elif shown:
        yield ":orange-badge[Fit is out of date]"
    elif job:
        yield ":gray-badge[Not fitted yet]"
    if shown and not shown.model.verdict.converged:
        yield ":red-badge[Not converged]"
    elif shown and shown.model.verdict.amber:
        yield ":orange-badge[Use with care]"


@st.fragment(run_every=_POLL_SECONDS)
def _show_jobs(workspace: Workspace, drawn_with: dict[Path, str]) -> None:
    if workspace.queue.active_in(workspace.jobs_folder) != drawn_with:
        st.rerun()
    for folder, label in drawn_with.items():
        if status := workspace.queue.status(folder):
            running = f"is running: {status.progress.fraction:.0%}"
            where = f"is number {status.place} in the queue" if status.place else running
            st.badge(f"{label} {where}", color="blue", icon=":material/hourglass_top:")


def _delete() -> None:
    with input_errors():
        state.workspace().delete()
        for key in set(st.session_state) - {SECRET_KEY}:
            del st.session_state[key]
        st.toast("Your data and results are deleted.", icon=":material/delete:")
