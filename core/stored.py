"""The envelope of every JSON file that users keep: its kind, its version and its content."""

import json
from dataclasses import dataclass
from typing import Any, TypeVar

from pydantic import ValidationError

from .errors import InputError
from .record import Record, explain_invalid

R = TypeVar("R", bound=Record)
_PREFIX = "recovery-curves "


@dataclass(frozen=True)
class StoredFormat:
    """`kind` is a word for users, and `remedy` says how to come by a good file."""

    kind: str
    version: int
    remedy: str

    def wrap(self, content: dict[str, Any]) -> dict[str, Any]:
        return {"format": _PREFIX + self.kind, "version": self.version, **content}

    def unwrap(self, text: bytes) -> dict[str, Any]:
        """The content, once the kind and the version are known to be readable."""
        try:
            content = json.loads(text)
        except (ValueError, RecursionError):
            if (_PREFIX + self.kind).encode() in text[:200]:
                raise self.damaged("it is cut short or is not valid JSON") from None
            raise self._foreign(None) from None
        found = content.pop("format", None) if isinstance(content, dict) else None
        if found != _PREFIX + self.kind:
            raise self._foreign(found)
        version = content.pop("version", None)
        if type(version) is not int or version < 1:
            raise self.damaged("it has no version number")
        if version > self.version:
            raise InputError(
                f"This {self.kind} file has format {version}, which is newer than this program "
                f"can read (up to {self.version}): update Recovery Curves."
            )
        return content

    def validate(self, record: type[R], content: dict[str, Any]) -> R:
        try:
            return record.model_validate(content)
        except ValidationError as error:
            fault = explain_invalid(error)
            raise InputError(f"This {self.kind} file cannot be used. {fault}") from None

    def damaged(self, fault: str) -> InputError:
        return InputError(f"This {self.kind} file is damaged, as {fault}: {self.remedy}.")

    def _foreign(self, found: object) -> InputError:
        what = f"This is not a Recovery Curves {self.kind} file"
        if isinstance(found, str) and found.startswith(_PREFIX):
            what = f"This is a {found.removeprefix(_PREFIX):.20} file, not a {self.kind} file"
        return InputError(f"{what}: {self.remedy}.")
