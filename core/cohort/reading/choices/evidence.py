"""Weighing the candidates for a role. A clear winner is used, and a close call is a question."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from ....text.words import all_quoted, listed
from ..findings import Control, ReadingProblem
from ..formats.grid import Column

# A lead of this much is clear.
CLEAR_LEAD = 0.95
T = TypeVar("T")


@dataclass(frozen=True)
class Clue(Generic[T]):
    """`test` says how far a choice shows it. `reason` is told if it speaks for the winner."""

    weight: float
    test: Callable[[T], float]
    reason: str = ""


@dataclass(frozen=True)
class Candidate(Generic[T]):
    """`because` ends the sentence that names it."""

    choice: T
    weight: float
    because: str


def weigh(choices: Iterable[T], *clues: Clue[T]) -> list[Candidate[T]]:
    """The likeliest first, and equals in the order given."""
    candidates = []
    for choice in choices:
        weights = [(clue.weight * clue.test(choice), clue.reason) for clue in clues]
        reasons = [reason for weight, reason in weights if weight > 0 and reason]
        because = f", as {listed(reasons)}" if reasons else ""
        candidates.append(Candidate(choice, sum(weight for weight, _ in weights), because))
    return sorted(candidates, key=lambda each: -each.weight)


def rivals(ranked: Sequence[Candidate[T]]) -> list[T]:
    """Those that the first does not clearly lead."""
    return [each.choice for each in ranked[1:] if each.weight > ranked[0].weight - CLEAR_LEAD]


def winner(
    ranked: Sequence[Candidate], differ: Callable[[Column, Column], bool], role: str, ask: Control
) -> Candidate:
    """A rival that would give the same reading is no reason to ask."""
    best = ranked[0]
    if others := [each for each in rivals(ranked) if differ(best.choice, each)]:
        raise close_call(role, [best.choice, *others], ask)
    return best


def close_call(role: str, columns: Iterable[Column], *controls: Control) -> ReadingProblem:
    names = all_quoted(dict.fromkeys(each.name for each in columns))
    return ReadingProblem(
        f"{names} could each be {role}, and they do not agree: choose one.", *controls
    )


def share_varying(column: Column, ids: Column) -> float:
    """Among patients with several values in the column, the share whose values differ."""
    rows = column.filled & ids.filled
    patients, codes = ids.codes[rows], column.codes[rows]
    one = np.zeros(len(ids.texts), dtype=codes.dtype)
    one[patients] = codes
    varying = np.count_nonzero(np.bincount(patients[codes != one[patients]]))
    return int(varying) / max(1, int(np.count_nonzero(np.bincount(patients) > 1)))


def n_pairs(one: Column, other: Column) -> int:
    """How many different pairs of values the rows have, where both are filled."""
    return len(np.unique(pair_codes(one, other)[one.filled & other.filled]))


def pair_codes(one: Column, other: Column) -> np.ndarray:
    return one.codes.astype(np.int64) * len(other.texts) + other.codes


def are_correlated(one: np.ndarray, other: np.ndarray, is_expected: bool = False) -> bool:
    """As two of a patient's scores are. Unless expected, by more than chance gives once in 700."""
    both = ~np.isnan(one + other)
    if both.sum() < 5 or not (np.ptp(one[both]) and np.ptp(other[both])):
        return False
    bar = 0.5 if is_expected else max(0.6, np.tanh(3 / np.sqrt(both.sum() - 3)))
    return bool(np.corrcoef(one[both], other[both])[0, 1] > bar)
