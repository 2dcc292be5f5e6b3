"""Dates that were typed without a day, such as "Mar-21" and "2021-03"."""

from dataclasses import replace

from ..findings import Findings
from ..formats.grid import Column
from ..parsing import vocabulary as terms
from ..parsing.dates import first_of_month
from ..parsing.missing import means_no_number
from .column_names import holds_visits, is_timed, names_identifier, names_time
from .table import Table


def with_months(table: Table, findings: Findings) -> Table:
    """As a spreadsheet holds them, on the first of the month, unless visits give better times."""
    given = findings.settled
    months = [each for each in table.holding("number", "text") if _holds_months(each)]
    others = (each for each in table.holding("number", "text") if each not in months)
    has_visits = (names_time(e.name) or is_timed(e.name) or holds_visits(e) for e in others)
    if not months or (not (given.survey_date or given.treatment_date) and any(has_visits)):
        return table
    findings.note("A date that has no day is taken as the first of its month.")
    dated = {each: each.rewrite(lambda text: first_of_month(text) or text) for each in months}
    return replace(table, columns=[dated.get(each, each) for each in table.columns])


def _holds_months(column: Column) -> bool:
    """An identifier may look like "2021-03" too, and days taken for years scatter widely."""
    texts = [text for text in column.texts[:40] if not means_no_number(text)]
    is_named = any(e.found_in(column.title) for e in (terms.DATE, terms.TREATMENT, terms.SURVEY))
    is_named = (is_named or names_time(column.name)) and not names_identifier(column.name)
    years = [int(day[:4]) for day in map(first_of_month, texts if is_named else ()) if day]
    return 0 < len(years) == len(texts) and max(years) - min(years) < 20
