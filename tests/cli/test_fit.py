import numpy as np
import pandas as pd
import pytest

from core.cli.main import main
from core.cli.options.model import parse_covariate
from core.model.model_file import load_model
from tests.cohorts import DATA

BRIEF = ["--warmup", "20", "--samples", "20"]


@pytest.fixture
def fit(tmp_path):
    table = pd.read_csv(DATA / "simulated-237.csv")
    table[table.patient.isin(table.patient.unique()[:12])].to_csv(tmp_path / "few.csv", index=False)
    words = ["fit", str(tmp_path / "few.csv"), "--range", "0:100", "--filters", "none"]
    files = ["--out", str(tmp_path / "model.json"), "--draws", str(tmp_path / "draws.csv")]
    return lambda *more: main([*words, *files, *more])


def test_fit_saves_the_model_and_its_draws(fit, tmp_path, capsys):
    assert fit("--covariate", "age", "--prior", "s_b=0.5", "--source", "A test") == 0
    output = capsys.readouterr()
    assert output.out == ""
    assert "The fit converged" in output.err
    model, draws = load_model(tmp_path / "model.json"), pd.read_csv(tmp_path / "draws.csv")
    assert (model.posterior.priors.s, model.provenance.source) == ((1, 0.5, 1), "A test")
    assert list(draws) == ["chain", "draw", *model.parameter_names]
    assert set(draws.chain) == {1, 2, 3, 4}
    spreads = draws.filter(like="phi_")
    np.testing.assert_allclose(spreads, model.posterior.phi, atol=1e-6)


def test_a_fit_that_has_not_converged_is_saved_marked_and_exits_3(fit, tmp_path, capsys):
    assert fit(*BRIEF) == 3
    assert "warning: The fit did not converge" in capsys.readouterr().err
    assert not load_model(tmp_path / "model.json").verdict.converged


def test_a_seed_repeats_exactly_whatever_was_run_before(fit, tmp_path):
    def draws(*more):
        fit(*BRIEF, *more)
        return (tmp_path / "draws.csv").read_bytes()

    first = draws("--seed", "7")
    assert draws("--seed", "8") != first
    assert draws("--seed", "7") == first
    assert draws("--seed", "7", "--no-cache") == first


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--prior", "kappa=1"], 'no hyperparameter called "kappa"'),
        (["--prior", "mu_a=high"], "has no number"),
        (["--prior", "mu_a=1.5"], "mu_a"),
        (["--covariate", "height"], 'no covariate called "height"'),
        (["--covariate", "age:65:55"], "out of order"),
        (["--covariate", "age", "--covariate", "age:60"], "listed twice"),
        (["--chains", "1"], "chains"),
        (["--seed", "-1"], "seed"),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(fit, tmp_path, capsys, words, cause):
    assert fit(*words) == 2
    assert cause in capsys.readouterr().err.splitlines()[-1]
    assert not (tmp_path / "model.json").exists()


def test_a_covariates_name_may_hold_a_colon():
    covariate = parse_covariate("PSA: at entry:4:10.5")
    assert (covariate.name, covariate.edges) == ("PSA: at entry", (4, 10.5))
