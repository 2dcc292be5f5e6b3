"""Cross-validated accuracy, with and without the filter that chooses patients by their outcome."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from ...cohort.cohort import Cohort
from ...cohort.filters import apply_filters
from ...model.settings import Settings
from ...running.batch import FitTally, FitTask
from ...running.store import ResultStore
from ..estimates import Estimate, clustered_difference
from ..multi_fit import MultiFitCheck
from .accuracy import Accuracy, measure_accuracy
from .cross_validation import CrossValidation, FoldResult, HeldOut
from .finding import FLATTERY, with_filter_effect
from .updating import updating_gain


@dataclass(frozen=True, eq=False)
class AccuracyCheck(MultiFitCheck[Accuracy]):
    """`other` is the cohort with the above-baseline filter switched the other way, if wanted."""

    cohort: Cohort
    settings: Settings
    other: Cohort | None = None
    with_updating: bool = False

    @cached_property
    def _main(self) -> CrossValidation:
        return CrossValidation(self.cohort, self.settings)

    @cached_property
    def _switched(self) -> CrossValidation | None:
        if self.other is None:
            return None
        return CrossValidation(self.other, self.settings, "With the filter switched")

    @property
    def tasks(self) -> list[FitTask[FoldResult]]:
        return self._main.tasks + (self._switched.tasks if self._switched else [])

    def _summarise(self, store: ResultStore, tally: FitTally) -> Accuracy | None:
        if not (held := self._main.held_out(store)):
            return None
        settings = self.settings
        accuracy = measure_accuracy(held, settings.model.covariates, tally, settings.family)
        if tally.waiting:
            return accuracy
        if self.with_updating:
            accuracy = replace(accuracy, updating=updating_gain(self._main, store))
        filter_on = settings.filters.removes_above_baseline(self.cohort.scale)
        if self._switched and (other := self._switched.held_out(store)):
            on, off = (held, other) if filter_on else (other, held)
            table = pd.DataFrame([_filter_row("on", on), _filter_row("off", off)])
            gap, scale = _added_error(on, off), self.cohort.scale
            finding = with_filter_effect(accuracy.finding, table, gap, scale, filter_on=filter_on)
            return replace(accuracy, finding=finding, filters=table)
        if filter_on:
            return replace(accuracy, finding=accuracy.finding.with_details(FLATTERY))
        return accuracy


def with_filter_switched(everyone: Cohort, settings: Settings) -> Cohort:
    """The study's cohort, had the above-baseline filter been set the other way."""
    filter_on = settings.filters.removes_above_baseline(everyone.scale)
    return apply_filters(everyone, settings.filters.replace(above_baseline=not filter_on)).cohort


def _filter_row(state: str, held: HeldOut) -> dict[str, object]:
    others = {"average_mae": held.average, "regression_mae": held.regression}
    errors = {name: np.nanmean(held.error(forecast)) for name, forecast in others.items()}
    return {"filter": state, "patients": held.cohort.n_patients, **held.overall, **errors}


def _added_error(on: HeldOut, off: HeldOut) -> Estimate:
    position = pd.Index(off.cohort.ids).get_indexer(pd.Index(on.cohort.ids))
    return clustered_difference(
        (off.error(), off.cohort.patient), (on.error(), position[on.cohort.patient])
    )
