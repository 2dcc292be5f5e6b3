"""The Stan program and the data that it takes."""

from pathlib import Path
from typing import Any

import numpy as np

from ..priors import BOUNDARY_SLOPE_RATE
from .problem import Problem
from .territories import Territory
from .whitening import Whitening

PROGRAM = Path(__file__).parents[4] / "stan" / "recovery.stan"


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
