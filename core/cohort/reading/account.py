"""What became of each row of a file."""

from dataclasses import dataclass
from enum import Enum

import pandas as pd


class Fate(Enum):
    USED = "used"
    HEADING = "header, title or footer"
    BLANK = "blank"
    NOT_SELECTED = "not selected"
    NO_ID = "no identifier"
    SHARED_ID = "identifier used for several patients"
    NO_TIME = "no time"
    VISIT_LEFT_OUT = "visit left out"
    MISSING_SCORE = "missing score"
    BAD_SCORE = "score unreadable or out of range"
    EARLIER_BASELINE = "earlier pre-treatment score"
    REPEATED = "repeated visit"
    NO_BASELINE = "no baseline"
    NO_FOLLOW_UP = "no follow-up"
    COVARIATE = "covariate missing or changing"


@dataclass(frozen=True, eq=False)
class Account:
    """`counts` adds up to the rows of the file, as a spreadsheet numbers them.

    `unused` has the columns row, patient, column, value and reason: an entry for each row that was
    not used and, in a wide file, for each unused cell of a row that was. It quotes the file's own
    identifiers, so it is for the user's eyes and is never stored.
    """

    counts: dict[Fate, int]
    unused: pd.DataFrame
    missing_scores: int

    @property
    def n_rows(self) -> int:
        return sum(self.counts.values())

    def __str__(self) -> str:
        parts = "; ".join(f"{fate.value} {count:,}" for fate, count in self.counts.items())
        return f"The file's {self.n_rows:,} rows: {parts}."
