"""The verdicts of the simulations, from a row for each parameter of each fit."""

from typing import get_args

import numpy as np
import pandas as pd

from ..estimates import Estimate
from ..finding import Finding, Status
from .design import PARAMETERS

CURVE = "curve"
# Error that falls as one over the root of the size has a slope of −0.5 on log scales.
_SLOWEST_SLOPE = -0.2
# A parameter is pulled away when its error is this many half-widths of its 90% interval: 3.3 sd.
_PULLED = 2.0
_LOWEST_COVERAGE = 0.7


def recovery_finding(fits: pd.DataFrame) -> Finding | None:
    if fits.patients.nunique() < 2:
        return None
    curve = fits[fits.parameter == CURVE].groupby("patients").error.mean()
    parameters = fits[fits.parameter != CURVE]
    slope = error_slope(parameters)
    figures = (
        f"the fitted curve is {curve.iloc[0]:.2f} points from the truth with {curve.index[0]:,} "
        f"patients, and {curve.iloc[-1]:.2f} with {curve.index[-1]:,}"
    )
    held = float(((parameters.q05 <= 0) & (parameters.q95 >= 0)).mean())
    details = [f"The 90% intervals hold the true value in {held:.0%} of cases."]
    if np.isfinite(slope.upper):
        factor, low, high = 4 ** np.array([slope.mean, slope.lower, slope.upper])
        details.append(
            f"Four times the patients multiplies a parameter's error by {factor:.2f} "
            f"(95% interval {low:.2f} to {high:.2f}). Theory expects about 0.5."
        )
    status: Status
    if slope.lower > _SLOWEST_SLOPE:
        status, headline = "fail", f"Error does not shrink as it should: {figures}."
    elif slope.upper < 0:
        status, headline = "pass", f"Error shrinks as patients are added: {figures}."
    else:
        status, headline = "caution", f"Too few data sets to tell whether error shrinks: {figures}."
    finding = Finding(status=status, headline=headline, details=tuple(details))
    narrow = f"The 90% intervals hold the true value in only {held:.0%} of cases."
    return finding.cautioned([narrow] if held < _LOWEST_COVERAGE else [])


def error_slope(parameters: pd.DataFrame) -> Estimate:
    """Of log unsigned error on log size. A fit counts once, as its errors are linked."""
    logs = np.log(parameters.error.abs().clip(lower=1e-12))
    means = logs.groupby([parameters.patients.to_numpy(), parameters.data_set.to_numpy()]).mean()
    x = np.log(means.index.get_level_values(0).to_numpy(dtype=float))
    x, y, n = x - x.mean(), means.to_numpy() - means.mean(), len(means)
    slope = float(x @ y / (x @ x))
    se = np.sqrt(((y - slope * x) ** 2).sum() / (n - 2) / (x @ x)) if n > 2 else np.nan
    # A line costs one more degree of freedom than a mean.
    return Estimate(slope, float(se), n, n - 1)


def contamination_finding(fits: pd.DataFrame) -> Finding | None:
    if fits.noise.nunique() < 2 or fits.noise.min() > 0:
        return None
    most, clean = int(fits.noise.max()), int(fits.patients.iloc[0])
    curve = fits[fits.parameter == CURVE].groupby("noise").error.mean()
    parameters = fits[fits.parameter != CURVE]
    distance = parameters.error.abs() / ((parameters.q95 - parameters.q05) / 2)
    means = distance.groupby([parameters.noise, parameters.parameter], observed=True).mean()
    counts = (means > _PULLED).groupby("noise").sum()
    added = f"{most:,} patients who answer at random to {clean:,} others"
    figures = f"the curve's error goes from {curve[0]:.2f} to {curve[most]:.2f} points"
    if counts[most] <= counts[0]:
        headline = f"Adding {added} does no clear harm: {figures}."
        return Finding(status="pass", headline=headline)
    return Finding(
        status="caution",
        headline=f"Error grows with contamination: on adding {added}, {figures}.",
        warnings=(
            f"The random answers pull {counts[most]} of the {len(PARAMETERS)} parameters "
            "clearly away from the truth. The model has no defence against careless answers.",
        ),
    )


def simulation_finding(recovery: Finding | None, contamination: Finding | None) -> Finding:
    parts = [part for part in (recovery, contamination) if part]
    return Finding(
        status=max((part.status for part in parts), key=get_args(Status).index),
        headline=" ".join(part.headline for part in parts),
        warnings=tuple(warning for part in parts for warning in part.warnings),
        details=tuple(detail for part in parts for detail in part.details),
    )
