"""The flags of every command that reads a file, and the study that they describe."""

import argparse
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from ...cohort.cohort import Cohort
from ...cohort.filter_settings import FILTER_PRESETS, with_preset
from ...cohort.filters import Filtered, apply_filters
from ...cohort.reading.intake import Intake
from ...model.settings import Settings
from ...model.settings_file import load_settings
from ...progress import ReportProgress
from ..output import note, warn
from .model import add_model_arguments, apply_model_arguments
from .reading import add_reading_arguments, notes_of, read_file, reading_settings, warnings_of

if TYPE_CHECKING:
    from ...model.fitted import Fit


@dataclass(frozen=True, eq=False)
class LoadedStudy:
    """`settings` has the reader's guesses written in."""

    settings: Settings
    intake: Intake
    filtered: Filtered
    use_cache: bool

    @property
    def cohort(self) -> Cohort:
        """The patients whom the filters keep."""
        return self.filtered.cohort

    def fit(self, progress: ReportProgress) -> "Fit":
        from ...running.fit_cache import cached_fit

        return cached_fit(self.cohort, self.settings, progress, use_cache=self.use_cache)


def add_settings_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--settings",
        type=Path,
        metavar="FILE",
        help="study settings saved from the app; any other flag overrides them",
    )


def add_study_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="the table of scores")
    add_settings_argument(parser)
    parser.add_argument(
        "--filters",
        choices=list(FILTER_PRESETS),
        help="the clinical filters (default: paper for sexual function, otherwise low-baseline)",
    )
    parser.add_argument(
        "--no-cache", action="store_true", help="neither reuse nor store results on this computer"
    )
    add_reading_arguments(parser)
    add_model_arguments(parser)


def base_settings(arguments: argparse.Namespace) -> Settings:
    return load_settings(arguments.settings) if arguments.settings else Settings()


def study_settings(arguments: argparse.Namespace, base: Settings | None = None) -> Settings:
    """The settings file, or else `base`, with the flags laid over it."""
    settings = base if base and not arguments.settings else base_settings(arguments)
    settings = settings.replace(reading=reading_settings(arguments, settings.reading))
    if arguments.filters:
        settings = settings.replace(filters=with_preset(settings.filters, arguments.filters))
    return apply_model_arguments(settings, arguments)


def load_study(arguments: argparse.Namespace, base: Settings | None = None) -> LoadedStudy:
    """Read and filter the file, saying what was guessed and who was left out."""
    settings = study_settings(arguments, base)
    intake = read_file(arguments.file, settings.reading)
    for line in notes_of(intake):
        note(line)
    for line in warnings_of(intake):
        warn(line)
    filtered = apply_filters(intake.cohort, settings.filters)
    for step in filtered.steps:
        note(f"filter: {step.reason}: {step.removed:,} removed, {step.remaining:,} left")
    for line in filtered.notes:
        note(line)
    settled = settings.replace(reading=intake.reading)
    return LoadedStudy(settled, intake, filtered, use_cache=not arguments.no_cache)
