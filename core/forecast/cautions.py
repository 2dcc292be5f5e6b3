"""Reasons to trust a particular forecast less, in words that suit clinician and patient alike."""

from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd

from ..cohort.cohort import BASELINE, Cohort
from ..cohort.filters import apply_filters
from ..model.fitted import RecoveryModel
from ..model.summary import FEWER
from ..text.numbers import as_given
from ..text.times import exact_time
from ..text.words import listed
from .forecast import Forecast, Goal

# With fewer effective draws, the ends of an updated range may be off by a point or two in 100.
_ENOUGH_DRAWS = 200
_RAREST_RANK = 0.005
_FEW = FEWER.capitalize()


def model_cautions(model: RecoveryModel) -> list[str]:
    """Those that hold for every patient."""
    unsettled = "The model's fit did not converge, so these numbers may be unreliable."
    return ([] if model.verdict.converged else [unsettled]) + accuracy_cautions(model)


def accuracy_cautions(model: RecoveryModel) -> list[str]:
    cautions = list(model.verdict.cautions)
    if model.accuracy and model.accuracy.status == "fail":
        cautions.append(f"The model failed its test of accuracy. {model.accuracy.headline}")
    return cautions


def time_cautions(model: RecoveryModel, times: Iterable[float]) -> list[str]:
    last, latest = model.summary.last_visit, max(times, default=0)
    if latest <= last:
        return []
    return [
        f"The study's follow-up thins out or ends at {exact_time(last, model.unit)}. "
        f"The forecast for {exact_time(latest, model.unit)} only extends the curve."
    ]


def goal_cautions(forecast: Forecast, goal: Goal) -> list[str]:
    if not 0 < goal.time <= forecast.patient.latest_time:
        return []
    when = exact_time(goal.time, forecast.model.unit)
    return [f"The goal's time, {when}, has already passed: the scores say more than its chance."]


def patient_cautions(forecast: Forecast) -> list[str]:
    """Where this patient lies outside the cohort, or his scores outside the model."""
    return [*_unlike_the_cohort(forecast), *_excluded(forecast), *_about_scores(forecast)]


def selection_note(model: RecoveryModel) -> str | None:
    """The study's limits on who was included that a forecast's inputs cannot be checked against."""
    known = {BASELINE, *(feature.name for feature in model.features.features)}
    names = [rule.name for rule in model.settings.filters.covariates if rule.name not in known]
    if not (names := list(dict.fromkeys([*model.provenance.selected_by, *names]))):
        return None
    return f"The study chose its patients by {listed(names)}: check that this patient would fit."


def _unlike_the_cohort(forecast: Forecast) -> Iterator[str]:
    for name, value in {BASELINE: forecast.patient.baseline, **forecast.patient.covariates}.items():
        usual = forecast.model.summary.usual_range(name)
        if usual and isinstance(value, float) and not usual.low <= value <= usual.high:
            side, limit = ("under", usual.low) if value < usual.low else ("over", usual.high)
            yield (
                f"{_FEW} patients in the study had {name} {side} {as_given(limit)}, "
                f"so the forecast for {as_given(value)} is less well tested."
            )
    if forecast.similar_patients.few:
        yield f"{_FEW} patients in the study were similar, so the forecast leans on the others."


def _excluded(forecast: Forecast) -> Iterator[str]:
    alone, filters = _as_cohort(forecast), forecast.model.settings.filters
    # A category that the filters removed is not in the model, and was refused before this.
    limits = [r for r in filters.covariates if r.has_limits and r.name in alone.characteristics]
    filters = filters.replace(covariates=tuple(limits))
    if not forecast.patient.seen:
        filters = filters.replace(above_baseline=False)
    for step in apply_filters(alone, filters, allow_empty=True).steps:
        if step.removed:
            yield (
                f"The study left out patients like this one ({step.reason}), "
                "so the forecast may not apply."
            )


def _as_cohort(forecast: Forecast) -> Cohort:
    model, patient = forecast.model, forecast.patient
    times, scores = np.reshape(patient.seen, (-1, 2)).T
    return Cohort(
        ids=("",),
        baseline=model.scale.to_unit([patient.baseline]),
        covariates=pd.DataFrame([patient.covariates]),
        patient=np.zeros(len(times), dtype=np.intp),
        time=times,
        visit=times,
        score=model.scale.to_unit(scores),
        scale=model.scale,
    )


def _about_scores(forecast: Forecast) -> Iterator[str]:
    model, seen = forecast.model, forecast.patient.seen
    if not seen:
        return
    levels = model.scale.to_unit([score for _, score in seen])
    on_boundary = (levels == 0) | (levels == 1)
    surprising = (abs(forecast.seen_ranks - 0.5) > 0.5 - _RAREST_RANK) & ~on_boundary
    if surprising.any():
        times = listed([exact_time(seen[i][0], model.unit) for i in np.flatnonzero(surprising)])
        yield f"Hardly any similar patient scores like this at {times}: check what was entered."
    baseline = float(model.scale.to_unit(forecast.patient.baseline))
    yield from model.family.cautions(model.settings.model.options, model.scale, baseline, levels)
    if forecast.prediction.effective_draws < _ENOUGH_DRAWS:
        yield "These scores are so unlike the study's that the updated forecast is only rough."
