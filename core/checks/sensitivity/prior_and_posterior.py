"""One patient's curves before any data, after the cohort's, and after his own."""

from typing import cast

import numpy as np
import pandas as pd

from ...cohort.cohort import Cohort
from ...curve.shape import Curves, shape
from ...model.curve_band import curve_times
from ...model.fitted import Fit
from ...model.paper.fit import PaperFit
from ...model.paper.posterior import PaperPosterior
from ...model.paper.priors import draw_prior

STAGES = ("Prior: before any scores", "Posterior: a new patient like this", "Posterior: own curve")
_DRAWS = 2000
_SHOWN = 40


def prior_and_posterior(fit: Fit, cohort: Cohort, patient: int, seed: int) -> pd.DataFrame:
    """The columns stage, curve, time and score. Curve 0 is the timewise median of all draws."""
    model, rng = fit.model, np.random.default_rng(seed)
    model.family.require("learning")
    posterior = cast(PaperPosterior, model.posterior)
    features = model.features.matrix(cohort.characteristics.iloc[[patient]])
    prior = draw_prior(posterior.priors, features.shape[1], _DRAWS, rng, posterior.boundary)
    stages = (
        prior.draw_curves(features, rng),
        posterior.resized(_DRAWS).draw_curves(features, rng),
        cast(PaperFit, fit).patient_curves[:, [patient]],
    )
    tables = [_lines(curves, cohort, patient) for curves in stages]
    return pd.concat(tables, keys=STAGES, names=["stage"]).reset_index(0).reset_index(drop=True)


def _lines(curves: Curves, cohort: Cohort, patient: int) -> pd.DataFrame:
    times = curve_times(cohort.time.max(), points=40)
    level = cohort.baseline[patient] * shape(times, curves.a, curves.b, curves.c)
    lines = np.vstack([np.median(level, axis=0), level[np.arange(_SHOWN) * len(level) // _SHOWN]])
    index = pd.MultiIndex.from_product([range(len(lines)), times], names=["curve", "time"])
    return pd.DataFrame({"score": cohort.scale.to_score(lines).ravel()}, index).reset_index()
