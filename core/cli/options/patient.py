"""The flags that describe one patient and a goal, for `predict` and for the handout."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from ...errors import InputError
from ...forecast.cautions import cautions_beside_verdict, selection_note
from ...forecast.consultation import default_goal
from ...forecast.forecast import Goal
from ...forecast.patient import Patient, parse_seen, to_number
from ...model.fitted import RecoveryModel
from ..output import DONE, note, report_verdict, warn


def add_patient_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("model", type=Path, metavar="MODEL.json", help="a saved model")
    parser.add_argument("--outcome", metavar="NAME", help="which one, if the file holds several")
    patient = parser.add_argument_group("the patient")
    patient.add_argument("--baseline", metavar="SCORE", help="the score before treatment")
    patient.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="a covariate, such as age=58; repeat for each one that the model uses",
    )
    patient.add_argument(
        "--seen",
        action="append",
        default=[],
        metavar="TIME=SCORE,...",
        help="follow-up scores so far, such as 2=25,8=52, which update the forecast",
    )
    goal = parser.add_argument_group("the goal")
    kinds = goal.add_mutually_exclusive_group()
    kinds.add_argument("--goal", metavar="SCORE", help="reaching this score, or a better one")
    kinds.add_argument("--within", metavar="POINTS", help="coming back this near the baseline")
    goal.add_argument("--at", metavar="TIME", help="the goal's time (default: mid-study)")
    goal.add_argument("--patient-word", metavar="PLURAL", help='as in "40 in 100 men like you"')


def patient_of(arguments: Namespace, model: RecoveryModel) -> Patient:
    if arguments.baseline is None:
        raise InputError("The baseline is missing: give the score before treatment as --baseline.")
    covariates: dict[str, str] = {}
    for text in arguments.set:
        name, value = _split_setting(text, model)
        if name in covariates:
            raise InputError(f'"{name}" is given twice: keep one --set for it.')
        covariates[name] = value
    return Patient.checked(
        baseline=to_number(arguments.baseline, "--baseline"),
        covariates=covariates,
        seen=parse_seen(",".join(arguments.seen)),
    )


def wants_goal(arguments: Namespace) -> bool:
    return any(value is not None for value in (arguments.goal, arguments.within, arguments.at))


def goal_of(arguments: Namespace, model: RecoveryModel, patient: Patient | None = None) -> Goal:
    goal = default_goal(model, patient)
    if arguments.goal is not None:
        goal = goal.replace(kind="score", points=to_number(arguments.goal, "--goal"))
    if arguments.within is not None:
        goal = goal.replace(kind="baseline", points=to_number(arguments.within, "--within"))
    return goal if arguments.at is None else goal.replace(time=to_number(arguments.at, "--at"))


def word_of(arguments: Namespace, model: RecoveryModel) -> str:
    word = arguments.patient_word or model.settings.patient_word
    return model.settings.replace(patient_word=word).patient_word


def report_model(model: RecoveryModel) -> int:
    """Print what holds for every forecast from `model`, and give the exit status."""
    if model.simulated:
        note("This model was made from simulated data.")
    if selection := selection_note(model):
        note(selection)
    for caution in cautions_beside_verdict(model):
        warn(caution)
    if model.verdict.converged and not (model.verdict.advice or model.verdict.cautions):
        return DONE
    return report_verdict(model.verdict)


def _split_setting(text: str, model: RecoveryModel) -> tuple[str, str]:
    # A name may itself hold an equals sign, and so may a value.
    names = [*(each.name for each in model.features.features), *model.left_out]
    for name in sorted(names, key=len, reverse=True):
        if text.startswith(f"{name}="):
            return name, text.removeprefix(f"{name}=")
    name, equals, value = text.partition("=")
    if not equals:
        raise InputError(f'--set "{text}" has no value: write it as NAME=VALUE, such as age=58.')
    return name, value
