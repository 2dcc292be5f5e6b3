"""The envelope of every JSON file that users keep: its kind, its version and its content."""

import hashlib
import json
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from pydantic import ValidationError

from .errors import InputError
from .record import Record, explain_invalid

R = TypeVar("R", bound=Record)
Content = dict[str, Any]
_PREFIX = "recovery-curves "


@dataclass(frozen=True)
class StoredFormat:
    """`kind` is a word for users, and `remedy` says how to come by a good file.

    The first of `migrations` turns the content of version 1 into that of version 2, and so on.
    """

    kind: str
    remedy: str
    migrations: tuple[Callable[[Content], Content], ...] = ()
    checksummed: bool = False

    @property
    def version(self) -> int:
        return len(self.migrations) + 1

    def wrap(self, content: Content) -> Content:
        checksum = {"checksum": _checksum(content)} if self.checksummed else {}
        return {"format": _PREFIX + self.kind, "version": self.version, **checksum, **content}

    def unwrap(self, text: bytes) -> Content:
        """The content, migrated to the present version."""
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
        if self.checksummed and content.pop("checksum", None) != _checksum(content):
            raise self.damaged("its content has changed since it was saved")
        try:
            for migrate in self.migrations[version - 1 :]:
                content = migrate(content)
        except (LookupError, TypeError, AttributeError):
            raise self.damaged("an entry is missing or has the wrong form") from None
        return content

    def validate(self, record: type[R], content: Content) -> R:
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


def _checksum(entries: Content) -> str:
    """Catches accidents, whatever the spacing and the order of keys. It is not a signature."""
    return hashlib.sha256(json.dumps(entries, sort_keys=True).encode()).hexdigest()
