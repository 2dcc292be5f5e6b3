"""The Python interface. Installed, these are the names in `recovery_curves`, and they will stay."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .arrays import Floats
from .checks.accuracy.other_patients import validate_model
from .checks.accuracy.validation import AccuracyCheck
from .checks.comparison.comparison import ComparisonCheck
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
from .running.store import MemoryStore

__all__ = [
    "InputError",
    "RecoveryModel",
    "RecoveryWarning",
    "Study",
    "compare",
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
    source: Source | None = field(default=None, repr=False)


def read(
    data: FilePath | pd.DataFrame,
    *,
    filters: str | None = None,
    settings: FilePath | None = None,
    **reading: Any,
) -> Study:
    """Read a table of scores, and filter its patients.

    Args:
        data: The path of a file, or a data frame.
        filters: "none", "low-baseline" or "paper". The default is "paper" for sexual function,
            and otherwise "low-baseline".
        settings: The path of a settings file from the app. Other arguments override it.
        **reading: The columns `id`, `time` and `score`; the `unit` of time; the score's `range`,
            as (lowest, highest); `higher_is_worse`; `instrument`; the `baseline` column; and any
            entry of a settings file's `reading`, such as `sheet`. What is left out is guessed.

    Returns:
        The study, whose `notes` say what was guessed and who was left out.

    Raises:
        InputError: The table is ambiguous or lacks something, or the filters leave nobody.

    Example:
        >>> study = rc.read("clinic.csv", score="score", range=(0, 100), filters="none")
        >>> any("rows" in note for note in study.notes)
        True
    """
    chosen = load_settings(Path(settings), reading.get("score")) if settings else Settings()
    if filters is not None:
        chosen = chosen.replace(filters=with_preset(chosen.filters, filters))
    source, named = _source(data), [each.name for each in chosen.model.covariates]
    intake = read_cohort(source, chosen.reading.replace(**reading), named)
    _warn(remark.text for remark in intake.findings.warnings)
    filtered = apply_filters(intake.cohort, chosen.filters)
    remarks = [remark.text for remark in (*intake.findings.guesses, *intake.findings.notes)]
    steps = [f"{step.reason}: {step.removed:,} removed." for step in filtered.steps]
    notes = (*remarks, str(intake.account), *steps, *filtered.notes)
    return Study(filtered.cohort, chosen.replace(reading=intake.reading), notes, source)


def fit(
    study: Study, covariates: Covariates | None = None, *, family: str | None = None, **options: Any
) -> RecoveryModel:
    """Fit a model. One that does not converge is still returned, with a `RecoveryWarning`.

    Args:
        study: From `read`.
        covariates: Column names, or each name's bin edges, with () for no bins. "baseline" is
            built in. The default is those of the study's settings file, or none.
        family: "paper" or "flexible". The default is "paper", unless the settings name another.
        **options: `seed`; the sampler's `engine`, `chains`, `warmup`, `draws`, `max_draws`,
            `max_rhat` and `min_ess`; and the family's own. The paper's are `boundary`, `mu_a`
            to `mu_c`, `s_a` to `s_c`, `lambda_a` to `lambda_c`, and `lambda_m`.
            docs/flexible-curve.md lists those of the flexible curve.

    Returns:
        The model, whose `verdict` says whether it converged.

    Raises:
        InputError: A covariate or an option cannot be used, or the engine is not installed.

    Example:
        >>> rc.fit(study, {"age": (55, 65)}, chains=2, warmup=20, draws=20).parameter_names[:4]
        ('z_A', 'z_B', 'z_C', 'b_A[age=55 to under 65]')
    """
    cohort, settings = _with_choices(study, covariates, family, options)
    model = fit_model(cohort, settings).model
    if not model.verdict.converged:
        _warn([" ".join([model.verdict.headline, *model.verdict.advice])])
    _warn(model.verdict.warnings('family="{}"'))
    return model


def forecast(
    model: RecoveryModel,
    baseline: float,
    times: Sequence[float],
    covariates: Mapping[str, float | str] | None = None,
    seen: Mapping[float, float] | None = None,
) -> pd.DataFrame:
    """Forecast one patient. Each reason to trust the result less is a `RecoveryWarning`.

    Args:
        model: From `fit` or `load`.
        baseline: His score before treatment.
        times: After treatment, in the model's `unit`. 0 gives the baseline.
        covariates: His value of each covariate that the model uses.
        seen: His own scores so far, by time, which update the forecast.

    Returns:
        A row for each `time`: the `median`, the 80% range of the score that he will report
        (`lower`, `upper`), and that of his underlying level (`level_lower`, `level_upper`).

    Raises:
        InputError: A score is off the scale, a time is negative, or a covariate is missing,
            unknown or of the wrong kind.

    Example:
        >>> table = rc.forecast(model, 80, [0, 12], {"age": 58}, seen={2: 25})
        >>> float(table["median"][0]), bool(table.lower[1] < table.upper[1])
        (80.0, True)
    """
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
    family: str | None = None,
    **options: Any,
) -> pd.DataFrame:
    """Measure the accuracy of forecasts for patients whom the model has not seen.

    Args:
        study: From `read`.
        covariates: As for `fit`, whose model is cross-validated in five folds.
        model: A saved model to test on the study, in place of cross-validation.
        family: As for `fit`.
        **options: As for `fit`. With `model`, only `seed`.

    Returns:
        A row for each `method` and `visit`, and for the visit "all": `n`, the mean absolute error
        in points (`mae`), its standard error (`se`), and the `coverage` of the model's 80% range.

    Raises:
        InputError: As for `fit`; there are under five patients; or `model` has another scale,
            or needs a covariate that the study lacks.

    Example:
        >>> table = rc.validate(study, model=model)
        >>> table[table.visit == "all"].method.tolist()
        ['model', 'average', 'regression', 'class-median']
    """
    if model is not None and (covariates is not None or family or options.keys() - {"seed"}):
        raise InputError("A saved model is tested as it is: leave out the covariates and options.")
    cohort, settings = _with_choices(study, covariates, family, options)
    if model is None:
        accuracy = AccuracyCheck(cohort, settings).run(MemoryStore())
    else:
        cohort, _ = _with_columns(study, settings.replace(model=model.settings.model))
        accuracy = validate_model(model, cohort, settings)
    _warn(accuracy.finding.warnings)
    return accuracy.table


def compare(
    study: Study,
    covariates: Covariates | None = None,
    *,
    seen_until: float | None = None,
    family: str | None = None,
    **options: Any,
) -> pd.DataFrame:
    """Score the paper's model, the flexible curve and a mixed model on the same five folds.

    Args:
        study: From `read`.
        covariates: As for `fit`.
        seen_until: Updated forecasts know the scores up to this visit. By default, about half.
        family: The one whose priors `options` set. The others have their defaults.
        **options: As for `fit`.

    Returns:
        A row for each `model` and `stage` ("before" or "updated"): `n`, the error in points of
        the median (`mae`) and of the whole distribution (`crps`), the 80% range's `coverage`, and
        the `gap` between a stated chance and the share seen, at the worst visit.

    Raises:
        InputError: As for `validate`, or `seen_until` leaves no visit on one side.

    Example:
        >>> table = rc.compare(study, max_rhat=1.2, min_ess=20, max_draws=100)
        >>> table[table.stage == "before"].model.tolist()
        ['paper', 'flexible', 'mixed']
    """
    cohort, settings = _with_choices(study, covariates, family, options)
    comparison = ComparisonCheck(cohort, settings, seen_until).run(MemoryStore())
    _warn(comparison.finding.warnings)
    return comparison.table.drop(columns="centiles")


def save(model: RecoveryModel, path: FilePath) -> None:
    """Write a model file, which the app and the command line also open.

    Args:
        model: From `fit` or `load`.
        path: Where to write. A file that is there is replaced.

    Raises:
        InputError: The file cannot be written, or a covariate's categories would name patients.

    Example:
        >>> rc.save(model, "copy.json")
    """
    save_model(model, Path(path))


def load(path: FilePath, outcome: str | None = None) -> RecoveryModel:
    """Open a model file of this or any earlier release.

    Args:
        path: The file.
        outcome: Which model, if the file holds several.

    Returns:
        The model.

    Raises:
        InputError: The file is missing, damaged or from a later release, or lacks `outcome`.

    Example:
        >>> rc.load("model.json").unit
        'months'
    """
    return load_model(Path(path), outcome)


def draws(model: RecoveryModel) -> dict[str, Floats]:
    """Give the draws of the population parameters, as ArviZ takes them.

    Args:
        model: From `fit` or `load`.

    Returns:
        An array of chains by draws under each parameter's name.

    Example:
        >>> len(rc.draws(model)["z_A"]) == model.chains
        True
    """
    by_parameter = np.moveaxis(model.draws_by_chain, -1, 0).copy()
    return dict(zip(model.parameter_names, by_parameter, strict=True))


def _with_choices(
    study: Study,
    covariates: Covariates | None,
    family: str | None,
    options: Mapping[str, Any],
) -> tuple[Cohort, Settings]:
    settings = study.settings
    model, rest = settings.model.with_family(family or settings.model.family), dict(options)
    if covariates is not None:
        names = [covariates] if isinstance(covariates, str) else covariates
        edges = covariates if isinstance(covariates, Mapping) else dict.fromkeys(names, ())
        chosen = [Covariate.checked(name=name, edges=cuts) for name, cuts in edges.items()]
        model = model.replace(covariates=chosen)
    sampler = {name: rest.pop(name) for name, _ in settings.sampler if name in rest}
    seed = rest.pop("seed", settings.seed)
    settings = settings.replace(
        model=model.with_options(**rest), seed=seed, sampler=settings.sampler.replace(**sampler)
    )
    return _with_columns(study, settings)


def _with_columns(study: Study, settings: Settings) -> tuple[Cohort, Settings]:
    """A column that was set aside for its heading is read after all, once it is named."""
    cohort = study.cohort
    named = [e.name for e in settings.model.covariates if e.name not in cohort.characteristics]
    if not (named and study.source):
        return cohort, settings
    intake = read_cohort(study.source, settings.reading, named)
    _warn(remark.text for remark in intake.findings.warnings if remark.covariate in named)
    found = intake.cohort.covariates.set_axis(list(intake.cohort.ids)).filter(named)
    covariates = cohort.covariates.join(found.reindex(cohort.ids).reset_index(drop=True))
    return replace(cohort, covariates=covariates), settings.replace(reading=intake.reading)


def _source(data: FilePath | pd.DataFrame) -> Source:
    if not isinstance(data, pd.DataFrame):
        return Source.from_path(Path(data))
    # A named index, such as the patient, is part of the data.
    return Source.from_text(data.to_csv(index=any(data.index.names), lineterminator="\n"))


def _warn(messages: Iterable[str]) -> None:
    for message in messages:
        warnings.warn(message, RecoveryWarning, stacklevel=3)
