"""The verdicts on sensitivity. A change counts if it is beyond chance and enough to matter."""

import pandas as pd

from ...cohort.scale import Scale
from ...cohort.score_text import score_text
from ...running.batch import FitTally
from ...text.numbers import enough_decimals
from ..estimates import ALL
from ..finding import Finding, Status

CURRENT = "current"
# As a share of the instrument's range.
MATERIAL = 0.005
_SYMBOLS = {"lambda": "λ", "s": "s", "lambda_m": "λ_M"}
# As shares of the instrument's range: a shift worth a mention, and one that undermines the curves.
NOTABLE, LARGE = 0.02, 0.05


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
        causes = _among(moved, "the priors", "a well-measured baseline")
        headline = f"Accuracy depends on {' and on '.join(causes)}."
        if moved.any():
            headline += " No prior that was tried is clearly better than the current one."
        elif of_prior.any():
            headline += " It does not clearly depend on the priors, over the values tried."
    else:
        status = "pass"
        tried = _among(of_prior, "the priors", "error in the baseline")
        headline = (
            f"Accuracy does not clearly depend on {' or on '.join(tried)}: over the values tried, "
            f"the error changes by at most {_points(rows.change.abs().max())} points."
        )
    warnings = tuple(_change(row) for _, row in rows[worse | better].iterrows())
    return Finding(status=status, headline=headline, warnings=warnings, details=_spread(spread))


def shifts_finding(table: pd.DataFrame, scale: Scale, tally: FitTally) -> Finding:
    known = table.dropna(subset="shift")
    warnings = [
        f"{row['prior']}: a class's curve moves by {score_text(row['shift'], scale, 1)} points."
        for _, row in known[known["shift"] > NOTABLE * scale.span].iterrows()
    ]
    largest = known["shift"].max()
    size = f"moves a class's curve by at most {score_text(largest, scale, 1)} points"
    if known.empty:
        finding = Finding(status="caution", headline="Reweighting cannot judge this fit.")
    elif largest > LARGE * scale.span:
        headline = f"Some curves lean heavily on the priors: halving or doubling one {size}."
        finding = Finding(status="fail", headline=headline)
    elif warnings:
        headline = f"The priors have some say: halving or doubling one {size}."
        finding = Finding(status="caution", headline=headline)
    else:
        headline = f"The data decides the curves: halving or doubling a prior {size}."
        finding = Finding(status="pass", headline=headline)
    if unknown := len(table) - len(known):
        finding = finding.opened_with("So far") if len(known) else finding
        warnings.append(
            f"That leaves out {unknown} of the {len(table)} priors, for which reweighting is "
            "unreliable and a refit is needed."
        )
    return finding.cautioned([*warnings, *tally.problems])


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


def _among(of_prior: pd.Series, priors: str, baseline: str) -> list[str]:
    return [priors] * bool(of_prior.any()) + [baseline] * (not of_prior.all())
