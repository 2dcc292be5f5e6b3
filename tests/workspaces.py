"""Filling a workspace without sampling, and waiting for its workers."""

import time

from core.jobs import archive
from core.jobs.fits import FIT_FILE
from core.jobs.workspace_fits import fit_job
from core.progress import ignore_progress


def store_fit(workspace, fit):
    """Make `fit` the result for the workspace's present cohort and settings."""
    job = fit_job(workspace)
    job.run_here(lambda work: archive.save(work.folder / FIT_FILE, fit), ignore_progress)
    return job


def wait_until(condition, seconds=240):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "waited too long"
        time.sleep(0.05)
    return result
