"""Stan as a compiled executable, through cmdstanpy."""

import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import cmdstanpy
import numpy as np
import pandas as pd
from filelock import FileLock
from platformdirs import user_cache_path

from ...arrays import Floats
from ...errors import InputError
from ...record import digest
from .interface import Run, StanData, Stretch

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


def load(program: Path, data: StanData) -> "CmdStanPosterior":
    return CmdStanPosterior(compiled(program, user_cache_path("recovery-curves") / "cmdstan"), data)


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


class CmdStanPosterior:
    """CmdStan's files and messages can hold patient data: its folder is private, its log off."""

    def __init__(self, model: cmdstanpy.CmdStanModel, data: StanData) -> None:
        self._model, self._data = model, data

    def sample(self, run: Run) -> Stretch:
        with self._folder() as folder, cmdstanpy.disable_logging():
            starts = [folder / f"start-{chain}.json" for chain in range(len(run.starts))]
            for path, start in zip(starts, run.starts, strict=True):
                cmdstanpy.write_stan_json(str(path), start)
            fit = self._model.sample(
                data=str(folder / "data.json"),
                chains=len(starts),
                inits=list(map(str, starts)),
                iter_warmup=0,
                adapt_engaged=False,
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
            statistics = {name: values.T.ravel() for name, values in fit.method_variables().items()}
            return Stretch.of(run, {**fit.stan_variables(), **statistics}.__getitem__)

    def gradients(self, positions: Floats) -> Floats:
        # CmdStan 2.37 stores a table by columns and then slices it by rows. In case a later one
        # does not, the first position's gradient on its own shows which order was taken.
        (first,) = self._log_prob(positions[:1])
        gradients = self._log_prob(positions.reshape(positions.shape[::-1]).T)
        return gradients if np.allclose(gradients[0], first) else self._log_prob(positions)

    def _log_prob(self, table: Floats) -> Floats:
        """cmdstanpy's own would start a process for every row."""
        with self._folder() as folder:
            cmdstanpy.write_stan_json(str(folder / "positions.json"), {"params_r": table})
            method = ["log_prob", "unconstrained_params=positions.json"]
            files = ["data", "file=data.json", "output", "file=gradients.csv", "sig_figs=17"]
            command = [str(self._model.exe_file), *method, *files]
            subprocess.run(command, cwd=folder, check=True, capture_output=True)
            return pd.read_csv(folder / "gradients.csv", comment="#").to_numpy(float)[:, 1:]

    @contextmanager
    def _folder(self) -> Iterator[Path]:
        with tempfile.TemporaryDirectory() as folder:
            cmdstanpy.write_stan_json(str(Path(folder) / "data.json"), self._data)
            yield Path(folder)
