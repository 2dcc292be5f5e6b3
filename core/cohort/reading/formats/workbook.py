"""Excel and OpenDocument workbooks."""

import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import date, datetime
from typing import IO
from xml.parsers import expat
from zipfile import ZipFile

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from ....errors import InputError
from ..limits import MAX_SHEET_CELLS, MEGABYTE, require_shape
from ..parsing.numbers import number_text
from .grid import Grid, grid_from_rows

_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]+)([0-9]+)"[^>]*(?<!/)>')


class Workbook:
    def __init__(self, content: bytes) -> None:
        with _explained():
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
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
            rows = sheet.to_python(skip_empty_area=False)
            merged = sheet.merged_cell_ranges or []
        # A cell merged down a column, such as a patient's identifier, belongs to each of its rows.
        for (top, left), (bottom, _) in merged:
            for row in rows[top + 1 : bottom + 1]:
                row[left : left + 1] = rows[top][left : left + 1]
        grid = grid_from_rows([cell_text(cell) for cell in row] for row in rows)
        return replace(grid, row_lengths=None)


def cell_text(cell: object) -> str:
    if isinstance(cell, float):
        return number_text(cell)
    if isinstance(cell, datetime):
        return cell.date().isoformat()
    return cell.isoformat() if isinstance(cell, date) else str(cell)


def require_modest_sheets(archive: ZipFile) -> None:
    """One far-off cell makes a tiny workbook into billions of cells, so look before loading."""
    for member in archive.namelist():
        if member == "content.xml":
            with archive.open(member) as content:
                _OpenDocumentSize().check(content)
        if not (member.startswith("xl/") and member.endswith(".xml")):
            continue
        n_rows = n_columns = 0
        with archive.open(member) as sheet:
            tail = b""
            while block := sheet.read(4 * MEGABYTE):
                if cells := _FILLED_CELL.findall(tail + block):
                    letters, rows = map(set, zip(*cells, strict=True))
                    n_rows = max(n_rows, *map(int, rows))
                    n_columns = max(n_columns, *map(_column_number, letters))
                    require_shape(n_rows, n_columns, MAX_SHEET_CELLS)
                tail = block[-200:]


class _OpenDocumentSize:
    """An ods file repeats a cell or a row by giving a count, and all its sheets load at once."""

    def __init__(self) -> None:
        self._row = self._column = self._n_rows = self._n_columns = self._earlier_cells = 0

    def check(self, content: IO[bytes]) -> None:
        parser = expat.ParserCreate()
        parser.StartElementHandler = self._start
        with _explained():
            parser.ParseFile(content)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            self._earlier_cells += self._n_rows * self._n_columns
            self._row = self._n_rows = self._n_columns = 0
        elif tag == "table:table-row":
            self._row += int(attributes.get("table:number-rows-repeated", 1))
            self._column = 0
        elif tag.endswith("table-cell"):
            self._column += int(attributes.get("table:number-columns-repeated", 1))
            if "office:value-type" in attributes or "office:value" in attributes:
                self._n_rows, self._n_columns = self._row, max(self._n_columns, self._column)
                require_shape(self._n_rows, self._n_columns, MAX_SHEET_CELLS - self._earlier_cells)


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("@")) * 26**place for place, letter in enumerate(letters[::-1]))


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
