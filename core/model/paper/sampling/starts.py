"""Where the chains start. One shared start would hide separate modes, so several are sought."""

from dataclasses import replace

import numpy as np

from .draws import States
from .integration import integrate
from .pilot import default_start, run_pilot
from .problem import Problem
from .whitening import Whitening

# Spreads at which patients differ only in A, only in B, and only in C, with little noise.
LOPSIDED_SPREADS = ((0.3, 0.003, 0.01, 0.01), (0.003, 0.3, 0.01, 0.01), (0.003, 0.003, 0.8, 0.01))
# Pilots that end further apart than this, in their own widths, have found separate modes.
APART = 4.0
# A pilot's estimate of its log mass can be out by about ten. One further behind is left out.
HOPELESS = 20.0
MASS_TRIES = 100
MOST_MASS_WORK = 2_000_000


def find_modes(problem: Problem) -> list[Whitening]:
    """The pilots that end in different places, with the likeliest first."""
    middle = default_start(problem)
    starts = [replace(middle, phi=np.array(phi)) for phi in LOPSIDED_SPREADS]
    modes: list[Whitening] = []
    for start in (middle, *starts):
        pilot = run_pilot(problem, start)
        if all(_apart(pilot, mode) for mode in modes):
            modes.append(pilot)
    if len(modes) == 1:
        return modes
    masses = np.nan_to_num([_log_mass(problem, mode) for mode in modes], nan=-np.inf)
    ranked = np.argsort(-masses)
    return [modes[place] for place in ranked if masses[place] >= masses.max() - HOPELESS]


def draw_starts(
    problem: Problem, mode: Whitening, n_chains: int, rng: np.random.Generator
) -> States:
    # Bounded, since a normal's tails can lie far beyond the posterior's walls.
    w = rng.uniform(-1.5, 1.5, (n_chains, problem.n_population))
    e = rng.uniform(-1.5, 1.5, (n_chains, problem.n_patients, 3))
    return States(*mode.unwhiten(problem, w, e))


def _apart(one: Whitening, other: Whitening) -> bool:
    gap = one.centre - other.centre
    covariance = (one.root @ one.root.T + other.root @ other.root.T) / 2
    return bool(gap @ np.linalg.solve(covariance, gap) > APART**2)


def _log_mass(problem: Problem, pilot: Whitening) -> float:
    """Laplace's approximation, less a constant. Its own seed makes the modes those of the data."""
    rng = np.random.default_rng(0)
    tries = int(np.clip(MOST_MASS_WORK // (1 + len(problem.score)), 4, MASS_TRIES))
    peak = integrate(problem, pilot.centre, pilot.stand_ins, tries, rng).log_density
    return peak + float(np.linalg.slogdet(pilot.root)[1])
