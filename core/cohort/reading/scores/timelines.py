"""Reducing each patient's entries to one baseline and one score at each later time."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ....arrays import Bools, Floats, Ints
from ....text.words import all_quoted, counted
from ..account import Fate
from ..findings import Control, Findings, ReadingProblem
from ..layouts.entries import EntryAudit
from ..table.column_names import names_characteristic


@dataclass(frozen=True, eq=False)
class Timelines:
    """An entry's patient, time and score, for all the entries."""

    patient: Ints
    time: Floats
    score: Floats


def with_second_course(scores: pd.DataFrame, course: np.ndarray) -> Ints:
    """The patients who have scores before and after treatment in more than one `course`."""
    times = scores.assign(course=course).groupby(["patient", "course"]).time
    n_whole = ((times.min() <= 0) & (times.max() > 0)).groupby("patient").sum()
    return n_whole.index[n_whole > 1].to_numpy()


def merge_repeats(audit: EntryAudit, timelines: Timelines, findings: Findings) -> Floats:
    """The scores, with one live entry left for each patient and time."""
    _prefer_baseline_column(audit, timelines, findings)
    live = np.flatnonzero(audit.live)
    live = live[
        np.lexsort((audit.entries.row[live], timelines.time[live], timelines.patient[live]))
    ]
    is_new = np.ones(len(live), dtype=bool)
    is_new[1:] = (np.diff(timelines.patient[live]) != 0) | (np.diff(timelines.time[live]) != 0)
    if is_new.all():
        return timelines.score
    slot = np.cumsum(is_new) - 1
    rule = findings.settled.repeats or "mean"
    kept = live[np.append(is_new[1:], True) if rule == "last" else is_new]
    scores = timelines.score.copy()
    if rule == "mean":
        scores[kept] = np.bincount(slot, timelines.score[live]) / np.bincount(slot)
    repeated = audit.live
    repeated[kept] = False
    treatment = "Their mean is used" if rule == "mean" else f"The {rule} in the file is used"
    say = findings.note if findings.settled.repeats else findings.doubt
    place, _ = audit.first_of(repeated)
    say(f"{place}: the patient has another score at the same time. {treatment}.", "repeats")
    findings.settle(repeats=rule)
    audit.drop(repeated, Fate.REPEATED)
    return scores


def _prefer_baseline_column(audit: EntryAudit, timelines: Timelines, findings: Findings) -> None:
    in_column = audit.live & audit.entries.is_baseline
    stated = np.full(timelines.patient.max() + 1, np.nan)
    stated[timelines.patient[in_column]] = timelines.score[in_column]
    in_rows = audit.live & ~in_column & (timelines.time <= 0) & ~np.isnan(stated[timelines.patient])
    if (differs := in_rows & (timelines.score != stated[timelines.patient])).any():
        place, text = audit.first_of(differs)
        findings.warn(
            f"{place}: {text} is not that patient's value in the baseline column, which is used.",
            "baseline",
        )
    audit.drop(in_rows, Fate.REPEATED)


def keep_whole_timelines(audit: EntryAudit, timelines: Timelines, findings: Findings) -> None:
    """Leave each patient with the last score before treatment and some after it, or none."""
    patient, time = timelines.patient, timelines.time
    before, after = audit.live & (time <= 0), audit.live & (time > 0)
    if not before.any():
        raise _no_baseline(audit, time)
    latest = np.full(patient.max() + 1, -np.inf)
    np.maximum.at(latest, patient[before], time[before])
    earlier = before & (time < latest[patient])
    _explain_earlier(audit, earlier & (latest[patient] == 0), earlier, findings)
    audit.drop(earlier, Fate.EARLIER_BASELINE)
    for lacking, fate, what in (
        (after & np.isinf(latest[patient]), Fate.NO_BASELINE, "score before treatment"),
        (before & ~np.isin(patient, patient[after]), Fate.NO_FOLLOW_UP, "score after treatment"),
    ):
        if lacking.any():
            count = counted(len(np.unique(patient[lacking])), "patient")
            findings.warn(f"Left out for having no {what}: {count}.")
        audit.drop(lacking, fate)
    if not audit.live.any():
        raise ReadingProblem(
            "No patient has a score both before and after treatment: check which columns give "
            "the patient and the visit.",
            "id",
            "time",
        )


def _explain_earlier(
    audit: EntryAudit, before_zero: Bools, earlier: Bools, findings: Findings
) -> None:
    if before_zero.any():
        findings.warn(
            f"{audit.first_of(before_zero)[0]}: the patient also has a score at time 0, which "
            "is used as the baseline. If that one was taken after treatment, leave it out.",
            "visit_times" if findings.visit_labels else "where",
        )
    elif earlier.any():
        findings.note("Where a patient has several scores before treatment, the last is used.")


def _no_baseline(audit: EntryAudit, time: Floats) -> ReadingProblem:
    if not audit.live.any():
        return ReadingProblem(
            "No score has both a patient and a time: check which columns give them.", "id", "time"
        )
    controls: tuple[Control, ...] = (
        ("baseline", "visit_times") if audit.entries.visit else ("baseline",)
    )
    unused = (each.name for each in audit.table.holding("number") if each.name not in audit.uses)
    spare = all_quoted(name for name in unused if not names_characteristic(name))
    return ReadingProblem(
        f"No pre-treatment score was found, as the earliest is at time {time[audit.live].min():g}"
        ". Every curve starts from one: add a row for each patient at time 0, choose a column "
        "that holds the baseline, or give time 0 to the visit that came before treatment."
        + (spare and f" The other columns of numbers are {spare}."),
        *controls,
    )
