"""Updating a forecast must give what a full Stan fit gives when the patient is in the cohort."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from core.forecast.forecast import forecast
from core.forecast.patient import Patient
from core.model.fitting import fit_model
from tests.cohorts import SMALL_SETTINGS, small_cohort

TIMES, QUANTILES = np.array([1.0, 6, 48]), np.array([0.1, 0.5, 0.9])
HISTORIES = {
    "few, one of them 0": {1: 0, 3: 48},
    "many, with a 0 and a wild one": {
        **{1: 4, 2: 0, 4: 12, 8: 97, 12: 22, 18: 30},
        **{24: 26, 30: 33, 36: 28, 42: 31, 48: 27},
    },
}


def with_patient(cohort, patient):
    times, scores = np.transpose(patient.seen)
    return replace(
        cohort,
        ids=(*cohort.ids, "new"),
        baseline=np.append(cohort.baseline, patient.baseline / 100),
        covariates=pd.concat(
            [cohort.covariates, pd.DataFrame([patient.covariates])], ignore_index=True
        ),
        patient=np.append(cohort.patient, np.full(len(times), cohort.n_patients)),
        time=np.append(cohort.time, times),
        visit=np.append(cohort.visit, times),
        score=np.append(cohort.score, scores / 100),
    )


@pytest.mark.parametrize("history", HISTORIES)
@pytest.mark.slow
def test_the_update_matches_a_fit_that_includes_the_patient(small_fit, history):
    patient = Patient(baseline=80, covariates={"x1": 0.5}, seen=tuple(HISTORIES[history].items()))
    # The same μ, so that the two differ only by this patient's scores.
    same_priors = SMALL_SETTINGS.model.with_options(**dict(small_fit.model.posterior.priors))
    fit = fit_model(
        with_patient(small_cohort(), patient), SMALL_SETTINGS.replace(model=same_priors)
    )
    by_stan = 100 * fit.patient_curves[:, [-1]].level(0.8, TIMES)

    def shares_below(result):
        limits = result.table(TIMES)[["level_lower", "median", "level_upper"]].to_numpy()
        return (by_stan[:, :, None] < limits).mean(axis=0)

    # Four standard errors of a share among Stan's draws, if 400 of them are effective.
    allowed = 4 * np.sqrt(QUANTILES * (1 - QUANTILES) / 400)
    updated = forecast(small_fit.model, patient)
    assert (abs(shares_below(updated) - QUANTILES) < allowed).all()
    assert (abs(shares_below(updated.original) - QUANTILES) > 2 * allowed).any()
