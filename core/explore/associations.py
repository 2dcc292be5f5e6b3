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
    """`strength`, from 0 to 1, is the root of the ranks' adjusted R², for numbers and categories
    alike. A number also has Spearman's `rho`, and a category its `highest` and `lowest` level.
    `clear` is whether it survives the Benjamini-Hochberg correction for all the pairs tried."""

    covariate: str
    letter: str
    n: int
    strength: float
    p: float
    rho: float | None = None
    highest: str | None = None
    lowest: str | None = None
    clear: bool = False

    @property
    def verdict(self) -> str:
        return f"strength {self.strength:.2f}" if self.clear else "no clear link"

    @property
    def direction(self) -> str:
        if self.rho is None:
            return f"highest for “{self.highest}” and lowest for “{self.lowest}”"
        return f"{'rises' if self.rho > 0 else 'falls'} as {self.covariate} rises"


def rank_associations(cohort: Cohort, fits: PatientCurves) -> tuple[Association, ...]:
    """Every pair with enough determined estimates: the clear ones first, then by strength."""
    found = []
    for letter in CURVE_PARAMETERS:
        estimates = pd.Series(fits.estimates(letter).round(_DECIMALS))
        for name, values in cohort.characteristics.items():
            usable = fits.determined[letter] & values.notna().to_numpy()
            if association := _associate(str(name), letter, values[usable], estimates[usable]):
                found.append(association)
    if not found:
        return ()
    corrected = stats.false_discovery_control([each.p for each in found])
    judged = (
        replace(each, clear=bool(q < _FALSE_DISCOVERIES))
        for each, q in zip(found, corrected, strict=True)
    )
    return tuple(sorted(judged, key=lambda each: (not each.clear, -each.strength, each.p)))


def ranked_covariates(cohort: Cohort, ranking: tuple[Association, ...]) -> list[str]:
    """Every covariate, in the order of its strongest association. Unranked ones come last."""
    return list(dict.fromkeys([*(each.covariate for each in ranking), *cohort.characteristics]))


def ranking_table(ranking: tuple[Association, ...]) -> pd.DataFrame:
    rows = [
        (
            each.covariate,
            CURVE_PARAMETERS[each.letter],
            each.strength,
            each.direction,
            np.nan if each.rho is None else each.rho,
            each.n,
            each.p,
            each.clear,
        )
        for each in ranking
    ]
    columns = ["covariate", "estimate", "strength", "direction", "rho", "n", "p", "clear"]
    return pd.DataFrame(rows, columns=columns)


def _associate(
    name: str, letter: str, values: pd.Series, estimates: pd.Series
) -> Association | None:
    n, n_levels = len(values), values.nunique()
    if n < FEWEST_PATIENTS or n_levels < 2 or estimates.nunique() < 2:
        return None
    if is_number(values):
        rho, p = stats.spearmanr(values, estimates)
        return Association(name, letter, n, _strength(rho**2, n, 1), float(p), rho=float(rho))
    if n_levels > n / 2:
        return None
    ranks = estimates.rank().groupby(values, observed=True)
    statistic, p = stats.kruskal(*(each for _, each in ranks))
    strength, order = _strength(statistic / (n - 1), n, n_levels - 1), ranks.mean()
    highest, lowest = str(order.idxmax()), str(order.idxmin())
    return Association(name, letter, n, strength, float(p), highest=highest, lowest=lowest)


def _strength(explained: float, n: int, n_terms: int) -> float:
    """Less what chance would explain, which for a category of many levels is a lot."""
    return float(np.sqrt(max(0, 1 - (1 - explained) * (n - 1) / (n - 1 - n_terms))))
