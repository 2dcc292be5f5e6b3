"""How the cross-validated error moves with the priors, and with error in the baseline."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Annotated, Literal, Self

import numpy as np
import pandas as pd
from pydantic import Field, model_validator

from ...arrays import Floats
from ...cohort.cohort import Cohort
from ...errors import InputError
from ...model.family import Family, PriorWidth
from ...model.paper.options import PriorRate
from ...model.settings import Settings
from ...record import Record, within
from ...running.batch import FitTally, FitTask
from ...running.store import ResultStore
from ..accuracy.cross_validation import CrossValidation, FoldResult, HeldOut
from ..estimates import means_by_visit
from ..finding import Finding
from ..multi_fit import MultiFitCheck
from .finding import CURRENT, point_name, sensitivity_finding

Sweep = Literal["lambda", "s", "lambda_m", "baseline_error"]
SWEEPS: dict[Sweep, str] = {
    "lambda": "Prior on differences between patients (tied λ)",
    "s": "Prior on the typical curve and the effects (tied s)",
    "lambda_m": "Prior on the noise in a score (λ_M)",
    "baseline_error": "Error in the baseline (share of the range)",
}
_AS_SET: tuple[str, float] = (CURRENT, np.nan)
_Rate = Annotated[PriorRate, within(0.001, 10_000, "A value of λ")]
_Width = Annotated[PriorWidth, within(0.001, 100, "A value of s")]
_Error = Annotated[float, within(0, 1, "A baseline error, which is a share of the score's range,")]


class Grids(Record):
    """The values of each sweep. A baseline error is a standard deviation on the unit scale."""

    lambdas: tuple[_Rate, ...] = Field(default=(1, 10, 100), max_length=12)
    s: tuple[_Width, ...] = Field(default=(0.1, 1, 3), max_length=12)
    lambda_m: tuple[_Rate, ...] = Field(default=(1, 10, 100), max_length=12)
    baseline_error: tuple[_Error, ...] = Field(default=(0.05, 0.1), max_length=12)
    data_sets: Annotated[int, within(1, 100, "The number of data sets", whole=True)] = 8

    @model_validator(mode="after")
    def _something_to_vary(self) -> Self:
        if not any(self.by_sweep.values()):
            raise InputError("Every grid is empty: give at least one value to try.")
        return self

    @classmethod
    def unused_by(cls, family: Family) -> dict[str, tuple[float, ...]]:
        """An empty grid for each prior that the family lacks."""
        fields = dict(zip(SWEEPS, cls.model_fields, strict=False))
        return {fields[each]: () for each in list(SWEEPS)[:-1] if each not in family.tied_priors}

    @property
    def by_sweep(self) -> dict[Sweep, list[float]]:
        grids = (self.lambdas, self.s, self.lambda_m, self.baseline_error)
        # A baseline error of 0 is the current settings, which are always run.
        return {sweep: sorted(set(grid) - {0}) for sweep, grid in zip(SWEEPS, grids, strict=True)}


@dataclass(frozen=True, eq=False)
class Sensitivity:
    """`table`: sweep, value, method, visit, n, mae, se, and the paired change from the current
    settings with its 95% interval. Those settings are the sweep "current". The comparison methods
    have rows there and under baseline error, since no prior affects them.
    `spread`: the tied λ's value, visit, and the mean predictive standard deviation of the level.
    """

    finding: Finding
    table: pd.DataFrame
    spread: pd.DataFrame
    tally: FitTally


@dataclass(frozen=True, eq=False)
class SensitivityCheck(MultiFitCheck[Sensitivity]):
    cohort: Cohort
    settings: Settings
    grids: Grids

    @cached_property
    def _points(self) -> dict[tuple[str, float], list[CrossValidation]]:
        """The runs at each sweep and value, with the current settings first."""
        self.settings.family.require("sensitivity")
        current = CrossValidation(self.cohort, self.settings, "Current settings")
        tried = [(sweep, each) for sweep, values in self.grids.by_sweep.items() for each in values]
        return {_AS_SET: [current]} | {point: list(self._runs(*point)) for point in tried}

    @property
    def tasks(self) -> list[FitTask[FoldResult]]:
        return [task for runs in self._points.values() for run in runs for task in run.tasks]

    def _runs(self, sweep: Sweep, value: float) -> Iterator[CrossValidation]:
        label = f"With {point_name(sweep, value)}"
        if sweep != "baseline_error":
            family = self.settings.family
            if sweep not in family.tied_priors:
                raise InputError(f"There is no λ in {family.title}: vary s, or the baseline error.")
            settings = self.settings.with_options(**dict.fromkeys(family.tied_priors[sweep], value))
            yield CrossValidation(self.cohort, settings, label)
            return
        for number in range(1, self.grids.data_sets + 1):
            rng = np.random.default_rng([self.settings.seed, number])
            cohort = replace(self.cohort, baseline=perturbed(self.cohort.baseline, value, rng))
            yield CrossValidation(cohort, self.settings, f"{label}, data set {number}")

    def _summarise(self, store: ResultStore, tally: FitTally) -> Sensitivity | None:
        if not (current := self._points[_AS_SET][0].held_out(store)):
            return None
        tables: list[pd.DataFrame] = []
        spreads = []
        for (sweep, value), runs in self._points.items():
            held = [each for run in runs if (each := run.held_out(store))]
            # While fits remain, a point appears once it has been tried on every patient.
            if held and (len(held[0].rows) == len(self.cohort.score) or not tally.waiting):
                tables += _error_rows(sweep, value, held, current)
                if sweep == "lambda":
                    columns = {"visit": self.cohort.visits, "sd": runs[0].spread(store)}
                    spreads.append(pd.DataFrame({"value": value, **columns}))
        if len({rows.sweep.iloc[0] for rows in tables}) < 2:
            return None
        table = pd.concat(tables, ignore_index=True)
        spread = pd.concat(spreads or [pd.DataFrame(columns=["value", "visit", "sd"], dtype=float)])
        finding = sensitivity_finding(table, spread, self.cohort.scale.span)
        return Sensitivity(finding.given(tally), table, spread, tally)


def perturbed(baseline: Floats, error: float, rng: np.random.Generator) -> Floats:
    """With normal noise added, and reflected at 0 and 1 as often as it takes."""
    moved = baseline + error * rng.normal(size=len(baseline))
    return 1 - np.abs(moved % 2 - 1)


def _error_rows(
    sweep: str, value: float, held: list[HeldOut], current: HeldOut
) -> Iterator[pd.DataFrame]:
    """Each score's error is first averaged over the data sets in which it was forecast."""
    for method in ("model", "average", "regression") if sweep == "baseline_error" else ("model",):
        error = pd.DataFrame([_error(each, method) for each in held]).mean().to_numpy()
        errors = means_by_visit(error, current.cohort)[["visit", "n", "mean", "se"]]
        changes = means_by_visit(error - _error(current, method), current.cohort)
        table = errors.rename(columns={"mean": "mae"}).merge(
            changes[["visit", "mean", "lower", "upper"]].rename(columns={"mean": "change"}),
            how="left",
        )
        keys = {"sweep": sweep, "value": value, "method": method}
        yield pd.DataFrame(keys, index=table.index).join(table)


def _error(held: HeldOut, method: str) -> Floats:
    return held.error({"average": held.average, "regression": held.regression}.get(method))
