"""Cohorts with a known truth, made without the model's own code."""

import numpy as np
import pandas as pd

from core.cohort.cohort import Cohort
from core.cohort.features import Covariate
from core.cohort.scale import Scale
from core.model.settings import ModelSettings, SamplerSettings, Settings

PERCENT = Scale(low=0, high=100)
VISITS = (1, 3, 6, 12, 24)
FLEXIBLE = ModelSettings(family="flexible", covariates=(Covariate(name="x"),))
BRIEF = Settings(model=FLEXIBLE, sampler=SamplerSettings(chains=2, min_ess=50, max_rhat=1.1))
NOISE, SD_LATE, SD_DIP, TIME_CONSTANT, DIP = 0.4, 0.6, 0.5, 5.0, 1.5
EFFECT, BASELINE_EFFECT = 0.3, 0.5

SCALES = {
    "percent": (PERCENT, lambda z: np.clip(80 + 25 * z, 0, 100).round(1)),
    "total": (Scale(low=1, high=25), lambda z: np.clip(15 + 5 * z, 1, 25).round()),
    "pads": (Scale(low=0, high=3, higher_is_worse=True), lambda z: np.clip(-z, 0, 3).round()),
    "yes or no": (Scale(low=0, high=1), lambda z: 1.0 * (z > 0)),
    "laboratory": (Scale(low=0, high=5000, higher_is_worse=True), lambda z: np.exp(-z).round(3)),
}


def remaining(times):
    last = np.exp(-(VISITS[-1] - VISITS[0]) / TIME_CONSTANT)
    return (np.exp(-(times - VISITS[0]) / TIME_CONSTANT) - last) / (1 - last)


def known_cohort(n_patients, scale="percent", visits=VISITS, scatter=0.0, seed=0):
    """Exact times `scatter` about the visits, on the log scale."""
    rng, (scale, report) = np.random.default_rng(seed), SCALES[scale]
    patient = np.repeat(np.arange(n_patients), len(visits))
    visit = np.tile(np.array(visits, dtype=float), n_patients)
    time = np.sort((visit * rng.lognormal(0, scatter, len(visit))).reshape(n_patients, -1)).ravel()
    x, before = rng.normal(size=(2, n_patients))
    late = rng.normal(EFFECT * x + BASELINE_EFFECT * before, SD_LATE)
    dip = rng.normal(DIP, SD_DIP, n_patients)
    z = rng.normal(late[patient] - dip[patient] * remaining(time), NOISE)
    return Cohort(
        ids=tuple(map(str, range(n_patients))),
        baseline=scale.to_unit(report(before - 1)),
        covariates=pd.DataFrame({"x": x}),
        patient=patient,
        time=time,
        visit=visit,
        score=scale.to_unit(report(z)),
        scale=scale,
    )
