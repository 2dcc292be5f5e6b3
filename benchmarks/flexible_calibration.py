"""Simulation-based calibration of the flexible curve. It exits 1 if any rank is not uniform.

The cuts are held fixed, as they are during any fit, and each cohort is drawn from the prior.
"""

import argparse
import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial

import numpy as np

from benchmarks.calibration import DRAWS, print_ranks
from core.arrays import Floats
from core.cohort.features import learn_features
from core.model.diagnostics import judge
from core.model.engines import open_engine
from core.model.flexible.design import Design, learn_design
from core.model.flexible.posterior import FlexiblePosterior
from core.model.flexible.priors import FlexiblePriors
from core.model.flexible.program import Problem
from core.model.flexible.sampling import Sampler
from core.model.flexible.simulate import draw_scores
from core.model.settings import SamplerSettings
from core.progress import ignore_progress
from tests.model.flexible.known import FLEXIBLE, SCALES, known_cohort

# Wide enough that some cohorts lie mostly at an end of the scale, and wild answers do occur.
PRIORS = FlexiblePriors(s_curve=1, mu_wild=0.01)
N_PATIENTS, VISITS = 16, (1, 3, 12, 24)


def design_of(scale: str) -> Design:
    return learn_design(known_cohort(100, scale, VISITS), ("x",))


def one_cohort(min_ess: int, number: int) -> tuple[Floats, Floats, bool]:
    """The truth, thinned posterior draws, and whether the fit converged."""
    rng, scale = np.random.default_rng([2026, number]), list(SCALES)[number % len(SCALES)]
    design = design_of(scale)
    cohort = known_cohort(N_PATIENTS, scale, VISITS, scatter=0.2 * (number % 2), seed=number)
    features = learn_features(cohort, FLEXIBLE.covariates).matrix(cohort.characteristics)
    truth = FlexiblePosterior.from_prior(design, PRIORS, 1, rng)
    own = np.stack(truth.population.own(*rng.normal(size=(2, N_PATIENTS))), axis=-1)
    columns = design.matrix(features, cohort.baseline)[cohort.patient]
    (scores,) = draw_scores(
        design, truth.population, cohort.time, columns, own[cohort.patient], rng
    )

    problem = Problem.of(replace(cohort, score=scores), features, design, PRIORS)
    rule = SamplerSettings(chains=2, min_ess=min_ess, max_rhat=1 + 4 / min_ess)
    draws = Sampler(problem, rule, open_engine("stanli"), number, 1, ignore_progress).run()
    posterior = replace(truth, values=problem.population(draws.by_chain).values)
    verdict = judge(posterior, design.features, draws.divergences, rule)
    return truth.values[0], posterior.resized(DRAWS).values, verdict.converged


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cohorts", type=int, default=200)
    parser.add_argument("--min-ess", type=int, default=100)
    parser.add_argument("--workers", type=int)
    arguments = parser.parse_args()
    with ProcessPoolExecutor(arguments.workers) as pool:
        results = list(pool.map(partial(one_cohort, arguments.min_ess), range(arguments.cohorts)))
    example = FlexiblePosterior.from_prior(design_of("percent"), PRIORS, 1, np.random.default_rng())
    return print_ranks(tuple(example.parameters(("x",))), results)


if __name__ == "__main__":
    sys.exit(main())
