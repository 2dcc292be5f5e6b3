"""The Python names that release a9cb163 documents. Later releases may add to them."""

import inspect
import json

import numpy as np
import pandas as pd
import pytest

from core import interface as rc
from tests.release.using import CLINIC, MODEL, SETTINGS, SEXUAL, command

pytestmark = pytest.mark.filterwarnings("ignore::core.interface.RecoveryWarning")
SHORTEST = {"chains": 2, "warmup": 20, "draws": 20}
NEEDED = inspect.Parameter.empty
# The arguments that may be given by place, then those given by name, with their defaults.
SIGNATURES = {
    "read": ({"data": NEEDED}, {"filters": None, "settings": None}),
    "fit": ({"study": NEEDED, "covariates": None}, {}),
    "forecast": (
        {"model": NEEDED, "baseline": NEEDED, "times": NEEDED, "covariates": None, "seen": None},
        {},
    ),
    "validate": ({"study": NEEDED, "covariates": None}, {"model": None}),
    "save": ({"model": NEEDED, "path": NEEDED}, {}),
    "load": ({"path": NEEDED}, {}),
    "draws": ({"model": NEEDED}, {}),
}
DEFAULTS = {
    **{"seed": 1, "boundary": "constant", "engine": "stanli"},
    **{"s_a": 1, "s_b": 1, "s_c": 1, "max_draws": 8000, "max_rhat": 1.01, "min_ess": 400},
    **{"lambda_a": 10, "lambda_b": 10, "lambda_c": 10, "lambda_m": 10},
}
OPTIONS = (*DEFAULTS, *SHORTEST, "mu_a", "mu_b", "mu_c")


@pytest.fixture(scope="module")
def study():
    return rc.read(CLINIC, score=SEXUAL)


@pytest.fixture(scope="module")
def model(study):
    with pytest.warns(rc.RecoveryWarning, match="did not converge"):
        return rc.fit(study, ["baseline"], warmup=20, draws=20)


@pytest.mark.parametrize("name", SIGNATURES)
def test_a_function_keeps_its_arguments_and_defaults(name):
    by_place, by_name = SIGNATURES[name]
    signature = inspect.signature(getattr(rc, name))
    assert list(signature.bind(*by_place).arguments) == list(by_place)
    signature.bind(**by_place, **by_name)
    signature.bind(**{key: None for key, default in by_place.items() if default is NEEDED})
    for key, default in (by_place | by_name).items():
        assert default is NEEDED or signature.parameters[key].default is default


def test_the_names_and_their_classes(study, model):
    classes = {"InputError", "RecoveryModel", "RecoveryWarning", "Study"}
    assert set(rc.__all__) >= classes | set(SIGNATURES)
    assert issubclass(rc.InputError, ValueError)
    assert issubclass(rc.RecoveryWarning, UserWarning)
    assert isinstance(study, rc.Study)
    assert isinstance(model, rc.RecoveryModel)
    assert isinstance(rc.load(str(MODEL)), rc.RecoveryModel)


def test_a_models_attributes_and_draws(model):
    assert (model.chains, model.outcome, model.unit) == (4, SEXUAL, "months")
    assert model.verdict.converged is False
    assert "did not converge" in model.verdict.headline
    assert list(model.parameter_names) == [
        *("z_A", "z_B", "z_C", "b_A[baseline]", "b_B[baseline]", "b_C[baseline]"),
        *("phi_A", "phi_B", "phi_C", "phi_M", "theta", "p"),
    ]
    draws = rc.draws(model)
    assert list(draws) == list(model.parameter_names)
    assert {values.shape for values in draws.values()} == {(4, 20)}


def test_the_defaults_written_out_change_nothing(study, model):
    again = rc.fit(study, {"baseline": ()}, warmup=20, draws=20, chains=4, **DEFAULTS)
    np.testing.assert_equal(rc.draws(again), rc.draws(model))


def test_the_options_give_the_draws_of_their_flags(study, tmp_path):
    priors = {"mu_a": 0.3, "mu_b": 0.6, "mu_c": 4, "s_a": 0.5, "s_b": 0.6, "s_c": 0.7}
    priors |= {"lambda_a": 11, "lambda_b": 12, "lambda_c": 13, "lambda_m": 14}
    model = rc.fit(study, {"age": (60,)}, seed=3, boundary="curve", **priors, **SHORTEST)
    outcome = command(
        *("fit", CLINIC, "--score", SEXUAL, "--covariate", "age:60", "--seed", 3),
        *("--boundary", "curve", "--chains", 2, "--warmup", 20, "--samples", 20),
        *(f"--prior={name}={value}" for name, value in priors.items()),
        *("--out", tmp_path / "model.json", "--draws", tmp_path / "draws.csv"),
    )
    assert outcome.status == 3
    expected = pd.read_csv(tmp_path / "draws.csv")
    assert list(expected) == ["chain", "draw", *model.parameter_names]
    for name, values in rc.draws(model).items():
        np.testing.assert_allclose(values.ravel(), expected[name], rtol=1e-9)


@pytest.mark.parametrize("call", [rc.fit, rc.validate])
@pytest.mark.parametrize("name", OPTIONS)
def test_each_option_is_known_and_checked(study, call, name):
    with pytest.raises(rc.InputError, match=name) as refusal:
        call(study, **{name: -1})
    assert "no setting called" not in str(refusal.value)


def test_a_saved_model_forecasts_and_is_tested(study, model, tmp_path):
    rc.save(model, tmp_path / "model.json")
    saved = rc.load(tmp_path / "model.json")
    with pytest.warns(rc.RecoveryWarning, match="did not converge"):
        table = rc.forecast(saved, baseline=80, times=[1, 12])
    assert list(table)[:6] == ["time", "median", "lower", "upper", "level_lower", "level_upper"]
    pd.testing.assert_frame_equal(table, rc.forecast(model, 80, [1, 12]), atol=0.11)
    accuracy = rc.validate(study, model=saved, seed=2)
    assert list(accuracy)[:6] == ["method", "visit", "n", "mae", "se", "coverage"]
    assert len(accuracy.query("method == 'model' and visit == 'all'")) == 1


def test_a_forecast_has_the_numbers_of_the_command():
    table = rc.forecast(rc.load(MODEL), 80, [12, 24], {"age": 58}, {1: 25})
    words = ("--baseline=80", "--times=12,24", "--set=age=58", "--seen=1=25", "--level-range")
    printed = command("predict", MODEL, *words).table
    np.testing.assert_allclose(table[printed.columns], printed)


def removals(data=CLINIC, **choices):
    return [note for note in rc.read(data, **choices).notes if note.endswith("removed.")]


def test_filters_and_settings_choose_the_patients():
    presets = [removals(score=SEXUAL, filters=name) for name in ("none", "low-baseline", "paper")]
    assert list(map(len, presets)) == [0, 1, 2]
    assert removals(score=SEXUAL) == removals(pd.read_csv(CLINIC), score=SEXUAL) == presets[2]
    assert len(removals(score="urinary function (UCLA-PCI)")) == 1
    assert "72" in " ".join(removals(settings=SETTINGS))
    assert (
        len(removals(settings=str(SETTINGS), filters="paper"))
        == len(removals(settings=SETTINGS)) + 1
    )


def _long(table, path):
    table.to_csv(path / "long.csv", sep="|", decimal=",", encoding="cp1252", index=False)
    return path / "long.csv", {
        **{"encoding": "cp1252", "separator": "|", "decimal": ",", "layout": "long"},
        **{"id": "patient", "time": "month", "score": "score", "unit": "months"},
        **{"schedule": (1, 4, 12, 24), "range": (0, 100), "higher_is_worse": False},
        "where": [{"column": "age", "value": "0", "negated": True}],
        **{"missing_codes": ["-9"], "out_of_range": "missing", "unreadable": "missing"},
        **{"repeats": "first", "shared_ids": "separate", "private": ["nerve sparing"]},
        "remedies": [{"name": "age", "missing": "drop", "changing": "last"}],
    }


def _labelled(table, path):
    table = table.assign(stop=table.month.map("stop {}".format))
    table.to_excel(path / "book.xlsx", sheet_name="Scores", startrow=2, index=False)
    return path / "book.xlsx", {
        **{"sheet": "Scores", "header_row": 3, "score": "score", "instrument": "epic-26"},
        **{"time": "stop", "exact_time": "month", "unit": "months"},
        "visit_times": [{"label": f"stop {n}", "time": n} for n in table.month.unique().tolist()],
    }


def _dated(table, _):
    start = pd.Timestamp("2020-02-03")
    asked = start + pd.to_timedelta(table.month * 30.4375, "D")
    before = table.patient.map(table[table.month == 0].set_index("patient").score)
    table = table.assign(cut=f"{start:%d/%m/%Y}", asked=asked.dt.strftime("%d/%m/%Y"), was=before)
    return table[table.month > 0].drop(columns="month"), {
        **{"treatment_date": "cut", "survey_date": "asked", "date_order": "day-first"},
        **{"score": "score", "baseline": "was", "range": (0, 100)},
    }


def test_every_reading_entry_is_taken(tmp_path):
    table = pd.read_csv(CLINIC).iloc[:, :-1].rename(columns={SEXUAL: "score"})
    expected = removals(table, range=(0, 100), filters="paper")
    assert len(expected) == 2
    used = set()
    for layout in (_long, _labelled, _dated):
        data, entries = layout(table, tmp_path)
        assert removals(data, filters="paper", **entries) == expected
        used |= set(entries)
    assert used == set(json.loads(SETTINGS.read_text(encoding="utf-8"))["reading"])


@pytest.mark.parametrize(
    "call",
    [
        lambda study: rc.read("absent.csv"),
        lambda study: rc.read(CLINIC, score="absent"),
        lambda study: rc.read(CLINIC, score=SEXUAL, filters="all"),
        lambda study: rc.read(CLINIC, score=SEXUAL, colour="red"),
        lambda study: rc.fit(study, ["weight"]),
        lambda study: rc.fit(study, lambda_x=3),
        lambda study: rc.load(SETTINGS),
        lambda study: rc.forecast(rc.load(MODEL), 180, [1], {"age": 58}),
        lambda study: rc.validate(study, ["age"], model=rc.load(MODEL)),
    ],
)
def test_a_mistake_is_an_input_error(study, call):
    with pytest.raises(rc.InputError):
        call(study)
