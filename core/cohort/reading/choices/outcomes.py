"""Which columns of a wide file are the visits of one outcome."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import pairwise

import numpy as np

from ....arrays import Floats
from ....text.words import all_quoted, quoted
from ..findings import Findings, ReadingProblem
from ..formats.grid import Column
from ..parsing import vocabulary as terms
from ..parsing.dates import date_in
from ..parsing.siblings import read_together
from ..parsing.visit_labels import VisitLabel, is_about_time, parse_visit, unit_named_in
from ..parsing.words import fold, squash, words
from ..settings import NO_COLUMN
from ..table.column_names import is_about_score, is_bookkeeping, names_characteristic, score_merit
from ..table.table import Table
from .evidence import are_correlated
from .score import course_of, doubt_outcome, names_outcome, rough_numbers
from .time import no_times

_UNCLEAR, _BASELINE = VisitLabel("unclear"), VisitLabel("baseline")
_SAMPLE_ROWS = 500


@dataclass
class Outcome:
    """The columns whose names differ only in the visit."""

    stem: tuple[str, ...]
    visits: dict[Column, VisitLabel] = field(default_factory=dict)

    @property
    def name(self) -> str:
        """The stem as a heading spells it."""
        pattern = re.compile(r"[\W_]*".join(map(re.escape, self.stem)))
        for heading in (column.heading for column in self.visits):
            if len(fold(heading)) == len(heading) and (found := pattern.search(fold(heading))):
                spelt = heading[found.start() : found.end()].replace("_", " ")
                spelt += ")" * (spelt.count("(") - spelt.count(")"))
                if words(spelt) == self.stem:
                    return spelt or "score"
        return " ".join(self.stem) or "score"

    @property
    def n_timed(self) -> int:
        return sum(label.gives_time for label in self.visits.values())

    @property
    def has_baseline(self) -> bool:
        clear = [label for label in self.visits.values() if label.kind != "unclear"]
        return any(label.amount <= 0 for label in clear)

    @property
    def has_follow_up(self) -> bool:
        return not all(label.is_baseline for label in self.visits.values())


def stem_of(split: tuple[str, ...]) -> tuple[str, ...]:
    """The words that tell one outcome from another."""
    return tuple(
        word
        for before, word in pairwise(("", *split))
        if word not in terms.GENERIC_SCORE and not is_about_time(word)
        if before + word in terms.RATES or not unit_named_in(word)
    )


def visits_in_headings(table: Table) -> dict[Column, VisitLabel]:
    numeric = table.holding("number", "blank")
    together = _read_together(tuple(text for e in numeric for text in (e.heading, e.description)))
    labels = {each: _label_of(each, together) for each in table.columns if each.heading}
    # Where descriptions give the times, "v1" only numbers a variable.
    if any((label := labels.get(e)) and label.gives_time and _is_coded(e) for e in numeric):
        for column in filter(_is_coded, labels):
            own, text = labels[column], column.description
            described = together.get(text) or parse_visit(text)
            if own and not own.gives_time:
                labels[column] = described and replace(described, stem=own.stem)
    return {column: label for column, label in labels.items() if label}


_read_together = lru_cache(maxsize=1)(read_together)


def _is_coded(column: Column) -> bool:
    return bool(column.description and re.fullmatch(r"[A-Za-z]{1,3}_?\d+", column.heading))


def _label_of(column: Column, together: dict[str, VisitLabel]) -> VisitLabel | None:
    if day := date_in(column.heading):
        rest = column.heading.replace(day, " ")
        return parse_visit(rest) or VisitLabel("order", -1, stem=words(rest))
    label = together.get(column.heading) or parse_visit(column.heading)
    described = together.get(column.description) or parse_visit(column.description)
    if described and described.gives_time and not (label and label.gives_time):
        return replace(described, stem=label.stem) if label else described
    # A heading that is repeated, as in "date, score, date, score", counts the visits.
    if label is None and column.repeat:
        return VisitLabel("order", column.repeat, stem=words(column.heading))
    return label


def find_outcomes(table: Table, unavailable: set[str]) -> list[Outcome]:
    """Likeliest first. One with a single column is included, and comes last."""
    groups: dict[str, Outcome] = {}
    for column, label in visits_in_headings(table).items():
        content = table.content(column)
        is_text = content == "text" and len(column.texts) > 3 and not label.gives_time
        is_clerical = is_bookkeeping(column) and not column.heading[0].isdigit()
        if not (content == "date" or column.name in unavailable or is_text or is_clerical):
            stem = stem_of(label.stem)
            groups.setdefault("".join(stem), Outcome(stem)).visits[column] = label
    outcomes = [
        each
        for each in groups.values()
        if any(table.content(column) == "number" for column in each.visits)
    ]
    outcomes.sort(
        key=lambda each: (
            len(each.visits) < 2 or not each.has_follow_up,
            not each.n_timed,
            names_characteristic(each.name),
            -score_merit(each.name),
            is_about_score(each.name),
            -len(each.visits),
        )
    )
    return outcomes


def is_later(label: VisitLabel | None) -> bool:
    return label is not None and label.kind == "time" and label.amount > 0


def choose_outcome(
    table: Table, outcomes: list[Outcome], unavailable: set[str], findings: Findings
) -> Outcome:
    """With the columns that are named unlike the rest, but are its baseline or its visits."""
    outcome = _likeliest(table, outcomes, findings)
    others = [each for each in outcomes if each is not outcome]
    free = [
        e for e in table.holding("number") if e.name not in unavailable and not is_bookkeeping(e)
    ]
    _add_baseline(table, outcome, others, free, findings)
    elsewhere = {each for o in others if o.name in findings.outcomes for each in o.visits}
    _add_strays(table, outcome, free, elsewhere, findings)
    if not outcome.visits:
        raise no_times()
    return outcome


def _likeliest(table: Table, outcomes: list[Outcome], findings: Findings) -> Outcome:
    whole = [each for each in outcomes if len(each.visits) > 1 and each.has_follow_up]
    whole = [each for each in whole if each.n_timed or score_merit(each.name)] or whole
    whole = whole or [each for each in outcomes if each.has_follow_up and each.n_timed]
    if len(whole) > 1 and any(0 < _course(each) < 1 for each in whole):
        whole.sort(key=lambda each: _course(each) in (0, 1) and not names_outcome(each.name))
    findings.outcomes = tuple(each.name for each in whole)
    if wanted := findings.settled.score:
        column, key = table.lookup(wanted), squash("".join(stem_of(words(wanted))))
        fitting = [e for e in outcomes if squash("".join(e.stem)) == key or column in e.visits]
        # "IIEF" is enough for "IIEF (/25)".
        begun = [each for each in whole if key and squash("".join(each.stem)).startswith(key)]
        if fitting := fitting or begun[: len(begun) == 1]:
            findings.settle(score=fitting[0].name)
            return fitting[0]
        raise ReadingProblem(
            f"No columns are named for visits of {quoted(wanted)}: choose from "
            f"{all_quoted(findings.outcomes) or 'the columns, with a row for each visit'}.",
            "score",
            "layout",
        )
    if not whole and findings.settled.visit_times:
        return Outcome(())
    if not whole:
        raise no_times()
    findings.guess(f"The score is in the {quoted(whole[0].name)} columns.", score=whole[0].name)
    doubt_outcome(whole[0].name, findings.outcomes[1:], findings)
    return whole[0]


def _add_baseline(
    table: Table, outcome: Outcome, others: list[Outcome], free: list[Column], findings: Findings
) -> None:
    """A baseline's column is often named unlike the rest, as "Pre-op" is beside "EPIC 3m"."""
    if name := findings.settled.baseline:
        outcome.visits = {
            column: label for column, label in outcome.visits.items() if not label.is_baseline
        } | {table.column(name, "baseline"): _BASELINE}
        return
    if outcome.has_baseline or name == NO_COLUMN or not outcome.visits:
        return
    fitting = [
        column
        for each in others
        if not each.has_follow_up
        and (set(each.stem) <= set(outcome.stem) or (not outcome.stem and score_merit(each.name)))
        for column in each.visits
    ]
    # Run together, as "ufbase" is beside "uf3m".
    run_on = [squash(outcome.name) + ending for ending in ("pre", "base", "bl")]
    fitting = fitting or [each for each in free if squash(each.name) in run_on]
    # With no time in its name, and before the follow-ups, as "score" is beside "score_3m".
    first = min(map(table.columns.index, outcome.visits))
    fitting = fitting or [
        each
        for each in free
        if each in table.columns[:first]
        if stem_of(words(each.name)) == outcome.stem
        if outcome.stem or score_merit(each.name)
    ]
    beside = [each for each in table.columns[first - 1 : first] if each in free]
    if not (fitting or outcome.stem):
        fitting = [
            each for each in beside if score_merit(each.name) and _is_on_scale(each, outcome)
        ]
    if len(fitting) == 1:
        outcome.visits[fitting[0]] = _BASELINE
        findings.guess(f"The baseline is in {quoted(fitting[0].name)}.", baseline=fitting[0].name)


def _add_strays(
    table: Table, outcome: Outcome, free: list[Column], elsewhere: set[Column], findings: Findings
) -> None:
    """Columns that may be visits but do not match the rest. They count once they have a time."""
    timed = {table.lookup(visit.label) for visit in findings.settled.visit_times}
    labels = visits_in_headings(table)
    shared = set(outcome.stem) or {
        word
        for word in words(next(iter(outcome.visits)).name if outcome.visits else "")
        if word in terms.GENERIC_SCORE and all(word in words(e.name) for e in outcome.visits)
    }
    strays, missed = [], []
    for column in free:
        label = labels.get(column)
        if column in outcome.visits:
            continue
        if column in timed:
            outcome.visits[column] = _UNCLEAR
        elif _is_missed(table, outcome, column, label, column in elsewhere, findings):
            missed.append(column)
        elif column not in elsewhere:
            is_sibling = bool(shared) and shared <= set(words(column.name))
            is_vague = label and label.kind == "unclear" and unit_named_in(column.name)
            if is_later(label) or is_sibling or (is_vague and re.search(r"\d", column.name)):
                strays.append(column.name)
    outcome.visits |= dict.fromkeys(missed, _UNCLEAR)
    findings.spare_labels = tuple(strays)
    if strays:
        findings.warn(
            f"Not read as visits of {quoted(outcome.name)}: {all_quoted(strays)}. If one is, give "
            "it a time.",
            "visit_times",
        )


def _is_missed(
    table: Table,
    outcome: Outcome,
    column: Column,
    label: VisitLabel | None,
    is_elsewhere: bool,
    findings: Findings,
) -> bool:
    """Whether its place and its values make it one of the outcome's visits, despite its name."""
    # A program that cuts names short tells two apart by an ending, as in "epic_m1" and "epic_m1a".
    twins = [
        e for e in outcome.visits if re.fullmatch(rf"{re.escape(e.name)}[\W_]*\w", column.name)
    ]
    if twins and not is_elsewhere and _resembles(column, outcome, list(outcome.visits), True):
        return True
    known = {(each.kind, each.amount, each.unit) for each in outcome.visits.values()}
    if label and (label.kind, label.amount, label.unit) in known:
        return False
    if names_characteristic(column.name) or is_about_score(column.name) or not outcome.visits:
        return False
    own = (
        {w for w in stem_of(label.stem) if w.isalpha() and w not in terms.VERSION} if label else ()
    )
    if is_later(label) and own and own == {word for word in outcome.stem if word.isalpha()}:
        return not is_elsewhere or _is_continued(outcome, table, label)
    if is_elsewhere or (label and label.kind == "early baseline"):
        return False
    at = table.columns.index(column)
    before, after = (
        [each for each in side if each in outcome.visits]
        for side in (table.columns[:at], table.columns[at:])
    )
    kinds = [outcome.visits[each].kind for each in before]
    is_baseline = findings.settled.baseline is None and set(kinds) <= {"early baseline"}
    is_baseline = is_baseline and (bool(before) or not outcome.has_baseline)
    is_between = bool(before) and before[-1] is table.columns[at - 1]
    follows = bool(after) and after[0] is table.columns[at + 1]
    if not (after and (is_baseline or (is_between and follows))):
        return False
    return _resembles(column, outcome, [*before[-1:], after[0]], is_baseline and follows)


def _is_continued(outcome: Outcome, table: Table, label: VisitLabel | None) -> bool:
    """Whether the columns under this other name lack a baseline, and so are no outcome."""
    labels = visits_in_headings(table).values()
    return all(each.amount > 0 for each in labels if label and each.stem == label.stem)


def _sample(columns: Iterable[Column]) -> Floats:
    """The first patients' numbers, with a line for each column."""
    taken = (each.take(np.arange(min(len(each.codes), _SAMPLE_ROWS))) for each in columns)
    return np.array([rough_numbers(each) for each in taken])


def _course(outcome: Outcome) -> float:
    numbers = _sample(outcome.visits)
    visit, patient = np.indices(numbers.shape)
    return course_of(numbers.ravel(), patient.ravel(), visit.ravel())


def _is_on_scale(column: Column, outcome: Outcome) -> bool:
    own, every = _sample([column]), _sample(outcome.visits)
    if len(column.texts) < 4 or np.isnan(every).all() or np.isnan(own).all():
        return False
    low, high = np.nanmin(every), np.nanmax(every)
    return bool(np.nanmin(own) >= low - (high - low) / 2 and np.nanmax(own) <= 2 * high - low)


def _resembles(column: Column, outcome: Outcome, beside: list[Column], is_due: bool) -> bool:
    """Whether it is on the scores' scale, and patients rank in it as they do beside it."""
    own, *others = _sample([column, *beside])
    return _is_on_scale(column, outcome) and any(are_correlated(own, e, is_due) for e in others)
