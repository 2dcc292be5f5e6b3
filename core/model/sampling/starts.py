"""Where the chains start. One shared start would hide separate modes, so several are sought."""

from dataclasses import replace

import numpy as np

from .coordinates import Point
from .density import patient_log_likelihood, patient_log_prior, population_log_prior
from .draws import States
from .pilot import default_start, run_pilot
from .problem import Problem
from .whitening import PatientMap, Whitening

# Spreads at which patients differ only in A, only in B, and only in C, with little noise.
LOPSIDED_SPREADS = ((0.3, 0.003, 0.01, 0.01), (0.003, 0.3, 0.01, 0.01), (0.003, 0.003, 0.8, 0.01))
# Pilots that end further apart than this, in their own widths, have found separate modes.
APART = 4.0
# A pilot's estimate of its log mass can be out by about ten. One further behind is left out.
HOPELESS = 20.0


def find_modes(problem: Problem) -> list[Whitening]:
    """The pilots that end in different places, with the likeliest first."""
    middle = default_start(problem)
    starts = [replace(middle, phi=np.array(phi)) for phi in LOPSIDED_SPREADS]
    pilots = [run_pilot(problem, start) for start in (middle, *starts)]
    masses = np.nan_to_num([_log_mass(problem, pilot) for pilot in pilots], nan=-np.inf)
    modes: list[Whitening] = []
    for position in np.argsort(-masses, kind="stable"):
        pilot = pilots[position]
        if masses[position] >= masses.max() - HOPELESS and all(_apart(pilot, m) for m in modes):
            modes.append(pilot)
    return modes


def draw_starts(
    problem: Problem, modes: list[Whitening], n_chains: int, rng: np.random.Generator
) -> States:
    """The chains take the modes in turn."""
    starts = []
    for chain in range(n_chains):
        # Bounded, since a normal's tails can lie far beyond the posterior's walls.
        w = rng.uniform(-1.5, 1.5, problem.n_population)
        e = rng.uniform(-1.5, 1.5, (problem.n_patients, 3))
        starts.append(modes[chain % len(modes)].unwhiten(problem, w, e))
    return States.of(starts)


def _apart(one: Whitening, other: Whitening) -> bool:
    gap = one.centre - other.centre
    covariance = (one.root @ one.root.T + other.root @ other.root.T) / 2
    return bool(gap @ np.linalg.solve(covariance, gap) > APART**2)


def _log_mass(problem: Problem, pilot: Whitening) -> float:
    """Laplace's approximation, less a constant."""
    point, patients = (
        Point.at(pilot.centre, problem),
        PatientMap(problem, pilot.centre, pilot.stand_ins),
    )
    u = patients.unwhiten(np.zeros((1, problem.n_patients, 3)))
    by_patient = (
        patient_log_prior(problem, point, u)
        + patient_log_likelihood(problem, point, u)
        + patients.log_jacobian
    )
    volume = np.linalg.slogdet(pilot.root)[1]
    return float(by_patient.sum() + population_log_prior(problem, pilot.centre) + volume)
