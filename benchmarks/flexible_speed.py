"""The flexible curve's fit of 300 and 3,000 simulated men, and its forecasts."""

import argparse
import resource
import time
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from core.model.fitting import fit_model
from core.model.prediction import QUICK_DRAWS
from core.model.settings import Settings
from tests.model.flexible.known import BRIEF, FLEXIBLE, known_cohort


@contextmanager
def timed(name: str) -> Iterator[None]:
    wall, cpu = time.perf_counter(), time.process_time()
    yield
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"| {name} | {wall:.2f} | {cpu:.2f} | {peak:.0f} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--threads", type=int, default=2)
    threads = parser.parse_args().threads
    fit_model(known_cohort(10), BRIEF)  # So that no import is timed.
    print("| Work | Seconds | CPU seconds | Peak MB so far |\n|---|---|---|---|")
    for cohort in (known_cohort(300), known_cohort(3000)):
        with timed(f"Fit {cohort.n_patients:,} men"):
            model = fit_model(cohort, Settings(model=FLEXIBLE), threads=threads).model
        if not model.verdict.converged:
            raise SystemExit(model.verdict.headline)

    features = model.features.matrix(cohort.characteristics)
    times, scores = (each.reshape(cohort.n_patients, -1) for each in (cohort.time, cohort.score))
    with timed("Update and rank 3,000 men"):
        predictions = model.posterior.predict(features, cohort.baseline, QUICK_DRAWS)
        for before, at, his in zip(predictions, times, scores, strict=True):
            before.given(at[:-1], his[:-1]).scores(at[-1:]).ranks(his[-1:])
    with timed("Update one man, with his line and both ranges at 100 times"):
        (before,) = model.posterior.predict(features[:1], cohort.baseline[:1])
        after, grid = before.given(times[0, :3], scores[0, :3]), np.linspace(0, 24, 100)
        after.level_quantiles(grid, [0.1, 0.5, 0.9])
        after.scores(grid).quantiles([0.1, 0.9])


if __name__ == "__main__":
    main()
