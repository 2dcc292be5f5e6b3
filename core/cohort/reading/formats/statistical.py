"""SPSS, Stata and SAS files, with their value labels and declared missing values."""

import io
import re
from collections.abc import Callable
from contextlib import suppress
from datetime import date, timedelta
from typing import Any

import numpy as np
import pandas as pd
import pyreadstat

from ....errors import InputError
from ..findings import Findings
from ..limits import require_shape
from .decoding import error_handler, find_encoding
from .grid import Column, Grid, cell_text, tidy

_READERS: dict[str, Callable[..., Any]] = {
    "SPSS": pyreadstat.read_sav,
    "Stata": pyreadstat.read_dta,
    "SAS": pyreadstat.read_sas7bdat,
    "SAS transport": pyreadstat.read_xport,
}
_DAY = 86_400
# Each package's day 0, and the display formats of dates with their number of steps in a day.
_CALENDARS: dict[str, tuple[date, dict[str, float]]] = {
    "SPSS": (date(1582, 10, 14), {r"[AEJS]?DATE|QYR|MOYR|WKYR|YMDHMS": _DAY}),
    "Stata": (
        date(1960, 1, 1),
        {r"%-?t?d": 1, r"%-?tc": 1000 * _DAY, r"%-?tw": 52 / 365.25, r"%-?tm": 0},
    ),
    "SAS": (
        date(1960, 1, 1),
        {
            r"DATETIME|DATEAMPM|DT|MDYAMPM|NLDATM|[BE]8601D[NTXZ]|IS8601D[NTZ]|EURDFDT": _DAY,
            r"DATE|DDMMYY|MMDDYY|YYMM|MMYY|MONYY|YYMON|YYQ|WEEKDAT|WORDDAT|JULIAN|NLDATE|EURDF"
            r"|[BE]8601DA|IS8601DA": 1,
        },
    ),
}


def read_statistical(
    content: bytes, package: str, findings: Findings, catalog: bytes | None = None
) -> Grid:
    """`catalog` is the sas7bcat file in which SAS keeps its value labels."""
    try:
        table, meta, labels, is_undecoded = _read(content, package, catalog, findings)
    except InputError:
        raise
    # A damaged file fails in many ways in the C library.
    except Exception:
        raise InputError(
            f"The {package} file is damaged or protected: save it again, or export it as CSV."
        ) from None
    require_shape(*table.shape)
    decode = _decoder(table, meta, labels, findings) if is_undecoded else str
    columns = [
        _column(values, meta, labels.get(name, {}), package, decode)
        for name, values in table.items()
    ]
    return Grid(columns, is_named=True)


def _read(
    content: bytes, package: str, catalog: bytes | None, findings: Findings
) -> tuple[pd.DataFrame, Any, dict[Any, dict[Any, str]], bool]:
    """Where the file does not say its encoding, or says it wrongly, each byte becomes a letter."""

    def read(**options: Any) -> tuple[pd.DataFrame, Any, dict[Any, dict[Any, str]]]:
        _, meta = _READERS[package](io.BytesIO(content), metadataonly=True, **options)
        require_shape(meta.number_rows or 0, meta.number_columns)
        more = {"user_missing": True} if package == "SPSS" else {}
        table, meta = _READERS[package](
            io.BytesIO(content), disable_datetime_conversion=True, **options, **more
        )
        if not catalog:
            return table, meta, meta.variable_value_labels
        formats = pyreadstat.read_sas7bcat(io.BytesIO(catalog), **options)[1].value_labels
        return table, meta, {n: formats.get(key, {}) for n, key in meta.variable_to_label.items()}

    with suppress(UnicodeError, pyreadstat.ReadstatError):
        table, meta, labels = read()
        if not findings.settled.encoding or meta.file_encoding == "UTF-8":
            return table, meta, labels, False
    return *read(encoding="ISO-8859-1"), True


def _decoder(
    table: pd.DataFrame, meta: Any, labels: dict[Any, dict[Any, str]], findings: Findings
) -> Callable[[str], str]:
    texts = [*meta.column_names, *meta.column_labels]
    texts += [label for each in labels.values() for label in each.values()]
    texts += [
        text for _, each in table.select_dtypes(exclude="number").items() for text in set(each)
    ]
    joined = " ".join(sorted(text for text in texts if isinstance(text, str)))
    encoding = find_encoding(joined.encode("latin-1", "replace"), findings)
    return lambda text: text.encode("latin-1", "replace").decode(encoding, error_handler(encoding))


def _column(
    values: pd.Series, meta: Any, labels: dict[Any, str], package: str, decode: Callable[[str], str]
) -> Column:
    is_single = meta.readstat_variable_types.get(values.name) == "float"
    as_date = _calendar(package, meta.original_variable_types.get(values.name) or "")

    def text(value: object) -> str:
        if isinstance(value, str | None):
            return tidy(decode(value or ""))
        # Single precision holds 99.9 as 99.90000153, and its shortest spelling is what was typed.
        number = float(str(np.float32(value))) if is_single else float(value)  # type: ignore[arg-type]
        return cell_text(as_date(number) if as_date else number)

    codes, distinct = pd.factorize(values)
    ranges = meta.missing_ranges.get(values.name, [])
    declared = [
        value
        for value in distinct
        for each in ranges
        if isinstance(value, type(each["lo"])) and each["lo"] <= value <= each["hi"]
    ]
    return Column.of(
        codes + 1,
        ["", *map(text, distinct)],
        heading=text(str(values.name)),
        description=text(meta.column_names_to_labels.get(values.name)),
        value_labels={text(value): text(label) for value, label in labels.items()},
        declared_missing=frozenset(map(text, declared)),
    )


def _calendar(package: str, display_format: str) -> Callable[[float], date | float] | None:
    """How a column's numbers become dates, if they are shown as dates."""
    epoch, formats = _CALENDARS[package.split()[0]]
    steps = next((n for key, n in formats.items() if re.match(key, display_format, re.I)), None)
    if steps is None:
        return None

    def as_date(number: float) -> date | float:
        try:
            if steps == 0:
                return date(epoch.year + int(number // 12), int(number % 12) + 1, 1)
            return epoch + timedelta(days=number // steps)
        except (OverflowError, ValueError):
            return number

    return as_date
