"""`compare`: the model families and a mixed model, on the same patients and folds."""

from argparse import ArgumentParser, Namespace

from ...checks.comparison.comparison import ComparisonCheck
from ...text.times import at_visit
from ..options.many_fits import add_run_arguments, print_result, run_and_report
from ..options.study import add_study_arguments, load_study
from ..output import note


def add_arguments(parser: ArgumentParser) -> None:
    parser.epilog = "--family says whose priors --prior and --boundary set. Every family is run."
    parser.add_argument(
        "--seen-until",
        type=float,
        metavar="TIME",
        help="updated forecasts know the scores up to this visit (default: about half of them)",
    )
    add_run_arguments(parser)
    add_study_arguments(parser)


def run(arguments: Namespace) -> int:
    study = load_study(arguments)
    check = ComparisonCheck(study.cohort, study.settings, arguments.seen_until)
    result = run_and_report(check, arguments, study.cohort, study.settings)
    cut = at_visit(result.seen_until, study.cohort.unit)
    if "updated" in set(result.table.stage):
        note(f"Updated forecasts know the scores up to {cut}.")
    else:
        note("No patient has both an early and a later score, so no forecast is updated.")
    return print_result(result.finding, result.table.drop(columns="centiles"), result.tally.clean)
