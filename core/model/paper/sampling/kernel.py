"""Stan's sampler and its data, as they are tuned for one territory of the posterior."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ....arrays import Floats
from ...engines.interface import Engine, LoadedProgram, Run, Stretch
from ..priors import BOUNDARY_SLOPE_RATE
from .draws import States
from .problem import Problem
from .repilot import repilot, soften
from .territories import Territory
from .whitening import Whitening

GRADIENT_DRAWS = 400
MAX_DEPTH = 8
# A standard normal turns back at π. Falling just short of it is cheaper than doubling past it.
LONG_ENOUGH = 2.6
PROGRAM = Path(__file__).parents[4] / "stan" / "recovery.stan"


@dataclass(frozen=True)
class Tuning:
    """All that warm-up learns. It changes speed, never answers."""

    whitening: Whitening
    patient_metric: Floats
    step_size: float


class Kernel:
    def __init__(
        self, problem: Problem, engine: Engine, territory: Territory, tuning: Tuning
    ) -> None:
        self.problem, self.territory, self.tuning = problem, territory, tuning
        self.short_trajectories = True
        self._engine = engine
        self._program = self._load(tuning.whitening)

    def run(self, starts: States, length: int, seed: int, threads: int) -> tuple[States, Stretch]:
        """The draws, whose arrays begin with chains by draws, and what the engine said of them."""
        problem, tuning = self.problem, self.tuning
        w, e = tuning.whitening.whiten(problem, starts.x, starts.u)
        whitened = [{"w": w[chain], "e": e[chain]} for chain in range(len(w))]
        metric = np.concatenate([np.ones(w.shape[1]), tuning.patient_metric])
        run = Run(whitened, length, tuning.step_size, metric, self._depth(), seed, threads)
        stretch = self._program.sample(run)
        return States(*tuning.whitening.unwhiten(problem, **stretch.parameters)), stretch

    def scale_step(self, factor: float) -> None:
        self.tuning = replace(self.tuning, step_size=float(self.tuning.step_size * factor))

    def learn_geometry(self, states: States) -> None:
        whitening = repilot(self.problem, states, self.tuning.whitening)
        some = states.at_most(GRADIENT_DRAWS)
        w, e = whitening.whiten(self.problem, some.x, some.u)
        # Stan stores a matrix by columns.
        positions = np.hstack([w, e.swapaxes(1, 2).reshape(len(e), -1)])
        whitening, metric = soften(whitening, self._load(whitening).gradients(positions))
        self.tuning = replace(self.tuning, whitening=whitening, patient_metric=metric)
        self._program = self._load(whitening)

    def _load(self, whitening: Whitening) -> LoadedProgram:
        return self._engine(PROGRAM, stan_data(self.problem, whitening, self.territory))

    def _depth(self) -> int:
        enough = int(np.ceil(np.log2(1 + LONG_ENOUGH / self.tuning.step_size)))
        return min(enough, MAX_DEPTH) if self.short_trajectories else MAX_DEPTH


def stan_data(problem: Problem, whitening: Whitening, territory: Territory) -> dict[str, Any]:
    rows, columns = np.tril_indices(3)
    classes, group = np.unique(problem.design, axis=0, return_inverse=True)
    return {
        "N": problem.n_patients,
        "K": problem.design.shape[1],
        "G": len(classes),
        "X": classes,
        "group": group + 1,
        "S": problem.baseline,
        "M_inside": problem.n_inside,
        "M_floor": int((problem.score == 0).sum()),
        "M": len(problem.score),
        "patient": problem.patient + 1,
        "t": problem.time,
        "y": problem.score[problem.inside],
        # CmdStan would take a Python tuple for a Stan tuple.
        "mu": np.array(problem.priors.mu),
        "s": np.array(problem.priors.s),
        "lambda": np.array(problem.priors.lambdas),
        "boundary_follows_curve": int(problem.boundary == "curve"),
        "gamma_rate": BOUNDARY_SLOPE_RATE,
        "P": problem.n_population,
        "centre": whitening.centre,
        "root": whitening.root,
        "H": whitening.stand_ins.precision[:, rows, columns].T,
        "h": whitening.stand_ins.shift.T,
        "response": whitening.response.swapaxes(0, 1),
        "T": len(territory.among.intercepts),
        "territory": territory.number + 1,
        "border_intercepts": territory.among.intercepts,
        "border_slopes": territory.among.slopes,
    }
