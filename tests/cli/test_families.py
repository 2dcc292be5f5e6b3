"""Every command that fits obeys --family. Nothing here stands in for the sampler."""

import io
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest

from core import interface as rc
from core.cli.main import main
from tests.cohorts import DATA
from tests.model.test_family import text_of

FLEXIBLE = [
    "ipss.csv",
    "--family=flexible",
    "--covariate=baseline",
    "--min-ess=40",
    "--filters=none",
]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Men who end far better than their baseline, which the paper's model cannot follow."""
    folder, table = tmp_path_factory.mktemp("families"), pd.read_csv(DATA / "simulated-ipss.csv")
    table.head(200).to_csv(folder / "ipss.csv", index=False)
    table.tail(200).to_csv(folder / "elsewhere.csv", index=False)
    return folder


@pytest.fixture
def command(folder, monkeypatch, capsys):
    """The tests share one cache, so each fit is made once."""
    monkeypatch.chdir(folder)
    monkeypatch.setenv("RECOVERY_CURVES_HOME", str(folder / "home"))
    monkeypatch.setattr("core.running.batch.open_executor", lambda *_: ThreadPoolExecutor(1))

    def run(*words, statuses=(0, 3)):
        status, (out, err) = main(words), capsys.readouterr()
        assert status in statuses, err
        return (pd.read_csv(io.StringIO(out)) if out else None), err

    return run


def errors(table):
    return table[table.visit == "all"].set_index("method").mae


def test_fit_predict_the_handout_and_a_second_hospital(command):
    command("fit", *FLEXIBLE, "--out=model.json")
    assert rc.load("model.json").family.name == "flexible"
    forecast, _ = command("predict", "model.json", "--baseline=20", "--times=12")
    assert forecast["median"][0] < 14
    assert (forecast % 1 == 0).all(axis=None), "an IPSS is a whole number"
    command("report", "handout", "model.json", "--baseline=20", "--out=handout.pdf")
    assert "better than before" in text_of("handout.pdf")
    mae = errors(command("validate", "elsewhere.csv", "--model=model.json")[0])
    assert mae["model"] < 0.7 * mae["regression"]


@pytest.mark.slow
def test_check_sensitivity_and_the_study_report(command):
    statistics, _ = command("check", *FLEXIBLE)
    assert statistics.replicated[0] < -3 and not statistics.misfit.any()
    shifts, _ = command("sensitivity", *FLEXIBLE)
    assert shifts.prior.str.contains("departures from the curve").sum() == 2
    assert shifts["shift"].between(0, 3).all()
    assert (
        "no λ in the flexible curve"
        in command("sensitivity", *FLEXIBLE, "--lambda=1", statuses=[2])[1]
    )
    command("report", "study", *FLEXIBLE, "--out=study.pdf")
    report = text_of("study.pdf")
    assert "flexible curve" in report and "effects" in report and "Lasting loss" not in report


@pytest.mark.slow
def test_validate_a_sweep_and_compare(command):
    table, notes = command("validate", *FLEXIBLE)
    assert errors(table)["model"] < 0.7 * errors(table)["regression"]
    assert "no recovery curve" not in notes
    swept, _ = command("sensitivity", *FLEXIBLE, "--s=0.01")
    assert swept.query("sweep == 's' and visit == 'all'").change.item() > 0.3

    table, notes = command(
        "compare", *FLEXIBLE, "--prior=s_effect=0.4", "--seen-until=3", "--max-samples=8000"
    )
    assert list(table.columns) == ["model", "stage", "n", "mae", "crps", "coverage", "gap"]
    crps = table.pivot(index="stage", columns="model", values="crps")
    assert (crps.paper > 1.3 * crps.flexible).all()
    assert (crps.flexible / crps.mixed).between(0.85, 1.15).all()
    assert table.groupby("stage").n.nunique().eq(1).all()
    assert "Use the flexible curve" in notes


def test_the_papers_simulations_refuse_it(command):
    assert "not made for the flexible" in command("simulate", "--family=flexible", statuses=[2])[1]
