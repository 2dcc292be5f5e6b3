"""Single patients' scores, and the ranges that the fit gives them."""

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...cohort.cohort import Cohort
from ...model.fitted import Fit


def fitted_ranges(fit: Fit, cohort: Cohort, patients: list[int]) -> pd.DataFrame:
    """Each patient's own median curve and the 80% range of his scores, with his position."""
    times, tables = drawing_times(cohort), []
    for patient in patients:
        own = fit.own_prediction(cohort, patient)
        ends = cohort.scale.to_score(own.scores(times).quantiles([0.1, 0.9]))
        median = cohort.scale.to_score(own.median(times))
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


def drawing_times(cohort: Cohort) -> Floats:
    """Closer together early on, where curves bend."""
    return np.linspace(0, 1, 40) ** 2 * cohort.time.max()
