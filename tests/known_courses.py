"""Models whose course is drawn by hand, for sentences that must hold in any family."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr, softmax

from core.model.prediction import ScoreDistribution
from tests.cohorts import PERCENT, small_cohort
from tests.known_models import known_model
from tests.model.level_family import KNOTS, LevelPosterior, LevelPrediction

_SCORES = ("score", "baseline")


@dataclass(frozen=True, eq=False)
class CoursePrediction(LevelPrediction):
    """`level` is the patient's own distance from the course. With `steps`, scores are rounded."""

    course: "CoursePosterior"

    def levels(self, times):
        return (self.level[:, None] + self.course.at(times)).clip(0, 1)

    def scores(self, times):
        steps = self.course.steps
        values = np.linspace(0, 1, steps + 1) if steps else KNOTS
        cuts = (values[1:] + values[:-1]) / 2 if steps else values
        misses = cuts - self.levels(times)[..., None]
        below = np.tensordot(self.weights, ndtr(misses / self.noise), 1)
        inside = below.repeat(2, axis=1) if steps else below
        knots = values.repeat(2) if steps else np.pad(values, 1, "edge")
        return ScoreDistribution(knots, np.pad(inside, [(0, 0), (1, 1)], constant_values=(0, 1)))

    def median(self, times):
        return (
            self.scores(times).quantiles([0.5])[0] if self.course.steps else super().median(times)
        )

    def given(self, times, scores):
        misses = (scores - self.levels(times)) / self.noise
        return replace(self, weights=softmax(-(misses**2).sum(axis=1) / 2))


@dataclass(frozen=True, eq=False)
class CoursePosterior(LevelPosterior):
    visits: np.ndarray
    path: np.ndarray
    steps: int

    def at(self, times):
        return np.interp(np.atleast_1d(times), self.visits, self.path)

    def predict(self, features, baselines, draws=256):
        for each in super().predict(features, baselines, draws):
            yield CoursePrediction(each.level, each.weights, self.noise, self)

    def courses(self, features, baselines, times):
        return (self._levels(len(baselines))[:, None] + self.at(times)).clip(0, 1)


def course_model(course, scale=PERCENT, steps=0):
    """`course` is the typical score at each visit. Patients and answers stray by 0.1 and 0.05."""
    visits, path = np.array(list(course), dtype=float), scale.to_unit(list(course.values()))
    cohort = replace(small_cohort(visits=visits), scale=scale)
    if steps:
        coarse = {name: np.round(getattr(cohort, name) * steps) / steps for name in _SCORES}
        cohort = replace(cohort, **coarse)
    posterior = CoursePosterior(np.array([[0.0, 0.1]]), 0.05, visits, path, steps)
    return known_model(cohort, (), posterior=posterior)
