"""One forecast with the choices made about it: what the page shows and the handout prints."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ..cohort.score_text import rounded
from ..model.fitted import RecoveryModel
from ..text.numbers import as_given
from ..text.times import exact_time
from ..text.words import capitalised
from .cautions import goal_cautions, model_cautions, patient_cautions, time_cautions
from .forecast import Forecast, Goal, GoalKind
from .headlines import Statement, headlines
from .patient import Patient
from .statements import goal_statement

# On the instruments that run from 0 to 100, 60 is a common mark for good sexual function.
_GOOD_LEVEL = 0.6
_MOST_ROWS = 12


@dataclass(frozen=True, eq=False)
class Consultation:
    """`word` is the plural for the patients, such as "men"."""

    forecast: Forecast
    goal: Goal
    word: str
    show_range: bool = True

    @cached_property
    def chance(self) -> float:
        return self.forecast.chance(self.goal)

    @cached_property
    def goal_statement(self) -> Statement:
        return goal_statement(self.forecast, self.goal, self.word)

    @cached_property
    def curve(self) -> pd.DataFrame:
        return self.forecast.curve(self.goal.time)

    @cached_property
    def visits(self) -> pd.DataFrame:
        """The forecast before treatment and at each visit, the patient's own included.

        It is missing at a time of his that the study does not cover.
        """
        model, own = self.forecast.model, dict(self.forecast.patient.seen)
        table = self.forecast.table(sorted({0, *_thinned(model.summary.known_visits), *own}))
        unseen = [time > 0 and not model.summary.covers(time) for time in table.time]
        table.loc[unseen, table.columns[1:]] = np.nan
        return table

    @cached_property
    def value_chances(self) -> pd.DataFrame:
        """For a scale of few values, at the visits that lie ahead."""
        return self.forecast.value_chances(_thinned(self.forecast.visits_ahead))

    @cached_property
    def headlines(self) -> tuple[Statement, ...]:
        return headlines(self.forecast, self.word)

    @property
    def own_cautions(self) -> list[str]:
        """Those that are not shared by every forecast from this model."""
        return [
            *patient_cautions(self.forecast),
            *time_cautions(self.forecast.model, [self.goal.time]),
            *goal_cautions(self.forecast, self.goal),
        ]

    @property
    def cautions(self) -> list[str]:
        return model_cautions(self.forecast.model) + self.own_cautions

    @property
    def inputs(self) -> list[tuple[str, str]]:
        """All that was entered about the patient, as labels and values."""
        patient, unit = self.forecast.patient, self.forecast.model.unit
        entries = [("Score before treatment", patient.baseline), *patient.covariates.items()]
        entries += [(f"Score at {exact_time(time, unit)}", score) for time, score in patient.seen]
        return [(capitalised(label), as_given(value)) for label, value in entries]


def usual_times(model: RecoveryModel) -> list[float]:
    """The study's visits, thinned if there are many, or even steps if it had no shared ones."""
    visits, last = model.summary.visits, model.summary.last_visit
    if not visits:
        return [last * quarter / 4 for quarter in range(1, 5)]
    return _thinned(visits, last)


def _thinned(visits: Sequence[float], last: float | None = None) -> list[float]:
    stride = -(-len(visits) // _MOST_ROWS)
    return sorted({*visits[::stride], last or visits[-1]})


def default_goal(
    model: RecoveryModel, patient: Patient | None = None, kind: GoalKind | None = None
) -> Goal:
    """A good score where one is known and the patient starts above it, or else near the baseline.

    On a scale of few values it is the best of them.
    Its time is the visit nearest the middle of the study that the patient has not yet reached.
    """
    scale, last = model.scale, model.summary.last_visit
    latest = patient.latest_time if patient else 0
    ahead = [visit for visit in _thinned(model.summary.known_visits) if visit > latest]
    time = min(ahead, key=lambda visit: abs(visit - last / 2), default=last)
    if model.summary.few_values:
        points = 0.0 if kind == "baseline" else scale.best
        return Goal(kind=kind or "score", points=points, time=time)
    has_known_mark = scale.sexual_function and (scale.low, scale.high) == (0, 100)
    in_reach = patient is None or scale.to_unit(patient.baseline) > _GOOD_LEVEL
    if kind == "score" or (kind is None and has_known_mark and in_reach):
        return Goal(
            kind="score", points=rounded(float(scale.to_score(_GOOD_LEVEL)), scale), time=time
        )
    return Goal(kind="baseline", points=rounded(scale.span / 10, scale), time=time)
