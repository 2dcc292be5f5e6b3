"""The least that a model family can be: everyone stays at one level, give or take a step.

Nothing outside this file knows it, so whatever it can do, any family can.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr, ndtri, softmax

from core.model.family import Family
from core.model.fitted import Fit
from core.model.posterior import Methods, Posterior
from core.model.prediction import Prediction, ScoreDistribution
from core.record import Record

KNOTS = np.linspace(0, 1, 101)


class LevelOptions(Record):
    noise: float = 0.1


@dataclass(frozen=True, eq=False)
class LevelPrediction(Prediction):
    level: np.ndarray
    weights: np.ndarray
    noise: float

    def levels(self, times):
        return np.repeat(self.level.clip(0, 1)[:, None], np.size(times), axis=1)

    def scores(self, times):
        inside = self.weights @ ndtr((KNOTS - self.level[:, None]) / self.noise)
        return ScoreDistribution(
            np.pad(KNOTS, 1, "edge"), np.tile([0, *inside, 1], (np.size(times), 1))
        )

    def given(self, times, scores):
        misses = (scores - self.level[:, None]) / self.noise
        return replace(self, weights=softmax(-(misses**2).sum(axis=1) / 2))


@dataclass(frozen=True, eq=False)
class LevelPosterior(Posterior):
    noise: float

    def parameters(self, columns):
        return {"mean": "the typical level", "spread": "how much patients differ"}

    def predict(self, features, baselines, draws=256):
        level = self._levels(min(draws, 256))
        evenly = np.full(len(level), 1 / len(level))
        return (LevelPrediction(level, evenly, self.noise) for _ in baselines)

    def courses(self, features, baselines, times):
        return np.repeat(self._levels(len(baselines)).clip(0, 1)[:, None], len(times), axis=1)

    def recentred(self, shift, stretch):
        return self

    def methods(self, model):
        return Methods(("We gave each patient one level.",), "direct simulation")

    def details(self):
        return {"noise": self.noise}

    def _levels(self, count):
        mean, spread = self.resized(count).values.T
        return mean + spread * ndtri((np.arange(count) * 0.6180339887 + 0.5) % 1)


@dataclass(frozen=True, eq=False)
class LevelFit(Fit):
    own_levels: np.ndarray

    def replicate(self, cohort, rows, copies, rng):
        level = self.own_levels[cohort.patient[rows]]
        return rng.normal(level, self.model.posterior.noise, (copies, len(level))).clip(0, 1)


class LevelFamily(Family):
    name = "level"
    title = "the level model"
    Options = LevelOptions

    def fit(self, request):
        cohort, settings = request.cohort, request.settings
        own = np.bincount(cohort.patient, cohort.score) / np.bincount(cohort.patient)
        rng = np.random.default_rng(settings.seed)
        again = rng.choice(own, (settings.sampler.chains * 1000, len(own)))
        values = np.column_stack([again.mean(axis=1), again.std(axis=1)])
        posterior = LevelPosterior(values, settings.model.options.noise)
        return LevelFit(request.model(posterior, request.judge(posterior)), own)

    def load(self, values, details):
        return LevelPosterior(values, **details)
