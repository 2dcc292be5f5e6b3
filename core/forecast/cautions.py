"""Reasons to trust a particular forecast less, in words that suit clinician and patient alike."""

from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd

from ..cohort.cohort import BASELINE, Cohort
from ..cohort.filters import apply_filters
from ..model.fitted import RecoveryModel
from ..model.quick_check import one_visit_cautions
from ..model.summary import FEWER
from ..text.numbers import as_given
from ..text.times import DAYS_PER_UNIT, exact_time
from ..text.words import first_few, listed
from .forecast import Forecast, Goal

# With fewer effective draws, the ends of an updated range may be off by a point or two in 100.
_ENOUGH_DRAWS = 200
# In lengths of the study.
_FAR_BEYOND = 2
_FEW = FEWER.capitalize()


def model_cautions(model: RecoveryModel) -> list[str]:
    """Those that hold for every patient."""
    unsettled = "The model's fit did not converge, so these numbers may be unreliable."
    verdict = model.verdict
    return [unsettled] * (not verdict.converged) + [
        *verdict.cautions,
        *cautions_beside_verdict(model),
    ]


def cautions_beside_verdict(model: RecoveryModel) -> list[str]:
    """A model file from before the quick check still shows whether its study had one visit."""
    cautions = [] if model.verdict.compared else one_visit_cautions(model.summary, model.unit)
    if model.accuracy and model.accuracy.status == "fail":
        cautions.append(f"The model failed its test of accuracy. {model.accuracy.headline}")
    return cautions


def time_cautions(model: RecoveryModel, times: Iterable[float]) -> list[str]:
    """For the times that a forecast is asked about. Time 0 is only the baseline."""
    first, last, unit = model.summary.first_visit, model.summary.last_visit, model.unit
    asked, cautions = [time for time in times if time > 0], []
    if (earliest := min(asked, default=first)) < first:
        cautions.append(
            f"The study's first visit is at {exact_time(first, unit)}. "
            f"The forecast for {exact_time(earliest, unit)} only extends the curve."
        )
    if (latest := max(asked, default=last)) > last:
        cautions.append(
            f"The study's follow-up thins out or ends at {exact_time(last, unit)}. The forecast "
            f"for {exact_time(latest, unit)} only extends the curve.{_unit_query(model, latest)}"
        )
    return cautions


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
    if outside := [time for time, _ in seen if not model.summary.covers(time)]:
        ends = dict.fromkeys((model.summary.first_visit, model.summary.last_visit))
        span = " to ".join(exact_time(time, model.unit) for time in ends)
        yield (
            f"The study covers {span} after treatment. It has no scores from "
            f"{_times(model, outside)}, so the updated forecast is less sure."
            f"{_unit_query(model, max(outside))}"
        )
    if forecast.unexplained_side:
        yield (
            "The model finds these scores very unlikely, and its forecast does not follow them: "
            "check what was entered, and do not rely on the forecast."
        )
    elif forecast.rare_times:
        times = _times(model, forecast.rare_times)
        yield f"Hardly any similar patient scores like this at {times}: check what was entered."
    levels = model.scale.to_unit([score for _, score in seen])
    baseline = float(model.scale.to_unit(forecast.patient.baseline))
    yield from model.family.cautions(model.settings.model.options, model.scale, baseline, levels)
    if forecast.prediction.effective_draws < _ENOUGH_DRAWS:
        yield "These scores are so unlike the study's that the updated forecast is only rough."


def _times(model: RecoveryModel, times: Iterable[float]) -> str:
    return first_few(exact_time(time, model.unit) for time in times)


def _unit_query(model: RecoveryModel, time: float) -> str:
    """A further sentence, where a time far beyond the study would suit it in a smaller unit."""
    summary, days = model.summary, DAYS_PER_UNIT[model.unit]
    converted = {unit: time * each / days for unit, each in DAYS_PER_UNIT.items() if each < days}
    units = [unit for unit, each in converted.items() if each <= _FAR_BEYOND * summary.last_visit]
    if time <= _FAR_BEYOND * summary.last_visit or not units:
        return ""
    likeliest = next((unit for unit in units if summary.covers(converted[unit])), units[-1])
    typed, meant = exact_time(time, likeliest), round(converted[likeliest], 1)
    return (
        f" Are these {likeliest}? The model counts in {model.unit}, "
        f"and {typed} is {exact_time(meant, model.unit)}."
    )
