"""A simulated clinic of the paper's size. No real patient stands behind any number here."""

from functools import cache

import numpy as np
import pandas as pd
from scipy.special import expit

from ..arrays import Bools, Floats
from ..cohort.cohort import BASELINE
from ..cohort.features import Covariate
from ..cohort.reading.settings import ReadingSettings
from ..cohort.reading.source import Source
from ..cohort.suggested_covariates import PAPER_AGE_EDGES
from ..curve.shape import Curves
from ..model.paper.population import Population
from ..model.paper.simulate import PAPER_VISITS
from ..model.settings import ModelSettings, Settings

_SEXUAL, _URINARY = "sexual function (UCLA-PCI)", "urinary function (UCLA-PCI)"
N_MEN = 304
N_NEAR_ZERO = 17
N_AID_USERS = 52
# One of the seeds for which the filters leave 237 men, as they did in the paper.
_SEED = 2050

# Rows of `b` are A, B and C. Its columns are age per ten years, nerve sparing, and baseline per
# 25 points. Travel distance has no column: it is the covariate that does nothing.
SEXUAL_TRUTH = Population.of(
    z=np.array([[-0.4, 1.4, 1.9]]),
    b=np.array([[[0.55, -0.9, -0.3], [0.0, -0.4, -0.15], [0.2, -0.25, 0.0]]]),
    phi=np.array([[0.1, 0.08, 0.15, 0.02]]),
    boundary_values=np.array([[1.1, -0.5, 19.0, 12.0]]),
    boundary="curve",
)
URINARY_TRUTH = Population.of(
    z=np.array([[-1.8, 0.8, 1.2]]),
    b=np.array([[[0.45, -0.25, -0.2], [0.2, -0.3, 0.0], [0.3, -0.1, 0.0]]]),
    phi=np.array([[0.08, 0.1, 0.18, 0.03]]),
    boundary_values=np.array([[0.0, 0.5, 14.0, 16.0]]),
    boundary="curve",
)


def demo_settings() -> Settings:
    """The paper's filters and classes, with nerve sparing added."""
    reading = ReadingSettings(
        id="patient", time="month", score=_SEXUAL, unit="months", instrument="ucla-pci-sexual"
    )
    covariates = (
        Covariate(name="age", edges=PAPER_AGE_EDGES),
        Covariate(name=BASELINE, edges=(41, 60, 80)),
        Covariate(name="nerve sparing"),
    )
    return Settings(reading=reading, model=ModelSettings(covariates=covariates))


@cache
def demo_source() -> Source:
    content = demo_table().to_csv(index=False, lineterminator="\n").encode()
    return Source("simulated-clinic.csv", content, simulated=True)


def demo_table() -> pd.DataFrame:
    """A row per answered survey, as a clinic would export it. Month 0 is the baseline."""
    rng = np.random.default_rng(_SEED)
    age = rng.normal(60.5, 7, N_MEN).clip(41, 78).round()
    spared = rng.random(N_MEN) < expit(0.8 - 0.05 * (age - 60))
    months = np.array([0, *PAPER_VISITS])
    per_man = {
        "age": age.astype(int),
        "nerve sparing": np.where(spared, "yes", "no"),
        "travel distance": np.ceil(rng.lognormal(3.1, 0.7, N_MEN)).astype(int),
    }
    table = pd.DataFrame(
        {
            "patient": np.repeat([f"SIM-{n:03}" for n in range(1, N_MEN + 1)], len(months)),
            "month": np.tile(months, N_MEN),
            **{name: np.repeat(values, len(months)) for name, values in per_man.items()},
            _SEXUAL: _sexual_scores(age, spared, rng).ravel(),
            _URINARY: _urinary_scores(age, spared, rng).ravel(),
        }
    )
    return table[_answered(rng).ravel()].reset_index(drop=True)


def _features(age: Floats, spared: Bools, baseline: Floats) -> Floats:
    """The columns of the truths' `b`, each centred on this clinic."""
    columns = np.column_stack([age / 10, spared, baseline / 0.25])
    return columns - columns.mean(axis=0)


def _sexual_scores(age: Floats, spared: Bools, rng: np.random.Generator) -> Floats:
    typical = expit(0.55 - 0.04 * (age - 60))
    baseline = rng.beta(4.5 * typical, 4.5 * (1 - typical)).clip(0.15, 0.99)
    weight = np.exp(0.08 * age)
    near_zero = rng.choice(N_MEN, N_NEAR_ZERO, replace=False, p=weight / weight.sum())
    baseline[near_zero] = rng.uniform(-0.02, 0.095, N_NEAR_ZERO).clip(0)
    curves = SEXUAL_TRUTH.draw_curves(_features(age, spared, baseline), rng)

    # Men with an unrecorded erectile aid end above their baseline, which the model rules out.
    room_to_gain = np.flatnonzero((baseline >= 0.15) & (baseline < 0.72))
    aided = rng.choice(room_to_gain, N_AID_USERS, replace=False)
    curves.a[0, aided] = -rng.uniform(0.16, 0.28, N_AID_USERS) / baseline[aided]
    return _surveys(SEXUAL_TRUTH, curves, baseline, rng)


def _urinary_scores(age: Floats, spared: Bools, rng: np.random.Generator) -> Floats:
    baseline = np.where(rng.random(N_MEN) < 0.45, 1.0, rng.beta(11, 2, N_MEN))
    curves = URINARY_TRUTH.draw_curves(_features(age, spared, baseline), rng)
    return _surveys(URINARY_TRUTH, curves, baseline, rng)


def _surveys(
    truth: Population, curves: Curves, baseline: Floats, rng: np.random.Generator
) -> Floats:
    """Each man's baseline, then his score at every visit, out of 100 to one decimal."""
    level = curves[:, :, None].level(baseline[:, None], PAPER_VISITS)
    scores = np.column_stack([baseline, truth.draw_scores(level, rng)[0]])
    # Rounding alone must never make a boundary answer.
    inside = (scores > 0) & (scores < 1)
    return np.where(inside, (100 * scores).round(1).clip(0.1, 99.9), 100 * scores)


def _answered(rng: np.random.Generator) -> Bools:
    """Men by surveys. Each man misses some by chance, and a third stop answering altogether."""
    visits = np.array(PAPER_VISITS)
    diligence = rng.beta(10, 1.6, (N_MEN, 1))
    last = np.where(rng.random(N_MEN) < 0.33, rng.uniform(2, 48, N_MEN), np.inf)[:, None]
    later = (rng.random((N_MEN, len(visits))) < diligence) & (visits <= last)
    later[~later.any(axis=1), 0] = True
    return np.column_stack([np.ones(N_MEN, dtype=bool), later])
