import json
import os
import tarfile
import time

import pytest
import streamlit as st

from tests.release.observing import RECORD
from tests.release.using import DATA


@pytest.fixture(scope="session")
def record():
    return json.loads(RECORD.read_text(encoding="utf-8"))


@pytest.fixture
def stored_home(tmp_path, monkeypatch):
    """The release's home folder, as if it had been used until a moment ago."""
    home = tmp_path / "home"
    with tarfile.open(DATA / "home.tar.xz") as archive:
        archive.extractall(home, filter="data")
    # Work expires by its age, and the order of the times says which study came last.
    times = {path: path.stat().st_mtime for path in home.rglob("*")}
    age = time.time() - max(times.values())
    for path, modified in times.items():
        os.utime(path, (modified + age, modified + age))
    monkeypatch.setenv("RECOVERY_CURVES_HOME", str(home))
    # So that a page's fault fails the test with its traceback.
    monkeypatch.setenv("RECOVERY_CURVES_DEBUG", "1")
    # The app keeps its visitors, and so its home folder, as a cached resource.
    st.cache_resource.clear()
    yield home
    st.cache_resource.clear()
