"""What visitors see while real workers are busy, killed or lost in a restart."""

import pytest

from core.cohort.filter_settings import FILTER_PRESETS
from core.model.settings import SamplerSettings
from pages.shared import navigation
from pages.shared.visitor import visitors
from tests.cohorts import SMALL_SETTINGS, small_cohort
from tests.pages.reading import button, finish_jobs, page_text, workspace_of
from tests.workspaces import open_cohort, wait_until, workers_of

QUICK = SMALL_SETTINGS.replace(
    filters=FILTER_PRESETS["none"],
    sampler=SamplerSettings(chains=2, warmup=30, draws=20, min_ess=20, max_rhat=1.2, max_draws=100),
)


@pytest.fixture
def held_fit(open_page):
    """A new visitor who has pressed Fit. Workers are held still, so the fit cannot end."""

    def start(**opened):
        app = open_page(
            navigation.CURVES, **(opened or {"cohort": small_cohort(10), "settings": QUICK})
        )
        if opened:
            workspace_of(app).update_settings(seed=2)
        button(app.run(), "Fit again" if opened else "Fit the model").click().run()
        for worker in workers_of():
            worker.suspend()
        return app

    return start


def test_five_visitors_see_their_own_place_and_can_use_other_pages(held_fit):
    apps = [held_fit() for _ in range(5)]
    assert len(workers_of()) == 2
    assert all("Fit is running" in page_text(app) for app in apps[:2])
    for place, app in enumerate(apps[2:], start=1):
        assert f"Fit is number {place} in the queue" in page_text(app)
    button(apps[2], "Cancel").click().run()
    assert "Cancelled" in page_text(apps[2])
    last = apps[4].switch_page(navigation.FILTERS).run()
    assert "Fit is number 2 in the queue" in page_text(last)
    assert last.title[0].value == "Filters"


@pytest.mark.slow
def test_new_data_during_a_fit_keeps_that_fit_and_marks_it_out_of_date(held_fit):
    app = held_fit()
    open_cohort(workspace_of(app), small_cohort(10, seed=2), QUICK)
    assert "earlier data or settings is under way" in page_text(app.run())
    for worker in workers_of():
        worker.resume()
    assert "Out of date" in finish_jobs(app).warning[0].value
    open_cohort(workspace_of(app), small_cohort(10), QUICK)
    assert "Fit is current" in page_text(app.run())


def test_a_killed_worker_is_explained_and_the_earlier_fit_stays(held_fit, small_fit):
    app = held_fit(cohort=small_cohort(), fit=small_fit)
    (worker,) = workers_of()
    worker.kill()
    assert "stopped unexpectedly" in finish_jobs(app).error[0].value
    assert app.get("vega_lite_chart")
    assert not button(app, "Try again").disabled


@pytest.mark.slow
def test_a_study_resumes_after_a_restart_without_repeating_a_fit(open_page):
    app = open_page(navigation.ACCURACY, cohort=small_cohort(20), settings=QUICK)
    next(each for each in app.button if each.label.endswith("fits)")).click().run()
    store = workspace_of(app).folder / "studies"
    finished = {
        path: path.stat().st_mtime_ns for path in wait_until(lambda: list(store.glob("*.npz")))
    }
    visitors.clear()
    assert "interrupted when the app stopped" in page_text(app.run())
    button(app, "Resume").click().run()
    assert "Resume" not in [each.label for each in finish_jobs(app).button]
    assert len(list(store.glob("*.npz"))) > len(finished)
    assert {path: path.stat().st_mtime_ns for path in finished} == finished
