"""One patient's curves before any data, after the cohort's, and after his own."""

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...cohort.cohort import Cohort
from ...curve.shape import Curves, shape
from ...model.fitted import Fit
from ...model.paper.prediction import Course
from ...model.paper.priors import draw_prior

STAGES = ("Prior: before any scores", "Posterior: a new patient like this", "Posterior: own curve")
_DRAWS = 2000
_SHOWN = 40
_STEPS = 40


def prior_and_posterior(fit: Fit, cohort: Cohort, patient: int, seed: int) -> pd.DataFrame:
    """The columns stage, curve, time and score. Curve 0 is the timewise median of all draws."""
    model, rng = fit.model, np.random.default_rng(seed)
    features = model.features.matrix(cohort.characteristics.iloc[[patient]])
    prior = draw_prior(model.priors, features.shape[1], _DRAWS, rng, model.population.boundary)
    stages = (
        prior.draw_curves(features, rng),
        model.population.resized(_DRAWS).draw_curves(features, rng),
        fit.patient_curves[:, [patient]],
    )
    tables = [
        _lines(curves, cohort, patient).assign(stage=n)
        for n, curves in zip(STAGES, stages, strict=True)
    ]
    return pd.concat(tables, ignore_index=True)[["stage", "curve", "time", "score"]]


def fitted_ranges(fit: Fit, cohort: Cohort, patients: list[int]) -> pd.DataFrame:
    """Each patient's own median curve and the 80% range of his scores, with his position."""
    times, draws, tables = _times(cohort), fit.patient_population, []
    evenly = np.full(len(draws), 1 / len(draws))
    for patient in patients:
        course = Course(cohort.baseline[patient], draws, fit.patient_curves[:, patient], evenly)
        ends = cohort.scale.to_score(course.scores(times).quantiles([0.1, 0.9]))
        median = cohort.scale.to_score(course.median(times))
        columns = {"median": median, "lower": ends.min(axis=0), "upper": ends.max(axis=0)}
        tables.append(pd.DataFrame({"position": patient, "time": times, **columns}))
    return pd.concat(tables, ignore_index=True)


def own_scores(cohort: Cohort, patients: list[int]) -> pd.DataFrame:
    """The columns position, time and score, with each baseline at time 0."""
    rows = np.isin(cohort.patient, patients)
    levels = np.concatenate([cohort.baseline[patients], cohort.score[rows]])
    return pd.DataFrame(
        {
            "position": np.concatenate([patients, cohort.patient[rows]]),
            "time": np.concatenate([np.zeros(len(patients)), cohort.time[rows]]),
            "score": cohort.scale.to_score(levels),
        }
    )


def _times(cohort: Cohort) -> Floats:
    """Closer together early on, where curves bend."""
    return np.linspace(0, 1, _STEPS) ** 2 * cohort.time.max()


def _lines(curves: Curves, cohort: Cohort, patient: int) -> pd.DataFrame:
    times = _times(cohort)
    level = cohort.baseline[patient] * shape(times, curves.a, curves.b, curves.c)
    lines = np.vstack([np.median(level, axis=0), level[np.arange(_SHOWN) * len(level) // _SHOWN]])
    return pd.DataFrame(
        {
            "curve": np.repeat(np.arange(len(lines)), len(times)),
            "time": np.tile(times, len(lines)),
            "score": cohort.scale.to_score(lines).ravel(),
        }
    )
