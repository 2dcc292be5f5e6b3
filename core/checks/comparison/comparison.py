"""Which model forecasts a cohort best."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ...cohort.cohort import Cohort
from ...errors import InputError
from ...model.family import BUILT_IN
from ...model.settings import Settings
from ...running.batch import FitTally, FitTask
from ...running.store import ResultStore
from ...text.times import at_visit
from ..accuracy.cross_validation import CrossValidation, FoldResult
from ..estimates import Estimate, clustered_mean
from ..finding import Finding
from ..multi_fit import MultiFitCheck
from .finding import MIXED, comparison_finding, model_title
from .scoring import (
    chances_table,
    family_forecasters,
    mixed_forecasters,
    score_forecasts,
    summary_table,
)

# Enough for a difference's standard error to be near half a percent of the error.
_PATIENTS_PER_FOLD = 400


@dataclass(frozen=True, eq=False)
class Comparison:
    """`table` is a `summary_table`, and `chances` a `chances_table`. `best` names a family."""

    finding: Finding
    table: pd.DataFrame
    chances: pd.DataFrame
    best: str
    seen_until: float
    tally: FitTally


@dataclass(frozen=True, eq=False)
class ComparisonCheck(MultiFitCheck[Comparison]):
    """The family of `settings` keeps its priors, and the others have their defaults.

    Scoring takes seconds, so a check that is not `in_full` gives no result.
    """

    cohort: Cohort
    settings: Settings
    seen_until: float | None = None
    in_full: bool = True

    @cached_property
    def _validations(self) -> dict[str, CrossValidation]:
        model = self.settings.model
        return {
            name: CrossValidation(
                self.cohort, self.settings.replace(model=model.with_family(name)), model_title(name)
            )
            for name in dict.fromkeys([*BUILT_IN, model.family])
        }

    @property
    def tasks(self) -> list[FitTask[FoldResult]]:
        visits = self.cohort.visits
        if self.seen_until is not None and not visits[0] <= self.seen_until < visits[-1]:
            first, last = (at_visit(visit, self.cohort.unit) for visit in visits[[0, -1]])
            raise InputError(
                f"Scores cannot be seen until {self.seen_until:g} and forecast afterwards: give a "
                f"time from {first} up to, but not including, {last}."
            )
        return [task for each in self._validations.values() for task in each.tasks]

    def _summarise(self, store: ResultStore, tally: FitTally) -> Comparison | None:
        folds = {name: each.finished(store) for name, each in self._validations.items()}
        shared = sorted(set.intersection(*map(set, folds.values())))
        if not self.in_full or not shared:
            return None
        seen_until = self.seen_until or usual_cut(self.cohort)
        scored = pd.concat(
            self._score_fold(fold, {name: each[fold] for name, each in folds.items()}, seen_until)
            for fold in shared
        )
        table = summary_table(scored, self.cohort.scale.span)
        best = str(scored[scored.model != MIXED].groupby("model").crps.mean().idxmin())
        others = (name for name in (*folds, MIXED) if name != best)
        behind = {name: self._extra_error(scored, name, best) for name in others}
        finding = comparison_finding(best, behind, table, self.cohort.scale.span)
        return Comparison(
            finding.given(tally), table, chances_table(scored), best, seen_until, tally
        )

    def _score_fold(
        self, fold: int, results: dict[str, FoldResult], seen_until: float
    ) -> pd.DataFrame:
        train, test = self._validations[self.settings.model.family].split(fold)
        test = test.select(
            np.arange(test.n_patients) % -(-test.n_patients // _PATIENTS_PER_FOLD) == 0
        )
        forecasters = {
            name: family_forecasters(result.posterior, result.features, test)
            for name, result in results.items()
        }
        forecasters[MIXED] = mixed_forecasters(
            train, results[self.settings.model.family].features, test
        )
        tables = (
            score_forecasts(each, test, seen_until).assign(model=name)
            for name, each in forecasters.items()
        )
        scored = pd.concat(tables)
        return scored.assign(patient=scored.patient + fold * self.cohort.n_patients)

    def _extra_error(self, scored: pd.DataFrame, name: str, best: str) -> Estimate:
        """One model's CRPS less the best family's, over both stages, paired score by score."""
        one, other = (scored[scored.model == each] for each in (name, best))
        gaps = (one.crps.to_numpy() - other.crps.to_numpy()) * self.cohort.scale.span
        return clustered_mean(gaps, one.patient.to_numpy())


def usual_cut(cohort: Cohort) -> float:
    """The last visit by which about half of the scores are in, and at least the first."""
    visits, counts = np.unique(cohort.visit, return_counts=True)
    return float(visits[max(1, (np.cumsum(counts) <= 0.55 * counts.sum()).sum()) - 1])
