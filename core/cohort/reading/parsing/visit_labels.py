"""What a visit's label, or a wide file's heading, says about time."""

import re
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import Literal

from ....text.times import DAYS_PER_UNIT, TimeUnit
from . import vocabulary as terms
from .words import Terms, spaced, words

TOKEN = re.compile(r"[0-9]+(?:[.,][0-9]+)?|(?<![\w.])\.[0-9]+|[^\W\d_]+")
_ARM = re.compile(r"\(arm \d+:.*\)|(?<![a-z])arm[ _]\d+[a-z]?(?:$|(?=_[a-z]{3}))")
_RANGE_IN_BRACKETS = re.compile(r"[(\[]\s*\d+\s*(?:-|to)\s*\d+\s*[)\]]")
# A visit's window, as in "(±2 weeks)", and its number of patients, as in "(n = 80)".
_ASIDE = re.compile(r"(?:±|\+/?-)\s*\d+\s*[a-z]*|[(\[]\s*n\s*=\s*\d+\s*[)\]]")
_FOLLOW_UP = re.compile(r"follow[\W_]?up|(?<![a-z])f/u(?![a-z])")
# In British notes, 6/52 is six weeks and 3/12 is three months.
_SHORTHAND = re.compile(r"(?<![\d/.])(\d\d?)/(12|52)(?![\d/])")
ORDINAL_ENDING = re.compile(r"(?<=\d)(?:st|nd|rd|th|er|eme)(?![a-z])")
_COMPOUND = re.compile(
    rf"({'|'.join(terms.TENS)})(?:[ _-]?({'|'.join(list(terms.NUMBERS)[1:10])}))?(?![a-z])"
)
_ABOUT_TIME = (terms.BASELINE, terms.EARLY_BASELINE, terms.BEFORE, terms.AFTER)
_ABOUT_VISITS = (terms.TREATMENT, terms.ORDER, terms.TIME, terms.FILLER)

Kind = Literal["time", "baseline", "early baseline", "number", "order", "unclear"]


@dataclass(frozen=True)
class VisitLabel:
    """A "number" has no unit, and an "order" only counts. `stem` is the words left over.

    With `dashed`, as in "D-1", the dash may be a minus sign or mere punctuation.
    """

    kind: Kind
    amount: float = 0.0
    unit: TimeUnit | None = None
    stem: tuple[str, ...] = ()
    dashed: bool = False

    @property
    def is_baseline(self) -> bool:
        return self.kind in ("baseline", "early baseline")

    @property
    def gives_time(self) -> bool:
        return self.is_baseline or self.kind == "time"


def unit_named_in(name: str) -> TimeUnit | None:
    """The unit in a heading such as "Months since surgery" or "time (d)"."""
    split = [
        word for before, word in pairwise(("", *words(name))) if before + word not in terms.RATES
    ]
    spelt_out = [word for word in split if len(word) > 2]
    named = {_unit_of(word) for word in spelt_out} - {None} or {_unit_of(w) for w in split[-1:]}
    return named.pop() if len(named) == 1 else None


def is_about_time(word: str) -> bool:
    return any(word in group for group in (*_ABOUT_TIME, *_ABOUT_VISITS))


@lru_cache(maxsize=8192)
def parse_visit(text: str) -> VisitLabel | None:
    """None where the text says nothing about a visit."""
    tokens = _Tokens(text)
    spans = tokens.take_spans()
    if spans is None:
        return VisitLabel("unclear", stem=tokens.stem())
    if spans:
        return _timed(tokens, spans)
    if apart := tokens.take_span_apart():
        start = VisitLabel("time", 0, apart.unit, tokens.stem())
        return _timed(tokens, [apart]) if apart.amount else start
    if tokens.has(terms.AFTER) and tokens.has(terms.BASELINE):
        return VisitLabel("unclear", stem=tokens.stem())
    is_baseline = tokens.has(terms.BASELINE) or tokens.has(terms.BEFORE)
    if is_baseline or tokens.has(terms.EARLY_BASELINE):
        tokens.take_count()
        return VisitLabel("baseline" if is_baseline else "early baseline", stem=tokens.stem())
    if (count := tokens.take_count()) is not None:
        return VisitLabel("order", count, stem=tokens.stem())
    if (number := tokens.take_last_number()) is not None:
        return VisitLabel("number", number, stem=tokens.stem())
    return VisitLabel("unclear", stem=tokens.stem()) if tokens.has(terms.AFTER) else None


@dataclass(frozen=True)
class _Span:
    amount: float
    unit: TimeUnit
    dashed: bool


def _timed(tokens: "_Tokens", spans: list[_Span]) -> VisitLabel:
    tokens.take_count()
    first, last = spans[0], spans[-1]
    days = [span.amount * DAYS_PER_UNIT[span.unit] for span in spans]
    # "1 year 6 months" adds up. "12 months (1 year)" and "3 months to 6 months" do not.
    adds_up = len(spans) == 2 and 0 < days[1] < 0.95 * DAYS_PER_UNIT[first.unit] <= days[0]
    restated = max(days) - min(days) <= 0.1 * abs(days[0])
    amount, unit = first.amount, first.unit
    if adds_up:
        amount, unit = sum(days) / DAYS_PER_UNIT[last.unit], last.unit
    after = tokens.has(terms.AFTER)
    before = any(map(tokens.has, (terms.BEFORE, terms.AHEAD, terms.BASELINE))) or tokens.counts_down
    if before and not after and not tokens.has(terms.ORIGIN):
        amount = -abs(amount)
    contradictory = (before and not after and amount > 0) or (after and amount <= 0)
    if contradictory or not (adds_up or restated) or tokens.is_inexact:
        return VisitLabel("unclear", stem=tokens.stem())
    stem = tuple(word for word in tokens.stem() if word not in terms.AHEAD)
    return VisitLabel("time", amount, unit, stem, first.dashed and amount > 0)


def _unit_of(word: str) -> TimeUnit | None:
    return next((unit for unit, names in terms.UNITS.items() if word in names), None)


def _plain(text: str) -> str:
    """Folded, with shorthand spelt out, and without what says nothing about the time."""
    text = spaced(re.sub(r"(?<=\d) ?½", ".5", text).replace("½", "0.5").replace("før", "fore"))
    text = re.sub(r"(?:\ba )?fortnight", "2 weeks", text)
    for ignored in (_ARM, _RANGE_IN_BRACKETS, _ASIDE, ORDINAL_ENDING):
        text = ignored.sub(" ", text)
    text = _SHORTHAND.sub(lambda m: f"{m[1]} {'months' if m[2] == '12' else 'weeks'}", text)
    text = _COMPOUND.sub(lambda m: str(terms.TENS[m[1]] + int(terms.NUMBERS.get(m[2], 0))), text)
    return _FOLLOW_UP.sub("followup", text)


class _Tokens:
    """A label's words and numbers, from which those that have been understood are taken."""

    def __init__(self, text: str) -> None:
        text = _plain(text)
        found = list(TOKEN.finditer(text))
        self._tokens = [terms.NUMBERS.get(match[0], match[0]) for match in found]
        ends = [0, *(match.end() for match in found)]
        self._gaps = [text[end : match.start()] for end, match in zip(ends, found, strict=False)]
        self._taken: set[int] = set()
        self.is_inexact = bool(re.search(r"[<>≤≥]|\d\+", text)) or self.has(terms.INEXACT)
        # As in "2 weeks to surgery" and "surgery in 2 weeks".
        shown = " ".join("*" if each in terms.TREATMENT else each for each in self._tokens)
        self.counts_down = bool(re.search(r"\bto \*|\* in \d", shown))

    def has(self, group: Terms) -> bool:
        return any(token in group for token in self._tokens)

    def stem(self) -> tuple[str, ...]:
        left = (token for at, token in enumerate(self._tokens) if at not in self._taken)
        return tuple(token for token in left if not is_about_time(token))

    def take_spans(self) -> list[_Span] | None:
        """Each number with its unit, or None if it is unclear which number a unit has."""
        spans = []
        for at, token in enumerate(self._tokens):
            if not (self._unit_at(at) or token in terms.HOURS or token == "j"):
                continue
            numbers = self._numbers_beside(at)
            # As in "pads24h_3", where the hours are part of the name.
            is_name = token in terms.HOURS and self._token(at - 1) == "24" and numbers == [at + 1]
            if not numbers or is_name:
                continue
            if len(numbers) > 1 or self._runs_on(numbers[0], away_from=at):
                return None
            spans.append(self._take_span(at, numbers[0]))
        return spans

    def take_span_apart(self) -> _Span | None:
        """As in "Weeks after surgery: 2", where only words about time part unit from number."""
        spelt = (at for at, e in enumerate(self._tokens) if len(e) > 2 or e in ("wk", "mo", "yr"))
        units = list(filter(self._unit_at, spelt))
        numbers = [at for at in self._free_numbers() if not self._belongs_to_word(at)]
        if len(units) != 1 or len(numbers) != 1:
            return None
        first, last = sorted((*units, *numbers))
        between = self._tokens[first + 1 : last]
        return self._take_span(units[0], numbers[0]) if all(map(is_about_time, between)) else None

    def take_count(self) -> float | None:
        """The 2 of "visit 2" or "2nd visit"."""
        for at, token in enumerate(self._tokens):
            if token in terms.ORDER:
                after = at + 2 if self._token(at + 1) in terms.FILLER else at + 1
                for beside in (after, at - 1):
                    if self._is_free_number(beside) and not self._names_instrument(beside):
                        return self._take_number(beside)
        return None

    def take_last_number(self) -> float | None:
        free = [at for at in self._free_numbers() if not self._names_instrument(at)]
        return self._take_number(free[-1]) if free else None

    def _take_span(self, at: int, number: int) -> _Span:
        token, amount = self._tokens[at], self._take_number(number)
        self._taken.add(at)
        if token in terms.HOURS:
            return _Span(amount / 24, "days", dashed=False)
        # "J3" is a French day, and "3 J" is German years.
        unit = _unit_of(token) or ("days" if number > at else "years")
        follows_letter = number > at or self._token(number - 1) == "t"
        return _Span(amount, unit, dashed=follows_letter and self._gaps[number] == "-")

    def _take_number(self, at: int) -> float:
        self._taken.add(at)
        gap = self._gaps[at]
        negative = gap.endswith("-") and (at == 0 or len(gap) > 1)
        negative = negative or self._token(at - 1) in terms.MINUS
        return float(self._tokens[at].replace(",", ".")) * (-1 if negative else 1)

    def _numbers_beside(self, at: int) -> list[int]:
        after = at + 2 if self._token(at + 1) in terms.MINUS else at + 1
        beside = [place for place in (at - 1, after) if self._is_free_number(place)]
        if len(beside) < 2:
            return beside
        if self._belongs_to_word(at - 1):
            return [after]
        if _unit_of(self._token(at + 2)):
            return [at - 1]
        return [place for place in beside if not self._gaps[max(place, at)]] or beside

    def _runs_on(self, at: int, away_from: int) -> bool:
        """Whether another number adjoins this one, as in "3-6 months" or "1_5_years"."""
        step = 1 if at > away_from else -1
        other = at + 2 * step if self._token(at + step) in ("to", "bis", "a") else at + step
        return self._is_free_number(other) and (step > 0 or not self._belongs_to_word(other))

    def _belongs_to_word(self, at: int) -> bool:
        glued = at > 0 and not self._gaps[at]
        return glued or self._token(at - 1) in terms.ORDER or self._names_instrument(at)

    def _names_instrument(self, at: int) -> bool:
        return self._token(at - 1) + self._token(at) in terms.NUMBERED_INSTRUMENT

    def _unit_at(self, at: int) -> TimeUnit | None:
        is_rate = self._token(at - 1) + self._token(at) in terms.RATES
        return None if is_rate else _unit_of(self._token(at))

    def _free_numbers(self) -> list[int]:
        return list(filter(self._is_free_number, range(len(self._tokens))))

    def _is_free_number(self, at: int) -> bool:
        return at not in self._taken and self._token(at)[-1:] in set("0123456789")

    def _token(self, at: int) -> str:
        return self._tokens[at] if 0 <= at < len(self._tokens) else ""
