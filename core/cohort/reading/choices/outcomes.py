"""Which columns of a wide file are the visits of one outcome."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import pairwise

import numpy as np

from ....arrays import Floats
from ..findings import Findings
from ..formats.grid import Column
from ..parsing import vocabulary as terms
from ..parsing.dates import date_in
from ..parsing.siblings import read_together
from ..parsing.visit_labels import VisitLabel, is_about_time, parse_visit, unit_named_in
from ..parsing.words import fold, squash, words
from ..table.column_names import is_about_score, is_bookkeeping, names_characteristic, score_merit
from ..table.table import Table
from .score import choose_series, course_of, names_outcome, rough_numbers
from .time import no_times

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


def likeliest_outcome(table: Table, outcomes: list[Outcome], findings: Findings) -> Outcome:
    whole = [each for each in outcomes if len(each.visits) > 1 and each.has_follow_up]
    whole = [each for each in whole if each.n_timed or score_merit(each.name)] or whole
    whole = whole or [each for each in outcomes if each.has_follow_up and each.n_timed]
    if len(whole) > 1 and any(0 < _course(each) < 1 for each in whole):
        whole.sort(key=lambda each: _course(each) in (0, 1) and not names_outcome(each.name))
    findings.outcomes = tuple(each.name for each in whole)
    if wanted := findings.settled.score:
        column, key = table.lookup(wanted), squash("".join(stem_of(words(wanted))))
        if fitting := [e for e in outcomes if squash("".join(e.stem)) == key or column in e.visits]:
            findings.settle(score=fitting[0].name)
            return fitting[0]
    elif not whole:
        if not findings.settled.visit_times:
            raise no_times()
        return Outcome(())
    return whole[findings.outcomes.index(choose_series(findings.outcomes, findings))]


def sample(columns: Iterable[Column]) -> Floats:
    """The first patients' numbers, with a line for each column."""
    taken = (each.take(np.arange(min(len(each.codes), _SAMPLE_ROWS))) for each in columns)
    return np.array([rough_numbers(each) for each in taken])


def _course(outcome: Outcome) -> float:
    numbers = sample(outcome.visits)
    visit, patient = np.indices(numbers.shape)
    return course_of(numbers.ravel(), patient.ravel(), visit.ravel())
