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

_MOST_LABELS, _FEWEST_PATIENTS, _SAMPLE_SCORES = 60, 3, 50_000
# REDCap cuts an event's name to 18 characters.
_CUT_NAME = re.compile(r".{17}\d_arm_\d+")

# Some labels, and what is odd about them.
_Doubt = tuple[list[str], str]


def question_visits(
    audit: EntryAudit, visit: Column, labels: LabelledTimes, scores: np.ndarray, findings: Findings
) -> None:
    """A visit that the user has given a time is never questioned."""
    live = np.flatnonzero(audit.live & ~audit.entries.is_baseline & ~np.isnan(labels.time))
    # What is odd about a visit shows in a sample of the patients as well as in all.
    live = live[audit.patient[live] % (1 + len(live) // _SAMPLE_SCORES) == 0]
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
        for check in (_lost_point, _cut_short, _taken_before):
            doubts += check(seen, labels.guessed)
        is_dated = audit.entries.survey_date or audit.entries.exact_time
        if not (findings.settled.repeats or is_dated):
            doubts[:0] = _sharing_a_time(seen, labels.guessed)
    for texts, fact in doubts:
        if unsure := {visit.label_of(text) for text in texts if text in labels.guessed}:
            known = (each for each in findings.visit_labels if each.label not in unsure)
            asked = (VisitTime(label=each, time=None) for each in sorted(unsure))
            findings.visit_labels = (*known, *asked)
            raise ReadingProblem(
                f"{fact}. Give {all_quoted(sorted(unsure))} a time in {findings.settled.unit}, "
                "or leave that visit out.",
                "visit_times",
                *(("repeats",) if "same time" in fact else ()),
            )


def _sharing_a_time(seen: pd.DataFrame, guessed: dict[str, VisitLabel]) -> Iterator[_Doubt]:
    """Two spellings of one visit belong to different patients. Two visits belong to the same."""
    if seen.time.nunique() == len(seen.label.cat.categories) - 1:
        return
    first = seen.drop_duplicates(["patient", "label"])
    twice = first[first.duplicated(["patient", "time"], keep=False)]
    for _, both in twice.groupby("time"):
        texts = list(dict.fromkeys(both.label))
        rarest = first.label.value_counts()[texts].min()
        if both.patient.nunique() >= max(0.3 * rarest, min(2, seen.patient.nunique())):
            # One that is named as the baseline is the baseline.
            texts.sort(key=lambda text: not (text in guessed and guessed[text].is_baseline))
            yield texts[1:], f"The visits {all_quoted(texts)} are read as the same time"


def _lost_point(seen: pd.DataFrame, guessed: dict[str, VisitLabel]) -> Iterator[_Doubt]:
    """A name may not hold a decimal point, so 1.5 months becomes 15."""
    for text, label in guessed.items():
        is_half = label.amount % 10 == 5 and 0 < label.amount <= 125 and label.unit != "days"
        if not (is_half and (own := seen.label == text).any()):
            continue
        shift = 100 if label.amount in (75, 125) else 10
        time = seen.time[own].iloc[0]
        earlier, later = _neighbours(seen, own)
        stands_there = (earlier < time / shift) & (time / shift < later) & (later < time)
        times = np.unique(seen.time[~own & (seen.time > 0) & (seen.time < time)])
        is_long = len(times) > 1 and label.amount > 10
        is_far = is_long and label.unit == "years" and time / shift > times[-1]
        # Where the rows are in no order, the scores are those of the first weeks.
        is_low = is_long and time / shift < times[0] and _is_beyond(seen, own, times[0], times[-1])
        if stands_there.mean() > 0.5 or is_far or is_low or _has_bare_zero(text, guessed):
            yield [text], f"{quoted(text)} stands where {label.amount / shift:g} would"


def _cut_short(seen: pd.DataFrame, guessed: dict[str, VisitLabel]) -> Iterator[_Doubt]:
    """A name may have lost its last digit, so that month 12 is read as another month 1."""
    for text, label in guessed.items():
        is_twin = any(re.fullmatch(rf"{re.escape(other)}\W+\w", text) for other in guessed)
        if label.amount > 0 and (is_twin or _CUT_NAME.fullmatch(text)):
            own = seen.label == text
            if own.any() and (_neighbours(seen, own)[0] > seen.time[own]).mean() > 0.5:
                yield [text], f"{quoted(text)} comes after later visits, so it may be cut short"


def _neighbours(seen: pd.DataFrame, own: pd.Series) -> tuple[pd.Series, pd.Series]:
    """The times just before and after a visit in the file. NaN unless the rest are in order."""
    in_order = (seen[~own].groupby("patient").time.diff().dropna() > 0).mean() >= 0.9
    times = seen.time.where(np.full(len(seen), in_order)).groupby(seen.patient)
    return times.shift(1)[own], times.shift(-1)[own]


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
    if len({label.stem for label in guessed.values()}) < 2:
        return
    own = seen.time == seen.time[seen.time > 0].min()
    for text in set(seen.label[own]) & guessed.keys():
        usual = {word for other, label in guessed.items() if other != text for word in label.stem}
        unknown = [word for word in guessed[text].stem if word not in usual]
        if unknown and _is_nearer(seen, own, seen.time <= 0, (seen.time > 0) & ~own):
            yield [text], f"The scores at {quoted(text)} look like those before treatment"


def _side_by_side(seen: pd.DataFrame, *visits: pd.Series) -> np.ndarray:
    """Each patient's score nearest to treatment in each set of rows, if he has one in all."""
    nearest_first = seen.iloc[np.argsort(seen.time.abs().to_numpy(), kind="stable")]
    parts = (nearest_first[rows[nearest_first.index]].groupby("patient") for rows in visits)
    return pd.concat([each.score.first() for each in parts], axis=1).dropna().to_numpy().T


def _is_nearer(seen: pd.DataFrame, own: pd.Series, near: pd.Series, far: pd.Series) -> bool:
    """Whether nearly every patient's own score is far nearer to one neighbour than to the other."""
    itself, one, other = _side_by_side(seen, own, near, far)
    is_nearer = np.abs(itself - one) < np.abs(itself - other) / 1.5
    return len(itself) >= _FEWEST_PATIENTS and bool(is_nearer.mean() > 0.7)


def _is_beyond(seen: pd.DataFrame, own: pd.Series, first: float, last: float) -> bool:
    """Whether nearly everyone's own score is even further from recovery than his first."""
    itself, early, late = _side_by_side(seen, own, seen.time == first, seen.time == last)
    rises = np.sign(np.sum(late - early))
    is_beyond = ((early - itself) * rises > 0) & ((late - early) * rises > 0)
    return len(itself) > _FEWEST_PATIENTS + 1 and bool(is_beyond.mean() > 0.8)
