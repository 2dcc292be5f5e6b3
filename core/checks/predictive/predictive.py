"""Posterior predictive checks: the cohort beside copies of it that the fitted model makes up."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ...arrays import Bools, Floats, Ints
from ...cohort.cohort import Cohort
from ...model.curve_band import curve_times
from ...model.fitted import Fit

CHANGES = ("Total drop", "Initial drop", "Recovery")
STATISTICS = (*CHANGES, *(f"{name}, share of baseline" for name in CHANGES))
BOUNDARIES = ("floor", "ceiling")
# Fewer replicates for a cohort so large that they would hold more than this many scores.
_REPLICATES, _MOST_SCORES = (500, 2000), 20_000_000
_SCORES_AT_ONCE = 500
# The chance that a family of comparisons raises any alarm when the model is right.
ALPHA = 0.01
# For each of the six averages. They come in three close pairs, so together they are near ALPHA.
STATISTIC_ALPHA = 0.005
# A large cohort makes every gap significant, so one must also be big enough to matter.
MATERIAL_STATISTIC = 0.01
MATERIAL_SHARE = 0.02


@dataclass(frozen=True, eq=False)
class PredictiveCheck:
    """Replicates keep each patient's visits and use his own fitted curves.

    `statistics` and `shares` have the observed cohort in their first row, then the replicates.
    `p_values` (patients by CHANGES) is the chance of a larger change than his own, ties split.
    Dividing by a patient's baseline does not alter it. It is NaN where there is no change to see.
    `gaps` is his own change less the replicates' mean.
    """

    cohort: Cohort
    statistics: Floats
    shares: Floats
    p_values: Floats
    gaps: Floats

    @cached_property
    def statistics_table(self) -> pd.DataFrame:
        """Changes in score points, and in per cent of baseline. A drop is a change for worse."""
        units = np.repeat([self.cohort.scale.span, 100.0], len(CHANGES))
        table = _compare(self.statistics * units)
        table.insert(0, "statistic", STATISTICS)
        table.insert(1, "unit", np.repeat(["points", "%"], len(CHANGES)))
        material = (table.observed - table.replicated).abs() > MATERIAL_STATISTIC * units
        return table.assign(misfit=(table.p_value < STATISTIC_ALPHA) & material)

    @cached_property
    def boundary_table(self) -> pd.DataFrame:
        """The floor is the worst possible score, and the ceiling the best."""
        visits, counts = np.unique(self.cohort.visit, return_counts=True)
        n = np.tile(counts, len(BOUNDARIES))
        table = _compare(self.shares)
        table.insert(0, "boundary", np.repeat(BOUNDARIES, len(visits)))
        table.insert(1, "visit", np.tile(visits, len(BOUNDARIES)))
        table.insert(2, "n", n)
        # On this scale a share has a spread near 1, however rare it is.
        steadied = 2 * np.sqrt(n) * np.arcsin(np.sqrt((self.shares * n + 3 / 8) / (n + 3 / 4)))
        material = (table.observed - table.replicated).abs() > MATERIAL_SHARE
        return table.assign(misfit=beyond_chance(steadied, 0.7) & material)

    @cached_property
    def patient_table(self) -> pd.DataFrame:
        """Everyone, worst fit first, indexed by position in the cohort."""
        tails = np.nan_to_num(np.minimum(self.p_values, 1 - self.p_values), nan=0.5)
        everyone, worst = np.arange(self.cohort.n_patients), tails.argmin(axis=1)
        gap = self.gaps[everyone, worst] * self.cohort.scale.span
        columns = {"patient": self.cohort.ids, "statistic": np.array(CHANGES)[worst], "gap": gap}
        table = pd.DataFrame(columns).join(pd.DataFrame(self.p_values, columns=_P_COLUMNS))
        return table.iloc[np.lexsort((-np.abs(gap), tails[everyone, worst]))]

    def p_value_histogram(self) -> pd.DataFrame:
        edges = np.linspace(0, 1, 21)
        parts = []
        for name, values in zip(CHANGES, self.p_values.T, strict=True):
            counts = np.histogram(values[~np.isnan(values)], edges)[0]
            columns = {"from": edges[:-1], "to": edges[1:], "patients": counts}
            parts.append(pd.DataFrame({"statistic": name, **columns, "even": counts.mean()}))
        return pd.concat(parts, ignore_index=True)


_P_COLUMNS = tuple(f"p_{name.lower().replace(' ', '_')}" for name in CHANGES)


def check_predictions(fit: Fit, cohort: Cohort, seed: int) -> PredictiveCheck:
    rng = np.random.default_rng(seed)
    replicates = int(np.clip(_MOST_SCORES // len(cohort.score), *_REPLICATES))
    visit = np.searchsorted(cohort.visits, cohort.visit)
    sums = np.zeros((1 + replicates, len(STATISTICS)))
    on_boundary = np.zeros((1 + replicates, len(BOUNDARIES) * len(cohort.visits)))
    p_values, gaps = [], []
    for patients, rows in _patient_blocks(cohort):
        whose, baseline = cohort.patient[rows], cohort.baseline[patients]
        scores = np.vstack([cohort.score[rows], fit.replicate(cohort, rows, replicates, rng)])
        changes = _changes(scores, whose, baseline)
        relative = changes[:, baseline > 0] / baseline[baseline > 0, None]
        sums += np.hstack([changes.sum(axis=1), relative.sum(axis=1)])
        at_visit = np.eye(len(cohort.visits))[visit[rows]]
        on_boundary += np.hstack([(scores == 0) @ at_visit, (scores == 1) @ at_visit])
        p_values.append(np.where(np.ptp(changes, axis=0) > 0, split_tail(changes), np.nan))
        gaps.append(changes[0] - changes[1:].mean(axis=0))
    counted = np.repeat([cohort.n_patients, (cohort.baseline > 0).sum()], len(CHANGES))
    shares = on_boundary / np.tile(np.bincount(visit), len(BOUNDARIES))
    return PredictiveCheck(cohort, sums / counted, shares, np.vstack(p_values), np.vstack(gaps))


def fitted_ranges(fit: Fit, cohort: Cohort, patients: list[int]) -> pd.DataFrame:
    """Each patient's own median curve and the 80% range of his scores, with his position."""
    times, tables = curve_times(cohort.time.max(), points=40), []
    for patient in patients:
        own = fit.own_prediction(cohort, patient)
        ends = cohort.scale.to_score(own.scores(times).quantiles([0.1, 0.9]))
        median = cohort.scale.to_score(own.median(times))
        columns = {"median": median, "lower": ends.min(axis=0), "upper": ends.max(axis=0)}
        tables.append(pd.DataFrame({"position": patient, "time": times, **columns}))
    return pd.concat(tables, ignore_index=True)


def own_scores(cohort: Cohort, patients: list[int]) -> pd.DataFrame:
    """The columns position, time and score, with each baseline at time 0."""
    rows = np.isin(cohort.patient, patients)
    levels = np.concatenate([cohort.baseline[patients], cohort.score[rows]])
    return pd.DataFrame(
        {
            "position": np.concatenate([patients, cohort.patient[rows]]),
            "time": np.concatenate([np.zeros(len(patients)), cohort.time[rows]]),
            "score": cohort.scale.to_score(levels),
        }
    )


def split_tail(values: Floats) -> Floats:
    """The share of the later rows that exceed the first, with a tie counting as half."""
    return (values[1:] > values[0]).mean(axis=0) + (values[1:] == values[0]).mean(axis=0) / 2


def beyond_chance(values: Floats, least_spread: float) -> Bools:
    """Which entries of the first row stray further than any entry does in all but ALPHA of the
    later rows. That allows for the number of comparisons and for their dependence."""
    spread = np.maximum(values[1:].std(axis=0), least_spread)
    distance = np.abs(values - values[1:].mean(axis=0)) / spread
    return distance[0] > np.quantile(distance[1:].max(axis=1), 1 - ALPHA)


def _changes(scores: Floats, whose: Ints, baseline: Floats) -> Floats:
    """Rows by patients by CHANGES."""
    starts = np.unique(whose, return_index=True)[1]
    first, last = scores[:, starts], scores[:, np.append(starts[1:], len(whose)) - 1]
    return np.stack([baseline - last, baseline - first, last - first], axis=-1)


def _compare(values: Floats) -> pd.DataFrame:
    """With the replicates' 95% range, and a two-sided p-value."""
    lower, upper = np.quantile(values[1:], [0.025, 0.975], axis=0)
    above = split_tail(values)
    table = pd.DataFrame({"observed": values[0], "replicated": values[1:].mean(axis=0)})
    return table.assign(lower=lower, upper=upper, p_value=2 * np.minimum(above, 1 - above))


def _patient_blocks(cohort: Cohort) -> Iterator[tuple[slice, slice]]:
    """Runs of patients and the rows of their scores, few enough to hold with all their draws."""
    step = max(1, _SCORES_AT_ONCE * cohort.n_patients // len(cohort.score))
    for start in range(0, cohort.n_patients, step):
        stop = min(start + step, cohort.n_patients)
        yield slice(start, stop), slice(*np.searchsorted(cohort.patient, [start, stop]))
