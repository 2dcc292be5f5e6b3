"""One patient's curves before any data, after the cohort's, and after his own."""

import numpy as np
import pandas as pd

from ..arrays import Floats
from ..cohort.cohort import Cohort
from ..model.curve import Curves, shape
from ..model.fitted import Fit
from ..model.priors import draw_prior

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


def fitted_ranges(fit: Fit, cohort: Cohort, patients: list[int], seed: int) -> pd.DataFrame:
    """Each patient's own median curve and the 80% range of his scores, with his position."""
    rng, times, tables = np.random.default_rng(seed), _times(cohort), []
    for patient in patients:
        curves = fit.patient_curves[:, [patient]]
        level = cohort.baseline[patient] * shape(times, curves.a, curves.b, curves.c)
        repeats = np.arange(_DRAWS) % len(level)
        reported = fit.patient_population[repeats].draw_scores(level[repeats], rng)
        lower, upper = np.sort(cohort.scale.to_score(np.quantile(reported, [0.1, 0.9], axis=0)), 0)
        median = cohort.scale.to_score(np.median(level, axis=0))
        columns = {"time": times, "median": median, "lower": lower, "upper": upper}
        tables.append(pd.DataFrame({"position": patient, **columns}))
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
