"""From a table's entries to a cohort."""

import numpy as np

from ...arrays import Ints
from ..cohort import Cohort
from .account import Fate
from .covariates.covariates import PatientRows, read_covariates
from .findings import Findings, ReadingProblem
from .layouts.entries import EntryAudit
from .patients import find_patients, public_names, settle_shared_ids
from .scores.scores import read_scores
from .scores.timelines import Timelines, keep_whole_timelines, merge_repeats
from .table.values import NumberReader
from .times.times import nominal_visits, read_times


def assemble(audit: EntryAudit, private: set[str], findings: Findings) -> Cohort:
    """Each step drops the entries that it cannot use, and the audit keeps the reason."""
    numbers = NumberReader(audit.table, findings)
    patients = find_patients(audit, findings)
    scores, scale = read_scores(audit, numbers, findings)
    patients = settle_shared_ids(audit, patients, private, findings)
    times = read_times(audit, patients.of_entry, numbers, findings)
    timelines = Timelines(patients.of_entry, times.exact, scores)
    levels = scale.to_unit(merge_repeats(audit, timelines, findings))
    keep_whole_timelines(audit, timelines, findings)

    kept = np.flatnonzero(np.bincount(patients.of_entry[audit.live]))
    kept, ids = public_names(audit, patients, kept, private, findings)
    position = np.full(len(patients.names), -1)
    position[kept] = np.arange(len(kept))
    patient = position[patients.of_entry]
    in_order = np.lexsort((times.exact, patient))
    in_order = in_order[patient[in_order] >= 0]
    owned = _rows_of(audit, in_order, patient, len(kept))
    covariates, left_out = read_covariates(owned, private, numbers, findings)

    used = in_order[audit.live[in_order]]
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
        outcome=audit.entries.outcome,
    )
    if left_out.all():
        raise ReadingProblem(
            "Leaving out the patients with a missing or changing covariate leaves none: choose "
            "another remedy.",
            "remedies",
        )
    audit.drop(left_out[patient] & (patient >= 0), Fate.COVARIATE)
    return cohort.select(~left_out)


def _rows_of(audit: EntryAudit, in_order: Ints, patient: Ints, n_patients: int) -> PatientRows:
    """Rows without a score count too: a covariate may be given on any of them."""
    rows = audit.entries.row[in_order]
    first = np.full(audit.table.n_rows, len(rows))
    np.minimum.at(first, rows, np.arange(len(rows)))
    is_first = first[rows] == np.arange(len(rows))
    return PatientRows(audit, rows[is_first], patient[in_order][is_first], n_patients)
