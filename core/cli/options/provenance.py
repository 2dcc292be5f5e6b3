"""What a command adds to a fitted model before it is saved or reported."""

from argparse import ArgumentParser, ArgumentTypeError
from dataclasses import replace

from ...model.fitted import RecoveryModel
from ...model.provenance import LONGEST_SOURCE
from .study import LoadedStudy


def add_source_argument(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--source",
        type=_source,
        default="",
        metavar="TEXT",
        help="where the patients came from, as handouts and reports will print it",
    )


def with_provenance(model: RecoveryModel, source: str, study: LoadedStudy) -> RecoveryModel:
    """With its source, and the accuracy that `validate` found for the same data and settings."""
    from ...checks.summary import measured_accuracy
    from .many_fits import command_store

    accuracy = None
    if study.use_cache:
        accuracy = measured_accuracy(command_store(), study.cohort, study.settings)
    return replace(model, provenance=model.provenance.replace(source=source), accuracy=accuracy)


def _source(text: str) -> str:
    # Checked here, so that a fit is not run first and then thrown away.
    if len(text) > LONGEST_SOURCE:
        raise ArgumentTypeError(f"it is too long: keep it to {LONGEST_SOURCE} characters")
    return text
