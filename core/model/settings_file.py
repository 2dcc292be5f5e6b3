"""A study's settings as a JSON file, which may be edited by hand."""

import json
from pathlib import Path

from ..files import read_bytes, write_bytes
from ..stored import StoredFormat
from .settings import Settings

FORMAT = StoredFormat("settings", 1, remedy="download the study's settings from the app again")


def dump_settings(settings: Settings) -> bytes:
    """Every setting, defaults included, so that a later default cannot change the study."""
    content = FORMAT.wrap(settings.model_dump(mode="json"))
    return (json.dumps(content, indent=2, ensure_ascii=False) + "\n").encode()


def parse_settings(text: bytes) -> Settings:
    return FORMAT.validate(Settings, FORMAT.unwrap(text))


def save_settings(settings: Settings, path: str | Path) -> None:
    write_bytes(Path(path), dump_settings(settings))


def load_settings(path: str | Path) -> Settings:
    return parse_settings(read_bytes(Path(path)))
