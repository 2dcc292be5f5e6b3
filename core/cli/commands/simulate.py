"""`simulate`: fit simulated cohorts whose truth is known."""

from argparse import ArgumentParser, Namespace
from typing import get_args

import pandas as pd

from ...checks.simulation.design import PRESETS, Design
from ...checks.simulation.simulation import SimulationCheck
from ...model.family import DEFAULT_FAMILY, family_names, find_family
from ...model.settings import EngineName, SamplerSettings, Settings
from ..options.many_fits import add_run_arguments, numbers, print_result, run_and_report
from ..options.study import add_cache_argument


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--preset", choices=list(PRESETS), default="small", help="the design (default: small)"
    )
    design = parser.add_argument_group("design", 'Each overrides the preset. A list may be "none".')
    design.add_argument("--sizes", type=numbers, metavar="LIST", help="cohort sizes for recovery")
    design.add_argument("--data-sets", type=int, metavar="N", help="cohorts of each size")
    design.add_argument("--clean", type=int, metavar="N", help="patients whom the noise joins")
    design.add_argument("--noise", type=numbers, metavar="LIST", help="noise patients to add")
    design.add_argument("--noise-data-sets", type=int, metavar="N", help="cohorts to add them to")
    parser.add_argument(
        "--family",
        choices=family_names(),
        default=DEFAULT_FAMILY,
        help="only the paper's has these simulations",
    )
    parser.add_argument("--seed", type=int, default=1, help="the same seed gives the same numbers")
    parser.add_argument("--engine", choices=get_args(EngineName), default="stanli")
    add_cache_argument(parser)
    add_run_arguments(parser)


def run(arguments: Namespace) -> int:
    find_family(arguments.family).require("recovery")
    given = {name: getattr(arguments, name) for name in Design.model_fields}
    changes = {name: value for name, value in given.items() if value is not None}
    design = PRESETS[arguments.preset].replace(**changes)
    sampler = SamplerSettings(engine=arguments.engine)
    settings = Settings.checked(seed=arguments.seed, sampler=sampler)
    result = run_and_report(SimulationCheck(design, settings), arguments, None, settings)
    tables = {"recovery": result.recovery.assign(noise=0), "contamination": result.contamination}
    table = pd.concat(tables, names=["study"]).reset_index("study")
    table.insert(2, "noise", table.pop("noise"))
    return print_result(result.finding, table, result.tally.clean)
