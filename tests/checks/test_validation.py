import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from core.checks import multi_fit as study
from core.checks.accuracy.cross_validation import CrossValidation
from core.checks.accuracy.finding import updating_sentence
from core.checks.accuracy.other_patients import validate_model
from core.checks.accuracy.validation import AccuracyCheck, with_filter_switched
from core.checks.display import record_result
from core.checks.summary import finished_checks, measured_accuracy
from core.cohort.features import Covariate, Feature, FeatureSet
from core.cohort.filters import apply_filters
from core.cohort.scale import Scale
from core.errors import InputError
from core.running.store import MemoryStore
from tests.checks.helpers import QUICK_SETTINGS, with_scores
from tests.cohorts import SMALL_SETTINGS, small_cohort

VISITS = (1, 6, 24)


def test_each_patient_is_held_out_once_with_all_his_scores():
    validation = CrossValidation(small_cohort(23), SMALL_SETTINGS)
    splits = [validation.split(fold) for fold in range(5)]
    assert sorted(name for _, test in splits for name in test.ids) == list(validation.cohort.ids)
    assert {test.n_patients for _, test in splits} == {4, 5}
    assert not any(set(train.ids) & set(test.ids) for train, test in splits)


def test_nothing_from_a_test_fold_reaches_what_is_learnt():
    """The real fit: μ and the standardisation would alter its draws."""
    cohort = small_cohort(15, visits=VISITS)
    tested = CrossValidation(cohort, QUICK_SETTINGS).fold_of_patient == 0
    witness = np.flatnonzero(tested)[0]
    others = tested & (np.arange(15) != witness)
    altered = replace(
        cohort,
        score=np.where(tested[cohort.patient], 1 - cohort.score, cohort.score),
        baseline=np.where(others, 0.11, cohort.baseline),
        covariates=cohort.covariates.assign(x1=cohort.covariates.x1 + 50 * others),
    )
    before, after = (
        CrossValidation(each, QUICK_SETTINGS).tasks[0].work() for each in (cohort, altered)
    )

    assert before.features == after.features
    np.testing.assert_array_equal(before.posterior.values, after.posterior.values)
    his = slice(0, len(VISITS))
    np.testing.assert_array_equal(before.average[his], after.average[his])
    np.testing.assert_array_equal(before.regression[his], after.regression[his])
    # The alteration did arrive, in the one place where it should.
    assert not np.allclose(before.regression, after.regression)


def test_forecasts_line_up_with_their_scores_and_partial_results_say_so(store, provisional_fits):
    cohort = small_cohort(50, visits=VISITS)
    accuracy_study = AccuracyCheck(cohort, SMALL_SETTINGS)
    assert accuracy_study.run(store).finding.status == "pass"
    validation = CrossValidation(cohort, SMALL_SETTINGS)
    held, (train, _) = validation.held_out(store), validation.split(3)
    rows = (validation.fold_of_patient[cohort.patient] == 3) & (cohort.visit == 6)
    expected = cohort.baseline[cohort.patient[rows]] * train.scaled_score[train.visit == 6].mean()
    np.testing.assert_allclose(held.by_score(held.average)[rows], expected)

    store.discard(validation.tasks[3].key)
    partial = accuracy_study.result(store)
    assert partial.overall.n["model"] == 120
    assert "These results are partial: 1 of 5 fits remain." in partial.finding.warnings
    assert not partial.sampled_enough


def test_a_failed_fold_is_shown_and_the_rest_still_count(provisional_fits, monkeypatch):
    calls, fit = [], study.fit_model

    def fail_once(*arguments, **keywords):
        calls.append(1)
        if len(calls) == 2:
            raise InputError("No luck.")
        return fit(*arguments, **keywords)

    monkeypatch.setattr(study, "fit_model", fail_once)
    accuracy = validate(small_cohort(20, visits=VISITS), SMALL_SETTINGS)
    assert accuracy.overall.n["model"] == 48
    assert any(
        "1 of 5 fits failed" in line and "fold 2: No luck." in line
        for line in accuracy.finding.warnings
    )


def test_a_category_of_one_patient_and_a_baseline_of_zero_can_be_held_out(provisional_fits):
    cohort = small_cohort(15, visits=VISITS)
    sites = pd.Categorical(["rare", *["a", "b"] * 7])
    cohort = replace(
        cohort,
        covariates=pd.DataFrame({"site": sites}),
        baseline=np.append(cohort.baseline[:-1], 0),
    )
    model = SMALL_SETTINGS.model.replace(covariates=(Covariate(name="site"),))
    accuracy = validate(cohort, SMALL_SETTINGS.replace(model=model))
    assert (accuracy.overall.n == 45).all()


def test_too_few_patients_are_refused_before_any_fit():
    with pytest.raises(InputError, match="at least 5 patients"):
        validate(small_cohort(4), SMALL_SETTINGS)


def test_the_above_baseline_filter_is_shown_to_flatter(store, provisional_fits):
    cohort = small_cohort(40)
    aided = (cohort.patient % 4 == 0) & (cohort.visit > 3)
    everyone = with_scores(
        cohort, lambda score, _, baseline: np.where(aided, baseline + 0.5, score)
    )
    settings = SMALL_SETTINGS.replace(filters=SMALL_SETTINGS.filters.replace(above_baseline=True))
    kept = apply_filters(everyone, settings.filters).cohort
    accuracy = AccuracyCheck(kept, settings, with_filter_switched(everyone, settings)).run(store)
    table = accuracy.filters.set_index("filter")
    assert list(table.patients) == [kept.n_patients, 40]
    assert table.mae["on"] == accuracy.overall.mae["model"] < table.mae["off"] - 2
    assert f"removes {40 - kept.n_patients} patients" in accuracy.finding.warnings[-1]
    assert accuracy.finding.headline.endswith(f"without it they miss by {table.mae['off']:.1f}.")


def test_a_task_carries_neither_identifiers_nor_unused_covariates():
    cohort = small_cohort(10)
    cohort = replace(cohort, covariates=cohort.covariates.assign(town=pd.Categorical(["Ys"] * 10)))
    sent = pickle.dumps([task.work for task in CrossValidation(cohort, SMALL_SETTINGS).tasks])
    assert b"x1" in sent
    assert b"town" not in sent and cohort.ids[0].encode() not in sent


def test_updating_beats_the_first_forecast_and_the_last_score(store, provisional_fits):
    cohort = small_cohort(60)
    table = AccuracyCheck(cohort, SMALL_SETTINGS, with_updating=True).run(store).updating
    rows = table[table.seen_to == 6].set_index("method")
    scores = 100 * cohort.score.reshape(60, 6)
    assert rows.mae["carried"] == pytest.approx(np.abs(scores[:, 3:] - scores[:, [2]]).mean())
    assert (rows.n == 180).all()
    assert rows.lower["before"] > 0 and rows.lower["carried"] > 0
    assert updating_sentence(table, cohort).count("better than") == 2


def test_a_result_is_found_again_only_for_its_own_data_and_settings(store, provisional_fits):
    cohort = small_cohort(15, visits=VISITS)
    accuracy = AccuracyCheck(cohort, SMALL_SETTINGS).run(store)
    record_result(store, accuracy, cohort.anonymous, SMALL_SETTINGS)
    assert list(finished_checks(store, cohort, SMALL_SETTINGS.replace(patient_word="mice"))) == [
        "accuracy"
    ]
    assert measured_accuracy(store, cohort, SMALL_SETTINGS).mae == accuracy.overall.mae["model"]
    assert not finished_checks(store, cohort, SMALL_SETTINGS.replace(seed=2))
    assert not measured_accuracy(store, small_cohort(15, 2, visits=VISITS), SMALL_SETTINGS)


def test_a_saved_model_holds_up_elsewhere_in_any_time_unit(small_fit):
    other = small_cohort(50, seed=7, visits=VISITS)
    in_years = replace(other, time=other.time / 12, visit=other.visit / 12, unit="years")
    months, years = (validate_model(small_fit.model, each) for each in (other, in_years))
    assert months.finding.status == "pass"
    np.testing.assert_allclose(years.table.mae, months.table.mae, rtol=1e-6)


def test_a_saved_model_fails_where_patients_fare_otherwise(small_fit):
    worse = with_scores(small_cohort(50, seed=7, visits=VISITS), lambda score, *_: 0.3 * score)
    assert (
        "does worse than the average shape"
        in validate_model(small_fit.model, worse).finding.headline
    )


def test_a_saved_model_refuses_another_instrument_or_a_missing_covariate(small_fit):
    cohort = small_cohort(10)
    with pytest.raises(InputError, match=r"from 0 to 100 .* from 0 to 35"):
        validate_model(small_fit.model, replace(cohort, scale=Scale(low=0, high=35)))
    with pytest.raises(InputError, match='uses "x1"'):
        validate_model(small_fit.model, replace(cohort, covariates=cohort.covariates[[]]))


def test_a_saved_model_reads_other_spellings_and_counts_whom_it_cannot_forecast(small_fit):
    """Its one column is made an indicator, so the forecasts are those of x1 = 0 and x1 = 1."""
    levels = {"levels": ("0", "yes"), "centres": (0,), "scales": (1,)}
    as_number = FeatureSet(features=(Feature(name="x1", kind="number", **levels),))
    as_category = FeatureSet(features=(Feature(name="spared", kind="category", **levels),))
    cohort = small_cohort(20, seed=7, visits=VISITS)
    answers = pd.Categorical(["unsure", None, *["0", " Yes"] * 9])
    theirs = replace(cohort, covariates=pd.DataFrame({"Spared": answers}))
    tidy = replace(cohort, covariates=pd.DataFrame({"x1": [0.0, 1.0] * 10}))

    found = validate_model(replace(small_fit.model, features=as_category), theirs)
    expected = validate_model(
        replace(small_fit.model, features=as_number), tidy.select(np.arange(20) >= 2)
    )

    assert found.overall.mae["model"] == expected.overall.mae["model"]
    assert any("leaves out 2 of 20 patients" in line for line in found.finding.warnings)
    coded = replace(cohort, covariates=pd.DataFrame({"spared": np.full(20, 2.0)}))
    with pytest.raises(InputError, match="one of 0, yes, which leaves none"):
        validate_model(replace(small_fit.model, features=as_category), coded)


def validate(cohort, settings):
    return AccuracyCheck(cohort, settings).run(MemoryStore())
