"""Jumps and hops must leave the posterior as it is.

The truth behind a cohort drawn from the prior is an exact draw from that cohort's posterior. After
an exact move it still is, so over many cohorts no statistic changes on average.
"""

from dataclasses import replace

import numpy as np
import pytest
from scipy.special import logit

from core.model.paper.options import Priors
from core.model.paper.population import Population
from core.model.paper.priors import draw_prior
from core.model.paper.sampling.coordinates import Point, from_logit
from core.model.paper.sampling.density import patient_log_likelihood, patient_log_prior
from core.model.paper.sampling.draws import States
from core.model.paper.sampling.jumps import calm_levels, small_levels
from core.model.paper.sampling.problem import Problem
from core.model.paper.sampling.territories import Hops, Territories
from tests.cohorts import small_cohort

PRIORS = Priors(mu_a=0.4, mu_b=0.7, mu_c=5, s_a=0.5, s_b=0.7, s_c=0.4, lambda_m=2)
N_PATIENTS = 9
COHORT = small_cohort(N_PATIENTS, visits=(3, 24))


def indicators(*sizes):
    """Standardised columns for levels of these sizes, without the first."""
    columns = np.eye(len(sizes))[np.repeat(np.arange(len(sizes)), sizes), 1:]
    return (columns - columns.mean(axis=0)) / columns.std(axis=0)


FEATURES = indicators(7, 2)


def joint_draw(rng):
    """A problem, and the state that its scores were drawn from."""
    drawn = draw_prior(PRIORS, 1, 1, rng)
    truth = Population.of(drawn.z, drawn.b, drawn.phi, np.zeros((1, 2)))
    curves = truth.draw_curves(FEATURES, rng)
    level = curves[:, COHORT.patient].level(COHORT.baseline[COHORT.patient], COHORT.time)
    cohort = replace(COHORT, score=truth.draw_scores(level, rng)[0])
    coefficients = np.column_stack([truth.z[0], truth.b[0]])
    x = Point(coefficients, truth.phi[0], np.empty(0), np.empty(0)).coordinates()
    a, b = from_logit(logit(curves.a[0])), from_logit(logit(curves.b[0]))
    u = np.column_stack([a, b, np.log(curves.c[0])])
    return Problem.of(cohort, FEATURES, PRIORS, "constant"), x, u


def statistics(problem, x, u):
    point = Point.at(x, problem)
    offsets = (point.coefficients - problem.coefficient_means).ravel()
    fit = [patient_log_prior(problem, point, u), patient_log_likelihood(problem, point, u[None])]
    return np.concatenate([offsets, offsets**2, point.phi, u[-1], [part.sum() for part in fit]])


def assert_exact(move, n_cohorts):
    rng, changes = np.random.default_rng(1), []
    for _ in range(n_cohorts):
        problem, x, u = joint_draw(rng)
        with np.errstate(all="ignore"):
            moved = move(problem, x, u, rng)
        changes.append(statistics(problem, *moved) - statistics(problem, x, u))
    changes = np.array(changes)
    assert (abs(changes[:, 0]) > 1e-9).mean() > 0.3, "the move is hardly ever made"
    standard_errors = changes.std(axis=0) / np.sqrt(n_cohorts)
    assert (abs(changes.mean(axis=0)) <= 3.5 * standard_errors + 1e-12).all()


def test_jumps_are_exact():
    def jump(problem, x, u, rng):
        (level,) = small_levels(problem)
        return level.jump(x, u, rng)

    assert_exact(jump, 800)


@pytest.mark.slow
def test_hops_are_exact_however_poorly_they_were_learnt():
    rng = np.random.default_rng(2)
    problem = joint_draw(rng)[0]
    drawn = joint_states(rng, 300)
    territories = Territories(np.zeros(3), rng.normal(size=(3, problem.n_population)) / 2)
    places = territories.draw(drawn.x, rng)
    hops = Hops(problem, territories, [drawn[np.flatnonzero(places == n)] for n in range(3)])

    def hop(problem, x, u, rng):
        hops.problem = problem
        for _ in range(8):
            x, u = hops.hop(x, u, territories.draw(x[None], rng)[0], rng)
        return x, u

    assert_exact(hop, 200)


@pytest.mark.parametrize(("log_odds", "entered"), [(0, True), (-200, False)])
def test_a_hop_weighs_a_territory_by_its_chance(log_odds, entered):
    rng = np.random.default_rng(4)
    problem, x, u = joint_draw(rng)
    drawn = joint_states(rng, 50)
    territories = Territories(np.array([0, log_odds]), np.zeros((2, problem.n_population)))
    hops = Hops(problem, territories, [drawn, drawn])
    with np.errstate(all="ignore"):
        moved = [not np.array_equal(hops.hop(x, u, 0, rng)[0], x) for _ in range(100)]
    assert any(moved) == entered


@pytest.mark.parametrize(
    ("sizes", "found"),
    [((20, 20), []), ((2, 38), [2]), ((3, 20, 17), [3]), ((30, 4, 1, 30), [1, 4])],
)
def test_small_levels_are_found_and_move_their_own_patients_only(sizes, found):
    cohort = small_cohort(sum(sizes))
    features = np.column_stack([indicators(*sizes), cohort.covariates["x1"]])
    problem = Problem.of(cohort, features, PRIORS, "constant")
    levels = small_levels(problem)
    assert sorted(level.members.sum() for level in levels) == found
    for level in levels:
        assert ((abs(problem.design @ level.direction) > 1e-9) == level.members).all()


@pytest.mark.parametrize("allowed", [0, 0.5])
def test_calmed_moves_hardly_shift_small_levels_and_shift_the_rest_as_before(allowed):
    problem = Problem.of(small_cohort(40), indicators(2, 20, 3, 15), PRIORS, "constant")
    moves = np.random.default_rng(3).normal(size=(problem.n_population, 7))
    before, after = (
        problem.design @ each[: problem.n_coefficients].reshape(3, -1, 7)
        for each in (moves, calm_levels(problem, moves, allowed))
    )
    small = np.repeat([True, False, True, False], (2, 20, 3, 15))
    np.testing.assert_allclose(np.linalg.norm(after[:, small], axis=-1), allowed, atol=1e-9)
    np.testing.assert_allclose(after[:, ~small], before[:, ~small])


def joint_states(rng, count):
    _, x, u = zip(*(joint_draw(rng) for _ in range(count)), strict=True)
    return States(np.array(x), np.array(u))
