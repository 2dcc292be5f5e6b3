"""Each patient's own least-squares curve, for all patients at once.

For a fixed C the curve is linear: g(t) = start + rise·(1 − exp(−t/C)), where start = (1 − A)(1 − B)
and rise = (1 − A)·B. The best start and rise within their bounds have a closed form, which leaves
a search over C alone: a grid to find each patient's valleys, and golden sections to descend them.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Bools, Floats, Ints
from .shape import Curves, shape

MIN_TIMES = 3
# Beyond these multiples of a patient's first and last time, the curve is a step or a straight line.
SHORTEST_C, LONGEST_C = 0.05, 1000.0

_GRID_POINTS = 56
_VALLEYS = 2
_SECTIONS = 24
_GOLDEN = (np.sqrt(5) - 1) / 2
_TINY = 1e-30
# As shares of baseline: a change too small to time, and the most that may be left to extrapolate.
_NEGLIGIBLE = 0.05
_STILL_TO_COME = 0.15


@dataclass(frozen=True, eq=False)
class PatientCurves:
    """An entry per patient. A baseline of 0 has no curve, and its A, B and C are NaN.

    `determined` says, for "A", "B" and "C", whose visits pin that estimate down.
    """

    curves: Curves
    n_times: Ints
    first_time: Floats
    last_time: Floats
    determined: dict[str, Bools]

    def estimates(self, letter: str) -> Floats:
        return {"A": self.curves.a, "B": self.curves.b, "C": self.curves.c}[letter]

    def share_at(self, time: ArrayLike) -> Floats:
        """Each patient's g, at one time or at a time each."""
        return shape(time, self.curves.a, self.curves.b, self.curves.c)


def fit_curves(
    baseline: Floats, patient: Ints, time: Floats, score: Floats, *, allow_gain: bool = False
) -> PatientCurves:
    """From a baseline per patient, and scores on the unit scale in order of patient and time.

    With `allow_gain`, A may go below 0, so that a curve can end above its baseline.
    """
    scaled = score / np.where(baseline, baseline, np.inf)[patient]
    series = _Series(patient, time, scaled, allow_gain)
    c = np.exp(_best_log_c(series))
    start, rise, _ = series.solve(c)
    level = start + rise
    b = rise / np.maximum(level, _TINY)
    curves = Curves(*(np.where(baseline > 0, each, np.nan) for each in (1 - level, b, c)))
    determined = _determined(curves, series)
    return PatientCurves(curves, series.n_times, series.first_time, series.last_time, determined)


class _Series:
    """The scaled scores, with the sums per patient that do not depend on C."""

    def __init__(self, patient: Ints, time: Floats, scaled: Floats, allow_gain: bool) -> None:
        self.patient, self.time, self.allow_gain = patient, time, allow_gain
        self.count = np.bincount(patient)
        self.starts = np.cumsum(self.count) - self.count
        self.first_time = self.time[self.starts]
        self.last_time = self.time[self.starts + self.count - 1]
        is_new_time = np.diff(self.time, prepend=np.nan) != 0
        is_new_time[self.starts] = True
        self.n_times = np.bincount(patient[is_new_time])
        self.mean = self.total(scaled) / self.count
        self.centred = scaled - self.mean[self.patient]

    def total(self, values: Floats) -> Floats:
        return np.add.reduceat(values, self.starts)

    def solve(self, c: Floats) -> tuple[Floats, Floats, Floats]:
        """Each patient's best start and rise at his `c`, and their error less a constant."""
        done = -np.expm1(-self.time / c[self.patient])
        mean_done = self.total(done) / self.count
        done -= mean_done[self.patient]
        spread, cross = self.total(done * done), self.total(done * self.centred)
        start, rise = self._candidates(mean_done, spread, cross)
        offset = self.mean - start - rise * mean_done
        error = rise * (rise * spread - 2 * cross) + self.count * offset**2
        best = error.argmin(axis=0), np.arange(len(c))
        return start[best], rise[best], error[best]

    def error(self, log_c: Floats) -> Floats:
        return self.solve(np.exp(log_c))[2]

    def _candidates(self, done: Floats, spread: Floats, cross: Floats) -> tuple[Floats, Floats]:
        """The minimum on each edge of the allowed region, and inside it. One of them is best."""
        n, mean, zero = self.count, self.mean, np.zeros_like(done)
        top = np.inf if self.allow_gain else 1.0
        from_zero = np.clip((cross + n * done * mean) / (spread + n * done**2), 0, top)
        inner_rise = np.clip(cross / (spread + _TINY), 0, top)
        inner_start = np.clip(mean - inner_rise * done, 0, top - inner_rise)
        lines = [(np.clip(mean, 0, top), zero), (zero, from_zero), (inner_start, inner_rise)]
        if not self.allow_gain:
            left = 1 - done
            to_full = (cross + n * left * (1 - mean)) / (spread + n * left**2 + _TINY)
            to_full = np.clip(to_full, 0, 1)
            lines.append((1 - to_full, to_full))
        starts, rises = zip(*lines, strict=True)
        return np.array(starts), np.array(rises)


def _best_log_c(series: _Series) -> Floats:
    low, high = np.log(SHORTEST_C * series.first_time), np.log(LONGEST_C * series.last_time)
    grid = np.linspace(low, high, _GRID_POINTS)
    errors = np.array([series.error(log_c) for log_c in grid])
    walled = np.pad(errors, ((1, 1), (0, 0)), constant_values=np.inf)
    is_valley = (errors < walled[:-2]) & (errors <= walled[2:])
    valleys = np.argsort(np.where(is_valley, errors, np.inf), axis=0, kind="stable")[:_VALLEYS]
    everyone = np.arange(len(low))
    found = [grid[valleys[0], everyone]]
    for valley in valleys:
        below, above = np.maximum(valley - 1, 0), np.minimum(valley + 1, _GRID_POINTS - 1)
        found.append(_descend(series, grid[below, everyone], grid[above, everyone]))
    best = np.argmin([series.error(log_c) for log_c in found], axis=0)
    return np.array(found)[best, everyone]


def _descend(series: _Series, near: Floats, far: Floats) -> Floats:
    """Golden-section search. The best point so far stays closer to `near` than to `far`."""
    best = far + _GOLDEN * (near - far)
    least = series.error(best)
    for _ in range(_SECTIONS):
        trial = near + _GOLDEN * (far - near)
        error = series.error(trial)
        better = error < least
        near, far = np.where(better, best, trial), np.where(better, far, near)
        best, least = np.where(better, trial, best), np.minimum(error, least)
    return best


def _determined(curves: Curves, series: _Series) -> dict[str, Bools]:
    """A needs visits after the recovery, B a visit early in it, and C both and a rise to time."""
    first, last = series.first_time, series.last_time
    level = 1 - curves.a
    missing_first, missing_last = (level * curves.b * np.exp(-t / curves.c) for t in (first, last))
    enough = (series.n_times >= MIN_TIMES) & np.isfinite(level)
    rises = enough & (missing_first - missing_last >= _NEGLIGIBLE)
    if not enough.any():
        return dict.fromkeys("ABC", enough)
    # A level series may have missed the recovery altogether, so the cohort says when to look.
    typical = np.median(curves.c[rises]) if rises.any() else np.inf
    seen_late = last >= min(2 * typical, np.median(last[enough]) / 2)
    seen_early = first <= np.where(rises, 2 * curves.c, max(typical, np.median(first[enough])))
    a = enough & seen_late & (missing_last <= _STILL_TO_COME)
    starts_at_zero = rises & (level * (1 - curves.b) < _NEGLIGIBLE * (level - missing_last))
    b = (a | starts_at_zero) & seen_early & (level >= _NEGLIGIBLE)
    return {"A": a, "B": b, "C": a & seen_early & rises & (curves.c <= last)}
