"""How strongly each covariate goes with the patients' own A, B and C, judged by ranks."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy import stats

from ..cohort.cohort import Cohort
from ..cohort.groups import is_number
from ..curve.least_squares import PatientCurves
from ..curve.shape import CURVE_PARAMETERS

FEWEST_PATIENTS = 8
_FALSE_DISCOVERIES = 0.05
# Estimates on a bound must tie, whatever the search left in their last digits.
_DECIMALS = 9


@dataclass(frozen=True)
class Association:
    """Of a covariate with the `parameter` A, B or C.

    `strength`, from 0 to 1, is the root of the ranks' adjusted R², for numbers and categories
    alike. A number also has Spearman's `rho`, and a category its `highest` and `lowest` level.
    `clear` is whether it survives the Benjamini-Hochberg correction for all the pairs tried."""

    covariate: str
    parameter: str
    n: int
    strength: float
    p: float
    rho: float | None = None
    highest: str | None = None
    lowest: str | None = None
    clear: bool = False


def rank_associations(cohort: Cohort, fits: PatientCurves) -> tuple[Association, ...]:
    """Every pair with enough determined estimates: the clear ones first, then by strength."""
    found = []
    for parameter in CURVE_PARAMETERS:
        estimates = pd.Series(fits.estimates(parameter).round(_DECIMALS))
        for name, values in cohort.characteristics.items():
            usable = fits.determined[parameter] & values.notna().to_numpy()
            if association := _associate(str(name), parameter, values[usable], estimates[usable]):
                found.append(association)
    clear = stats.false_discovery_control([each.p for each in found]) < _FALSE_DISCOVERIES
    judged = (replace(each, clear=bool(it)) for each, it in zip(found, clear, strict=True))
    return tuple(sorted(judged, key=lambda each: (not each.clear, -each.strength, each.p)))


def ranked_covariates(cohort: Cohort, ranking: tuple[Association, ...]) -> list[str]:
    """Every covariate, in the order of its strongest association. Unranked ones come last."""
    return list(dict.fromkeys([*(each.covariate for each in ranking), *cohort.characteristics]))


def _associate(
    name: str, parameter: str, values: pd.Series, estimates: pd.Series
) -> Association | None:
    n, n_levels = len(values), values.nunique()
    if n < FEWEST_PATIENTS or n_levels < 2 or estimates.nunique() < 2:
        return None
    if is_number(values):
        rho, p = stats.spearmanr(values, estimates)
        return Association(name, parameter, n, _strength(rho**2, n, 1), float(p), rho=float(rho))
    if n_levels > n / 2:
        return None
    ranks = estimates.rank().groupby(values, observed=True)
    statistic, p = stats.kruskal(*(each for _, each in ranks))
    strength, order = _strength(statistic / (n - 1), n, n_levels - 1), ranks.mean()
    highest, lowest = str(order.idxmax()), str(order.idxmin())
    return Association(name, parameter, n, strength, float(p), highest=highest, lowest=lowest)


def _strength(explained: float, n: int, n_terms: int) -> float:
    """Less what chance would explain, which for a category of many levels is a lot."""
    return float(np.sqrt(max(0, 1 - (1 - explained) * (n - 1) / (n - 1 - n_terms))))
