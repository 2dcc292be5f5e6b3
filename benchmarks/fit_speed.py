"""The `fit` command against the literal Stan program, on simulated-237.csv."""

import argparse
import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks.fit_command import FILE, run_fit, smallest_ess
from core.cohort.features import learn_features
from core.model.paper.options import Priors
from core.model.paper.priors import resolve_priors
from tests.cohorts import PAPER_COVARIATES, simulated_237
from tests.literal import literal_model, literal_population


def run_literal(seed: int) -> tuple[float, float]:
    """CPU seconds and ESS. Unlike the command, it is not charged for starting Python."""
    cohort = simulated_237()
    features = learn_features(cohort, PAPER_COVARIATES).matrix(cohort.characteristics)
    model = literal_model(cohort, features, resolve_priors(Priors(), cohort))
    start = time.process_time()
    fit = model.sample(warmup=500, samples=500, seed=seed, refresh=0)
    return time.process_time() - start, smallest_ess(literal_population(fit).values[:, :-2])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    print("| Seed | Converged | Seconds | CPU | ESS | Cached, s | Literal CPU | Literal ESS |")
    print("|---" * 8 + "|")
    rates, literal_rates, seconds = [], [], []
    for seed in parser.parse_args().seeds:
        with TemporaryDirectory() as folder:
            fit, again = (run_fit(FILE, Path(folder), seed) for _ in range(2))
        literal_cpu, literal_ess = run_literal(seed)
        rates.append(fit.ess / fit.cpu_seconds)
        literal_rates.append(literal_ess / literal_cpu)
        seconds.append(fit.seconds)
        print(
            f"| {seed} | {fit.converged} | {fit.seconds:.1f} | {fit.cpu_seconds:.1f} "
            f"| {fit.ess:.0f} | {again.seconds:.1f} | {literal_cpu:.0f} | {literal_ess:.0f} |",
            flush=True,
        )
    ours, literal = median(rates), median(literal_rates)
    print(f"\nESS per CPU second: {ours:.1f} against {literal:.2f}, {ours / literal:.0f} times.")
    print(f"Median time to converge: {median(seconds):.1f} s.")


if __name__ == "__main__":
    main()
