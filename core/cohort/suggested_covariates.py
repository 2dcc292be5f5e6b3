"""The paper's covariates on any instrument, and a first choice for a new cohort."""

import re

import numpy as np
import pandas as pd

from .cohort import BASELINE, Cohort
from .features import Covariate
from .groups import is_number

PAPER_AGE_EDGES = (55.0, 65.0)
PAPER_BASELINE_EDGES = (0.41, 0.60, 0.80)
# A level with fewer patients says little, and its standardised indicator slows the sampler.
SMALLEST_LEVEL = 5
_FEWEST_PATIENTS = 20
_AGE = re.compile(r"(?<![a-z])age(?![a-z])", re.IGNORECASE)


def paper_covariates(cohort: Cohort) -> tuple[Covariate, ...]:
    """Age, if the cohort has it, and baseline, each cut where the paper cut it."""
    baseline = Covariate(name=BASELINE, edges=paper_baseline_edges(cohort))
    ages = [
        Covariate(name=str(name), edges=PAPER_AGE_EDGES)
        for name, values in cohort.covariates.items()
        if _AGE.search(str(name)) and is_number(values)
    ]
    return (*ages[:1], baseline)


def paper_baseline_edges(cohort: Cohort) -> tuple[float, ...]:
    """41, 60 and 80 of 100 in the instrument's own units, as whole numbers if its scores are."""
    edges = cohort.scale.to_score(PAPER_BASELINE_EDGES).round(6)
    if (cohort.characteristic(BASELINE) % 1 == 0).all():
        # A score on one of the paper's edges belongs with the better ones.
        edges = np.floor(edges) + 1 if cohort.scale.higher_is_worse else np.ceil(edges)
    return tuple(float(edge) for edge in np.unique(edges))


def suggest_covariates(cohort: Cohort) -> tuple[Covariate, ...]:
    """The paper's, less any edge that leaves a bin nearly empty and any that cannot be fitted."""
    if cohort.n_patients < _FEWEST_PATIENTS:
        return ()
    suggested = []
    for covariate in paper_covariates(cohort):
        values = cohort.characteristic(covariate.name)
        if values.notna().all() and values.nunique() > 1:
            suggested.append(covariate.replace(edges=_populated(values, covariate.edges)))
    return tuple(suggested)


def _populated(values: pd.Series, edges: tuple[float, ...]) -> tuple[float, ...]:
    kept: list[float] = []
    for edge in edges:
        below = values.between(kept[-1] if kept else -np.inf, edge, inclusive="left")
        if min(below.sum(), (values >= edge).sum()) >= SMALLEST_LEVEL:
            kept.append(edge)
    return tuple(kept)
