"""The flags that say how to read a file."""

import argparse
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any, get_args

from ...cohort.questionnaires.instruments import InstrumentKey
from ...cohort.reading.findings import Control, ReadingProblem, Remark
from ...cohort.reading.intake import Intake, read_cohort
from ...cohort.reading.settings import (
    BadValueRule,
    ChangingRule,
    Condition,
    DateOrder,
    ImputedRule,
    Layout,
    MissingRule,
    ReadingSettings,
    RepeatRule,
    SharedIdRule,
    VisitTime,
)
from ...errors import InputError
from ...text.times import TimeUnit
from ..output import note, warn

# How a message names a setting's flag, where that is not simply --its-name.
_FLAGS: dict[Control, str] = {
    "range": "--range LOW:HIGH",
    "higher_is_worse": "--higher-is-worse or --higher-is-better",
    "date_order": "--date-order day-first|month-first|year-first",
    "visit_times": "--visit LABEL=TIME",
    "missing_codes": "--missing CODE",
    "out_of_range": "--out-of-range missing",
    "unreadable": "--unreadable missing",
    "shared_ids": "--shared-ids separate|merge|first|drop",
    "imputed": "--imputed drop|keep",
    "remedies": "--if-missing or --if-changing",
}
_SEPARATOR_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}


def add_reading_arguments(parser: argparse.ArgumentParser) -> None:
    """Add every reading flag, but not the file itself."""
    add = parser.add_argument_group("columns (guessed where left out)").add_argument
    add("--id", metavar="COLUMN", help="the patient's identifier")
    add("--time", metavar="COLUMN", help="the visit, as a number or in words")
    add("--exact-time", metavar="COLUMN", help="the time since treatment, beside a named visit")
    add("--score", metavar="COLUMN", help="the outcome; in a wide file, its columns' shared name")
    add("--baseline-column", dest="baseline_column", metavar="COLUMN", help="the baseline score")
    add("--treatment-date", metavar="COLUMN", help="the date of treatment")
    add("--survey-date", metavar="COLUMN", help="the date of each score")
    add("--layout", choices=get_args(Layout), help="a row per visit, or a column per visit")
    add("--private", action="append", metavar="COLUMN", help="treat a column as identifying")

    add = parser.add_argument_group("times and scores").add_argument
    add("--unit", choices=get_args(TimeUnit), help="the unit of time")
    add("--date-order", choices=get_args(DateOrder), help="how to read 01/02/03")
    add("--visit", action="append", metavar="LABEL=TIME", help="a visit's time, or LABEL=skip")
    add("--schedule", metavar="T1,T2,...", help="the nominal follow-up visits")
    add("--instrument", choices=get_args(InstrumentKey), help="a known range and direction")
    add("--range", metavar="LOW:HIGH", help="the lowest and highest possible score")
    add("--higher-is-worse", action="store_true", default=None, help="as in a symptom score")
    add("--higher-is-better", action="store_false", dest="higher_is_worse", default=None)

    add = parser.add_argument_group("rows and values").add_argument
    add("--where", action="append", metavar="COLUMN=VALUE", help="keep these rows; also !=")
    add("--missing", action="append", metavar="CODE", help="a value that means no answer")
    add("--out-of-range", choices=get_args(BadValueRule), help="for a score outside the range")
    add("--unreadable", choices=get_args(BadValueRule), help="for an unreadable score or date")
    add("--repeats", choices=get_args(RepeatRule), help="for two scores at one time")
    add("--shared-ids", choices=get_args(SharedIdRule), help="for one identifier on two patients")
    add("--imputed", choices=get_args(ImputedRule), help="for scores marked as carried forward")
    add("--if-missing", action="append", metavar="NAME=RULE", help=_rules(MissingRule))
    add("--if-changing", action="append", metavar="NAME=RULE", help=_rules(ChangingRule))

    add = parser.add_argument_group("file format").add_argument
    add("--sheet", metavar="NAME", help="the sheet of a workbook")
    add("--header-row", type=int, metavar="N", help="the row that names the columns")
    add("--encoding", metavar="NAME", help="such as utf-8 or cp1252")
    add("--separator", metavar="CHARACTER", help="a character, or tab or space")
    add("--decimal", choices=(".", ","), metavar="MARK", help="the decimal mark: . or ,")


def reading_settings(arguments: argparse.Namespace, base: ReadingSettings) -> ReadingSettings:
    """`base`, as from a settings file, with the flags laid over it."""
    given = vars(arguments) | {
        "baseline": arguments.baseline_column,
        "separator": _SEPARATOR_NAMES.get(arguments.separator, arguments.separator),
        "range": _numbers(arguments.range, ":", "--range 0:100", count=2),
        "schedule": _numbers(arguments.schedule, ",", "--schedule 1,3,6,12"),
        "where": (*base.where, *map(_condition, arguments.where or ())),
        "visit_times": (*base.visit_times, *map(_visit_time, arguments.visit or ())),
        "missing_codes": (*base.missing_codes, *(arguments.missing or ())),
        "private": (*base.private, *(arguments.private or ())),
    }
    changes = {name: given[name] for name in get_args(Control) if given.get(name) is not None}
    reading = base.revised(**changes)
    for kind, texts in (("missing", arguments.if_missing), ("changing", arguments.if_changing)):
        for text in texts or ():
            name, rule = _pair(text, f"--if-{kind} age=drop")
            reading = reading.with_remedy(reading.remedy_for(name).replace(**{kind: rule}))
    return reading


def read_file(path: str | Path, reading: ReadingSettings, covariates: Iterable[str] = ()) -> Intake:
    """As `read_cohort`, but a problem's message names the flags that settle it."""
    try:
        return read_cohort(path, reading, covariates)
    except ReadingProblem as problem:
        raise InputError(_with_flags(Remark(str(problem), problem.controls))) from None


def report_reading(intake: Intake) -> None:
    findings, account = intake.findings, intake.account
    for guess in findings.guesses:
        note(f"guessed: {_with_flags(guess)}")
    for line in (
        *map(_with_flags, findings.notes),
        str(account),
        account.of_patients,
        account.of_columns,
    ):
        note(line)
    for warning in findings.warnings:
        warn(_with_flags(warning))


def flag_of(control: Control) -> str:
    if control == "baseline":
        return "--baseline-column"
    return _FLAGS.get(control, f"--{control.replace('_', '-')}")


def _with_flags(remark: Remark) -> str:
    flags = ", ".join(map(flag_of, remark.controls))
    return f"{remark.text} [{flags}]" if flags else remark.text


def _rules(rule: Any) -> str:
    return f"for a covariate: {', '.join(get_args(rule))}"


def _miswritten(text: str, example: str) -> InputError:
    return InputError(f'"{text}" is not understood: write it like {example}.')


def _numbers(text: str | None, mark: str, example: str, count: int = 0) -> list[float] | None:
    if text is None:
        return None
    try:
        numbers = [float(part) for part in text.split(mark)]
    except ValueError:
        raise _miswritten(text, example) from None
    if count and len(numbers) != count:
        raise _miswritten(text, example)
    return numbers


def _pair(text: str, example: str) -> tuple[str, str]:
    name, _, value = text.rpartition("=")
    if not name:
        raise _miswritten(text, example)
    return name.strip(), value.strip()


def _condition(text: str) -> Condition:
    parts = re.fullmatch(r"(.+?)(!=|==?)(.*)", text)
    if not parts:
        raise _miswritten(text, "--where group=surgery or --where 'group!=control'")
    return Condition(column=parts[1].strip(), value=parts[3].strip(), negated=parts[2] == "!=")


def _visit_time(text: str) -> VisitTime:
    example = "--visit visit_2=3 or --visit visit_9=skip"
    label, time = _pair(text, example)
    numbers = None if time == "skip" else _numbers(time, ":", example, count=1)
    return VisitTime.checked(label=label, time=numbers[0] if numbers else None)
