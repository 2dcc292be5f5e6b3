"""Who a class's curves are drawn for: its patients or, from a model alone, typical ones."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...arrays import Bools, Floats
from ...cohort.cohort import BASELINE, Cohort
from ...cohort.features import Feature
from ...errors import InputError
from ...model.fitted import RecoveryModel
from ...model.summary import SMALLEST_COUNT, Count

# A level of each of some features, by the feature's name.
Levels = Mapping[str, str]


@dataclass(frozen=True)
class ClassSize:
    """`text` is such as "40" or "fewer than 5". `at_least` is 0 where the size is unknown."""

    text: str
    at_least: int
    few: bool

    @property
    def label(self) -> str:
        return f"n = {self.text}" if self.text[0].isdigit() else f"n: {self.text}"


class Members:
    """The rows of `table`, like `Cohort.characteristics`, stand for `weights` patients each."""

    def __init__(self, model: RecoveryModel, cohort: Cohort | None) -> None:
        self._model, self._are_patients = model, cohort is not None
        if cohort is None:
            self.table, self.weights = _typical_patients(model)
        else:
            self.table, self.weights = cohort.characteristics, np.ones(cohort.n_patients)
        self._classes = model.features.classes(self.table)

    def inside(self, levels: Levels) -> Bools:
        inside = np.ones(len(self.table), dtype=bool)
        for name, level in levels.items():
            inside &= np.asarray(self._classes[name] == level)
        return inside

    def spread_over(self, levels: Levels, n_rows: int) -> pd.DataFrame:
        """Exactly `n_rows` rows, in proportion to the class's members.

        A class without members borrows everyone, and gives them its own levels.
        """
        inside = self.inside(levels)
        weights = self.weights * inside if inside.any() else self.weights
        marks = (np.arange(n_rows) + 0.5) / n_rows * weights.sum()
        rows = self.table.iloc[np.searchsorted(np.cumsum(weights), marks)]
        if inside.any():
            return rows
        rows = rows.copy()
        for name, level in levels.items():
            rows[name] = typical_value(self._model, find_feature(self._model, name), level)
        return rows

    def size(self, levels: Levels) -> ClassSize:
        if self._are_patients:
            n = int(self.inside(levels).sum())
            return ClassSize(f"{n:,}", n, n < SMALLEST_COUNT)
        summary = self._model.summary
        count = summary.patients
        if levels:
            n = int(self.weights[self.inside(levels)].sum()) if summary.classes else 0
            exact = bool(summary.classes) and all(each.patients.exact for each in summary.classes)
            count = Count.of(n, exact=exact)
            # Classes too small to be recorded may together be large.
            if count.few and not exact and len(levels) < len(self._model.features.features):
                return ClassSize("not recorded", 0, False)
        return ClassSize(str(count), count.n, count.few)


def find_feature(model: RecoveryModel, name: str) -> Feature:
    for feature in model.features.features:
        if feature.name == name:
            return feature
    known = ", ".join(feature.name for feature in model.features.features)
    remedy = f"choose from {known}" if known else "fit it with covariates first"
    raise InputError(f'The model has no covariate called "{name}": {remedy}.')


def _typical_patients(model: RecoveryModel) -> tuple[pd.DataFrame, Floats]:
    """One for each class that the model records, or else one with every first level."""
    features, recorded = model.features.features, model.summary.classes
    classes: list[tuple[str | None, ...]] = [each.levels for each in recorded]
    first_levels = tuple(None if each.kind == "number" else each.levels[0] for each in features)
    rows = [
        {BASELINE: float(np.mean(usual_limits(model, BASELINE)))}
        | {
            feature.name: typical_value(model, feature, level)
            for feature, level in zip(features, levels, strict=True)
        }
        for levels in classes or [first_levels]
    ]
    return pd.DataFrame(rows), np.array([each.patients.n for each in recorded] or [1], dtype=float)


def typical_value(model: RecoveryModel, feature: Feature, level: str | None) -> str | float:
    """A category as it is, and for a bin the middle of the part where patients are usual."""
    if level is None:
        return float(np.mean(usual_limits(model, feature.name)))
    if feature.kind == "category":
        return level
    position = feature.levels.index(level)
    low, high = (-np.inf, *feature.edges, np.inf)[position : position + 2]
    middle = np.clip(usual_limits(model, feature.name), low, high).mean()
    return float(min(middle, np.nextafter(high, -np.inf)))


def usual_limits(model: RecoveryModel, name: str) -> tuple[float, float]:
    if usual := model.summary.usual_range(name):
        return usual.low, usual.high
    if name == BASELINE:
        return model.scale.low, model.scale.high
    feature = find_feature(model, name)
    if feature.kind == "bins":
        return feature.edges[0], feature.edges[-1]
    return feature.centres[0] - 2 * feature.scales[0], feature.centres[0] + 2 * feature.scales[0]
