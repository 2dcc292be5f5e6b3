import csv
import io

import numpy as np
import pandas as pd
import pytest

from core.text.spreadsheet import as_text, to_csv, to_csv_bytes


@pytest.mark.parametrize("cell", ["=1+1", "+A1", "-A1", "@SUM(A1)", " =A1", "\tA1"])
def test_a_formula_stays_text_in_cells_categories_and_headings(cell):
    table = pd.DataFrame({cell: [cell], "level": pd.Categorical([cell])})
    rows = list(csv.reader(io.StringIO(to_csv(table))))
    assert rows == [[f"'{cell}", "level"], [f"'{cell}"] * 2]


def test_a_formula_cannot_start_after_another_countrys_separator():
    assert as_text("a;=A1") == "a;'=A1"


def test_numbers_gaps_and_ordinary_text_are_unchanged():
    table = pd.DataFrame({"x": [-1.5, np.nan], "id": ["-7", None], "note": ["a-b", "größer"]})
    assert to_csv(table) == "x,id,note\n-1.5,-7,a-b\n,,größer\n"
    assert to_csv_bytes(table).decode("utf-8-sig") == to_csv(table)
