"""The Python interface gives what the command line gives."""

import doctest
import inspect
import io

import numpy as np
import pandas as pd
import pytest

from core import interface as rc
from core.cli.main import main
from core.cohort.features import Covariate
from core.workspace.demo import demo_table
from tests.known_models import known_model

pytestmark = pytest.mark.filterwarnings("ignore::core.interface.RecoveryWarning")
TABLE = (
    demo_table()
    .query("patient <= 'SIM-030'")
    .rename(columns={"sexual function (UCLA-PCI)": "score"})[["patient", "month", "age", "score"]]
)
QUICK = {"chains": 2, "warmup": 30, "draws": 20}


@pytest.fixture(scope="module")
def study():
    return rc.read(TABLE.set_index("patient"), range=(0, 100), filters="low-baseline")


@pytest.fixture(scope="module")
def model(study):
    with pytest.warns(rc.RecoveryWarning, match="did not converge"):
        return rc.fit(study, {"age": (60,), "baseline": ()}, seed=7, s_a=0.5, **QUICK)


def test_draws_and_forecasts_equal_the_command_lines(model, tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    TABLE.to_csv("clinic.csv", index=False)
    fit = "fit clinic.csv --out cli.json --draws draws.csv --range 0:100 --filters low-baseline"
    choices = "--covariate age:60 --covariate baseline --seed 7 --prior s_a=0.5"
    assert main(f"{fit} {choices} --chains 2 --warmup 30 --samples 20".split()) == 3
    expected = pd.read_csv("draws.csv")
    assert list(rc.draws(model)) == list(expected.columns[2:])
    for name, values in rc.draws(model).items():
        assert np.allclose(values, expected.pivot(index="chain", columns="draw", values=name))

    rc.save(model, "saved.json")
    main(["predict", "cli.json", "--baseline=80", "--set=age=58", "--times=1,12", "--seen=2=25"])
    printed = pd.read_csv(io.StringIO(capsys.readouterr().out))
    table = rc.forecast(rc.load("saved.json"), 80, [1, 12], {"age": 58}, seen={2: 25})
    assert np.allclose(table[printed.columns], printed)


def test_a_saved_model_is_tested_on_every_score(study, model):
    table = rc.validate(study, model=model).query("method == 'model' and visit == 'all'")
    assert table.n.item() == len(study.cohort.score)


def test_a_forecast_from_an_unconverged_model_warns(model):
    with pytest.warns(rc.RecoveryWarning, match="did not converge"):
        rc.forecast(model, 80, [12], {"age": 58})


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda study, model: rc.read(TABLE, filters="all"), "low-baseline"),
        (lambda study, model: rc.read(TABLE, colour="red"), "no setting called colour"),
        (lambda study, model: rc.fit(study, "weight"), '"weight"'),
        (lambda study, model: rc.fit(study, lambda_x=3), "no setting called lambda_x"),
        (lambda study, model: rc.forecast(model, 80, [1]), '"age"'),
        (lambda study, model: rc.validate(study, ["age"], model=model), "as it is"),
    ],
)
def test_a_mistake_is_an_input_error_that_names_it(study, model, call, cause):
    with pytest.raises(rc.InputError, match=cause):
        call(study, model)


FUNCTIONS = [name for name in rc.__all__ if name.islower() and name != "compare"]


@pytest.mark.parametrize("name", [*FUNCTIONS, pytest.param("compare", marks=pytest.mark.slow)])
def test_each_function_documents_its_arguments_and_its_example_runs(
    name, study, tmp_path, monkeypatch
):
    function = getattr(rc, name)
    for argument in inspect.signature(function).parameters:
        assert f"{argument}: " in function.__doc__
    monkeypatch.chdir(tmp_path)
    TABLE.to_csv("clinic.csv", index=False)
    model = known_model(study.cohort, (Covariate(name="age"),))
    rc.save(model, "model.json")
    names = {"rc": rc, "study": study, "model": model}
    example = doctest.DocTestParser().get_doctest(function.__doc__, names, name, None, None)
    result = doctest.DocTestRunner().run(example)
    assert result.attempted and not result.failed
