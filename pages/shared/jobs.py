"""Starting background work, and watching it."""

import time
from collections.abc import Callable
from dataclasses import dataclass

import streamlit as st

from core.errors import InputError
from core.text.times import rough_duration
from core.workspace.job import Job
from core.workspace.shown_fits import has_provisional, running_fit
from core.workspace.status import JobStatus
from pages.shared import state
from pages.shared.text import plain, show_error

_POLL_SECONDS = 1
# For the moment between the start of a fit and its provisional curves.
_EAGER_POLL_SECONDS = 0.3
_PARTIAL_SECONDS = 4
_AGAIN = {"failed": "Try again", "interrupted": "Resume"}


@dataclass(frozen=True)
class _Drawn:
    """How a job stood when the page was last drawn in full."""

    status: JobStatus
    provisional: bool
    shows_partial_results: bool
    time: float

    def is_behind(self, job: Job, status: JobStatus) -> bool:
        if (status.state, has_provisional(job)) != (self.status.state, self.provisional):
            return True
        grown = self.shows_partial_results and status.progress != self.status.progress
        return grown and time.monotonic() - self.time > _PARTIAL_SECONDS


def job_panel(
    job: Job,
    label: str,
    partial: Callable[[], None] | None = None,
    *,
    start: Callable[[], None] | None = None,
    sketches_first: bool = False,
) -> JobStatus:
    """The button that starts `job`, or its progress. Nothing once it is done.

    `partial` draws the results so far, and is called again as they grow.
    """
    status = job.status()
    if status.active:
        drawn = _Drawn(status, has_provisional(job), partial is not None, time.monotonic())
        eager = sketches_first and status.state != "queued" and not drawn.provisional
        st.fragment(_watch, run_every=_EAGER_POLL_SECONDS if eager else _POLL_SECONDS)(job, drawn)
        if partial:
            partial()
    elif not status.done:
        _explain_ending(status)
        _start_button(job, _AGAIN.get(status.state, label), start or job.start)
        if partial and status.state != "new":
            partial()
    return status


def fit_panel(label: str = "Fit") -> JobStatus:
    """`job_panel` for the fit of the present data and settings."""
    if (job := state.fit_job()) is None:
        return JobStatus("new")
    workspace = state.workspace()
    if (running := running_fit(workspace)) and running.folder != job.folder:
        st.caption("A fit of the earlier data or settings is under way. A new fit replaces it.")
    if job.status().state == "new":
        workspace.queue.warm_up()
    return job_panel(job, label, start=state.start_fit, sketches_first=True)


def describe(status: JobStatus) -> str:
    if status.state == "queued":
        return f"Waiting for other work to finish: number {status.place} in the queue"
    return f"{status.progress.stage} ({rough_duration(status.seconds)} so far)"


def _watch(job: Job, drawn: _Drawn) -> None:
    """Progress and Cancel. The rest of the page is redrawn only when it has something new."""
    status = job.status()
    if drawn.is_behind(job, status):
        st.rerun()
    with st.container(horizontal=True, vertical_alignment="center"):
        st.progress(min(max(status.progress.fraction, 0.0), 1.0), plain(describe(status)))
        if st.button("Cancel", key=f"cancel-{job.folder.name}", icon=":material/stop_circle:"):
            job.cancel()
            st.rerun()


def _start_button(job: Job, label: str, start: Callable[[], None]) -> None:
    if st.button(
        label, key=f"start-{job.folder.name}", type="primary", icon=":material/play_arrow:"
    ):
        try:
            start()
        except InputError as error:
            show_error(error)
        else:
            st.rerun()


def _explain_ending(status: JobStatus) -> None:
    if status.state == "failed":
        st.error(plain(status.message), icon=":material/error:")
    elif status.state == "interrupted":
        st.warning(status.message, icon=":material/pause_circle:")
    elif status.state == "cancelled":
        st.info("Cancelled. Whatever had finished is kept.", icon=":material/stop_circle:")
