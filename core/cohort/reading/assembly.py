"""From a table's entries to a cohort."""

import numpy as np

from ...arrays import Ints
from ..account import Fate
from ..cohort import Cohort
from ..findings import Findings, ReadingProblem
from .courses import Courses, keep_whole_courses, merge_repeats
from .covariates import PatientRows, read_covariates
from .entries import Ledger
from .patients import find_patients, public_names, settle_shared_ids
from .scores import read_scores
from .times import nominal_visits, read_times
from .values import NumberReader


def assemble(ledger: Ledger, private: set[str], findings: Findings) -> Cohort:
    """Each step drops the entries that it cannot use, and the ledger keeps the reason."""
    numbers = NumberReader(ledger.table, findings)
    patients = find_patients(ledger, findings)
    scores, scale = read_scores(ledger, numbers, findings)
    patients = settle_shared_ids(ledger, patients, private, findings)
    times = read_times(ledger, patients.of_entry, numbers, findings)
    courses = Courses(patients.of_entry, times.exact, scores)
    levels = scale.to_unit(merge_repeats(ledger, courses, findings))
    keep_whole_courses(ledger, courses, findings)

    kept = np.flatnonzero(np.bincount(patients.of_entry[ledger.live]))
    kept, ids = public_names(ledger, patients, kept, private, findings)
    position = np.full(len(patients.names), -1)
    position[kept] = np.arange(len(kept))
    patient = position[patients.of_entry]
    in_order = np.lexsort((times.exact, patient))
    in_order = in_order[patient[in_order] >= 0]
    owned = _rows_of(ledger, in_order, patient, len(kept))
    covariates, left_out = read_covariates(owned, private, numbers, findings)

    used = in_order[ledger.live[in_order]]
    later = used[times.exact[used] > 0]
    cohort = Cohort(
        ids=ids,
        baseline=levels[used[times.exact[used] <= 0]],
        covariates=covariates,
        patient=patient[later],
        time=times.exact[later],
        visit=nominal_visits(times, later, patient, findings),
        score=levels[later],
        scale=scale,
        unit=times.unit,
        outcome=ledger.entries.outcome,
    )
    if left_out.all():
        raise ReadingProblem(
            "Leaving out the patients with a missing or changing covariate leaves none: choose "
            "another remedy.",
            "remedies",
        )
    ledger.drop(left_out[patient] & (patient >= 0), Fate.COVARIATE)
    return cohort.select(~left_out)


def _rows_of(ledger: Ledger, in_order: Ints, patient: Ints, n_patients: int) -> PatientRows:
    """Rows without a score count too: a covariate may be given on any of them."""
    rows = ledger.entries.row[in_order]
    first = np.full(ledger.table.n_rows, len(rows))
    np.minimum.at(first, rows, np.arange(len(rows)))
    is_first = first[rows] == np.arange(len(rows))
    return PatientRows(ledger, rows[is_first], patient[in_order][is_first], n_patients)
