"""Stan inside this process, through stanli, which needs no compiler."""

from functools import cache
from pathlib import Path

import numpy as np
import stanli

from ...arrays import Floats
from .interface import Run, Sampler, StanData, Stretch


def load(program: Path, data: StanData) -> Sampler:
    model = stanli.Model(mir=_compiled(program), data=dict(data))

    def sample(run: Run) -> Stretch:
        fit = model.sample(
            chains=len(run.starts),
            inits=np.array([model.unconstrain(dict(start)) for start in run.starts]),
            warmup=run.tuning,
            adapt_engaged=run.tuning > 0,
            delta=run.acceptance,
            samples=run.draws,
            step_size=run.step_size,
            inv_metric=run.inverse_metric,
            max_depth=run.max_depth,
            seed=run.seed,
            parallel_chains=run.threads,
            refresh=0,
        )

        def by_chain(name: str) -> Floats:
            values = np.asarray(fit[name], dtype=float)
            return values.reshape(len(run.starts), run.draws, *values.shape[1:])

        return Stretch(
            parameters={name: by_chain(name) for name in run.starts[0]},
            divergent=by_chain("divergent__") > 0,
            acceptance=by_chain("accept_stat__"),
            step_size=by_chain("stepsize__"),
            gradients=by_chain("n_leapfrog__"),
        )

    return sample


@cache
def _compiled(program: Path) -> str:
    return str(stanli.stan_to_mir(program.read_text(encoding="utf-8"), program.parent))
