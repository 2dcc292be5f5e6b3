"""Weighing the candidates for a role. A clear winner is used, and a close call is a question."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ....text.words import all_quoted, listed
from ..findings import Control, ReadingProblem
from ..formats.grid import Column

# A lead of this much is clear.
CLEAR_LEAD = 0.95


@dataclass(frozen=True)
class Clue:
    """`test` says how far a column shows it. `reason` is told if it speaks for the winner."""

    weight: float
    test: Callable[[Column], float]
    reason: str = ""


@dataclass(frozen=True)
class Candidate:
    column: Column
    weight: float
    reasons: tuple[str, ...]

    @property
    def because(self) -> str:
        """To end the sentence that names it."""
        return f", as {listed(self.reasons)}" if self.reasons else ""


def weigh(columns: Iterable[Column], *clues: Clue) -> list[Candidate]:
    """The likeliest first, and equals in the order given."""
    candidates = []
    for column in columns:
        weights = [(clue.weight * clue.test(column), clue.reason) for clue in clues]
        reasons = tuple(reason for weight, reason in weights if weight > 0 and reason)
        candidates.append(Candidate(column, sum(weight for weight, _ in weights), reasons))
    return sorted(candidates, key=lambda each: -each.weight)


def rivals(ranked: Sequence[Candidate]) -> list[Column]:
    """Those that the first does not clearly lead."""
    return [each.column for each in ranked[1:] if each.weight > ranked[0].weight - CLEAR_LEAD]


def winner(
    ranked: Sequence[Candidate], differ: Callable[[Column, Column], bool], role: str, ask: Control
) -> Candidate:
    """A rival that would give the same reading is no reason to ask."""
    best = ranked[0]
    if others := [each for each in rivals(ranked) if differ(best.column, each)]:
        raise close_call(role, [best.column, *others], ask)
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
