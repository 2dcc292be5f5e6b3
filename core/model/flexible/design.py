"""All that is fixed from the cohort before sampling: the cuts, the knots and the columns."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from scipy.special import ndtr

from ...arrays import Floats
from ...cohort.cohort import BASELINE, Cohort
from ...record import Record
from .cuts import Cuts
from .margin import Margin, learn_margin, possible_values
from .timeline import Timeline, learn_timeline

# A stray laboratory value must not carry a forecast off the scale.
_FURTHEST = 5.0


@dataclass(frozen=True, eq=False)
class Answers:
    """Scores as the model sees them: the cuts around each, and its chance were it wild.

    The kinds of wild answer are the worst score, the best, and any score of the cohort's.
    """

    low: Floats
    high: Floats
    if_wild: Floats

    @classmethod
    def of(cls, scores: Floats, cuts: Cuts) -> Self:
        low, high = cuts.intervals(scores)
        below, through = cuts.shares_around(scores)
        return cls(low, high, np.column_stack([below == 0, through == 1, ndtr(high) - ndtr(low)]))


class Design(Record):
    """`baselines` is None where every patient had the same one."""

    scores: Margin
    baselines: Margin | None
    timeline: Timeline
    features: tuple[str, ...]

    @cached_property
    def cuts(self) -> Cuts:
        return Cuts.of(self.scores)

    @property
    def baseline_columns(self) -> tuple[str, ...]:
        """Whichever of the baseline's value and its normal score the features lack."""
        if self.baselines is None:
            return ()
        return ("baseline_rank",) if BASELINE in self.features else (BASELINE, "baseline_rank")

    @property
    def n_columns(self) -> int:
        return len(self.features) + len(self.baseline_columns)

    def matrix(self, features: Floats, baselines: Floats) -> Floats:
        """A row for each patient: the features, and then the `baseline_columns`."""
        if self.baselines is None:
            return features
        cuts = Cuts.of(self.baselines)
        typical = cuts.quantiles(np.linspace(0.02, 0.98, 97))
        value = (baselines - typical.mean()) / (typical.std() if np.ptp(typical) else 0.25)
        value, rank = np.clip(value, -_FURTHEST, _FURTHEST), cuts.normal_scores(baselines)
        return np.column_stack([features, *[value, rank][-len(self.baseline_columns) :]])


def learn_design(cohort: Cohort, features: tuple[str, ...]) -> Design:
    values = possible_values(cohort.score, cohort.scale)
    margin = learn_margin(cohort.score, cohort.patient, values)
    baselines = None
    if np.ptp(cohort.baseline) > 0:
        everyone = np.arange(cohort.n_patients)
        baselines = learn_margin(
            cohort.baseline, everyone, possible_values(cohort.baseline, cohort.scale)
        )
    timeline = learn_timeline(cohort.time, cohort.visit, cohort.patient)
    return Design(scores=margin, baselines=baselines, timeline=timeline, features=features)
