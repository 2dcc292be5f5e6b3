"""`check`: the cohort beside copies of it that the fitted model makes up."""

from argparse import ArgumentParser, Namespace
from contextlib import suppress

from ...checks.accuracy.boundary_forms import BoundaryFormsCheck
from ...checks.display import record_result
from ...checks.predictive.finding import calls_for_remedy, predictive_finding
from ...checks.predictive.predictive import check_predictions
from ...checks.sensitivity.prior_and_posterior import prior_and_posterior
from ...errors import InputError
from ...files import StorageError
from ..options.many_fits import add_run_arguments, print_result, report_finding, run_and_report
from ..options.study import add_study_arguments, command_store, load_study
from ..output import note, print_table, report_verdict

_TABLES = ("statistics", "boundary", "patients", "curves", "remedy")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--table",
        choices=_TABLES,
        help="what to print (default: statistics); remedy cross-validates both boundary forms",
    )
    parser.add_argument(
        "--patient",
        metavar="ID",
        help="print this patient's prior and posterior curves (default for curves: the worst fit)",
    )
    add_run_arguments(parser)
    add_study_arguments(parser)


def run(arguments: Namespace) -> int:
    wanted = arguments.table or ("curves" if arguments.patient else "statistics")
    if arguments.patient and wanted != "curves":
        raise InputError(f"--patient chooses whose curves to print: leave out --table {wanted}.")
    study = load_study(arguments)
    cohort, settings = study.cohort, study.settings
    if wanted == "remedy":
        forms = run_and_report(BoundaryFormsCheck(cohort, settings), arguments, cohort, settings)
        return print_result(forms.finding, forms.table, forms.tally.clean)
    if wanted == "curves":
        settings.family.require("learning")
    if arguments.patient and arguments.patient not in cohort.ids:
        raise InputError(
            f'No patient "{arguments.patient}" is left after the filters: '
            '"--table patients" lists those who are.'
        )
    fit = study.fit()
    status = report_verdict(fit.model.verdict)
    check = check_predictions(fit, cohort, settings.seed)
    with suppress(StorageError):
        record_result(command_store(arguments), check, cohort, settings)
    report_finding(predictive_finding(check))
    if calls_for_remedy(check, settings):
        note('"--boundary curve" may mend this, and "--table remedy" compares the two forms.')
    if wanted == "curves":
        name = arguments.patient or check.patient_table.patient.iloc[0]
        table = prior_and_posterior(fit, cohort, cohort.ids.index(name), settings.seed)
        table.insert(0, "patient", name)
    elif wanted == "patients":
        table = check.patient_table
    else:
        table = check.boundary_table if wanted == "boundary" else check.statistics_table
    print_table(table, "%.6g")
    return status
