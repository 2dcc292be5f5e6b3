"""What the priors expect of a cohort's patients, before any follow-up score is seen."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...cohort.cohort import Cohort
from ...cohort.features import Covariate, learn_features
from ..curve_band import CurveBand, PriorPreview, curve_times
from .distributions import draw_beta
from .options import Priors
from .posterior import PaperPosterior
from .priors import draw_prior, resolve_priors

_DRAWS = 1024
_SCORES = 120


def preview_priors(cohort: Cohort, covariates: Sequence[Covariate], priors: Priors) -> PriorPreview:
    # The same random numbers every time, so that only a changed prior moves the picture.
    rng = np.random.default_rng(0)
    matrix = learn_features(cohort, covariates).matrix(cohort.characteristics)
    patients = matrix[np.arange(_DRAWS) * len(matrix) // _DRAWS]
    population = draw_prior(resolve_priors(priors, cohort), matrix.shape[1], _DRAWS, rng)
    times = curve_times(cohort.visits[-1])
    # A very wide prior sends C to 0 or to infinity: the curve is then a step, or it is level.
    with np.errstate(all="ignore"):
        shares = PaperPosterior(population.values).courses(patients, np.ones(_DRAWS), times)
    shares[:, 0] = np.where(np.isnan(shares[:, 0]), shares[:, 1], shares[:, 0])
    levels = np.median(cohort.baseline) * np.column_stack([np.ones(_DRAWS), shares])

    time = times[-1] * np.arange(1, _SCORES + 1) / _SCORES
    middle = np.interp(time, times, np.median(levels[:, 1:], axis=0))
    scores = cohort.scale.to_score(draw_beta(middle, population.phi[:_SCORES, 3], rng))
    band = CurveBand.of(times, cohort.scale.to_score(levels))
    return PriorPreview(band, pd.DataFrame({"time": time, "value": scores}))
