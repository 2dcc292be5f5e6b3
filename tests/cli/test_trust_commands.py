"""validate, check, sensitivity and simulate, on the pilot's quick approximation of each fit."""

import io
from argparse import Namespace
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from core.checks import multi_fit as study
from core.checks.finding import Finding
from core.cli.main import main
from core.cli.options.many_fits import report_finding
from core.cli.options.study import command_store
from core.cohort.filter_settings import CovariateFilter
from core.model.model_file import save_model
from tests.checks.helpers import use_provisional_fits, with_scores
from tests.cohorts import small_cohort


@pytest.fixture
def command(tmp_path, monkeypatch, capsys, small_fit):
    monkeypatch.setenv("RECOVERY_CURVES_HOME", str(tmp_path / "home"))
    monkeypatch.setenv("RECOVERY_CURVES_DEBUG", "1")
    monkeypatch.setattr("core.cli.options.study.LoadedStudy.fit", lambda *_: small_fit)
    use_provisional_fits(monkeypatch)

    def run(name, *flags, cohort=None):
        file = [write(cohort or small_cohort(), tmp_path / "scores.csv"), "--range=0:100"]
        covariate = [] if "--model" in flags else ["--covariate=x1"]
        words = [] if name == "simulate" else [*file, *covariate]
        status = main([name, *map(str, [*words, *flags])])
        out, err = capsys.readouterr()
        warnings = [line for line in err.splitlines() if line.startswith("warning:")]
        table = pd.read_csv(io.StringIO(out)) if out else None
        return SimpleNamespace(status=status, table=table, err=err, warnings=warnings)

    return run


def write(cohort, path):
    patient = np.append(np.arange(cohort.n_patients), cohort.patient)
    columns = {
        "patient": np.array(cohort.ids)[patient],
        "month": np.append(np.zeros(cohort.n_patients), cohort.time),
        "score": 100 * np.append(cohort.baseline, cohort.score),
        "x1": cohort.covariates.x1.to_numpy()[patient],
    }
    pd.DataFrame(columns).sort_values(["patient", "month"]).to_csv(path, index=False)
    return path


def test_validate_prints_its_table_and_a_second_run_refits_nothing(command, monkeypatch):
    first = command("validate")
    assert (first.status, first.warnings) == (0, [])
    assert list(first.table) == ["method", "visit", "n", "mae", "se", "coverage"]
    overall = first.table[first.table.visit == "all"]
    assert list(overall.method) == ["model", "average", "regression", "class-median"]
    assert 0.7 < overall.coverage.iloc[0] < 0.9
    assert "5 of 5 fits finished" in first.err

    monkeypatch.setattr(study, "fit_model", None)
    pd.testing.assert_frame_equal(command("validate").table, first.table)
    assert set(command("validate", "--table=updating").table.method) == {
        "before",
        "updated",
        "carried",
    }
    assert command("validate", "--seed=2").status == 2


def test_validate_warns_of_an_outcome_that_ends_above_baseline(command):
    gains = with_scores(small_cohort(20), lambda score, visit, baseline: score + 0.5 * (visit > 3))
    warnings = "\n".join(command("validate", cohort=gains).warnings)
    assert "ends above baseline" in warnings
    assert "worse than the average shape" in warnings


def test_validate_exits_3_when_a_fold_misses_its_rule(command, monkeypatch):
    fit_one = study.fit_one
    monkeypatch.setattr(
        "core.checks.accuracy.cross_validation.fit_one",
        lambda *given: (fit_one(*given)[0], "Stuck."),
    )
    done = command("validate", "--no-cache", cohort=small_cohort(10))
    assert done.status == 3 and len(done.table)
    assert any("5 of 5 fits missed the convergence rule" in line for line in done.warnings)
    assert not command_store(Namespace(no_cache=False)).folder.exists()


def test_a_scheduler_gets_the_fits_and_the_user_is_told_where_the_data_goes(command, monkeypatch):
    asked = []

    def open_executor(*where):
        asked.append(where)
        return ThreadPoolExecutor(1)

    monkeypatch.setattr("core.running.batch.open_executor", open_executor)
    done = command("validate", "--scheduler=SOMEWHERE", cohort=small_cohort(10))
    assert asked == [(None, "SOMEWHERE")]
    assert "Patient data goes to the scheduler at SOMEWHERE and to its workers" in done.err


def test_a_doubtful_verdict_without_a_cause_is_itself_the_warning(capsys):
    report_finding(Finding(status="pass", headline="Fine."))
    report_finding(Finding(status="fail", headline="Worse."))
    assert capsys.readouterr().err == "Fine.\nwarning: Worse.\n"


def test_validate_tests_a_saved_model_as_it_is(command, small_fit, tmp_path):
    save_model(small_fit.model, tmp_path / "model.json")
    done = command("validate", "--model", tmp_path / "model.json", cohort=small_cohort(seed=5))
    assert (done.status, done.table.n.max()) == (0, 240)
    sited = small_fit.model.settings.filters.with_rule(CovariateFilter(name="site", minimum=3))
    local = replace(small_fit.model, settings=small_fit.model.settings.replace(filters=sited))
    save_model(local, tmp_path / "model.json")
    assert command("validate", "--model", tmp_path / "model.json").status == 0
    refused = command("validate", "--model", tmp_path / "model.json", "--prior=s_a=2")
    assert refused.status == 2 and "leave out --prior" in refused.err


def test_check_prints_each_table(command):
    statistics = command("check")
    assert (statistics.status, len(statistics.table), statistics.warnings) == (0, 6, [])
    assert len(command("check", "--table=boundary").table) == 12
    curves = command("check", "--patient=S00003").table
    assert set(curves.patient) == {"S00003"} and curves.stage.nunique() == 3
    assert command("check", "--patient=nobody").status == 2
    forms = command("check", "--table=remedy", cohort=small_cohort(10)).table
    assert list(forms.boundary) == ["constant", "curve"]


def test_sensitivity_is_quick_without_a_grid_and_runs_only_the_grids_given(command):
    assert len(command("sensitivity").table) == 6
    swept = command("sensitivity", "--lambda=10,30", cohort=small_cohort(10))
    assert set(swept.table.sweep) == {"current", "lambda"}
    assert "10 of 10 fits finished" in swept.err
    for grid in ("--s=1,x", "--s=-1", "--s=none"):
        assert command("sensitivity", grid).status == 2


def test_simulate_prints_both_studies(command):
    done = command("simulate", "--sizes=10,30", "--data-sets=2", "--clean=30", "--noise=5")
    assert done.status == 0
    assert done.table.groupby("study").size().to_dict() == {"recovery": 26, "contamination": 26}
    assert command("simulate", "--sizes=3,30").status == 2
