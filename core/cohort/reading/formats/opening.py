"""Telling the kind of a file from its first bytes, since its name often misleads."""

import io
import re
import zlib
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from zipfile import BadZipFile, ZipFile

from ....errors import InputError
from ..findings import Findings
from ..limits import MAX_UNPACKED_BYTES, MEGABYTE, require_size
from .delimited import read_delimited
from .grid import Grid

# Each sheet's name, and how to load it. A file that has no sheets has the one name "".
Sheets = dict[str, Callable[[], Grid]]

_PACKAGES = {
    b"$FL2": "SPSS",
    b"$FL3": "SPSS",
    b"<stata_dta>": "Stata",
    **{bytes([version, order, 1]): "Stata" for version in range(104, 116) for order in (1, 2)},
    bytes(12) + b"\xc2\xea\x81\x60": "SAS",
    b"HEADER RECORD*******LIB": "SAS transport",
}
_NOT_TABLES = {
    b"%PDF": "a PDF document",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"GIF8": "a picture",
    b"\x1f\x8b": "compressed",
    b"7z\xbc\xaf": "compressed",
    b"Rar!": "compressed",
    b"SQLite format": "a database",
    b"PAR1": "a Parquet file",
}
_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MARKUP = re.compile(
    rb"(?i)\W*?(?:<(?:!doctype|!--|\?xml|(?:html|head|body|table|meta|div|style|title|h[1-6]|p|br"
    rb"|center|link|font|span|form|script|workbook)[\s/>])|mime-version:)"
)
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
# Real sheets shrink about tenfold.
_ABSURD_RATIO = 200


def open_sheets(content: bytes, findings: Findings) -> Sheets:
    require_size(len(content))
    if not content or content.isspace():
        raise InputError("The file is empty: export the table again.")
    if content.startswith(_ZIP):
        return _open_zip(content, findings)
    if content.startswith(_OLD_OFFICE):
        return _open_workbook(content, is_zipped=False)
    for start, kind in _NOT_TABLES.items():
        if content.startswith(start):
            raise InputError(f"The file is {kind}, not a table: give the table as CSV or xlsx.")
    for start, package in _PACKAGES.items():
        if content.startswith(start):
            return _open_statistical(content, package, findings)
    if _MARKUP.match(content[:400].replace(b"\0", b"")):
        from .markup import read_markup

        return {
            name: partial(replace, grid) for name, grid in read_markup(content, findings).items()
        }
    return {"": partial(read_delimited, content, findings)}


def _open_workbook(content: bytes, is_zipped: bool) -> Sheets:
    from .workbook import Workbook

    workbook = Workbook(content, is_zipped)
    return {name: partial(workbook.grid, name) for name in workbook.sheet_names}


def _open_statistical(
    content: bytes, package: str, findings: Findings, catalog: bytes | None = None
) -> Sheets:
    from .statistical import read_statistical

    return {"": partial(read_statistical, content, package, findings, catalog)}


def _open_zip(content: bytes, findings: Findings) -> Sheets:
    try:
        with ZipFile(io.BytesIO(content)) as archive:
            _require_modest_contents(archive, len(content))
            if _WORKBOOK_PARTS.isdisjoint(archive.namelist()):
                return _open_zipped_table(archive, findings)
    except InputError:
        raise
    except (BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError):
        raise InputError(
            "The file is damaged, cut short or has a password: save or download it again."
        ) from None
    return _open_workbook(content, is_zipped=True)


def _require_modest_contents(archive: ZipFile, n_bytes: int) -> None:
    unpacked = sum(member.file_size for member in archive.infolist())
    if unpacked > min(MAX_UNPACKED_BYTES, 100 * MEGABYTE + _ABSURD_RATIO * n_bytes):
        raise InputError(
            f"The file unpacks to {unpacked // MEGABYTE:,} MB, which is too much: save only the "
            "sheet of scores, as CSV."
        )


def _open_zipped_table(archive: ZipFile, findings: Findings) -> Sheets:
    """One table in a zip file, which is how a SAS data set can bring its catalog along."""
    names = [name for name in archive.namelist() if not name.startswith("__MACOSX")]
    catalogs = [name for name in names if name.lower().endswith(".sas7bcat")]
    tables = [name for name in names if name not in catalogs and not name.endswith("/")]
    if len(tables) != 1 or tables[0].lower().endswith(".zip"):
        raise InputError(
            "The file is a document or an archive of several files, not a table: give the table "
            "itself, as CSV or xlsx."
        )
    require_size(archive.getinfo(tables[0]).file_size)
    content = archive.read(tables[0])
    if catalogs:
        return _open_statistical(content, "SAS", findings, archive.read(catalogs[0]))
    return open_sheets(content, findings)
