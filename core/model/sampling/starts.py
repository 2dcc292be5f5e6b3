"""Where the chains start."""

from dataclasses import replace

import numpy as np
from scipy.special import expit, logit

from .draws import States
from .pilot import default_start, run_pilot
from .problem import Problem

SPREAD_SCATTER = 1.5


def scattered_starts(problem: Problem, n_chains: int, rng: np.random.Generator) -> States:
    """A draw from a pilot of each chain's own, since one shared start would hide separate modes."""
    middle, starts = default_start(problem), []
    for _ in range(n_chains):
        coefficients = middle.coefficients.copy()
        coefficients[:, 0] += rng.normal(0, np.minimum(problem.priors.s, 1))
        spreads = expit(logit(middle.phi) + SPREAD_SCATTER * rng.uniform(-1, 1, 4))
        pilot = run_pilot(problem, replace(middle, coefficients=coefficients, phi=spreads))
        # Inside the pilot's own spread: a normal's tails can lie far beyond the posterior's walls.
        w = rng.uniform(-1, 1, problem.n_population)
        starts.append(pilot.unwhiten(problem, w, rng.uniform(-1, 1, (problem.n_patients, 3))))
    return States(*map(np.array, zip(*starts, strict=True)))
