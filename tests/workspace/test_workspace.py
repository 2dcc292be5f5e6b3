"""What a visitor's workspace stores, for whom, and for how long."""

import errno
import os
import sys
import time

import pytest

from core.cohort.reading.settings import Condition, ReadingSettings
from core.cohort.reading.source import Source
from core.errors import InputError
from core.model.settings import Settings
from core.running.home import Housekeeping
from core.workspace import visitors as visitors_module
from core.workspace.fit_job import FIT_FILE
from core.workspace.shown_fits import fit_job, shown_fit, start_fit
from core.workspace.visitors import Visitors
from tests.workspaces import store_fit, stored_bytes

ROWS = [
    f"ZQ{n:05},Surname{n},{50 + n},{month},{score + n}"
    for n in range(25)
    for month, score in ((0, 60), (1, 20), (6, 35), (12, 45))
]
SOURCE = Source("Surname-list.csv", "\n".join(["patient,surname,age,month,score", *ROWS]).encode())
READING = ReadingSettings(id="patient", time="month", score="score", range=(0, 100))


@pytest.fixture
def start_server(tmp_path):
    servers = []

    def start(**housekeeping):
        servers.append(Visitors(Housekeeping(**{"home": tmp_path / "home", **housekeeping})))
        return servers[-1]

    yield start
    for server in servers:
        server.close()


@pytest.fixture
def fitted(start_server, small_fit):
    workspace = start_server().workspace("first")
    workspace.open_source(SOURCE, Settings(reading=READING))
    store_fit(workspace, small_fit)
    return workspace


def test_a_restart_keeps_the_cohort_the_settings_and_the_fit_but_not_the_file(fitted, start_server):
    fitted.update_settings(patient_word="people")
    restored = start_server().workspace("first")
    assert restored.outcomes.source is None
    assert (restored.outcome.cohort.score == fitted.outcome.cohort.score).all()
    assert shown_fit(restored).current
    assert shown_fit(restored).model.settings.patient_word == "people"


def test_another_visitor_sees_nothing_even_with_the_same_file(fitted, start_server):
    other = start_server().workspace("second")
    assert other.outcome.everyone is None
    other.open_source(SOURCE, Settings(reading=READING))
    assert shown_fit(other) is None
    assert fit_job(other).status().state == "new"


def test_no_identifier_name_or_file_name_is_stored(fitted, small_fit, tmp_path):
    but_one = Condition(column="patient", value="ZQ00003", negated=True)
    fitted.update_settings(reading=READING.replace(where=(but_one,)))
    store_fit(fitted, small_fit)
    assert fitted.outcome.cohort.n_patients == 24
    stored = stored_bytes(tmp_path / "home")
    assert b"age" in stored
    assert b"ZQ000" not in stored
    assert b"Surname" not in stored


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has access lists instead")
def test_stored_work_is_readable_by_its_owner_alone(fitted, tmp_path):
    paths = [tmp_path / "home", *(tmp_path / "home").rglob("*")]
    assert len(paths) > 8
    assert [path for path in paths if path.stat().st_mode & 0o077] == []


def test_a_changed_setting_dates_the_fit_and_changing_back_restores_it(fitted):
    original = fitted.outcome.settings.model
    fitted.update_settings(model=original.with_options(s_a=2))
    assert not shown_fit(fitted).current
    fitted.update_settings(model=original)
    assert shown_fit(fitted).current
    start_fit(fitted)
    assert fit_job(fitted).status().done


def test_a_filter_dates_the_fit_only_if_it_changes_the_patients(fitted):
    filters = fitted.outcome.settings.filters
    fitted.update_settings(filters=filters.replace(low_baseline_threshold=0.2))
    assert shown_fit(fitted).current
    fitted.update_settings(filters=filters.replace(low_baseline_threshold=0.7))
    shown = shown_fit(fitted)
    assert (shown.current, shown.cohort.n_patients, fitted.outcome.cohort.n_patients) == (
        False,
        25,
        15,
    )


def test_covariates_are_suggested_until_the_user_chooses(start_server):
    workspace = start_server().workspace("first")
    workspace.open_source(SOURCE)
    workspace.update_settings(reading=READING)
    assert [each.name for each in workspace.outcome.settings.model.covariates] == [
        "age",
        "baseline",
    ]
    workspace.update_settings(model=workspace.outcome.settings.model.replace(covariates=()))
    assert start_server().workspace("first").outcome.settings.model.covariates == ()


def test_a_damaged_fit_is_not_shown_and_says_so(fitted):
    (fit_job(fitted).results / FIT_FILE).write_bytes(b"damage")
    assert shown_fit(fitted) is None
    assert "damaged" in fit_job(fitted).status().message


def test_a_damaged_cohort_says_so_and_the_fit_returns_with_the_file(fitted, start_server):
    (fitted.folder / "workspace.npz").write_bytes(b"damage")
    restored = start_server().workspace("first")
    assert "damaged" in restored.trouble
    restored.open_source(SOURCE, Settings(reading=READING))
    assert shown_fit(restored).current
    assert not restored.trouble


def test_on_a_full_disk_work_goes_on_in_memory_and_nothing_stored_is_lost(
    fitted, start_server, monkeypatch
):
    def no_space(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as full:
        full.setattr(os, "fsync", no_space)
        fitted.update_settings(seed=2)
        assert (fitted.outcome.settings.seed, "disk is full" in fitted.trouble) == (2, True)
        with pytest.raises(InputError, match="disk is full"):
            start_fit(fitted)
    assert shown_fit(start_server().workspace("first")).current


def test_a_home_that_cannot_be_written_gives_way_to_a_temporary_one(start_server, tmp_path):
    # Permissions would not stop root, but nobody can make a folder inside a file.
    (tmp_path / "file").touch()
    server = start_server(home=tmp_path / "file" / "home")
    workspace = server.workspace("first")
    workspace.open_source(SOURCE, Settings(reading=READING))
    assert server.is_temporary
    assert not workspace.trouble
    assert not start_server().is_temporary


def test_delete_leaves_nothing_in_memory_or_on_disk(fitted):
    fitted.delete()
    assert not fitted.folder.exists()
    assert (fitted.outcomes.source, fitted.outcome.everyone, shown_fit(fitted)) == (
        None,
        None,
        None,
    )


@pytest.mark.parametrize(("days_unused", "kept"), [(6.9, True), (7.1, False)])
def test_work_expires_after_seven_days_unused(fitted, start_server, days_unused, kept):
    then = time.time() - days_unused * 86_400
    os.utime(fitted.folder, (then, then))
    start_server()
    assert fitted.folder.exists() == kept


def test_an_idle_visitors_file_leaves_memory(start_server, monkeypatch):
    server = start_server()
    server.workspace("first").open_source(SOURCE, Settings(reading=READING))
    server.sweep()
    assert server.workspace("first").outcomes.source is SOURCE
    monkeypatch.setattr(visitors_module, "IDLE_HOURS", -1)
    server.sweep()
    assert server.workspace("first").outcomes.source is None
    assert server.workspace("first").outcome.cohort.n_patients == 25
