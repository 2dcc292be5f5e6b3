"""What a check found, in words that a clinician can act on."""

from collections.abc import Iterable
from typing import Literal

from ..record import Record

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

    def with_details(self, *details: str) -> "Finding":
        return self.replace(details=self.details + details)
