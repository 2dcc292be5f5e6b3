"""Storing a dataclass of arrays, tables and records as one checksummed file, without pickle."""

import dataclasses
import json
from collections.abc import Iterator
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any, TypeVar, get_args, get_origin, get_type_hints

import numpy as np
import pandas as pd
from pydantic import ConfigDict, TypeAdapter

from ..errors import InputError
from ..files import atomic_writer
from ..model.family import fit_modules
from .format_1 import upgrade_archive

FORMAT_VERSION = 2
Stored = TypeVar("Stored")
Arrays = dict[str, Any]


class DamagedArchive(InputError):
    """A stored result is missing, damaged, or from a later release. It can be made again."""


def save(path: Path, value: object) -> None:
    """Fields may be arrays, data frames, dataclasses, dicts of those, or what pydantic dumps."""
    arrays: Arrays = {}
    header = {"version": FORMAT_VERSION, "value": _pack(value, type(value), arrays)}
    with atomic_writer(path) as file:
        np.savez(file, allow_pickle=False, header=np.bytes_(json.dumps(header)), **arrays)


def load(path: Path, kind: type[Stored]) -> Stored:
    try:
        with path.open("rb") as file, np.load(file, allow_pickle=False) as arrays:
            header = json.loads(arrays["header"].item())
            upgrade = {1: upgrade_archive, FORMAT_VERSION: lambda packed: packed}[header["version"]]
            value: Stored = _unpack(upgrade(header["value"]), kind, arrays)
            return value
    except MemoryError:
        raise
    except Exception:  # Damaged bytes can trip the zip, array or JSON reader in a dozen ways.
        raise DamagedArchive(
            "A stored result is damaged and cannot be used: run that step again."
        ) from None


def _pack(value: Any, kind: Any, arrays: Arrays) -> Any:
    if isinstance(value, np.ndarray):
        name = f"array{len(arrays)}"
        arrays[name] = value
        return {"array": name}
    if isinstance(value, pd.DataFrame):
        columns = [[name, _pack_column(column, arrays)] for name, column in value.items()]
        return {"rows": len(value), "columns": columns}
    if dataclasses.is_dataclass(value):
        kinds = get_type_hints(type(value))
        names = [field.name for field in dataclasses.fields(value)]
        fields = {name: _pack(getattr(value, name), kinds[name], arrays) for name in names}
        return {"class": type(value).__name__, "fields": fields}
    if get_origin(kind) is dict and dataclasses.is_dataclass(inner := get_args(kind)[1]):
        return {"items": {name: _pack(item, inner, arrays) for name, item in value.items()}}
    return {"json": None if value is None else _adapter(kind).dump_json(value).decode()}


def _unpack(packed: Any, kind: Any, arrays: Any) -> Any:
    if "array" in packed:
        return arrays[packed["array"]]
    if "items" in packed:
        inner = get_args(kind)[1]
        return {name: _unpack(item, inner, arrays) for name, item in packed["items"].items()}
    if "columns" in packed:
        columns = {name: _unpack_column(column, arrays) for name, column in packed["columns"]}
        return pd.DataFrame(columns, index=pd.RangeIndex(packed["rows"]))
    if "fields" in packed:
        if (name := packed.get("class")) and name not in (each.__name__ for each in _classes(kind)):
            for module in fit_modules():
                import_module(module)
        kind = next(each for each in _classes(kind) if name in (None, each.__name__))
        kinds = get_type_hints(kind)
        fields = packed["fields"].items()
        return kind(**{name: _unpack(field, kinds[name], arrays) for name, field in fields})
    return None if packed["json"] is None else _adapter(kind).validate_json(packed["json"])


def _classes(kind: Any) -> Iterator[Any]:
    """The dataclasses that an annotation allows. A file chooses among these, and names no code."""
    for each in get_args(kind) or [kind]:
        if isinstance(each, type) and dataclasses.is_dataclass(each):
            yield each
            for subclass in each.__subclasses__():
                yield from _classes(subclass)


def _pack_column(column: pd.Series, arrays: Arrays) -> Any:
    if isinstance(column.dtype, pd.CategoricalDtype):
        codes = _pack(column.cat.codes.to_numpy(), None, arrays)
        return {"levels": column.cat.categories.tolist(), "ordered": column.cat.ordered, **codes}
    if column.to_numpy().dtype == object:
        return {"values": column.astype(object).where(column.notna(), None).tolist()}
    return _pack(column.to_numpy(), None, arrays)


def _unpack_column(packed: Any, arrays: Any) -> Any:
    if "values" in packed:
        return packed["values"]
    values = arrays[packed["array"]]
    if "levels" in packed:
        return pd.Categorical.from_codes(values, packed["levels"], ordered=packed["ordered"])
    return values


@cache
def _adapter(kind: Any) -> TypeAdapter[Any]:
    if isinstance(kind, type) and hasattr(kind, "model_config"):
        return TypeAdapter(kind)
    return TypeAdapter(kind, config=ConfigDict(ser_json_inf_nan="constants"))
