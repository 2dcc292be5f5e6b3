"""The literal Stan program: the oracle for the posterior, and the yardstick for speed."""

import numpy as np
import stanli

from core.model.paper.population import Population
from tests.cohorts import DATA


def literal_model(cohort, features, priors):
    data = {
        "N": cohort.n_patients,
        "K": features.shape[1],
        "M": len(cohort.score),
        "X": features,
        "S": cohort.baseline,
        "patient": cohort.patient + 1,
        "t": cohort.time,
        "y": cohort.score,
        "mu": priors.mu,
        "s": priors.s,
        "lambda": priors.lambdas,
    }
    return stanli.Model(stan_file=DATA / "literal.stan", data=data)


def literal_population(fit):
    """Its draws in our layout, with the chains one after another."""
    slopes = np.stack([fit[f"b_{letter}"] for letter in "ABC"], axis=1)
    return Population.of(fit["z"], slopes, fit["phi"], np.column_stack([fit["theta"], fit["p"]]))
