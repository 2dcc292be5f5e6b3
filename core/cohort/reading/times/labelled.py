"""Times from a column of visits, or from the headings of a wide file."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ....arrays import Bools, Floats
from ....text.times import DAYS_PER_UNIT, TimeUnit
from ....text.words import all_quoted, first_few, quoted
from ..findings import Findings, ReadingProblem
from ..formats.grid import Column
from ..layouts.entries import EntryAudit
from ..parsing import vocabulary as terms
from ..parsing.missing import LARGE_CODES, means_no_number, stray_codes
from ..parsing.siblings import read_together
from ..parsing.visit_labels import VisitLabel, is_about_time, parse_visit, unit_named_in
from ..parsing.words import fold, words
from ..settings import VisitTime
from ..table.column_names import runs_in_order
from ..table.values import NumberReader, declared_missing

_MOST_LABELS = 60
_LONGEST_IN_MONTHS = 120
TIME_DECIMALS = 6
# REDCap adds a letter where two names were cut to the same 18 characters.
_CLASHING_EVENT = re.compile(r"\w{17,18}_arm_\d+[a-z]")
_NUMBERED = re.compile(r"(\d\d?|[A-Za-z])(\W+|_)(.+)")


@dataclass(frozen=True, eq=False)
class LabelledTimes:
    """For each entry: its time or NaN, and whether the user left its visit out.

    `problem` is why some labels have no time. Dates, where the file has them, can do without.
    `guessed` has the labels that the user has not given a time.
    """

    time: Floats
    left_out: Bools
    unit: TimeUnit | None
    are_numbers: bool
    problem: ReadingProblem | None
    guessed: dict[str, VisitLabel]


def read_labels(
    audit: EntryAudit, visit: Column, numbers: NumberReader, findings: Findings
) -> LabelledTimes:
    live = audit.live & ~audit.entries.is_baseline
    meanings = _meanings(visit, live, audit.entries.meanings, numbers, findings)
    assigned = _assigned(visit, meanings, findings)
    timed_otherwise = bool(assigned or audit.entries.survey_date or audit.entries.exact_time)
    counts = _only_count(visit, meanings, timed_otherwise, findings)
    open_labels = {text: label for text, label in meanings.items() if text not in assigned}
    unit = _settle_unit(visit, {} if counts else open_labels, [*meanings.values()], findings)
    times = _times(open_labels, unit or "months", counts, assigned)
    are_numbers = all(label.kind in ("number", "baseline") for label in meanings.values())
    # Among exact times, only the labels that need a time are few enough to list.
    few = [e for e in meanings if len(meanings) <= _MOST_LABELS or e in assigned or e not in times]
    shown = [VisitTime(label=visit.label_of(e), time=times.get(e)) for e in few[:_MOST_LABELS]]
    findings.visit_labels = tuple(sorted(shown, key=lambda v: (v.time is None, v.time or 0)))
    problem = None
    if unknown := [text for text in meanings if text not in times]:
        problem = _no_time_for(unknown, meanings, visit, audit)
    elif open_labels and len(meanings) <= _MOST_LABELS and not (are_numbers and visit.name):
        readings = (
            f"{quoted(v.label)} = {v.time:.3g}" for v in findings.visit_labels if v.time is not None
        )
        findings.note(f"Visits in {unit}: {first_few(readings, 14)}.", "visit_times")
    return LabelledTimes(
        time=visit.map(times.get, float),
        left_out=visit.map(lambda text: times.get(text, 0) is None, bool),
        unit=unit,
        are_numbers=are_numbers or len(meanings) > _MOST_LABELS,
        problem=problem,
        guessed=open_labels,
    )


def _meanings(
    visit: Column,
    live: Bools,
    known: dict[str, VisitLabel] | None,
    numbers: NumberReader,
    findings: Findings,
) -> dict[str, VisitLabel]:
    """What each label says, for the labels that some score has."""
    words_missing = [code for code in findings.settled.missing_codes if not code[-1:].isdigit()]
    live = live & visit.filled & ~declared_missing(visit, words_missing)
    codes, first = np.unique(visit.codes[live], return_index=True)
    texts = [visit.texts[code] for code in codes.tolist()]
    if known is not None:
        return {text: known[text] for text in texts}
    amounts = numbers.read(visit)[live][first]
    is_code = stray_codes(amounts, LARGE_CODES) & (np.abs(amounts) >= 99)
    if meanings := _without_numbering(texts):
        return meanings
    together = read_together(texts) if len(texts) <= _MOST_LABELS else {}
    together = {text: label for text, label in together.items() if label.gives_time}
    for text, amount, skip in zip(texts, amounts.tolist(), is_code, strict=True):
        label = _parse(visit.value_labels[text]) if text in visit.value_labels else None
        if label and label.kind != "unclear":
            meanings[text] = label
        elif np.isfinite(amount):
            meanings |= {} if skip else {text: VisitLabel("number", amount)}
        elif not means_no_number(text):
            meanings[text] = together.get(text) or _parse(text)
    meanings = dict(sorted(meanings.items(), key=lambda item: item[1].amount))
    if skipped := [text for text in texts if text not in meanings]:
        findings.note(f"Read as missing in {quoted(visit.name)}: {all_quoted(skipped)}.")
    return meanings


def _without_numbering(texts: list[str]) -> dict[str, VisitLabel]:
    """The meanings of labels that are numbered for sorting, as "1. Pre-op" and "2. 6 weeks" are."""
    found = [match for text in texts[:_MOST_LABELS] if (match := _NUMBERED.fullmatch(text))]
    if len(found) < max(len(texts), 2) or len({match[2] for match in found}) > 1:
        return {}
    places = [int(match[1]) if match[1].isdigit() else ord(match[1].lower()) for match in found]
    labels = {match[0]: _parse(match[3]) for match in found}
    are_consecutive = sorted(places) == list(range(min(places), min(places) + len(places)))
    has_baseline = any(label.is_baseline for label in labels.values())
    return labels if are_consecutive and has_baseline else {}


def _parse(text: str) -> VisitLabel:
    """Stricter than for a heading, whose other words name the outcome."""
    label = parse_visit(text[:200]) or VisitLabel("unclear")
    is_ahead = any(each.found_in(text) for each in (terms.BEFORE, terms.AHEAD))
    if is_ahead and terms.TREATMENT.found_in(text) and label.kind in ("baseline", "unclear"):
        # As "the day before surgery" is.
        known = (is_about_time(w) or unit_named_in(w) or w in terms.AHEAD for w in words(text))
        if all(known) and not terms.AFTER.found_in(text):
            return VisitLabel("baseline")
    if _CLASHING_EVENT.fullmatch(text) and not label.is_baseline:
        return VisitLabel("unclear")
    if any(word in terms.INSTRUMENT for word in label.stem):
        return label
    # "Before discharge" is not before treatment, and a number left over may change the meaning.
    is_vague = label.is_baseline and not terms.BASELINE.found_in(text)
    unexplained = [word for word in label.stem if word not in terms.SCORE]
    if label.kind == "number" or (is_vague and unexplained) or any(map(str.isdigit, unexplained)):
        return VisitLabel("unclear")
    return label


def _assigned(
    visit: Column, meanings: dict[str, VisitLabel], findings: Findings
) -> dict[str, float | None]:
    """The user's own times. A REDCap event may be named without its arm."""
    given = {fold(each.label): each.time for each in findings.settled.visit_times}
    assigned, matched = {}, set()
    for text in visit.texts[1:] if given else ():
        for key in (fold(text), fold(visit.label_of(text)), fold(text).split("_arm_")[0]):
            if key in given:
                assigned[text] = given[key]
                matched.add(key)
                break
    if (unmatched := given.keys() - matched) and visit.name:
        findings.warn(f"No visit is called {all_quoted(sorted(unmatched))}.", "visit_times")
    return {text: time for text, time in assigned.items() if text in meanings}


def _only_count(
    visit: Column, meanings: dict[str, VisitLabel], timed_otherwise: bool, findings: Findings
) -> bool:
    """Whether bare numbers are codes for the visits, and not times."""
    for text, label in meanings.items():
        coded = text in visit.value_labels and label.gives_time
        if coded and text != f"{label.amount:g}":
            return True
    if unit_named_in(visit.title):
        return False
    numbers = sorted({label.amount for label in meanings.values() if label.kind == "number"})
    return runs_in_order(numbers) and (findings.settled.unit is None or timed_otherwise)


def _settle_unit(
    visit: Column,
    open_labels: dict[str, VisitLabel],
    every: list[VisitLabel],
    findings: Findings,
) -> TimeUnit | None:
    chosen, named = findings.settled.unit, unit_named_in(visit.title)
    bare = [label.amount for label in open_labels.values() if label.kind == "number"]
    units = {label.unit for label in every if label.unit}
    if chosen:
        if bare and named and named != chosen:
            findings.warn(
                f"The numbers in {quoted(visit.heading)} are read as {chosen}, though its name "
                f"says {named}: check the unit.",
                "unit",
            )
        return chosen
    if bare and named:
        return named
    if units and not any(bare):
        bare = []
    # In the headings "2, 6, 12 weeks" the last names the unit of all, but not in "6, 12, 2 years".
    is_apart = not visit.name and any(
        one.kind == "number" and 0 < other.amount <= one.amount and other.unit
        for one, other in pairwise(every)
    )
    is_apart = is_apart or (units == {"years"} and {3, 6} <= set(bare))
    if bare and len(units) == 1 and every[-1].unit and not (visit.name or is_apart):
        return every[-1].unit
    if bare and (units - {"months"} or is_apart):
        raise ReadingProblem(
            f"Some visits have a unit and others, such as {max(bare):g}, have none: choose the "
            "unit of those.",
            "unit",
        )
    if units:
        is_mixed = len(units) > 1 and units & {"months", "years"}
        return "months" if is_mixed else min(units, key=DAYS_PER_UNIT.__getitem__)
    if not bare:
        return None
    unit = _likeliest_unit(bare)
    findings.doubt(
        f"Nothing names the unit of time, so visits up to {max(bare):g} are taken to be {unit}: "
        "confirm the unit.",
        "unit",
    )
    return unit


def _likeliest_unit(times: list[float]) -> TimeUnit:
    """Schedules in days run in sevens, and those in weeks have a visit at 52."""
    later = [time for time in times if time > 0]
    if max(times) > _LONGEST_IN_MONTHS or sum(t % 7 == 0 for t in later) > max(1, len(later) / 2):
        return "days"
    return "weeks" if 52 in later and len(later) < _MOST_LABELS / 4 else "months"


def _times(
    labels: dict[str, VisitLabel], unit: TimeUnit, counts: bool, assigned: dict[str, float | None]
) -> dict[str, float | None]:
    """The time of each label that has one."""
    later = [label for label in labels.values() if label.kind == "time" and label.amount > 0]
    dash_is_punctuation = all(label.dashed for label in later)
    if not dash_is_punctuation and not any(e.kind == "baseline" for e in labels.values()):
        # With no other baseline, "D-14" and "T-2 weeks" count down to treatment.
        labels = labels | {
            text: replace(label, amount=-label.amount, dashed=False)
            for text, label in labels.items()
            if label.dashed and text[1] == "-" and label.unit in ("days", "weeks")
        }
    # An early baseline is a day before any other score that comes before treatment.
    days_before = [
        -label.amount * DAYS_PER_UNIT[label.unit or unit]
        for label in labels.values()
        if label.kind in ("baseline", "time", "number") and label.amount <= 0
    ]
    days_before += [-t * DAYS_PER_UNIT[unit] for t in assigned.values() if t is not None and t <= 0]
    early = -round((max(days_before) + 1) / DAYS_PER_UNIT[unit], 3) if days_before else 0.0
    times: dict[str, float | None] = {}
    for text, label in labels.items():
        if label.is_baseline:
            times[text] = early if label.kind == "early baseline" else 0.0
        elif label.kind == "number" and not counts:
            times[text] = label.amount
        elif label.kind in ("order", "number") and label.amount == 0:
            times[text] = 0.0
        elif label.unit and (dash_is_punctuation or not label.dashed):
            in_days = label.amount * DAYS_PER_UNIT[label.unit]
            times[text] = round(in_days / DAYS_PER_UNIT[unit], TIME_DECIMALS)
    return times | assigned


def _no_time_for(
    unknown: list[str], meanings: dict[str, VisitLabel], visit: Column, audit: EntryAudit
) -> ReadingProblem:
    shown = all_quoted(map(visit.label_of, unknown), most=8)
    kinds = {meanings[text].kind for text in unknown}
    if kinds <= {"order", "number"}:
        gives = "gives" if len(unknown) == 1 else "each give"
        remedy = "assign a time to each visit, with 0 for the one before treatment"
        as_times = ", or choose the unit if the numbers are times" if kinds == {"number"} else ""
        return ReadingProblem(
            f"{shown} {gives} an order and not a time: {remedy}{as_times}.", "visit_times", "unit"
        )
    where = "In the header"
    if visit.name:
        faulty = visit.map(set(unknown).__contains__, bool) & audit.live
        where = audit.first_of(faulty, visit)[0]
    return ReadingProblem(
        f"{where}: no time can be read from {shown}. Assign one, leave that visit out, or "
        "correct it in the file.",
        "visit_times",
        *(() if visit.name else ("baseline",)),
    )
