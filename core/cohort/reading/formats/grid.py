"""A sheet of text cells. A column holds each distinct text once, so each is parsed once."""

import unicodedata
from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from functools import cached_property
from itertools import count, islice, zip_longest
from typing import Any, Self

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ....arrays import Bools, Ints
from ..limits import require_shape
from ..parsing.numbers import number_text

Codes = NDArray[np.int32]
# Stands for a workbook's formula that was saved without its value.
UNSAVED_FORMULA = "=(formula)"
_ROWS_AT_ONCE = 500
# Anything longer is free text, which is never used, and would only slow every pattern down.
_LONGEST_CELL = 2_000
_INVISIBLE = dict.fromkeys([*range(9), *range(14, 28), 0xAD, *range(0x200B, 0x2010), 0xFEFF])


@dataclass(frozen=True, eq=False)
class Column:
    """Row i holds `texts[codes[i]]`, and `texts[0]` is always the blank.

    `name` is unique in its table, while `heading` is as the file has it. Where columns share a
    heading, `repeat` numbers them from 1. With `stores_fractions`, a cell that shows 45% is a
    workbook's, and holds 0.45.
    """

    codes: Codes
    texts: Sequence[str]
    name: str = ""
    heading: str = ""
    repeat: int = 0
    description: str = ""
    value_labels: Mapping[str, str] = field(default_factory=dict)
    declared_missing: frozenset[str] = frozenset()
    stores_fractions: bool = False

    @classmethod
    def of(cls, codes: NDArray[np.integer[Any]], texts: Iterable[str], **details: Any) -> Self:
        """From texts that may repeat, and need not start with the blank."""
        index = _new_index()
        recoded = np.fromiter(map(index.__getitem__, texts), np.int32)
        return cls(recoded[codes], list(index), **details)

    @classmethod
    def stack(cls, parts: Sequence["Column"]) -> Self:
        """One below the other, under the first one's name."""
        offsets = np.cumsum([0, *(len(part.texts) for part in parts)])
        return cls.of(
            np.concatenate([part.codes + at for part, at in zip(parts, offsets, strict=False)]),
            (text for part in parts for text in part.texts),
            name=parts[0].name,
            value_labels={k: label for part in parts for k, label in part.value_labels.items()},
            declared_missing=frozenset().union(*(part.declared_missing for part in parts)),
            stores_fractions=any(part.stores_fractions for part in parts),
        )

    @classmethod
    def constant(cls, text: str, n_rows: int) -> Self:
        return cls.of(np.zeros(n_rows, dtype=np.int32), [text])

    def __getitem__(self, row: int | np.integer[Any]) -> str:
        return self.texts[self.codes[row]]

    @property
    def filled(self) -> Bools:
        return self.codes > 0

    @property
    def title(self) -> str:
        """Everything that the file says about what the column holds."""
        return f"{self.heading} {self.description}".strip()

    @cached_property
    def counts(self) -> Ints:
        """How many rows hold each text."""
        return np.bincount(self.codes, minlength=len(self.texts))

    def label_of(self, text: str) -> str:
        return self.value_labels.get(text, text)

    def map(self, function: Callable[[str], Any], dtype: DTypeLike) -> NDArray[Any]:
        """The function's value in each row."""
        return np.array([function(text) for text in self.texts], dtype=dtype)[self.codes]

    def rewrite(self, function: Callable[[str], str]) -> Self:
        if (texts := list(map(function, self.texts))) == self.texts:
            return self
        rewritten = Column.of(self.codes, texts)
        return replace(self, codes=rewritten.codes, texts=rewritten.texts)

    def take(self, rows: Ints) -> Self:
        """Those rows, without the texts that none of them holds."""
        codes = self.codes[rows]
        used = np.bincount(codes, minlength=len(self.texts)) > 0
        used[0] = True
        if used.all():
            return replace(self, codes=codes)
        texts = [self.texts[code] for code in np.flatnonzero(used).tolist()]
        return replace(self, codes=(np.cumsum(used, dtype=np.int32) - 1)[codes], texts=texts)


@dataclass(frozen=True, eq=False)
class Grid:
    """With `is_named`, the columns came with names and no row is a header.

    `row_lengths` is for text files: the cells that each row really had. The hidden rows and
    columns are positions, and `far_rows` those of stray cells far below, which were not loaded.
    """

    columns: list[Column]
    is_named: bool = False
    row_lengths: Ints | None = None
    hidden_rows: Sequence[int] = ()
    hidden_columns: Sequence[int] = ()
    far_rows: Sequence[int] = ()

    @property
    def n_rows(self) -> int:
        return len(self.columns[0].codes) if self.columns else 0

    def row(self, position: int) -> list[str]:
        return [column[position] for column in self.columns]


def cell_text(cell: object) -> str:
    if isinstance(cell, float):
        return number_text(cell)
    if isinstance(cell, datetime):
        return cell.date().isoformat()
    return cell.isoformat() if isinstance(cell, date) else str(cell)


def tidy(text: str) -> str:
    """Without stray spaces, invisible characters, or the ="001" that protects leading zeros."""
    if len(text) > _LONGEST_CELL:
        text = f"{text[:_LONGEST_CELL]}…"
    if text.isascii() and text.isalnum():
        return text
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    if text.startswith('="') and text.endswith('"'):
        text = text[2:-1]
    return " ".join(text.split())


def grid_from_rows(rows: Iterable[Sequence[str]]) -> Grid:
    """Rows may differ in length. The limits are checked as they come."""
    remaining = iter(rows)
    indexes: list[defaultdict[str, int]] = []
    blocks: list[array[int]] = []
    lengths: list[int] = []
    while batch := list(islice(remaining, _ROWS_AT_ONCE)):
        n_before = len(lengths)
        lengths.extend(map(len, batch))
        width = max(len(indexes), *lengths[n_before:])
        require_shape(len(lengths), width)
        while len(indexes) < width:
            indexes.append(_new_index())
            blocks.append(array("i", [0]) * n_before)
        by_column = zip_longest(*batch, fillvalue="")
        for index, block in zip(indexes, blocks, strict=True):
            cells = next(by_column, None) or ("",) * len(batch)
            block.fromlist(list(map(index.__getitem__, cells)))
    columns = []
    while blocks:
        columns.append(Column.of(np.frombuffer(blocks.pop(), np.intc), map(tidy, indexes.pop())))
    return Grid(columns[::-1], row_lengths=np.array(lengths, dtype=np.intp))


def _new_index() -> defaultdict[str, int]:
    return defaultdict(count(1).__next__, {"": 0})
