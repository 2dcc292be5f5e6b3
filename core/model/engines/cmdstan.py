"""Stan as a compiled executable, through cmdstanpy."""

import subprocess
from pathlib import Path

import cmdstanpy
import numpy as np
import pandas as pd

from ...arrays import Floats
from ...progress import ReportProgress, ignore_progress
from .cmdstan_build import executable, scratch
from .interface import Run, StanData, Stretch


class CmdStanProgram:
    def __init__(
        self, program: Path, data: StanData, progress: ReportProgress = ignore_progress
    ) -> None:
        self._model = cmdstanpy.CmdStanModel(exe_file=executable(program, progress))
        self._data = data

    def sample(self, run: Run) -> Stretch:
        with scratch() as (folder, thread):
            cmdstanpy.write_stan_json(str(folder / "data.json"), self._data)
            starts = [folder / f"start-{chain}.json" for chain in range(len(run.starts))]
            for path, start in zip(starts, run.starts, strict=True):
                cmdstanpy.write_stan_json(str(path), start)
            fit = thread.submit(
                self._model.sample,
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
            ).result()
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
        with scratch() as (folder, _):
            cmdstanpy.write_stan_json(str(folder / "data.json"), self._data)
            cmdstanpy.write_stan_json(str(folder / "positions.json"), {"params_r": table})
            method = ["log_prob", "unconstrained_params=positions.json"]
            files = ["data", "file=data.json", "output", "file=gradients.csv", "sig_figs=17"]
            command = [str(self._model.exe_file), *method, *files]
            subprocess.run(command, cwd=folder, check=True, capture_output=True)
            return pd.read_csv(folder / "gradients.csv", comment="#").to_numpy(float)[:, 1:]
