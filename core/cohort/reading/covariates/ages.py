"""Age at treatment, for a file that has only dates of birth."""

from dataclasses import replace

import numpy as np

from ....text.words import quoted
from ..choices.dates import treatment_dates
from ..findings import Findings
from ..formats.grid import Column
from ..parsing import vocabulary as terms
from ..parsing.dates import ORDERS, parse_date, possible_orders
from ..settings import DateOrder
from ..table.table import Table

AGE = "age at treatment"


def with_ages(table: Table, private: set[str], findings: Findings) -> Table:
    """With a column of whole years, which say far less about a person than the date does."""
    births = [each for each in table.holding("date") if terms.BIRTH.found_in(each.title)]
    chosen = findings.settled.treatment_date
    treated = (
        [table.column(chosen, "treatment_date")] if chosen else treatment_dates(table, private)
    )
    if not (births and treated) or any(terms.AGE.found_in(each.name) for each in table.columns):
        return table
    born, order = births[0], findings.settled.date_order
    texts = [*born.texts[1:], *treated[0].texts[1:]]
    read = {
        each: [parse_date(text, each) for text in texts] for each in ([order] if order else ORDERS)
    }
    order, *others = possible_orders(read)
    if any(read[each] != read[order] for each in others):
        findings.note("Ages can be worked out once the order of dates is chosen.", "date_order")
        return table
    # A two-digit year of birth may have been put in the wrong century.
    years = (_stamps(treated[0], order) - _stamps(born, order)) // 10_000 % 100
    codes = np.nan_to_num(years, nan=-1).astype(int) + 1
    ages = Column.of(codes, ["", *map(str, range(100))], name=AGE, heading=AGE)
    findings.note(
        f"{quoted(AGE)} is the whole years from {quoted(born.name)} to {quoted(treated[0].name)}."
    )
    return replace(table, columns=[*table.columns, ages.take(np.arange(table.n_rows))])


def _stamps(column: Column, order: DateOrder) -> np.ndarray:
    """Such as 20210331, so that the ten thousands of a difference are whole years."""
    days = (parse_date(text, order) for text in column.texts)
    return np.array([day and int(f"{day:%Y%m%d}") for day in days], dtype=float)[column.codes]
