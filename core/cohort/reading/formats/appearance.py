"""What a sheet shows but its values do not: errors, formulas, percentages and hidden rows.

The fast reader of values gives none of these, so each format is asked for them apart.
"""

import io
import re
from dataclasses import dataclass, field
from zipfile import ZipFile

from lxml import etree

from .grid import UNSAVED_FORMULA
from .sheet_extent import column_position

_PERCENT_FORMATS = {"9", "10"}
_LITERAL = re.compile(r'"[^"]*"|\\.|_.')
_NOTABLE = re.compile(rb"""hidden=["'][1t]| ht="0"|t=["']e["']|<(?:\w+:)?f[ />]""")
_NOTABLE_IN_ODS = re.compile(rb"table:visibility|table:formula|percentage")
_REFERENCE = re.compile(r"([A-Z]+)([0-9]+)")
_LONGEST_RUN = 10_000

Cell = tuple[int, int]


@dataclass
class Appearance:
    """Rows, columns and cells are positions. `texts` stand in for values that came back empty."""

    hidden_rows: list[int] = field(default_factory=list)
    hidden_columns: list[int] = field(default_factory=list)
    percentages: list[Cell] = field(default_factory=list)
    texts: dict[Cell, str] = field(default_factory=dict)


def _is_percentage(number_format: str) -> bool:
    return "%" in _LITERAL.sub("", number_format)


def _tree(archive: ZipFile, member: str) -> etree._Element:
    content = archive.read(member) if member in archive.namelist() else b"<none/>"
    return etree.fromstring(content, etree.XMLParser(resolve_entities=False, huge_tree=True))


def xlsx_part(archive: ZipFile, name: str) -> str:
    """The name of the archive's member that holds a sheet."""
    targets = {e.get("Id"): e.get("Target") for e in _tree(archive, "xl/_rels/workbook.xml.rels")}
    for sheet in _tree(archive, "xl/workbook.xml").iter("{*}sheet"):
        if sheet.get("name") == name:
            target = next(targets[key] for key in sheet.attrib.values()[::-1] if key in targets)
            return target[1:] if target.startswith("/") else f"xl/{target}"
    return ""


def xlsx_appearance(archive: ZipFile, part: str) -> Appearance:
    styles, found, content = _tree(archive, "xl/styles.xml"), Appearance(), archive.read(part)
    formats = _PERCENT_FORMATS | {
        each.get("numFmtId")
        for each in styles.iterfind("{*}numFmts/{*}numFmt")
        if _is_percentage(each.get("formatCode", ""))
    }
    in_use = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    percent = {str(at) for at, each in in_use if each.get("numFmtId") in formats}
    if not (percent or _NOTABLE.search(content)):
        return found
    formulas: dict[Cell, str | None] = {}
    row, tags = -1, ("{*}row", "{*}col")
    for _, line in etree.iterparse(io.BytesIO(content), tag=tags, resolve_entities=False):
        is_hidden = line.get("hidden") in ("1", "true") or line.get("ht") == "0"
        if line.tag.endswith("col"):
            found.hidden_columns += range(
                int(line.get("min")) - 1, int(line.get("max")) * is_hidden
            )
            continue
        row, column = int(line.get("r", row + 2)) - 1, -1
        found.hidden_rows += [row] * is_hidden
        for cell in line:
            given = _REFERENCE.fullmatch(cell.get("r", ""))
            column = column_position(given[1]) if given else column + 1
            if cell.get("t") == "e":
                found.texts[row, column] = cell.findtext("{*}v") or ""
            elif cell.get("s") in percent:
                found.percentages.append((row, column))
            if len(cell) and cell[0].tag.endswith("}f"):
                value = cell.findtext("{*}v")
                # A formula may rightly give an empty text.
                formulas[row, column] = value if cell.get("t") == "str" else value or None
        line.clear()
    # Some programs write 0 for every formula, and leave the sums to whatever opens the file.
    are_put_off = b"fullCalcOnLoad" in archive.read("xl/workbook.xml")
    are_put_off = are_put_off and set(formulas.values()) == {"0"}
    found.texts |= {at: UNSAVED_FORMULA for at, v in formulas.items() if v is None or are_put_off}
    return found


def ods_appearance(archive: ZipFile, name: str) -> Appearance:
    found = Appearance()
    if not _NOTABLE_IN_ODS.search(archive.read("content.xml")):
        return found

    def details(element: etree._Element) -> dict[str, str]:
        return {key.rpartition("}")[2]: value for key, value in element.attrib.items()}

    def runs(elements: etree._Element, kind: str) -> list[tuple[range, dict, etree._Element]]:
        at, listed = 0, []
        for element in elements:
            count = int((about := details(element)).get(f"number-{kind}-repeated", 1))
            listed.append((range(at, at + min(count, _LONGEST_RUN)), about, element))
            at += count
        return listed

    sheets = _tree(archive, "content.xml").iter("{*}table")
    sheet = next(each for each in sheets if details(each).get("name") == name)
    for columns, about, _ in runs(sheet.iter("{*}table-column"), "columns"):
        found.hidden_columns += columns if about.get("visibility", "visible") != "visible" else ()
    for rows, about, line in runs(sheet.iter("{*}table-row"), "rows"):
        found.hidden_rows += rows if about.get("visibility", "visible") != "visible" else ()
        for columns, about, cell in runs(line, "columns"):
            cells = ((row, column) for row in rows for column in columns)
            shown = "".join(cell.itertext())
            if about.get("value-type") == "percentage":
                found.percentages += cells
            elif "formula" in about and (shown.startswith(("#", "Err:")) or not len(cell)):
                found.texts |= dict.fromkeys(cells, shown or UNSAVED_FORMULA)
    return found


def xls_appearance(content: bytes, name: str) -> Appearance:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=content,
        formatting_info=True,
        on_demand=True,
        ragged_rows=True,
        logfile=io.StringIO(),
    )
    sheet = book.sheet_by_name(name)
    found = Appearance(
        hidden_rows=sorted(at for at, row in sheet.rowinfo_map.items() if row.hidden),
        hidden_columns=sorted(at for at, column in sheet.colinfo_map.items() if column.hidden),
    )
    percent = [_is_percentage(book.format_map[e.format_key].format_str or "") for e in book.xf_list]
    for row in range(sheet.nrows):
        for column, cell in enumerate(sheet.row(row)):
            if cell.ctype == xlrd.XL_CELL_ERROR:
                found.texts[row, column] = xlrd.error_text_from_code[cell.value]
            elif cell.ctype == xlrd.XL_CELL_NUMBER and percent[cell.xf_index]:
                found.percentages.append((row, column))
    return found
