"""How large a file may be."""

from ...errors import InputError

MEGABYTE = 2**20
MAX_BYTES = 250 * MEGABYTE
MAX_ROWS = 2_500_000
MAX_COLUMNS = 2_500
MAX_CELLS = 250_000_000
MAX_UNPACKED_BYTES = 2_000 * MEGABYTE
# A workbook's reader holds every cell of a sheet's rectangle, filled or not.
MAX_SHEET_CELLS = 50_000_000

LIMITS = f"{MAX_BYTES // MEGABYTE} MB, {MAX_ROWS:,} rows and {MAX_COLUMNS:,} columns"
_REMEDY = "export only the patients and columns that the study needs"


def require_size(n_bytes: int) -> None:
    if n_bytes > MAX_BYTES:
        raise InputError(f"The file is larger than {MAX_BYTES // MEGABYTE} MB: {_REMEDY}.")


def require_shape(n_rows: int, n_columns: int, max_cells: int = MAX_CELLS) -> None:
    for count, limit, things in (
        (n_rows, MAX_ROWS, "rows"),
        (n_columns, MAX_COLUMNS, "columns"),
        (n_rows * n_columns, max_cells, "cells"),
    ):
        if count > limit:
            raise InputError(
                f"The file has {count:,} {things}, and the limit is {limit:,}: {_REMEDY}."
            )
