from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest

from core.cohort.cohort import Cohort
from core.model.fitted import Fit
from core.running import archive
from tests.cohorts import demo_cohort, small_cohort


@dataclass
class Mixed:
    table: pd.DataFrame
    limit: float
    nothing: Cohort | None


def test_a_cohort_comes_back_with_the_same_digest(tmp_path):
    cohort = demo_cohort()
    archive.save(tmp_path / "cohort", cohort)
    loaded = archive.load(tmp_path / "cohort", Cohort)
    assert loaded.digest == cohort.digest
    pd.testing.assert_frame_equal(loaded.covariates, cohort.covariates)


def test_a_fit_comes_back_exactly(tmp_path, small_fit):
    archive.save(tmp_path / "fit", small_fit)
    loaded = archive.load(tmp_path / "fit", Fit)
    assert np.array_equal(loaded.model.posterior.values, small_fit.model.posterior.values)
    assert np.array_equal(loaded.patient_curves.c, small_fit.patient_curves.c)
    assert loaded.model.verdict == small_fit.model.verdict
    assert loaded.model.summary == small_fit.model.summary


def test_missing_values_text_and_infinity_survive(tmp_path):
    table = pd.DataFrame(
        {
            "größe": [1.5, np.nan],
            "side": pd.Categorical(["=left", None], ["right", "=left"], ordered=True),
            "remark": ["ü", None],
        }
    )
    archive.save(tmp_path / "mixed", Mixed(table, np.inf, None))
    loaded = archive.load(tmp_path / "mixed", Mixed)
    pd.testing.assert_frame_equal(loaded.table, table)
    assert (loaded.limit, loaded.nothing) == (np.inf, None)


def test_damaged_bytes_give_the_same_cohort_or_a_refusal(tmp_path):
    cohort, path, rng = small_cohort(8), tmp_path / "cohort", np.random.default_rng(1)
    archive.save(path, cohort)
    whole, refusals = path.read_bytes(), 0
    for position in rng.integers(len(whole), size=150):
        flipped = whole[:position] + bytes([whole[position] ^ 0x55]) + whole[position + 1 :]
        for damaged in (flipped, whole[:position]):
            path.write_bytes(damaged)
            try:
                assert archive.load(path, Cohort).digest == cohort.digest
            except archive.DamagedArchive:
                refusals += 1
    assert refusals > 200


def test_another_version_is_not_read(tmp_path, monkeypatch):
    archive.save(tmp_path / "cohort", small_cohort(3))
    monkeypatch.setattr(archive, "FORMAT_VERSION", archive.FORMAT_VERSION + 1)
    with pytest.raises(archive.DamagedArchive):
        archive.load(tmp_path / "cohort", Cohort)


@dataclass(frozen=True)
class Surgery:
    value: int


@dataclass(frozen=True)
class Radiotherapy:
    value: int


@dataclass(frozen=True)
class Choice:
    treatment: Surgery | Radiotherapy | None


@pytest.mark.parametrize("treatment", [Surgery(1), Radiotherapy(1), None])
def test_each_member_of_a_union_comes_back_as_itself(tmp_path, treatment):
    archive.save(tmp_path / "choice.npz", Choice(treatment))
    assert archive.load(tmp_path / "choice.npz", Choice) == Choice(treatment)
