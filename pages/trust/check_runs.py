"""Running a check from a page, and finding its results: partial, finished or out of date."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any, TypeVar

import streamlit as st

from core.checks.multi_fit import RULE
from core.cohort.cohort import Cohort
from core.model.settings import Settings
from core.running import archive
from core.running.batch import FitTally
from core.workspace.check_jobs import RESULT_FILE, CheckKind, Order, check_of, study_task
from core.workspace.job import Job
from pages.shared import state
from pages.shared.jobs import job_panel
from pages.shared.require import out_of_date_banner
from pages.shared.text import plain

Result = TypeVar("Result")
_LABELS = {
    "accuracy": "Cross-validation",
    "comparison": "Model comparison",
    "remedy": "Boundary comparison",
    "sensitivity": "Sensitivity",
    "simulation": "Simulation",
}


def last_order(kind: CheckKind) -> Order:
    """The choices last run, so that a check is found again after a reload."""
    return next((order for _, order in _earlier(kind)), None) or Order(kind=kind)


def check_panel(
    order: Order,
    cohort: Cohort | None,
    button: str,
    kind: type[Result],
    show: Callable[[Result, Any], None],
    *,
    introduction: str = "",
    settings: Settings | None = None,
) -> None:
    """The button or the progress, then the best result there is, with the cohort it describes."""
    job = state.job(study_task, _LABELS[order.kind], cohort, order, settings)
    if job.status().state == "new":
        if introduction:
            st.write(introduction)
        job_panel(job, f"{button} ({_fits(job)})")
        for earlier, _ in _earlier(order.kind):
            if earlier.status().done:
                out_of_date_banner()
                show(*_finished(earlier, kind))
                break
    elif job_panel(job, "Resume", lambda: _show_partial(job, show)).done:
        job.mark_used()
        show(*_finished(job, kind))


def show_tally(tally: FitTally, *more: str) -> None:
    """Every fit that failed or missed the rule, by name."""
    with st.expander(str(tally), icon=":material/checklist:"):
        st.write(" ".join([RULE, *more]))
        for line in (*tally.failed, *tally.missed):
            st.markdown(f"- {plain(line)}")


def _fits(job: Job) -> str:
    def count() -> str:
        keys = {task.key.name: task.key for task in check_of(job.request())[0].tasks}
        needed = sum(not state.workspace().store.has(key) for key in keys.values())
        return f"{needed} fit{'s' * (needed != 1)}" if needed else "no new fits"

    return state.outcome().memo.get("fits needed", job.folder, count)


def _show_partial(job: Job, show: Callable[[Any, Any], None]) -> None:
    memo, status = state.outcome().memo, job.status()
    check, cohort = memo.get("check", job.folder, lambda: check_of(job.request(), in_full=False))
    moment = (job.folder, status.state, status.progress)
    if result := memo.get("partial result", moment, lambda: check.result(state.workspace().store)):
        show(result, cohort)


def _finished(job: Job, kind: type[Result]) -> tuple[Result, Cohort | None]:
    def read() -> tuple[Result, Cohort | None]:
        return archive.load(job.results / RESULT_FILE, kind), check_of(job.request())[1]

    return state.outcome().memo.get(f"finished {kind.__name__}", job.folder, read)


def _earlier(kind: CheckKind) -> Iterator[tuple[Job, Order]]:
    """The open outcome's checks of one kind, the last to be started or finished first."""
    jobs = state.workspace().jobs_of(study_task, None if kind == "simulation" else state.everyone())
    for job in sorted(jobs, key=lambda each: each.folder.stat().st_mtime, reverse=True):
        with suppress(archive.DamagedArchive, ValueError):
            if (order := job.request().parameters(Order)).kind == kind:
                yield job, order
