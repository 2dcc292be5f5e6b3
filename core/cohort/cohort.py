"""The patients and scores that every analysis starts from."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Self

import numpy as np
import pandas as pd

from ..arrays import Bools, Floats, Ints
from ..errors import InputError
from ..record import digest
from ..text.times import TimeUnit
from .scale import Scale

BASELINE = "baseline"
# Enough for any instrument, and few enough that a baseline on a bin's edge stays on it.
_SCORE_DECIMALS = 9


@dataclass(frozen=True, eq=False)
class Cohort:
    """Patients with a baseline and at least one follow-up score each.

    `ids`, `baseline` and the rows of `covariates` have an entry per patient. `patient` (a position
    among those), `time`, `visit` and `score` have one per follow-up score, sorted by patient and
    time. Baselines and scores are on the unit scale. `time` is exact and above 0, and `visit` is
    its nominal visit, both in `unit`. A covariate is a float or a categorical of text, and may
    have missing values.
    """

    ids: tuple[str, ...]
    baseline: Floats
    covariates: pd.DataFrame
    patient: Ints
    time: Floats
    visit: Floats
    score: Floats
    scale: Scale
    unit: TimeUnit = "months"
    outcome: str = "score"
    simulated: bool = False

    @property
    def n_patients(self) -> int:
        return len(self.ids)

    @cached_property
    def visits(self) -> Floats:
        """The nominal follow-up visits, in order."""
        return np.unique(self.visit)

    @cached_property
    def rows_by_patient(self) -> list[slice]:
        starts = np.searchsorted(self.patient, np.arange(self.n_patients + 1))
        return [slice(start, end) for start, end in pairwise(starts)]

    @cached_property
    def scaled_score(self) -> Floats:
        """Each score over its patient's baseline, and NaN where that baseline is 0."""
        baseline = self.baseline[self.patient]
        return self.score / np.where(baseline > 0, baseline, np.nan)

    @cached_property
    def characteristics(self) -> pd.DataFrame:
        """The covariates, and the built-in `baseline` in the instrument's units."""
        baseline = self.scale.to_score(self.baseline).round(_SCORE_DECIMALS)
        return self.covariates.assign(**{BASELINE: baseline})

    def characteristic(self, name: str) -> pd.Series:
        if name not in self.characteristics:
            known = ", ".join(self.characteristics.columns)
            raise InputError(f'There is no covariate called "{name}": choose from {known}.')
        return self.characteristics[name]

    def select(self, keep: Bools) -> Self:
        """The patients marked in `keep`, with all their scores."""
        rows = keep[self.patient]
        return replace(
            self,
            ids=tuple(self.ids[position] for position in np.flatnonzero(keep)),
            baseline=self.baseline[keep],
            covariates=self.covariates.loc[keep].reset_index(drop=True),
            patient=(np.cumsum(keep) - 1)[self.patient[rows]],
            time=self.time[rows],
            visit=self.visit[rows],
            score=self.score[rows],
        )

    @cached_property
    def anonymous(self) -> Self:
        """An identifier may be a hospital's record number, so only this form is ever stored."""
        return replace(self, ids=tuple(f"unnamed {n + 1}" for n in range(self.n_patients)))

    @cached_property
    def digest(self) -> str:
        """A key for results, which changes with any value in the cohort."""
        arrays = (self.baseline, self.patient, self.time, self.visit, self.score)
        levels = [
            list(column.cat.categories)
            for _, column in self.covariates.select_dtypes("category").items()
        ]
        return digest(
            self.scale.model_dump_json(exclude=None if self.scale.values else {"values"}),
            repr((self.ids, self.unit, self.outcome, self.simulated, levels)),
            self.covariates.to_csv(index=False, lineterminator="\n"),
            *(np.asarray(array, dtype=float).tobytes() for array in arrays),
        )
