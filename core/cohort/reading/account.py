"""What became of each row, patient and column of a file."""

from dataclasses import dataclass
from enum import Enum

import pandas as pd

from ...text.words import all_quoted


class Fate(Enum):
    USED = "used"
    HEADING = "header, title or footer"
    BLANK = "blank"
    NOT_SELECTED = "not selected"
    NO_ID = "no identifier"
    SHARED_ID = "identifier used for several patients"
    LATER_TREATMENT = "later treatment"
    NO_TIME = "no time"
    VISIT_LEFT_OUT = "visit left out"
    MISSING_SCORE = "missing score"
    IMPUTED = "imputed score"
    BAD_SCORE = "score unreadable or out of range"
    EARLIER_BASELINE = "earlier pre-treatment score"
    REPEATED = "repeated visit"
    NO_BASELINE = "no baseline"
    NO_FOLLOW_UP = "no follow-up"
    COVARIATE = "covariate missing or changing"


class Use(Enum):
    PATIENT = "patient"
    TIME = "time"
    SCORE = "score"
    COVARIATE = "covariate"
    OTHER_TIME = "another time, not used"
    OTHER_OUTCOME = "another outcome or a later measurement, not used"
    WITHHELD = "identifying or free text, not used"
    BOOKKEEPING = "bookkeeping"
    EMPTY = "no usable values"


@dataclass(frozen=True, eq=False)
class Account:
    """`counts` adds up to the rows of the file, as a spreadsheet numbers them.

    `unused` has the columns row, patient, column, value and reason: an entry for each row that was
    not used and, in a wide file, for each unused cell of a row that was. It quotes the file's own
    identifiers, so it is for the user's eyes and is never stored. Where several sheets are read,
    it names the sheet too. `line` is "column" for a file that has a column for each patient.
    """

    counts: dict[Fate, int]
    unused: pd.DataFrame
    missing_scores: int
    patients: dict[Fate, int]
    columns: dict[str, Use]
    line: str = "row"

    @property
    def n_rows(self) -> int:
        return sum(self.counts.values())

    def __str__(self) -> str:
        return f"The file's {self.n_rows:,} {self.line}s: {_tallied(self.counts)}."

    @property
    def of_patients(self) -> str:
        return f"The file's {sum(self.patients.values()):,} patients: {_tallied(self.patients)}."

    @property
    def of_columns(self) -> str:
        named = {use: [name for name in self.columns if self.columns[name] is use] for use in Use}
        parts = (f"{use.value}: {all_quoted(names, 12)}" for use, names in named.items() if names)
        return f"The file's {len(self.columns):,} headings: {'; '.join(parts)}."


def _tallied(counts: dict[Fate, int]) -> str:
    return "; ".join(f"{fate.value} {count:,}" for fate, count in counts.items())
