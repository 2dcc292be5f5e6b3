"""A control for each reading setting, which can be drawn beside any remark that names it."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, get_args

import streamlit as st

from core.cohort.questionnaires.instruments import INSTRUMENTS
from core.cohort.reading.findings import Control
from core.cohort.reading.formats.delimited import SEPARATORS
from core.cohort.reading.settings import NO_COLUMN, Layout
from core.text.times import TimeUnit
from pages.cohort import data_editors
from pages.cohort.data_panel import WIDTH, Panel

LAYOUT_NAMES: dict[Layout, str] = {"long": "A row per visit", "wide": "A column per visit"}
_ENCODINGS = {
    "utf-8": "Unicode (UTF-8)",
    "utf-16": "Unicode (UTF-16)",
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1257": "Baltic",
    "cp932": "Japanese",
    "gb18030": "Simplified Chinese",
    "cp950": "Traditional Chinese",
    "cp949": "Korean",
    "mac_roman": "Old Macintosh",
    "cp850": "DOS",
}
_BAD_VALUES = {"stop": "Stop and show me", "missing": "Treat as missing"}
_CHOICES: dict[Control, tuple[str, dict[Any, str]]] = {
    "separator": ("Separator", {mark: name.capitalize() for mark, name in SEPARATORS.items()}),
    "decimal": ("Decimal mark", {".": "Point, as in 72.5", ",": "Comma, as in 72,5"}),
    "layout": ("Layout", LAYOUT_NAMES),
    "unit": ("Unit of time", {unit: unit.capitalize() for unit in get_args(TimeUnit)}),
    "date_order": (
        "Order of dates",
        {"day-first": "Day first", "month-first": "Month first", "year-first": "Year first"},
    ),
    "instrument": (
        "Instrument",
        {**{key: str(scale.instrument) for key, scale in INSTRUMENTS.items()}, "other": "Another"},
    ),
    "higher_is_worse": ("A higher score is", {False: "Better", True: "Worse"}),
    "out_of_range": ("Scores out of range", _BAD_VALUES),
    "unreadable": ("Unreadable values", _BAD_VALUES),
    "repeats": (
        "Two scores at one time",
        {"mean": "Use their mean", "first": "Use the first", "last": "Use the last"},
    ),
    "shared_ids": (
        "Rows sharing an identifier",
        {
            "stop": "Stop and show me",
            "separate": "Separate patients",
            "merge": "One patient",
            "first": "Keep the first",
            "drop": "Leave them out",
        },
    ),
    "imputed": (
        "Imputed scores",
        {"stop": "Stop and show me", "drop": "Leave them out", "keep": "Keep them"},
    ),
}
_COLUMNS: dict[Control, str] = {
    "id": "Patient",
    "time": "Visit or time",
    "exact_time": "Exact time",
    "baseline": "Baseline column",
    "treatment_date": "Date of treatment",
    "survey_date": "Date of survey",
}


def draw_controls(panel: Panel, controls: Iterable[Control]) -> None:
    if not (wanted := list(dict.fromkeys(controls))):
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for control in wanted:
            if control != "visit_times":
                CONTROLS[control](panel)
    if "visit_times" in wanted:
        CONTROLS["visit_times"](panel)


def _named(names: Iterable[str]) -> dict[str, str]:
    return {name: name for name in names}


def _choice(control: Control, panel: Panel) -> None:
    panel.choose(control, *_CHOICES[control])


def _column(control: Control, panel: Panel) -> None:
    panel.choose(control, _COLUMNS[control], {NO_COLUMN: "None", **_named(panel.findings.columns)})


def _score(panel: Panel) -> None:
    others = () if panel.settled.layout == "wide" else panel.findings.columns
    panel.choose("score", "Outcome", _named([*panel.findings.outcomes, *others]))


def _sheet(panel: Panel) -> None:
    panel.choose("sheet", "Sheet", _named(panel.findings.sheets))


def _encoding(panel: Panel) -> None:
    current = panel.settled.encoding
    panel.choose("encoding", "Encoding", _named([current] if current else []) | _ENCODINGS)


def _header_row(panel: Panel) -> None:
    st.number_input(
        "Header row", 1, value=panel.settled.header_row, width=WIDTH, **panel.bind("header_row")
    )


def _private(panel: Panel) -> None:
    columns = panel.findings.columns
    st.multiselect(
        "Other identifying columns",
        columns,
        [name for name in panel.settled.private if name in columns],
        placeholder="None",
        width=2 * WIDTH,
        **panel.bind("private", tuple),
    )


CONTROLS: dict[Control, Callable[[Panel], None]] = {
    **{control: partial(_choice, control) for control in _CHOICES},
    **{control: partial(_column, control) for control in _COLUMNS},
    "score": _score,
    "sheet": _sheet,
    "encoding": _encoding,
    "header_row": _header_row,
    "private": _private,
    "range": data_editors.score_range,
    "schedule": data_editors.schedule,
    "visit_times": data_editors.visit_times,
    "where": data_editors.conditions,
    "missing_codes": data_editors.missing_codes,
    "remedies": data_editors.remedies,
}
