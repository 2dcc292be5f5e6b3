"""Phrases that the reader's messages share."""

from collections.abc import Iterable

_LONGEST_QUOTE = 60


def quoted(text: str) -> str:
    return f'"{text}"' if len(text) <= _LONGEST_QUOTE else f'"{text[:_LONGEST_QUOTE]}…"'


def listed(items: Iterable[str], most: int = 6) -> str:
    """As in "a, b and c", or "a, b and 7 more"."""
    shown = list(items)
    if len(shown) > most:
        shown[most - 1 :] = [f"{len(shown) - most + 1:,} more"]
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def all_quoted(texts: Iterable[str], most: int = 6) -> str:
    return listed(map(quoted, texts), most)


def counted(count: int | float, thing: str) -> str:
    return f"{int(count):,} {thing}{'' if count == 1 else 's'}"


def and_others(count: int | float) -> str:
    """To follow the first of `count` like cases."""
    return f" (and {int(count) - 1:,} more like it)" if count > 1 else ""
