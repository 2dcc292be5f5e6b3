"""Which patients a study leaves out, and why."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd

from ..arrays import Bools, Floats, Ints
from ..curve.least_squares import MIN_TIMES, fit_curves
from ..errors import InputError
from ..text.words import patients_text
from .cohort import Cohort
from .filter_settings import CovariateFilter, FilterSettings
from .groups import is_number

FilterKind = Literal["covariate", "low baseline", "above baseline"]

KEPT = -1
# A score on a threshold must not cross it by rounding, nor a level curve by the solver's error.
_ROUNDING = 1e-9
_SOLVER_ERROR = 1e-6


@dataclass(frozen=True)
class FilterStep:
    """`reason` says who was removed, such as "Baseline under 10". It may quote the user's data."""

    kind: FilterKind
    reason: str
    removed: int
    remaining: int


@dataclass(frozen=True, eq=False)
class Filtered:
    """`removed_by` gives, for each patient of `everyone`, a position in `steps`, or KEPT.

    `notes` tell of the patients whom a filter kept because it could not judge them.
    """

    everyone: Cohort
    steps: tuple[FilterStep, ...]
    removed_by: Ints
    notes: tuple[str, ...] = ()

    @property
    def kept(self) -> Bools:
        return self.removed_by == KEPT

    @cached_property
    def cohort(self) -> Cohort:
        return self.everyone.select(self.kept)

    @property
    def flow(self) -> pd.DataFrame:
        """The columns step, removed and remaining, starting from everyone."""
        rows = [(step.reason, step.removed, step.remaining) for step in self.steps]
        start = ("Before any filter", 0, self.everyone.n_patients)
        return pd.DataFrame([start, *rows], columns=["step", "removed", "remaining"])

    @property
    def removed(self) -> pd.DataFrame:
        """The columns patient and reason, indexed by each one's position in `everyone`."""
        positions = np.flatnonzero(~self.kept)
        rows = [(self.everyone.ids[i], self.steps[self.removed_by[i]].reason) for i in positions]
        return pd.DataFrame(rows, index=positions, columns=["patient", "reason"])

    def _after(self, kind: FilterKind, reason: str, out: Bools) -> "Filtered":
        out = out & self.kept
        step = FilterStep(kind, reason, int(out.sum()), int((self.kept & ~out).sum()))
        removed_by = np.where(out, len(self.steps), self.removed_by)
        return replace(self, steps=(*self.steps, step), removed_by=removed_by)


def apply_filters(
    cohort: Cohort, settings: FilterSettings, *, allow_empty: bool = False
) -> Filtered:
    """The covariate filters, then the two clinical ones. A patient counts at the first he fails."""
    result = Filtered(cohort, (), np.full(cohort.n_patients, KEPT))
    for rule in settings.covariates:
        values = cohort.characteristic(rule.name)
        result = result._after("covariate", _reason(rule, values), ~_passes(rule, values))
    if settings.low_baseline:
        side = "over" if cohort.scale.higher_is_worse else "under"
        limit = float(cohort.scale.to_score(settings.low_baseline_threshold))
        out = has_low_baseline(cohort.baseline, settings)
        result = result._after("low baseline", f"Baseline {side} {limit:.6g}", out)
    if settings.removes_above_baseline(cohort.scale):
        result = _remove_above_baseline(result, settings.above_baseline_margin)
    if not allow_empty:
        require_patients(result)
    return result


def has_low_baseline(baseline: Floats | float, settings: FilterSettings) -> Bools:
    """Whether the low-baseline filter removes a patient with this baseline on the unit scale."""
    too_low = np.asarray(baseline) < settings.low_baseline_threshold - _ROUNDING
    return too_low & settings.low_baseline


def filter_finding(filtered: Filtered) -> str:
    total, kept = filtered.everyone.n_patients, int(filtered.kept.sum())
    if kept == total:
        return f"No filter removes anyone: the study keeps {patients_text(total)}."
    largest = max(filtered.steps, key=lambda step: step.removed)
    share = "all" if largest.removed == total - kept else f"{largest.removed:,}"
    return (
        f'The filters keep {kept:,} of {patients_text(total)}. "{largest.reason}" accounts for '
        f"{share} of the {total - kept:,} removed."
    )


def require_patients(filtered: Filtered) -> None:
    for step in filtered.steps:
        if not step.remaining:
            raise InputError(
                f'No patients are left after the filter "{step.reason}": '
                "loosen it or switch it off."
            )


def _passes(rule: CovariateFilter, values: pd.Series) -> Bools:
    if rule.has_limits and not is_number(values):
        raise InputError(f'"{rule.name}" holds categories: filter it by name, not by limits.')
    if rule.levels is not None:
        _require_known_levels(rule.name, rule.levels, values)
    inside = values.notna() if rule.levels is None else values.isin(rule.levels)
    if rule.minimum is not None:
        inside &= values >= rule.minimum
    if rule.maximum is not None:
        inside &= values <= rule.maximum
    return np.where(values.isna(), rule.keep_missing, inside)


def _require_known_levels(name: str, levels: tuple[str, ...], values: pd.Series) -> None:
    if is_number(values):
        raise InputError(f'"{name}" holds numbers: filter it by limits, not by categories.')
    known = list(values.cat.categories)
    for level in levels:
        if level not in known:
            raise InputError(
                f'The filter on "{name}" keeps "{level}", which no patient has: '
                f"choose from {', '.join(known)}."
            )


def _reason(rule: CovariateFilter, values: pd.Series) -> str:
    causes = []
    if rule.minimum is not None:
        causes.append(f"under {rule.minimum:.12g}")
    if rule.maximum is not None:
        causes.append(f"over {rule.maximum:.12g}")
    if rule.levels is not None and not is_number(values):
        causes += [level for level in values.cat.categories if level not in rule.levels]
    if not rule.keep_missing and values.isna().any():
        causes.append("missing")
    return f"{rule.name} is {' or '.join(causes)}" if causes else f"{rule.name}: any value is kept"


def _remove_above_baseline(before: Filtered, margin: float) -> Filtered:
    cohort = before.everyone
    end = cohort.visits[-1]
    # With A free, the curve through a patient's scores is the same whatever his baseline. Taking
    # it as 1 lets a baseline of 0 be judged too.
    own = fit_curves(
        np.ones(cohort.n_patients), cohort.patient, cohort.time, cohort.score, allow_gain=True
    )
    determined = own.n_times >= MIN_TIMES
    limit = cohort.baseline + margin + _SOLVER_ERROR
    # Curves only rise, so one that is above the limit when last seen is still above it at the end.
    seen_above = determined & (own.share_at(np.minimum(own.last_time, end)) > limit)
    heading = determined & ~seen_above & (own.share_at(end) > limit)

    unjudged = {
        "with fewer than three follow-up scores, too few to tell where a curve ends": ~determined,
        "whose curve would pass the baseline only if extended beyond the last score given": heading,
    }
    notes = [
        f"The above-baseline filter kept {patients_text(count)} {why}."
        for why, patients in unjudged.items()
        if (count := int((before.kept & patients).sum()))
    ]
    side = "better than" if cohort.scale.higher_is_worse else "above"
    by = f"more than {margin * cohort.scale.span:.6g} points " if margin else ""
    reason = f"Ends {by}{side} baseline"
    return replace(before._after("above baseline", reason, seen_above), notes=tuple(notes))
