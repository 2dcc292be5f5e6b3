"""A better whitening and metric, learnt from draws of the posterior."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial

import numpy as np

from ....arrays import Floats
from .coordinates import Point
from .density import linearise, patient_log_prior
from .draws import States
from .jumps import calm_levels, small_levels
from .problem import Problem
from .whitening import PatientMap, StandIns, Whitening, driver_axes, own_drivers

STAND_IN_DRAWS = 200
# How much stiffer than a standard normal a direction may be before it is slowed down.
POPULATION_STIFFNESS = 16.0
PATIENT_STIFFNESS = 4.0
# The patients decide when a trajectory turns back, by when the population should have gone further.
POPULATION_SPEED = 1.25
# In logits. A small level's long arms are thin, so they are left to the jumps.
LEVEL_SPEED = 2.0
# In draws: it keeps a short window from learning noise.
RIDGE = 10.0
# A straight line does not hold for larger changes of e than this, so they are faded out.
LARGEST_RESPONSE = 1.5
_NUDGE = 1e-6


def repilot(problem: Problem, states: States, previous: Whitening) -> Whitening:
    trust = len(states) / (len(states) + problem.n_population)
    covariance = trust * np.cov(states.x.T) + (1 - trust) * previous.root @ previous.root.T
    root = np.asarray(np.linalg.cholesky(covariance), dtype=float)
    some = states.at_most(STAND_IN_DRAWS)
    gradients = _likelihood_gradients(problem, some)
    stand_ins = _fit_stand_ins(problem, some, gradients)
    response = learn_response(problem, some, gradients, stand_ins)
    calm = calm_levels(problem, root, LEVEL_SPEED)
    return Whitening(states.x.mean(axis=0), calm, stand_ins, response)


def learn_stand_ins(problem: Problem, states: States) -> StandIns:
    some = states.at_most(STAND_IN_DRAWS)
    return _fit_stand_ins(problem, some, _likelihood_gradients(problem, some))


def _likelihood_gradients(problem: Problem, states: States) -> Floats:
    pairs = zip(states.x, states.u, strict=True)
    linearised = (linearise(problem, Point.at(x, problem), u) for x, u in pairs)
    return np.array([each.gradient(problem) for each in linearised])


def _fit_stand_ins(problem: Problem, states: States, gradients: Floats) -> StandIns:
    """For each patient, the straight line that best fits the gradient of his likelihood.

    By Stein's identity that matches his posterior's mean and covariance, with far less noise than
    subtracting a prior's precision from an estimated one.
    """
    gradients = gradients * Point.at(states.x, problem).phi[:, 3, None, None]
    middle = states.u.mean(axis=0)
    offsets = (states.u - middle).transpose(1, 2, 0)
    squares = offsets @ offsets.swapaxes(1, 2) + 1e-9 * np.eye(3)
    slopes = np.linalg.solve(squares, offsets @ gradients.swapaxes(0, 1))
    curvatures, axes = np.linalg.eigh(-(slopes + slopes.swapaxes(1, 2)) / 2)
    precision = axes @ (np.maximum(curvatures, 0)[..., None] * axes.swapaxes(1, 2))
    return StandIns(precision, gradients.mean(axis=0) + np.einsum("nij,nj->ni", precision, middle))


def learn_response(
    problem: Problem, states: States, likelihood_gradients: Floats, stand_ins: StandIns
) -> Floats:
    """Each patient's response to the population.

    With e held still, his log density pulls on the population, and the more that pull varies with
    e, the more slowly the population mixes. Shifting, stretching or shearing e adds a known term
    to the pull, so the response that steadies it most is a linear regression.
    """

    def log_density(x: Floats, patients: PatientMap, e: Floats) -> Floats:
        u = patients.unwhiten(e)
        likelihood = np.einsum("dni,dni->dn", likelihood_gradients, u)
        prior = patient_log_prior(problem, Point.at(x, problem), u)
        return prior + likelihood + patients.log_jacobian

    x, patients = states.x, PatientMap(problem, states.x, stand_ins)
    e = patients.whiten(states.u)
    steps, nudged = _NUDGE * np.eye(3), x + _NUDGE * driver_axes(problem)[:, None]
    # NumPy works on arrays this large side by side. More threads would cost too much memory.
    with ThreadPoolExecutor(2) as pool:
        moved = pool.map(lambda y: log_density(y, PatientMap(problem, y, stand_ins), e), nudged)
        here, *stepped = pool.map(partial(log_density, x, patients), [e, *(e + s for s in steps)])
    by_x, by_e = np.array(list(moved)) - here, np.array(stepped) - here

    by_e, e = by_e / _NUDGE, np.moveaxis(e, -1, 0)
    terms = np.concatenate([by_e, by_e * e, by_e[[0, 0, 1]] * e[[1, 2, 2]]]).transpose(2, 0, 1)
    terms = terms - terms.mean(axis=2, keepdims=True)
    squares = terms @ terms.swapaxes(1, 2) + RIDGE * np.eye(9)
    return _faded(problem, x, -np.linalg.solve(squares, terms @ by_x.T / _NUDGE))


def _faded(problem: Problem, x: Floats, slopes: Floats) -> Floats:
    moved = own_drivers(problem, x - x.mean(axis=0))
    largest = np.abs(slopes @ moved.transpose(1, 2, 0)).max(axis=(1, 2))
    kept = 1 / (1 + (largest / LARGEST_RESPONSE) ** 4)
    # A jump can take a small level far beyond any of these draws.
    for level in small_levels(problem):
        kept[level.members] = 0
    return kept[:, None, None] * slopes


def soften(whitening: Whitening, gradients: Floats) -> tuple[Whitening, Floats]:
    """Slow down the directions that end at a wall, which would otherwise set the step for all.

    `gradients` are the log density's in (w, e) at some draws. Gives the patients' metric too.
    """
    population, patients = np.hsplit(gradients, [len(whitening.centre)])
    weighted = population * np.linalg.norm(population, axis=1, keepdims=True)
    _, axes = np.linalg.eigh(weighted.T @ weighted)
    speed = np.minimum(POPULATION_SPEED**2, POPULATION_STIFFNESS / _stiffness(population @ axes))
    root = whitening.root @ axes * np.sqrt(speed)
    return replace(whitening, root=root), np.minimum(1, PATIENT_STIFFNESS / _stiffness(patients))


def _stiffness(gradients: Floats) -> Floats:
    """The curvature of a normal, from moments that are led by the steepest draws."""
    squares = gradients**2 + 1e-12
    return (squares**2).mean(axis=0) / (3 * squares.mean(axis=0))
