"""The verdicts of the predictive checks."""

import numpy as np
import pandas as pd
from scipy.special import bdtrc

from ...cohort.cohort import Cohort
from ...cohort.score_text import score_decimals
from ...model.settings import Settings
from ...text.numbers import number_text
from ...text.times import at_visit
from ...text.words import listed
from ..finding import Finding
from .predictive import ALPHA, CHANGES, PredictiveCheck

# A patient is extreme in either of the outer bars of the histogram.
TAIL = 0.05
_MATERIAL_EXCESS = 0.02


def predictive_finding(check: PredictiveCheck) -> Finding:
    """All of the checks in one verdict."""
    parts = {
        "the average course": _statistic_warnings(check),
        "single patients' courses": _patient_warnings(check),
        "the answers at the ends of the scale": boundary_finding(check).warnings,
    }
    if missed := [name for name, warnings in parts.items() if warnings]:
        matched = [name for name in parts if name not in missed]
        return Finding(
            status="fail",
            headline=f"The model fails to reproduce {listed(missed)}.",
            warnings=tuple(warning for warnings in parts.values() for warning in warnings),
            details=(f"No fault was found in {' or in '.join(matched)}.",) if matched else (),
        )
    return Finding(
        status="pass",
        headline="Data made up by the model looks like this cohort: in the drop and the "
        "recovery, on average and patient by patient, and in the answers at the ends of the scale.",
    )


def change_finding(check: PredictiveCheck) -> Finding:
    if warnings := _statistic_warnings(check) + _patient_warnings(check):
        headline = "The model does not reproduce how far patients drop and recover."
        return Finding(status="fail", headline=headline, warnings=warnings)
    headline = "The model reproduces how far patients drop and recover, on average and one by one."
    return Finding(status="pass", headline=headline)


def boundary_finding(check: PredictiveCheck) -> Finding:
    misfits = check.boundary_table[check.boundary_table.misfit]
    groups = misfits.groupby(["boundary", misfits.observed > misfits.replicated], sort=False)
    if warnings := tuple(_boundary_warning(rows, check.cohort) for _, rows in groups):
        headline = "The model misses how often patients give the worst or the best possible score."
        return Finding(status="fail", headline=headline, warnings=warnings)
    headline = "The model matches how often patients give the worst and the best possible score."
    return Finding(status="pass", headline=headline)


def calls_for_remedy(check: PredictiveCheck, settings: Settings) -> bool:
    """Whether boundary answers vary by visit, where the paper's form holds them constant."""
    is_constant = getattr(settings.model.options, "boundary", None) == "constant"
    return is_constant and bool(check.boundary_table.misfit.any())


def _boundary_warning(rows: pd.DataFrame, cohort: Cohort) -> str:
    excess = rows.observed - rows.replicated
    worst = rows.iloc[int(np.argmax(excess.abs()))]
    floor = worst["boundary"] == "floor"
    score = float(cohort.scale.to_score(0 if floor else 1))
    others = [f"{visit:.4g}" for visit in rows.visit if visit != worst["visit"]]
    unit = cohort.unit if len(others) > 1 else cohort.unit.removesuffix("s")
    also = f" It misses in the same way at {unit} {listed(others)}."
    return (
        f"At {at_visit(worst['visit'], cohort.unit)}, {worst['observed']:.0%} of answers are "
        f"exactly {score:g}, the {'worst' if floor else 'best'} possible score, where the model "
        f"expects {worst['replicated']:.0%}.{also if others else ''}"
    )


def _statistic_warnings(check: PredictiveCheck) -> tuple[str, ...]:
    """A change that is missed both in points and as a share is named once."""
    table, warnings = check.statistics_table, []
    for position, change in enumerate(CHANGES):
        pair = table.iloc[position :: len(CHANGES)]
        if pair.misfit.any():
            row = pair[pair.misfit].iloc[0]
            in_points = row["unit"] == "points"
            decimals = score_decimals(check.cohort.scale) + 1 if in_points else 1
            observed, expected, lower, upper = (
                number_text(row[name], decimals)
                for name in ("observed", "replicated", "lower", "upper")
            )
            warnings.append(
                f"The average {change.lower()} is {observed}"
                f"{' points' if in_points else '% of baseline'}, where the model expects "
                f"{expected} ({lower} to {upper})."
            )
    return tuple(warnings)


def _patient_warnings(check: PredictiveCheck) -> tuple[str, ...]:
    warnings = []
    for change, values in zip(CHANGES, check.p_values.T, strict=True):
        judged = values[~np.isnan(values)]
        counts = {"larger": (judged < TAIL).sum(), "smaller": (judged > 1 - TAIL).sum()}
        for side, count in counts.items():
            material = count > (TAIL + _MATERIAL_EXCESS) * len(judged)
            if material and bdtrc(count - 1, len(judged), TAIL) < ALPHA / (2 * len(CHANGES)):
                warnings.append(
                    f"For {count:,} of {len(judged):,} patients the {change.lower()} is far {side} "
                    f"than the model expects. Chance would give about {TAIL * len(judged):.0f}."
                )
    return tuple(warnings)
