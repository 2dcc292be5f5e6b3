"""Each entry's score, with missing codes recognised and anything doubtful stopped."""

import numpy as np

from ....arrays import Bools, Floats
from ....text.words import first_few, quoted
from ...scale import Scale
from ..account import Fate
from ..findings import Findings, ReadingProblem
from ..layouts.entries import EntryAudit
from ..parsing.missing import CODES, likely_slips, stray_codes
from ..parsing.words import fold, words
from ..table.values import NumberReader, declared_missing, reads_as_missing, tally
from .scales import settle_scale

# A spreadsheet's mean of full marks can come out a hair above them.
_ROUNDING = 1e-9


def read_scores(
    audit: EntryAudit, numbers: NumberReader, findings: Findings
) -> tuple[Floats, Scale]:
    """In the instrument's units. Entries with no usable score are dropped."""
    cells, settings = audit.entries.score, findings.settled
    scores = numbers.read(cells)
    missing = reads_as_missing(cells, scores) | declared_missing(cells, settings.missing_codes)
    if not (audit.live & ~missing & ~np.isnan(scores)).any():
        example = f", only values such as {quoted(cells.texts[1])}" if cells.texts[1:] else ""
        raise ReadingProblem(
            f"There are no numbers in {quoted(audit.entries.outcome)}{example}: choose the column "
            "of scores, or keep only the numbers in it.",
            "score",
        )
    chosen = " ".join(each.value for each in settings.where if not each.negated)
    scale = settle_scale(f"{audit.entries.title} {chosen}", scores[audit.live & ~missing], findings)
    margin = _ROUNDING * scale.span
    outside = (scores < scale.low - margin) | (scores > scale.high + margin)
    missing |= outside & np.isin(scores, CODES)
    if codes := tally(cells, missing & audit.live):
        findings.note(f"Read as missing scores: {first_few(codes, 10)}.", "missing_codes")
    audit.drop(missing, Fate.MISSING_SCORE)
    _drop_unreadable(audit, np.isnan(scores) & audit.live, findings)
    _drop_outside(audit, outside & audit.live, scale, findings)
    _point_out_doubts(audit, np.where(audit.live, scores, np.nan), scale, findings)
    return scores.clip(scale.low, scale.high), scale


def _drop_unreadable(audit: EntryAudit, unreadable: Bools, findings: Findings) -> None:
    if not unreadable.any():
        return
    place, text = audit.first_of(unreadable)
    fact = f"{place}: {quoted(text)} is not a number"
    if findings.settled.unreadable == "stop":
        raise ReadingProblem(
            f"{fact}. Correct it in the file, or declare it missing.",
            "missing_codes",
            "unreadable",
            value=text,
        )
    findings.warn(f"{fact}, and is treated as missing.", "unreadable")
    audit.drop(unreadable, Fate.BAD_SCORE)


def _drop_outside(audit: EntryAudit, outside: Bools, scale: Scale, findings: Findings) -> None:
    if not outside.any():
        return
    place, text = audit.first_of(outside)
    fact = f"{place}: the score {text} is outside the range {scale.low:g} to {scale.high:g}"
    if findings.settled.out_of_range == "stop":
        raise ReadingProblem(
            f"{fact}. Correct it in the file, declare it missing, or change the range.",
            "missing_codes",
            "out_of_range",
            "range",
            value=text,
        )
    findings.warn(f"{fact}, and is treated as missing.", "out_of_range")
    audit.drop(outside, Fate.BAD_SCORE)


def _point_out_doubts(audit: EntryAudit, scores: Floats, scale: Scale, findings: Findings) -> None:
    if (slips := likely_slips(scores) | stray_codes(scores) | _heaped_on_99(scores)).any():
        place, text = audit.first_of(slips)
        findings.warn(
            f"{place}: the score {text} stands out from the others. If it is a slip or a code, "
            "correct it or declare it missing.",
            "missing_codes",
        )
    _point_out_empty_forms(audit, scores, findings)
    if audit.live.any() and scale.low == 0 and np.nanmax(scores) <= scale.high / 50:
        findings.warn(
            f"No score is above {np.nanmax(scores):g}, though the range runs to {scale.high:g}: "
            "if the scores are fractions or a spreadsheet's percentages, the range is 0 to 1.",
            "range",
        )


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
