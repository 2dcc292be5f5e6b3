import pytest

from core.running.store import ResultStore
from tests.checks.helpers import use_provisional_fits


@pytest.fixture
def store(tmp_path):
    return ResultStore(tmp_path / "studies")


@pytest.fixture
def provisional_fits(monkeypatch):
    use_provisional_fits(monkeypatch)
