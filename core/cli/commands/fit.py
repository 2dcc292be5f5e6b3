"""`fit`: fit the model to a file, and save it."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

import pandas as pd

from ...files import require_writable, write_text
from ...model.fitted import RecoveryModel
from ...model.model_file import save_model
from ..options.study import add_source_argument, add_study_arguments, load_study
from ..output import note, report_verdict


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--out", type=Path, required=True, metavar="MODEL.json", help="where to save the model"
    )
    parser.add_argument(
        "--draws",
        dest="draws_file",
        type=Path,
        metavar="DRAWS.csv",
        help="also save the draws of the population parameters",
    )
    add_source_argument(parser)
    add_study_arguments(parser)


def run(arguments: Namespace) -> int:
    for path in filter(None, (arguments.out, arguments.draws_file)):
        require_writable(path)
    model = load_study(arguments).model_with_provenance()
    save_model(model, arguments.out)
    note(f"Saved the model to {arguments.out}.")
    if arguments.draws_file:
        write_text(arguments.draws_file, draws_table(model).to_csv(lineterminator="\n"))
    return report_verdict(model.verdict)


def draws_table(model: RecoveryModel) -> pd.DataFrame:
    per_chain = len(model.posterior) // model.chains
    index = pd.MultiIndex.from_product(
        [range(1, model.chains + 1), range(1, per_chain + 1)], names=["chain", "draw"]
    )
    return pd.DataFrame(model.posterior.values, index, list(model.parameter_names))
