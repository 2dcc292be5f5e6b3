"""Simulation-based calibration of the default fit.

Each cohort is drawn from the prior. If the sampler is right, the true value of every parameter has
a uniform rank among its posterior draws. The script exits 1 if any does not.
"""

import argparse
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import get_args

import numpy as np
from scipy import stats

from core.arrays import Floats
from core.cohort.features import Covariate
from core.model.fitting import fit_model
from core.model.paper.options import BoundaryForm, Priors
from core.model.paper.population import parameters
from core.model.paper.priors import draw_prior
from core.model.paper.simulate import simulate_cohort
from core.model.settings import ModelSettings, SamplerSettings, Settings

PRIORS = Priors(mu_a=0.4, mu_b=0.7, mu_c=5)
COLUMNS = ("x1", "x2")
N_PATIENTS, VISITS = 16, (1, 4, 12, 24, 48)
DRAWS, BINS = 99, 10
SIGNIFICANCE = 0.05


def one_cohort(boundary: BoundaryForm, min_ess: int, number: int) -> tuple[Floats, Floats, bool]:
    """The truth, thinned posterior draws, and whether the fit converged."""
    rng = np.random.default_rng([2026, number])
    # Every fourth cohort has a level of two patients, which brings in the jumps.
    level = np.arange(N_PATIENTS) < (2 if number % 4 == 0 else N_PATIENTS // 2)
    features = stats.zscore(np.column_stack([rng.normal(size=N_PATIENTS), level]))
    truth = draw_prior(PRIORS, len(COLUMNS), 1, rng, boundary)
    cohort = simulate_cohort(truth, rng.uniform(0.2, 1, N_PATIENTS), features, rng, VISITS)
    covariates = tuple(Covariate(name=name) for name in COLUMNS)
    settings = Settings(
        model=ModelSettings(covariates=covariates).with_options(**dict(PRIORS), boundary=boundary),
        sampler=SamplerSettings(min_ess=min_ess, max_rhat=1 + 4 / min_ess),
        seed=number,
    )
    model = fit_model(cohort, settings, threads=1).model
    return (
        truth.values[0],
        model.posterior.resized(DRAWS).values,
        model.verdict.converged,
    )


def uniformity(truths: Floats, draws: Floats) -> Floats:
    """For each parameter, the chi-squared p-value of its ranks."""
    bins = (draws < truths[:, None]).sum(axis=1) * BINS // (DRAWS + 1)
    counts = (bins[:, :, None] == np.arange(BINS)).sum(axis=0)
    return np.asarray(stats.chisquare(counts, axis=1).pvalue)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cohorts", type=int, default=200)
    parser.add_argument("--boundary", choices=get_args(BoundaryForm), default="constant")
    parser.add_argument("--min-ess", type=int, default=400)
    parser.add_argument("--workers", type=int)
    arguments = parser.parse_args()
    task = partial(one_cohort, arguments.boundary, arguments.min_ess)
    with ProcessPoolExecutor(arguments.workers) as pool:
        results = list(pool.map(task, range(arguments.cohorts)))
    return print_ranks(tuple(parameters(COLUMNS, arguments.boundary)), results)


def print_ranks(names: tuple[str, ...], results: list[tuple[Floats, Floats, bool]]) -> int:
    """Gives the exit status."""
    truths, draws, converged = map(np.array, zip(*results, strict=True))
    p_values = uniformity(truths, draws)
    lower, upper = np.quantile(draws, [0.1, 0.9], axis=1, method="weibull")
    held = ((lower <= truths) & (truths <= upper)).mean(axis=0)
    print("| Parameter | p of uniform ranks | Truths in the 80% interval |\n|---|---|---|")
    for name, p_value, share in zip(names, p_values, held, strict=True):
        print(f"| {name} | {p_value:.3f} | {share:.0%} |")
    limit = SIGNIFICANCE / len(p_values)
    print(f"\n{converged.sum()} of {len(converged)} fits converged. All are counted.")
    print(f"The smallest p is {p_values.min():.3f}, and Bonferroni's limit is {limit:.4f}.")

    middle, width = draws.mean(axis=1, keepdims=True), draws.std(axis=1, keepdims=True)
    spoilt = {
        "narrowed by 30%": middle + 0.7 * (draws - middle),
        "moved 0.4 sd": draws + 0.4 * width,
    }
    for fault, wrong in spoilt.items():
        caught = (uniformity(truths, wrong) < limit).sum()
        print(f"With every posterior {fault}, {caught} of {len(p_values)} parameters would fail.")
    return int(p_values.min() < limit)


if __name__ == "__main__":
    sys.exit(main())
