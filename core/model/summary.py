"""What a model remembers of its cohort: enough to warn, too little to single anyone out."""

import math
from collections import Counter
from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd
from pydantic import NonNegativeInt

from ..arrays import Floats
from ..cohort.cohort import BASELINE, Cohort
from ..cohort.features import FeatureSet
from ..record import Record

SMALLEST_COUNT = 5
FEWER = f"fewer than {SMALLEST_COUNT}"
# On a scale of this many values or fewer, a forecast is the chance of each.
FEW_VALUES = 7
# Means of repeated answers may fall between the values of a scale.
_ON_THE_GRID = 0.95
_VISIT_WINDOW = 1.2


class Count(Record):
    """A number of patients: exactly `n`, or `n` rounded down to a multiple of five."""

    n: NonNegativeInt
    exact: bool = True

    @classmethod
    def of(cls, n: int, *, exact: bool = True) -> "Count":
        if exact and n >= SMALLEST_COUNT:
            return cls(n=n)
        return cls(n=n - n % SMALLEST_COUNT, exact=False)

    @property
    def few(self) -> bool:
        return self.n < SMALLEST_COUNT

    def __str__(self) -> str:
        if self.few:
            return FEWER
        return f"{self.n:,}" if self.exact else f"at least {self.n:,}"


class ClassCount(Record):
    """`levels` has one level of each feature, in the features' order."""

    levels: tuple[str, ...]
    patients: Count


class UsualRange(Record):
    """Round limits, with fewer than five patients below `low` and fewer than five above `high`.

    `typical` is the rounded median.
    """

    name: str
    low: float
    typical: float
    high: float


class CohortSummary(Record):
    """Classes and visits with fewer than five patients are left out.

    `ranges` covers the baseline and each numeric covariate, and is empty under ten patients.
    `identifying` names the categories whose levels mostly belong to a few patients each.
    `few_values` lists the possible scores from worst to best, if they are few.
    """

    patients: Count
    scores: NonNegativeInt | None = None
    visits: tuple[float, ...] = ()
    last_visit: float
    classes: tuple[ClassCount, ...] = ()
    ranges: tuple[UsualRange, ...] = ()
    identifying: tuple[str, ...] = ()
    few_values: tuple[float, ...] = ()

    @property
    def first_visit(self) -> float:
        return self.known_visits[0]

    @property
    def known_visits(self) -> tuple[float, ...]:
        """The times of which the study can speak. There is always one."""
        return tuple(sorted({*self.visits, self.last_visit}))

    def covers(self, time: float) -> bool:
        """Whether the study has scores from about then. A visit is seldom on its very day."""
        return self.first_visit / _VISIT_WINDOW <= time <= self.last_visit * _VISIT_WINDOW

    def class_count(self, levels: Sequence[str]) -> Count:
        matches = (each.patients for each in self.classes if each.levels == tuple(levels))
        return next(matches, Count.of(0))

    def usual_range(self, name: str) -> UsualRange | None:
        return next((each for each in self.ranges if each.name == name), None)


def summarise(cohort: Cohort, features: FeatureSet) -> CohortSummary:
    attended = pd.Series(cohort.patient).groupby(cohort.visit).nunique()
    numbers = [each.name for each in features.features if each.kind != "category"]
    ranged = [BASELINE, *numbers] if cohort.n_patients >= 2 * SMALLEST_COUNT else []
    patients, classes = _counts(cohort, features)
    return CohortSummary(
        patients=patients,
        # Where everyone attends every visit, the number of scores gives the number of patients.
        scores=len(cohort.score) if patients.exact else None,
        visits=tuple(attended.index[attended >= SMALLEST_COUNT]),
        last_visit=_last_visit(cohort, attended),
        classes=classes,
        ranges=tuple(_usual_range(cohort, name) for name in dict.fromkeys(ranged)),
        identifying=tuple(
            each.name
            for each in features.features
            if each.kind == "category" and _names_patients(cohort.characteristic(each.name))
        ),
        few_values=_few_values(cohort),
    )


def _few_values(cohort: Cohort) -> tuple[float, ...]:
    """The instrument's own, or else the widest even steps of the scale that hold the scores."""
    scale = cohort.scale
    if scale.values:
        values = sorted({scale.low, *scale.values, scale.high}, reverse=scale.higher_is_worse)
        return tuple(values) if len(values) <= FEW_VALUES else ()
    # Few scores may fall on a coarser grid by chance, but whole points are always possible.
    whole = [round(scale.span)] if float(scale.span).is_integer() else []
    for n_steps in (n for n in (*whole, *range(1, FEW_VALUES)) if n < FEW_VALUES):
        steps = np.append(cohort.score, cohort.baseline) * n_steps
        if np.isclose(steps, steps.round(), atol=1e-6).mean() >= _ON_THE_GRID:
            return tuple(map(_tidy, scale.to_score(np.linspace(0, 1, n_steps + 1))))
    return ()


def _counts(cohort: Cohort, features: FeatureSet) -> tuple[Count, tuple[ClassCount, ...]]:
    """The total and the classes, rounded so that subtraction cannot uncover a small class."""
    sizes = Counter(map(tuple, features.classes(cohort.characteristics).to_numpy()))
    any_small = min(sizes.values()) < SMALLEST_COUNT
    # Sorted, since the order of first appearance would tell the first patient's class.
    classes = tuple(
        ClassCount(levels=levels, patients=Count.of(n, exact=not any_small))
        for levels, n in sorted(sizes.items())
        if n >= SMALLEST_COUNT
    )
    # The exact total is safe if, of the patients whom the rounded counts leave over, a small
    # class could hold any number from one to four.
    unaccounted = cohort.n_patients - sum(each.patients.n for each in classes)
    most = SMALLEST_COUNT - 1
    safe = not any_small or most <= unaccounted <= most * (len(sizes) - 1) + 1
    return Count.of(cohort.n_patients, exact=safe), classes


def _last_visit(cohort: Cohort, attended: pd.Series) -> float:
    """The last visit that five patients attended, or a round time that five were followed to."""
    shared = attended.index[attended >= SMALLEST_COUNT]
    ends = np.sort(pd.Series(cohort.visit).groupby(cohort.patient).max().to_numpy())
    reached = float(ends[-SMALLEST_COUNT:][0])
    if reached in shared:
        return reached
    step = _round_step(reached / 10)
    return max([_rounded(reached, step, math.floor), *shared])


def _usual_range(cohort: Cohort, name: str) -> UsualRange:
    values = np.sort(cohort.characteristic(name).to_numpy(dtype=float))
    step = _rounding_step(values)
    low = _rounded(values[SMALLEST_COUNT - 1], step, math.floor)
    high = _rounded(values[-SMALLEST_COUNT], step, math.ceil)
    if name == BASELINE:
        low, high = max(low, cohort.scale.low), min(high, cohort.scale.high)
    typical = min(max(_rounded(float(np.median(values)), step), low), high)
    return UsualRange(name=name, low=low, typical=typical, high=high)


def _rounding_step(ordered: Floats) -> float:
    """About a tenth of the values' width, ignoring outliers: 0 if nearly all share one value."""
    lower_quartile, upper_quartile = np.quantile(ordered, [0.25, 0.75])
    inner = ordered[-SMALLEST_COUNT] - ordered[SMALLEST_COUNT - 1]
    width = max(inner, 2 * (upper_quartile - lower_quartile))
    return _round_step(width / 20) if width else 0.0


def _rounded(value: float, step: float, direction: Callable[[float], int] = round) -> float:
    return _tidy(direction(_tidy(value / step)) * step if step else value)


def _round_step(least: float) -> float:
    """The first of 1, 2, 5, 10, 20 and so on, at any magnitude, that reaches `least`."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * step for step in (1, 2, 5, 10) if power * step >= least)


def _tidy(value: float) -> float:
    return float(f"{value:.12g}")


def _names_patients(values: pd.Series) -> bool:
    sizes = values.value_counts()
    rare = sizes[(sizes > 0) & (sizes < SMALLEST_COUNT)]
    return len(rare) >= SMALLEST_COUNT and 2 * int(rare.sum()) > len(values)
