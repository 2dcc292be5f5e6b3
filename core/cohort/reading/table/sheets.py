"""Choosing the sheet that holds the scores."""

from ....errors import InputError
from ....text.words import all_quoted, quoted
from ..findings import Findings, ReadingProblem
from ..formats.delimited import spread_out
from ..formats.opening import Sheets, open_sheets
from ..parsing.visit_labels import parse_visit
from .column_names import names_patient, names_time, score_merit
from .table import Table, build_table

_LOOKS_LIKE_SCORES = 3


def open_table(content: bytes, findings: Findings) -> Table:
    sheets = open_sheets(content, findings)
    findings.sheets = tuple(filter(None, sheets))
    if not sheets:
        raise InputError("The workbook has no sheet of cells: export the table again.")
    if len(sheets) == 1 and not (findings.sheets and findings.settled.sheet):
        name = next(iter(sheets))
    elif findings.settled.sheet is None:
        name = _likeliest(sheets, findings)
    else:
        name = _named(findings.settled.sheet, sheets)
    try:
        table = build_table(spread_out(sheets[name]()), findings)
    except ReadingProblem as problem:
        problem.controls += ("sheet",) if len(sheets) > 1 else ()
        raise
    return table


def _named(wanted: str, sheets: Sheets) -> str:
    for name in sorted(sheets, key=lambda name: name != wanted):
        if name.strip().casefold() == wanted.strip().casefold():
            return name
    raise ReadingProblem(
        f"There is no sheet called {quoted(wanted)}: choose from {all_quoted(sheets, 12)}.", "sheet"
    )


def _likeliest(sheets: Sheets, findings: Findings) -> str:
    merits = {}
    for name, load in sheets.items():
        try:
            merits[name] = _merit(build_table(spread_out(load()), Findings(findings.settled)))
        except InputError:
            merits[name] = -1
    visits = [name for name in sheets if (label := parse_visit(name)) and label.gives_time]
    if len(visits) > 1 and max(merits.values()) <= _LOOKS_LIKE_SCORES:
        raise ReadingProblem(
            f"Each visit has a sheet of its own ({all_quoted(visits)}), and only one is read: "
            "gather them on one, with a column that names the visit.",
            "sheet",
        )
    best = max(merits, key=merits.__getitem__)
    findings.guess(f"The scores are on the sheet {quoted(best)}, and no other is read.", sheet=best)
    if others := [name for name in merits if name != best and merits[name] >= _LOOKS_LIKE_SCORES]:
        findings.doubt(
            f"Only the sheet {quoted(best)} is read, though there may also be scores on "
            f"{all_quoted(others)}: choose another sheet, or gather them on one.",
            "sheet",
        )
    return best


def _merit(table: Table) -> int:
    names = [column.title for column in table.columns]
    numeric = [column.title for column in table.holding("number")]
    n_visits = sum(bool(visit and visit.gives_time) for visit in map(parse_visit, numeric))
    has_times = any(map(names_time, names)) or len(table.holding("date")) > 1
    signs = (bool(numeric), any(map(names_patient, names)), has_times or n_visits > 1)
    return sum(signs) + (n_visits > 1 or any(map(score_merit, numeric)))
