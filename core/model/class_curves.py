"""The recovery of each class of patient, from a model with or without its cohort.

A class's curves are those of a new patient who is like one of its members, picked at random. They
therefore show how such patients differ, as well as what the model does not know.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd

from ..arrays import Bools, Floats
from ..cohort.cohort import BASELINE, Cohort
from ..errors import InputError
from ..explore.averages import visit_scores
from ..explore.regression import fit_regression
from .class_members import ClassSize, Levels, Members, find_feature
from .course import expected_course
from .fitted import RecoveryModel
from .population import Population

MAX_CLASSES = 24
N_EXAMPLES = 20
MAX_SCORES_SHOWN = 400
RANGE = (0.1, 0.9)

_DRAWS = 2048
_CURVE_POINTS = 25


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
    """Each curve has the baseline first, and then a value at each of `ClassCurves.times`.

    `lower` and `upper` hold 80% of the curves. `examples` has a row per posterior curve.
    """

    levels: tuple[str, ...]
    size: ClassSize
    lower: Floats
    median: Floats
    upper: Floats
    examples: Floats
    observed: Observed | None


@dataclass(frozen=True, eq=False)
class ClassCurves:
    """Values are shares of baseline if `scaled`, and otherwise in the instrument's units.

    `times` starts at 0, the bottom of the drop. `left_out` counts the classes beyond MAX_CLASSES.
    """

    model: RecoveryModel
    by: tuple[str, ...]
    only: Levels
    scaled: bool
    times: Floats
    classes: tuple[ClassCurve, ...]
    left_out: int
    from_model_alone: bool

    @property
    def visits(self) -> tuple[float, ...]:
        return _visits(self.model)

    def at(self, curve: Floats, time: float) -> float:
        """One of a class's curves, at a time after treatment."""
        return float(np.interp(time, self.times, curve[1:]))

    def describe(self, curve: ClassCurve) -> tuple[str, ...]:
        """Such as ("age: under 55", "nerve sparing: yes")."""
        return tuple(f"{name}: {level}" for name, level in zip(self.by, curve.levels, strict=True))

    def table(self) -> pd.DataFrame:
        """A row for each class and visit, with the baseline as visit 0."""
        blocks = []
        for curve in self.classes:
            names = "; ".join(self.describe(curve)) or "all"
            lines = {"median": curve.median, "lower": curve.lower, "upper": curve.upper}
            block = pd.DataFrame(
                {"class": names, "patients": curve.size.text, "visit": [0.0, *self.visits]}
                | {
                    name: [line[0], *(self.at(line, visit) for visit in self.visits)]
                    for name, line in lines.items()
                }
            )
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

    # Closer together early on, where the curves bend most.
    grid = model.summary.last_visit * np.linspace(0, 1, _CURVE_POINTS) ** 2
    times = np.union1d(grid, _visits(model))
    observer = _Observer(model, cohort, scaled) if cohort else None
    classes = []
    for levels in (levels for levels in every if levels in largest):
        values = _posterior_values(
            model, members.spread_over(wanted[levels], _DRAWS), times, scaled
        )
        lower, median, upper = np.quantile(values, [RANGE[0], 0.5, RANGE[1]], axis=0)
        observed = observer.observe(members.inside(wanted[levels])) if observer else None
        classes.append(
            ClassCurve(levels, sizes[levels], lower, median, upper, _examples(values), observed)
        )
    left_out = len(every) - len(classes)
    return ClassCurves(model, by, only, scaled, times, tuple(classes), left_out, cohort is None)


def _visits(model: RecoveryModel) -> tuple[float, ...]:
    return tuple(sorted({*model.summary.visits, model.summary.last_visit}))


def _require_valid(model: RecoveryModel, by: tuple[str, ...], only: Levels) -> None:
    if len({*by, *only}) < len(by) + len(only):
        raise InputError("A covariate was chosen twice for the classes: choose each once.")
    for name, level in only.items():
        levels = find_feature(model, name).levels
        if level not in levels:
            raise InputError(
                f'The model has no "{name}" of "{level}": choose from {", ".join(levels)}.'
            )


def _posterior_values(
    model: RecoveryModel, patients: pd.DataFrame, times: Floats, scaled: bool
) -> Floats:
    """A curve for each patient, each under a posterior draw of its own, with the baseline first."""
    draws = model.population.resized(len(patients))
    shift = np.einsum("dpk,dk->dp", draws.b, model.features.matrix(patients))
    shifted = Population.of(draws.z + shift, draws.b[:, :, :0], draws.phi, draws.boundary_values)
    held = expected_course(shifted, np.empty(0), 1.0, len(patients)).levels(times)
    shares = np.column_stack([np.ones(len(held)), held])
    if scaled:
        return shares
    baseline = model.scale.to_unit(patients[BASELINE]).clip(0, 1)
    return model.scale.to_score(baseline[:, None] * shares)


def _examples(values: Floats) -> Floats:
    """Equally likely curves, spread evenly over where they end."""
    ranks = (np.arange(N_EXAMPLES) + 0.5) / N_EXAMPLES * len(values)
    return values[np.argsort(values[:, -1])[ranks.astype(int)]]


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
