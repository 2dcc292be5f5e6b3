"""The Stan program against the model's equations, and one engine against the other."""

import os

import numpy as np
import pytest
import stanli
from scipy import stats

from core.errors import InputError
from core.model.engines import open_engine
from core.model.engines.cmdstan_build import find_cmdstan
from core.model.fitting import FitRequest, fit_model
from core.model.flexible.family import pose
from core.model.flexible.posterior import FlexiblePosterior
from core.model.flexible.priors import FlexiblePriors
from core.model.flexible.program import PROGRAM, Whitening
from tests.model.flexible import literal
from tests.model.flexible.known import BRIEF, known_cohort

# No two alike, so that a prior in the wrong place shows.
PRIORS = FlexiblePriors(
    s_curve=1.7,
    mu_c=4,
    s_c=0.9,
    s_departure=0.15,
    s_effect=0.33,
    mu_spread=0.45,
    s_spread=0.6,
    s_noise=0.5,
    s_correlation=0.8,
    mu_wild=0.02,
    s_wild=1.2,
)
SETTINGS = BRIEF.with_options(**dict(PRIORS))


def posed(cohort, rng):
    """With an arbitrary whitening, since the posterior must not depend on it."""
    problem = pose(FitRequest(cohort, SETTINGS))
    size = problem.n_population
    root = 0.2 * np.eye(size) + rng.normal(0, 0.03, (size, size))
    return problem, Whitening(problem.start, root, problem.stand_ins(problem.start))


@pytest.mark.parametrize("scale", ["percent", "pads", "yes or no", "laboratory"])
def test_the_log_density_is_the_models(scale):
    rng, cohort = np.random.default_rng(1), known_cohort(7, scale, scatter=0.2)
    problem, whitening = posed(cohort, rng)
    program, size = stanli.Model(PROGRAM, data=problem.stan_data(whitening)), problem.n_population

    def parameters(position):
        x, e = whitening.coordinates(position[None, :size]), position[size:].reshape(1, 2, -1)
        posterior = FlexiblePosterior(problem.population(x).values, problem.design, PRIORS)
        p = literal.named(posterior, 0)
        effects = np.array([literal.effects(p, "late"), literal.effects(p, "dip")])
        return p, problem.own(whitening, x, e.mT)[0] + problem.columns @ effects.T

    def flat(position):
        p, pairs = parameters(position)
        return np.append(literal.unconstrained(p), pairs)

    def by_scipy(position):
        p, pairs = parameters(position)
        total = literal.log_prior(p, PRIORS)
        for x, pair in zip(problem.columns, pairs, strict=True):
            total += literal.patient_prior(p, x).logpdf(pair)
        for patient, time, score in zip(cohort.patient, cohort.time, cohort.score, strict=True):
            total += np.log(literal.score_chance(p, problem.design, time, score, *pairs[patient]))
        nudges = 1e-5 * np.eye(len(position))
        jacobian = [(flat(position + each) - flat(position - each)) / 2e-5 for each in nudges]
        return total + np.linalg.slogdet(jacobian).logabsdet

    positions = rng.normal(0, 1.5, (4, program.n_unconstrained))
    gaps = [program.log_prob_grad(each)[0] - by_scipy(each) for each in positions]
    assert np.ptp(gaps) < 1e-6


def test_the_prior_is_drawn_from_and_weighed_as_it_is_stated():
    rng = np.random.default_rng(2)
    problem, _ = posed(known_cohort(7), rng)
    prior = FlexiblePosterior.from_prior(problem.design, PRIORS, 4000, rng)
    expected = [literal.log_prior(literal.named(prior, row), PRIORS) for row in range(5)]
    assert prior[:5].log_prior(PRIORS) == pytest.approx(expected)

    # Only draws from the prior give any other normalised density a mean weight of 1.
    for name, value in PRIORS:
        other = PRIORS.replace(**{name: 0.85 * value})
        weights = np.exp(prior.log_prior(other) - prior.log_prior(PRIORS))
        assert abs(weights.mean() - 1) < 4 * stats.sem(weights), name


@pytest.fixture
def cmdstan():
    try:
        find_cmdstan()
    except InputError as absent:
        if os.environ.get("CI"):
            raise
        pytest.skip(str(absent))
    return open_engine("cmdstan")


@pytest.mark.parametrize("bare", [False, True], ids=["usual", "no inner knots or columns"])
def test_the_engines_agree(cmdstan, bare):
    rng, cohort = np.random.default_rng(3), known_cohort(12, visits=(6,) if bare else (1, 3, 6, 12))
    problem, whitening = posed(cohort, rng)
    if bare:
        cohort.baseline[:] = 1
        settings = SETTINGS.replace(model=SETTINGS.model.replace(covariates=()))
        problem = pose(FitRequest(cohort, settings))
        whitening = Whitening(problem.start, np.eye(9), problem.stand_ins(problem.start))
    data = problem.stan_data(whitening)
    positions = rng.normal(size=(3, problem.n_population + 24))
    expected = open_engine("stanli")(PROGRAM, data).gradients(positions)
    assert cmdstan(PROGRAM, data).gradients(positions) == pytest.approx(expected, abs=1e-8)


def test_cmdstan_converges(cmdstan):
    settings = BRIEF.replace(sampler=BRIEF.sampler.replace(engine="cmdstan"))
    assert fit_model(known_cohort(20), settings).model.verdict.converged
