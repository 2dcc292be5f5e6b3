"""Settling the range and direction of the score."""

import re

import numpy as np

from ....arrays import Floats
from ...questionnaires.instruments import INSTRUMENTS, InstrumentKey
from ...scale import Scale
from ..findings import Findings
from ..parsing import vocabulary as terms
from ..parsing.missing import likely_slips, stray_codes
from ..parsing.words import squash
from ..table.column_names import names_item

_STATED_RANGE = re.compile(r"[(\[]\s*(\d+)\s*(?:-|–|to)\s*(\d+)\s*[)\]]")
_ROUND_TOPS = (1, 10, 100, 150, 200, 250, 300, 400, 500)


def recognise(title: str) -> tuple[InstrumentKey, ...]:
    """The instruments that a score's name could mean."""
    if names_item(title):
        return ()
    if terms.EPIC.found_in(title) and "epiccp" not in squash(title):
        return ("epic-26-sexual",) if terms.SEXUAL.found_in(title) else ("epic-26",)
    if terms.PCI.found_in(title):
        return ("ucla-pci-sexual",) if terms.SEXUAL.found_in(title) else ("ucla-pci",)
    if terms.PART_OF_INSTRUMENT.found_in(title):
        return ()
    if terms.IPSS.found_in(title):
        return ("ipss",)
    if terms.SHIM.found_in(title):
        return ("shim",)
    if not terms.IIEF.found_in(title):
        return ()
    if terms.ERECTILE.found_in(title):
        return ("iief-ef",)
    return ("iief-5", "shim") if "ief5" in squash(title) else ("iief-5", "shim", "iief-ef")


def settle_scale(title: str, scores: Floats, findings: Findings) -> Scale:
    """`scores` are the numbers in the file, possible missing codes among them."""
    given = findings.settled
    scores = scores[~np.isnan(scores) & ~stray_codes(scores)]
    stated = _STATED_RANGE.search(title)
    ends = given.range
    if ends is None and given.instrument in (None, "other") and stated:
        ends = (float(stated[1]), float(stated[2])) if int(stated[1]) < int(stated[2]) else None
    key = given.instrument or _guess_instrument(title, scores, ends, findings)
    preset = INSTRUMENTS.get(key)
    if ends is None:
        ends = (preset.low, preset.high) if preset else _range_around(scores)
    if given.range is None and given.instrument in (None, "other"):
        source = "the scores" if not (preset or stated) else "the score's name"
        findings.doubt(
            f"The range {ends[0]:g} to {ends[1]:g} was only guessed, from {source}, and every "
            "result depends on it: confirm the instrument or the range.",
            "instrument",
            "range",
        )
    findings.settle(instrument=key, range=ends)
    worse = _direction(title, preset, given.instrument is not None, findings)
    scale = preset or Scale(low=ends[0], high=ends[1])
    return scale.replace(low=ends[0], high=ends[1], higher_is_worse=worse)


def _guess_instrument(
    title: str, scores: Floats, ends: tuple[float, float] | None, findings: Findings
) -> InstrumentKey:
    """A stated range must end where the instrument does. Its start varies between clinics."""

    def misfit(key: InstrumentKey) -> float:
        scale = INSTRUMENTS[key]
        if ends:
            return ends[0] != scale.low
        return float(np.count_nonzero((scores < scale.low) | (scores > scale.high)))

    fitting = [key for key in recognise(title) if not ends or INSTRUMENTS[key].high == ends[1]]
    if not fitting:
        return "other"
    key = min(fitting, key=misfit)
    findings.guess(f"The instrument is {INSTRUMENTS[key].instrument}.", instrument=key)
    return key


def _direction(title: str, preset: Scale | None, is_chosen: bool, findings: Findings) -> bool:
    worse = findings.settled.higher_is_worse
    if worse is not None:
        return worse
    worse = preset.higher_is_worse if preset else terms.HIGHER_IS_WORSE.found_in(title)
    if preset and is_chosen:
        findings.settle(higher_is_worse=worse)
    else:
        reason = f", as in {preset.instrument}" if preset else ", to judge by its name" * worse
        findings.guess(
            f"A higher score is {'worse' if worse else 'better'}{reason}.", higher_is_worse=worse
        )
    return worse


def _range_around(scores: Floats) -> tuple[float, float]:
    if not len(scores):
        return 0, 100
    # A slip of the hand must not stretch the range: it is reported as outside it.
    scores = scores[~likely_slips(scores)]
    return (-_round_top(-scores.min()) if scores.min() < 0 else 0), _round_top(scores.max())


def _round_top(value: float) -> float:
    tops = [top for top in _ROUND_TOPS if top >= value]
    return tops[0] if tops else float(10 ** min(np.ceil(np.log10(value)), 300))
