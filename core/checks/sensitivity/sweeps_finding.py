"""The verdict on sensitivity. A change counts if it is beyond chance and large enough to matter."""

import pandas as pd

from ...text.numbers import enough_decimals
from ..estimates import ALL
from ..finding import Finding, Status

CURRENT = "current"
# As a share of the instrument's range.
MATERIAL = 0.005
_SYMBOLS = {"lambda": "λ", "s": "s", "lambda_m": "λ_M"}


def point_name(sweep: str, value: float) -> str:
    if sweep in _SYMBOLS:
        return f"{_SYMBOLS[sweep]} = {value:g}"
    return f"a baseline error of {100 * value:.3g}% of the range"


def sensitivity_finding(table: pd.DataFrame, spread: pd.DataFrame, span: float) -> Finding:
    rows = table[(table.visit == ALL) & (table.method == "model") & (table.sweep != CURRENT)]
    of_prior = rows.sweep.isin(_SYMBOLS)
    worse = (rows.lower > 0) & (rows.change > MATERIAL * span)
    better = (rows.upper < 0) & (rows.change < -MATERIAL * span)
    status: Status
    if (better & of_prior).any():
        status = "fail"
        headline = "The current priors hold the model back: others forecast clearly better."
    elif (worse | better).any():
        status = "caution"
        moved = of_prior[worse | better]
        causes = ["the priors"] * bool(moved.any()) + ["a well-measured baseline"] * (
            not moved.all()
        )
        headline = f"Accuracy depends on {' and on '.join(causes)}."
        if moved.any():
            headline += " No prior that was tried is clearly better than the current one."
        elif of_prior.any():
            headline += " It does not clearly depend on the priors, over the values tried."
    else:
        status = "pass"
        tried = ["the priors"] * bool(of_prior.any()) + ["error in the baseline"] * (
            not of_prior.all()
        )
        headline = (
            f"Accuracy does not clearly depend on {' or on '.join(tried)}: over the values tried, "
            f"the error changes by at most {_points(rows.change.abs().max())} points."
        )
    warnings = tuple(_change(row) for _, row in rows[worse | better].iterrows())
    return Finding(status=status, headline=headline, warnings=warnings, details=_spread(spread))


def _change(row: pd.Series) -> str:
    low, high = sorted([abs(row["lower"]), abs(row["upper"])])
    return (
        f"With {point_name(row['sweep'], row['value'])}, the error "
        f"{'rises' if row['change'] > 0 else 'falls'} by {_points(abs(row['change']))} points "
        f"(95% interval {_points(low)} to {_points(high)})."
    )


def _spread(spread: pd.DataFrame) -> tuple[str, ...]:
    means = spread.groupby("value").sd.mean()
    if len(means) < 2:
        return ()
    first, last = _points(means.iloc[0], 1), _points(means.iloc[-1], 1)
    return (
        f"As λ goes from {means.index[0]:g} to {means.index[-1]:g}, the standard deviation of a "
        f"new patient's level goes from {first} to {last} points.",
    )


def _points(size: float, usual: int = 2) -> str:
    return f"{size:.{enough_decimals(size, usual)}f}"
