"""From a file to a cohort, with an account of every row.

The stages are bytes, grid (`formats`), table, entries and cohort (`reading`).
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from ...text.words import counted, quoted
from ..cohort import Cohort
from .account import Account
from .assembly import assemble
from .covariates.ages import with_ages
from .findings import Findings, ReadingProblem
from .layouts.layout import find_entries
from .settings import ReadingSettings
from .source import Source
from .table.months import with_months
from .table.privacy import private_columns
from .table.sheets import open_table
from .table.table import Table

_MOST_LEVELS = 40


@dataclass(frozen=True, eq=False)
class Intake:
    cohort: Cohort
    account: Account
    findings: Findings

    @property
    def reading(self) -> ReadingSettings:
        """The settings with every guess written in. They read the same cohort again."""
        return self.findings.settled


def read_cohort(
    source: Source | str | Path,
    reading: ReadingSettings | None = None,
    covariates: Iterable[str] = (),
) -> Intake:
    """Read a file, guessing whatever `reading` leaves open.

    A column among `covariates` is offered as one, whatever its heading was taken to mean.
    Raises ReadingProblem where the file is ambiguous or lacks something, and a plain InputError
    where it is no table at all.
    """
    source = source if isinstance(source, Source) else Source.from_path(source)
    findings = Findings(reading or ReadingSettings())
    try:
        table = open_table(source.content, findings)
        findings.columns = tuple(column.name for column in table.columns)
        private = private_columns(table, findings)
        table = with_ages(with_months(table, findings), private, findings)
        findings.columns = tuple(column.name for column in table.columns)
        _describe(table, private, findings)
        audit = find_entries(table, private, findings)
        cohort = assemble(audit, private, set(covariates), findings)
    except ReadingProblem as problem:
        problem.findings = findings
        raise
    simulated = source.simulated or _says_simulated(source, cohort)
    return Intake(replace(cohort, simulated=simulated), audit.account(), findings)


def cohort_finding(cohort: Cohort) -> str:
    """The cohort in a sentence."""
    patients = counted(cohort.n_patients, "simulated patient" if cohort.simulated else "patient")
    first, last = (f"{round(visit, 2):g}" for visit in cohort.visits[[0, -1]])
    when = f"at {first}" if first == last else f"from {first} to {last}"
    return (
        f"{patients} {'has' if cohort.n_patients == 1 else 'have'} {quoted(cohort.outcome)} "
        f"before treatment and {when} {cohort.unit} after it, on a scale of {cohort.scale.low:g} "
        f"to {cohort.scale.high:g} where higher is "
        f"{'worse' if cohort.scale.higher_is_worse else 'better'}."
    )


def tidy_table(cohort: Cohort) -> pd.DataFrame:
    """A row for each score in the instrument's units, with the baseline at time and visit 0."""
    zeros = np.zeros(cohort.n_patients)
    patient = np.concatenate([np.arange(cohort.n_patients), cohort.patient])
    scores = cohort.scale.to_score(np.concatenate([cohort.baseline, cohort.score]))
    table = pd.DataFrame(
        {
            "patient": pd.Index(cohort.ids).take(patient),
            "time": np.concatenate([zeros, cohort.time]),
            "visit": np.concatenate([zeros, cohort.visit]),
            "score": scores.round(9),
        }
    )
    covariates = cohort.covariates.iloc[patient].reset_index(drop=True)
    covariates.columns = [f"{name} (column)" if name in table else name for name in covariates]
    in_order = np.argsort(patient, kind="stable")
    return pd.concat([table, covariates], axis="columns").iloc[in_order].reset_index(drop=True)


def _describe(table: Table, private: set[str], findings: Findings) -> None:
    findings.private = tuple(name for name in findings.columns if name in private)
    findings.has_dates = bool(table.holding("date"))
    findings.preview = table.preview(hidden=private)
    findings.levels = {
        column.name: tuple(sorted(set(map(column.label_of, column.texts[1:]))))
        for column in table.holding("number", "text")
        if len(column.texts) <= _MOST_LEVELS and column.name not in private
    }


def _says_simulated(source: Source, cohort: Cohort) -> bool:
    """So that a simulated cohort keeps its label when it is saved and opened again."""
    is_named = source.name.lower().startswith("simulated")
    return is_named or all(re.fullmatch(r"SIM-\d+", name) for name in cohort.ids)
