import io

import pandas as pd
import pytest

from core.cli.main import main
from core.forecast.forecast import Goal, forecast
from core.model.model_file import save_model
from core.model.verdict import Verdict
from tests.known_models import CONVERGED, PATIENT, known_model

FLAGS = ["--baseline", "80", "--set", "age=58", "--set", "nerves=spared"]
SEEN = PATIENT.replace(seen=((2, 25), (8, 52)))


@pytest.fixture
def predict(tmp_path, capsys):
    def run(*flags, model=None, table=None):
        save_model(model or known_model(), tmp_path / "model.json")
        if table is not None:
            (tmp_path / "patients.csv").write_text(table)
            flags = (*flags, "--patients", str(tmp_path / "patients.csv"))
        status = main(["predict", str(tmp_path / "model.json"), *flags])
        out, err = capsys.readouterr()
        return status, pd.read_csv(io.StringIO(out)) if out else None, err

    return run


def expected(patient, times, columns=("time", "median", "lower", "upper")):
    return pytest.approx(forecast(known_model(), patient).table(times)[list(columns)].to_numpy())


def test_the_table_is_that_of_the_model_in_memory(predict):
    status, table, err = predict(*FLAGS, "--times", "12,0,48")
    assert (status, list(table)) == (0, ["time", "median", "lower", "upper"])
    assert table.to_numpy() == expected(PATIENT, [12, 0, 48])
    assert "simulated" in err
    assert "warning" not in err


def test_seen_scores_a_goal_and_the_other_range(predict):
    flags = ["--seen", "2=25,8=52", "--goal", "60", "--at", "12", "--level-range"]
    _, table, err = predict(*FLAGS, *flags, "--patient-word", "people")
    assert list(table)[4:] == ["level_lower", "level_upper"]
    assert table.to_numpy() == expected(SEEN, [1, 3, 6, 12, 24, 48], table.columns)
    chance = forecast(known_model(), SEEN).chance(Goal(points=60, time=12))
    assert f"About {100 * chance:.0f} in 100 people like you have a score of 60 or more" in err
    assert "most people like you" in err


def test_warnings_and_the_status_of_a_fit_that_did_not_converge(predict):
    model = known_model(verdict=Verdict(status="not converged", headline="It did not converge."))
    status, table, err = predict(*FLAGS[2:], "--baseline", "5", "--times", "60", model=model)
    assert (status, len(table)) == (3, 1)
    warnings = [line for line in err.splitlines() if line.startswith("warning: ")]
    for words in ("baseline under 45", "left out", "60 months", "did not converge"):
        assert any(words in line for line in warnings)


def test_a_converged_fits_advice_is_passed_on(predict):
    model = known_model(verdict=CONVERGED.replace(advice=("There are two modes.",)))
    status, _, err = predict(*FLAGS, model=model)
    assert (status, "There are two modes." in err, "warning" in err) == (0, True, False)


@pytest.mark.parametrize(
    "table",
    [
        'Patient,baseline,Age,nerves,seen,note\nA,80,58,spared,,x\n=B,80,58,Spared,"2=25,8=52",y\n',
        "patient;time;score;age;nerves\nA;0;80;58;spared\n=B;8;52;;\n=B;0;80;58;spared\n=B;2;25;;\n",
    ],
)
def test_a_table_of_patients_gives_each_his_own_forecast(predict, table):
    status, result, err = predict("--times", "12,48", "--within", "20", table=table)
    assert (status, result.patient.tolist()) == (0, ["A", "A", "'=B", "'=B"])
    assert result.iloc[:2, 1:5].to_numpy() == expected(PATIENT, [12, 48])
    assert result.iloc[2:, 1:5].to_numpy() == expected(SEEN, [12, 48])
    chance = forecast(known_model(), PATIENT).chance(Goal(points=60, time=24))
    assert result.chance[0] == pytest.approx(chance, abs=1e-4)
    assert "at most 20 points worse than the baseline at 24 months" in err


@pytest.mark.parametrize(
    ("flags", "table", "words"),
    [
        (FLAGS[2:], None, "give the score before treatment as --baseline"),
        ([*FLAGS[:4], "--set", "nerves=half"], None, "choose from removed, spared"),
        ([*FLAGS, "--set", "age=60"], None, "given twice"),
        ([*FLAGS, "--set", "age"], None, "NAME=VALUE"),
        ([*FLAGS, "--times", "1,,x"], None, "give it as a number"),
        ([*FLAGS, "--seen", "2:25"], None, "TIME=SCORE"),
        (FLAGS, "baseline\n80\n", "drop --baseline"),
        ([], "baseline,age\n80,58\n", 'no column "nerves"'),
        ([], "baseline,age,nerves\n", "no rows"),
        ([], "baseline,age,nerves\n80,58,spared\n80,,spared\n", 'Patient 2: "age" is ""'),
        ([], "id,baseline,age,nerves\n7,80,58,spared\n7,70,58,spared\n", "Patient 7: There are 2"),
        ([], "baseline,age,nerves,seen\n80,58,spared,2=25,8=52\n", "more cells than the header"),
        ([], "id,time,score,age,nerves\n7,2,25,58,spared\n", "0 scores at or before time 0"),
    ],
)
def test_bad_input_gets_one_sentence_and_no_table(predict, flags, table, words):
    status, result, err = predict(*flags, table=table)
    assert (status, result) == (2, None)
    assert words in err
    assert len(err.splitlines()) == 1
