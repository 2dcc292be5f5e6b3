from contextlib import suppress

import numpy as np
import pytest

from core.cohort.reading.account import Fate
from core.cohort.reading.intake import read_cohort
from core.cohort.reading.source import Source
from core.errors import InputError
from tests.cohort.exports import INTAKE, random_export, read, scores


@pytest.mark.parametrize("seed", range(72))
def test_any_layout_and_dialect_gives_the_cohort_back(seed):
    patients, content, n_rows = random_export(seed)
    intake = read(content)
    assert scores(intake) == [[p.id, *score] for p in patients for score in p.scores.items()]
    covariates = intake.cohort.covariates
    assert covariates.select_dtypes(float).to_numpy().tolist() == [[p.age] for p in patients]
    assert covariates.select_dtypes("category").to_numpy().tolist() == [[p.group] for p in patients]
    assert intake.cohort.unit == "months"
    assert intake.account.n_rows == n_rows
    assert n_rows - intake.account.counts[Fate.USED] <= intake.account.unused.row.nunique()
    assert (
        read_cohort(Source("again", content), intake.reading).cohort.digest == intake.cohort.digest
    )


def damage(content, rng):
    damaged = bytearray(content)
    for _ in range(rng.choice([1, 2, 10])):
        at = rng.integers(len(damaged))
        byte = rng.choice([rng.integers(256), *b',;"\n9-'])
        damaged[at : at + rng.choice([0, 1, 1, 20])] = [byte]
    return bytes(damaged[: rng.integers(len(damaged))] if rng.random() < 0.1 else damaged)


@pytest.mark.parametrize(
    "name", ["dates.csv", "redcap.csv", "wide.csv", "titled.xlsx", "dates.xls", "spss.sav"]
)
def test_damaged_bytes_give_a_sound_cohort_or_a_clear_error(name):
    rng, content = np.random.default_rng(1), (INTAKE / name).read_bytes()
    for _ in range(8 if name.endswith(("xlsx", "xls", "sav")) else 40):
        with suppress(InputError):
            cohort = read(damage(content, rng)).cohort
            assert set(cohort.patient) == set(range(cohort.n_patients))
            assert len(cohort.baseline) == len(cohort.covariates) == len(set(cohort.ids))
            assert (cohort.time > 0).all()
            assert ((cohort.score >= 0) & (cohort.score <= 1)).all()
