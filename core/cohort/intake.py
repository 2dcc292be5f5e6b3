"""From a file to a cohort, with an account of every row."""

import io
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from .account import Account, Fate
from .cohort import Cohort
from .findings import Findings, ReadingProblem
from .instruments import INSTRUMENTS
from .reading_settings import ReadingSettings
from .scale import Scale
from .source import Source


@dataclass(frozen=True, eq=False)
class Intake:
    cohort: Cohort
    account: Account
    findings: Findings

    @property
    def reading(self) -> ReadingSettings:
        """The settings with every guess written in. They read the same cohort again."""
        return self.findings.settled


def read_cohort(source: Source | str | Path, reading: ReadingSettings | None = None) -> Intake:
    """Read a tidy long CSV. Raises InputError where that cannot be done."""
    source = source if isinstance(source, Source) else Source.from_path(source)
    reading = reading or ReadingSettings()
    table = pd.read_csv(io.BytesIO(source.content), dtype={reading.id or 0: str})
    n_rows = len(table)
    chosen = (reading.id, reading.time, reading.score)
    patient, time, score = (name or table.columns[i] for i, name in enumerate(chosen))
    for name in (patient, time, score, *(each.column for each in reading.where)):
        if name not in table:
            raise ReadingProblem(f'There is no column called "{name}": check its spelling.')
    for each in reading.where:
        table = table[(table[each.column].astype(str) == each.value) != each.negated]
    scale = INSTRUMENTS.get(reading.instrument or "other", Scale(low=0, high=100))
    if reading.range:
        scale = scale.replace(low=reading.range[0], high=reading.range[1])
    if reading.higher_is_worse is not None:
        scale = scale.replace(higher_is_worse=reading.higher_is_worse)
    table = table.dropna(subset=score).sort_values([patient, time], kind="stable")
    later = table[table[time] > 0]
    first = table[(table[time] == 0) & table[patient].isin(later[patient])].drop_duplicates(patient)
    later = later[later[patient].isin(first[patient])]
    others = first.drop(columns=[patient, time, score]).reset_index(drop=True)
    numbers = others.select_dtypes("number")
    cohort = Cohort(
        ids=tuple(first[patient]),
        baseline=scale.to_unit(first[score]),
        covariates=others.astype({n: float if n in numbers else "category" for n in others}),
        patient=pd.Index(first[patient]).get_indexer(pd.Index(later[patient])),
        time=later[time].to_numpy(float),
        visit=later[time].to_numpy(float),
        score=scale.to_unit(later[score]),
        scale=scale,
        unit=reading.unit or "months",
        outcome=score,
        simulated=source.simulated,
    )
    used = len(first) + len(later)
    counts = {Fate.USED: used, Fate.HEADING: 1, Fate.NOT_SELECTED: n_rows - used}
    unused = pd.DataFrame(columns=["row", "patient", "column", "value", "reason"])
    findings = Findings(reading.replace(id=patient, time=time, score=score, unit=cohort.unit))
    return Intake(cohort, Account(counts, unused, 0), findings)
