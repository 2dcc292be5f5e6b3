"""The `fit` command on 237 simulated patients, and on ten times as many of the same kind."""

from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from benchmarks.fit_command import FILE, run_fit
from core.model.fitted import RecoveryModel
from core.model.model_file import load_model
from core.model.paper.posterior import PaperPosterior

COPIES = 10


def larger_table(model: RecoveryModel) -> pd.DataFrame:
    """For each patient in the file, ten from the fitted model with his covariates and visits."""
    rng, table = np.random.default_rng(1), pd.read_csv(FILE).dropna(subset="score")
    copies = [table.assign(patient=table.patient.astype(str) + f"-{n}") for n in range(COPIES)]
    table = pd.concat(copies, ignore_index=True)
    patients = table[table.month == 0].rename(columns={"score": "baseline"})
    later = table.month > 0
    position = pd.Index(patients.patient).get_indexer(table.patient[later])
    assert isinstance(model.posterior, PaperPosterior)
    truth = model.posterior[-1:]
    curves = truth.draw_curves(model.features.matrix(patients), rng)[:, position]
    level = curves.level(patients.baseline.to_numpy()[position] / 100, table.month[later])
    table.loc[later, "score"] = (100 * truth.draw_scores(level, rng)[0]).round(2)
    return table


def main() -> None:
    with TemporaryDirectory() as name:
        folder = Path(name)
        small = run_fit(FILE, folder, 1)
        larger_table(load_model(folder / "model.json")).to_csv(folder / "large.csv", index=False)
        large = run_fit(folder / "large.csv", folder, 1)
    print("| Patients | Converged | Seconds | Peak MB |\n|---|---|---|---|")
    for n_patients, fit in ((237, small), (237 * COPIES, large)):
        print(
            f"| {n_patients:,} | {fit.converged} | {fit.seconds:.0f} | {fit.peak_megabytes:.0f} |"
        )
    print(f"\n{large.seconds / small.seconds:.1f} times the time.")


if __name__ == "__main__":
    main()
