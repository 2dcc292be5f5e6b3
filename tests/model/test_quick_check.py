"""The check that ends every fit."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from core import interface as rc
from core.cli.main import main
from core.cohort.features import Covariate
from core.cohort.scale import Scale
from core.errors import InputError
from core.explore.dropout import worse_off_leavers
from core.forecast.consultation import Consultation, default_goal
from core.forecast.forecast import forecast
from core.forecast.patient import Patient
from core.model import misses
from core.model.fitting import fit_model, provisional_fit
from core.model.model_file import load_model
from core.model.paper.posterior import PaperPosterior
from core.model.quick_check import with_cautions
from core.model.settings import ModelSettings, Settings
from core.reports.handout import handout_pdf
from core.running.fit_cache import cached_fit
from tests.cohorts import DATA, SMALL_TRUTH, cohort_from_long, small_cohort
from tests.known_models import known_model
from tests.model.level_family import LevelFamily, LevelFit
from tests.papers import says, text_of

BRIEF = ["--chains=2", "--warmup=20", "--samples=20"]
LEVEL = Settings(model=ModelSettings(family=LevelFamily.name))


def true_model(cohort):
    """The one that `small_cohort` draws from."""
    return known_model(
        cohort, (Covariate(name="x1"),), posterior=PaperPosterior(SMALL_TRUTH.values)
    )


def verdict_on(cohort, model=None):
    return with_cautions(LevelFit(model or true_model(cohort), None), cohort).model.verdict


def with_scores(cohort, rows, score):
    return replace(cohort, score=np.where(rows, score, cohort.score))


def answering(cohort, rows):
    names = ("patient", "time", "visit", "score")
    return replace(cohort, **{name: getattr(cohort, name)[rows] for name in names})


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(*words):
        status = main([str(word) for word in words])
        lines = capsys.readouterr().err.splitlines()
        return status, lines, [line for line in lines if line.startswith("warning: ")]

    return run


@pytest.mark.parametrize("n_patients", [3, 12, 40, 150])
def test_it_is_quiet_on_a_cohort_from_the_model(n_patients):
    verdict = verdict_on(small_cohort(n_patients, seed=n_patients))
    assert verdict.compared and not verdict.advised_family
    assert not any("do not match" in caution for caution in verdict.cautions)


def test_a_stated_chance_is_the_share_among_many_patients_from_the_model():
    cohort = small_cohort(100)
    model, rng = true_model(cohort), np.random.default_rng(1)
    curves = SMALL_TRUTH[np.zeros(400, dtype=int)].draw_curves(cohort.covariates.to_numpy(), rng)
    scores = SMALL_TRUTH[np.zeros(400, dtype=int)].draw_scores(
        curves.level(cohort.baseline, 3), rng
    )
    found = misses.find_misses(model, with_scores(cohort, cohort.visit == 3, 1.0))
    stated = {each.event: each.stated for each in found if each.group is None}
    assert stated[misses.Event("at least", 0.3)] == pytest.approx((scores >= 0.3).mean(), abs=0.02)
    assert stated[misses.Event("baseline")] == pytest.approx(
        (scores >= cohort.baseline).mean(), abs=0.02
    )
    assert {each.visit for each in found} == {3}


def test_a_miss_within_one_group_is_found_where_the_whole_cohort_agrees():
    cohort = small_cohort(120)
    mirrored = replace(cohort, covariates=-cohort.covariates)
    (caution,) = verdict_on(mirrored).cautions
    assert "among patients with x1" in caution


def test_a_large_cohort_is_sampled(monkeypatch):
    monkeypatch.setattr(misses, "MOST_PATIENTS", 30)
    cohort = small_cohort(90)
    spoilt = with_scores(cohort, cohort.visit == 1, 1.0)
    assert misses.find_misses(true_model(cohort), spoilt)[0].n == 30


def test_a_share_that_rests_on_under_five_patients_is_not_given():
    cohort = small_cohort(50)

    def caution(exceptions):
        rows = (cohort.visit == 1) & (cohort.patient >= exceptions)
        return verdict_on(with_scores(cohort, rows, 1.0)).cautions[0]

    assert len({caution(n) for n in range(5)}) == 1
    assert caution(0).endswith("the best score (100), but more than 90 in 100 did.")
    assert caution(10).endswith("but about 80 in 100 did.")


def test_the_papers_model_misses_simulated_continence():
    table = pd.read_csv(DATA / "simulated-epic.csv").query("patient <= 'P0100'")
    cohort = cohort_from_long(table.rename(columns={"month": "time", "urinary": "score"}))
    verdict = verdict_on(cohort, provisional_fit(cohort, Settings()))
    assert "At 1 month" in verdict.cautions[0]
    assert verdict.advised_family == "flexible"


def test_a_miss_is_repeated_everywhere_and_changes_no_exit_status(command):
    words = ["--covariate=baseline", "--chains=2", "--warmup=30", "--samples=100"]
    _, _, warnings = command("fit", DATA / "simulated-ipss.csv", *words, "--out=model.json")
    model = load_model("model.json")
    (caution,) = model.verdict.cautions
    line = f"warning: {caution} Fit it again with --family flexible."
    assert line in warnings

    model = replace(model, verdict=model.verdict.replace(status="converged", advice=()))
    rc.save(model, "model.json")
    status, _, warnings = command("predict", "model.json", "--baseline=18")
    assert (status, warnings) == (0, [line])
    with pytest.warns(rc.RecoveryWarning, match="do not match"):
        rc.forecast(model, 18, [12])
    result = forecast(model, Patient(baseline=18))
    pdf = handout_pdf(Consultation(result, default_goal(model), "men"))
    assert says(pdf, caution)
    assert "family" not in text_of(pdf)


def test_a_family_without_an_alternative_advises_none():
    verdict = fit_model(small_cohort(100), LEVEL).model.verdict
    assert verdict.amber and verdict.advised_family is None
    assert verdict.warnings("--family {}") == list(verdict.cautions)


def test_a_fit_that_was_stored_unchecked_is_checked_as_it_is_loaded(monkeypatch):
    cohort = small_cohort(100, seed=8)
    with monkeypatch.context() as patch:
        patch.setattr("core.model.fitting.with_cautions", lambda fit, _: fit)
        assert not cached_fit(cohort, LEVEL).model.verdict.cautions
    monkeypatch.delattr("core.running.fit_cache.fit_model")
    assert cached_fit(cohort, LEVEL).model.verdict.cautions


@pytest.mark.parametrize("flipped", [False, True])
@pytest.mark.parametrize(("leavers", "warns"), [("worst", True), ("best", False), ("any", False)])
def test_the_forecast_may_be_too_hopeful_only_if_those_who_left_were_worse(leavers, warns, flipped):
    cohort = replace(small_cohort(60), scale=Scale(low=0, high=100, higher_is_worse=flipped))
    rank = cohort.score[cohort.visit == 6].argsort().argsort()
    left = {"worst": rank < 24, "best": rank >= 36, "any": rank % 3 == 1}[leavers]
    cautions = verdict_on(answering(cohort, (cohort.visit <= 6) | ~left[cohort.patient])).cautions
    hopeful = (
        "About 40 in 100 of the study's patients stopped answering, and they were doing worse than "
        "those who stayed, so the forecast may be too hopeful."
    )
    assert [each for each in cautions if "hopeful" in each] == [hopeful] * warns


def test_the_drop_out_of_a_small_untidy_cohort_is_found():
    cohort = rc.read(DATA / "odd/random-labels.csv", range=(0, 100)).cohort
    assert worse_off_leavers(cohort) == 26 / 60


def test_days_typed_as_months_are_queried_by_predict_with_a_constant_covariate(command):
    words = ["--range=0:100", "--family=level", "--covariate=baseline", "--out=model.json"]
    _, lines, _ = command("fit", DATA / "odd/same-baseline.csv", *words)
    assert any(line.startswith('"baseline" was left out') for line in lines)
    status, _, warnings = command("predict", "model.json", "--baseline=100", "--seen=90=40,365=60")
    assert (status, sum("Are these days?" in line for line in warnings)) == (0, 1)


def test_one_visit_is_warned_of_once_by_the_fit_and_by_the_forecast(command):
    words = [DATA / "odd/one-visit.csv", "--range=0:100", "--family=level", "--out=model.json"]
    for run in (("fit", *words), ("predict", "model.json", "--baseline=80")):
        status, _, warnings = command(*run)
        assert (status, sum("only one visit, 12 months" in line for line in warnings)) == (0, 1)


def test_yes_or_no_gets_a_chance_at_each_visit_and_from_the_papers_model_a_warning(command):
    command("fit", DATA / "odd/yes-no.csv", "--range=0:1", *BRIEF, "--out=model.json")
    _, lines, warnings = command("predict", "model.json", "--baseline=1")
    assert sum(line.endswith("have the best score, 1.") for line in lines) == 6
    assert not any("recover" in line for line in lines)
    assert any("--family flexible" in line for line in warnings)


def test_a_constant_covariate_is_left_out_and_may_still_be_given():
    constant = pd.DataFrame({"dose": 2.0, "site": pd.Categorical(["A"] * 40), "age": range(40)})
    cohort = replace(small_cohort(), covariates=constant, baseline=np.ones(40))
    chosen = [*(Covariate(name=name) for name in ("dose", "site", "baseline", "age"))]
    for covariates, used in [(chosen, ("age",)), ([Covariate(name="age", edges=(70,))], ())]:
        settings = LEVEL.replace(model=LEVEL.model.replace(covariates=covariates))
        model = fit_model(cohort, settings).model
        assert model.features.column_names == used
        assert [note.partition(" was left out")[0] for note in model.verdict.advice] == [
            f'"{each.name}"' for each in covariates if each.name not in used
        ]
        given = {each.name: 3 for each in covariates if each.name != "baseline"}
        result = forecast(model, Patient(baseline=100, covariates=given))
        assert tuple(result.patient.covariates) == used


@pytest.mark.parametrize("settings", [Settings(), LEVEL], ids=["paper", "level"])
def test_a_constant_outcome_is_refused_before_sampling(settings):
    cohort = with_scores(small_cohort(), True, 0.4)
    for start in (fit_model, provisional_fit):
        with pytest.raises(InputError, match='Every follow-up score of "score" is the same'):
            start(cohort, settings)
