"""The fit as a job, and the command line's cache."""

import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from core.cohort.filter_settings import FILTER_PRESETS
from core.model.fitting import fit_model, provisional_fit
from core.model.paper import fit as paper_fit
from core.model.paper.sampling import pilot
from core.model.settings import SamplerSettings, Settings
from core.running import archive, fit_cache
from core.running.fit_cache import cached_fit
from core.running.home import command_line_folder
from core.workspace import fit_job as fits
from core.workspace.job_queue import JobQueue
from core.workspace.shown_fits import fit_job, has_provisional, shown_fit
from core.workspace.workspace import Workspace
from tests.cohorts import SMALL_SETTINGS, small_cohort
from tests.workspaces import open_cohort, run_here

QUICK = SMALL_SETTINGS.replace(sampler=SamplerSettings(chains=2, warmup=30, draws=20))


@pytest.fixture
def sampled(monkeypatch):
    """A list that grows by one whenever the cache has to sample."""
    calls, fit_model = [], fit_cache.fit_model

    def counted(*arguments, **keywords):
        calls.append(arguments)
        return fit_model(*arguments, **keywords)

    monkeypatch.setattr(fit_cache, "fit_model", counted)
    return calls


def draws(fit):
    return fit.model.posterior.values


def test_the_same_data_and_settings_come_from_the_cache(sampled):
    first = cached_fit(small_cohort(10), QUICK)
    again = cached_fit(small_cohort(10), QUICK.replace(patient_word="mice"))
    assert len(sampled) == 1
    assert np.array_equal(draws(first), draws(again))
    assert again.model.settings.patient_word == "mice"
    cached_fit(small_cohort(10), QUICK.replace(seed=2))
    cached_fit(small_cohort(10, seed=2), QUICK)
    assert len(sampled) == 3


def test_a_damaged_entry_is_computed_again_and_the_user_is_told(sampled):
    first, stages = cached_fit(small_cohort(10), QUICK), []
    (entry,) = (command_line_folder() / "fits").iterdir()
    entry.write_bytes(entry.read_bytes()[:-100])
    again = cached_fit(small_cohort(10), QUICK, lambda progress: stages.append(progress.stage))
    assert np.array_equal(draws(first), draws(again))
    assert len(sampled) == 2
    assert "damaged" in stages[0]


def test_provisional_curves_come_first_and_a_new_prior_is_warm_started(tmp_path, monkeypatch):
    workspace = Workspace(tmp_path, JobQueue(1, 1))
    lenient = SamplerSettings(chains=2, max_rhat=1.2, min_ess=20)
    settings = SMALL_SETTINGS.replace(filters=FILTER_PRESETS["none"], sampler=lenient)
    open_cohort(workspace, small_cohort(), settings)
    seen, sample = [], paper_fit.Schedule

    def watched(*arguments):
        seen.append((has_provisional(fit_job(workspace)), arguments[-1] is not None))
        return sample(*arguments)

    monkeypatch.setattr(paper_fit, "Schedule", watched)
    other_prior = settings.model.with_options(lambda_a=20)
    for model in (settings.model, other_prior, settings.model.replace(covariates=())):
        workspace.update_settings(model=model)
        run_here(fit_job(workspace), fits.fit_task)
        assert shown_fit(workspace).current
    assert seen == [(True, False), (True, True), (True, False)]


def test_a_sketch_and_its_fit_find_the_modes_once(monkeypatch):
    pilots, run_pilot = [], pilot.run_pilot
    monkeypatch.setattr(pilot, "run_pilot", lambda *given: pilots.append(1) or run_pilot(*given))
    cohort = replace(small_cohort(10))
    brief = Settings(sampler=SamplerSettings(chains=2, warmup=20, draws=20))
    provisional_fit(cohort, brief)
    fit_model(cohort, brief)
    once = len(pilots)
    assert once == 1 + len(pilot.LOPSIDED_SPREADS)
    provisional_fit(cohort, brief.with_options(s_a=2))
    assert len(pilots) == 2 * once


def test_settings_do_not_import_the_sampler_and_a_stored_fit_still_loads(tmp_path, small_fit):
    archive.save(tmp_path / "fit.npz", small_fit)
    script = """
import pathlib, sys
from core.model.fitted import Fit
from core.model.settings import Settings
from core.running import archive
Settings()
print("scipy" in sys.modules, type(archive.load(pathlib.Path(sys.argv[1]), Fit)).__name__)
"""
    command = [sys.executable, "-c", script, tmp_path / "fit.npz"]
    printed = subprocess.check_output(command, cwd=Path(__file__).parents[2], text=True)
    assert printed.split() == ["False", "PaperFit"]
