"""Files saved by any release must open in this one, and mean what they meant."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit

from core.cohort.filters import apply_filters
from core.cohort.reading.intake import read_cohort
from core.cohort.reading.source import Source
from core.forecast.groups.curves import class_curves
from core.model import model_file, settings_file
from tests.cohorts import DATA
from tests.stored_formats import FOLDER, SETTINGS, answers

MODELS = sorted(path.name for path in FOLDER.glob("model-*.json"))
SETTINGS_FILES = sorted(path.name for path in FOLDER.glob("settings-*.json"))


def stored(name):
    return json.loads((FOLDER / name).read_text(encoding="utf-8"))


def entry_names(node):
    """Every key, with those above it. The versions of libraries may come and go."""
    if isinstance(node, list):
        return set().union(*map(entry_names, node))
    if not isinstance(node, dict):
        return set()
    inner = {key: entry_names(child) for key, child in node.items() if key != "versions"}
    return {*node, *(f"{key}.{name}" for key, names in inner.items() for name in names)}


@pytest.mark.parametrize(
    ("names", "form", "again"),
    [
        (
            MODELS,
            model_file.FORMAT,
            lambda path: model_file.dump_models(model_file.load_model(path)),
        ),
        (
            SETTINGS_FILES,
            settings_file.FORMAT,
            lambda path: settings_file.dump_settings(
                settings_file.parse_settings(path.read_bytes())
            ),
        ),
    ],
    ids=["model", "settings"],
)
def test_each_version_has_a_file_and_a_new_entry_needs_a_new_version(names, form, again):
    """An earlier release would call an entry that it does not know a mistake, and not newer."""
    assert {stored(name)["version"] for name in names} == set(range(1, form.version + 1))
    for name in (name for name in names if stored(name)["version"] == form.version):
        assert entry_names(json.loads(again(FOLDER / name))) == entry_names(stored(name))


@pytest.mark.parametrize("name", MODELS)
def test_a_stored_model_gives_its_stored_forecasts(name):
    model = model_file.load_model(FOLDER / name)
    for case in stored(f"forecasts-of-{name}"):
        for column, values in answers(model, case).items():
            # Which draws an update keeps can turn on the last digit of a library's arithmetic.
            slack = 0.3 if "seen" in case["patient"] else 0.01
            assert values == pytest.approx(case["answers"][column], abs=slack), column
    assert class_curves(model).classes


def test_the_documented_recipe_gives_the_stored_median():
    """docs/file-formats.md, followed with none of the project's code."""
    file, rng = stored("model-2-constant.json")["models"][0], np.random.default_rng(0)
    case = stored("forecasts-of-model-2-constant.json")[0]
    draws = pd.DataFrame(
        dict(zip(file["draws"]["parameters"], file["draws"]["values"], strict=True))
    )
    draws = pd.concat([draws] * 2000)
    age = file["features"][0]
    columns = {
        "age": (58 - age["centres"][0]) / age["scales"][0],
        "nerves=spared": 1,
        "baseline=80 and over": 1,
    }
    eta, k = {}, {letter: 1 / draws[f"phi_{letter}"] - 1 for letter in "ABC"}
    for letter in "ABC":
        effects = sum(draws[f"b_{letter}[{name}]"] * x for name, x in columns.items())
        eta[letter] = draws[f"z_{letter}"] + effects
    a, b = (rng.beta(1 + k[p] * expit(eta[p]), 1 + k[p] * expit(-eta[p])) for p in "AB")
    c = rng.gamma(k["C"] + 1, np.exp(eta["C"]) / k["C"])
    medians = [np.median(80 * (1 - a) * (1 - b * np.exp(-time / c))) for time in case["times"]]
    assert medians == pytest.approx(case["answers"]["median"], abs=0.2)


@pytest.mark.parametrize("name", SETTINGS_FILES)
def test_stored_settings_describe_the_same_study(name):
    settings = settings_file.load_settings(FOLDER / name)
    assert settings == SETTINGS
    intake = read_cohort(Source.from_path(DATA / "simulated-237.csv"), settings.reading)
    cohort = apply_filters(intake.cohort, settings.filters).cohort
    table = pd.read_csv(DATA / "simulated-237.csv").dropna()
    kept = table.query("month == 0 and score >= 30 and age <= 70").patient
    later = table[table.patient.isin(kept) & table.month.between(1, 36)]
    assert np.sort(100 * cohort.score) == pytest.approx(np.sort(later.score))
