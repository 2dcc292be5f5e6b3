"""One value for each patient from the columns that have no other role."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ....arrays import Bools, Floats, Ints
from ....text.words import all_quoted, counted, quoted
from ...cohort import BASELINE
from ..account import Use
from ..findings import Findings, ReadingProblem
from ..formats.grid import Column
from ..layouts.entries import EntryAudit
from ..parsing import vocabulary as terms
from ..settings import CovariateRemedy
from ..table import column_names as names
from ..table.values import NumberReader
from .values import ValueReader, Values

_UNKNOWN = "unknown"
_IF_CHANGING = {
    "first": "The earliest value is used",
    "last": "The latest value is used",
    "drop": "They are left out",
}


@dataclass(frozen=True, eq=False)
class PatientRows:
    """The kept patients' table rows, by patient and then by time, and whose each one is."""

    audit: EntryAudit
    rows: Ints
    patient: Ints
    n_patients: int

    def place(self, position: int, column: str) -> str:
        return self.audit.place(self.rows[position], column)


def read_covariates(
    owned: PatientRows,
    private: set[str],
    named: set[str],
    numbers: NumberReader,
    findings: Findings,
) -> tuple[pd.DataFrame, Bools]:
    """The covariates, and the patients whom the chosen remedies leave out."""
    table, uses = owned.audit.table, owned.audit.uses
    reader = ValueReader(owned.n_patients, numbers, owned.place, findings)
    remedies = {
        table.column(each.name, "remedies").name: each for each in findings.settled.remedies
    }
    covariates, outcomes = {}, []
    left_out = np.zeros(owned.n_patients, dtype=bool)
    for column in table.columns:
        name, content = column.name, table.content(column)
        if uses.get(name) in (Use.PATIENT, Use.TIME, Use.SCORE):
            continue
        # Naming a column overrules any guess about it, but not its privacy.
        if name not in remedies and (use := uses.get(name) or _other_use(column, owned, findings)):
            if name not in named:
                outcomes += [name] * (use is Use.OTHER_OUTCOME and name not in uses)
                uses[name] = use
                findings.spare_columns += (name,) * (name not in private and content != "date")
                continue
            findings.settled = findings.settled.with_remedy(CovariateRemedy(name=name))
        values = None
        if not (name in private or content == "date"):
            values = reader.read(column.take(owned.rows), mostly_numbers=content == "number")
        uses[name] = Use.WITHHELD if values is None else Use.EMPTY
        if values and not np.isnan(values.numbers).all():
            uses[name] = Use.COVARIATE
            remedy = remedies.get(name, CovariateRemedy(name=name)).replace(name=name)
            each, changes = _one_value_each(owned, values, remedy, findings)
            left_out |= changes & (remedy.changing == "drop")
            left_out |= np.isnan(each) & (remedy.missing == "drop")
            shown = f"{name} (column)" if name == BASELINE else name
            covariates[shown] = _filled(owned, _series(each, values.levels), remedy, findings)
            findings.covariates += (name,)
    if outcomes:
        findings.note(
            f"Taken for other outcomes, and not covariates: {all_quoted(outcomes, 12)}. Name one "
            "as a covariate to use it.",
            "remedies",
        )
    if withheld := [name for name, use in uses.items() if use is Use.WITHHELD]:
        findings.note(
            "Not offered as covariates and not stored, as they may identify patients or are free "
            f"text: {all_quoted(withheld, 12)}."
        )
    return pd.DataFrame(covariates, index=pd.RangeIndex(owned.n_patients)), left_out


def _other_use(column: Column, owned: PatientRows, findings: Findings) -> Use | None:
    """Why a column is a covariate only on request. Another outcome may come after treatment."""
    name, table = column.name, owned.audit.table
    is_counter = table.n_rows > len(owned.audit.ids.texts) and names.counts_rows(column)
    if is_counter or names.is_bookkeeping(column):
        return Use.BOOKKEEPING
    is_questionnaire = names.score_merit(name) > 1 and findings.settled.layout == "long"
    is_outcome = name in findings.outcomes and not names.names_characteristic(name)
    if is_outcome or (is_questionnaire and not terms.BASELINE.found_in(name)):
        return Use.OTHER_OUTCOME
    # Many patients share a "site_id" or a "surgeon_id".
    is_own = names.names_identifier(name) and not 2 < len(column.texts) <= owned.n_patients / 2
    return Use.WITHHELD if is_own or terms.FREE_TEXT.found_in(name) else None


def _one_value_each(
    owned: PatientRows, values: Values, remedy: CovariateRemedy, findings: Findings
) -> tuple[Floats, Bools]:
    """Each patient's value, and whether it changes between their rows."""
    given = np.flatnonzero(~np.isnan(values.numbers))
    patient, numbers = owned.patient[given], values.numbers[given]
    starts = np.append(True, np.diff(patient) != 0)
    chosen = np.append(starts[1:], True) if remedy.changing == "last" else starts
    each = np.full(owned.n_patients, np.nan)
    each[patient[chosen]] = numbers[chosen]
    differs = numbers != each[patient]
    changes = np.bincount(patient[differs], minlength=owned.n_patients) > 0
    if changes.any():
        findings.warn(
            f"{owned.place(given[differs.argmax()], remedy.name)}: the value changes between "
            f"visits, as it does for {counted(changes.sum(), 'patient')} in all. "
            f"{_IF_CHANGING[remedy.changing]}.",
            "remedies",
            covariate=remedy.name,
        )
    return each, changes


def _series(each: Floats, levels: list[str] | None) -> pd.Series:
    if levels is None:
        return pd.Series(each)
    codes = np.nan_to_num(each, nan=-1).astype(int)
    return pd.Series(
        pd.Categorical.from_codes(codes, pd.Index(levels))
    ).cat.remove_unused_categories()


def _filled(
    owned: PatientRows, series: pd.Series, remedy: CovariateRemedy, findings: Findings
) -> pd.Series:
    missing, is_number = series.isna().to_numpy(), series.dtype == float
    if not missing.any():
        return series
    result = "To use it in the model, fill it in or leave them out"
    if remedy.missing == "drop":
        result = "They are left out"
    elif remedy.missing == "typical":
        typical = series.median() if is_number else series.mode()[0]
        series = series.fillna(typical)
        result = f"They are given the typical value, {f'{typical:g}' if is_number else typical}"
    elif remedy.missing == "unknown" and is_number:
        raise ReadingProblem(
            f"{quoted(remedy.name)} is a number, so it has no category for unknown values: choose "
            "another remedy.",
            "remedies",
        )
    elif remedy.missing == "unknown":
        series = series.cat.add_categories([_UNKNOWN]).fillna(_UNKNOWN)
        result = f"They form the category {quoted(_UNKNOWN)}"
    first_row = int(np.searchsorted(owned.patient, missing.argmax()))
    findings.warn(
        f"{owned.place(first_row, remedy.name)}: the value is missing, as it is for "
        f"{counted(missing.sum(), 'patient')} in all. {result}.",
        "remedies",
        covariate=remedy.name,
    )
    return series
