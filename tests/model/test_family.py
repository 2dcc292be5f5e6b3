"""A family that lives in the tests goes through the whole product."""

import io

import numpy as np
import pandas as pd
import pytest
from pypdf import PdfReader

from core import interface as rc
from core.cli.main import main
from core.errors import InputError
from core.model.settings import ModelSettings
from tests.model.level_family import LevelFamily

LEVEL = ["--range=0:100", "--filters=none", f"--family={LevelFamily.name}", "--prior=noise=0.05"]


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """Among 120 patients whose levels are 50, give or take 10, and whose scores stray by 5."""
    rng, months = np.random.default_rng(3), [0, 1, 3, 6, 12, 24]
    scores = rng.normal(rng.normal(50, 10, (120, 1)), 5, (120, len(months))).round(1)
    scores[:, 0] = rng.uniform(80, 100, 120).round()
    rows = pd.MultiIndex.from_product([range(1, 121), months], names=["patient", "month"])
    monkeypatch.chdir(tmp_path)
    pd.DataFrame({"score": scores.ravel()}, rows).to_csv("clinic.csv")

    def run(*words, status=0):
        assert main(words) == status
        out, err = capsys.readouterr()
        return (pd.read_csv(io.StringIO(out)) if out else None), err

    return run


def text_of(path):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(path).pages).split())


def test_it_is_fitted_saved_loaded_forecast_and_printed(command):
    command("fit", "clinic.csv", *LEVEL, "--out=model.json")
    model = rc.load("model.json")
    assert (model.parameter_names, model.posterior.noise) == (("mean", "spread"), 0.05)
    assert "from the cache" in command("fit", "clinic.csv", *LEVEL, "--out=again.json")[1]

    before, _ = command("predict", "model.json", "--baseline=90", "--times=12")
    assert before.iloc[0].tolist() == pytest.approx([12, 50, 35.7, 64.3], abs=2.5)
    after, _ = command("predict", "model.json", "--baseline=90", "--times=12", "--seen=1=65,3=65")
    assert after["median"][0] == pytest.approx(50 + 15 * 200 / 225, abs=1)

    command("report", "handout", "model.json", "--baseline=90", "--out=handout.pdf")
    assert f"likely to stay at about {before['median'][0]:.0f}" in text_of("handout.pdf")


def test_it_is_cross_validated_in_other_processes_checked_and_reported(command):
    updating, _ = command("validate", "clinic.csv", *LEVEL, "--workers=1", "--table=updating")
    errors = updating.groupby("method").mae.mean()
    assert errors["updated"] < 0.7 * errors["before"]
    coverage = command("validate", "clinic.csv", *LEVEL)[0].set_index(["method", "visit"]).coverage
    assert coverage["model", "all"] == pytest.approx(0.8, abs=0.06)

    statistics, _ = command("check", "clinic.csv", *LEVEL)
    assert not statistics.misfit.any()
    command("report", "study", "clinic.csv", *LEVEL, "--out=study.pdf")
    report = text_of("study.pdf")
    assert "Checks run: 3 of 3" in report
    assert "We gave each patient one level." in report
    assert "lasting loss" not in report.lower()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["sensitivity"], "is not made for the level model"),
        (["check", "--table=remedy"], "is not made for the level model"),
        (["check", "--table=curves"], "is not made for the level model"),
        (["check", "--boundary=curve"], "no setting called boundary in the level model"),
        (["check", "--prior=s_a=1"], "choose from noise"),
    ],
)
def test_what_belongs_to_another_family_is_refused(command, words, message):
    assert message in command(*words, "clinic.csv", *LEVEL, status=2)[1]


def test_an_unknown_family_is_named():
    with pytest.raises(InputError, match='no model family "spline": choose from paper'):
        ModelSettings.checked(family="spline")
