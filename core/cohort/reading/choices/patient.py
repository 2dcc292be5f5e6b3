"""Which column identifies the patient."""

from functools import cache
from itertools import islice

import numpy as np

from ....text.words import quoted
from ..findings import Findings
from ..formats.grid import Column
from ..parsing import vocabulary as terms
from ..parsing.missing import means_no_category
from ..parsing.visit_labels import parse_visit
from ..settings import NO_COLUMN
from ..table import column_names as names
from ..table.privacy import holds_names
from ..table.table import Table
from .evidence import Candidate, Clue, n_pairs, weigh, winner

_PATIENT, _MENTIONS_PATIENT, _PRIVATE, _IDENTIFIER, _OF_ANOTHER_THING = 6, 5, 4, 2, 0.5


def find_ids(table: Table, private: set[str], findings: Findings) -> Column:
    """Each row's identifier, blank where it has none."""
    name = findings.settled.id
    if name is None:
        best = _likeliest(table, private)
        name = best.choice.name if best else NO_COLUMN
        what = f"identified by {quoted(name)}" if best else "one to a row"
        findings.guess(f"Patients are {what}{best.because if best else ''}.", id=name)
        if not (best and _naming(best.choice, private)):
            findings.doubt(f"No column is named as an identifier, so patients are {what}.", "id")
    if name == NO_COLUMN:
        return Column.of(np.arange(table.n_rows), (f"row-{n}" for n in table.row_numbers))
    column = table.column(name, "id")
    findings.settle(id=column.name)
    return column.rewrite(lambda text: "" if means_no_category(text) else text)


def _naming(column: Column, private: set[str]) -> float:
    if names.names_patient(column.name) or names.names_patient(column.description):
        return _PATIENT
    if names.mentions_patient(column.name) or names.mentions_patient(column.description):
        return _MENTIONS_PATIENT
    if column.name in private:
        return _PRIVATE
    if not names.names_identifier(column.name):
        return 0
    return _OF_ANOTHER_THING if terms.IDENTIFIED_THING.found_in(column.name) else _IDENTIFIER


def _likeliest(table: Table, private: set[str]) -> Candidate | None:
    usable, n_rows = table.holding("number", "text"), table.n_rows
    naming = {each: _naming(each, private) for each in usable}
    visits = [each for each in usable if names.heads_times(each) or names.holds_visits(each)]
    has_times = bool(visits) or any(terms.DATE.found_in(each.name) for each in table.columns)

    dates = [each for each in table.holding("date") if each.filled.mean() > 0.9]
    starts = [each for each in dates if len(each.texts) <= n_rows / 1.5 and len(dates) > 1]
    headings = (each.heading for each in table.holding("number"))
    is_wide = sum(bool(parse_visit(each)) and not names.names_item(each) for each in headings) > 2
    is_wide = is_wide and not any(map(names.holds_visits, visits))

    def has_each_visit_once(column: Column) -> bool:
        """Or else goes with a date, such as that of treatment, that a patient's rows share."""
        n_values = len(column.texts) - 1
        is_once = (n_pairs(column, e) >= 0.95 * n_rows for e in visits if len(e.texts) < n_rows / 2)
        is_one_each = (n_values == n_pairs(column, e) >= len(e.texts) - 1 for e in starts)
        return not is_wide and 1 < n_values < n_rows / 1.5 and (any(is_once) or any(is_one_each))

    @cache
    def unnamed() -> list[Column]:
        free = (each for each in usable if not naming[each] and _is_free(each, n_rows))
        return list(islice(filter(has_each_visit_once, free), 1))

    def recurs(column: Column) -> bool:
        """A column that never repeats numbers a long file's rows or forms, and not its patients."""
        if naming[column] < (_PRIVATE if max(naming.values()) >= _PRIVATE else _IDENTIFIER):
            return has_each_visit_once(column)
        if naming[column] == _PRIVATE and unnamed() and not has_each_visit_once(column):
            return False
        is_written_once = naming[column] == _PATIENT and column.filled.mean() < 0.6
        return has_times and (is_written_once or n_rows / 20 <= len(column.texts) <= n_rows / 1.5)

    pool = [each for each in usable if naming[each]]
    if not pool:
        # Where rows are patients, an identifier is nearly unique.
        fewest, most = (3, n_rows) if has_times else (0.8 * n_rows, n_rows + 1)
        pool = [each for each in usable if len(each.texts) >= fewest and _is_free(each, most)]
        return next(iter(weigh(pool, Clue(1, recurs, "each has a row for each visit"))), None)
    if not any(map(recurs, pool)):
        pool += unnamed()
    named = [each for each in pool if naming[each] >= _PRIVATE] or pool
    fullest = max(each.filled.sum() for each in named)
    full = [each for each in pool if each.filled.sum() >= 0.8 * fullest]
    recurring = [each for each in pool if recurs(each)]
    likely = [each for each in full if each in recurring] or full
    most = max(len(each.texts) for each in [each for each in likely if each in named] or likely)
    ranked = weigh(
        pool,
        Clue(1, naming.__getitem__, "its heading suggests"),
        Clue(6.5, lambda each: each in recurring, "each has several rows"),
        Clue(-9, lambda each: each not in full),
        Clue(-5, lambda each: len(each.texts) < 0.8 * most),
        Clue(-2.5, holds_names),
    )
    return winner(ranked, _group_otherwise, "the patient's identifier", "id")


def _group_otherwise(one: Column, other: Column) -> bool:
    """By more than a few slips would explain."""
    return n_pairs(one, other) > 1.5 * max(len(one.texts), len(other.texts))


def _is_free(column: Column, most_texts: int) -> bool:
    """Whether it has no other job. With more than `most_texts`, a counter numbers the rows."""
    name = column.name
    is_claimed = names.hints_at_time(name) or names.score_merit(name)
    is_claimed = is_claimed or bool(parse_visit(name) and not names.names_item(name))
    is_claimed = is_claimed or names.names_characteristic(name) or names.holds_visits(column)
    is_counter = len(column.texts) > most_texts and names.is_bookkeeping(column)
    is_varied = len(column.texts) > min(len(column.codes) / 30 + 1, 10)
    return is_varied and not (is_claimed or is_counter)
