"""False alarms of the check that ends every fit, and what it costs.

Each cohort is drawn from the paper's model, with parameters of its own. Answers are missed and
patients leave at random, so any caution is a false alarm. The script exits 1 above 5 in 100.
"""

import argparse
import sys
import time
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import stats

from core.cohort.cohort import Cohort
from core.cohort.features import Covariate
from core.explore.dropout import worse_off_leavers
from core.model.fitting import fit_model
from core.model.paper.population import Population
from core.model.paper.simulate import PAPER_VISITS, simulate_cohort
from core.model.quick_check import with_cautions
from core.model.settings import ModelSettings, SamplerSettings, Settings

SIZES = (15, 25, 40, 60, 100, 150, 300)
SCHEDULES = ((1, 3, 6, 12), (1, 3, 6, 12, 18, 24), PAPER_VISITS)
MISSED, LEAVE = 0.1, 0.3
MOST_ALARMS = 0.05
WITHOUT_A_FIT = 1600
SETTINGS = Settings(
    model=ModelSettings(covariates=(Covariate(name="x1"), Covariate(name="x2"))),
    sampler=SamplerSettings(chains=2, warmup=30, draws=60),
)


def draw_cohort(number: int) -> Cohort:
    rng, n = np.random.default_rng([13, number]), SIZES[number % len(SIZES)]
    visits = SCHEDULES[number % len(SCHEDULES)]
    truth = Population.of(
        z=rng.normal([-0.5, 0.9, 1.5], 0.5, (1, 3)),
        b=rng.normal(0, 0.4, (1, 3, 2)),
        phi=rng.uniform([0.05, 0.05, 0.1, 0.01], [0.3, 0.3, 0.4, 0.08], (1, 4)),
        boundary_values=rng.uniform([0.01, 0.1], [0.25, 0.9], (1, 2)),
    )
    features = stats.zscore(np.column_stack([rng.normal(size=n), np.arange(n) % 3 == 0]))
    cohort = simulate_cohort(truth, rng.uniform(0.3, 1, n), features, rng, visits)
    last = np.where(rng.random(n) < LEAVE, rng.choice(visits, n), visits[-1])[cohort.patient]
    answered = (cohort.visit <= last) & (rng.random(len(last)) > MISSED)
    kept = answered | (cohort.visit == visits[0])
    rows = {name: getattr(cohort, name)[kept] for name in ("patient", "time", "visit", "score")}
    return replace(cohort, **rows)


def one_cohort(number: int) -> dict[str, float]:
    cohort = draw_cohort(number)
    fit = fit_model(cohort, SETTINGS.replace(seed=number), threads=1, check=False)
    start = time.process_time()
    verdict = with_cautions(fit, cohort).model.verdict
    return {
        "patients": cohort.n_patients,
        "miss": verdict.advised_family is not None,
        "any": bool(verdict.cautions),
        "seconds": time.process_time() - start,
    }


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cohorts", type=int, default=105)
    results = pd.DataFrame(map(one_cohort, range(parser.parse_args().cohorts)))
    print("| Patients | Cohorts | A miss | Any caution | Median CPU s |\n|---|---|---|---|---|")
    for size, rows in [*results.groupby("patients"), ("All", results)]:
        counts = f"{len(rows)} | {rows['miss'].sum()} | {rows['any'].sum()}"
        print(f"| {size} | {counts} | {rows['seconds'].median():.2f} |")
    left = np.mean([worse_off_leavers(draw_cohort(number)) > 0 for number in range(WITHOUT_A_FIT)])
    print(f"\nDrop-out needs no fit. It gave a caution in {left:.1%} of {WITHOUT_A_FIT} cohorts.")
    return int(max(results["any"].mean(), left) > MOST_ALARMS)


if __name__ == "__main__":
    sys.exit(main())
