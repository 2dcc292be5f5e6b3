"""Every patient's least-squares curve in one pass, against a loop over SciPy."""

import argparse
import time
from collections.abc import Callable
from typing import TypeVar

import numpy as np
from scipy.optimize import least_squares

from core.arrays import Floats
from core.cohort.cohort import Cohort
from core.curve.shape import shape
from core.explore.single_patients import fit_patient_curves
from core.model.paper.population import Population
from core.model.paper.simulate import simulate_cohort
from tests.cohorts import squared_errors

Result = TypeVar("Result")

TRUTH = Population.of(
    z=np.array([[-0.4, 0.8, 1.8]]),
    b=np.array([[[0.5], [0.3], [0.2]]]),
    phi=np.array([[0.25, 0.2, 0.4, 0.05]]),
    boundary_values=np.array([[0.05, 0.3]]),
)
STARTS = ((0.4, 0.7, 5.0), (0.6, 0.3, 1.0), (0.1, 0.9, 30.0))
ROUNDING = 1e-9


def simulated(n_patients: int) -> Cohort:
    rng = np.random.default_rng(1)
    baseline, features = rng.uniform(0.2, 1, n_patients), rng.normal(size=(n_patients, 1))
    return simulate_cohort(TRUTH, baseline, features, rng)


def scipy_errors(cohort: Cohort, start: tuple[float, float, float]) -> Floats:
    def residuals(abc: Floats, baseline: float, times: Floats, scores: Floats) -> Floats:
        return baseline * shape(times, *abc) - scores

    cuts = np.flatnonzero(np.diff(cohort.patient)) + 1
    series = zip(
        cohort.baseline, np.split(cohort.time, cuts), np.split(cohort.score, cuts), strict=True
    )
    bounds = ([0, 0, 1e-6], [1, 1, np.inf])
    return np.array(
        [2 * least_squares(residuals, start, bounds=bounds, args=each).cost for each in series]
    )


def timed(work: Callable[[], Result]) -> tuple[Result, float, float]:
    wall, cpu = time.perf_counter(), time.process_time()
    result = work()
    return result, time.perf_counter() - wall, time.process_time() - cpu


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--patients", type=int, default=2400)
    cohort = simulated(parser.parse_args().patients)
    fits, wall, cpu = timed(lambda: fit_patient_curves(cohort))
    first, loop_wall, loop_cpu = timed(lambda: scipy_errors(cohort, STARTS[0]))
    best = np.min([first, *(scipy_errors(cohort, start) for start in STARTS[1:])], axis=0)
    excess = squared_errors(fits, cohort) - best
    print(f"| {cohort.n_patients:,} patients, {len(cohort.score):,} scores | Wall, s | CPU, s |")
    print("|---|---|---|")
    print(f"| One vectorised pass | {wall:.3f} | {cpu:.3f} |")
    print(f"| A loop over `least_squares`, one start | {loop_wall:.2f} | {loop_cpu:.2f} |")
    print(f"| Ratio | {loop_wall / wall:.0f} | {loop_cpu / cpu:.0f} |")
    print(
        f"\nAgainst SciPy's best of {len(STARTS)} starts, the squared error is lower for "
        f"{(excess < -ROUNDING).sum()} patients and higher for {(excess > ROUNDING).sum()}, "
        f"to within {ROUNDING:g}. The largest excess is {excess.max():.1g}."
    )


if __name__ == "__main__":
    main()
