"""Means per visit, and changes between visits. A patient counts once at each visit."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from ..arrays import Floats
from ..cohort.cohort import Cohort
from ..errors import InputError

CONFIDENCE = 0.95
_FALSE_ALARMS = 0.025
_FEWEST_TO_TEST = 5


class Fall(NamedTuple):
    """Between two visits, on the unit scale."""

    start: float
    end: float
    size: float


def visit_scores(cohort: Cohort, *, with_baseline: bool = False) -> pd.DataFrame:
    """The columns patient, visit, score and scaled, on the unit scale.

    A patient's repeated scores at one visit are averaged. The baseline, if asked for, is visit 0.
    """
    visits = np.append(0.0, cohort.visits)
    slot, score = cohort.patient * len(visits) + np.searchsorted(visits, cohort.visit), cohort.score
    if with_baseline:
        slot = np.append(np.arange(cohort.n_patients) * len(visits), slot)
        score = np.append(cohort.baseline, score)
    slots, position, counts = np.unique(slot, return_inverse=True, return_counts=True)
    patient, visit = np.divmod(slots, len(visits))
    mean, baseline = np.bincount(position, score) / counts, cohort.baseline[patient]
    scaled = mean / np.where(baseline > 0, baseline, np.nan)
    return pd.DataFrame(
        {"patient": patient, "visit": visits[visit], "score": mean, "scaled": scaled}
    )


def reported_scores(cohort: Cohort, *, scaled: bool = False) -> pd.DataFrame:
    """The columns patient, visit and value: a score in the instrument's units, or a scaled one.

    Visit 0 is the baseline. Patients with a baseline of 0 have no scaled scores.
    """
    scores = visit_scores(cohort, with_baseline=True)
    value = scores["scaled"] if scaled else cohort.scale.to_score(scores["score"])
    return scores[["patient", "visit"]].assign(value=value).dropna(subset="value")


def mean_intervals(values: pd.DataFrame, by: Sequence[str]) -> pd.DataFrame:
    """The n and mean of the column "value" in each group, and Student's interval where n > 1."""
    groups = values.groupby(list(by), observed=True)["value"]
    table = groups.agg(n="count", mean="mean", se="sem").reset_index()
    margin = table.pop("se") * stdtrit(table["n"] - 1, (1 + CONFIDENCE) / 2)
    return table.assign(lower=table["mean"] - margin, upper=table["mean"] + margin)


def average_curve(cohort: Cohort, *, scaled: bool = False) -> pd.DataFrame:
    """The columns visit, n, mean, lower and upper, from the baseline on."""
    return mean_intervals(reported_scores(cohort, scaled=scaled), ["visit"])


def mean_scaled_score(cohort: Cohort, visits: ArrayLike) -> Floats:
    """The cohort's average shape at `visits`, interpolated at those where it has no scores."""
    means = visit_scores(cohort).groupby("visit")["scaled"].mean().dropna()
    if means.empty:
        raise InputError(
            "Every baseline is at the worst end of the range, so no score can be scaled: "
            "check the range and its direction."
        )
    return np.interp(np.asarray(visits, dtype=float), means.index, means)


def well_attended_visits(cohort: Cohort) -> Floats:
    """The visits fit to quote: ten patients or more, and a tenth of the busiest visit's number.

    In a cohort too small for that, half of the busiest visit's number will do.
    """
    counts = visit_scores(cohort).groupby("visit").size()
    needed = min(max(10, counts.max() / 10), counts.max() / 2)
    return counts.index[counts >= needed].to_numpy(dtype=float)


def scores_by_visit(cohort: Cohort) -> dict[float, Floats]:
    """Each patient's score, or NaN, at baseline and at every well-attended visit."""
    scores, visits = visit_scores(cohort, with_baseline=True), [0.0, *well_attended_visits(cohort)]
    wide = scores[scores.visit.isin(visits)].pivot(index="patient", columns="visit", values="score")
    return {float(visit): wide[visit].to_numpy() for visit in visits}


def largest_fall(
    scores: dict[float, Floats], pairs: Sequence[tuple[float, float]], smallest: float
) -> Fall | None:
    """Among the falls that are large enough to matter and too consistent to be chance.

    Visits are compared within patients, so that who happened to answer cannot make a trend.
    """
    falls = []
    for start, end in pairs:
        fall = scores[start] - scores[end]
        too_few_to_test, fall = len(fall) < _FEWEST_TO_TEST, fall[~np.isnan(fall)]
        if not len(fall) or fall.mean() < smallest:
            continue
        n, level = len(fall), 1 - _FALSE_ALARMS / len(pairs)
        clear = n > 1 and fall.mean() > stdtrit(n - 1, level) * fall.std(ddof=1) / np.sqrt(n)
        if too_few_to_test or clear:
            falls.append(Fall(start, end, float(fall.mean())))
    return max(falls, key=lambda each: each.size, default=None)
