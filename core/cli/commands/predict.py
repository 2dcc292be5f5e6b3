"""`predict`: forecast one patient, or a table of them, from a saved model."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

import pandas as pd

from ...errors import InputError
from ...forecast.cautions import goal_cautions, patient_cautions, time_cautions
from ...forecast.consultation import usual_times
from ...forecast.forecast import Forecast, forecast
from ...forecast.headlines import chance_statement, headlines
from ...forecast.patient import to_number
from ...forecast.statements import evidence_sentence, goal_statement, goal_text, progress_sentence
from ...model.fitted import RecoveryModel
from ...model.model_file import load_model
from ...progress import Progress
from ...text.spreadsheet import as_text
from ..options.patient import (
    add_patient_arguments,
    goal_of,
    patient_of,
    report_model,
    wants_goal,
    word_of,
)
from ..output import note, print_table, progress_bar, warn

_COLUMNS = ["time", "median", "lower", "upper"]


def add_arguments(parser: ArgumentParser) -> None:
    add_patient_arguments(parser)
    parser.add_argument(
        "--times", metavar="TIME,...", help="in the model's unit (default: the study's visits)"
    )
    parser.add_argument(
        "--patients",
        type=Path,
        metavar="FILE",
        help="a table with the columns patient, baseline, each covariate and, if wanted, seen",
    )
    parser.add_argument(
        "--level-range",
        action="store_true",
        help="add level_lower and level_upper: the 80%% range of the underlying level",
    )


def run(arguments: Namespace) -> int:
    model = load_model(arguments.model, arguments.outcome)
    times = usual_times(model)
    if arguments.times is not None:
        times = [to_number(text, "A time in --times") for text in arguments.times.split(",")]
    table = (_many if arguments.patients else _one)(arguments, model, times)
    status = report_model(model)
    print_table(table)
    return status


def _one(arguments: Namespace, model: RecoveryModel, times: list[float]) -> pd.DataFrame:
    result, word = forecast(model, patient_of(arguments, model)), word_of(arguments, model)
    table = _rows(arguments, result, times)
    statements = headlines(result, word)
    if model.summary.few_values and not result.unexplained_side:
        covered = filter(model.summary.covers, times)
        statements = tuple(chance_statement(result, time, word) for time in covered)
    sentences = [f"{each.heading}: {each.sentence}" for each in statements]
    cautions = patient_cautions(result)
    if wants_goal(arguments):
        goal = goal_of(arguments, model, result.patient)
        sentences.append(goal_statement(result, goal, word).sentence)
        cautions += goal_cautions(result, goal)
        times = [*times, goal.time]
    for sentence in (*sentences, progress_sentence(result, word), evidence_sentence(result, word)):
        if sentence:
            note(sentence)
    for caution in cautions + time_cautions(model, times):
        warn(caution)
    return table


def _many(arguments: Namespace, model: RecoveryModel, times: list[float]) -> pd.DataFrame:
    from ...forecast.patient_table import read_patients

    if arguments.baseline is not None or arguments.set or arguments.seen:
        raise InputError("--patients describes every patient: drop --baseline, --set and --seen.")
    patients, tables, cautions = read_patients(arguments.patients, model), [], []
    goal = goal_of(arguments, model) if wants_goal(arguments) else None
    with progress_bar() as progress:
        for name, patient in patients.items():
            result = forecast(model, patient)
            rows = _rows(arguments, result, times)
            rows.insert(0, "patient", str(as_text(name)))
            if goal:
                rows["chance"] = round(result.chance(goal), 4)
            tables.append(rows)
            cautions += [f"patient {name}: {caution}" for caution in patient_cautions(result)]
            progress(Progress("Forecasting", len(tables) / len(patients)))
    if goal:
        note(f"The column chance is for {goal_text(goal, model)}.")
    for caution in cautions + time_cautions(model, [*times, goal.time] if goal else times):
        warn(caution)
    return pd.concat(tables)


def _rows(arguments: Namespace, result: Forecast, times: list[float]) -> pd.DataFrame:
    table = result.table(times)
    return table if arguments.level_range else table[_COLUMNS]
