"""Cohorts that many tests share, built without the file reader."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from core.cohort.cohort import Cohort
from core.cohort.features import Covariate
from core.cohort.reading.intake import read_cohort
from core.cohort.scale import Scale
from core.model.paper.population import Population
from core.model.paper.simulate import simulate_cohort
from core.model.settings import ModelSettings, Settings
from core.workspace.demo import demo_settings, demo_source

DATA = Path(__file__).parent / "data"
SHARED = Path(__file__).parents[2] / "shared"
PERCENT = Scale(low=0, high=100)
PAPER_COVARIATES = (
    Covariate(name="age", edges=(55, 65)),
    Covariate(name="baseline", edges=(41, 60, 80)),
)
SMALL_TRUTH = Population.of(
    z=np.array([[-0.6, 0.9, 1.7]]),
    b=np.array([[[0.6], [-0.4], [0.3]]]),
    phi=np.array([[0.08, 0.08, 0.15, 0.02]]),
    boundary_values=np.array([[0.06, 0.3]]),
)
SMALL_SETTINGS = Settings(model=ModelSettings(covariates=(Covariate(name="x1"),)))


def public_file(name):
    path = SHARED / "data" / name
    if not path.exists():
        pytest.skip(f"the public data set {name} is not beside this checkout")
    return path


def cohort_from_long(table, covariates=(), scale=PERCENT, unit="months"):
    """From the columns patient, time and score, with the baseline at time 0."""
    table = table.dropna(subset="score").sort_values(["patient", "time"], kind="stable")
    later = table[table.time > 0]
    first = table[(table.time == 0) & table.patient.isin(later.patient)].drop_duplicates("patient")
    later = later[later.patient.isin(first.patient)]
    columns = first[list(covariates)].reset_index(drop=True)
    kinds = {
        name: float if pd.api.types.is_numeric_dtype(column) else "category"
        for name, column in columns.items()
    }
    return Cohort(
        ids=tuple(first.patient.astype(str)),
        baseline=scale.to_unit(first.score),
        covariates=columns.astype(kinds),
        patient=pd.Index(first.patient).get_indexer(later.patient),
        time=later.time.to_numpy(float),
        visit=later.time.to_numpy(float),
        score=scale.to_unit(later.score),
        scale=scale,
        unit=unit,
    )


def simulated_237():
    table = pd.read_csv(DATA / "simulated-237.csv").rename(columns={"month": "time"})
    return cohort_from_long(table, ["age"])


def dystonia():
    table = pd.read_csv(public_file("cdystonia.csv")).query("treat != 'Placebo'")
    table = table.rename(columns={"week": "time", "twstrs": "score"})
    return cohort_from_long(table, ["age", "sex", "treat"], Scale(low=0, high=87), "weeks")


def stroke_mice(outcome):
    """The cohort, and the covariates that it is fitted with."""
    table = pd.read_csv(public_file("stroke-mice.csv")).query("Group == 'Stroke'")
    table = table.rename(
        columns={"StudyID": "patient", "TimePointMerged": "time", outcome: "score"}
    )
    table = table.groupby(["patient", "time", "StrokeType"], as_index=False).score.mean()
    scale = Scale(low=0, high=100, higher_is_worse=True)
    return cohort_from_long(table, ["StrokeType"], scale, "days"), (Covariate(name="StrokeType"),)


def small_cohort(n_patients=40, seed=1, truth=SMALL_TRUTH, visits=(1, 3, 6, 12, 24, 48)):
    """Drawn from the model, with one covariate, x1, that is already standardised."""
    rng = np.random.default_rng(seed)
    features = rng.normal(size=(n_patients, 1))
    features = (features - features.mean()) / (features.std() or 1)
    return simulate_cohort(truth, rng.uniform(0.4, 1, n_patients), features, rng, visits)


def demo_cohort(score=None):
    """All 304 men of the simulated clinic before any filter, read as any other file is."""
    reading = demo_settings().reading
    if score:
        reading = reading.replace(score=score, instrument="ucla-pci")
    return read_cohort(demo_source(), reading).cohort


def squared_errors(fits, cohort):
    """Of each patient's own least-squares curve, on the unit scale."""
    fitted = fits.curves[cohort.patient].level(cohort.baseline[cohort.patient], cohort.time)
    return np.bincount(cohort.patient, (cohort.score - np.nan_to_num(fitted)) ** 2)
