"""The flags of every command that reads a file, and the study that they describe."""

import argparse
from dataclasses import dataclass
from pathlib import Path

from ...cohort.cohort import Cohort
from ...cohort.filter_settings import FILTER_PRESETS, with_preset
from ...cohort.filters import Filtered, apply_filters
from ...cohort.reading.intake import Intake
from ...model.fitted import Fit
from ...model.fitting import fit_model
from ...model.settings import Settings
from ...model.settings_file import load_settings
from ...progress import ReportProgress
from ...running.fit_cache import cached_fit
from ..output import note, warn
from .model import add_model_arguments, apply_model_arguments
from .reading import add_reading_arguments, notes_of, read_file, reading_settings, warnings_of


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

    def fit(self, progress: ReportProgress) -> Fit:
        return (cached_fit if self.use_cache else fit_model)(self.cohort, self.settings, progress)


def add_study_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="the table of scores")
    parser.add_argument(
        "--settings",
        type=Path,
        metavar="FILE",
        help="study settings saved from the app; any other flag overrides them",
    )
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


def study_settings(arguments: argparse.Namespace, base: Settings | None = None) -> Settings:
    """The settings file, or else `base`, with the flags laid over it."""
    settings = (
        load_settings(arguments.settings, arguments.score)
        if arguments.settings
        else base or Settings()
    )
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
