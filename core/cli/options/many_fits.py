"""What the commands that run many fits share: their flags, their store, and their verdict."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from contextlib import suppress
from typing import TypeVar

import pandas as pd

from ...checks.display import CheckResult, record_result
from ...checks.finding import Finding
from ...checks.multi_fit import MultiFitCheck
from ...cohort.cohort import Cohort
from ...files import StorageError, private_folder, require_writable
from ...model.engines import open_engine
from ...model.settings import Settings
from ...running.time_left import with_time_left
from ..output import DONE, NOT_CONVERGED, note, print_table, progress_bar, warn
from .study import command_store

Result = TypeVar("Result", bound=CheckResult)


def add_run_arguments(parser: ArgumentParser) -> None:
    many = parser.add_argument_group(
        "many fits", "Finished fits are kept, so the same command resumes after an interruption."
    )
    where = many.add_mutually_exclusive_group()
    where.add_argument(
        "--workers", type=int, metavar="N", help="fits at once (default: one a core)"
    )
    where.add_argument(
        "--scheduler",
        metavar="ADDRESS",
        help="run the fits on this Dask cluster, whose workers then receive the patients' data",
    )


def numbers(text: str) -> tuple[float, ...]:
    """For a flag that takes a list."""
    try:
        return () if text.strip().lower() in ("", "none") else tuple(map(float, text.split(",")))
    except ValueError:
        raise ArgumentTypeError(f'"{text}" is not a list such as 1,10,100, or "none"') from None


def run_and_report(
    check: MultiFitCheck[Result], arguments: Namespace, cohort: Cohort | None, settings: Settings
) -> Result:
    """Run what is not yet stored, and note the result for a later report."""
    if arguments.scheduler is None:
        open_engine(settings.sampler.engine)
    elif cohort is not None:
        note(
            f"Patient data goes to the scheduler at {arguments.scheduler} and to its workers: "
            "scores, times and the model's covariates, without identifiers."
        )
    store = command_store(arguments)
    if not arguments.no_cache:
        require_writable(private_folder(store.folder) / "probe")
    with progress_bar() as progress:
        result = check.run(store, with_time_left(progress), arguments.workers, arguments.scheduler)
    if result.tally.total:
        note(str(result.tally))
    with suppress(StorageError):
        record_result(store, result, cohort, settings)
    return result


def print_result(finding: Finding, table: pd.DataFrame, converged: bool, digits: int = 6) -> int:
    """Gives the exit status."""
    report_finding(finding)
    print_table(table, f"%.{digits}g")
    return DONE if converged else NOT_CONVERGED


def report_finding(finding: Finding) -> None:
    """Whatever is not a pass prints at least one warning, for scripts that look for them."""
    (note if finding.status == "pass" or finding.warnings else warn)(finding.headline)
    for line in finding.warnings:
        warn(line)
    for line in finding.details:
        note(line)
