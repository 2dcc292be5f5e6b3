"""Stan as a compiled executable, through cmdstanpy."""

import shutil
import tempfile
from functools import partial
from pathlib import Path

import cmdstanpy
import numpy as np
from filelock import FileLock
from platformdirs import user_cache_path

from ...arrays import Floats
from ...errors import InputError
from ...record import digest
from .interface import Run, Sampler, StanData, Stretch

OLDEST_VERSION = (2, 37)
_REMEDY = (
    'install a C++ toolchain, run "python -m cmdstanpy.install_cmdstan" and try again, '
    "or choose the built-in engine, stanli."
)


def require_installed() -> None:
    version = cmdstanpy.cmdstan_version()
    if version is None:
        raise InputError(f"CmdStan is not installed: {_REMEDY}")
    if version < OLDEST_VERSION:
        oldest = ".".join(map(str, OLDEST_VERSION))
        raise InputError(f"CmdStan is older than version {oldest}: {_REMEDY}")


def load(program: Path, data: StanData) -> Sampler:
    return partial(sample, compiled(program, user_cache_path("recovery-curves") / "cmdstan"), data)


def compiled(program: Path, cache: Path) -> cmdstanpy.CmdStanModel:
    """Compile once for each version of CmdStan and of the program's folder."""
    sources = sorted(program.parent.rglob("*.stan"))
    folder = cache / digest(cmdstanpy.cmdstan_path(), *(path.read_bytes() for path in sources))
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with FileLock(folder / "lock"), cmdstanpy.disable_logging():
            # The copies keep their dates, by which cmdstanpy sees that its executable is current.
            shutil.copytree(program.parent, folder, dirs_exist_ok=True)
            return cmdstanpy.CmdStanModel(stan_file=folder / program.name)
    except OSError as error:
        raise InputError(
            f"CmdStan cannot build in {cache} ({error.strerror}): make that folder writable, "
            "or choose the built-in engine, stanli."
        ) from None
    except (ValueError, RuntimeError):
        raise InputError(f"CmdStan could not compile the model: {_REMEDY}") from None


def sample(model: cmdstanpy.CmdStanModel, data: StanData, run: Run) -> Stretch:
    # CmdStan's files and messages can hold patient data: the folder is private and the log is off.
    with tempfile.TemporaryDirectory() as folder, cmdstanpy.disable_logging():
        fit = model.sample(
            data=data,
            chains=len(run.starts),
            inits=list(run.starts),
            iter_warmup=run.tuning,
            adapt_engaged=run.tuning > 0,
            adapt_delta=run.acceptance if run.tuning else None,
            # All of the tuning is Stan's first phase, which leaves the metric alone.
            iter_sampling=run.draws,
            step_size=run.step_size,
            metric="diag_e",
            inv_metric=run.inverse_metric,
            max_treedepth=run.max_depth,
            seed=run.seed,
            parallel_chains=run.threads,
            sig_figs=17,
            output_dir=folder,
            show_progress=False,
        )

        def by_chain(name: str) -> Floats:
            values = np.asarray(fit.stan_variable(name), dtype=float)
            return values.reshape(len(run.starts), run.draws, *values.shape[1:])

        statistics = {name: values.T for name, values in fit.method_variables().items()}
        return Stretch(
            parameters={name: by_chain(name) for name in run.starts[0]},
            divergent=statistics["divergent__"] > 0,
            acceptance=statistics["accept_stat__"],
            step_size=statistics["stepsize__"],
            gradients=statistics["n_leapfrog__"],
        )
