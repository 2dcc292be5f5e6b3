"""From covariates to the standardised columns that the model sees."""

from collections.abc import Sequence
from typing import Literal, Self

import numpy as np
import pandas as pd
from pydantic import PositiveFloat, model_validator

from ..arrays import Floats
from ..errors import InputError
from ..record import Record
from ..text.numbers import as_given
from ..text.words import listed
from .cohort import Cohort
from .groups import bin_labels, group, is_number, quantile_edges


class Covariate(Record):
    """A covariate chosen for the model. With `edges`, a number is cut into bins."""

    name: str
    edges: tuple[float, ...] = ()

    @model_validator(mode="after")
    def _edges_increase(self) -> Self:
        if list(self.edges) != sorted(set(self.edges)):
            raise InputError(
                f'The bin edges of "{self.name}" are out of order or repeated: '
                "list each once, from low to high."
            )
        return self


class Feature(Record):
    """A covariate as learnt from the training patients.

    A number is one column. Bins and categories are an indicator for each level but the first.
    A number's `edges` only sort patients into classes for display, and never reach the model.
    """

    name: str
    kind: Literal["number", "bins", "category"]
    edges: tuple[float, ...] = ()
    levels: tuple[str, ...]
    centres: tuple[float, ...] = ()
    scales: tuple[PositiveFloat, ...] = ()

    @property
    def column_names(self) -> tuple[str, ...]:
        if self.kind == "number":
            return (self.name,)
        return tuple(f"{self.name}={level}" for level in self.levels[1:])

    @property
    def description(self) -> str:
        if self.kind == "number":
            return f"{self.name} (continuous)"
        if self.kind == "bins":
            return f"{self.name} (cut at {listed([as_given(edge) for edge in self.edges])})"
        return f"{self.name} ({len(self.levels)} categories, against “{self.levels[0]}”)"

    def classify(self, values: pd.Series) -> pd.Categorical:
        """Each patient's level, and missing for a category that training never saw."""
        if self.kind == "category":
            return pd.Categorical(values).set_categories(self.levels)
        return group(values.astype(float), self.edges)

    def raw_columns(self, values: pd.Series) -> Floats:
        if self.kind == "number":
            return values.to_numpy(dtype=float)[:, None]
        codes = self.classify(values).codes[:, None]
        return np.where(codes < 0, np.nan, codes == np.arange(1, len(self.levels)))


class FeatureSet(Record):
    """All of a model's features. It may be empty."""

    features: tuple[Feature, ...] = ()

    @property
    def column_names(self) -> tuple[str, ...]:
        return tuple(name for feature in self.features for name in feature.column_names)

    def matrix(self, patients: pd.DataFrame, *, allow_unseen: bool = False) -> Floats:
        """A standardised row for each row of `patients`, a table like `Cohort.characteristics`.

        With `allow_unseen`, a level that training never saw counts as the training average.
        """
        blocks = [np.empty((len(patients), 0))]
        for feature in self.features:
            values = _complete_values(patients, feature.name)
            if feature.kind != "category":
                _require_numbers(values, feature.name)
            elif not allow_unseen and (unknown := ~values.isin(feature.levels)).any():
                raise InputError(
                    f'The model has no "{feature.name}" of "{values[unknown].iloc[0]}": '
                    f"choose from {', '.join(feature.levels)}."
                )
            standardised = (feature.raw_columns(values) - feature.centres) / feature.scales
            blocks.append(np.nan_to_num(standardised))
        return np.hstack(blocks)

    def classes(self, patients: pd.DataFrame) -> pd.DataFrame:
        """Each patient's level of each feature. A class is a distinct row of this table."""
        levels = {each.name: each.classify(patients[each.name]) for each in self.features}
        return pd.DataFrame(levels, index=patients.index)


def learn_features(cohort: Cohort, covariates: Sequence[Covariate]) -> FeatureSet:
    """Define and standardise the features on the patients of `cohort` alone."""
    return FeatureSet(features=tuple(_learn(cohort, covariate) for covariate in covariates))


def _learn(cohort: Cohort, covariate: Covariate) -> Feature:
    name, values = covariate.name, cohort.characteristic(covariate.name)
    _complete_values(cohort.characteristics, name)
    if is_number(values):
        edges = covariate.edges or quantile_edges(values, 2)
        kind: Literal["bins", "number"] = "bins" if covariate.edges else "number"
        feature = Feature(name=name, kind=kind, edges=edges, levels=bin_labels(edges))
    elif covariate.edges:
        raise InputError(f'"{name}" holds categories, which have no bins: remove its edges.')
    else:
        feature = Feature(name=name, kind="category", levels=tuple(group(values).categories))
    columns = feature.raw_columns(values)
    # A constant column becomes all zeros, so its coefficients keep their prior.
    scales = np.where(np.ptp(columns, axis=0) > 0, columns.std(axis=0), 1.0)
    return feature.replace(centres=tuple(columns.mean(axis=0)), scales=tuple(scales))


def _complete_values(patients: pd.DataFrame, name: str) -> pd.Series:
    if name not in patients:
        raise InputError(f'The model uses "{name}", which was not given: supply its value.')
    if missing := int(patients[name].isna().sum()):
        raise InputError(
            f'"{name}" is missing for {missing} of {len(patients)} patients: fill it in, '
            "leave those patients out, or fit without it."
        )
    return patients[name]


def _require_numbers(values: pd.Series, name: str) -> None:
    unusable = ~np.isfinite(pd.to_numeric(values.astype(object), errors="coerce").astype(float))
    if unusable.any():
        raise InputError(f'"{name}" is "{values[unusable].iloc[0]}": give it as a number.')
