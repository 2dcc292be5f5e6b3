"""The Python interface. Installed, these are the names in `recovery_curves`, and they will stay."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .arrays import Floats
from .checks.accuracy import validation
from .cohort.cohort import Cohort
from .cohort.features import Covariate
from .cohort.filter_settings import with_preset
from .cohort.filters import apply_filters
from .cohort.reading.intake import read_cohort
from .cohort.reading.source import Source
from .errors import InputError
from .forecast import forecast as forecasting
from .forecast.cautions import model_cautions, patient_cautions, time_cautions
from .forecast.patient import Patient
from .model.fitted import RecoveryModel
from .model.fitting import fit_model
from .model.model_file import load_model, save_model
from .model.settings import Settings
from .model.settings_file import load_settings

__all__ = [
    "InputError",
    "RecoveryModel",
    "RecoveryWarning",
    "Study",
    "draws",
    "fit",
    "forecast",
    "load",
    "read",
    "save",
    "validate",
]

FilePath = str | PathLike[str]
Covariates = Sequence[str] | Mapping[str, Sequence[float]]


class RecoveryWarning(UserWarning):
    """Whatever the command line would print after "warning:"."""


@dataclass(frozen=True, eq=False)
class Study:
    """A file as read and filtered. `notes` say what was guessed, and who was left out."""

    cohort: Cohort = field(repr=False)
    settings: Settings = field(repr=False)
    notes: tuple[str, ...]


def read(
    data: FilePath | pd.DataFrame,
    *,
    filters: str | None = None,
    settings: FilePath | None = None,
    **reading: Any,
) -> Study:
    """Read a file or a data frame. `reading` holds entries such as id, time, score and range."""
    chosen = load_settings(Path(settings)) if settings else Settings()
    if filters is not None:
        chosen = chosen.replace(filters=with_preset(chosen.filters, filters))
    intake = read_cohort(_source(data), chosen.reading.replace(**reading))
    _warn(remark.text for remark in intake.findings.warnings)
    filtered = apply_filters(intake.cohort, chosen.filters)
    remarks = [remark.text for remark in (*intake.findings.guesses, *intake.findings.notes)]
    steps = [f"{step.reason}: {step.removed:,} removed." for step in filtered.steps]
    notes = (*remarks, str(intake.account), *steps, *filtered.notes)
    return Study(filtered.cohort, chosen.replace(reading=intake.reading), notes)


def fit(study: Study, covariates: Covariates | None = None, **options: Any) -> RecoveryModel:
    """`covariates` are names, or map each name to its bin edges, with () for no bins.

    `options` are seed, boundary, any hyperparameter such as s_a, and any sampler setting.
    """
    model = fit_model(study.cohort, _with_choices(study.settings, covariates, options)).model
    if not model.verdict.converged:
        _warn([" ".join([model.verdict.headline, *model.verdict.advice])])
    return model


def forecast(
    model: RecoveryModel,
    baseline: float,
    times: Sequence[float],
    covariates: Mapping[str, float | str] | None = None,
    seen: Mapping[float, float] | None = None,
) -> pd.DataFrame:
    """The point forecast and the 80% ranges at `times`. `seen` maps times to his own scores."""
    scores = tuple(dict(seen).items()) if seen is not None else ()
    given = {} if covariates is None else dict(covariates)
    patient = Patient.checked(baseline=baseline, covariates=given, seen=scores)
    result = forecasting.forecast(model, patient)
    table = result.table(times)
    _warn([*model_cautions(model), *patient_cautions(result), *time_cautions(model, table.time)])
    return table


def validate(
    study: Study,
    covariates: Covariates | None = None,
    *,
    model: RecoveryModel | None = None,
    **options: Any,
) -> pd.DataFrame:
    """Cross-validate the model that `fit` would make, or test a saved `model` on `study`."""
    if model is not None and (covariates is not None or options.keys() - {"seed"}):
        raise InputError("A saved model is tested as it is: leave out the covariates and options.")
    settings = _with_choices(study.settings, covariates, options)
    if model is None:
        accuracy = validation.validate(study.cohort, settings)
    else:
        accuracy = validation.validate_model(model, study.cohort, settings)
    _warn(accuracy.finding.warnings)
    return accuracy.table


def save(model: RecoveryModel, path: FilePath) -> None:
    """Write the model file, which holds nothing about any single patient."""
    save_model(model, Path(path))


def load(path: FilePath) -> RecoveryModel:
    return load_model(Path(path))


def draws(model: RecoveryModel) -> dict[str, Floats]:
    """Each population parameter's draws, of shape (chains, draws), as ArviZ takes them."""
    by_chain = model.population.values.reshape(model.chains, -1, len(model.parameter_names))
    return dict(zip(model.parameter_names, np.moveaxis(by_chain, -1, 0).copy(), strict=True))


def _source(data: FilePath | pd.DataFrame) -> Source:
    if not isinstance(data, pd.DataFrame):
        return Source.from_path(Path(data))
    # A named index, such as the patient, is part of the data.
    return Source.from_text(data.to_csv(index=any(data.index.names), lineterminator="\n"))


def _with_choices(
    settings: Settings, covariates: Covariates | None, options: Mapping[str, Any]
) -> Settings:
    model, rest = settings.model, dict(options)
    if covariates is not None:
        names = [covariates] if isinstance(covariates, str) else covariates
        edges = covariates if isinstance(covariates, Mapping) else dict.fromkeys(names, ())
        chosen = [Covariate.checked(name=name, edges=cuts) for name, cuts in edges.items()]
        model = model.replace(covariates=chosen)
    priors = {name: rest.pop(name) for name in type(model.priors).model_fields if name in rest}
    boundary, seed = rest.pop("boundary", model.boundary), rest.pop("seed", settings.seed)
    model = model.replace(priors=model.priors.replace(**priors), boundary=boundary)
    return settings.replace(model=model, seed=seed, sampler=settings.sampler.replace(**rest))


def _warn(messages: Iterable[str]) -> None:
    for message in messages:
        warnings.warn(message, RecoveryWarning, stacklevel=3)
