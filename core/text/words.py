"""Lists, counts and users' own words, as they read in a sentence."""

from collections.abc import Iterable, Sequence

_LONGEST_QUOTE = 60


def quoted(text: str) -> str:
    return f'"{text}"' if len(text) <= _LONGEST_QUOTE else f'"{text[:_LONGEST_QUOTE]}…"'


def listed(items: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def first_few(items: Iterable[str], most: int = 6) -> str:
    """As in "a, b and c", or "a, b and 7 more"."""
    shown = list(items)
    if len(shown) > most:
        shown[most - 1 :] = [f"{len(shown) - most + 1:,} more"]
    return listed(shown)


def all_quoted(texts: Iterable[str], most: int = 6) -> str:
    return first_few(map(quoted, texts), most)


def counted(count: int | float, thing: str) -> str:
    return f"{int(count):,} {thing}{'' if count == 1 else 's'}"


def and_others(count: int | float) -> str:
    """To follow the first of `count` like cases."""
    return f" (and {int(count) - 1:,} more like it)" if count > 1 else ""


def patients_text(n: int) -> str:
    return counted(n, "patient")


def capitalised(name: str) -> str:
    """A column's name at the start of a line. A word with capitals, like eGFR, is kept."""
    return name[:1].upper() + name[1:] if name.partition(" ")[0].islower() else name


def shortened(text: str, length: int) -> str:
    return text if len(text) <= length else text[: length - 1] + "…"
