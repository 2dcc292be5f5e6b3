"""Whether the cohort's average drops, climbs back and stays below its baseline.

Visits are compared within patients, so that who happened to answer cannot make a trend.
"""

from dataclasses import dataclass
from itertools import combinations
from typing import Literal

import numpy as np
from scipy.special import stdtrit

from ..arrays import Floats
from ..cohort.cohort import Cohort
from ..cohort.score_text import score_text
from ..text.times import at_visit
from .averages import visit_scores, well_attended_visits

# As shares of the instrument's range.
_SMALLEST_DROP = 0.01
_SMALLEST_FAULT = 0.05
_FALSE_ALARMS = 0.025
_FEWEST_TO_TEST = 5


@dataclass(frozen=True)
class ShapeFault:
    kind: Literal["no drop", "later decline", "ends above baseline"]
    sentence: str


@dataclass(frozen=True)
class _Change:
    earlier: float
    later: float
    size: float


def shape_faults(cohort: Cohort) -> tuple[ShapeFault, ...]:
    """Each way in which the average departs from a recovery curve. None, if it is one."""
    if not cohort.n_patients:
        return ()
    visits = [float(visit) for visit in well_attended_visits(cohort)]
    scores = visit_scores(cohort, with_baseline=True)
    wide = scores[scores["visit"].isin([0, *visits])].pivot(
        index="patient", columns="visit", values="score"
    )
    by_visit = {visit: wide[visit].to_numpy() for visit in (0.0, *visits)}
    faults = []
    if not _largest_fall(by_visit, [(0.0, visit) for visit in visits], _SMALLEST_DROP):
        sentence = "The average score shows no clear worsening after treatment: there is no drop."
        faults.append(ShapeFault("no drop", sentence))
    if fall := _largest_fall(by_visit, list(combinations(visits, 2)), _SMALLEST_FAULT):
        faults.append(ShapeFault("later decline", _decline_sentence(cohort, fall)))
    if gain := _largest_fall(by_visit, [(visits[-1], 0.0)], _SMALLEST_FAULT):
        faults.append(ShapeFault("ends above baseline", _gain_sentence(cohort, gain)))
    return tuple(faults)


def _largest_fall(
    by_visit: dict[float, Floats], pairs: list[tuple[float, float]], smallest: float
) -> _Change | None:
    """Among the falls that are large enough to matter and too consistent to be chance."""
    falls = []
    for earlier, later in pairs:
        fall = by_visit[earlier] - by_visit[later]
        too_few_to_test = len(fall) < _FEWEST_TO_TEST
        fall = fall[~np.isnan(fall)]
        if not len(fall) or fall.mean() < smallest:
            continue
        if too_few_to_test or _is_clear(fall, _FALSE_ALARMS / len(pairs)):
            falls.append(_Change(earlier, later, float(fall.mean())))
    return max(falls, key=lambda change: change.size, default=None)


def _is_clear(fall: Floats, chance: float) -> bool:
    n = len(fall)
    return n > 1 and bool(fall.mean() > stdtrit(n - 1, 1 - chance) * fall.std(ddof=1) / np.sqrt(n))


def _decline_sentence(cohort: Cohort, fall: _Change) -> str:
    return (
        f"The average score declines later: it worsens by {_points(cohort, fall)} from "
        f"{at_visit(fall.earlier, cohort.unit)} to {at_visit(fall.later, cohort.unit)}, "
        "where a recovery curve can only improve."
    )


def _gain_sentence(cohort: Cohort, gain: _Change) -> str:
    side = "better than" if cohort.scale.higher_is_worse else "above"
    return (
        f"The average score ends {side} baseline, by {_points(cohort, gain)} at "
        f"{at_visit(gain.earlier, cohort.unit)}, where a recovery curve can at best return to it."
    )


def _points(cohort: Cohort, change: _Change) -> str:
    return f"{score_text(change.size * cohort.scale.span, cohort.scale)} points"
