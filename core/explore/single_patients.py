"""Single patients: their own curves, choosing some, and laying out their scores."""

import numpy as np
import pandas as pd

from ..arrays import Floats, Ints
from ..cohort.cohort import Cohort
from ..curve.least_squares import MIN_TIMES, PatientCurves, fit_curves
from ..errors import InputError

DOZEN = 12
_CURVE_POINTS = 40
_SUGGESTIONS = 5


def fit_patient_curves(cohort: Cohort, *, allow_gain: bool = False) -> PatientCurves:
    """Each patient's own least-squares curve."""
    scores = (cohort.patient, cohort.time, cohort.score)
    return fit_curves(cohort.baseline, *scores, allow_gain=allow_gain)


def sample_of(patients: Ints, size: int) -> Ints:
    """All of them, or always the same random `size` of them, in order."""
    if len(patients) <= size:
        return patients
    return np.sort(np.random.default_rng(0).choice(patients, size, replace=False))


def next_dozen(patients: Ints, turn: int, seed: int) -> Ints:
    """The next twelve of a shuffle, so that nobody is shown twice before everyone has been."""
    if len(patients) <= DOZEN:
        return patients
    shuffled = np.random.default_rng(seed).permutation(patients)
    return shuffled.take(np.arange(turn * DOZEN, (turn + 1) * DOZEN), mode="wrap")


def find_patient(cohort: Cohort, typed: str) -> int:
    """The position of an identifier. Its case matters only where two differ by case alone."""
    wanted = typed.strip()
    if wanted in cohort.ids:
        return cohort.ids.index(wanted)
    alike = [each for each in cohort.ids if wanted.casefold() in each.casefold()]
    same = [each for each in alike if len(each) == len(wanted)]
    if len(same) == 1:
        return cohort.ids.index(same[0])
    examples = ", ".join((alike or cohort.ids)[:_SUGGESTIONS])
    raise InputError(f'No patient with follow-up is called "{wanted}": try one like {examples}.')


def series_table(cohort: Cohort, patients: Ints) -> pd.DataFrame:
    """The columns patient, time and score, in the file's units, with the baseline at time 0."""
    rows = np.isin(cohort.patient, patients)
    position = np.concatenate([patients, cohort.patient[rows]])
    time = np.append(np.zeros(len(patients)), cohort.time[rows])
    level = np.append(cohort.baseline[patients], cohort.score[rows])
    order = np.argsort(pd.Index(patients).get_indexer(pd.Index(position)), kind="stable")
    return _in_file_units(cohort, position[order], time[order], level[order])


def series_with_curves(cohort: Cohort, fits: PatientCurves, patients: Ints) -> pd.DataFrame:
    """`series_table` with a column kind: "baseline", "reported" or "curve".

    A curve stops at its patient's last score, and is left out where there are too few scores.
    """
    scores = series_table(cohort, patients)
    scores["kind"] = np.where(scores["time"] > 0, "reported", "baseline")
    fitted = patients[(fits.n_times[patients] >= MIN_TIMES) & (cohort.baseline[patients] > 0)]
    position = np.repeat(fitted, _CURVE_POINTS)
    # Dense at first, where the curve bends. The step from 0 to just after it draws the drop.
    steps = np.append(0, np.linspace(1e-3, 1, _CURVE_POINTS - 1) ** 2)
    time = np.tile(steps, len(fitted)) * fits.last_time[position]
    level = fits.curves[position].level(cohort.baseline[position], time)
    curves = _in_file_units(cohort, position, time, level).assign(kind="curve")
    return pd.concat([scores, curves], ignore_index=True) if len(curves) else scores


def _in_file_units(cohort: Cohort, position: Ints, time: Floats, level: Floats) -> pd.DataFrame:
    ids = [cohort.ids[each] for each in position]
    return pd.DataFrame({"patient": ids, "time": time, "score": cohort.scale.to_score(level)})
