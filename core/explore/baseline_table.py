"""Who the patients were, as text: the first table of a clinical paper, and one patient's."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from ..arrays import Bools
from ..cohort.cohort import BASELINE, Cohort
from ..cohort.features import Covariate
from ..cohort.groups import is_number
from ..curve.least_squares import PatientCurves
from ..curve.shape import CURVE_PARAMETERS
from .strata import NOT_RECORDED, Strata, stratify

_EMPTY = "–"


def baseline_table(cohort: Cohort, strata: Strata | None = None) -> pd.DataFrame:
    """Text, with a column for everyone and one per group. A percentage is of its whole column."""
    columns = [np.ones(cohort.n_patients, dtype=bool)]
    header = ["Characteristic", f"All patients (n = {cohort.n_patients:,})"]
    if strata is not None:
        columns += [strata.codes == code for code in range(len(strata.levels))]
        header += strata.labels
    return pd.DataFrame(list(_rows(cohort, columns)), columns=header)


def patient_facts(cohort: Cohort, fits: PatientCurves, patient: int) -> pd.DataFrame:
    """One patient's characteristics and estimates, as text."""
    facts = [
        (str(name), _value_text(values.iloc[patient]))
        for name, values in cohort.characteristics.items()
    ]
    for parameter, name in CURVE_PARAMETERS.items():
        estimate = fits.estimates(parameter)[patient]
        text = f"{estimate:.1f} {cohort.unit}" if parameter == "C" else f"{estimate:.0%}"
        facts.append((name, text if fits.determined[parameter][patient] else "not determined"))
    return pd.DataFrame(facts, columns=["Characteristic", "Value"])


def _rows(cohort: Cohort, columns: Sequence[Bools]) -> Iterator[list[str]]:
    yield from _number_rows(f"Baseline {cohort.outcome}", cohort.characteristic(BASELINE), columns)
    for name, values in cohort.covariates.items():
        if is_number(values):
            yield from _number_rows(str(name), values, columns)
            continue
        levels = stratify(cohort, Covariate(name=str(name)))
        for code, level in enumerate(levels.levels):
            yield _count_row(f"{name}: {level}", levels.codes == code, columns)
    last_visit = pd.Series(cohort.visit).groupby(cohort.patient).max()
    yield from _number_rows(f"Follow-up in {cohort.unit}", last_visit, columns)


def _number_rows(name: str, values: pd.Series, columns: Sequence[Bools]) -> Iterator[list[str]]:
    yield [f"{name}, median (quartiles)", *(_quartiles(values[keep].dropna()) for keep in columns)]
    if values.isna().any():
        yield _count_row(f"{name}: {NOT_RECORDED}", values.isna().to_numpy(), columns)


def _count_row(name: str, has: Bools, columns: Sequence[Bools]) -> list[str]:
    cells = (
        f"{has[keep].sum():,} ({has[keep].mean():.0%})" if keep.any() else _EMPTY
        for keep in columns
    )
    return [f"{name}, n (%)", *cells]


def _quartiles(values: pd.Series) -> str:
    if values.empty:
        return _EMPTY
    lower, median, upper = (_figure(each) for each in values.quantile([0.25, 0.5, 0.75]))
    return f"{median} ({lower} to {upper})"


def _figure(number: float) -> str:
    """Three significant figures, but every digit before the point."""
    return f"{number:.0f}" if abs(number) >= 100 else f"{number:.3g}"


def _value_text(value: object) -> str:
    if isinstance(value, str):
        return value
    return f"{value:.6g}" if isinstance(value, float) and np.isfinite(value) else NOT_RECORDED
