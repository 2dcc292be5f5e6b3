"""What the priors expect of a cohort's patients, knowing which scores occur but not when."""

import numpy as np
import pandas as pd

from ..curve_band import CurveBand, PriorPreview, curve_times
from ..fitting import FitRequest
from .family import pose
from .posterior import FlexiblePosterior

_DRAWS = 1024


def preview_priors(request: FitRequest) -> PriorPreview:
    problem, cohort = pose(request), request.cohort
    # The same random numbers every time, so that only a changed prior moves the picture.
    rng = np.random.default_rng(0)
    prior = FlexiblePosterior.from_prior(problem.design, problem.priors, _DRAWS, rng)
    patients = request.feature_matrix[np.arange(_DRAWS) * cohort.n_patients // _DRAWS]
    baselines, times = np.full(_DRAWS, np.median(cohort.baseline)), curve_times(cohort.visits[-1])
    levels = np.column_stack([baselines, prior.courses(patients, baselines, times)])
    band = CurveBand.of(times, cohort.scale.to_score(levels))
    return PriorPreview(band, pd.DataFrame(columns=["time", "value"], dtype=float))
