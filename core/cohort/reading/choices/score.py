"""Which column of a long file is the score, and which the baseline."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from ....arrays import Floats, Ints
from ....text.words import all_quoted, quoted
from ...questionnaires.instruments import INSTRUMENTS
from ..findings import Findings, ReadingProblem
from ..formats.grid import UNSAVED_FORMULA, Column
from ..parsing import vocabulary as terms
from ..parsing.missing import CODES, means_no_number
from ..parsing.numbers import doubtful_mark, parse_number
from ..parsing.visit_labels import is_about_time, parse_visit
from ..parsing.words import squash, words
from ..table import column_names as names
from ..table.table import Table
from .evidence import Candidate, Clue, are_correlated, pair_codes, rivals, share_varying, weigh

# Between the names of columns that hold one score under different headings.
JOINER = " + "
_SAMPLE_ROWS, _MOST_VISITS, _ENOUGH_SCORES = 3000, 60, 12


def find_score(
    table: Table, ids: Column, when: Column, claimed: set[str], findings: Findings
) -> list[Column]:
    """One column, unless the score goes on under another heading. `when` is its visit or date."""
    ranked = _candidates(table, ids, when, claimed, findings)
    outcomes = [each.choice for each in ranked]
    findings.outcomes = tuple(column.name for column in outcomes)
    if wanted := findings.settled.score:
        parts = [wanted] if table.lookup(wanted) else wanted.split(JOINER.strip())
        chosen = [table.column(part.strip(), "score") for part in parts]
        name = JOINER.join(each.name for each in chosen)
        findings.settle(score=name)
        findings.outcomes = tuple(dict.fromkeys([*findings.outcomes, name]))
        return chosen
    if not ranked:
        raise ReadingProblem(
            "No column of scores was found: choose it. It should hold a number for each visit.",
            "score",
            "id",
        )
    score = ranked[0].choice
    _question_continuations(table, ids, when, score, claimed, findings)
    findings.guess(f"The score is {quoted(score.name)}{ranked[0].because}.", score=score.name)
    _doubt_outcome(score.name, [each.name for each in rivals(ranked)], findings)
    return [score]


def choose_series(ranked: Sequence[str], findings: Findings) -> str:
    """Among the outcomes of a file that has several columns for each."""
    if not (wanted := findings.settled.score):
        findings.guess(f"The score is in the {quoted(ranked[0])} columns.", score=ranked[0])
        _doubt_outcome(ranked[0], ranked[1:], findings)
        return ranked[0]
    # "IIEF" is enough for "IIEF (/25)".
    begun = [name for name in ranked if squash(name).startswith(squash(wanted))]
    if fitting := [e for e in begun if len(begun) == 1 or squash(e) == squash(wanted)]:
        findings.settle(score=fitting[0])
        return fitting[0]
    raise ReadingProblem(
        f"No columns are named for visits of {quoted(wanted)}: choose from "
        f"{all_quoted(ranked) or 'the columns, with a row for each visit'}.",
        "score",
        "layout",
    )


def _doubt_outcome(chosen: str, others: Sequence[str], findings: Findings) -> None:
    """A study may take any of its outcomes, so the first is shown while the question stands."""
    if others:
        findings.doubt(
            f"The outcome is taken to be {quoted(chosen)}, but the file also has "
            f"{all_quoted(others)}: choose the one to study.",
            "score",
        )


def joined(columns: list[Column]) -> tuple[Column, Column]:
    """Each row's first answer among the columns, and the name of the column that has it."""
    n_rows = len(columns[0].codes)
    source = np.zeros(n_rows, dtype=np.intp)
    if len(columns) > 1:
        source = np.argmin([each.map(means_no_number, bool) for each in columns], axis=0)
    score = Column.stack(columns).take(source * n_rows + np.arange(n_rows))
    return replace(score, heading=columns[0].heading), Column.of(source, (e.name for e in columns))


def _candidates(
    table: Table, ids: Column, when: Column, claimed: set[str], findings: Findings
) -> list[Candidate]:
    free = [each for each in table.columns if each.name not in claimed]
    pool = [
        each
        for each in free
        if table.content(each) == "number" and not names.names_identifier(each.name)
        if share_varying(each, ids) > 0.3 or UNSAVED_FORMULA in each.texts
        if not (names.is_bookkeeping(each) or terms.AGE.found_in(each.name))
        if _naming(each) or not names.counts_rows(each)
    ]
    # A tick box has two values, and is a covariate that changes.
    pool = [each for each in pool if len(each.texts) > 3 or _naming(each)] or pool
    pool = pool or [each for each in free if _naming(each)]
    given = findings.settled
    preset = INSTRUMENTS.get(given.instrument or "other")
    low, high = given.range or ((preset.low, preset.high) if preset else (np.nan, np.nan))
    rows = np.flatnonzero(ids.codes <= max(1, _SAMPLE_ROWS * len(ids.texts) / table.n_rows))
    numbers = {each: rough_numbers(each.take(rows)) for each in pool}
    patient, visit = ids.codes[rows].astype(np.intp), when.codes[rows].astype(np.intp)
    if not _names_visits(table, when):
        visit = np.asarray(pd.Series(patient).groupby(patient).cumcount(), dtype=np.intp)
    course = {each: course_of(numbers[each], patient, visit) for each in pool}
    has_course = any(0 < course[each] < 1 and not names.names_item(each.name) for each in pool)

    def is_flat(column: Column) -> bool:
        return has_course and course[column] in (0, 1)

    def misfits(column: Column) -> bool:
        values = numbers[column][~np.isnan(numbers[column])]
        outside = np.count_nonzero((values < low) | (values > high)) > len(values) / 5
        is_narrow = len(values) >= _ENOUGH_SCORES and np.ptp(values) < (high - low) / 10
        return bool(outside or is_narrow)

    return weigh(
        pool,
        Clue(1, _naming, "its heading suggests"),
        Clue(-10, lambda each: names.names_characteristic(each.name)),
        Clue(-1, lambda each: names.is_about_score(each.name)),
        # An outcome may well be flat, so that counts only beside other evidence.
        Clue(-3.5, lambda each: is_flat(each) and (misfits(each) or not names_outcome(each.title))),
        Clue(-0.9, lambda each: misfits(each) and _naming(each) in (0, 2)),
        Clue(1e-3, lambda e: not _naming(e) and 0 < course[e] < 1, "it follows the visits"),
    )


def _names_visits(table: Table, when: Column) -> bool:
    """Whether patients share its values, as they do not share dates or exact times."""
    return len(when.texts) <= min(_MOST_VISITS, table.n_rows / 3) and table.content(when) != "date"


def names_outcome(title: str) -> bool:
    """As "EPIC-26" and "EPIC bowel" do, while "EPIC minutes" only mentions one."""
    is_bare = all(word in terms.INSTRUMENT or word.isdigit() for word in words(title))
    return is_bare or terms.SCORE.found_in(title) or terms.DOMAIN.found_in(title)


def _naming(column: Column) -> float:
    """A survey tool calls every column Q-something, and only the description says more."""
    return names.score_merit(column.title) or names.score_merit(column.description) / 4


def rough_numbers(column: Column) -> Floats:
    numbers = column.map(lambda text: parse_number(text, doubtful_mark(text) or "."), float)
    return np.where(np.isin(numbers, CODES) & ~((numbers > 0) & (numbers < 100)), np.nan, numbers)


def course_of(numbers: Floats, patient: Ints, visit: Ints) -> float:
    """The share of the change within patients that the visit explains.

    It is 0 where chance would explain as much, 1 for a mere function of the visit, and NaN where
    the numbers cannot tell.
    """
    known = ~np.isnan(numbers)
    if known.sum() < _ENOUGH_SCORES:
        return np.nan
    values, patient, visit = numbers[known], patient[known], visit[known]

    def means(of: Floats, by: Ints) -> Floats:
        return (np.bincount(by, of) / np.maximum(np.bincount(by), 1))[by]

    with np.errstate(all="ignore"):
        if np.allclose(values, means(values, visit)):
            return 1
        change = values - means(values, patient)
        share = min(np.sum(means(change, visit) ** 2) / np.sum(change**2), 0.999)
    by_chance = (len(np.unique(visit)) - 1) / max(1, len(values) - len(np.unique(patient)))
    if share > min(0.15 + 4 * by_chance, 0.7):
        return float(share)
    return 0 if share < 3 * by_chance else np.nan


def _question_continuations(
    table: Table, ids: Column, when: Column, score: Column, claimed: set[str], findings: Findings
) -> None:
    """Another column that has numbers for just those visits at which the score has none."""
    slots = pair_codes(ids, when)
    values = rough_numbers(score)
    if not (lacking := ~np.isin(slots, slots[~np.isnan(values)])).any() or lacking.all():
        return
    low, high = np.nanmin(values), np.nanmax(values)
    stem = {word for word in words(score.name) if word.isalpha() and word not in terms.VERSION}
    parts = [score]
    for column in table.holding("number"):
        if column is score or column.name in claimed or not column.filled[lacking].any():
            continue
        others = rough_numbers(column)
        has = ~np.isnan(others)
        own = {word for word in words(column.name) if word.isalpha() and word not in terms.VERSION}
        is_alike = bool(own and stem) and (own <= stem or stem <= own)
        # Dates part any two forms, but two outcomes are not taken at different visits.
        is_visit = _names_visits(table, when)
        fits = has.any() and 2 * low - high <= np.median(others[has]) <= 2 * high - low
        is_other = names.names_characteristic(column.name) or names.is_about_score(column.name)
        is_other = is_other or names.is_bookkeeping(column) or names.names_baseline(column.heading)
        if not fits or lacking[has].mean() <= 0.9 or is_other:
            continue
        means = pd.DataFrame({"own": values, "other": others}).groupby(ids.codes).mean()
        if is_alike or (is_visit and (_naming(column) or are_correlated(*means.to_numpy().T))):
            parts.append(column)
    if len(parts) > 1:
        together = JOINER.join(each.name for each in table.columns if each in parts)
        findings.outcomes = (together, *findings.outcomes)
        raise ReadingProblem(
            f"{all_quoted(each.name for each in parts)} are filled in for different visits, and "
            f'may be one score that was renamed. Choose the outcome "{together}" to join them, or '
            "one of them alone.",
            "score",
        )


def find_baseline(
    table: Table, ids: Column, score: Column, claimed: set[str], findings: Findings
) -> Column | None:
    name = findings.settled.baseline
    if name is not None:
        return table.column(name, "baseline") if name else None
    outcome = {word for word in words(score.title) if not is_about_time(word)}
    labels = {
        column: label
        for column in table.holding("number")
        if (label := parse_visit(column.heading)) and label.is_baseline
        if all(word in outcome or word in terms.GENERIC_SCORE for word in label.stem)
        if column.name not in claimed and share_varying(column, ids) < 0.3
    }
    ranked = weigh(
        labels,
        Clue(1, lambda each: len(labels[each].stem)),
        Clue(-0.5, lambda each: labels[each].kind == "early baseline"),
    )
    if not ranked:
        return None
    baseline = ranked[0].choice
    findings.guess(f"The baseline is in {quoted(baseline.name)}.", baseline=baseline.name)
    if others := [each for each in rivals(ranked) if labels[each].kind == "baseline"]:
        findings.doubt(
            f"{all_quoted(each.name for each in others)} could also be the baseline: check it.",
            "baseline",
        )
    return baseline
