"""The paper's z-test of one group against the rest, at one visit."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
from scipy.special import ndtr

from ..arrays import Floats
from ..cohort.cohort import Cohort
from ..cohort.score_text import own_baseline, score_text
from ..errors import InputError
from ..text.numbers import number_text, p_text
from ..text.times import at_visit
from .averages import visit_scores
from .strata import NOT_RECORDED, SMALL_GROUP, Z_INTERVAL, Strata

MANY_TESTS_NOTE = (
    "Trying many groups, edges or visits finds false differences: about one test in twenty "
    "gives p under 0.05 by chance alone. Trust a test that you chose before looking, and treat "
    "the rest as ideas for another cohort. A difference between groups is not proof of a cause."
)
_NO_SPREAD = 1e-12


@dataclass(frozen=True)
class Difference:
    """An estimate with its standard error, taken to be normal."""

    estimate: float
    se: float

    @classmethod
    def between(cls, first: Floats, second: Floats) -> Self:
        """Of two means, each with its own variance."""
        variance = first.var(ddof=1) / len(first) + second.var(ddof=1) / len(second)
        return cls(float(first.mean() - second.mean()), float(np.sqrt(variance)))

    @property
    def interval(self) -> tuple[float, float]:
        return self.estimate - Z_INTERVAL * self.se, self.estimate + Z_INTERVAL * self.se

    @property
    def z(self) -> float:
        return self.estimate / self.se if self.se > _NO_SPREAD else float("nan")

    @property
    def two_sided_p(self) -> float:
        return float(2 * ndtr(-abs(self.z)))

    def times(self, factor: float) -> Self:
        return type(self)(self.estimate * factor, self.se * abs(factor))

    def text(self, decimals: int, unit: str) -> str:
        """Such as "+4.0 points (95% interval −1.2 to 9.2)"."""
        low, high = (number_text(end, decimals) for end in self.interval)
        sign = "+" if round(self.estimate, decimals) > 0 else ""
        return f"{sign}{number_text(self.estimate, decimals)} {unit} (95% interval {low} to {high})"


@dataclass(frozen=True, eq=False)
class GroupTest:
    """`inside` and `rest` are rows of `visit_scores`. The hypothesis is that the group does
    better than the rest, or with `expect_better` off, worse."""

    cohort: Cohort
    description: str
    visit: float
    expect_better: bool
    inside: pd.DataFrame
    rest: pd.DataFrame

    @property
    def scaled(self) -> Difference:
        """In shares of baseline. This is the paper's test."""
        return self._difference("scaled")

    @property
    def points(self) -> Difference:
        """The scaled difference in the instrument's units, at the two sides' mean baseline."""
        return self.scaled.times(self._mean_baseline * self._points_per_unit)

    @property
    def unscaled(self) -> Difference:
        """Between the mean scores themselves, whose baselines may differ."""
        return self._difference("score").times(self._points_per_unit)

    @property
    def one_sided_p(self) -> float:
        return self._one_sided(self.scaled)

    @property
    def is_small(self) -> bool:
        return min(len(self.inside), len(self.rest)) < SMALL_GROUP

    @property
    def sentence(self) -> str:
        scale, hoped = self.cohort.scale, "better" if self.expect_better else "worse"
        verdict = "did" if self.one_sided_p < 0.05 else "did not clearly do"
        return (
            f"At {at_visit(self.visit, self.cohort.unit)}, patients with {self.description} "
            f"{verdict} {hoped} than the rest: they held {self.inside['scaled'].mean():.0%} of "
            f"{own_baseline(scale)} against {self.rest['scaled'].mean():.0%} (one-sided "
            f"{p_text(self.one_sided_p)}, two-sided {p_text(self.scaled.two_sided_p)}). At the "
            f"average baseline of {score_text(float(scale.to_score(self._mean_baseline)), scale)}"
            f", that is a difference of {self.points.text(1, 'points')}."
        )

    @property
    def table(self) -> pd.DataFrame:
        sides = (self.inside, self.rest)
        shares = [100 * side["scaled"].mean() for side in sides]
        scores = [float(self.cohort.scale.to_score(side["score"].mean())) for side in sides]
        rows = [
            (
                measure,
                *means,
                shown.estimate,
                *shown.interval,
                self._one_sided(raw),
                raw.two_sided_p,
            )
            for measure, means, shown, raw in (
                ("Share of baseline, %", shares, self.scaled.times(100), self.scaled),
                ("Score itself, points", scores, self.unscaled, self._difference("score")),
            )
        ]
        sizes = (f"Group (n = {len(self.inside):,})", f"Rest (n = {len(self.rest):,})")
        results = ("Difference", "95% from", "95% to", "One-sided p", "Two-sided p")
        return pd.DataFrame(rows, columns=["Measure", *sizes, *results])

    def _difference(self, column: str) -> Difference:
        return Difference.between(self.inside[column].to_numpy(), self.rest[column].to_numpy())

    def _one_sided(self, difference: Difference) -> float:
        return float(ndtr(-difference.z if self.expect_better else difference.z))

    @property
    def _mean_baseline(self) -> float:
        patients = np.concatenate([self.inside["patient"], self.rest["patient"]])
        return float(self.cohort.baseline[patients].mean())

    @property
    def _points_per_unit(self) -> float:
        scale = self.cohort.scale
        return -scale.span if scale.higher_is_worse else scale.span


def compare_with_rest(
    cohort: Cohort, strata: Strata, level: str, visit: float, *, expect_better: bool = True
) -> GroupTest:
    """Patients whose covariate is not recorded are left out: they may belong in the group."""
    scores = visit_scores(cohort).dropna(subset="scaled")
    scores = scores[scores["visit"] == visit]
    groups = strata.groups[scores["patient"].to_numpy()]
    inside, rest = scores[groups == level], scores[(groups != level) & (groups != NOT_RECORDED)]
    when = at_visit(visit, cohort.unit)
    if min(len(inside), len(rest)) < 2:
        raise InputError(
            f"A test needs two scores on each side, and at {when} this group has {len(inside)} "
            f"and the rest have {len(rest)}: choose another group, other edges or another visit."
        )
    test = GroupTest(cohort, f"{strata.name} “{level}”", visit, expect_better, inside, rest)
    if np.isnan(test.scaled.z):
        raise InputError(f"The scores at {when} do not vary within either side: try another visit.")
    return test
