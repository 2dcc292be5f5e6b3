"""The paper's z-test of one group against the rest, at one visit."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from ..cohort.cohort import Cohort
from ..errors import InputError
from ..text.times import at_visit
from .averages import CONFIDENCE
from .strata import Strata, scores_by_group

_NO_SPREAD = 1e-12


@dataclass(frozen=True)
class Difference:
    """An estimate with its standard error, taken to be normal."""

    estimate: float
    se: float

    @property
    def interval(self) -> tuple[float, float]:
        margin = ndtri((1 + CONFIDENCE) / 2) * self.se
        return self.estimate - margin, self.estimate + margin

    @property
    def z(self) -> float:
        return self.estimate / self.se if self.se > _NO_SPREAD else float("nan")

    @property
    def two_sided_p(self) -> float:
        return float(2 * ndtr(-abs(self.z)))

    def __mul__(self, factor: float) -> "Difference":
        return Difference(self.estimate * factor, self.se * abs(factor))


@dataclass(frozen=True, eq=False)
class GroupTest:
    """`inside` and `rest` are rows of `visit_scores`, and `baseline` is their mean baseline.

    The hypothesis is that the group does better than the rest, or with `expect_better` off, worse.
    The paper tests the column "scaled". That of "score" also reflects who started better.
    """

    visit: float
    expect_better: bool
    inside: pd.DataFrame
    rest: pd.DataFrame
    baseline: float

    def difference(self, column: str = "scaled") -> Difference:
        """Of the two sides' means, each with its own variance."""
        inside, rest = self.inside[column].to_numpy(), self.rest[column].to_numpy()
        variance = inside.var(ddof=1) / len(inside) + rest.var(ddof=1) / len(rest)
        return Difference(float(inside.mean() - rest.mean()), float(np.sqrt(variance)))

    def one_sided_p(self, column: str = "scaled") -> float:
        z = self.difference(column).z
        return float(ndtr(-z if self.expect_better else z))


def compare_with_rest(
    cohort: Cohort, strata: Strata, level: str, visit: float, *, expect_better: bool = True
) -> GroupTest:
    """Patients whose covariate is not recorded are left out: they may belong in the group."""
    scores, when = scores_by_group(cohort, strata, visit), at_visit(visit, cohort.unit)
    inside = scores[scores["group"] == level]
    rest = scores[(scores["group"] != level) & scores["recorded"]]
    if min(len(inside), len(rest)) < 2:
        raise InputError(
            f"A test needs two scores on each side, and at {when} this group has {len(inside)} "
            f"and the rest have {len(rest)}: choose another group, other edges or another visit."
        )
    baseline = cohort.baseline[[*inside["patient"], *rest["patient"]]].mean()
    test = GroupTest(visit, expect_better, inside, rest, float(baseline))
    if np.isnan(test.difference().z):
        raise InputError(f"The scores at {when} do not vary within either side: try another visit.")
    return test
