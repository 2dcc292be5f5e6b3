"""Comparing names whatever their case, accents and punctuation."""

import re
import unicodedata
from functools import lru_cache
from itertools import pairwise

_PLAIN_LETTERS = str.maketrans({"ø": "o", "ł": "l", "æ": "ae", "ı": "i", "−": "-", "–": "-"})
_CAMEL_HUMP = re.compile(
    r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z][a-z])(?=[A-Z][a-z])|(?<=[A-Z])(?=[A-Z][a-z]{2})"
)
# Words that are often run into their neighbours, as in "epicpreop".
_RUN_IN = re.compile(
    r"(baseline|(?:pre|post)op(?!er)|\b(?:epic|iief|ipss|shim|score(?!s)))(?=[a-z])"
)
_RUN_ON = re.compile(r"(?<=[a-z])(baseline|preop|postop)")
# After a plural, as in "pads/day" but not "baseline/day 0".
_PER_DAY = re.compile(r"(?:(?<=[a-z]{2}s)|(?<=[a-z]en)) ?/ ?(?=(?:day|dag|tag|jour|dia)(?![a-z]))")
_WORD = re.compile(r"[^\W\d_]+|\d+")


def fold(text: str) -> str:
    """In lower case and without accents."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold()).translate(_PLAIN_LETTERS)
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def spaced(text: str) -> str:
    """Folded, with a space wherever two words were run together."""
    text = _PER_DAY.sub(" per ", fold(_CAMEL_HUMP.sub(" ", text)))
    return _RUN_ON.sub(r" \1", _RUN_IN.sub(r"\1 ", text))


@lru_cache(maxsize=8192)
def words(text: str) -> tuple[str, ...]:
    return tuple(_WORD.findall(spaced(text)))


def squash(text: str) -> str:
    """Only the folded letters and digits."""
    return "".join(_WORD.findall(fold(text)))


class Terms:
    """A list of words, given as one string. One that starts with * may be part of a longer word."""

    def __init__(self, terms: str) -> None:
        listed = fold(terms).split()
        self._whole = {term for term in listed if not term.startswith("*")}
        self._parts = re.compile("|".join(term[1:] for term in listed if term[0] == "*") or "(?!)")

    def __contains__(self, word: str) -> bool:
        return word in self._whole or bool(self._parts.search(word))

    def found_in(self, text: str) -> bool:
        split = words(text)
        pairs = map("".join, pairwise(split))
        return "".join(split) in self or not self._whole.isdisjoint((*split, *pairs))
