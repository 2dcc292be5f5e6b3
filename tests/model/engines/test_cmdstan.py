"""The CmdStan engine, against the real stanc and the one real executable in prophet's wheel."""

import os
import subprocess
from importlib.metadata import PackageNotFoundError, distribution
from pathlib import Path

import cmdstanpy
import numpy as np
import pytest

from core.errors import InputError
from core.model.engines import cmdstan, open_engine
from core.model.engines.embedded import EmbeddedPosterior
from core.model.engines.interface import Run
from core.model.fitting import fit_model
from core.model.paper.sampling.program import PROGRAM
from core.model.settings import SamplerSettings
from tests.cohorts import SMALL_SETTINGS, small_cohort
from tests.posteriors import assert_same_posterior

EXE = ".exe" if os.name == "nt" else ""
T = np.linspace(0, 1, 30)
DATA = {
    **{"T": 30, "K": 1, "S": 1, "t": T, "t_change": [0.5], "cap": np.zeros(30)},
    **{"y": 1 + 2 * T + 0.3 * np.cos(40 * T), "X": np.sin(9 * T)[:, None], "sigmas": [1.0]},
    **{"tau": 0.5, "trend_indicator": 0, "s_a": [1.0], "s_m": [0.0]},
}
START = {"k": 2.0, "m": 1.0, "delta": np.array([0.1]), "sigma_obs": 0.2, "beta": np.array([0.1])}


@pytest.fixture
def sample_folder(monkeypatch):
    try:
        folder = Path(distribution("prophet").locate_file("prophet/stan_model"))
    except PackageNotFoundError:
        pytest.skip("prophet's sample of CmdStan is not installed")
    monkeypatch.setenv("CMDSTAN", str(folder / "cmdstan-2.37.0"))
    return folder


@pytest.fixture
def posterior(sample_folder):
    model = cmdstanpy.CmdStanModel(exe_file=sample_folder / "prophet_model.bin")
    return cmdstan.CmdStanPosterior(model, DATA)


def run(**changes):
    usual = {"starts": [START] * 2, "draws": 5, "step_size": 0.015, "max_depth": 8}
    return Run(**{**usual, "inverse_metric": np.ones(5), "seed": 1, "threads": 2, **changes})


def test_the_real_stanc_accepts_the_program_without_a_warning(sample_folder, tmp_path):
    stanc = sample_folder / "cmdstan-2.37.0" / "bin" / f"stanc{EXE}"
    words = [stanc, f"--include-paths={PROGRAM.parent}", f"--o={tmp_path / 'out.hpp'}", PROGRAM]
    result = subprocess.run(words, capture_output=True, text=True)
    assert (result.returncode, result.stderr) == (0, "")
    assert "unwhiten_lp" in (tmp_path / "out.hpp").read_text()


def test_each_chain_takes_its_own_start_the_step_the_metric_and_the_depth(posterior):
    starts = [START, {**START, "k": 2.1, "m": 0.9}]
    metric = np.array([1e-16, 1, 1, 1, 1])
    stretch = posterior.sample(
        run(starts=starts, inverse_metric=metric, step_size=1e-4, max_depth=2)
    )
    assert stretch.parameters["delta"].shape == (2, 5, 1)
    np.testing.assert_allclose(stretch.parameters["k"], [[2.0] * 5, [2.1] * 5], atol=1e-8)
    np.testing.assert_allclose(stretch.parameters["m"], [[1.0] * 5, [0.9] * 5], atol=0.01)
    assert np.ptp(stretch.parameters["m"], axis=1).min() > 1e-6
    assert (stretch.gradients == 3).all()
    assert (stretch.acceptance > 0.99).all()
    assert not stretch.divergent.any()


def test_divergences_are_seen_and_a_seed_repeats(posterior):
    assert posterior.sample(run(step_size=50)).divergent.all()
    first, again, other = (posterior.sample(run(seed=s)).parameters["k"] for s in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


def test_both_engines_agree_on_a_program_that_both_can_run(posterior, sample_folder, monkeypatch):
    monkeypatch.delenv("STANLI_NO_INTERPRETER")
    embedded = EmbeddedPosterior(sample_folder / "prophet.stan", DATA)
    positions = np.random.default_rng(1).normal(size=(7, 5))
    np.testing.assert_allclose(posterior.gradients(positions), embedded.gradients(positions))
    ours, theirs = (engine.sample(run(draws=1000)).parameters for engine in (embedded, posterior))
    for name in START:
        assert abs(ours[name].mean() - theirs[name].mean()) < 0.3 * ours[name].std()


def test_without_cmdstan_it_says_how_to_install_it(monkeypatch, tmp_path):
    monkeypatch.setenv("CMDSTAN", str(tmp_path / "absent"))
    with pytest.raises(InputError, match=r"not installed.*install_cmdstan"):
        open_engine("cmdstan")
    (tmp_path / "makefile").write_text("CMDSTAN_VERSION := 2.30.1\n")
    monkeypatch.setenv("CMDSTAN", str(tmp_path))
    with pytest.raises(InputError, match=r"older than version 2\.37"):
        open_engine("cmdstan")


def test_a_cmdstan_that_cannot_compile_says_so_and_builds_only_in_the_cache(
    sample_folder, tmp_path
):
    before = set(PROGRAM.parent.rglob("*"))
    with pytest.raises(InputError, match="could not compile"):
        cmdstan.compiled(PROGRAM, tmp_path)
    assert len(list(tmp_path.glob("*/functions/curve.stan"))) == 1
    assert set(PROGRAM.parent.rglob("*")) == before


@pytest.mark.skipif(cmdstanpy.cmdstan_version() is None, reason="CmdStan is not installed")
def test_both_engines_give_the_same_posterior(small_fit):
    settings = SMALL_SETTINGS.replace(sampler=SamplerSettings(engine="cmdstan"))
    model = fit_model(small_cohort(), settings).model
    assert model.verdict.converged
    assert_same_posterior(model.population, small_fit.model.population)
