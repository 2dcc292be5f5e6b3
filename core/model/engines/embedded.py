"""Stan inside this process, through stanli, which needs no compiler."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path

import numpy as np
import stanli

from ...arrays import Floats
from .interface import Run, StanData, Stretch


class EmbeddedProgram:
    def __init__(self, program: Path, data: StanData) -> None:
        self._model = stanli.Model(mir=_compiled(program), data=dict(data))
        self._unbounded: bool | None = None

    def sample(self, run: Run) -> Stretch:
        fit = self._model.sample(
            chains=len(run.starts),
            inits=np.array([self._unconstrain(start) for start in run.starts]),
            warmup=0,
            adapt_engaged=False,
            samples=run.draws,
            step_size=run.step_size,
            inv_metric=run.inverse_metric,
            max_depth=run.max_depth,
            seed=run.seed,
            parallel_chains=run.threads,
            refresh=0,
        )
        return Stretch.of(run, lambda name: fit[name])

    def gradients(self, positions: Floats) -> Floats:
        return np.array([self._model.log_prob_grad(position)[1] for position in positions])

    def _unconstrain(self, start: Mapping[str, Floats]) -> Floats:
        """stanli goes through JSON, so it is skipped once it has been seen to change nothing."""
        flat = np.concatenate([np.ravel(values, order="F") for values in start.values()])
        if self._unbounded:
            return flat
        position = np.asarray(self._model.unconstrain(dict(start)))
        if self._unbounded is None:
            self._unbounded = np.array_equal(position, flat) and len(set(flat)) == len(flat)
        return position


@cache
def _compiled(program: Path) -> str:
    return str(stanli.stan_to_mir(program.read_text(encoding="utf-8"), program.parent))
