"""Running the whole `fit` command on a cohort like the paper's, and measuring it."""

import os
import shlex
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from core.arrays import Floats
from core.model.diagnostics import measure

ROOT = Path(__file__).parents[1]
FILE = ROOT / "tests" / "data" / "simulated-237.csv"
FLAGS = "--range 0:100 --covariate age:55:65 --covariate baseline:41:60:80 --filters none"
CHAINS = 4


@dataclass(frozen=True)
class Measured:
    seconds: float
    cpu_seconds: float
    peak_megabytes: float
    ess: float
    converged: bool


def run_fit(file: Path, folder: Path, seed: int, flags: str = FLAGS, root: Path = ROOT) -> Measured:
    """With the checkout at `root`, writing only into `folder`. Needs Linux, for `wait4`."""
    outputs = ["--out", str(folder / "model.json"), "--draws", str(folder / "draws.csv")]
    command = [sys.executable, "-m", "core", "fit", str(file), *shlex.split(flags), *outputs]
    environment = {**os.environ, "RECOVERY_CURVES_HOME": str(folder)}
    start = time.perf_counter()
    process = subprocess.Popen(
        [*command, "--seed", str(seed)], cwd=root, env=environment, stderr=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - start
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode not in (0, 3):
        raise subprocess.CalledProcessError(process.returncode, command)
    # θ and p are drawn exactly, so they say nothing of the sampler.
    table = pd.read_csv(folder / "draws.csv", index_col=["chain", "draw"])
    draws = table.drop(columns=["theta", "p"], errors="ignore").to_numpy()
    cpu_seconds, megabytes = usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024
    return Measured(seconds, cpu_seconds, megabytes, smallest_ess(draws), process.returncode == 0)


def smallest_ess(draws: Floats) -> float:
    """The smallest bulk ESS of draws whose chains come one after another."""
    return float(np.min(measure(draws.reshape(CHAINS, -1, draws.shape[1]))[1]))
