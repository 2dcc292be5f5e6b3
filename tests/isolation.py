"""A pytest plug-in that keeps the tests away from the user's own stored work, and one another's."""

import os

import pytest

HOME = "RECOVERY_CURVES_HOME"
# The tests already run in parallel.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.fixture(scope="session", autouse=True)
def _home_for_shared_fixtures(tmp_path_factory):
    os.environ[HOME] = str(tmp_path_factory.mktemp("shared-home"))


@pytest.fixture(autouse=True)
def _home_for_each_test(tmp_path_factory, monkeypatch, request):
    unique = f"home-{abs(hash(request.node.nodeid))}"
    monkeypatch.setenv(HOME, str(tmp_path_factory.getbasetemp() / unique))
