"""`check`: the cohort beside copies of it that the fitted model makes up."""

from argparse import ArgumentParser, Namespace

import pandas as pd

from ...checks.accuracy.boundary_forms import BoundaryFormsCheck
from ...checks.predictive.finding import calls_for_remedy, predictive_finding
from ...checks.predictive.predictive import PredictiveCheck, check_predictions
from ...checks.sensitivity.prior_and_posterior import prior_and_posterior
from ...errors import InputError
from ..options.many_fits import add_run_arguments, remember, report_finding, run_and_report
from ..options.study import LoadedStudy, add_study_arguments, load_study
from ..output import DONE, NOT_CONVERGED, note, print_table, progress_bar, report_verdict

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
    if wanted == "remedy":
        return _compare_forms(study, arguments)
    cohort, settings = study.cohort, study.settings
    if wanted == "curves":
        settings.family.require("learning")
    if arguments.patient and arguments.patient not in cohort.ids:
        raise InputError(
            f'No patient "{arguments.patient}" is left after the filters: '
            '"--table patients" lists those who are.'
        )
    with progress_bar() as progress:
        fit = study.fit(progress)
    status = report_verdict(fit.model.verdict)
    check = check_predictions(fit, cohort, settings.seed)
    remember(check, arguments, cohort, settings)
    report_finding(predictive_finding(check))
    if calls_for_remedy(check, settings):
        note('"--boundary curve" may mend this, and "--table remedy" compares the two forms.')
    if wanted == "curves":
        name = arguments.patient or check.patient_table.patient.iloc[0]
        table = prior_and_posterior(fit, cohort, cohort.ids.index(name), settings.seed)
        table.insert(0, "patient", name)
    else:
        table = _table(check, wanted)
    print_table(table, "%.6g")
    return status


def _table(check: PredictiveCheck, name: str) -> pd.DataFrame:
    if name == "patients":
        return check.patient_table
    return check.boundary_table if name == "boundary" else check.statistics_table


def _compare_forms(study: LoadedStudy, arguments: Namespace) -> int:
    cohort, settings = study.cohort, study.settings
    comparison = run_and_report(BoundaryFormsCheck(cohort, settings), arguments, cohort, settings)
    report_finding(comparison.finding)
    print_table(comparison.table, "%.6g")
    return DONE if comparison.tally.clean else NOT_CONVERGED
