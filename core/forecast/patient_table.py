"""Patients to forecast, from a table with a row for each patient or for each score."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from ..cohort.cohort import BASELINE
from ..cohort.reading.findings import Findings
from ..cohort.reading.formats.opening import open_sheets
from ..cohort.reading.settings import ReadingSettings
from ..cohort.reading.source import Source
from ..errors import InputError
from ..model.fitted import RecoveryModel
from .patient import Patient, asked_features, parse_seen, spelling_of, suited_to, to_number

# A row's cells, under the names that the model and this module use for their columns.
_Row = dict[str, str]


def read_patients(path: Path, model: RecoveryModel) -> dict[str, Patient]:
    """By the column "patient" or "id", or else by their number from 1. Other columns are ignored.

    Either each row has a baseline and perhaps "seen", or the rows have a time and a score, with
    the baseline at time 0, as `inspect` writes them.
    """
    header, *lines = _lines(path)
    covariates = [feature.name for feature in asked_features(model)]
    names = ("patient", "id", BASELINE, "seen", "time", "score", *covariates)
    columns = {name: _position(name, header) for name in names}
    found = {name: position for name, position in columns.items() if position is not None}
    by_score = BASELINE not in found and {"time", "score"} <= found.keys()
    label = next((name for name in ("patient", "id") if name in found), None)
    needed = (label or "patient") if by_score else BASELINE
    for name in [needed, *covariates]:
        if name not in found:
            raise InputError(f'The table of patients has no column "{name}": add it.')
    if BASELINE in found and {"time", "score"} <= found.keys():
        raise InputError(
            'The table has "baseline" as well as "time" and "score": give the baseline as the '
            'score at time 0, or the follow-up scores in a column "seen".'
        )

    groups: dict[str, list[_Row]] = {}
    for number, line in enumerate(lines, 1):
        row = {name: line[position] for name, position in found.items()}
        groups.setdefault(row[label] if label else str(number), []).append(row)
    if not groups or "" in groups:
        fault = f'a row with an empty "{label}"' if groups else "no rows below its header"
        raise InputError(f"The table of patients has {fault}: fill it in.")
    patients = {}
    for name, rows in groups.items():
        with _about(name):
            read = _from_scores if by_score else _from_row
            patients[name] = suited_to(model, read(rows, covariates))
    return patients


def _lines(path: Path) -> list[list[str]]:
    """The first sheet's rows that are not blank, starting with the header."""
    sheets = open_sheets(Source.from_path(path).content, Findings(ReadingSettings()))
    grid = next(iter(sheets.values()))()
    lines = [[column.heading for column in grid.columns]] if grid.is_named else []
    for row in range(grid.n_rows):
        cells = [column.label_of(column[row]) for column in grid.columns]
        if lines and not grid.is_named and any(cells[_width(lines[0]) :]):
            raise InputError(
                f"Row {row + 1} of the table has more cells than the header: name every column, "
                'and put quotes round a cell with commas, such as "2=25,8=52".'
            )
        lines += [cells] if any(cells) else []
    return lines or [[]]


def _width(header: Sequence[str]) -> int:
    return max(position for position, name in enumerate(header, 1) if name)


def _position(name: str, header: list[str]) -> int | None:
    heading = spelling_of(name, tuple(dict.fromkeys(header)))
    if heading is not None and header.count(heading) > 1:
        raise InputError(f'The table of patients has two columns "{heading}": keep one.')
    return None if heading is None else header.index(heading)


def _from_row(rows: list[_Row], covariates: list[str]) -> Patient:
    if len(rows) > 1:
        raise InputError(f"There are {len(rows)} rows: give each row a label of its own.")
    return Patient.checked(
        baseline=to_number(rows[0][BASELINE], "The baseline"),
        covariates={name: rows[0][name] for name in covariates},
        seen=parse_seen(rows[0].get("seen", "")),
    )


def _from_scores(rows: list[_Row], covariates: list[str]) -> Patient:
    scores = [
        (to_number(row["time"], "A time"), to_number(row["score"], "A score"))
        for row in rows
        if row["score"]
    ]
    baselines = [score for time, score in scores if time <= 0]
    if len(baselines) != 1:
        raise InputError(f"There are {len(baselines)} scores at or before time 0: give one.")
    values = {name: {row[name] for row in rows} - {""} or {""} for name in covariates}
    for name in (name for name, given in values.items() if len(given) > 1):
        raise InputError(f'"{name}" differs between rows: give its value before treatment.')
    return Patient.checked(
        baseline=baselines[0],
        covariates={name: given.pop() for name, given in values.items()},
        seen=tuple(pair for pair in scores if pair[0] > 0),
    )


@contextmanager
def _about(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"Patient {name}: {error}") from None
