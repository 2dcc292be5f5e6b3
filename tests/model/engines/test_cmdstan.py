"""The CmdStan engine, against a real CmdStan. The first run compiles the program."""

import os
import shutil
import signal
import subprocess
import sys
import tempfile
from contextlib import closing, suppress
from dataclasses import replace
from functools import partial

import numpy as np
import psutil
import pytest

from core.errors import InputError
from core.model.engines import cmdstan_build, open_engine
from core.model.engines.cmdstan_build import COMPILING, executable, find_cmdstan
from core.model.engines.interface import Run
from core.model.fitting import fit_model
from core.model.paper.sampling.kernel import PROGRAM, stan_data
from core.model.paper.sampling.pilot import default_start, run_pilot
from core.model.paper.sampling.problem import Problem
from core.model.paper.sampling.territories import Territories, Territory
from core.model.settings import SamplerSettings
from core.progress import ignore_progress
from core.workspace.check_jobs import Order, study_task
from core.workspace.fit_job import fit_task
from core.workspace.job_queue import JobQueue
from core.workspace.workspace import Workspace
from tests.cohorts import DATA, SMALL_SETTINGS, small_cohort
from tests.model.paper.sampling.test_program import PRIORS
from tests.posteriors import assert_same_posterior
from tests.workspaces import has_ended, open_cohort, wait_until

ON_CMDSTAN = SMALL_SETTINGS.replace(sampler=SamplerSettings(engine="cmdstan"))


@pytest.fixture
def installed():
    try:
        return find_cmdstan()
    except InputError as absent:
        if os.environ.get("CI"):
            raise
        pytest.skip(str(absent))


@pytest.fixture
def compiled(installed):
    return executable(PROGRAM, ignore_progress)


@pytest.fixture
def own_folders(tmp_path, monkeypatch):
    """An empty cache, and a temporary folder, which is returned."""
    monkeypatch.setattr(cmdstan_build, "user_cache_path", lambda *_: tmp_path / "cache")
    (tmp_path / "temporary").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "temporary"))
    return tmp_path / "temporary"


def tiny_data(boundary="constant", ends=(0, 0, 1), territories=1):
    """Five patients, whose only scores at an end are `ends`."""
    rng, cohort = np.random.default_rng(1), small_cohort(5)
    score = np.concatenate([ends, cohort.score.clip(0.05, 0.95)[len(ends) :]])
    problem = Problem.of(replace(cohort, score=score), rng.normal(size=(5, 1)), PRIORS, boundary)
    borders = rng.normal(size=territories), rng.normal(size=(territories, problem.n_population))
    whitening = run_pilot(problem, default_start(problem))
    return stan_data(problem, whitening, Territory(Territories(*borders), 0))


def sample(**changes):
    start = {"w": np.zeros(10), "e": np.zeros((5, 3))}
    usual = {"starts": [start] * 2, "draws": 5, "step_size": 0.1, "max_depth": 8, "seed": 1}
    run = Run(**{**usual, "inverse_metric": np.ones(25), "threads": 2, **changes})
    return open_engine("cmdstan")(PROGRAM, tiny_data()).sample(run)


def descendants(name, of=None):
    found = []
    for child in psutil.Process(of).children(recursive=True):
        with suppress(psutil.Error):
            found += [child] if name in " ".join(child.cmdline()) else []
    return found


@pytest.mark.parametrize("ends", [(), (0,), (1,), (0, 0, 1)])
@pytest.mark.parametrize("engine", ["stanli", "cmdstan"])
def test_boundary_answers_that_follow_the_curve_need_no_score_at_an_end(request, engine, ends):
    if engine == "cmdstan":
        request.getfixturevalue("compiled")
    posterior = open_engine(engine)(PROGRAM, tiny_data("curve", ends))
    assert np.isfinite(posterior.gradients(np.full((2, 29), 0.1))).all()


@pytest.mark.parametrize(("boundary", "territories"), [("constant", 1), ("curve", 3)])
def test_both_engines_give_the_same_gradients(compiled, boundary, territories):
    data = tiny_data(boundary, territories=territories)
    positions = np.random.default_rng(2).normal(size=(7, data["P"] + 15))
    ours, theirs = (open_engine(name)(PROGRAM, data) for name in ("stanli", "cmdstan"))
    np.testing.assert_allclose(theirs.gradients(positions), ours.gradients(positions), atol=1e-8)


def test_both_engines_give_the_same_posterior_and_report_progress(compiled, small_fit):
    reports = []
    model = fit_model(small_cohort(), ON_CMDSTAN, reports.append).model
    assert model.verdict.converged
    assert_same_posterior(model.posterior, small_fit.model.posterior)
    fractions = [report.fraction for report in reports]
    assert fractions == sorted(fractions)
    assert {"Warming up", "Sampling", "Done"} <= {report.stage for report in reports}
    assert COMPILING not in reports


def test_each_chain_takes_its_own_start_the_step_the_metric_and_the_depth(compiled):
    starts = [{"w": np.full(10, value), "e": np.zeros((5, 3))} for value in (0.1, 0.3)]
    metric = np.array([1e-16] + [1] * 24)
    stretch = sample(starts=starts, inverse_metric=metric, step_size=1e-4, max_depth=2)
    w = stretch.parameters["w"]
    assert stretch.parameters["e"].shape == (2, 5, 5, 3)
    np.testing.assert_allclose(w[..., 0], [[0.1] * 5, [0.3] * 5], atol=1e-8)
    np.testing.assert_allclose(w[..., 1], [[0.1] * 5, [0.3] * 5], atol=0.01)
    assert np.ptp(w[..., 1], axis=1).min() > 1e-6
    assert (stretch.gradients == 3).all()
    assert (stretch.acceptance > 0.99).all()
    assert not stretch.divergent.any()


def test_divergences_are_seen_and_a_seed_repeats(compiled):
    assert sample(step_size=50).divergent.all()
    first, again, other = (sample(seed=seed).parameters["w"] for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


@pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")
@pytest.mark.parametrize("ending", ["Ctrl-C", "terminate"])
def test_an_interrupted_command_stops_quietly_and_leaves_nothing(compiled, tmp_path, ending):
    words = ["fit", DATA / "simulated-237.csv", "--range=0:100", "--engine=cmdstan", "--chains=8"]
    with subprocess.Popen(
        [sys.executable, "-m", "core", *words, f"--out={tmp_path / 'model.json'}"],
        cwd=PROGRAM.parents[1],
        env={**os.environ, "TMPDIR": str(tmp_path)},
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=partial(signal.signal, signal.SIGINT, signal.SIG_DFL),
    ) as command:
        chains = wait_until(lambda: descendants("method=sample", command.pid), 120)
        os.killpg(command.pid, signal.SIGINT) if ending == "Ctrl-C" else command.terminate()
        said = command.communicate(timeout=60)[1]
    assert command.returncode == 130
    assert said.endswith("Stopped. No file was left half written.\n")
    assert "cmdstanpy" not in said
    assert all(map(has_ended, chains))
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("task", "order"), [(fit_task, None), (study_task, Order(kind="accuracy"))]
)
def test_a_cancelled_job_leaves_no_chain_and_no_scores(
    compiled, tmp_path, monkeypatch, task, order
):
    (elsewhere := tmp_path / "temporary").mkdir()
    monkeypatch.setenv("TMPDIR", str(elsewhere))
    with closing(JobQueue(1, 1)) as queue:
        workspace = Workspace(tmp_path / "visitor", queue)
        open_cohort(workspace, small_cohort(), ON_CMDSTAN)
        job = workspace.job(task, "Test", small_cohort(), order)
        job.start()
        chains = wait_until(lambda: held_chains(job), 120)
        assert list(job.folder.rglob("data.json"))
        job.cancel()
    wait_until(lambda: all(map(has_ended, chains)), 10)
    assert not list(job.folder.glob("recovery-curves-*"))
    assert not list(tmp_path.rglob("data.json"))
    assert list(elsewhere.iterdir()) == []


def held_chains(job):
    """Those under way, held still so that they cannot end by themselves."""
    assert job.status().active, job.status().message
    held = []
    for chain in descendants("method=sample"):
        with suppress(psutil.Error):
            chain.suspend()
            held += [] if has_ended(chain) else [chain]
    return held


def test_a_compile_reports_progress_and_can_be_cancelled(installed, own_folders, tmp_path):
    reports, compilers = [], []

    def cancel_once_the_compiler_runs(progress):
        reports.append(progress)
        compilers.extend(descendants("recovery.o"))
        if compilers:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        fit_model(small_cohort(), ON_CMDSTAN, cancel_once_the_compiler_runs)
    assert set(reports) == {COMPILING}
    wait_until(lambda: all(map(has_ended, compilers)), 10)
    assert list(own_folders.iterdir()) == []
    assert not list(tmp_path.glob("cache/*/*/recovery*"))


def test_a_failed_compile_quotes_the_compiler_and_keeps_all_it_said(
    installed, own_folders, tmp_path
):
    (tmp_path / "wrong.stan").write_text("model { undeclared ~ normal(0, 1); }")
    with pytest.raises(InputError, match=r"could not compile.*Semantic error") as failure:
        executable(tmp_path / "wrong.stan", ignore_progress)
    (log,) = tmp_path.glob("cache/*/*/compiler.log")
    assert str(log) in str(failure.value)
    assert "undeclared" in log.read_text()


def test_only_the_program_and_what_it_includes_decide_whether_to_compile(compiled, tmp_path):
    def refuse(progress):
        raise KeyboardInterrupt

    program = shutil.copytree(PROGRAM.parent, tmp_path / "stan") / PROGRAM.name
    program.with_name("another.stan").write_text("model {}")
    program.chmod(0o444)
    assert executable(program, refuse) == compiled
    with (program.parent / "functions" / "curve.stan").open("a") as included:
        included.write("// changed\n")
    with pytest.raises(KeyboardInterrupt):
        executable(program, refuse)


def test_stanc_accepts_the_program_without_a_warning(compiled):
    assert "warning in" not in compiled.with_name("compiler.log").read_text().lower()


def test_cmdstan_is_found_in_a_conda_environment_or_else_explained(monkeypatch, tmp_path):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    monkeypatch.setenv("CMDSTAN", "")
    with pytest.raises(InputError, match=r"not installed: run \"micromamba create"):
        open_engine("cmdstan")

    folder = tmp_path / "environment" / "bin" / "cmdstan"
    folder.mkdir(parents=True)
    (folder / "makefile").write_text("CMDSTAN_VERSION := 2.39.0\n")
    (tmp_path / ".conda").mkdir()
    (tmp_path / ".conda" / "environments.txt").write_text(f"{folder.parents[1]}\n{tmp_path}\n")
    assert find_cmdstan() == folder
    (folder / "makefile").write_text("CMDSTAN_VERSION := 2.30.1\n")
    with pytest.raises(InputError, match=r"2\.37 or later is not installed"):
        open_engine("cmdstan")
    monkeypatch.setenv("CMDSTAN", str(tmp_path))
    with pytest.raises(InputError, match="correct the variable CMDSTAN"):
        open_engine("cmdstan")
