"""Each entry's exact time and nominal visit, from labels, dates or both."""

from dataclasses import dataclass

import numpy as np

from ....arrays import Floats, Ints
from ....text.times import DAYS_PER_UNIT, TimeUnit
from ....text.words import first_few, quoted
from ..account import Fate
from ..doubts.visits import question_visits
from ..findings import Findings, ReadingProblem
from ..formats.grid import Column
from ..layouts.entries import EntryAudit
from ..parsing.missing import LARGE_CODES, stray_codes
from ..parsing.visit_labels import unit_named_in
from ..table.values import NumberReader
from .dated import AmbiguousDates, days_since_treatment
from .labelled import TIME_DECIMALS, LabelledTimes, read_labels
from .schedule import are_nominal, find_schedule, nearest

_YEAR = DAYS_PER_UNIT["years"]
_LONGEST_STUDY_YEARS = 30


@dataclass(frozen=True, eq=False)
class Times:
    """`exact` is at most 0 before treatment. `planned` is NaN where no label names the visit."""

    exact: Floats
    planned: Floats
    unit: TimeUnit


def read_times(
    audit: EntryAudit, scores: Floats, numbers: NumberReader, findings: Findings
) -> Times:
    """Entries with no time are dropped."""
    entries, patient = audit.entries, audit.patient
    labels = read_labels(audit, entries.visit, numbers, findings) if entries.visit else None
    if labels:
        audit.drop(labels.left_out & ~entries.is_baseline, Fate.VISIT_LEFT_OUT)
    days = _days(audit, patient, labels, numbers, findings)
    stated = unit_named_in(entries.exact_time.title) if entries.exact_time else None
    unit = findings.settled.unit or (labels and labels.unit) or stated or _unit_for(days)
    problem = labels.problem if labels and days is None else None
    # Before any question about a visit, whose answer is a time in this unit.
    if findings.settled.unit is None and (not problem or (labels and labels.unit)):
        findings.guess(f"Time is in {unit}.", unit=unit)
    if problem:
        raise problem
    if labels and entries.visit:
        question_visits(audit, entries.visit, labels, scores, findings)
    planned = labels.time if labels else np.full(len(patient), np.nan)
    exact = planned if days is None else _reconciled(audit, planned, days, unit, findings)
    exact = np.where(entries.is_baseline, 0.0, exact)
    if (untimed := audit.live & np.isnan(exact)).any():
        findings.warn(f"{audit.first_of(untimed)[0]}: the score has no time, so it is left out.")
        audit.drop(untimed, Fate.NO_TIME)
    _point_out_extremes(audit, exact * DAYS_PER_UNIT[unit], findings)
    later = audit.live & (planned > 0)
    if labels and labels.are_numbers and not are_nominal(planned[later], patient[later]):
        planned = np.full(len(patient), np.nan)
    return Times(exact, planned, unit)


def nominal_visits(times: Times, later: Ints, patient: Ints, findings: Findings) -> Floats:
    """For the follow-up entries `later`."""
    exact, planned = times.exact[later], times.planned[later]
    schedule, unplanned = findings.settled.schedule, np.isnan(planned)
    if schedule is None and not unplanned.any():
        return planned
    if schedule is None:
        if unplanned.mean() < 0.5:
            schedule = tuple(np.unique(planned[~unplanned]).tolist())
        else:
            schedule = find_schedule(exact, patient[later], times.unit)
        visits = first_few(
            (f"{visit:.3g}" if visit < 100 else f"{visit:g}" for visit in schedule), 20
        )
        findings.guess(
            f"For averages, each score counts at the nearest of {visits} {times.unit}.",
            schedule=schedule,
        )
    return nearest(np.where(unplanned, exact, planned), schedule)


def _days(
    audit: EntryAudit,
    patient: Ints,
    labels: LabelledTimes | None,
    numbers: NumberReader,
    findings: Findings,
) -> Floats | None:
    if exact := audit.entries.exact_time:
        return _stated_days(exact, numbers, findings)
    treatment, survey = audit.entries.treatment_date, audit.entries.survey_date
    if not (treatment and survey):
        return None
    try:
        return days_since_treatment(audit, treatment, survey, patient, findings)
    except AmbiguousDates as problem:
        if labels is None or labels.problem:
            raise
        findings.warn(f"{problem} Until then, times come from the visits alone.", "date_order")
        return None


def _stated_days(exact: Column, numbers: NumberReader, findings: Findings) -> Floats:
    unit = unit_named_in(exact.title) or findings.settled.unit
    if unit is None:
        raise ReadingProblem(
            f"Nothing names the unit of {quoted(exact.name)}: choose the unit of time.", "unit"
        )
    amounts = numbers.read(exact)
    is_code = stray_codes(amounts, LARGE_CODES) & (np.abs(amounts) >= 99)
    return np.where(is_code, np.nan, amounts) * DAYS_PER_UNIT[unit]


def _unit_for(days: Floats | None) -> TimeUnit:
    if days is None or np.isnan(days).all():
        return "months"
    longest = np.nanquantile(days, 0.95)
    return "days" if longest <= 70 else "weeks" if longest <= 140 else "months"


def _reconciled(
    audit: EntryAudit, planned: Floats, days: Floats, unit: TimeUnit, findings: Findings
) -> Floats:
    """The exact times, but for an entry that has none, or whose time contradicts its visit."""
    planned_days = planned * DAYS_PER_UNIT[unit]
    too_far = (days <= 0) | (np.abs(days - planned_days) > np.maximum(45, planned_days / 2))
    contradicts = audit.live & ~audit.entries.is_baseline
    contradicts &= ((planned > 0) & too_far) | ((planned <= 0) & (days > 0))
    if contradicts.any():
        exact = audit.entries.exact_time
        place, text = audit.first_of(contradicts, exact or audit.entries.survey_date)
        findings.warn(
            f"{place}: {text} does not fit that visit, so the visit's own time is used. Check "
            "both in the file.",
            "exact_time" if exact else "date_order",
        )
    dated = (days / DAYS_PER_UNIT[unit]).round(TIME_DECIMALS)
    return np.where(contradicts | np.isnan(days), planned, dated)


def _point_out_extremes(audit: EntryAudit, days: Floats, findings: Findings) -> None:
    """A mistyped year is the usual cause."""
    entries = audit.entries
    cells = entries.exact_time or entries.survey_date or entries.visit
    later = days[audit.live & (days > 0)]
    usual = np.quantile(later, 0.95) if len(later) else np.inf
    for doubtful, fault in (
        (days < -_YEAR, "more than a year before treatment"),
        (days > _LONGEST_STUDY_YEARS * _YEAR, f"over {_LONGEST_STUDY_YEARS} years after treatment"),
        (days > 4 * usual, "far later than nearly all the others"),
    ):
        if (doubtful & audit.live).any() and cells and cells.name:
            place, text = audit.first_of(doubtful & audit.live, cells)
            findings.warn(f"{place}: {text} is {fault}. Check it, and the unit of time.", "unit")
