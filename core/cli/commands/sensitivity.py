"""`sensitivity`: how far the results depend on the priors and on the baseline."""

from argparse import ArgumentParser, Namespace

from ...checks.sensitivity.reweighting import ReweightingCheck
from ...checks.sensitivity.sweeps import Grids, SensitivityCheck
from ...errors import InputError
from ...model.family import Family
from ..options.many_fits import add_run_arguments, numbers, print_result, run_and_report
from ..options.study import add_study_arguments, load_study, study_settings
from ..output import DONE, report_verdict

_GRIDS = {
    "lambdas": ("--lambda", "tied λ_A = λ_B = λ_C"),
    "s": ("--s", "tied s_A = s_B = s_C, or the flexible s_curve = s_effect"),
    "lambda_m": ("--lambda-m", "λ_M"),
    "baseline_error": ("--baseline-error", "baseline error, as shares of the range"),
}


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--table",
        choices=("quick", "errors", "spread"),
        help="quick: the curves' shift, by reweighting one fit (the default without a grid); "
        "errors: cross-validation over the grids; spread: the predictive spread over λ",
    )
    grids = parser.add_argument_group("grids", "Give any, and only those are run.")
    for name, (flag, meaning) in _GRIDS.items():
        default = ",".join(f"{value:g}" for value in getattr(Grids(), name))
        grids.add_argument(
            flag, dest=name, type=numbers, metavar="LIST", help=f"{meaning} (default {default})"
        )
    grids.add_argument(
        "--data-sets", type=int, metavar="N", help="for each size of baseline error (default 8)"
    )
    add_run_arguments(parser)
    add_study_arguments(parser)


def run(arguments: Namespace) -> int:
    grids = _grids(arguments, study_settings(arguments).family)
    study = load_study(arguments)
    cohort, settings = study.cohort, study.settings
    settings.family.require("sensitivity" if grids else "reweighting")
    if grids is None:
        model = study.fit().model
        converged = report_verdict(model.verdict) == DONE
        shifts = run_and_report(ReweightingCheck(cohort, model), arguments, cohort, settings)
        return print_result(shifts.finding, shifts.table, converged and shifts.tally.clean, 3)
    result = run_and_report(SensitivityCheck(cohort, settings, grids), arguments, cohort, settings)
    table = result.spread if arguments.table == "spread" else result.table
    return print_result(result.finding, table, result.tally.clean)


def _grids(arguments: Namespace, family: Family) -> Grids | None:
    given = {name: grid for name in _GRIDS if (grid := getattr(arguments, name)) is not None}
    count = {} if arguments.data_sets is None else {"data_sets": arguments.data_sets}
    if arguments.table == "quick" and (given or count):
        raise InputError("The quick answer uses no grid: leave out the grids, or --table quick.")
    if arguments.table in (None, "quick") and not (given or count):
        return None
    if arguments.table == "spread":
        given["lambdas"] = given.get("lambdas") or Grids().lambdas
    return Grids.checked(
        **(dict.fromkeys(_GRIDS, ()) | given if given else Grids.unused_by(family)), **count
    )
