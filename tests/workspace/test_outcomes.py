"""A study with several outcomes: nothing is lost, and nothing strays, when the user switches."""

from dataclasses import replace

import pytest

from core.cohort.features import Covariate
from core.cohort.filter_settings import FilterSettings
from core.cohort.reading.settings import ReadingSettings
from core.model.settings_file import dump_settings, load_settings, parse_settings
from core.workspace.demo import demo_settings, demo_source
from core.workspace.job_queue import JobQueue
from core.workspace.shown_fits import fit_job, running_fit, shown_fit, start_fit
from core.workspace.workspace import Workspace
from tests.workspaces import store_fit

SEXUAL, URINARY = "sexual function (UCLA-PCI)", "urinary function (UCLA-PCI)"
OWN_BINS = (Covariate(name="age", edges=(50, 70)), Covariate(name="baseline", edges=(30,)))


@pytest.fixture
def workspace(tmp_path):
    """The sexual score is open, with choices of every kind."""
    queue = JobQueue(0, 5)
    opened = Workspace(tmp_path, queue)
    opened.open_source(demo_source(), demo_settings())
    model = opened.outcome.settings.model.replace(covariates=OWN_BINS).with_options(s_a=0.3)
    opened.update_settings(model=model, filters=FilterSettings(low_baseline_threshold=0.4), seed=5)
    yield opened
    queue.close()


def fit_here(workspace, fit):
    store_fit(workspace, replace(fit, model=replace(fit.model, outcome=workspace.outcome.name())))


def assert_nothing_strayed(settings):
    assert settings.filters == FilterSettings()
    assert settings.model.options.s_a == 1
    assert [each.name for each in settings.model.covariates] == ["age", "baseline"]
    assert not set(settings.model.covariates) & set(OWN_BINS)
    assert settings.seed == 5


def test_another_outcome_shares_the_covariates_and_nothing_else(workspace):
    sexual = workspace.outcome.settings
    workspace.open_outcome(URINARY)
    assert_nothing_strayed(workspace.outcome.settings)
    assert not workspace.outcome.cohort.scale.sexual_function

    bins = (Covariate(name="age"), Covariate(name="baseline", edges=(95,)))
    workspace.update_settings(model=workspace.outcome.settings.model.replace(covariates=bins))
    workspace.open_outcome(SEXUAL)
    assert workspace.outcome.settings == sexual
    workspace.update_settings(model=sexual.model.replace(covariates=OWN_BINS[1:]))
    workspace.open_outcome(URINARY)
    assert workspace.outcome.settings.model.covariates == bins[1:]


def test_reading_the_file_anew_does_not_hand_one_outcomes_choices_to_another(workspace):
    workspace.update_settings(reading=ReadingSettings(score=URINARY))
    assert_nothing_strayed(workspace.outcome.settings)
    workspace.update_settings(reading=ReadingSettings(score=SEXUAL))
    assert workspace.outcome.settings.model.covariates == OWN_BINS


def test_each_outcome_shows_only_its_own_fit_even_after_a_restart(workspace, small_fit):
    fit_here(workspace, small_fit)
    workspace.open_outcome(URINARY)
    assert shown_fit(workspace) is None
    fit_here(workspace, small_fit)

    restarted = Workspace(workspace.folder, workspace.queue)
    for outcome in (URINARY, SEXUAL):
        restarted.open_outcome(outcome)
        shown = shown_fit(restarted)
        assert (shown.current, shown.model.outcome, shown.cohort.outcome) == (
            True,
            outcome,
            outcome,
        )
    restarted.update_settings(seed=6)
    for outcome in (URINARY, SEXUAL):
        restarted.open_outcome(outcome)
        assert (shown_fit(restarted).current, shown_fit(restarted).model.outcome) == (
            False,
            outcome,
        )


def test_a_new_fit_replaces_only_its_own_outcomes(workspace):
    start_fit(workspace)
    sexual = fit_job(workspace)
    workspace.open_outcome(URINARY)
    assert running_fit(workspace) is None
    start_fit(workspace)
    earlier = fit_job(workspace)
    workspace.update_settings(seed=6)
    start_fit(workspace)
    assert (sexual.status().state, earlier.status().state) == ("queued", "cancelled")


def test_the_settings_file_repeats_every_outcome(workspace, tmp_path):
    wanted = {SEXUAL: workspace.outcome.settled_settings}
    workspace.open_outcome(URINARY)
    wanted[URINARY] = workspace.outcome.settled_settings
    path = tmp_path / "settings.json"
    path.write_bytes(dump_settings(workspace.outcomes.settled(with_model=True)))
    assert load_settings(path) == wanted[URINARY]

    workspace.open_source(demo_source())
    workspace.replace_settings(parse_settings(path.read_bytes()))
    for outcome, settings in wanted.items():
        workspace.open_outcome(outcome)
        assert load_settings(path, outcome) == workspace.outcome.settled_settings == settings
