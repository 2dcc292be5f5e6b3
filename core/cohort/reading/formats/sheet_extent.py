"""How far a workbook's sheets reach, found before loading, which builds every cell up to there."""

import io
import re
from xml.parsers import expat
from zipfile import ZipFile

from ..limits import MAX_SHEET_CELLS, MEGABYTE, require_shape

_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]+)([0-9]+)"[^>]*(?<!/)>')
_FAR, _MOST_STRAYS = 10_000, 10


def without_far_rows(content: bytes, archive: ZipFile) -> tuple[bytes, dict[str, list[int]]]:
    """The workbook less any stray rows far below a table, and their positions by sheet.

    A sheet is known by its part's name in xlsx, and by its own in ods.
    """
    far_rows: dict[str, list[int]] = {}
    cut: dict[str, bytes] = {}
    for member in archive.namelist():
        if member == "content.xml":
            extent = _OpenDocumentExtent(archive.read(member))
            far_rows |= extent.far_rows
            cut |= {member: extent.content} if extent.far_rows else {}
        elif member.endswith(".xml") and (strays := _strays(_filled_rows(archive, member))):
            far_rows[member] = strays
            tail = rb'(?s)<(?:\w+:)?row [^>]*?\br="%d".*(?=</(?:\w+:)?sheetData>)' % (strays[0] + 1)
            cut[member] = re.sub(tail, b"", archive.read(member), count=1)
    if not cut:
        return content, {}
    with ZipFile(file := io.BytesIO(), "w") as copy:
        for member in archive.namelist():
            copy.writestr(member, cut.get(member) or archive.read(member))
    return file.getvalue(), far_rows


def column_position(letters: str) -> int:
    return sum((ord(letter) - ord("@")) * 26**at for at, letter in enumerate(letters[::-1])) - 1


def _strays(rows: list[int]) -> list[int]:
    gaps = range(max(1, len(rows) - _MOST_STRAYS), len(rows))
    return next((rows[at:] for at in gaps if rows[at] - rows[at - 1] > _FAR), [])


def _filled_rows(archive: ZipFile, member: str) -> list[int]:
    filled: set[int] = set()
    n_rows = n_columns = 0
    with archive.open(member) as sheet:
        tail = b""
        while block := sheet.read(4 * MEGABYTE):
            if cells := _FILLED_CELL.findall(tail + block):
                letters, rows = map(set, zip(*cells, strict=True))
                filled.update(int(row) - 1 for row in rows)
                n_rows = max(n_rows, *map(int, rows))
                n_columns = max(n_columns, *(column_position(e.decode()) + 1 for e in letters))
                require_shape(n_rows, n_columns, MAX_SHEET_CELLS)
            tail = block[-200:]
    return sorted(filled)


class _OpenDocumentExtent:
    """An ods file repeats a cell or a row by giving a count, and all its sheets load at once."""

    def __init__(self, content: bytes) -> None:
        self.far_rows: dict[str, list[int]] = {}
        self._row = self._column = self._n_columns = self._earlier_cells = 0
        self._n_rows, self._name, self._row_start = 0, "", 0
        # Each filled row's position, and where its XML starts.
        self._starts: dict[int, int] = {}
        self._cuts: list[tuple[int, int]] = []
        self._first_of_run = 0
        self._parser = expat.ParserCreate()
        self._parser.StartElementHandler, self._parser.EndElementHandler = self._start, self._end
        self._parser.Parse(content, True)
        for start, end in self._cuts[::-1]:
            content = content[:start] + content[end:]
        self.content = content

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            self._earlier_cells += self._n_rows * self._n_columns
            self._row = self._n_rows = self._n_columns = 0
            self._name, self._starts = attributes.get("table:name", ""), {}
        elif tag == "table:table-row":
            self._first_of_run, self._row_start = self._row, self._parser.CurrentByteIndex
            self._row += int(attributes.get("table:number-rows-repeated", 1))
            self._column = 0
        elif tag.endswith("table-cell"):
            self._column += int(attributes.get("table:number-columns-repeated", 1))
            if "office:value-type" in attributes or "office:value" in attributes:
                self._starts[self._first_of_run] = self._row_start
                self._n_rows, self._n_columns = self._row, max(self._n_columns, self._column)
                require_shape(self._n_rows, self._n_columns, MAX_SHEET_CELLS - self._earlier_cells)

    def _end(self, tag: str) -> None:
        if tag == "table:table" and (strays := _strays(list(self._starts))):
            self.far_rows[self._name] = strays
            self._cuts.append((self._starts[strays[0]], self._parser.CurrentByteIndex))
