"""Each entry's score, with missing codes recognised and anything doubtful stopped."""

import numpy as np

from ...arrays import Bools, Floats
from ..account import Fate
from ..findings import Findings, ReadingProblem
from ..parsing.missing import CODES, likely_slips, stray_codes
from ..scale import Scale
from .entries import Ledger
from .scales import settle_scale
from .values import NumberReader, declared_missing, reads_as_missing, tally
from .wording import listed, quoted

# A spreadsheet's mean of full marks can come out a hair above them.
_ROUNDING = 1e-9


def read_scores(ledger: Ledger, numbers: NumberReader, findings: Findings) -> tuple[Floats, Scale]:
    """In the instrument's units. Entries with no usable score are dropped."""
    cells, settings = ledger.entries.score, findings.settled
    scores = numbers.read(cells)
    missing = reads_as_missing(cells, scores) | declared_missing(cells, settings.missing_codes)
    if not (ledger.live & ~missing & ~np.isnan(scores)).any():
        raise ReadingProblem(
            f"There are no numbers in {quoted(ledger.entries.outcome)}: choose the column of "
            "scores.",
            "score",
        )
    chosen = " ".join(each.value for each in settings.where if not each.negated)
    scale = settle_scale(
        f"{ledger.entries.title} {chosen}", scores[ledger.live & ~missing], findings
    )
    margin = _ROUNDING * scale.span
    outside = (scores < scale.low - margin) | (scores > scale.high + margin)
    missing |= outside & np.isin(scores, CODES)
    if codes := tally(cells, missing & ledger.live):
        findings.note(f"Read as missing scores: {listed(codes, 10)}.", "missing_codes")
    ledger.drop(missing, Fate.MISSING_SCORE)
    _drop_unreadable(ledger, np.isnan(scores) & ledger.live, findings)
    _drop_outside(ledger, outside & ledger.live, scale, findings)
    _point_out_doubts(ledger, np.where(ledger.live, scores, np.nan), scale, findings)
    return scores.clip(scale.low, scale.high), scale


def _drop_unreadable(ledger: Ledger, unreadable: Bools, findings: Findings) -> None:
    if not unreadable.any():
        return
    place, text = ledger.first_of(unreadable)
    fact = f"{place}: {quoted(text)} is not a number"
    if findings.settled.unreadable == "stop":
        raise ReadingProblem(
            f"{fact}. Correct it in the file, or declare it missing.",
            "missing_codes",
            "unreadable",
            value=text,
        )
    findings.warn(f"{fact}, and is treated as missing.", "unreadable")
    ledger.drop(unreadable, Fate.BAD_SCORE)


def _drop_outside(ledger: Ledger, outside: Bools, scale: Scale, findings: Findings) -> None:
    if not outside.any():
        return
    place, text = ledger.first_of(outside)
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
    ledger.drop(outside, Fate.BAD_SCORE)


def _point_out_doubts(ledger: Ledger, scores: Floats, scale: Scale, findings: Findings) -> None:
    if (slips := likely_slips(scores) | stray_codes(scores)).any():
        place, text = ledger.first_of(slips)
        findings.warn(
            f"{place}: the score {text} is far from all the others. If it is a slip or a code, "
            "correct it or declare it missing.",
            "missing_codes",
        )
    if ledger.live.any() and scale.low == 0 and np.nanmax(scores) <= scale.high / 50:
        findings.warn(
            f"No score is above {np.nanmax(scores):g}, though the range runs to {scale.high:g}: "
            "if the scores are fractions or a spreadsheet's percentages, the range is 0 to 1.",
            "range",
        )
