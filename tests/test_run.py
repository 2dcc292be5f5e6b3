"""`run.py`'s set-up, with a record of pip's calls in place of the downloads."""

import sys

import pytest
from packaging.requirements import Requirement

import run


@pytest.fixture
def installs(tmp_path, monkeypatch):
    calls = []
    (tmp_path / "requirements.txt").write_text("numpy\n")
    (tmp_path / "requirements-test.txt").write_text("pytest\n")
    (tmp_path / "requirements.lock").write_text("numpy==2.4.6\n")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", "")
    monkeypatch.setattr(run, "ROOT", tmp_path)
    monkeypatch.setattr(run, "ENVIRONMENT", tmp_path)
    monkeypatch.setattr(run, "succeeds", lambda command: True)
    monkeypatch.setattr(run, "hand_over", lambda words: words)
    monkeypatch.setattr(run, "pip", lambda *words: not calls.append(words))
    return calls


def test_packages_are_installed_once_and_again_when_their_list_changes(installs, tmp_path):
    assert run.main([]) == ["core"]
    assert run.main(["fit", "a.csv"]) == ["core", "fit", "a.csv"]
    lock, wanted = (str(tmp_path / name) for name in ("requirements.lock", "requirements.txt"))
    assert installs == [("--constraint", lock, "--requirement", wanted)]
    (tmp_path / "requirements.txt").write_text("numpy\nscipy\n")
    run.main([])
    assert len(installs) == 2
    (tmp_path / "requirements.lock").write_text("numpy==2.4.7\n")
    run.main([])
    assert len(installs) == 3


def listed(name):
    lines = (run.ROOT / name).read_text().splitlines()
    return [Requirement(line) for line in lines if line and not line.startswith("#")]


def test_the_lock_pins_every_requirement_inside_its_range_and_names_no_place():
    locked = listed(run.LOCK)
    assert all(str(each.specifier).startswith("==") and not each.url for each in locked)
    for wanted in listed("requirements.txt") + listed("requirements-test.txt"):
        versions = [str(each.specifier)[2:] for each in locked if each.name == wanted.name]
        assert versions, f"{wanted.name} is not in the lock"
        assert all(version in wanted.specifier for version in versions), wanted


def test_no_range_admits_a_major_version_that_is_yet_to_come():
    assert [each.name for each in listed("requirements.txt") if "999" in each.specifier] == []


def test_the_test_command_adds_the_tests_own_packages(installs, tmp_path):
    words = run.main(["test", "-k", "curve"])
    assert (words[0], words[-2:]) == ("pytest", ["-k", "curve"])
    assert [words[-1] for words in installs[1:]] == [str(tmp_path / "requirements-test.txt")]


def test_a_failed_installation_is_explained_and_tried_again(installs, monkeypatch, capsys):
    with monkeypatch.context() as offline:
        offline.setattr(run, "pip", lambda *words: False)
        assert run.main([]) == 2
    assert "internet connection" in capsys.readouterr().err
    run.main([])
    assert len(installs) == 1


def test_an_old_python_is_told_what_it_needs(installs, monkeypatch, capsys):
    monkeypatch.setattr(run, "succeeds", lambda command: False)
    monkeypatch.setattr(sys, "version_info", (3, 9, 0))
    assert run.main([]) == 2
    assert "needs 3.11 or later" in capsys.readouterr().err
