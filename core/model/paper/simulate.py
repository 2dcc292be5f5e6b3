"""Cohorts drawn from the model, whose true parameters are therefore known."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ...arrays import Floats
from ...cohort.cohort import Cohort
from ...cohort.scale import Scale
from .population import Population

PAPER_VISITS = (1, 2, 4, 8, 12, 18, 24, 30, 36, 42, 48)


def simulate_cohort(
    truth: Population,
    baseline: Floats,
    features: Floats,
    rng: np.random.Generator,
    visits: ArrayLike = PAPER_VISITS,
) -> Cohort:
    """Patients drawn from the first draw of `truth`, who answer at every visit.

    The columns of `features` become the covariates x1, x2 and so on.
    """
    n_patients, times = len(baseline), np.asarray(visits, dtype=float)
    patient, time = np.repeat(np.arange(n_patients), len(times)), np.tile(times, n_patients)
    level = truth[:1].draw_curves(features, rng)[:, patient].level(baseline[patient], time)
    return Cohort(
        ids=tuple(f"S{number:05}" for number in range(1, n_patients + 1)),
        baseline=baseline,
        covariates=pd.DataFrame(features, columns=[f"x{k + 1}" for k in range(features.shape[1])]),
        patient=patient,
        time=time,
        visit=time,
        score=truth[:1].draw_scores(level, rng)[0],
        scale=Scale(low=0, high=100),
        simulated=True,
    )
