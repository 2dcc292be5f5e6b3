"""Files with a row for each patient and a column for each visit."""

import re
from dataclasses import dataclass, field, replace

import numpy as np

from ....arrays import Ints
from ....text.words import all_quoted, quoted
from ..findings import Findings, ReadingProblem
from ..formats.grid import Column
from ..parsing import vocabulary as terms
from ..parsing.dates import is_date
from ..parsing.visit_labels import VisitLabel, parse_visit, unit_named_in
from ..parsing.words import fold, squash, words
from ..settings import NO_COLUMN
from ..table import roles
from ..table.column_names import names_bookkeeping, names_characteristic, score_merit
from ..table.table import Table
from .entries import Entries

_GENERIC = ("score", "scores", "value", "total")
_UNCLEAR = VisitLabel("unclear")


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


def find_outcomes(table: Table, unavailable: set[str]) -> list[Outcome]:
    """Likeliest first. One with a single column is included, and comes last."""
    groups: dict[str, Outcome] = {}
    for column in table.holding("number", "blank", "text"):
        label = _label_of(column)
        is_text = table.content(column) == "text" and len(column.texts) > 3
        if not label or column.name in unavailable or (is_text and not label.gives_time):
            continue
        if column.heading[:1].isdigit() or not names_bookkeeping(column.name):
            stem = tuple(w for w in label.stem if w not in _GENERIC and not unit_named_in(w))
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
            -len(each.visits),
        )
    )
    return outcomes


def _label_of(column: Column) -> VisitLabel | None:
    """A heading that is repeated, as in "date, score, date, score", counts the visits."""
    label = None if is_date(column.heading) else parse_visit(column.heading)
    described = parse_visit(column.description)
    if described and described.gives_time and not (label and label.gives_time):
        return replace(described, stem=label.stem) if label else described
    if label is None and column.heading and column.repeat:
        return VisitLabel("order", column.repeat, stem=words(column.heading))
    return label if column.heading else None


def wide_entries(
    table: Table, ids: Column, rows: Ints, private: set[str], findings: Findings
) -> Entries:
    outcomes = find_outcomes(table, {ids.name, *private})
    outcome = _choose(table, outcomes, findings)
    others = [each for each in outcomes if each is not outcome]
    _add_baseline(table, outcome, others, findings)
    _add_strays(table, outcome, others, {ids.name, *private}, findings)
    columns = [column for column in table.columns if column in outcome.visits]
    names = [column.name for column in columns]
    origin = Column.of(np.repeat(np.arange(len(columns)), len(rows)), names)
    entry_rows = np.tile(rows, len(columns))
    treatment, dates = _find_dates(table, outcome, columns, private, findings)
    blank = Column.constant("", len(rows))
    surveys = [dates[each].take(rows) if each in dates else blank for each in columns]
    later = [
        column.name
        for each in others
        for column, label in each.visits.items()
        if _is_later(label) or score_merit(each.name)
    ]
    later += [each.name for each in table.holding("text") if _is_later(_label_of(each))]
    return Entries(
        outcome=outcome.name,
        title=f"{outcome.name} {columns[0].title}",
        row=entry_rows,
        origin=origin,
        score=Column.stack([column.take(rows) for column in columns]),
        visit=replace(origin, heading=_shared_words(columns)),
        survey_date=replace(Column.stack(surveys), name="survey date") if treatment else None,
        treatment_date=treatment.take(entry_rows) if treatment else None,
        is_baseline=np.zeros(len(entry_rows), dtype=bool),
        claimed=frozenset([ids.name, *names, *later]),
        meanings={column.name: outcome.visits[column] for column in columns},
    )


def _is_later(label: VisitLabel | None) -> bool:
    return label is not None and label.kind == "time" and label.amount > 0


def _choose(table: Table, outcomes: list[Outcome], findings: Findings) -> Outcome:
    whole = [each for each in outcomes if len(each.visits) > 1 and each.has_follow_up]
    whole = [each for each in whole if each.n_timed or score_merit(each.name)] or whole
    whole = whole or [each for each in outcomes if each.has_follow_up and each.n_timed]
    findings.outcomes = tuple(each.name for each in whole)
    if wanted := findings.settled.score:
        column = table.lookup(wanted)
        key = "".join(word for word in words(wanted) if word not in _GENERIC)
        for outcome in outcomes:
            if squash("".join(outcome.stem)) == key or column in outcome.visits:
                findings.settle(score=outcome.name)
                return outcome
        raise ReadingProblem(
            f"No columns are named for visits of {quoted(wanted)}: choose from "
            f"{all_quoted(findings.outcomes) or 'the columns, with a row for each visit'}.",
            "score",
            "layout",
        )
    if not whole and findings.settled.visit_times:
        return Outcome(())
    if not whole:
        raise roles.no_times()
    findings.guess(f"The score is in the {quoted(whole[0].name)} columns.", score=whole[0].name)
    if len(whole) > 1:
        findings.doubt(
            f"The outcome is taken to be {quoted(whole[0].name)}, but the file also has "
            f"{all_quoted(findings.outcomes[1:])}: choose the one to study.",
            "score",
        )
    return whole[0]


def _add_baseline(
    table: Table, outcome: Outcome, others: list[Outcome], findings: Findings
) -> None:
    """A baseline's column is often named unlike the rest, as "Pre-op" is beside "EPIC 3m"."""
    if name := findings.settled.baseline:
        outcome.visits = {
            column: label for column, label in outcome.visits.items() if not label.is_baseline
        } | {table.column(name, "baseline"): VisitLabel("baseline")}
        return
    if outcome.has_baseline or name == NO_COLUMN:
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
    fitting = fitting or [each for each in table.holding("number") if squash(each.name) in run_on]
    if len(fitting) == 1:
        outcome.visits[fitting[0]] = VisitLabel("baseline")
        findings.guess(f"The baseline is in {quoted(fitting[0].name)}.", baseline=fitting[0].name)


def _add_strays(
    table: Table, outcome: Outcome, others: list[Outcome], unavailable: set[str], findings: Findings
) -> None:
    """Columns that may be visits but do not match the rest. They count once they have a time."""
    timed = {table.lookup(visit.label) for visit in findings.settled.visit_times}
    elsewhere = {
        each for other in others if other.name in findings.outcomes for each in other.visits
    }
    shared = set(outcome.stem) or set(_GENERIC).intersection(
        *(words(each.name) for each in outcome.visits)
    )
    strays = []
    for column in table.holding("number"):
        if column in outcome.visits or column in elsewhere or column.name in unavailable:
            continue
        label = _label_of(column)
        is_sibling = bool(shared) and shared <= set(words(column.name))
        is_vague = label and label.kind == "unclear" and unit_named_in(column.name)
        if column in timed:
            outcome.visits[column] = _UNCLEAR
        elif _is_later(label) or is_sibling or (is_vague and re.search(r"\d", column.name)):
            strays += [] if names_bookkeeping(column.name) else [column.name]
    if not outcome.visits:
        raise roles.no_times()
    findings.spare_labels = tuple(strays)
    if strays:
        findings.warn(
            f"Not read as visits of {quoted(outcome.name)}: {all_quoted(strays)}. If one is, give "
            "it a time.",
            "visit_times",
        )


def _find_dates(
    table: Table, outcome: Outcome, columns: list[Column], private: set[str], findings: Findings
) -> tuple[Column | None, dict[Column, Column]]:
    """The date of treatment, and each visit's own date where it has a column for one."""
    if findings.settled.survey_date == NO_COLUMN:
        return None, {}

    def visit_of(label: VisitLabel | None) -> tuple[str, float, str | None] | None:
        return (label.kind.replace("order", "number"), label.amount, label.unit) if label else None

    dated = {visit_of(_label_of(each)): each for each in roles.date_columns(table, private)}
    dates = {
        column: dated[visit]
        for column in columns
        if (visit := visit_of(outcome.visits[column])) in dated
    }
    treatment = roles.find_treatment_date(table, private, findings) if dates else None
    if treatment and findings.settled.treatment_date is None:
        findings.guess(
            f"Exact times run from {quoted(treatment.name)} to "
            f"{all_quoted(each.name for each in dates.values())}.",
            treatment_date=treatment.name,
        )
    return treatment, dates


def _shared_words(columns: list[Column]) -> str:
    """Where the unit of "Months after surgery" over 0, 3 and 6 is found."""
    return " ".join(w for w in words(columns[-1].heading) if w not in terms.FILLER and w.isalpha())
