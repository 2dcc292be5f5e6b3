"""Visits whose names give one time, while their place or their scores suggest another."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from ....text.words import all_quoted, quoted
from ..findings import Findings, ReadingProblem
from ..formats.grid import Column
from ..layouts.entries import EntryAudit
from ..parsing.visit_labels import VisitLabel
from ..settings import VisitTime
from ..times.labelled import LabelledTimes

_MOST_LABELS, _FEWEST_PATIENTS = 60, 3
# REDCap cuts an event's name to 18 characters.
_CUT_NAME = re.compile(r".{17}\d_arm_\d+")

# Some labels, and what is odd about them.
_Doubt = tuple[list[str], str]


def question_visits(
    audit: EntryAudit, visit: Column, labels: LabelledTimes, scores: np.ndarray, findings: Findings
) -> None:
    """A visit that the user has given a time is never questioned."""
    live = np.flatnonzero(audit.live & ~audit.entries.is_baseline & ~np.isnan(labels.time))
    live = live[np.lexsort((live, audit.entries.row[live], audit.patient[live]))]
    taken = visit.take(live)
    seen = pd.DataFrame(
        {
            "patient": audit.patient[live],
            "label": pd.Categorical.from_codes(taken.codes, pd.Index(taken.texts)),
            "time": labels.time[live],
            "score": scores[live],
        }
    )
    doubts = [*_taken_after_treatment(seen)]
    if len(taken.texts) <= _MOST_LABELS:
        doubts += [*_out_of_place(seen, labels.guessed), *_taken_before(seen, labels.guessed)]
        is_dated = audit.entries.survey_date or audit.entries.exact_time
        if not (findings.settled.repeats or is_dated):
            doubts[:0] = _sharing_a_time(seen, labels.guessed)
    for texts, fact in doubts:
        if unsure := {visit.label_of(text) for text in texts if text in labels.guessed}:
            known = (each for each in findings.visit_labels if each.label not in unsure)
            findings.visit_labels = (
                *known,
                *(VisitTime(label=e, time=None) for e in sorted(unsure)),
            )
            raise ReadingProblem(
                f"{fact}. Give {all_quoted(sorted(unsure))} a time, or leave that visit out.",
                "visit_times",
                *(("repeats",) if "same time" in fact else ()),
            )


def _sharing_a_time(seen: pd.DataFrame, guessed: dict[str, VisitLabel]) -> Iterator[_Doubt]:
    """Two spellings of one visit belong to different patients. Two visits belong to the same."""
    first = seen.drop_duplicates(["patient", "label"])
    twice = first[first.duplicated(["patient", "time"], keep=False)]
    for _, both in twice.groupby("time"):
        texts = list(dict.fromkeys(both.label))
        rarest = first.label.value_counts()[texts].min()
        if both.patient.nunique() >= max(0.3 * rarest, min(2, seen.patient.nunique())):
            # One that is named as the baseline is the baseline.
            texts.sort(key=lambda text: not (text in guessed and guessed[text].is_baseline))
            yield texts[1:], f"The visits {all_quoted(texts)} are read as the same time"


def _out_of_place(seen: pd.DataFrame, guessed: dict[str, VisitLabel]) -> Iterator[_Doubt]:
    """A name may have lost its decimal point, as 15 for 1.5, or its last digit, as 1 for 12."""
    suspects = {
        text: label
        for text, label in guessed.items()
        if label.amount > 0 and (label.amount % 5 == 0 or _CUT_NAME.fullmatch(text))
    }
    if not suspects or not len(seen):
        return
    by_patient = seen.groupby("patient").time
    before, after = by_patient.shift(1), by_patient.shift(-1)
    for text, label in suspects.items():
        own = seen.label == text
        steps = seen[~own].groupby("patient").time.diff().dropna()
        if not own.any() or (steps > 0).mean() < 0.9:
            continue
        time, earlier, later = seen.time[own], before[own], after[own]
        shift = 100 if label.amount % 25 == 0 and label.amount > 25 else 10
        lost_point = (earlier < time / shift) & (time / shift < later) & (later < time)
        is_half = label.amount % 10 == 5
        if is_half and (lost_point.mean() > 0.5 or _has_bare_zero(text, guessed)):
            yield [text], f"{quoted(text)} stands where {label.amount / shift:g} would"
        elif _CUT_NAME.fullmatch(text) and (earlier > time).mean() > 0.5:
            yield [text], f"{quoted(text)} comes after later visits, so its name may be cut short"


def _has_bare_zero(text: str, labels: dict[str, VisitLabel]) -> bool:
    """As "05_months" has beside "3_months", but not beside "03_months"."""
    padded = [each for each in labels if re.search(r"(?<![\d.,])0\d", each)]
    return padded == [text] and any(0 < e.amount < 10 for t, e in labels.items() if t != text)


def _taken_after_treatment(seen: pd.DataFrame) -> Iterator[_Doubt]:
    """Time 0 is the baseline, unless its scores have already dropped from an earlier visit's."""
    if (seen.time < 0).any() and _is_nearer(seen, seen.time == 0, seen.time > 0, seen.time < 0):
        texts = list(dict.fromkeys(seen.label[seen.time == 0]))
        yield texts, "The scores at time 0 look like those after treatment, and not like a baseline"


def _taken_before(seen: pd.DataFrame, guessed: dict[str, VisitLabel]) -> Iterator[_Doubt]:
    """A word that is not understood may mean "before", if the scores have not yet dropped."""
    own = seen.time == seen.time[seen.time > 0].min()
    for text in set(seen.label[own]) & guessed.keys():
        usual = {word for other, label in guessed.items() if other != text for word in label.stem}
        unknown = [word for word in guessed[text].stem if word not in usual]
        if unknown and _is_nearer(seen, own, seen.time <= 0, (seen.time > 0) & ~own):
            yield [text], f"The scores at {quoted(text)} look like those before treatment"


def _is_nearer(seen: pd.DataFrame, own: pd.Series, near: pd.Series, far: pd.Series) -> bool:
    """Whether nearly every patient's own score is far nearer to one neighbour than to the other."""
    nearest_first = seen.iloc[np.argsort(seen.time.abs().to_numpy(), kind="stable")]
    parts = (nearest_first[rows[nearest_first.index]] for rows in (own, near, far))
    scores = pd.concat([each.groupby("patient").score.first() for each in parts], axis=1).dropna()
    itself, one, other = scores.to_numpy().T
    is_nearer = np.abs(itself - one) < np.abs(itself - other) / 1.5
    return len(scores) >= _FEWEST_PATIENTS and bool(is_nearer.mean() > 0.7)
