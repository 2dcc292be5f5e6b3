"""The recovery of each class of patient, from a model with or without its cohort.

A class's curves are those of a new patient who is like one of its members, picked at random. They
therefore show how such patients differ, as well as what the model does not know.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd

from ...arrays import Bools, Floats
from ...cohort.cohort import BASELINE, Cohort
from ...errors import InputError
from ...explore.averages import visit_scores
from ...explore.regression import fit_regression
from ...model.curve_band import CurveBand, curve_times
from ...model.fitted import RecoveryModel
from .members import ClassSize, Levels, Members, find_feature

MAX_CLASSES = 24
MAX_SCORES_SHOWN = 400
_DRAWS = 2048


@dataclass(frozen=True, eq=False)
class Observed:
    """A class's own scores, and what the scaled regression makes of its patients.

    `by_visit` has the columns visit, n, median and regression. `scores` has time and value, for
    all `n_scores` of them or for an even sample of MAX_SCORES_SHOWN.
    """

    by_visit: pd.DataFrame
    scores: pd.DataFrame
    n_scores: int


@dataclass(frozen=True, eq=False)
class ClassCurve:
    levels: tuple[str, ...]
    size: ClassSize
    band: CurveBand
    observed: Observed | None


@dataclass(frozen=True, eq=False)
class ClassCurves:
    """Values are shares of baseline if `scaled`, and otherwise in the instrument's units.

    `left_out` counts the classes beyond MAX_CLASSES.
    """

    model: RecoveryModel
    by: tuple[str, ...]
    only: Levels
    scaled: bool
    classes: tuple[ClassCurve, ...]
    left_out: int
    from_model_alone: bool

    @property
    def visits(self) -> tuple[float, ...]:
        return self.model.summary.known_visits

    def describe(self, curve: ClassCurve) -> tuple[str, ...]:
        """Such as ("age: under 55", "nerve sparing: yes")."""
        return tuple(f"{name}: {level}" for name, level in zip(self.by, curve.levels, strict=True))

    def table(self) -> pd.DataFrame:
        """A row for each class and visit, with the baseline as visit 0."""
        blocks = []
        for curve in self.classes:
            band, visits = curve.band, (0.0, *self.visits)
            names = "; ".join(self.describe(curve)) or "all"
            block = pd.DataFrame({"class": names, "patients": curve.size.text, "visit": visits})
            for name in ("median", "lower", "upper"):
                block[name] = [band.at(getattr(band, name), visit) for visit in visits]
            if curve.observed:
                renamed = {"n": "answered", "median": "observed_median"}
                block = block.merge(curve.observed.by_visit.rename(columns=renamed), how="left")
            blocks.append(block)
        return pd.concat(blocks, ignore_index=True)


def default_grouping(model: RecoveryModel) -> tuple[str, ...]:
    """The model's first two covariates, or only the first if the two make too many classes."""
    first = [feature for feature in model.features.features if len(feature.levels) > 1][:2]
    fits = np.prod([len(feature.levels) for feature in first]) <= MAX_CLASSES
    return tuple(feature.name for feature in (first if fits else first[:1]))


def class_curves(
    model: RecoveryModel,
    cohort: Cohort | None = None,
    by: Sequence[str] | None = None,
    *,
    only: Levels | None = None,
    scaled: bool = False,
) -> ClassCurves:
    """A class for each combination of the levels of `by`, among the patients with `only`'s levels.

    `cohort`, if given, is the one that the model was fitted to.
    """
    by, only = default_grouping(model) if by is None else tuple(by), dict(only or {})
    _require_valid(model, by, only)
    members = Members(model, cohort)
    every = list(product(*(find_feature(model, name).levels for name in by)))
    wanted = {levels: only | dict(zip(by, levels, strict=True)) for levels in every}
    sizes = {levels: members.size(wanted[levels]) for levels in every}
    largest = set(sorted(every, key=lambda levels: -sizes[levels].at_least)[:MAX_CLASSES])

    times = curve_times(model.summary.last_visit, model.summary.known_visits)
    times = times[times >= model.summary.first_visit]
    observer = _Observer(model, cohort, scaled) if cohort else None
    classes = []
    for levels in (levels for levels in every if levels in largest):
        band = _band(model, members.spread_over(wanted[levels], _DRAWS), times, scaled)
        observed = observer.observe(members.inside(wanted[levels])) if observer else None
        classes.append(ClassCurve(levels, sizes[levels], band, observed))
    left_out = len(every) - len(classes)
    return ClassCurves(model, by, only, scaled, tuple(classes), left_out, cohort is None)


def _require_valid(model: RecoveryModel, by: tuple[str, ...], only: Levels) -> None:
    if len({*by, *only}) < len(by) + len(only):
        raise InputError("A covariate was chosen twice for the classes: choose each once.")
    for name, level in only.items():
        levels = find_feature(model, name).levels
        if level not in levels:
            raise InputError(
                f'The model has no "{name}" of "{level}": choose from {", ".join(levels)}.'
            )


def _band(model: RecoveryModel, patients: pd.DataFrame, times: Floats, scaled: bool) -> CurveBand:
    # Kept just above 0, a baseline can be divided by.
    baseline = model.scale.to_unit(patients[BASELINE]).clip(1e-12, 1)
    later = model.posterior.courses(model.features.matrix(patients), baseline, times)
    levels = np.column_stack([baseline, later])
    return CurveBand.of(
        times, levels / baseline[:, None] if scaled else model.scale.to_score(levels)
    )


class _Observer:
    """The cohort's scores and its scaled regression, worked out once for all classes."""

    def __init__(self, model: RecoveryModel, cohort: Cohort, scaled: bool) -> None:
        regression = fit_regression(cohort, model.features)
        predicted = regression.fitted(model.features.matrix(cohort.characteristics), cohort.visits)
        per_visit = visit_scores(cohort)
        if scaled:
            value, exact_value = per_visit["scaled"].to_numpy(), cohort.scaled_score
        else:
            to_score = cohort.scale.to_score
            value, exact_value = to_score(per_visit["score"]), to_score(cohort.score)
            predicted = to_score(predicted * cohort.baseline[:, None])
        last = model.summary.last_visit
        exact = pd.DataFrame({"patient": cohort.patient, "time": cohort.time, "value": exact_value})
        self._predicted = pd.DataFrame(predicted, columns=cohort.visits)
        self._per_visit = per_visit.assign(value=value)[per_visit["visit"] <= last].dropna(
            subset="value"
        )
        self._exact = exact[cohort.visit <= last].dropna()

    def observe(self, inside: Bools) -> Observed | None:
        answers = self._per_visit[inside[self._per_visit["patient"]]]
        if answers.empty:
            return None
        by_visit = answers.groupby("visit")["value"].agg(n="count", median="median")
        by_visit["regression"] = self._predicted[inside].median()
        scores = self._exact.loc[inside[self._exact["patient"]], ["time", "value"]]
        shown = np.linspace(0, len(scores) - 1, min(len(scores), MAX_SCORES_SHOWN)).round()
        return Observed(by_visit.reset_index(), scores.iloc[shown.astype(int)], len(scores))
