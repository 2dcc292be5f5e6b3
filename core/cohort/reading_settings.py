"""The choices that turn a file into a cohort. Whatever is left as None is guessed."""

from ..record import Record
from .scale import Scale, TimeUnit


class ReadingSettings(Record):
    id: str | None = None
    time: str | None = None
    score: str | None = None
    unit: TimeUnit | None = None
    scale: Scale | None = None
