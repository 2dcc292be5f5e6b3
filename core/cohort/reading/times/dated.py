"""Times as the days from the date of treatment to the date of each survey."""

import re
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from ....arrays import Bools, Floats, Ints
from ....text.times import DAYS_PER_UNIT
from ....text.words import quoted
from ..account import Fate
from ..findings import Findings, ReadingProblem
from ..formats.grid import Column
from ..layouts.entries import EntryAudit
from ..parsing.dates import ORDERS, parse_date, possible_orders, without_clock
from ..parsing.missing import CODES, means_no_number
from ..parsing.numbers import parse_number
from ..settings import DateOrder
from ..table.values import day_numbers, declared_missing

_PLACEHOLDER = re.compile(r"[0\W]+|(?:.*\D)?(?:9999|1900|1899)(?:\d{4}|\D.*)?|9+")
_ISO = re.compile(r"\d{4}-\d\d-(\d\d)")
_ENOUGH_TO_TELL = 5


class AmbiguousDates(ReadingProblem):
    """Dates that read more than one way."""


def days_since_treatment(
    audit: EntryAudit, treatment: Column, survey: Column, patient: Ints, findings: Findings
) -> Floats:
    """For each entry, and NaN where either date is missing."""
    columns = [_dates_only(column, findings) for column in (treatment, survey)]
    # The date of treatment may be on a row that has no score.
    is_his = np.isin(patient, patient[audit.live]) & ~audit.has(Fate.LATER_TREATMENT)
    in_use = [is_his, audit.live & ~audit.entries.is_baseline]
    used = [each.take(np.flatnonzero(rows)) for each, rows in zip(columns, in_use, strict=True)]
    for column in used:
        _refuse_half_converted(column)
    order = findings.settled.date_order or _find_order(
        list(dict.fromkeys(text for column in used for text in column.texts[1:])), findings
    )
    treated, surveyed = (
        _checked_days(audit, column, rows, order, findings)
        for column, rows in zip(columns, in_use, strict=True)
    )
    treated = _one_for_each_patient(audit, treated, columns[0], patient, findings)
    by_month = [e.name for e, at in ((treatment, treated), (survey, surveyed)) if _lacks_days(at)]
    if len(by_month) == 1:
        return _by_calendar_months(by_month[0], treated, surveyed, patient, findings)
    return surveyed - treated


def _month_number(days: Floats) -> Floats:
    dates = pd.to_datetime(days - date(1970, 1, 1).toordinal(), unit="D")
    return np.asarray(dates.year * 12 + dates.month, dtype=float)


def _lacks_days(days: Floats) -> bool:
    """A spreadsheet holds "Mar-21" as 1 March, and a database may put it at the 15th."""
    distinct = np.unique(days[~np.isnan(days)])
    of_month = {date.fromordinal(int(day)).day for day in distinct[:200]}
    return len(distinct) > 3 and of_month in ({1}, {15})


def _by_calendar_months(
    name: str, treated: Floats, surveyed: Floats, patient: Ints, findings: Findings
) -> Floats:
    months = _month_number(surveyed) - _month_number(treated)
    findings.warn(
        f"The dates in {quoted(name)} give only the month, so times are whole calendar months. A "
        "score in the month of treatment is the baseline, unless the patient has an earlier one."
    )
    is_unsure = (months == 0) & np.isin(patient, patient[months < 0])
    return np.where(is_unsure, np.nan, months) * DAYS_PER_UNIT["months"]


def _dates_only(column: Column, findings: Findings) -> Column:
    """Without times of day, and with blanks for whatever stands for no date."""
    declared = declared_missing(column, findings.settled.missing_codes)
    return replace(column, codes=column.codes * ~declared).rewrite(_date_or_blank)


def _date_or_blank(text: str) -> str:
    text = without_clock(text)
    is_none = means_no_number(text) or parse_number(text) in CODES or _PLACEHOLDER.fullmatch(text)
    return "" if is_none else text


def _refuse_half_converted(column: Column) -> None:
    """A spreadsheet set to the other order swaps the dates it can, and leaves the rest as text."""
    days = [int(found[1]) for text in column.texts if (found := _ISO.fullmatch(text))]
    typed = [text for text in column.texts if re.fullmatch(r"\d\d?[/.-]\d\d?[/.-]\d+", text)]
    if len(days) < _ENOUGH_TO_TELL or max(days) > 12 or not typed:
        return
    if not any(parse_date(text, "day-first") and parse_date(text, "month-first") for text in typed):
        raise ReadingProblem(
            f"In {quoted(column.name)}, dates such as {quoted(typed[0])} are text while all the "
            "rest fall on days 1 to 12, so a spreadsheet has probably swapped their days and "
            "months: export the file again, without opening it in between."
        )


def _find_order(texts: list[str], findings: Findings) -> DateOrder:
    readings = {order: [parse_date(text, order) for text in texts] for order in ORDERS}
    orders = possible_orders(readings)
    first = orders[0]
    for other in orders[1:]:
        for text, one, another in zip(texts, readings[first], readings[other], strict=True):
            if one != another:
                raise AmbiguousDates(
                    f"The dates read both {first} and {other}: {quoted(text)} could be "
                    f"{_spelt(one)} or {_spelt(another)}. Choose the order.",
                    "date_order",
                )
    if any(readings[order] != readings[first] for order in ORDERS):
        findings.guess(f"Dates are {first}.", date_order=first)
    return first


def _spelt(day: date | None) -> str:
    return f"{day.day} {day:%B %Y}" if day else "no date"


def _checked_days(
    audit: EntryAudit, column: Column, rows: Bools, order: DateOrder, findings: Findings
) -> Floats:
    days = day_numbers(column, order)
    if (unreadable := rows & column.filled & np.isnan(days)).any():
        place, text = audit.first_of(unreadable, column)
        fact = f"{place}: {quoted(text)} is not a date when read {order}"
        remedy = "Correct it in the file, choose another order, or treat it as missing."
        findings.refuse(fact, remedy, "date_order", "unreadable")
    return np.where(rows, days, np.nan)


def _one_for_each_patient(
    audit: EntryAudit, days: Floats, column: Column, patient: Ints, findings: Findings
) -> Floats:
    earliest, latest = np.full((2, patient.max() + 1), np.nan)
    np.fmin.at(earliest, patient, days)
    np.fmax.at(latest, patient, days)
    if (differs := days > earliest[patient]).any():
        place, text = audit.first_of(differs, column)
        fact = f"{place}: the date of treatment, {quoted(text)}, differs from that patient's others"
        findings.refuse(fact, "Correct it in the file, or treat it as missing.", "unreadable", "id")
    return np.where(earliest == latest, earliest, np.nan)[patient]
