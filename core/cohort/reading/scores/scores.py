"""Each entry's score, with missing codes recognised and anything doubtful stopped."""

import numpy as np

from ....arrays import Bools, Floats
from ....text.words import first_few, quoted
from ...questionnaires.instruments import INSTRUMENTS
from ...scale import Scale
from ..account import Fate
from ..doubts.mixed_outcomes import telling_column
from ..findings import Control, Findings, ReadingProblem
from ..formats.grid import Column
from ..layouts.entries import EntryAudit
from ..parsing.missing import CODES, likely_slips, stray_codes
from ..parsing.numbers import doubtful_mark, parse_number
from ..parsing.words import fold, words
from ..table.values import NumberReader, declared_missing, reads_as_missing, tally
from .scales import recognise, settle_range

# A spreadsheet's mean of full marks can come out a hair above them.
_ROUNDING = 1e-9
_CORRECT = "Correct it in the file"


def read_scores(
    audit: EntryAudit, numbers: NumberReader, findings: Findings
) -> tuple[Floats, Scale]:
    """In the instrument's units. Entries with no usable score are dropped."""
    cells, settings = audit.entries.score, findings.settled
    title = score_title(audit, findings)
    scores = numbers.read(cells, _likely_top(title, cells, findings))
    _refuse_formulas(audit, findings)
    missing = reads_as_missing(cells, scores) | declared_missing(cells, settings.missing_codes)
    if not (audit.live & ~missing & ~np.isnan(scores)).any():
        example = f", only values such as {quoted(cells.texts[1])}" if cells.texts[1:] else ""
        raise ReadingProblem(
            f"There are no numbers in {quoted(audit.entries.outcome)}{example}: choose the column "
            "of scores, or keep only the numbers in it.",
            "score",
        )
    scale = settle_range(title, scores[audit.live & ~missing], findings)
    margin = _ROUNDING * scale.span
    outside = (scores < scale.low - margin) | (scores > scale.high + margin)
    missing |= outside & np.isin(scores, CODES)
    if codes := tally(cells, missing & audit.live):
        findings.note(f"Read as missing scores: {first_few(codes, 10)}.", "missing_codes")
    audit.drop(missing, Fate.MISSING_SCORE)
    if (unreadable := np.isnan(scores) & audit.live).any():
        _drop_unreadable(audit, unreadable, findings)
    if (outside & audit.live).any():
        _drop_outside(audit, outside & audit.live, scale, findings)
    _point_out_doubts(audit, np.where(audit.live, scores, np.nan), scale, findings)
    return scores.clip(scale.low, scale.high), scale


def score_title(audit: EntryAudit, findings: Findings) -> str:
    """With the values that select its rows, which may name the instrument."""
    chosen = (each.value for each in findings.settled.where if not each.negated)
    return " ".join([audit.entries.title, *chosen])


def _likely_top(title: str, cells: Column, findings: Findings) -> float | None:
    """The highest possible score, as far as it can be told before the scores are read."""
    given = findings.settled
    keys = [given.instrument] if given.instrument else recognise(title)
    tops = [INSTRUMENTS[key].high for key in keys if key in INSTRUMENTS]
    if given.range or tops:
        return given.range[1] if given.range else max(tops)
    if cells.stores_fractions or not any(map(doubtful_mark, cells.texts)):
        return None
    # Numbers in thousands would have some in the hundreds among them.
    plain = (parse_number(text) for text in cells.texts if not doubtful_mark(text))
    return None if any(100 < number not in CODES for number in plain) else 100


def _refuse_formulas(audit: EntryAudit, findings: Findings) -> None:
    formulas = audit.entries.score.map(lambda text: text.startswith("="), bool) & audit.live
    formulas &= ~declared_missing(audit.entries.score, findings.settled.missing_codes)
    if formulas.any() and findings.settled.unreadable == "stop":
        raise ReadingProblem(
            f"{audit.first_of(formulas)[0]}: the score is a formula that was saved without its "
            "value. Open the file in a spreadsheet and save it again, or treat it as missing.",
            "unreadable",
        )


def _drop_unreadable(audit: EntryAudit, unreadable: Bools, findings: Findings) -> None:
    place, text = audit.first_of(unreadable)
    fact, remedy = f"{place}: {quoted(text)} is not a number", f"{_CORRECT}, or declare it missing."
    findings.refuse(fact, remedy, "missing_codes", "unreadable", value=text)
    audit.drop(unreadable, Fate.BAD_SCORE)


def _drop_outside(audit: EntryAudit, outside: Bools, scale: Scale, findings: Findings) -> None:
    place, text = audit.first_of(outside)
    fact = f"{place}: the score {text} is outside the range {scale.low:g} to {scale.high:g}"
    remedy = f"{_CORRECT}, declare it missing, or change the range."
    controls: tuple[Control, ...] = ("missing_codes", "out_of_range", "range")
    if told := not findings.settled.where and telling_column(audit, outside):
        remedy += f" If {told} is another outcome, keep the rows of one."
        controls = ("where", *controls)
    findings.refuse(fact, remedy, *controls, value=text)
    audit.drop(outside, Fate.BAD_SCORE)


def _point_out_doubts(audit: EntryAudit, scores: Floats, scale: Scale, findings: Findings) -> None:
    slips = likely_slips(scores) | stray_codes(scores) | _heaped_on_99(scores)
    for odd, fact in (
        (slips, "stands out from the others. If it is a slip or a code"),
        (_stray_fractions(scores, scale), "is about a hundredth of the others. If it is a share"),
    ):
        if odd.any():
            place, text = audit.first_of(odd)
            remedy = "correct it or declare it missing"
            findings.warn(f"{place}: the score {text} {fact}, {remedy}.", "missing_codes")
    _point_out_empty_forms(audit, scores, findings)
    if audit.live.any() and scale.low == 0 and np.nanmax(scores) <= scale.high / 50:
        findings.warn(
            f"No score is above {np.nanmax(scores):g}, though the range runs to {scale.high:g}: "
            "if the scores are fractions or a spreadsheet's percentages, the range is 0 to 1.",
            "range",
        )


def _stray_fractions(scores: Floats, scale: Scale) -> Bools:
    """Fractions, where the scores thin out so far below the rest that none should be there."""
    small = (scores > 0) & (scores < 1)
    if scale.high < 50 or not small.any() or np.nanmax(scores) <= scale.high / 50:
        return np.zeros(len(scores), dtype=bool)
    return small & (small.sum() > np.count_nonzero((scores >= 1) & (scores < scale.high / 10)))


def _heaped_on_99(scores: Floats) -> Bools:
    """99 is a possible score out of 100, but not a commoner one than all of 90 to 98 together."""
    is_99 = scores == 99
    return is_99 & (is_99.sum() > max(2, np.count_nonzero((scores >= 90) & (scores < 99))))


def _point_out_empty_forms(audit: EntryAudit, scores: Floats, findings: Findings) -> None:
    """A database may sum a form that nobody filled in to 0."""
    for column in audit.table.columns:
        if words(column.name)[-1:] != ("complete",):
            continue
        is_open = column.map(lambda text: fold(text) in ("0", "incomplete"), bool)
        is_open = is_open[audit.entries.row] & audit.live
        zeros, closed = is_open & (scores == 0), scores[audit.live & ~is_open]
        if zeros.sum() > 0.8 * is_open.sum() and len(closed) and np.mean(closed == 0) < 0.5:
            findings.warn(
                f"{audit.first_of(zeros)[0]}: the score is 0, but {quoted(column.name)} says that "
                "the form is incomplete. If it was not answered, leave such rows out.",
                "where",
            )
            return
