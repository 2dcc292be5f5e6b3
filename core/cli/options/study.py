"""The flags of every command that reads a file, and the study that they describe."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from dataclasses import dataclass, replace
from pathlib import Path

from ...cohort.cohort import Cohort
from ...cohort.filter_settings import FILTER_PRESETS, with_preset
from ...cohort.filters import Filtered, apply_filters
from ...cohort.reading.intake import Intake
from ...model.fitted import Fit, RecoveryModel
from ...model.fitting import fit_model
from ...model.provenance import LONGEST_SOURCE
from ...model.settings import Settings
from ...model.settings_file import load_settings
from ...running.fit_cache import cached_fit
from ...running.home import command_line_folder
from ...running.store import MemoryStore, ResultStore
from ..output import note, progress_bar
from .model import add_model_arguments, apply_model_arguments
from .reading import add_reading_arguments, read_file, reading_settings, report_reading


@dataclass(frozen=True, eq=False)
class LoadedStudy:
    """`settings` has the reader's guesses written in."""

    settings: Settings
    intake: Intake
    filtered: Filtered
    arguments: Namespace

    @property
    def cohort(self) -> Cohort:
        """The patients whom the filters keep."""
        return self.filtered.cohort

    def fit(self) -> Fit:
        fit = fit_model if self.arguments.no_cache else cached_fit
        with progress_bar() as progress:
            return fit(self.cohort, self.settings, progress)

    def model_with_provenance(self) -> RecoveryModel:
        """With --source, and the accuracy that `validate` found for the same data and settings."""
        from ...checks.summary import measured_accuracy

        model, store = self.fit().model, command_store(self.arguments)
        provenance = model.provenance.replace(source=self.arguments.source)
        accuracy = measured_accuracy(store, self.cohort, self.settings)
        return replace(model, provenance=provenance, accuracy=accuracy)


def add_study_arguments(parser: ArgumentParser) -> None:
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
    add_cache_argument(parser)
    add_reading_arguments(parser)
    add_model_arguments(parser)


def add_cache_argument(parser: ArgumentParser) -> None:
    purpose = "neither reuse nor store results on this computer"
    parser.add_argument("--no-cache", action="store_true", help=purpose)


def study_settings(arguments: Namespace, base: Settings | None = None) -> Settings:
    """The settings file, or else `base`, with the flags laid over it."""
    file = arguments.settings
    settings = load_settings(file, arguments.score) if file else base or Settings()
    settings = settings.replace(reading=reading_settings(arguments, settings.reading))
    if arguments.filters:
        settings = settings.replace(filters=with_preset(settings.filters, arguments.filters))
    return apply_model_arguments(settings, arguments)


def load_study(arguments: Namespace, base: Settings | None = None) -> LoadedStudy:
    """Read and filter the file, saying what was guessed and who was left out."""
    settings = study_settings(arguments, base)
    named = (covariate.name for covariate in settings.model.covariates)
    intake = read_file(arguments.file, settings.reading, named)
    report_reading(intake)
    filtered = apply_filters(intake.cohort, settings.filters)
    for step in filtered.steps:
        note(f"filter: {step.reason}: {step.removed:,} removed, {step.remaining:,} left")
    for line in filtered.notes:
        note(line)
    settled = settings.replace(reading=intake.reading)
    return LoadedStudy(settled, intake, filtered, arguments)


def add_source_argument(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--source",
        type=_source,
        default="",
        metavar="TEXT",
        help="where the patients came from, as handouts and reports will print it",
    )


def _source(text: str) -> str:
    # Checked here, so that a fit is not run first and then thrown away.
    if len(text) > LONGEST_SOURCE:
        raise ArgumentTypeError(f"it is too long: keep it to {LONGEST_SOURCE} characters")
    return text


def command_store(arguments: Namespace) -> ResultStore:
    return MemoryStore() if arguments.no_cache else ResultStore(command_line_folder() / "studies")
