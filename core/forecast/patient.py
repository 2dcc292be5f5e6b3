"""The patient for whom a forecast is made. Nothing here is ever stored."""

import math
from collections.abc import Mapping
from typing import Self

import pandas as pd
from pydantic import Field, model_validator

from ..cohort.cohort import BASELINE
from ..cohort.features import Feature
from ..errors import InputError
from ..model.fitted import RecoveryModel
from ..record import Record

# A patient's own follow-up, as (time, score) pairs.
Seen = tuple[tuple[float, float], ...]


class Patient(Record):
    """In the instrument's and the model's own units."""

    baseline: float
    covariates: Mapping[str, float | str] = Field(default_factory=dict)
    seen: Seen = ()

    @model_validator(mode="after")
    def _seen_after_treatment(self) -> Self:
        times = [time for time, _ in self.seen]
        for time in times:
            if time <= 0:
                raise InputError(
                    f"A follow-up score has the time {time:g}: give a time after treatment, "
                    "and enter the score before treatment as the baseline."
                )
            if times.count(time) > 1:
                raise InputError(f"Two follow-up scores have the time {time:g}: keep one of them.")
        return self

    @property
    def latest_time(self) -> float:
        """0 where no score has been seen."""
        return max(dict(self.seen), default=0.0)

    @property
    def characteristics(self) -> pd.DataFrame:
        """One row, like those of `Cohort.characteristics`."""
        return pd.DataFrame([{**self.covariates, BASELINE: self.baseline}])


def asked_features(model: RecoveryModel) -> tuple[Feature, ...]:
    """The covariates that a forecast needs besides the baseline."""
    return tuple(each for each in model.features.features if each.name != BASELINE)


def typical_patient(model: RecoveryModel) -> Patient:
    """Where a form starts: middling numbers, and the categories of the largest class."""
    summary, features = model.summary, model.features.features
    largest = max(summary.classes, key=lambda each: each.patients.n, default=None)
    values: dict[str, float | str] = {BASELINE: float(model.scale.to_score(0.8))}
    for position, feature in enumerate(features):
        if feature.kind == "category":
            values[feature.name] = largest.levels[position] if largest else feature.levels[0]
        elif feature.edges:
            values[feature.name] = feature.edges[0]
        else:
            values[feature.name] = feature.centres[0]
    values |= {usual.name: usual.typical for usual in summary.ranges}
    return Patient.checked(baseline=values.pop(BASELINE), covariates=values)


def suited_to(model: RecoveryModel, patient: Patient) -> Patient:
    """`patient` checked against `model`, with the model's own spellings and scores in order."""
    _require_in_range(model, patient.baseline, "The baseline")
    for time, score in patient.seen:
        _require_in_range(model, score, f"The score at time {time:g}")
    asked = {feature.name: feature for feature in asked_features(model)}
    values: dict[str, float | str] = {}
    for given, value in patient.covariates.items():
        name = spelling_of(given, tuple(asked))
        if name is None and given == BASELINE:
            raise InputError("The baseline is given among the covariates: give it on its own.")
        if name is None and spelling_of(given, model.left_out):
            continue
        if name is None:
            known = f"it uses {', '.join(asked)}" if asked else "it needs only the baseline"
            raise InputError(f'The model has no covariate "{given}": {known}.')
        if name in values:
            raise InputError(f'"{name}" is given twice: keep one value.')
        values[name] = _value(asked[name], value)
    for name, feature in asked.items():
        if name not in values:
            form = (
                f"one of {', '.join(feature.levels)}" if feature.kind == "category" else "a number"
            )
            raise InputError(f'The model uses "{name}", which was not given: give it as {form}.')
    return patient.replace(
        covariates={name: values[name] for name in asked}, seen=tuple(sorted(patient.seen))
    )


def spelling_of(text: str, known: tuple[str, ...]) -> str | None:
    """The one entry of `known` that `text` can mean, whatever its case and outer spaces."""
    if text in known:
        return text
    matches = [each for each in known if each.strip().casefold() == text.strip().casefold()]
    return matches[0] if len(matches) == 1 else None


def to_number(value: float | str, what: str) -> float:
    try:
        # Python would read 5_8 as 58.
        number = math.nan if "_" in str(value) else float(value)
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise InputError(f'{what} is "{value}": give it as a number, such as 12 or 1.5.')
    return number


def parse_seen(text: str) -> Seen:
    """Such as "2=25,8=52". Semicolons may stand for the commas."""
    pairs = []
    for entry in filter(str.strip, text.replace(";", ",").split(",")):
        time, equals, score = entry.partition("=")
        if not equals:
            raise InputError(
                f'"{entry}" is not a follow-up score: write each as TIME=SCORE, such as 2=25,8=52.'
            )
        pairs.append((to_number(time, "A follow-up time"), to_number(score, "A follow-up score")))
    return tuple(pairs)


def _value(feature: Feature, value: float | str) -> float | str:
    if feature.kind != "category":
        return to_number(value, f'"{feature.name}"')
    text = value if isinstance(value, str) else f"{value:.12g}"
    if (level := spelling_of(text, feature.levels)) is None:
        raise InputError(
            f'The model has no "{feature.name}" of "{text}": '
            f"choose from {', '.join(feature.levels)}."
        )
    return level


def _require_in_range(model: RecoveryModel, score: float, what: str) -> None:
    scale = model.scale
    if not scale.low <= score <= scale.high:
        raise InputError(
            f"{what} is {score:g}, outside the scale: "
            f"give a score from {scale.low:g} to {scale.high:g}."
        )
