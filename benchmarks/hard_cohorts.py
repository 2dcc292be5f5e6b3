"""The default fit of cohorts that are hard to sample. Each must converge or explain itself."""

import argparse
import time
from collections.abc import Callable
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.accuracy import DYSTONIA, MICE
from core.cli.options.study import add_study_arguments, load_study
from core.cohort.cohort import Cohort
from core.cohort.features import Covariate
from core.model.fitting import fit_model
from core.model.paper.population import Population
from core.model.paper.simulate import PAPER_VISITS, simulate_cohort
from core.model.settings import ModelSettings, Settings

Study = tuple[Cohort, Settings]


def simulated(
    n_patients: int = 100,
    n_covariates: int = 1,
    *,
    on_boundary: float = 0.05,
    baseline: float | None = None,
    correlation: float = 0.0,
) -> Cohort:
    rng = np.random.default_rng(1)
    shared, own = rng.normal(size=(n_patients, 1)), rng.normal(size=(n_patients, n_covariates))
    features = np.sqrt(correlation) * shared + np.sqrt(1 - correlation) * own
    effects = np.outer([0.5, -0.3, 0.2], np.arange(n_covariates) == 0)
    truth = Population.of(
        z=np.array([[-0.4, 0.85, 1.6]]),
        b=effects[None],
        phi=np.array([[0.15, 0.15, 0.3, 0.04]]),
        boundary_values=np.array([[on_boundary, 0.3]]),
    )
    baselines = np.full(n_patients, baseline) if baseline else rng.uniform(0.2, 1, n_patients)
    return simulate_cohort(truth, baselines, features, rng)


def with_every_covariate(cohort: Cohort) -> Study:
    covariates = tuple(Covariate(name=name) for name in cohort.covariates.columns)
    return cohort, Settings(model=ModelSettings(covariates=covariates))


def one_follow_up_each() -> Cohort:
    cohort = simulated()
    visit = np.random.default_rng(1).choice(PAPER_VISITS, cohort.n_patients)
    kept = cohort.visit == visit[cohort.patient]
    columns = {name: getattr(cohort, name)[kept] for name in ("patient", "time", "visit", "score")}
    return replace(cohort, **columns)


def level_of_two() -> Cohort:
    cohort = simulated()
    surgeon = pd.Categorical(np.repeat(["A", "B", "C"], [60, 38, 2]))
    return replace(cohort, covariates=cohort.covariates.assign(surgeon=surgeon))


HARD_COHORTS: dict[str, Callable[[], Cohort]] = {
    "15 patients": lambda: simulated(15),
    "one follow-up each": one_follow_up_each,
    "no covariates": lambda: simulated(n_covariates=0),
    "twenty covariates": lambda: simulated(n_covariates=20),
    "collinear covariates": lambda: simulated(n_covariates=3, correlation=1),
    "a level with two patients": level_of_two,
    "every baseline at the top": lambda: simulated(baseline=1),
    "half the scores on the boundary": lambda: simulated(on_boundary=0.5),
}


def real_studies(dystonia: Path | None, mice: Path | None) -> dict[str, Study]:
    cohorts = {
        "the dystonia trial": (dystonia, DYSTONIA),
        "mice, paw drag": (mice, f"{MICE} --score C_PawDragPercent"),
        "mice, foot faults": (mice, f"{MICE} --score GW_FootFault"),
    }
    parser, studies = argparse.ArgumentParser(), {}
    add_study_arguments(parser)
    for name, (file, flags) in cohorts.items():
        if file:
            study = load_study(parser.parse_args([str(file), *flags.split(), "--filters=none"]))
            studies[name] = study.cohort, study.settings
    return studies


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    parser.add_argument("--dystonia", type=Path, metavar="cdystonia.csv")
    parser.add_argument("--mice", type=Path, metavar="stroke-mice.csv")
    arguments = parser.parse_args()
    studies = {name: with_every_covariate(make()) for name, make in HARD_COHORTS.items()}
    studies |= real_studies(arguments.dystonia, arguments.mice)
    print("| Cohort | Seed | Seconds | Draws per chain | Verdict |\n|---|---|---|---|---|")
    for (name, (cohort, settings)), seed in product(studies.items(), arguments.seeds):
        start = time.perf_counter()
        model = fit_model(cohort, settings.replace(seed=seed)).model
        seconds, draws = time.perf_counter() - start, len(model.posterior) // model.chains
        words = " ".join([model.verdict.headline, *model.verdict.advice])
        print(f"| {name} | {seed} | {seconds:.0f} | {draws:,} | {words} |", flush=True)


if __name__ == "__main__":
    main()
