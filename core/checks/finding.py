"""What a check found, in words that a clinician can act on."""

from collections.abc import Iterable
from typing import Literal

from ..record import Record
from ..running.batch import FitTally

# From best to worst.
Status = Literal["pass", "caution", "fail"]


class Finding(Record):
    """Plain text. Each warning names a cause for concern, and details only add to the picture."""

    status: Status
    headline: str
    warnings: tuple[str, ...] = ()
    details: tuple[str, ...] = ()

    def cautioned(self, warnings: Iterable[str]) -> "Finding":
        """With more warnings, after which it is no longer a clean pass."""
        added = tuple(warnings)
        status = "caution" if added and self.status == "pass" else self.status
        return self.replace(status=status, warnings=self.warnings + added)

    def given(self, tally: FitTally) -> "Finding":
        """Qualified by any fits that are still to come, failed, or missed their rule."""
        if tally.clean:
            return self
        opening = "So far" if tally.waiting else "Not every fit succeeded. From what there is"
        return self.opened_with(opening).cautioned(tally.warnings)

    def opened_with(self, words: str) -> "Finding":
        return self.replace(headline=f"{words}, {self.headline[0].lower()}{self.headline[1:]}")

    def with_details(self, *details: str) -> "Finding":
        return self.replace(details=self.details + details)
