"""Choosing the sheet that holds the scores, or stacking a sheet for each visit."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from ....errors import InputError
from ....text.words import all_quoted, quoted
from ..account import Fate
from ..findings import Findings, ReadingProblem, Remark
from ..formats.delimited import spread_out
from ..formats.grid import Column
from ..formats.opening import Sheets, open_sheets
from ..parsing.visit_labels import parse_visit
from ..parsing.words import squash
from . import column_names as names
from .table import Table, build_table

_LOOKS_LIKE_SCORES = 3
_VISIT = "sheet"


def open_table(content: bytes, findings: Findings) -> Table:
    sheets = open_sheets(content, findings)
    findings.sheets = tuple(filter(None, sheets))
    if not sheets:
        raise InputError("The workbook has no sheet of cells: export the table again.")
    if len(sheets) == 1 and not (findings.sheets and findings.settled.sheet):
        name = next(iter(sheets))
    elif findings.settled.sheet is None:
        tables, remarks = _every_table(sheets, findings)
        if visits := _visit_sheets(tables):
            _say_what_is_stacked(visits, remarks, findings)
            return _stacked({name: tables[name] for name in visits})
        name = _likeliest(sheets, tables, findings)
    else:
        name = _named(findings.settled.sheet, sheets)
    try:
        table = build_table(spread_out(sheets[name]()), findings)
    except ReadingProblem as problem:
        problem.controls += ("sheet",) if len(sheets) > 1 else ()
        raise
    if others := [each for each in sheets if each != name]:
        findings.note(f"Sheets that are not read: {all_quoted(others, 12)}.", "sheet")
    return table


def _named(wanted: str, sheets: Sheets) -> str:
    for name in sorted(sheets, key=lambda name: name != wanted):
        if name.strip().casefold() == wanted.strip().casefold():
            return name
    raise ReadingProblem(
        f"There is no sheet called {quoted(wanted)}: choose from {all_quoted(sheets, 12)}.", "sheet"
    )


def _every_table(
    sheets: Sheets, findings: Findings
) -> tuple[dict[str, Table], dict[str, Findings]]:
    tables, remarks = {}, {name: Findings(findings.settled) for name in sheets}
    for name, load in sheets.items():
        with suppress(InputError):
            tables[name] = build_table(spread_out(load()), remarks[name])
    return tables, remarks


def _likeliest(sheets: Sheets, tables: dict[str, Table], findings: Findings) -> str:
    merits = {name: _merit(tables[name]) if name in tables else -1 for name in sheets}
    best = max(merits, key=merits.__getitem__)
    findings.guess(f"The scores are on the sheet {quoted(best)}.", sheet=best)
    if others := [name for name in merits if name != best and merits[name] >= _LOOKS_LIKE_SCORES]:
        findings.doubt(
            f"Only the sheet {quoted(best)} is read, though there may also be scores on "
            f"{all_quoted(others)}: choose another sheet, or gather them on one.",
            "sheet",
        )
    return best


def _merit(table: Table) -> int:
    titles = [column.title for column in table.columns]
    numeric = [column.title for column in table.holding("number")]
    n_visits = sum(map(names.is_timed, numeric))
    has_times = any(map(names.names_time, titles)) or len(table.holding("date")) > 1
    signs = (bool(numeric), any(map(names.names_patient, titles)), has_times or n_visits > 1)
    return sum(signs) + (n_visits > 1 or any(map(names.score_merit, numeric)))


def _visit_sheets(tables: dict[str, Table]) -> list[str]:
    """Those that hold one visit each: named so, or laid out like one that is."""
    single = [name for name, table in tables.items() if _holds_one_visit(table)]
    if any(_merit(tables[name]) > _LOOKS_LIKE_SCORES for name in tables if name not in single):
        return []
    named = [n for n in single if (label := parse_visit(n)) and label.kind != "number"]
    headings = {name: set(_by_heading(tables[name])) for name in single}
    models = [headings[name] for name in named or single[:1]]
    alike = [name for name in single if name in named or headings[name] in models]
    # With no names to go by, visits are of the same patients, as sheets for each site are not.
    patients = [set(_ids_of(tables[name]).texts[1:]) for name in alike]
    return alike if len(alike) > 1 and (len(named) > 1 or patients[0] & patients[1]) else []


def _ids_of(table: Table) -> Column:
    named = [
        e for e in table.columns if names.names_patient(e.name) or names.mentions_patient(e.name)
    ]
    return max(named or table.columns[:1], key=lambda each: len(each.texts))


def _holds_one_visit(table: Table) -> bool:
    labels = {parse_visit(e.name) for e in table.holding("number") if not names.names_item(e.name)}
    visits = {(each.gives_time, each.amount, each.unit) for each in labels if each}
    is_wide = len(visits) > 2 or sum(is_timed for is_timed, *_ in visits) > 1
    is_once = table.n_rows < 1.3 * (len(_ids_of(table).texts) - 1)
    is_listed = any(
        names.holds_visits(each) and len(each.texts) > 2 for each in table.holding("text")
    )
    return bool(table.holding("number")) and is_once and not (is_wide or is_listed)


def _by_heading(table: Table, sheet: str = "") -> dict[str, Column]:
    """Its columns by what their headings say, apart from the visit that the sheet is named for."""
    own, keyed = parse_visit(sheet), {}
    for column in table.columns:
        label = parse_visit(column.name)
        if own and label and (label.amount, label.unit) == (own.amount, own.unit):
            name = " ".join(label.stem) or ("date" if table.content(column) == "date" else "score")
            if label.gives_time and not (table.lookup(name) or squash(name) in keyed):
                column = replace(column, name=name, heading=name)
        is_id = names.names_patient(column.name) and column.name == _ids_of(table).name
        keyed["" if is_id else squash(column.name) or column.name] = column
    return keyed


def _stacked(tables: dict[str, Table]) -> Table:
    keyed = [_by_heading(table, name) for name, table in tables.items()]
    lengths = [table.n_rows for table in tables.values()]
    columns = []
    for key in dict.fromkeys(key for each in keyed for key in each):
        first = next(each[key] for each in keyed if key in each)
        parts = [e.get(key) or Column.constant("", n) for e, n in zip(keyed, lengths, strict=True)]
        stacked = Column.stack(parts)
        columns.append(replace(stacked, name=first.name, heading=first.heading))
    name = _VISIT if _VISIT not in {each.name for each in columns} else f"{_VISIT} (visit)"
    blocks = np.repeat(np.arange(len(tables)), lengths)
    visit = Column.of(blocks, tables, name=name, heading=name, description="visit")
    ends = [
        max(e.max(initial=0) for e in (t.row_numbers, *t.set_aside.values()))
        for t in tables.values()
    ]
    starts = dict(zip(tables, np.cumsum([0, *ends]).tolist(), strict=False))
    return Table(
        [*columns, visit],
        np.concatenate([table.row_numbers + starts[name] for name, table in tables.items()]),
        {
            fate: np.concatenate([t.set_aside[fate] + starts[name] for name, t in tables.items()])
            for fate in (Fate.HEADING, Fate.BLANK)
        },
        sheets=starts,
    )


def _say_what_is_stacked(
    titles: list[str], remarks: dict[str, Findings], findings: Findings
) -> None:
    findings.note(f"Each of the sheets {all_quoted(titles, 12)} is read as a visit.", "sheet")
    if others := [name for name in remarks if name not in titles]:
        findings.warn(f"Sheets that are not read, as they name no visit: {all_quoted(others)}.")
    for name in titles:
        for kind in ("notes", "warnings"):
            getattr(findings, kind).extend(
                Remark(f"On {quoted(name)}: {each.text}", each.controls)
                for each in getattr(remarks[name], kind)
            )
