"""Small cohorts written out in full, and awkward ones that every page must survive."""

from dataclasses import replace

import numpy as np
import pandas as pd

from core.cohort.scale import Scale
from tests.cohorts import PERCENT, cohort_from_long, small_cohort

MARKUP = 'a.b[0] "x" \\ *y* <i>'
FORMULA = "=1+1"


def cohort_of(*series, scale=PERCENT, unit="months", **covariates):
    """Each series is a baseline, times and scores. Each covariate has a value per series."""
    rows = [
        (patient, time, score, *(values[patient] for values in covariates.values()))
        for patient, (baseline, times, scores) in enumerate(series)
        for time, score in [(0, baseline), *zip(times, scores, strict=True)]
    ]
    table = pd.DataFrame(rows, columns=["patient", "time", "score", *covariates])
    return cohort_from_long(table, covariates, scale, unit)


def flipped(cohort):
    """The same patients, on an instrument of the same range where higher is worse."""
    return replace(cohort, scale=cohort.scale.replace(higher_is_worse=True))


def one_patient():
    return cohort_of((80, [1, 6, 12], [20, 50, 60]), age=[60])


def one_visit():
    return small_cohort(visits=(3,))


def untidy():
    """Higher is worse, in days, with gaps, a worst baseline, a repeated visit and odd text."""
    cohort = small_cohort()
    covariates = {
        MARKUP: pd.Categorical([FORMULA, MARKUP, "image", None] * 10),
        "image": cohort.covariates["x1"].mask(np.arange(40) < 3),
        "blank": np.nan,
    }
    return replace(
        cohort,
        ids=(FORMULA, MARKUP, *cohort.ids[2:]),
        baseline=np.append(cohort.baseline[:-1], 0),
        visit=np.where(cohort.visit == 3, 1, cohort.visit),
        covariates=pd.DataFrame(covariates),
        scale=Scale(low=5, high=25, higher_is_worse=True),
        unit="days",
        outcome=MARKUP,
    )
