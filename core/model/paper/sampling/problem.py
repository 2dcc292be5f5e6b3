"""A cohort and a model's settings, reduced to the arrays that the posterior depends on."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy.sparse import csr_array

from ....arrays import Bools, Floats, Ints
from ....cohort.cohort import Cohort
from ..options import BoundaryForm, Priors
from ..priors import prior_centres


@dataclass(frozen=True, eq=False)
class Problem:
    """`design` is a column of ones and then the features.

    The scores are those that depend on the level: inside (0, 1) first, then at 0, then at 1.
    `n_floor` and `n_ceiling` count boundary answers whether or not they are among them.
    """

    design: Floats
    baseline: Floats
    patient: Ints
    time: Floats
    score: Floats
    n_floor: int
    n_ceiling: int
    priors: Priors
    boundary: BoundaryForm

    @classmethod
    def of(cls, cohort: Cohort, features: Floats, priors: Priors, boundary: BoundaryForm) -> Self:
        floor, ceiling = cohort.score == 0, cohort.score == 1
        kinds = [~floor & ~ceiling] + ([floor, ceiling] if boundary == "curve" else [])
        order = np.concatenate([np.flatnonzero(kind) for kind in kinds])
        return cls(
            design=np.column_stack([np.ones(cohort.n_patients), features]),
            baseline=cohort.baseline,
            patient=cohort.patient[order],
            time=cohort.time[order],
            score=cohort.score[order],
            n_floor=int(floor.sum()),
            n_ceiling=int(ceiling.sum()),
            priors=priors,
            boundary=boundary,
        )

    @property
    def n_patients(self) -> int:
        return len(self.baseline)

    @cached_property
    def inside(self) -> Bools:
        return (self.score > 0) & (self.score < 1)

    @property
    def n_inside(self) -> int:
        return int(self.inside.sum())

    @property
    def n_coefficients(self) -> int:
        return 3 * self.design.shape[1]

    @property
    def n_population(self) -> int:
        return self.n_coefficients + (8 if self.boundary == "curve" else 4)

    @cached_property
    def coefficient_means(self) -> Floats:
        """The prior means, with a row each for A, B and C."""
        return np.outer(prior_centres(self.priors), np.eye(self.design.shape[1])[0])

    @cached_property
    def coefficient_widths(self) -> Floats:
        return np.outer(self.priors.s, np.ones(self.design.shape[1]))

    def among(self, members: Bools) -> Self:
        """The same for some of the patients."""
        theirs = members[self.patient]
        return replace(
            self,
            design=self.design[members],
            baseline=self.baseline[members],
            patient=(np.cumsum(members) - 1)[self.patient[theirs]],
            time=self.time[theirs],
            score=self.score[theirs],
        )

    def sum_by_patient(self, per_score: Floats) -> Floats:
        """Sums over the first axis, which has an entry per score."""
        width = int(np.prod(per_score.shape[1:]))
        totals = self._membership @ per_score.reshape(len(per_score), width)
        return np.asarray(totals).reshape(self.n_patients, *per_score.shape[1:])

    @cached_property
    def _membership(self) -> csr_array:
        n_scores = len(self.score)
        entries = (np.ones(n_scores), (self.patient, np.arange(n_scores)))
        return csr_array(entries, shape=(self.n_patients, n_scores))
