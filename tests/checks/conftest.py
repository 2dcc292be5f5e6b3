import pytest

from core.jobs.study_store import StudyStore
from tests.checks.helpers import use_provisional_fits


@pytest.fixture
def store(tmp_path):
    return StudyStore(tmp_path / "studies")


@pytest.fixture
def provisional_fits(monkeypatch):
    use_provisional_fits(monkeypatch)
