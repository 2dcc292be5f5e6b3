"""Files with a row for each patient, in which each score has its time in a column beside it."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from ....text.words import quoted
from ..account import Use
from ..choices.score import choose_series, find_baseline
from ..findings import Findings
from ..formats.grid import Column
from ..parsing import vocabulary as terms
from ..parsing.numbers import parse_number
from ..parsing.visit_labels import ORDINAL_ENDING, parse_visit
from ..parsing.words import words
from ..table import column_names as names
from ..table.selection import select_rows
from ..table.table import Table
from .entries import Entries

_SAMPLE_ROWS = 500
_LETTERS = dict(zip("abcdefgh", "12345678", strict=True))

# The columns whose headings differ only in a count, by that count.
_Series = dict[int, Column]


def has_pairs(table: Table) -> bool:
    return any(_holds_times(name, each) for name, each in _numbered(table, set()).items())


def paired_entries(
    table: Table, ids: Column, private: set[str], findings: Findings
) -> Entries | None:
    series = _numbered(table, {ids.name, *private})
    time_name = next((name for name, each in series.items() if _holds_times(name, each)), None)
    if time_name is None:
        return None
    times = series.pop(time_name)
    outcomes = {
        name: each
        for name, each in series.items()
        if len(each.keys() & times.keys()) >= max(2, len(each) - 1) and not names.names_time(name)
        if all(table.content(column) != "text" for column in each.values())
    }
    ranked = sorted(outcomes, key=lambda n: (names.names_characteristic(n), -names.score_merit(n)))
    if not ranked:
        return None
    # Scores headed "month1" and "month2" may rise too, but not from 0, and they stand together.
    places = sorted(map(table.columns.index, times.values()))
    if not (_starts_early(times) or names.score_merit(ranked[0]) or np.diff(places).min() > 1):
        return None
    findings.outcomes = tuple(ranked)
    name = choose_series(ranked, findings)
    findings.note(f"Each score's time is in the {quoted(time_name)} column of the same number.")
    uses = {
        column.name: Use.OTHER_OUTCOME for each in outcomes.values() for column in each.values()
    }
    uses |= {each.name: Use.TIME for each in times.values()} | {ids.name: Use.PATIENT}
    # A first score that has no time of its own is the baseline.
    start, blank = (Column.constant(text, table.n_rows) for text in ("baseline", ""))
    visits = {
        column: times.get(number, start if number < min(times) else blank)
        for number, column in outcomes[name].items()
    }
    if baseline := find_baseline(table, ids, next(iter(visits)), {*uses, *private}, findings):
        visits = {baseline: start} | visits
    uses |= {each.name: Use.SCORE for each in visits}
    rows = select_rows(table, ids, findings)
    visit = Column.stack([each.take(rows) for each in visits.values()])
    entries = Entries.of_columns(name, list(visits), rows, uses)
    return replace(entries, visit=replace(visit, name=time_name, heading=time_name))


def _numbered(table: Table, unavailable: set[str]) -> dict[str, _Series]:
    series: defaultdict[str, _Series] = defaultdict(dict)
    for column in table.holding("number", "text", "blank"):
        split = (
            words(ORDINAL_ENDING.sub("", column.heading)) if column.name not in unavailable else ()
        )
        if column.repeat:
            series[" ".join(split)][column.repeat] = column
            continue
        for at, word in enumerate(split):
            count = terms.NUMBERS.get(word, word) if word not in _LETTERS else _LETTERS[word]
            if count.isdecimal() and len(count) < 4:
                series[" ".join((*split[:at], *split[at + 1 :]))][int(count)] = column
        # A program that renames repeated headings leaves the first as it was.
        series[" ".join(split)].setdefault(0, column)
    return {
        name: dict(sorted(each.items()))
        for name, each in series.items()
        if name and len(each) > 1 and names.runs_in_order(sorted(map(float, each)))
    }


def _holds_times(name: str, series: _Series) -> bool:
    """Whether each row's values are visits, or rise from column to column."""
    if any(map(names.holds_visits, series.values())):
        return True
    if not names.hints_at_time(name) or names.score_merit(name):
        return False
    rows = np.arange(min(len(next(iter(series.values())).codes), _SAMPLE_ROWS))
    steps = np.diff([each.take(rows).map(parse_number, float) for each in series.values()], axis=0)
    return bool(np.sum(steps > 0) > 0.9 * np.sum(~np.isnan(steps)))


def _starts_early(times: _Series) -> bool:
    first = next(iter(times.values()))
    is_early = first.map(lambda text: bool((at := parse_visit(text)) and at.amount <= 0), bool)
    return bool(is_early.mean() > 0.7)
