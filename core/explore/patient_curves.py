"""Each patient's own least-squares curve."""

from ..cohort.cohort import Cohort
from ..curve.least_squares import PatientCurves, fit_curves


def fit_patient_curves(cohort: Cohort, *, allow_gain: bool = False) -> PatientCurves:
    scores = (cohort.patient, cohort.time, cohort.score)
    return fit_curves(cohort.baseline, *scores, allow_gain=allow_gain)
