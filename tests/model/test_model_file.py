import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from core.cohort.features import Covariate
from core.cohort.filter_settings import CovariateFilter, FilterSettings
from core.cohort.reading.settings import Condition, ReadingSettings
from core.errors import InputError
from core.forecast.forecast import forecast
from core.model.model_file import dump_models, load_model, save_model
from core.model.provenance import MeasuredAccuracy, Provenance
from core.model.settings import Settings
from core.model.settings_file import dump_settings
from core.model.study_settings import StudySettings
from tests.known_models import PATIENT, clinic_cohort, known_model, parse_model


def numbers_in(node):
    if isinstance(node, dict):
        node = list(node.values())
    if isinstance(node, list):
        return {number for child in node for number in numbers_in(child)}
    return {node} if isinstance(node, float) else set()


@pytest.mark.parametrize("boundary", ["constant", "curve"])
@pytest.mark.parametrize("n_patients", [6, 80])
def test_a_saved_model_gives_exactly_the_same_forecasts(tmp_path, boundary, n_patients):
    model = known_model(clinic_cohort(n_patients), boundary=boundary)
    save_model(model, tmp_path / "model.json")
    loaded = load_model(tmp_path / "model.json")
    for patient in (PATIENT, PATIENT.replace(seen=((2, 25), (8, 0), (12, 70)))):
        assert (
            forecast(loaded, patient).table([1, 48]).equals(forecast(model, patient).table([1, 48]))
        )
    assert dump_models(loaded) == dump_models(model)


def test_the_shared_coefficients_give_every_patient_the_same_modes():
    cohort = clinic_cohort()
    model = known_model(cohort, (Covariate(name="age"), Covariate(name="baseline", edges=(60, 80))))
    before, after = (
        each.posterior.modes(each.features.matrix(cohort.characteristics))
        for each in (model, parse_model(dump_models(model)))
    )
    for letter in "abc":
        assert getattr(after, letter) == pytest.approx(getattr(before, letter), rel=1e-5)


def test_provenance_travels_with_the_model():
    model = known_model(
        provenance=Provenance(source="A registry, 2015 to 2020"),
        accuracy=MeasuredAccuracy(folds=5, mae=12.2, coverage=0.81),
    )
    loaded = parse_model(dump_models(model))
    for name in ("provenance", "accuracy", "verdict", "summary", "settings", "simulated"):
        assert getattr(loaded, name) == getattr(model, name)
    assert {"recovery-curves", "stanli", "numpy"} <= loaded.provenance.versions.keys()


def test_the_file_holds_no_value_of_a_patient_and_no_share_of_the_cohort():
    rng = np.random.default_rng(2)
    covariates = pd.DataFrame(
        {
            "age": rng.normal(60, 8, 53),
            "diabetes": [1.0] * 2 + [0.0] * 51,
            "nerves": pd.Categorical(["spared"] * 3 + ["removed"] * 50),
        }
    )
    cohort = clinic_cohort(53, covariates=covariates)
    model = known_model(cohort, tuple(Covariate(name=name) for name in covariates))
    text = dump_models(model).decode()
    content = json.loads(text)
    assert not any(name in text for name in cohort.ids)
    private = {*covariates.age, *cohort.baseline, *cohort.characteristics.baseline}
    private |= {value for each in model.features.features for value in each.centres + each.scales}
    assert not private & numbers_in(content)
    for feature in content["models"][0]["features"][1:]:
        assert (feature["centres"], feature["scales"]) == ([0], [1])


def test_settings_that_could_name_a_patient_are_withheld():
    settings = Settings(
        reading=ReadingSettings(
            sheet="SECRET-1",
            where=(Condition(column="record", value="SECRET-2", negated=True),),
            missing_codes=("SECRET-3",),
        ),
        filters=FilterSettings(
            covariates=(
                CovariateFilter(name="label", levels=("SECRET-4", "SECRET-5")),
                CovariateFilter(name="age", maximum=75),
            )
        ),
    )
    text = dump_models(known_model(settings=settings))
    assert b"SECRET" not in text
    loaded = parse_model(text)
    assert loaded.provenance.selected_by == ("record", "label")
    assert loaded.settings.filters.covariates[1].maximum == 75


def test_a_model_whose_categories_name_patients_cannot_be_shared():
    labels = pd.DataFrame({"label": pd.Categorical([f"P{k}" for k in range(12)])})
    model = known_model(clinic_cohort(12, covariates=labels), (Covariate(name="label"),))
    with pytest.raises(InputError, match="could identify someone"):
        dump_models(model)


def edited(**changes):
    return lambda text: json.dumps({**json.loads(text), **changes}).encode()


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda text: text[: len(text) // 2], "damaged, as it is cut short"),
        (
            lambda text: text.replace(b'"high": 100.0', b'"high": 10.0'),
            "changed since it was saved",
        ),
        (edited(draws=None), "changed since it was saved"),
        (edited(version=3), "newer than this program can read"),
        (edited(version="1"), "no version number"),
        (edited(format="something else"), "not a Recovery Curves model file"),
        (lambda _: b"patient,month,score\n1,0,80\n", "not a Recovery Curves model file"),
        (lambda _: b"\x89PNG\xff\xfe", "not a Recovery Curves model file"),
        (lambda _: b"[1, 2]", "not a Recovery Curves model file"),
        (lambda _: b"[" * 100_000, "not a Recovery Curves model file"),
        (lambda _: b"", "not a Recovery Curves model file"),
        (lambda _: dump_settings(StudySettings()), "a settings file, not a model file"),
    ],
)
def test_a_damaged_foreign_or_newer_file_is_refused(spoil, message):
    with pytest.raises(InputError, match=message):
        parse_model(spoil(dump_models(known_model())))


def test_an_editor_s_spacing_and_byte_order_mark_do_no_harm():
    text = json.dumps(json.loads(dump_models(known_model())), indent=1, sort_keys=True)
    assert parse_model(text.replace("\n", "\r\n").encode("utf-8-sig")).chains == 4


def test_impossible_draws_are_refused_even_with_a_good_checksum():
    model = known_model()
    values = model.posterior.values.copy()
    values[0, -1] = 1.5
    with pytest.raises(InputError, match="outside 0 to 1"):
        parse_model(dump_models(replace(model, posterior=replace(model.posterior, values=values))))


def test_one_file_holds_several_outcomes_and_none_is_taken_for_another(tmp_path):
    models = [known_model(outcome="sexual"), known_model(outcome="urinary", boundary="curve")]
    path = tmp_path / "both.json"
    path.write_bytes(dump_models(*models))
    for model in models:
        assert dump_models(load_model(path, model.outcome)) == dump_models(model)
    for outcome in (None, "bowel"):
        with pytest.raises(InputError, match='holds "sexual" and "urinary"'):
            load_model(path, outcome)
