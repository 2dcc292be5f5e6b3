"""Columns of a wide file that are named unlike the rest, but are its baseline or its visits."""

import re

import numpy as np

from ....text.words import all_quoted, quoted
from ..findings import Findings
from ..formats.grid import Column
from ..parsing import vocabulary as terms
from ..parsing.visit_labels import VisitLabel, parse_visit, unit_named_in
from ..parsing.words import squash, words
from ..settings import NO_COLUMN
from ..table.column_names import is_about_score, is_bookkeeping, names_characteristic, score_merit
from ..table.table import Table
from .evidence import are_correlated
from .outcomes import Outcome, is_later, likeliest_outcome, sample, stem_of, visits_in_headings
from .time import no_times

_UNCLEAR, _BASELINE = VisitLabel("unclear"), VisitLabel("baseline")


def choose_outcome(
    table: Table, outcomes: list[Outcome], unavailable: set[str], findings: Findings
) -> Outcome:
    """The likeliest, with every column that belongs to it."""
    outcome = likeliest_outcome(table, outcomes, findings)
    others = [each for each in outcomes if each is not outcome]
    free = [e for e in table.holding("number") if not (e.name in unavailable or is_bookkeeping(e))]
    _add_baseline(table, outcome, others, free, findings)
    elsewhere = {each for o in others if o.name in findings.outcomes for each in o.visits}
    _add_strays(table, outcome, free, elsewhere, findings)
    if not outcome.visits:
        raise no_times()
    return outcome


def _add_baseline(
    table: Table, outcome: Outcome, others: list[Outcome], free: list[Column], findings: Findings
) -> None:
    """A baseline's column is often named unlike the rest, as "Pre-op" is beside "EPIC 3m"."""
    if name := findings.settled.baseline:
        outcome.visits = {
            column: label for column, label in outcome.visits.items() if not label.is_baseline
        } | {table.column(name, "baseline"): _BASELINE}
        return
    if name == NO_COLUMN or not outcome.visits:
        return
    first = min(map(table.columns.index, outcome.visits))
    beside = [each for each in table.columns[first - 1 : first] if each in free]
    if outcome.has_baseline:
        # Other scores that are headed "Pre-op" alone put a visit 0 in doubt.
        for each in beside:
            is_plain = parse_visit(each.heading) == _BASELINE and _is_on_scale(each, outcome)
            if is_plain and set(each.texts) != set(table.columns[first].texts):
                outcome.visits[each] = _BASELINE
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
    earlier = [each for each in table.columns[:first] if each in free]
    alike = [each for each in earlier if stem_of(words(each.name)) == outcome.stem]
    fitting = fitting or [each for each in alike if outcome.stem or score_merit(each.name)]
    if not (fitting or outcome.stem):
        fitting = [e for e in beside if score_merit(e.name) and _is_on_scale(e, outcome)]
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
    twins = any(re.fullmatch(rf"{re.escape(e.name)}[\W_]*\w", column.name) for e in outcome.visits)
    if twins and not is_elsewhere and _resembles(column, outcome, list(outcome.visits), True):
        return True
    known = {(each.kind, each.amount, each.unit) for each in outcome.visits.values()}
    if label and (label.kind, label.amount, label.unit) in known:
        return False
    if names_characteristic(column.name) or is_about_score(column.name) or not outcome.visits:
        return False
    stem = stem_of(label.stem) if label else ()
    own = {w for w in stem if w.isalpha() and w not in terms.VERSION}
    if is_later(label) and own and own == {word for word in outcome.stem if word.isalpha()}:
        # Columns under another name that lack a baseline are no outcome of their own.
        kin = (e for e in visits_in_headings(table).values() if label and e.stem == label.stem)
        return not is_elsewhere or all(each.amount > 0 for each in kin)
    if is_elsewhere or (label and label.kind == "early baseline"):
        return False
    # A score under another name, unless each names a domain of its own.
    is_other = all(map(terms.DOMAIN.found_in, (column.name, outcome.name)))
    is_score = is_later(label) and score_merit(column.name) and not is_other
    if is_score and _resembles(column, outcome, list(outcome.visits), False):
        return True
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


def _is_on_scale(column: Column, outcome: Outcome) -> bool:
    own, every = sample([column]), sample(outcome.visits)
    if len(column.texts) < 4 or np.isnan(every).all() or np.isnan(own).all():
        return False
    low, high = np.nanmin(every), np.nanmax(every)
    return bool(np.nanmin(own) >= low - (high - low) / 2 and np.nanmax(own) <= 2 * high - low)


def _resembles(column: Column, outcome: Outcome, beside: list[Column], is_due: bool) -> bool:
    """Whether it is on the scores' scale, and patients rank in it as they do beside it."""
    own, *others = sample([column, *beside])
    return _is_on_scale(column, outcome) and any(are_correlated(own, e, is_due) for e in others)
