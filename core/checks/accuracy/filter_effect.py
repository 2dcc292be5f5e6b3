"""Accuracy with and without the above-baseline filter, which chooses patients by their outcome."""

import numpy as np
import pandas as pd

from ...cohort.cohort import Cohort
from ...cohort.filters import apply_filters
from ...cohort.score_text import score_text
from ...model.settings import Settings
from ...text.words import patients_text
from ..estimates import Estimate, clustered_difference, clustered_mean
from ..finding import Finding
from .coverage import inside_ranges
from .cross_validation import HeldOut
from .held_out import MAIN_LEVEL

FLATTERY = "The above-baseline filter looks at outcomes, so it flatters these figures."
# As a share of the instrument's range.
_MATERIAL = 0.01


def with_filter_switched(everyone: Cohort, settings: Settings) -> Cohort:
    """The study's cohort, had the above-baseline filter been set the other way."""
    filter_on = settings.filters.removes_above_baseline(everyone.scale)
    return apply_filters(everyone, settings.filters.replace(above_baseline=not filter_on)).cohort


def filter_table(on: HeldOut, off: HeldOut) -> pd.DataFrame:
    rows = []
    for state, held in (("on", on), ("off", off)):
        error = clustered_mean(held.error(), held.cohort.patient)
        rows.append(
            {
                "filter": state,
                "patients": held.cohort.n_patients,
                "n": error.n,
                "mae": error.mean,
                "se": error.se,
                "coverage": np.nanmean(inside_ranges(held)[:, MAIN_LEVEL]),
                "average_mae": np.nanmean(held.error(held.average)),
                "regression_mae": np.nanmean(held.error(held.regression)),
            }
        )
    return pd.DataFrame(rows)


def with_filter_effect(finding: Finding, on: HeldOut, off: HeldOut, *, filter_on: bool) -> Finding:
    """Flattery is a warning only where `finding` is about the filtered patients."""
    if not (removed := off.cohort.n_patients - on.cohort.n_patients):
        return finding.with_details(
            "The above-baseline filter removes nobody, so it does not affect the accuracy."
        )
    gap, unfiltered = _added_error(on, off), filter_table(on, off).iloc[1]
    error = score_text(unfiltered.mae, on.cohort.scale, 1)
    sentence = (
        f"The above-baseline filter removes {patients_text(removed)} by their outcome, which a "
        f"clinic cannot know beforehand. Without it the error is {error} points, "
        f"{'larger' if gap.mean > 0 else 'smaller'} by {gap.in_words()}, and the 80% range holds "
        f"{unfiltered.coverage:.0%}."
    )
    if filter_on and gap.clear_sign(at_least=_MATERIAL * on.cohort.scale.span) > 0:
        # The headline travels alone, in the model file, so it must carry this too.
        headline = f"{finding.headline} A filter flatters this: without it they miss by {error}."
        return finding.replace(headline=headline).cautioned([sentence])
    return finding.with_details(sentence)


def _added_error(on: HeldOut, off: HeldOut) -> Estimate:
    position = pd.Index(off.cohort.ids).get_indexer(pd.Index(on.cohort.ids))
    return clustered_difference(
        (off.error(), off.cohort.patient), (on.error(), position[on.cohort.patient])
    )
