"""A patient's forecast, in the instrument's units. Pages, commands and papers all use this."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..errors import InputError
from ..model.fitted import RecoveryModel
from ..model.prediction import Prediction
from ..model.shareable import shareable
from ..model.summary import Count
from ..record import Record
from .patient import Patient, suited_to

GoalKind = Literal["score", "baseline"]

RANGE = (0.1, 0.9)
_CURVE_POINTS = 21
# In widths of its usual range. Only a slip puts a covariate this far out.
_FARTHEST_FEATURE = 300.0


class Goal(Record):
    """At `time`: a score of `points` or better, or one no more than `points` worse than before."""

    kind: GoalKind = "score"
    points: float
    time: float


@dataclass(frozen=True)
class Milestones:
    """Three points on the drawn curve. It stands at `final` at the study's last visit."""

    lowest: float
    half_time: float
    final: float
    final_time: float
    # Where the curve would level off, long after the last visit.
    limit: float


@dataclass(frozen=True, eq=False)
class Forecast:
    """`original` is the forecast before the patient's own scores, if there are any."""

    model: RecoveryModel
    patient: Patient
    prediction: Prediction
    original: "Forecast | None" = None

    def table(self, times: ArrayLike) -> pd.DataFrame:
        """The point forecast, the 80% range of the reported score, and that of the level.

        Time 0 is the baseline, before the drop.
        """
        table = self._after_treatment(_checked_times(times))
        table.loc[table.time == 0, table.columns[1:]] = self.patient.baseline
        return table

    def curve(self, until: float | None = None) -> pd.DataFrame:
        """The columns of `table` at enough times to draw. Time 0 is the bottom of the drop."""
        return self._after_treatment(self.curve_times(until))

    def medians(self, times: ArrayLike) -> Floats:
        """The point forecast alone, which is quicker. Time 0 is the bottom of the drop."""
        return self.model.scale.to_score(self.prediction.median(times))

    def curve_times(self, until: float | None = None) -> Floats:
        """Closest together early, where the curve bends, and through both milestones."""
        end = max(self.horizon, until or 0)
        marks = [self.milestones.half_time, self.milestones.final_time]
        return np.union1d(end * np.linspace(0, 1, _CURVE_POINTS) ** 2, marks)

    def example_curves(self, n_curves: int, until: float | None = None) -> pd.DataFrame:
        """Equally likely curves of the underlying level: the columns curve, time and score."""
        times = self.curve_times(until)
        levels = self.prediction.examples(n_curves, times)
        return pd.DataFrame(
            {
                "curve": np.repeat(np.arange(1, n_curves + 1), len(times)),
                "time": np.tile(times, n_curves),
                "score": self.model.scale.to_score(levels).ravel(),
            }
        )

    def goal_score(self, goal: Goal) -> float:
        """The worst score that meets `goal`."""
        scale = self.model.scale
        if goal.kind == "score":
            if not scale.low <= goal.points <= scale.high:
                raise InputError(
                    f"The goal of {goal.points:g} is outside the scale: "
                    f"give a score from {scale.low:g} to {scale.high:g}."
                )
            return goal.points
        if goal.points < 0:
            raise InputError("The distance from baseline is negative: give 0 points or more.")
        worse = goal.points if scale.higher_is_worse else -goal.points
        return min(max(self.patient.baseline + worse, scale.low), scale.high)

    def chance(self, goal: Goal) -> float:
        """The share of similar patients whose reported score meets `goal`."""
        if goal.time <= 0:
            raise InputError(f"The goal's time is {goal.time:g}: give a time after treatment.")
        threshold = float(self.model.scale.to_unit(self.goal_score(goal)))
        return float(self.prediction.scores([goal.time]).chance_of_at_least(threshold)[0])

    @property
    def horizon(self) -> float:
        return max(self.model.summary.last_visit, self.patient.latest_time)

    @cached_property
    def milestones(self) -> Milestones:
        end = self.horizon
        lowest, final, limit = self.prediction.median([0, end, np.inf])
        # Every curve rises, so their timewise median does too, and a grid can be inverted.
        early, late = 0.0, end
        for _ in range(3):
            times = np.linspace(early, late, 9)
            levels = self.prediction.median(times)
            after = int(np.clip(np.searchsorted(levels, (lowest + final) / 2), 1, len(times) - 1))
            early, late = times[after - 1], times[after]
        half_time = float(np.interp((lowest + final) / 2, levels, times))
        scores = self.model.scale.to_score([lowest, final, limit]).tolist()
        return Milestones(scores[0], half_time, scores[1], end, scores[2])

    @cached_property
    def similar_patients(self) -> Count:
        """How many of the study's patients share this one's class."""
        levels = self.model.features.classes(self.patient.characteristics)
        return self.model.summary.class_count(list(levels.iloc[0]))

    @cached_property
    def seen_ranks(self) -> Floats:
        """For each of the patient's scores, the share of similar patients who report worse."""
        if self.original is None:
            return np.empty(0)
        times, scores = np.transpose(self.patient.seen)
        return self.original.prediction.scores(times).ranks(self.model.scale.to_unit(scores))

    def _after_treatment(self, times: Floats) -> pd.DataFrame:
        to_score = self.model.scale.to_score
        levels = to_score(self.prediction.level_quantiles(times, [RANGE[0], 0.5, RANGE[1]]))
        # Sorted, because the better end is the lower one where higher scores are worse.
        level_lower, median, level_upper = np.sort(levels, axis=0)
        lower, upper = np.sort(to_score(self.prediction.scores(times).quantiles(RANGE)), axis=0)
        return pd.DataFrame(
            {
                "time": times,
                "median": median,
                "lower": lower,
                "upper": upper,
                "level_lower": level_lower,
                "level_upper": level_upper,
            }
        )


def forecast(model: RecoveryModel, patient: Patient) -> Forecast:
    """What is likely for `patient`, given any scores that have been seen."""
    # A model file holds this form, so saving a model cannot change a single digit.
    model = shareable(model)
    patient = suited_to(model, patient)
    features = model.features.matrix(patient.characteristics)
    if np.abs(features).max(initial=0) > _FARTHEST_FEATURE:
        raise InputError(
            "A covariate is too far from the study's patients for any forecast: "
            "check each value and its unit."
        )
    (expected,) = model.posterior.predict(features, model.scale.to_unit([patient.baseline]))
    original = Forecast(model, patient.replace(seen=()), expected)
    if not patient.seen:
        return original
    times, scores = np.transpose(patient.seen)
    updated = expected.given(times, model.scale.to_unit(scores))
    return Forecast(model, patient, updated, original)


def _checked_times(times: ArrayLike) -> Floats:
    values = np.atleast_1d(np.asarray(times, dtype=float))
    for time in values[~(np.isfinite(values) & (values >= 0))]:
        raise InputError(f"A forecast cannot be made for the time {time:g}: give 0 or later.")
    return values
