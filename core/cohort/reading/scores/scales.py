"""The range and direction of the score, from what its heading says and what its values do."""

import re
from typing import NamedTuple

import numpy as np

from ....arrays import Floats
from ....text.words import listed, quoted
from ...questionnaires.instruments import INSTRUMENTS, InstrumentKey
from ...scale import Scale
from ..choices.evidence import Clue, rivals, weigh
from ..findings import Findings, ReadingProblem
from ..parsing import vocabulary as terms
from ..parsing.missing import likely_slips, stray_codes
from ..parsing.words import fold, squash
from ..table.column_names import names_item

_STATED_RANGE = re.compile(r"[(\[]\s*(\d+)\s*(?:-|–|to|bis|à|a)\s*(\d+)\s*[)\]]")
_STATED_TOP = re.compile(rf"(?:(?<![\d/])/|\b(?:{terms.OUT_OF})\W*) ?(\d\d+)(?![\d/]| ?h)")
_ROUND_TOPS = (1, 10, 100, 150, 200, 250, 300, 400, 500)


class _Range(NamedTuple):
    low: float
    high: float
    key: InstrumentKey = "other"

    def __str__(self) -> str:
        name = f" ({INSTRUMENTS[self.key].instrument})" if self.key in INSTRUMENTS else ""
        return f"{self.low:g} to {self.high:g}{name}"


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


def settle_range(title: str, scores: Floats, findings: Findings) -> Scale:
    """`scores` are the numbers in the file, possible missing codes among them."""
    given = findings.settled
    presets = [_Range(each.low, each.high, key) for key, each in INSTRUMENTS.items()]
    keys = [given.instrument] if given.instrument else recognise(title)
    named = [each for each in presets if each.key in keys]
    if given.instrument and named:
        best = _Range(*(given.range or named[0][:2]), given.instrument)
    elif given.range:
        best = _with_instrument(given.range, named)
    else:
        scores = scores[~np.isnan(scores) & ~stray_codes(scores)]
        best = _likeliest(title, scores, named, presets, findings)
    preset = INSTRUMENTS.get(best.key)
    if preset and not given.instrument:
        findings.guess(f"The instrument is {preset.instrument}.", instrument=best.key)
    findings.settle(instrument=best.key, range=best[:2])
    return (preset or Scale(low=0, high=1)).replace(low=best.low, high=best.high)


def _with_instrument(ends: tuple[float, float], named: list[_Range]) -> _Range:
    """A range must end where the instrument does. Its start varies between clinics."""
    fitting = sorted((e for e in named if e.high == ends[1]), key=lambda e: e.low != ends[0])
    return _Range(*ends, fitting[0].key if fitting else "other")


def _likeliest(
    title: str, scores: Floats, named: list[_Range], presets: list[_Range], findings: Findings
) -> _Range:
    def outside(each: _Range) -> float:
        return np.count_nonzero((scores < each.low) | (scores > each.high)) / max(1, len(scores))

    ends = ((float(low), float(high)) for low, high in _STATED_RANGE.findall(title))
    stated = [_with_instrument(each, named) for each in ends if each[0] < each[1]]
    tops = [float(top) for top in _STATED_TOP.findall(fold(title))]
    topped = [each for top in tops if int(top) and outside(each := _Range(0, top)) < 0.2]
    around = _Range(*_range_around(scores))
    # Whole numbers that stop far short of 100 may be those of a shorter questionnaire.
    is_short = around.high == 100 and not (scores % 1).any()
    shorter = [each for each in presets if is_short and each.high < 100 and not outside(each)]
    ranked = weigh(
        dict.fromkeys([*stated, *named, *topped, around, *shorter]),
        Clue(6, lambda each: each in stated, "the heading states it"),
        Clue(2.5, lambda each: each.high in [e.high for e in topped], "the heading gives its top"),
        Clue(1.5, lambda each: each in named, "the heading names that instrument"),
        Clue(0.01, lambda each: 1 - outside(each) > 0.8, "the scores fit it"),
        Clue(-0.5, outside),
    )
    best = ranked[0].choice
    if outside(best) > 0.6 and len(scores) > 5 and findings.settled.out_of_range == "stop":
        raise ReadingProblem(
            f"The heading {quoted(title.strip())} suggests the range {best}, but most scores lie "
            f"outside it, and suggest {around}: choose the instrument or the range.",
            "instrument",
            "range",
        )
    others = [str(e) for e in rivals(ranked) if e[:2] != best[:2] and outside(e) <= outside(best)]
    findings.doubt(
        f"The range {best} was only guessed{ranked[0].because}."
        + (f" The scores also fit {listed(others)}." if others else "")
        + " Every result depends on it: confirm the instrument or the range.",
        "instrument",
        "range",
    )
    return best


def settle_direction(title: str, scale: Scale, change: Floats, findings: Findings) -> Scale:
    """`change` is from the baseline to the first visit, at which most patients should be worse."""
    if (given := findings.settled.higher_is_worse) is not None:
        return scale.replace(higher_is_worse=given)
    is_named = scale.higher_is_worse if scale.instrument else terms.HIGHER_IS_WORSE.found_in(title)
    is_symptom = not scale.instrument and terms.SYMPTOM.found_in(title)
    rises, falls = (float(np.mean(each)) > 0.75 for each in (change > 0, change < 0))
    reason = f"in {scale.instrument}" if scale.instrument else "its name suggests" * is_named
    ranked = weigh(
        (False, True),
        Clue(3, lambda worse: terms.DIRECTIONS[bool(worse)].found_in(title), "its heading says"),
        Clue(1, lambda worse: worse == is_named, reason),
        Clue(0.6, lambda worse: worse and is_symptom and rises, "it counts a symptom"),
        Clue(0.6, lambda worse: rises if worse else falls),
    )
    worse = ranked[0].choice
    guess, other = ("worse", "better") if worse else ("better", "worse")
    findings.settle(higher_is_worse=worse)
    # The direction of an instrument that the user chose is no guess.
    if not scale.instrument or any("instrument" in each.controls for each in findings.guesses):
        findings.guess(f"A higher score is {guess}{ranked[0].because}.", higher_is_worse=worse)
    if rivals(ranked):
        findings.doubt(
            f"A higher score was taken to be {guess}, but could be {other}, since it "
            f"{'rises' if rises else 'falls'} after treatment for most patients: check the "
            "direction of the score.",
            "higher_is_worse",
        )
    return scale.replace(higher_is_worse=worse)


def _range_around(scores: Floats) -> tuple[float, float]:
    if not len(scores):
        return 0, 100
    # A slip of the hand must not stretch the range: it is reported as outside it.
    scores = scores[~likely_slips(scores)]
    return (-_round_top(-scores.min()) if scores.min() < 0 else 0), _round_top(scores.max())


def _round_top(value: float) -> float:
    power = float(10 ** min(np.ceil(np.log10(max(value, 1))), 300))
    return next((top for top in _ROUND_TOPS if top >= value), power)
