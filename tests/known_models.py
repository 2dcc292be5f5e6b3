"""Models built from known parameters, for tests of forecasts that need no fit."""

from dataclasses import replace

import numpy as np
import pandas as pd

from core.cohort.features import Covariate, learn_features
from core.forecast.patient import Patient
from core.model.fitted import RecoveryModel
from core.model.model_file import parse_models
from core.model.paper.options import Priors
from core.model.paper.posterior import PaperPosterior
from core.model.settings import ModelSettings, Settings
from core.model.summary import summarise
from core.model.verdict import Verdict
from tests.cohorts import small_cohort

COVARIATES = (Covariate(name="age"), Covariate(name="nerves"))
BOUNDARY_VALUES = {"constant": [0.06, 0.3], "curve": [0.5, -2.0, 12.0, 8.0]}
PATIENT = Patient(baseline=80, covariates={"age": 58, "nerves": "spared"})
PRIORS = Priors(mu_a=0.4, mu_b=0.7, mu_c=5)
CONVERGED = Verdict(status="converged", headline="The fit converged.")


def clinic_cohort(n_patients=80, **changes):
    rng = np.random.default_rng(5)
    covariates = pd.DataFrame(
        {
            "age": rng.normal(62, 7, n_patients).round(1),
            "nerves": pd.Categorical(rng.choice(["removed", "spared"], n_patients)),
        }
    )
    return replace(small_cohort(n_patients), **{"covariates": covariates, **changes})


def known_model(cohort=None, covariates=COVARIATES, boundary="constant", priors=PRIORS, **changes):
    """Draws scattered round fixed values. The last column helps recovery, and the others harm."""
    cohort = cohort or clinic_cohort()
    features = learn_features(cohort, covariates)
    slopes = np.full(len(features.column_names), 0.3)
    slopes[-1:] = -0.5
    centre = np.concatenate(
        [[-0.6, 0.9, 1.7], *[slopes] * 3, [0.1, 0.1, 0.15, 0.03], BOUNDARY_VALUES[boundary]]
    )
    draws = centre * np.random.default_rng(6).lognormal(0, 0.08, (400, len(centre)))
    model = RecoveryModel(
        settings=Settings(
            model=ModelSettings(covariates=covariates, options={"boundary": boundary})
        ),
        scale=cohort.scale,
        unit=cohort.unit,
        outcome=cohort.outcome,
        simulated=cohort.simulated,
        features=features,
        posterior=PaperPosterior(draws, boundary, priors),
        chains=4,
        verdict=CONVERGED,
        summary=summarise(cohort, features),
    )
    return replace(model, **changes)


def parse_model(text):
    (model,) = parse_models(text)
    return model
