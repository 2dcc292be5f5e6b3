"""The points that tell a forecast's course, from the study's first visit to its last."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..arrays import Floats
from ..cohort.score_text import patient_decimals
from ..model.fitted import RecoveryModel
from ..model.prediction import Prediction

# As a share of the scale: a smaller change between visits is not called one, and neither is
# one that rounding could hide.
SMALLEST_CHANGE = 0.02

Course = Literal["level", "improves", "worsens", "dips", "peaks"]


@dataclass(frozen=True)
class Point:
    time: float
    score: float


@dataclass(frozen=True)
class Milestones:
    """`middle` is the turn of a course that dips or peaks, or else its half-way point.

    A level course has none, and neither has a study of under three visits, which shows no pace.
    """

    course: Course
    first: Point
    middle: Point | None
    final: Point


def find_milestones(model: RecoveryModel, prediction: Prediction, medians: Floats) -> Milestones:
    """`medians` are those of the known visits, on the unit scale."""
    visits = np.array(model.summary.known_visits)

    def point(time: float, level: float) -> Point:
        return Point(float(time), float(model.scale.to_score(level)))

    first, final = point(visits[0], medians[0]), point(visits[-1], medians[-1])
    smallest = max(SMALLEST_CHANGE, 10.0 ** -patient_decimals(model.scale) / model.scale.span)
    change, ends = medians[-1] - medians[0], medians[[0, -1]]
    dip, peak = ends.min() - medians.min(), medians.max() - ends.max()
    if max(dip, peak) >= smallest:
        at = medians.argmin() if dip >= peak else medians.argmax()
        turn = point(visits[at], medians[at])
        return Milestones("dips" if dip >= peak else "peaks", first, turn, final)
    if abs(change) < smallest:
        return Milestones("level", first, None, final)
    half = None
    if len(visits) > 2:
        after = int(np.argmax((medians - medians[0]) / change >= 0.5))
        around = slice(after - 1, after + 1)
        times = np.linspace(visits[after - 1], visits[after], 17)
        line = drawn_line(prediction, times, visits[around], medians[around])
        done = np.maximum.accumulate((line - medians[0]) / change)
        half = point(np.interp(0.5, done, times), ends.mean())
    return Milestones("improves" if change > 0 else "worsens", first, half, final)


def drawn_line(prediction: Prediction, times: Floats, visits: Floats, medians: Floats) -> Floats:
    """The smooth level, bent to pass through the `medians` of the `visits`, which may be stepped.

    The visits must be among the times.
    """
    smooth = prediction.level_quantiles(times, [0.5])[0]
    bend = np.interp(times, visits, medians - np.interp(visits, times, smooth))
    return np.clip(smooth + bend, 0, 1)
