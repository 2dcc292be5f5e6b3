"""The accuracy of forecasts for patients whom the model has not seen, beside simpler methods."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...cohort.features import Covariate
from ...model.family import Family
from ...running.batch import FitTally
from ..estimates import ALL, clustered_mean, means_by_visit
from ..finding import Finding
from .coverage import calibration_table, coverage_table
from .cross_validation import HeldOut
from .finding import accuracy_finding, noise_warnings
from .held_out import BATCHES, MAIN_LEVEL
from .simple_methods import class_median, class_of_patients

METHODS = {
    "model": "Model",
    "average": "Average shape",
    "regression": "Scaled regression",
    "class-median": "Class median (in sample)",
}


@dataclass(frozen=True, eq=False)
class Accuracy:
    """Errors are mean absolute errors in score points, and nothing is about a single patient.

    `table`: method, visit, n, mae, se, and the share of scores inside the model's 80% range.
    `differences`: the model's error less each other method's on the same scores, with its 95%
    interval. `coverage` and `calibration` are those of the ranges of the reported score.
    `filters` and `updating` are None unless they were asked for.
    """

    finding: Finding
    table: pd.DataFrame
    differences: pd.DataFrame
    coverage: pd.DataFrame
    calibration: pd.DataFrame
    monte_carlo_error: float
    tally: FitTally
    filters: pd.DataFrame | None = None
    updating: pd.DataFrame | None = None

    @property
    def overall(self) -> pd.DataFrame:
        """The rows of `table` for all visits together, indexed by method."""
        return self.table[self.table.visit == ALL].set_index("method")

    @property
    def sampled_enough(self) -> bool:
        noisy = noise_warnings(self.monte_carlo_error, self.overall.se["model"])
        return self.tally.clean and not noisy


def measure_accuracy(
    held: HeldOut, covariates: Sequence[Covariate], tally: FitTally, family: Family
) -> Accuracy:
    cohort = held.cohort
    others = (held.average, held.regression, class_median(cohort, covariates)[held.rows])
    errors = dict(zip(METHODS, map(held.error, (None, *others)), strict=True))
    gaps = {name: errors["model"] - errors[name] for name in METHODS if name != "model"}
    table = _by_method(errors, held).rename(columns={"mean": "mae"})
    shares = means_by_visit(held.inside[:, MAIN_LEVEL], cohort)["mean"]
    coverage = coverage_table(held, class_of_patients(cohort, covariates))
    error = clustered_mean(errors["model"], cohort.patient)
    over = {name: clustered_mean(gap, cohort.patient) for name, gap in gaps.items()}
    finding = accuracy_finding(cohort, family.limits(cohort), error, over, coverage)
    # The overall error under each batch of consecutive draws shows how much is left to chance.
    by_batch = [np.nanmean(held.error(medians)) for medians in held.forecasts.batch_medians.T]
    noise = float(np.std(by_batch, ddof=1) / np.sqrt(BATCHES))
    return Accuracy(
        finding=finding.given(tally).cautioned(noise_warnings(noise, error.se)),
        # The model's rows come first, and only it has a range.
        table=table.drop(columns=["lower", "upper"]).assign(coverage=shares),
        differences=_by_method(gaps, held).rename(columns={"mean": "difference"}),
        coverage=coverage,
        calibration=calibration_table(held),
        monte_carlo_error=noise,
        tally=tally,
    )


def _by_method(values: dict[str, Floats], held: HeldOut) -> pd.DataFrame:
    tables = {name: means_by_visit(each, held.cohort) for name, each in values.items()}
    return pd.concat(tables, names=["method"]).reset_index("method").reset_index(drop=True)
