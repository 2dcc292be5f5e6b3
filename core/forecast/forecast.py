"""A patient's forecast, in the instrument's units. Pages, commands and papers all use this."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..errors import InputError
from ..model.fitted import RecoveryModel
from ..model.prediction import Prediction, ScoreDistribution
from ..model.shareable import shareable
from ..model.summary import Count
from ..record import Record
from .milestones import Milestones, drawn_line, find_milestones
from .patient import Patient, Seen, suited_to
from .surprise import is_rare_course, rare_scores, unexplained_side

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
        times = _checked_times(times)
        table = self._ranges(times, self.medians(times))
        table.loc[table.time == 0, table.columns[1:]] = self.patient.baseline
        return table

    def curve(self, until: float | None = None) -> pd.DataFrame:
        """The columns of `table` at enough times to draw, from the study's first visit on."""
        times = self.curve_times(until)
        return self._ranges(times, self.line(times))

    def medians(self, times: ArrayLike) -> Floats:
        """The point forecast alone, which is quicker."""
        return self.model.scale.to_score(self.prediction.median(times))

    def line(self, times: Floats) -> Floats:
        """At `curve_times`: the point forecast of each visit, joined smoothly."""
        visits = np.array(self.model.summary.known_visits)
        return self.model.scale.to_score(drawn_line(self.prediction, times, visits, self._by_visit))

    def curve_times(self, until: float | None = None) -> Floats:
        """Closest together early, where the curve bends, and through every visit and milestone."""
        visits, middle = self.model.summary.known_visits, self.milestones.middle
        length = max(self.horizon, until or 0) - visits[0]
        steps = visits[0] + length * np.linspace(0, 1, _CURVE_POINTS) ** 2
        return np.union1d(steps.round(9), [*visits, *([middle.time] if middle else [])])

    def value_chances(self, times: Sequence[float]) -> pd.DataFrame:
        """For a scale of few values: a row for each time, and a column for each value, best last.

        They add up to the chance that a goal is given.
        """
        values = self.model.summary.few_values
        levels = self.model.scale.to_unit(values)[:, None]
        reached = self.prediction.scores(times).chance_of_at_least(levels)
        return pd.DataFrame(-np.diff(reached, axis=0, append=0).T, list(times), list(values))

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

    def chance_of_best(self, time: float) -> float:
        return self.chance(Goal(points=self.model.scale.best, time=time))

    @property
    def horizon(self) -> float:
        return max(self.model.summary.last_visit, self.patient.latest_time)

    @property
    def visits_ahead(self) -> list[float]:
        """The study's visits after the patient's latest score, or else its last."""
        visits = self.model.summary.known_visits
        return [visit for visit in visits if visit > self.patient.latest_time] or [visits[-1]]

    @cached_property
    def milestones(self) -> Milestones:
        return find_milestones(self.model, self.prediction, self._by_visit)

    @cached_property
    def shares_in_range(self) -> Floats:
        """At each known visit. Ties at its ends make the 80% range hold more."""
        scores = self.prediction.scores(self.model.summary.known_visits)
        lower, upper = scores.quantiles(RANGE)
        return scores.at_most(upper) - scores.below(lower)

    @cached_property
    def similar_patients(self) -> Count:
        """How many of the study's patients share this one's class."""
        levels = self.model.features.classes(self.patient.characteristics)
        return self.model.summary.class_count(list(levels.iloc[0]))

    @cached_property
    def comparable(self) -> Seen:
        """The patient's scores at times when the study has some to compare them with."""
        return tuple(pair for pair in self.patient.seen if self.model.summary.covers(pair[0]))

    @cached_property
    def seen_ranks(self) -> Floats:
        """For each comparable score, the share of similar patients who report worse."""
        return self._expected.ranks(self._own_levels) if self.comparable else np.empty(0)

    @cached_property
    def rare_times(self) -> list[float]:
        """The times of the scores that hardly any similar patient gives, alone or together."""
        if not (self.original and self.comparable):
            return []
        times, rare = list(dict(self.comparable)), rare_scores(self._expected, self._own_levels)
        if not rare.any() and is_rare_course(self.original.prediction, self.prediction, times[-1]):
            return times
        return [times[position] for position in np.flatnonzero(rare)]

    @cached_property
    def unexplained_side(self) -> int:
        """−1 or 1 where his scores run worse or better than even this forecast allows, or 0."""
        if len(self.comparable) < 2:
            return 0
        updated = self.prediction.scores(list(dict(self.comparable)))
        return unexplained_side(updated, self._own_levels)

    @cached_property
    def _expected(self) -> ScoreDistribution:
        return (self.original or self).prediction.scores(list(dict(self.comparable)))

    @property
    def _own_levels(self) -> Floats:
        return self.model.scale.to_unit([score for _, score in self.comparable])

    @cached_property
    def _by_visit(self) -> Floats:
        return self.prediction.median(self.model.summary.known_visits)

    def _ranges(self, times: Floats, median: Floats) -> pd.DataFrame:
        to_score = self.model.scale.to_score
        # Sorted, because the better end is the lower one where higher scores are worse.
        levels = to_score(self.prediction.level_quantiles(times, RANGE))
        level_lower, level_upper = np.sort(levels, axis=0)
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
