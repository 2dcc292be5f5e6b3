"""Filling a workspace without sampling, and waiting for its workers."""

import time
from contextlib import suppress

import psutil

from core.model.study_settings import StudySettings
from core.progress import ignore_progress
from core.running import archive
from core.workspace.fit_job import FIT_FILE
from core.workspace.job import run_in_folder
from core.workspace.outcomes import Outcomes
from core.workspace.shown_fits import fit_job


def open_cohort(workspace, cohort, settings):
    """Patients who come from no file, as after a restart."""
    workspace.outcomes = Outcomes(stored={settings.reading.score or "": cohort})
    workspace.replace_settings(StudySettings.of(settings))


def store_fit(workspace, fit):
    """Make `fit` the result for the workspace's present cohort and settings."""
    job = fit_job(workspace)
    run_here(job, lambda work: archive.save(work.folder / FIT_FILE, fit))
    return job


def wait_until(condition, seconds=240):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "waited too long"
        time.sleep(0.05)
    return result


def workers_of(pid=None):
    """The worker processes that a server has started, by default those of this process."""
    found = []
    for child in psutil.Process(pid).children():
        with suppress(psutil.NoSuchProcess):
            found += [child] if "core.running.worker" in child.cmdline() else []
    return found


def has_ended(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def stored_bytes(folder):
    """Everything under `folder`, names included. Archives are not compressed, so text shows."""
    files = [path for path in folder.rglob("*") if path.is_file()]
    return b"".join(str(path.relative_to(folder)).encode() + path.read_bytes() for path in files)


def run_here(job, task):
    """Fill in a job's results by calling `task` in this process."""
    job.prepare()
    run_in_folder(task, job.folder, ignore_progress)
