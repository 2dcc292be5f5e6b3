"""A study's settings as a JSON file, which may be edited by hand."""

import json
from pathlib import Path

from ..files import read_bytes
from ..stored import StoredFormat
from .format_1 import upgrade_settings_file
from .settings import Settings
from .study_settings import StudySettings

FORMAT = StoredFormat(
    "settings", "download the study's settings from the app again", (upgrade_settings_file,)
)


def dump_settings(study: StudySettings) -> bytes:
    """Every setting, defaults included, so that a later default cannot change the study."""
    content = FORMAT.wrap(study.model_dump(mode="json"))
    return (json.dumps(content, indent=2, ensure_ascii=False) + "\n").encode()


def parse_settings(text: bytes) -> StudySettings:
    return FORMAT.validate(StudySettings, FORMAT.unwrap(text))


def load_settings(path: str | Path, score: str | None = None) -> Settings:
    """Those of the outcome `score` if the file has it, and otherwise of its first."""
    return parse_settings(read_bytes(Path(path))).settings(score)
