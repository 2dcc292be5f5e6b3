"""Tables in a web page or in Excel's XML, which hospital systems export under the name .xls."""

import email
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from lxml import etree, html

from ....errors import InputError
from ..findings import Findings
from ..limits import MAX_COLUMNS, MAX_ROWS, MAX_SHEET_CELLS, require_shape
from .decoding import error_handler, find_encoding
from .grid import Grid, grid_from_rows

_SPREADSHEET = "{urn:schemas-microsoft-com:office:spreadsheet}"
_HIDDEN = re.compile(r"display\s*:\s*none", re.IGNORECASE)

# Its column if it gives one, its text, and the rows and columns that it covers.
_Cell = tuple[int | None, str, int, int]


def read_markup(content: bytes, findings: Findings) -> dict[str, Grid]:
    """Each table by its name."""
    if content.lstrip()[:12].lower() == b"mime-version":
        parts = email.message_from_bytes(content).walk()
        pages = (e.get_payload(decode=True) for e in parts if e.get_content_type() == "text/html")
        content = b"".join(page for page in pages if isinstance(page, bytes)) or b"<p>"
    encoding = find_encoding(content, findings)
    text = re.sub(r"^\W*?<\?xml[^>]*>", "", content.decode(encoding, error_handler(encoding)))
    try:
        is_excel = "<Workbook" in text[:2000] or ":Workbook" in text[:2000]
        tables = dict(_worksheets(text) if is_excel else _web_tables(text))
    except InputError:
        raise
    except (etree.LxmlError, ValueError):
        tables = {}
    if not tables:
        raise InputError(
            "The file is a web page or XML with no table that can be read: open it in a "
            "spreadsheet and save it as CSV or xlsx."
        )
    return tables


def _web_tables(text: str) -> Iterator[tuple[str, Grid]]:
    page = html.document_fromstring(text, html.HTMLParser(huge_tree=True))
    for gap in page.iter("br", "p", "div"):
        gap.tail = f" {gap.tail or ''}"
    # A table that holds another only lays out the page.
    tables = [table for table in page.iter("table") if table.find(".//table") is None]
    for number, table in enumerate(tables, start=1):
        lines = list(table.iter("tr"))
        rows: Iterator[list[_Cell]] = (
            [
                (None, cell.text_content(), _count(cell, "rowspan", 1), _count(cell, "colspan", 1))
                for cell in line.iter("td", "th")
            ]
            for line in lines
        )
        hidden = [at for at, line in enumerate(lines) if _HIDDEN.search(line.get("style", ""))]
        yield (table.findtext("caption") or "").strip() or f"Table {number}", _grid(rows, hidden)


def _worksheets(text: str) -> Iterator[tuple[str, Grid]]:
    book = etree.fromstring(text, etree.XMLParser(resolve_entities=False, huge_tree=True))
    for sheet in book.iter("{*}Worksheet"):
        rows: list[list[_Cell]] = []
        hidden = []
        for line in sheet.iter("{*}Row"):
            rows += [[]] * (min(_count(line, f"{_SPREADSHEET}Index", 0), MAX_ROWS) - len(rows) - 1)
            hidden += [len(rows)] * _count(line, f"{_SPREADSHEET}Hidden", 0)
            rows.append([_worksheet_cell(cell) for cell in line.iter("{*}Cell")])
        yield sheet.get(f"{_SPREADSHEET}Name", ""), _grid(rows, hidden)


def _worksheet_cell(cell: etree._Element) -> _Cell:
    index, down, across = (
        _count(cell, _SPREADSHEET + name, 0) for name in ("Index", "MergeDown", "MergeAcross")
    )
    text = "".join(part for data in cell.iterfind("{*}Data") for part in data.itertext())
    return (index - 1 if index else None), text, down + 1, across + 1


def _count(element: etree._Element, name: str, default: int) -> int:
    text = element.get(name, "").strip()
    return max(int(text), default) if text.isdecimal() else default


def _grid(lines: Iterable[list[_Cell]], hidden: list[int]) -> Grid:
    """As in a workbook, a cell that covers several rows belongs to each of them."""

    def rows() -> Iterator[list[str]]:
        above: dict[int, tuple[str, int]] = {}
        for row, line in enumerate(lines):
            above = {at: cell for at, cell in above.items() if cell[1] > row}
            texts, at = {column: text for column, (text, _) in above.items()}, 0
            for given, text, down, across in line:
                at = at if given is None else given
                while at in texts:
                    at += 1
                for column in range(at, at + min(across, MAX_COLUMNS)):
                    texts[column] = text if column == at else ""
                    above[column] = texts[column], row + down
                require_shape(row + 1, max(texts) + 1, MAX_SHEET_CELLS)
            yield [texts.get(column, "") for column in range(max(texts, default=-1) + 1)]

    return replace(grid_from_rows(rows()), row_lengths=None, hidden_rows=hidden)
