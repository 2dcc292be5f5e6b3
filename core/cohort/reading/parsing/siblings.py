"""Reading headings side by side: what they share is a name, and what differs is the visit.

Alone, "QoR-15 3 months" has two numbers and "IIEF_6" names an instrument. Beside "QoR-15 baseline"
and "IIEF_3", neither is in doubt.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from . import vocabulary as terms
from .visit_labels import TOKEN, VisitLabel, is_about_time, parse_visit, unit_named_in
from .words import spaced

_MOST_WORDS = 14
_DIRECTIONS = (terms.BEFORE, terms.AHEAD, terms.AFTER)
_STAND_IN = "score"

# The words before and after the part that differs.
_Name = tuple[tuple[str, ...], tuple[str, ...]]


def read_together(texts: Iterable[str]) -> dict[str, VisitLabel]:
    """The meanings of those texts that are understood only beside the others."""
    parts: defaultdict[_Name, dict[str, str]] = defaultdict(dict)
    for text in texts:
        for name, part in _splits(text):
            parts[name][text] = part
    families = {name: _family(name, each) for name, each in parts.items() if len(each) > 1}
    meanings: dict[str, VisitLabel] = {}
    seen: set[str] = set()
    for name in sorted(families, key=lambda name: (-len(families[name]), sum(map(len, name)))):
        if (family := families[name]) and seen.isdisjoint(family):
            seen.update(family)
            meanings |= {} if _are_understood(family) else family
    return meanings


def _splits(text: str) -> Iterable[tuple[_Name, str]]:
    plain = spaced(text)
    found = list(TOKEN.finditer(plain))
    tokens = tuple(match[0] for match in found)
    for first in range(len(found) if len(found) <= _MOST_WORDS else 0):
        # The unit in "last 4 weeks" belongs to the number before it.
        if first > 1 and tokens[first - 1].isdigit() and tokens[first - 2] in terms.RECALL:
            continue
        for last in range(first + 1, len(found) + 1):
            start = found[first - 1].end() if first else 0
            part = plain[start : found[last].start() if last < len(found) else None]
            # A word in the name's place keeps a dash from becoming a minus sign.
            before = (_STAND_IN + " " * part[0].isalnum()) if first else ""
            yield (tokens[:first], tokens[last:]), before + part


def _family(name: _Name, parts: dict[str, str]) -> dict[str, VisitLabel]:
    """The texts whose own part is a visit and nothing else, if together they make a schedule."""
    shared = (*name[0], *name[1])
    if any(word in terms.BASELINE or word in terms.INEXACT for word in shared):
        return {}
    stem = tuple(word for word in shared if not is_about_time(word))
    labels = {
        text: replace(label, stem=stem)
        for text, part in parts.items()
        if (label := parse_visit(part)) and label.kind != "unclear"
        if set(label.stem) <= {_STAND_IN}
    }
    bare = [text for text, label in labels.items() if label.kind == "number" and label.amount]
    is_worded = any(label.is_baseline for label in labels.values())
    # "Post-void residual" is a name only if it has a baseline too.
    if not is_worded and any(word in group for word in shared for group in _DIRECTIONS):
        return {}
    if len(bare) == 1 or (any(map(unit_named_in, shared)) and not is_worded):
        labels = {text: label for text, label in labels.items() if text not in bare}
    has_start = any(label.amount <= 0 for label in labels.values())
    is_schedule = has_start or len(labels) > 2
    # A number before the visit is part of it, unless it follows a name.
    is_named = any(map(str.isalpha, stem)) or (stem and not name[0])
    return labels if is_schedule and len(labels) > 1 and is_named else {}


def _are_understood(texts: Iterable[str]) -> bool:
    """Whether each, read alone, is a visit of its own, and all are of one outcome."""
    alone = [parse_visit(text) for text in texts]
    clear = {label for label in alone if label and label.kind != "unclear"}
    return len(clear) == len(alone) and len({label.stem for label in clear}) == 1
