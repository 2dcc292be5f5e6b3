"""Opening a page in a private workspace, with whatever it needs already in place."""

import secrets
from pathlib import Path

import pytest
from streamlit.testing.v1 import AppTest

from core.cohort.filter_settings import FILTER_PRESETS
from core.crashes import DEBUG_VARIABLE
from core.model.settings import Settings
from core.workspace.demo import demo_settings, demo_source
from pages.shared.visitor import SECRET_KEY, visitors
from tests.workspaces import open_cohort, store_fit


class StrictAppTest(AppTest):
    """Any run that ends in an exception fails the test."""

    def _run(self, *arguments, **keywords):
        super()._run(*arguments, **keywords)
        assert not self.exception, "\n".join(
            [self.exception[0].value, *self.exception[0].stack_trace]
        )
        return self


@pytest.fixture
def open_page(tmp_path, monkeypatch):
    monkeypatch.setenv("RECOVERY_CURVES_HOME", str(tmp_path / "home"))
    monkeypatch.setenv(DEBUG_VARIABLE, "1")
    # A spare worker would cost each test a second of loading.
    monkeypatch.setattr("core.workspace.job_queue.JobQueue.warm_up", lambda self: None)
    visitors.clear()

    def open_it(page, *, cohort=None, settings=None, fit=None, source=None, model=None, demo=False):
        """Each call is a new visitor. A `cohort` without `settings` is not filtered."""
        secret = secrets.token_hex(32)
        workspace = visitors().workspace(secret)
        if demo:
            source = demo_source()
            settings = settings or demo_settings()
        if source:
            workspace.open_source(source, settings)
        if cohort:
            base = fit.model.settings if fit else Settings()
            open_cohort(workspace, cohort, settings or base.replace(filters=FILTER_PRESETS["none"]))
        if fit:
            store_fit(workspace, fit)
        if model:
            workspace.open_model(model, "model.json")
        app = StrictAppTest(
            str(Path(__file__).parents[2] / "streamlit_app.py"), default_timeout=120
        )
        app.session_state[SECRET_KEY] = secret
        return app.switch_page(page).run()

    yield open_it
    visitors.clear()
