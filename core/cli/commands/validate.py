"""`validate`: the accuracy of forecasts for patients whom the model has not seen."""

from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from pathlib import Path

from ...checks.accuracy.accuracy import Accuracy
from ...checks.accuracy.finding import updating_sentence
from ...checks.accuracy.other_patients import validate_model
from ...checks.accuracy.validation import AccuracyCheck, with_filter_switched
from ...errors import InputError
from ...model.model_file import load_model
from ...model.settings import Settings
from ..options.many_fits import add_run_arguments, print_result, report_finding, run_and_report
from ..options.study import add_study_arguments, load_study
from ..output import note

_TABLES = ("errors", "differences", "coverage", "calibration", "filters", "updating")
_LACKING = {
    "updating": "it needs patients with scores at two visits after treatment",
    "filters": "every fit with the filter switched failed",
}
_NEED_FITS = ("compare_filter", "family", "covariate", "prior", "boundary", "scheduler")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--table", choices=_TABLES, default="errors", help="what to print (default: errors)"
    )
    parser.add_argument(
        "--model",
        type=Path,
        metavar="MODEL.json",
        help="test this saved model on FILE, in place of cross-validation",
    )
    parser.add_argument("--outcome", metavar="NAME", help="which one, if --model holds several")
    parser.add_argument(
        "--compare-filter",
        action=BooleanOptionalAction,
        help="also measure with the above-baseline filter switched (default: when it is on)",
    )
    add_run_arguments(parser)
    add_study_arguments(parser)


def run(arguments: Namespace) -> int:
    accuracy, converged = _of_saved_model(arguments) if arguments.model else _by_folds(arguments)
    table = accuracy.table if arguments.table == "errors" else getattr(accuracy, arguments.table)
    if table is None:
        report_finding(accuracy.finding)
        raise InputError(f'There is no "{arguments.table}" table: {_LACKING[arguments.table]}.')
    return print_result(accuracy.finding, table, converged and accuracy.sampled_enough)


def _by_folds(arguments: Namespace) -> tuple[Accuracy, bool]:
    study = load_study(arguments)
    cohort, settings = study.cohort, study.settings
    compare = arguments.compare_filter
    if compare is None:
        compare = settings.filters.removes_above_baseline(cohort.scale)
    compare = compare or arguments.table == "filters"
    other = with_filter_switched(study.filtered.everyone, settings) if compare else None
    check = AccuracyCheck(cohort, settings, other, with_updating=arguments.table == "updating")
    accuracy = run_and_report(check, arguments, cohort, settings)
    if accuracy.updating is not None:
        note(updating_sentence(accuracy.updating, cohort))
    return accuracy, True


def _of_saved_model(arguments: Namespace) -> tuple[Accuracy, bool]:
    unusable = [f"--{name.replace('_', '-')}" for name in _NEED_FITS if getattr(arguments, name)]
    if arguments.table in ("filters", "updating"):
        unusable.append(f"--table {arguments.table}")
    if unusable:
        raise InputError(f"A saved model is tested as it is: leave out {unusable[0]}, or --model.")
    model = load_model(arguments.model, arguments.outcome)
    # Columns are named otherwise at another hospital, but the instrument and filters carry over.
    reading = Settings().reading.replace(
        range=(model.scale.low, model.scale.high), higher_is_worse=model.scale.higher_is_worse
    )
    filters, used = model.settings.filters, {each.name for each in model.features.features}
    filters = filters.replace(
        above_baseline=filters.removes_above_baseline(model.scale),
        # A filter on anything else, such as the site, belongs to the model's own hospital.
        covariates=tuple(rule for rule in filters.covariates if rule.name in used),
    )
    study = load_study(arguments, Settings(reading=reading, filters=filters))
    accuracy = validate_model(model, study.cohort, study.settings)
    return accuracy, model.verdict.converged
