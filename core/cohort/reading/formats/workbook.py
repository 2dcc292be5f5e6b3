"""Excel and OpenDocument workbooks."""

import io
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any
from zipfile import ZipFile

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from ....errors import InputError
from ..limits import MAX_SHEET_CELLS, require_shape
from ..parsing.numbers import number_text
from .appearance import Appearance, ods_appearance, xls_appearance, xlsx_appearance, xlsx_part
from .grid import Grid, cell_text, grid_from_rows
from .sheet_extent import without_far_rows


class Workbook:
    def __init__(self, content: bytes, is_zipped: bool) -> None:
        self._far_rows: dict[str, list[int]] = {}
        with _explained():
            if is_zipped:
                content, self._far_rows = without_far_rows(content, ZipFile(io.BytesIO(content)))
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        self._content, self._is_zipped = content, is_zipped
        sheets = [
            each for each in self._book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet
        ]
        sheets.sort(key=lambda sheet: sheet.visible != SheetVisibleEnum.Visible)
        self.sheet_names = tuple(sheet.name for sheet in sheets)

    def grid(self, name: str) -> Grid:
        with _explained():
            sheet = self._book.get_sheet_by_name(name)
            last_row, last_column = sheet.end or (0, 0)
            require_shape(last_row + 1, last_column + 1, MAX_SHEET_CELLS)
            rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
            merged = sheet.merged_cell_ranges or []
            part, shown = self._appearance(name)
            _show(rows, shown)
        # A cell merged down a column, such as a patient's identifier, belongs to each of its rows.
        for (top, left), (bottom, _) in merged:
            for row in rows[top + 1 : bottom + 1]:
                row[left : left + 1] = rows[top][left : left + 1]
        columns = grid_from_rows([cell_text(cell) for cell in row] for row in rows).columns
        in_percent = {column for _, column in shown.percentages}
        return Grid(
            [replace(each, stores_fractions=at in in_percent) for at, each in enumerate(columns)],
            hidden_rows=shown.hidden_rows,
            hidden_columns=shown.hidden_columns,
            far_rows=self._far_rows.get(part, ()),
        )

    def _appearance(self, name: str) -> tuple[str, Appearance]:
        """With the name by which the sheet is known inside the file."""
        if not self._is_zipped:
            # Many programs write an xls file that only the reader of values will accept.
            with suppress(Exception):
                return name, xls_appearance(self._content, name)
            return name, Appearance()
        with ZipFile(io.BytesIO(self._content)) as archive:
            if "content.xml" in archive.namelist():
                return name, ods_appearance(archive, name)
            part = xlsx_part(archive, name)
            return part, xlsx_appearance(archive, part) if part else Appearance()


def _show(rows: list[list[Any]], shown: Appearance) -> None:
    for row, column in shown.percentages:
        if row < len(rows) and column < len(rows[row]) and type(rows[row][column]) in (int, float):
            rows[row][column] = f"{number_text(float(f'{rows[row][column] * 100:.15g}'))}%"
    for (row, column), text in shown.texts.items():
        rows.extend([] for _ in range(row + 1 - len(rows)))
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = text


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except PasswordError:
        raise InputError("The workbook has a password: save a copy without one.") from None
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    # A panic in the reader's Rust code is not an Exception.
    except BaseException:
        raise InputError(
            "The file is damaged, or is not a workbook: open it in a spreadsheet and save it again "
            "as xlsx or CSV."
        ) from None
