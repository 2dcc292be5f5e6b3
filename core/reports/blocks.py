"""The pieces of a long paper, as templates/study.typ lays them out."""

from dataclasses import dataclass
from typing import Literal, Self

import pandas as pd

from ..charts.export import Chart, to_svg
from ..text.words import shortened

_LONGEST_CELL = 120


@dataclass(frozen=True)
class Text:
    text: str
    kind: Literal["heading", "subheading", "paragraph", "notice", "bullet", "equations"] = (
        "paragraph"
    )


@dataclass(frozen=True)
class TableBlock:
    """The first `text_columns` are set to the left, and the numbers after them to the right."""

    caption: str
    header: list[str]
    rows: list[list[str]]
    text_columns: int = 1
    kind: Literal["table"] = "table"

    @classmethod
    def of(cls, caption: str, table: pd.DataFrame, text_columns: int = 1) -> Self:
        header, *rows = (
            [shortened(str(cell), _LONGEST_CELL) for cell in row]
            for row in [table.columns, *table.to_numpy(dtype=object)]
        )
        return cls(caption, header, rows, text_columns)


@dataclass(frozen=True)
class Figure:
    caption: str
    svg: str
    kind: Literal["figure"] = "figure"

    @classmethod
    def of(cls, caption: str, chart: Chart) -> Self:
        return cls(caption, to_svg(chart))


Block = Text | TableBlock | Figure
