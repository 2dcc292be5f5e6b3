"""Seeded results are those of release a9cb163.

Chains are chaotic: one differing last bit gives other draws. So draws must be the same only under
the arithmetic that they were recorded with, and elsewhere agree within Monte Carlo error.
"""

import io
import warnings

import numpy as np
import pandas as pd
import pytest

from core import interface as rc
from tests.release.observing import CURVE_STRIDE, TABLES, arithmetic, fitted_draws
from tests.release.using import CLINIC, SETTINGS, command

# Four standard errors of the difference of two means, each of at least 100 effective draws.
STANDARD_DEVIATIONS = 4 * np.sqrt(2 / 100)


@pytest.fixture(scope="module")
def same_arithmetic(record):
    if not (same := arithmetic() == record["arithmetic"]):
        warnings.warn("Other arithmetic: compared within Monte Carlo error only.", stacklevel=1)
    return same


@pytest.fixture(autouse=True)
def one_home(tmp_path_factory, monkeypatch):
    """So that the tests share their fits, none of which the release made."""
    monkeypatch.setenv("RECOVERY_CURVES_HOME", str(tmp_path_factory.getbasetemp() / "seeded"))


def recorded(record, name):
    return pd.read_csv(io.StringIO("\n".join(record["tables"][name])))


@pytest.mark.parametrize("boundary", ["constant", "curve"])
def test_a_seeded_fit_gives_the_same_draws(boundary, record, same_arithmetic, tmp_path):
    then, draws = record["draws"][boundary], fitted_draws(boundary, tmp_path)
    assert list(draws) == then["columns"]
    values = draws.drop(columns=["chain", "draw"])
    assert (abs(values.mean() - then["mean"]) < STANDARD_DEVIATIONS * np.array(then["sd"])).all()
    if same_arithmetic:
        assert len(draws) == then["count"]
        last = values.groupby(draws.chain).last()
        np.testing.assert_allclose(last, then["last of each chain"], rtol=1e-9)
        np.testing.assert_allclose([values.mean(), values.std()], [then["mean"], then["sd"]], 1e-9)


@pytest.mark.parametrize("name", [name for name in TABLES if name.startswith(("insp", "pred"))])
def test_a_file_reads_and_a_model_forecasts_the_same(name, record, same_arithmetic):
    # No chain runs here, so other arithmetic can at most move the last digit that is printed.
    slack = 0 if same_arithmetic else 0.11
    table = command(*TABLES[name]).table
    pd.testing.assert_frame_equal(table, recorded(record, name), rtol=1e-9, atol=slack)


@pytest.mark.parametrize("name", ["statistics", "boundary", "patients", "curves"])
def test_the_predictive_check_is_the_same(name, record, same_arithmetic):
    then, now = recorded(record, f"check {name}"), command(*TABLES[f"check {name}"]).table
    if name == "curves":
        now = now[::CURVE_STRIDE].reset_index(drop=True)
    if same_arithmetic:
        pd.testing.assert_frame_equal(now, then, rtol=1e-5, atol=1e-9)
    elif name == "curves":
        # Only the curves under the prior owe nothing to a chain.
        prior = then.stage == then.stage[0]
        assert list(now.stage) == list(then.stage)
        assert now.patient[0] == then.patient[0]
        np.testing.assert_allclose(now.score[prior], then.score[prior], rtol=1e-4)
    elif name == "patients":
        chances = [each.set_index("patient").filter(like="p_").sort_index() for each in (now, then)]
        # A chance, being between 0 and 1, has a standard deviation of at most a half.
        pd.testing.assert_frame_equal(*chances, atol=STANDARD_DEVIATIONS / 2)
    else:
        np.testing.assert_allclose(now.observed, then.observed, rtol=1e-5)
        spread = (then.upper - then.lower) / 4
        assert (abs(now.replicated - then.replicated) <= STANDARD_DEVIATIONS * spread).all()


def assert_same_accuracy(now, then):
    """A study promises that Monte Carlo error is under a tenth of an error's standard error."""
    counts = ["method", "visit", "n"]
    pd.testing.assert_frame_equal(now[counts].astype(str), then[counts].astype(str))
    sampled = then.method == "model"
    np.testing.assert_allclose(now.mae[~sampled], then.mae[~sampled], rtol=1e-4)
    np.testing.assert_allclose(now.se[~sampled], then.se[~sampled], rtol=1e-4)
    now, then = now[sampled], then[sampled]
    allowed = 3 * np.sqrt(2) * 0.1 * then.se
    assert (abs(now.mae - then.mae) < allowed).all()
    assert (abs(now.se - then.se) < allowed).all()
    # A score near the end of its range may fall on either side.
    assert (abs(now.coverage - then.coverage) * then.n < 2.5 + 0.02 * then.n).all()


@pytest.mark.slow
def test_cross_validation_agrees_within_monte_carlo_error(record):
    table = rc.validate(rc.read(CLINIC, settings=SETTINGS))
    assert_same_accuracy(table.reset_index(drop=True), recorded(record, "validate errors"))


def test_a_saved_models_accuracy_agrees_within_monte_carlo_error(record):
    table = command(*TABLES["validate model"]).table
    assert_same_accuracy(table, recorded(record, "validate model"))
