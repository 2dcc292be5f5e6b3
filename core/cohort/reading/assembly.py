"""From a table's entries to a cohort."""

import numpy as np

from ...arrays import Ints
from ..cohort import Cohort
from .account import Fate
from .covariates.covariates import PatientRows, read_covariates
from .doubts.double_entry import join_double_entries
from .doubts.imputed import settle_imputed
from .doubts.mixed_outcomes import question_mixed_outcomes
from .doubts.shared_ids import settle_restarts, settle_shared_ids
from .findings import Findings, ReadingProblem
from .layouts.entries import EntryAudit
from .patients import find_patients, public_names
from .scores.scales import settle_direction
from .scores.scores import read_scores, score_title
from .scores.timelines import Timelines, keep_whole_timelines, merge_repeats
from .table.values import NumberReader
from .times.times import nominal_visits, read_times


def assemble(audit: EntryAudit, private: set[str], named: set[str], findings: Findings) -> Cohort:
    """Each step drops the entries that it cannot use, and the audit keeps the reason."""
    numbers = NumberReader(audit.table, findings)
    names = find_patients(audit, findings)
    scores, scale = read_scores(audit, numbers, findings)
    names = join_double_entries(audit, names, scores, findings)
    names = settle_shared_ids(audit, names, private, findings)
    times = read_times(audit, scores, numbers, findings)
    timelines = Timelines(audit.patient, times.exact, scores)
    question_mixed_outcomes(audit, timelines, findings)
    names = settle_restarts(audit, names, timelines, findings)
    settle_imputed(audit, timelines, findings)
    scores = merge_repeats(audit, timelines, findings)
    keep_whole_timelines(audit, timelines, findings)

    kept = np.flatnonzero(np.bincount(audit.patient[audit.live]))
    kept, ids = public_names(audit, names, kept, private, findings)
    position = np.full(len(names), -1)
    position[kept] = np.arange(len(kept))
    patient = position[audit.patient]
    in_order = np.lexsort((times.exact, patient))
    in_order = in_order[patient[in_order] >= 0]
    owned = _rows_of(audit, in_order, patient, len(kept))
    covariates, left_out = read_covariates(owned, private, named, numbers, findings)

    used = in_order[audit.live[in_order]]
    later = used[times.exact[used] > 0]
    baseline = scores[used[times.exact[used] <= 0]]
    visit = nominal_visits(times, later, patient, findings)
    change = (scores[later] - baseline[patient[later]])[visit == visit.min()]
    scale = settle_direction(score_title(audit, findings), scale, change, findings)
    cohort = Cohort(
        ids=ids,
        baseline=scale.to_unit(baseline),
        covariates=covariates,
        patient=patient[later],
        time=times.exact[later],
        visit=visit,
        score=scale.to_unit(scores[later]),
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
    in_order = in_order[~audit.has(Fate.LATER_TREATMENT)[in_order]]
    rows = audit.entries.row[in_order]
    first = np.full(audit.table.n_rows, len(rows))
    np.minimum.at(first, rows, np.arange(len(rows)))
    is_first = first[rows] == np.arange(len(rows))
    return PatientRows(audit, rows[is_first], patient[in_order][is_first], n_patients)
