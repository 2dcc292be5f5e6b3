"""SPSS, Stata and SAS files, with their value labels and declared missing values."""

import io
from collections.abc import Callable
from typing import Any

import pandas as pd
import pyreadstat

from ....errors import InputError
from ..limits import require_shape
from .grid import Column, Grid, tidy
from .workbook import cell_text

_READERS: dict[str, Callable[..., Any]] = {
    "SPSS": pyreadstat.read_sav,
    "Stata": pyreadstat.read_dta,
    "SAS": pyreadstat.read_sas7bdat,
    "SAS transport": pyreadstat.read_xport,
}


def read_statistical(content: bytes, package: str, catalog: bytes | None = None) -> Grid:
    """`catalog` is the sas7bcat file in which SAS keeps its value labels."""
    read = _READERS[package]
    try:
        _, meta = read(io.BytesIO(content), metadataonly=True)
        require_shape(meta.number_rows or 0, meta.number_columns)
        options = {"user_missing": True} if package == "SPSS" else {}
        table, meta = read(io.BytesIO(content), **options)
        labels = meta.variable_value_labels
        if catalog:
            formats = pyreadstat.read_sas7bcat(io.BytesIO(catalog))[1].value_labels
            labels = {name: formats.get(key, {}) for name, key in meta.variable_to_label.items()}
    except InputError:
        raise
    # A damaged file fails in many ways, from the C library and from the conversion of dates.
    except Exception:
        raise InputError(
            f"The {package} file is damaged or protected: save it again, or export it as CSV."
        ) from None
    require_shape(*table.shape)
    columns = [_column(values, meta, labels.get(name, {})) for name, values in table.items()]
    return Grid(columns, is_named=True)


def _column(values: pd.Series, meta: Any, labels: dict[Any, str]) -> Column:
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
        ["", *map(_text, distinct)],
        heading=tidy(str(values.name)),
        description=tidy(meta.column_names_to_labels.get(values.name) or ""),
        value_labels={_text(value): tidy(label or "") for value, label in labels.items()},
        declared_missing=frozenset(map(_text, declared)),
    )


def _text(value: object) -> str:
    return tidy(cell_text(value))
