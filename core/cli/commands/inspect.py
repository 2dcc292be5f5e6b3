"""Show how a file is read: its scores, what was guessed, and what became of each row."""

import argparse
from pathlib import Path

from ...cohort.reading.intake import tidy_table
from ...files import write_bytes
from ...text.spreadsheet import to_csv_bytes
from ..options.reading import read_file, report_reading
from ..options.study import add_study_arguments, study_settings
from ..output import DONE, print_table


def add_arguments(parser: argparse.ArgumentParser) -> None:
    # It takes every flag of `fit`, so that one line can be tried here and then fitted.
    add_study_arguments(parser)
    parser.add_argument(
        "--unused", type=Path, metavar="FILE", help="write the rows that were not used, and why"
    )


def run(arguments: argparse.Namespace) -> int:
    settings = study_settings(arguments)
    named = (covariate.name for covariate in settings.model.covariates)
    intake = read_file(arguments.file, settings.reading, named)
    report_reading(intake)
    for covariate in settings.model.covariates:
        intake.cohort.characteristic(covariate.name)
    if arguments.unused:
        write_bytes(arguments.unused, to_csv_bytes(intake.account.unused))
    print_table(tidy_table(intake.cohort))
    return DONE
