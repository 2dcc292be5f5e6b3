"""Single patients: choosing some, and laying out their scores and curves."""

import numpy as np
import pandas as pd

from ..arrays import Ints
from ..cohort.cohort import Cohort
from ..curve.least_squares import MIN_TIMES, PatientCurves
from ..curve.shape import CURVE_PARAMETERS
from ..errors import InputError
from ..text.words import patients_text

DOZEN = 12
_CURVE_POINTS = 40
_SUGGESTIONS = 5


def sample_of(patients: Ints, size: int) -> Ints:
    """All of them, or always the same random `size` of them, in order."""
    if len(patients) <= size:
        return patients
    return np.sort(np.random.default_rng(0).choice(patients, size, replace=False))


def dozen(patients: Ints, turn: int, seed: int) -> Ints:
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
    table = pd.DataFrame(
        {
            "patient": np.array(cohort.ids, dtype=object)[position],
            "time": np.concatenate([np.zeros(len(patients)), cohort.time[rows]]),
            "score": cohort.scale.to_score(
                np.concatenate([cohort.baseline[patients], cohort.score[rows]])
            ),
        }
    )
    order = np.argsort(pd.Index(patients).get_indexer(pd.Index(position)), kind="stable")
    return table.iloc[order].reset_index(drop=True)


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
    ids = [cohort.ids[each] for each in position]
    curves = {"patient": ids, "time": time, "score": cohort.scale.to_score(level), "kind": "curve"}
    return pd.concat([scores, pd.DataFrame(curves)], ignore_index=True) if ids else scores


def patient_facts(cohort: Cohort, fits: PatientCurves, patient: int) -> pd.DataFrame:
    """One patient's characteristics and estimates, as text."""
    facts = [
        (str(name), _value_text(values.iloc[patient]))
        for name, values in cohort.characteristics.items()
    ]
    for letter, name in CURVE_PARAMETERS.items():
        estimate = fits.estimates(letter)[patient]
        text = f"{estimate:.1f} {cohort.unit}" if letter == "C" else f"{estimate:.0%}"
        facts.append((name, text if fits.determined[letter][patient] else "not determined"))
    return pd.DataFrame(facts, columns=["Characteristic", "Value"])


def sample_note(shown: int, total: int) -> str:
    if shown == total:
        return patients_text(total)
    return f"A random sample of {shown:,} of {patients_text(total)}"


def _value_text(value: object) -> str:
    if isinstance(value, str):
        return value
    return f"{value:.6g}" if isinstance(value, float) and np.isfinite(value) else "not recorded"
